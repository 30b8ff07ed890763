"""Notes on an exact answer that rests on the last digits of decimal data."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from exactqp.algebra.numbers import Rational
from exactqp.algebra.reading.notes import note
from exactqp.algebra.sparse import sparse_rows
from exactqp.algebra.to_sympy import exact_number
from exactqp.base.clock import OutOfTime, deadline
from exactqp.model.constraint_program import ConstraintProgram, from_sparse
from exactqp.model.exact import SparseData
from exactqp.model.results import Classification, Result, Solution
from exactqp.search import program_answers
from exactqp.search.engine.run import Run
from exactqp.search.sensitivity import margins
from exactqp.search.sensitivity.curvature import is_barely_indefinite
from exactqp.search.sensitivity.radius import entries, rounding_of

R = TypeVar("R", bound=Result)

_RESTS = "the answer is exact for the data as given, but rests on their last digits"
_LEAST_PATIENCE = 2.0  # seconds


def with_notes(result: R) -> R:
    """The result with its note on rounding, if it needs one. All its notes are passed on to the user."""
    cause = None
    if isinstance(result, Solution) and result.problem.written.decimals:
        cause = _about_constraints(result) if result.status == "infeasible" else _about_objective(result)
    elif isinstance(result, Classification) and result.problem.written.decimals:
        cause = _about_witness(result)
    notes = result.notes if cause is None else (*result.notes, f"{cause}; {_RESTS}")
    for text in notes:
        note(text)
    return replace(result, notes=notes)


def _about_objective(result: Solution) -> str | None:
    program = result.problem
    if result.status not in ("optimal", "unbounded"):
        return None
    if isinstance(program, ConstraintProgram):
        name, P, q = "P", program.sparse.P, program.sparse.q
    else:  # this is half of x'Dx + 2g'x, which has the same signs
        name, P, q = "D", sparse_rows(program.exact.D), program.exact.g
    if program.maximize:
        P, q = tuple({j: -entry for j, entry in row.items()} for row in P), tuple(-entry for entry in q)
    indefinite = f"the objective's matrix {name} is indefinite only within the rounding of its entries"
    if result.ray is None or result.x is None:
        return indefinite if is_barely_indefinite(P) else None
    ray = _numbers(result.ray)
    if not margins.barely_falls(P, q, _numbers(result.x), ray):
        return None
    if margins.barely_curves_down(P, ray) and is_barely_indefinite(P):
        return f"{indefinite}, which is enough to make a program unbounded"
    return "on this ray the objective is unbounded only within the rounding of its coefficients"


def _about_constraints(result: Solution) -> str | None:
    assert isinstance(result.problem, ConstraintProgram) and result.farkas is not None
    data = result.problem.sparse
    rounding = rounding_of(entries(data.G), entries(data.A), data.h, data.b, data.lb, data.ub)
    farkas = {key: _numbers(weights) for key, weights in result.farkas.items()}
    if rounding is None or not margins.barely_contradicts(data, rounding, farkas):
        return None
    # Other multipliers may show a wide contradiction, and then the rounding does not matter.
    if _is_shown_infeasible(margins.loosened(data, rounding), max(_LEAST_PATIENCE, result.seconds)):
        return None
    return "the constraints are shown to be infeasible only within the rounding of their numbers"


def _is_shown_infeasible(data: SparseData, seconds: float) -> bool:
    with suppress(OutOfTime), deadline(seconds):
        return program_answers.solve(from_sparse(data), Run())[0].status == "infeasible"
    return False


def _about_witness(result: Classification) -> str | None:
    if result.status != "not-copositive" or result.witness is None:
        return None
    matrix = sparse_rows(result.problem.exact.coefficients[0])
    if margins.barely_curves_down(matrix, _numbers(result.witness)):
        return "at this v, v'Av is negative only within the rounding of the entries of A"
    return None


def _numbers(column: Iterable[Any]) -> list[Rational]:
    return [exact_number(value) for value in column]
