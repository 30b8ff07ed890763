"""From what a caller passes to the problem that a question needs."""

from typing import Any

import sympy

from exactqp.base.errors import InputError
from exactqp.formats.formulas.programs import family_from_form, program_from_formulas
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.generator_program import GeneratorProgram
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.value import Problem

Program = GeneratorProgram | ConstraintProgram


def as_program(problem: Any, constraints: Any, maximize: bool | None) -> Program:
    if isinstance(problem, Program):
        if constraints is not None or maximize not in (None, problem.maximize):
            raise InputError("a program holds its own constraints and sense: give them to its constructor")
        return problem
    if isinstance(problem, Problem):
        command = "threshold or domain" if getattr(problem, "degree", 0) else "copositive"
        raise InputError(f"this is a matrix, not a quadratic program: ask {command} of it")
    return program_from_formulas(problem, () if constraints is None else constraints, maximize=bool(maximize))


def as_family(A: Any, **parts: Any) -> ParametralMatrix:
    """``parts`` are u, U, B and parameter, each of which may be None."""
    given = {key: value for key, value in parts.items() if value is not None}
    if isinstance(A, Program):
        raise InputError("this is a quadratic program, not a matrix: ask solve of it")
    if isinstance(A, ParametralMatrix):
        if given:
            raise InputError(f"a ParametralMatrix is complete: give {', '.join(given)} to its constructor")
        return A
    is_form = isinstance(A, str | sympy.Poly) or (isinstance(A, sympy.Expr) and not A.is_Matrix)
    if is_form and given.keys() <= {"parameter"}:
        return family_from_form(A, **given)
    return ParametralMatrix(A, **given)


def as_moving_family(A: Any, **parts: Any) -> ParametralMatrix:
    family = as_family(A, **parts)
    if not family.degree:
        raise InputError(
            "the matrix does not depend on a parameter, so it has no threshold: "
            "give u, U or B with it, write the parameter in its entries, or ask copositive of it"
        )
    return family


def as_constant_matrix(A: Any) -> ParametralMatrix:
    family = as_family(A)
    if family.degree:
        raise InputError(
            f"the matrix depends on the parameter {family.parameter}: ask threshold or domain of it"
        )
    return family
