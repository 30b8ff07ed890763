"""Further questions that a report or a picture asks of a small problem: all optima, KKT points, zeros."""

import math
from collections.abc import Callable
from typing import TypeVar

from exactqp.algebra.reading.notes import collected_notes
from exactqp.api import questions, textbook
from exactqp.api.inputs.problems import Program
from exactqp.api.options import Keywords
from exactqp.base.clock import seconds_left
from exactqp.base.errors import LimitError
from exactqp.model.generator_program import GeneratorProgram
from exactqp.model.results import Classification, Result, Solution
from exactqp.model.whole.verdicts import StationaryPoints
from exactqp.reports.constraints import constraints_of
from exactqp.reports.lessons.programs.optimality import is_convex_program
from exactqp.reports.worked import Extras

R = TypeVar("R", bound=Result)

# Both lists can grow exponentially. The sizes are (variables, constraints, generators).
_FOR_OPTIMA = (10, 40, 16)
_FOR_STATIONARY = (6, 16, 8)
_FOR_ZEROS = 12  # rows


def time_left() -> float | None:
    return None if seconds_left() == math.inf else max(0.0, seconds_left())


def extras_for(result: Result) -> Extras:
    if isinstance(result, Classification):
        matrix = result.problem
        if result.status != "copositive" or matrix.order > _FOR_ZEROS:
            return Extras()
        return Extras(zeros=_whole(lambda: questions.copositive(matrix, all=True, **_options())))
    if not isinstance(result, Solution) or result.status != "optimal":
        return Extras()
    program = result.problem
    optima = all_optima_of(program) if _is_within(program, *_FOR_OPTIMA) else None
    compares = _is_within(program, *_FOR_STATIONARY) and not is_convex_program(result)
    return Extras(optima, stationary_points_of(program) if compares else None)


def all_optima_of(program: Program) -> Solution | None:
    return _whole(lambda: questions.solve(program, all=True, **_options()))


def stationary_points_of(program: Program) -> StationaryPoints | None:
    return _whole(lambda: textbook.stationary(program, **_options()))


def _options() -> Keywords:
    return {"certificate": True, "time_limit": time_left()}


def _is_within(program: Program, variables: int, constraints: int, generators: int) -> bool:
    if isinstance(program, GeneratorProgram):
        return len(program.exact.vertices) + len(program.exact.rays) <= generators
    return len(program.variables) <= variables and len(constraints_of(program)) <= constraints


def _whole(ask: Callable[[], R]) -> R | None:
    """None if the list is too long, or time is up. The main answer has given the notes already."""
    try:
        with collected_notes():
            result = ask()
    except LimitError:
        return None
    if result.interrupted:
        raise KeyboardInterrupt
    return None if result.status == "limit" else result
