"""From what a caller passes to the problem that a question needs."""

from typing import Any, cast

import sympy

from exactqp.algebra.reading.notes import note
from exactqp.api.inputs.symbolic import as_corner_family
from exactqp.api.options import Keywords
from exactqp.base.errors import InputError
from exactqp.formats.formulas.forms import family_from_form
from exactqp.formats.formulas.programs import program_from_formulas
from exactqp.formats.formulas.simplex import over_simplex
from exactqp.formats.objects.foreign import foreign_program, is_foreign
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.generator_program import GeneratorProgram
from exactqp.model.one_parameter.parametric import ParametricProgram
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.several.symbolic import SymbolicMatrix
from exactqp.model.value import Problem

Program = GeneratorProgram | ConstraintProgram


def as_program(
    problem: Any, constraints: Any = None, maximize: bool | None = None, symmetrize: bool = False, **more: Any
) -> Program:
    program = as_any_program(problem, constraints, maximize, symmetrize, **more)
    if isinstance(program, ParametricProgram):
        name = program.parameter
        raise InputError(f"this program depends on {name}: ask solve of it, or put a number for {name}")
    return program


def as_any_program(
    problem: Any,
    constraints: Any,
    maximize: bool | None,
    symmetrize: bool,
    simplex: bool = False,
    **naming: Any,
) -> Program | ParametricProgram:
    """A program itself, formulas, or the Problem of qpsolvers or of cvxpy; with ``simplex``, a matrix.

    ``naming`` are parameter, range and variables, each of which may be None. Only formulas take them.
    """
    if simplex:
        if constraints is not None or naming.get("variables") is not None:
            raise InputError("simplex goes with a matrix or a form alone, without constraints or variables")
        matrix = as_family(problem, symmetrize=symmetrize, parameter=naming.get("parameter"))
        return over_simplex(matrix, maximize=bool(maximize), range=naming.get("range"))
    if is_foreign(problem):
        problem = foreign_program(problem, bool(maximize), symmetrize)
    given = [key for key, value in naming.items() if value is not None]
    if given and isinstance(problem, Problem):
        raise InputError(f"{given[0]} goes with formulas, but this problem is complete")
    if isinstance(problem, Program | ParametricProgram):
        if constraints is not None or maximize not in (None, problem.maximize):
            raise InputError("a program holds its own constraints and sense: give them to its constructor")
        return problem
    if isinstance(problem, SymbolicMatrix):
        raise InputError("this is a matrix, not a quadratic program: ask conditions of it")
    if isinstance(problem, Problem):
        command = "threshold or domain" if getattr(problem, "degree", 0) else "copositive"
        raise InputError(
            f"this is a matrix, not a quadratic program: ask {command} of it, or solve with simplex"
        )
    return program_from_formulas(problem, constraints, maximize=maximize, **naming)


def without_solver_settings(options: Keywords, solver: Any, initvals: Any, verbose: Any) -> Keywords:
    """Our own options among the keywords of a call that was written for qpsolvers.

    There, any keyword may be a setting of the named solver. Without one, it is left to be refused.
    """
    given = {"solver": solver is not None, "initvals": initvals is not None, "verbose": bool(verbose)}
    ignored = [key for key, is_given in given.items() if is_given]
    if solver is not None:
        ignored += [key for key in options if key not in Keywords.__annotations__]
    if ignored:
        subject = "the keyword {} has" if len(ignored) == 1 else "the keywords {} have"
        note(f"{subject.format(', '.join(ignored))} no effect: exactqp solves the program itself, exactly")
    return cast(Keywords, {key: value for key, value in options.items() if key not in ignored})


def as_family(A: Any, *, symmetrize: bool = False, **parts: Any) -> ParametralMatrix:
    """``parts`` are u, U, B, parameter and for_all, each of which may be None."""
    given = {key: value for key, value in parts.items() if value is not None}
    if isinstance(A, Program | ParametricProgram) or is_foreign(A):
        raise InputError("this is a quadratic program, not a matrix: ask solve of it")
    if isinstance(A, SymbolicMatrix) or "for_all" in given:
        return as_corner_family(A, symmetrize=symmetrize, **given)
    if isinstance(A, ParametralMatrix):
        if given:
            raise InputError(f"a ParametralMatrix is complete: give {', '.join(given)} to its constructor")
        return A
    is_form = isinstance(A, str | sympy.Poly) or (isinstance(A, sympy.Expr) and not A.is_Matrix)
    if is_form and given.keys() <= {"parameter"}:
        return family_from_form(A, **given)
    return ParametralMatrix(A, **given, symmetrize=symmetrize)


def as_moving_family(A: Any, *, symmetrize: bool = False, **parts: Any) -> ParametralMatrix:
    family = as_family(A, symmetrize=symmetrize, **parts)
    if not family.degree:
        raise InputError(
            "the matrix does not depend on a parameter, so it has no threshold: "
            "give u, U or B with it, write the parameter in its entries, or ask copositive of it"
        )
    return family


def as_constant_matrix(A: Any, *, symmetrize: bool = False) -> ParametralMatrix:
    family = as_family(A, symmetrize=symmetrize)
    if family.degree:
        raise InputError(
            f"the matrix depends on the parameter {family.parameter}: ask threshold or domain of it"
        )
    return family
