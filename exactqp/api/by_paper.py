"""Answers by the paper's algorithms. They leave no proof, so a certificate's proof comes from the search."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from exactqp.algebra.linear import quadratic_form
from exactqp.algebra.numbers import Rational
from exactqp.algebra.real import bracket
from exactqp.algebra.to_sympy import to_column
from exactqp.api.inputs import Program
from exactqp.api.session import Proof, R, Session
from exactqp.base.errors import LimitError
from exactqp.model.generator_program import GeneratorProgram
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.results import Classification, Solution, Threshold
from exactqp.paper import answers, copositivity
from exactqp.paper.proper import is_pencil
from exactqp.reductions.generators import EmptySetError, to_generators
from exactqp.search import matrix_answers, program_answers
from exactqp.search.parameter.pencil import ceiling

_LARGEST_TRACED_ORDER = 20


def classify(matrix: ParametralMatrix, session: Session) -> tuple[Classification, Proof | None]:
    options = session.options
    _require_traceable(matrix, session)
    found = copositivity.classify(matrix, trace=options.trace, state=session.paper)
    found = found if options.method == "auto" else replace(found, method=options.method)
    return _certified(found, session, lambda: matrix_answers.classify(matrix, session.run))


def threshold(family: ParametralMatrix, session: Session) -> tuple[Threshold, Proof | None]:
    keywords = _keywords(family, session)
    search = cache(lambda: matrix_answers.threshold(family, session.run))
    if family.exact.form == "B":
        matrix_answers.proper_pencil(family, session.run)
    if is_pencil(family):
        session.run.bounds = _threshold_bounds(family, session)
    elif (number := search()[0].number) is not None:  # the search also shows that the domain is a half-line
        session.run.bounds = lambda: bracket(number, 64)
    return _certified(answers.threshold(family, **keywords, checked=True), session, search)


def solve(program: Program, session: Session) -> tuple[Solution, Proof | None]:
    try:
        generated = program if isinstance(program, GeneratorProgram) else to_generators(program)
    except EmptySetError:
        return program_answers.solve(program, session.run)  # there is no matrix (5.3), but a Farkas vector
    keys = ("x", "y", "z") if generated is program else ("x",)
    rays, family = len(generated.exact.rays), generated.family
    first = [int(i == rays) for i in range(family.order)]
    on_threshold = _threshold_bounds(family, session)

    def best() -> dict[str, Any]:
        start = {"x": to_column(generated.exact.vertices[0]), "y": to_column(first[:rays])}
        found = answers.best_point(generated, session.paper) or start | {"z": to_column(first[rays:])}
        return {key: found[key] for key in keys}

    def bounds() -> program_answers.Bounds:
        lower, upper = on_threshold()
        at_first = quadratic_form(family.exact.coefficients[0], first)
        reached = -lower if lower is not None and session.paper.position.decisive else at_first
        return program_answers.in_sense(None if upper is None else -upper, reached, program.maximize)

    session.run.bounds, session.run.so_far = bounds, best
    found = answers.solve(generated, **_keywords(family, session))
    if generated is not program:
        found = replace(found, problem=program, y=None, z=None, ray_weights=None)
    return _certified(found, session, lambda: program_answers.solve(program, session.run))


def _keywords(family: ParametralMatrix, session: Session) -> dict[str, Any]:
    options = session.options
    method = answers.default_method(family) if options.method == "auto" else options.method
    answers.require_applicable(family, method)
    _require_traceable(family, session)
    return {"method": method, "h0": options.h0, "trace": options.trace, "state": session.paper}


def _require_traceable(family: ParametralMatrix, session: Session) -> None:
    if session.options.trace and family.order > _LARGEST_TRACED_ORDER and session.options.time_limit is None:
        raise LimitError(
            f"a trace has a row for each of the 2^{family.order} - 1 submatrices, "
            f"so it is kept only up to order {_LARGEST_TRACED_ORDER}"
        )


def _threshold_bounds(family: ParametralMatrix, session: Session) -> Callable[[], program_answers.Bounds]:
    uppers: list[Rational | None] = []

    def bounds() -> program_answers.Bounds:
        if session.paper.h is None:
            return None, None
        near = bracket(session.paper.h, 64)[0]
        if not uppers:
            uppers.append(
                ceiling(family.exact.coefficients[0], family.exact.coefficients[1], near, session.run.hints)
            )
        return None if session.paper.lower is None else near, uppers[0]

    return bounds


def _certified(found: R, session: Session, search: Callable[[], tuple[R, Proof]]) -> tuple[R, Proof | None]:
    if not session.options.certificate:
        return found, None
    other, proof = search()
    ours, theirs = found.to_dict(), other.to_dict()
    if any(ours.get(key) != theirs.get(key) for key in ("status", "value")):
        raise AssertionError("the paper's algorithm and the search disagree")
    return found, proof
