"""From what a caller passes to a matrix in several parameters, or to the family of its corners."""

from dataclasses import asdict
from typing import Any

import sympy

from exactqp.algebra.logic.formula import Formula
from exactqp.algebra.logic.orbits import point_text
from exactqp.algebra.logic.with_sympy import read_condition
from exactqp.algebra.reading.notes import note
from exactqp.base.errors import InputError
from exactqp.formats.formulas.forms import matrix_from_form
from exactqp.formats.formulas.spelling import respelled
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.several.corner_family import CornerFamily
from exactqp.model.several.symbolic import SymbolicMatrix, orbit_names
from exactqp.model.value import Problem
from exactqp.model.written import remember

_MOST_NAMED_CORNERS = 8


def as_symbolic(
    A: Any,
    *,
    assume: Any = None,
    for_all: Any = None,
    parameters: Any = None,
    variables: Any = None,
    symmetrize: bool = False,
) -> SymbolicMatrix:
    """A problem that holds restrictions of its own gets the given ones too."""
    if isinstance(A, str | sympy.Poly) or (isinstance(A, sympy.Expr) and not A.is_Matrix):
        return matrix_from_form(A, parameters=parameters, variables=variables, assume=assume, for_all=for_all)
    if variables is not None:
        raise InputError("variables names the fields of a form, but this is a matrix")
    if not isinstance(A, Problem):
        return SymbolicMatrix(A, parameters=parameters, assume=assume, for_all=for_all, symmetrize=symmetrize)
    if isinstance(A, ParametralMatrix):
        A = A.source if isinstance(A, CornerFamily) else SymbolicMatrix.from_family(A)
    if not isinstance(A, SymbolicMatrix):
        raise InputError("this is a quadratic program, not a matrix: ask solve of it")
    if assume is None and for_all is None and parameters is None:
        return A
    own, orbits = A.to_dict(), orbit_names(for_all)
    matrix = SymbolicMatrix(
        A.exact.entries,
        parameters=[name for name in A.parameters if name not in orbits]
        if parameters is None
        else parameters,
        assume=[own["assume"], () if assume is None else assume],
        for_all=[own["for_all"], () if for_all is None else for_all],
        symbols=A.symbols,
    )
    return remember(matrix, **asdict(A.written))


def as_corner_family(
    A: Any, for_all: Any = None, parameter: Any = None, symmetrize: bool = False, **parts: Any
) -> CornerFamily:
    """For a class, a threshold or a domain that is to hold for all values of the orbit parameters."""
    if parts:
        raise InputError(f"with for_all, write the parameter in the entries, and give no {', '.join(parts)}")
    matrix = as_symbolic(
        A, for_all=for_all, parameters=None if parameter is None else [parameter], symmetrize=symmetrize
    )
    family = CornerFamily(matrix)
    if matrix.exact.assumptions:
        note("assume only shortens conditions; this answer holds without it")
    if matrix.exact.orbits:
        points = [point_text(point) for point in matrix.corners.values()]
        listed = "; ".join(points) if len(points) <= _MOST_NAMED_CORNERS else f"{len(points)} corners"
        note(f"for_all is decided at {listed}; a witness or a trace takes these as the blocks of one matrix")
    return family


def as_comparison(formula: Any, matrix: SymbolicMatrix) -> Formula:
    return read_condition(respelled(formula, matrix.parameters), "compare", matrix.parameters)
