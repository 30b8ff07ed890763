"""The main cycle that Algorithms I, I', II and III share."""

from dataclasses import replace
from typing import Any

from exactqp.algebra.reading.values import Reader
from exactqp.algebra.real import RealAlgebraic, from_rational, real_roots
from exactqp.base.errors import HypothesisError
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.results import Threshold
from exactqp.model.trace import Step, Trace
from exactqp.paper.proper import (
    is_pencil,
    relapse,
    require_copositive_slope,
    require_half_line,
    starting_value,
)
from exactqp.paper.state import Position, RunState
from exactqp.paper.steps import Algorithm, Rise, brief
from exactqp.paper.submatrices import Submatrices, Submatrix


def find_threshold(
    family: ParametralMatrix,
    algorithm: Algorithm,
    *,
    h0: Any = None,
    trace: bool = False,
    state: RunState | None = None,
    checked: bool = False,
) -> Threshold:
    """``checked`` says that B of A + hB is known to be copositive, or the domain a half-line or empty."""
    state = state or RunState()
    given = None if h0 is None else from_rational(Reader().number(h0, "h0"))
    if not checked:
        require_copositive_slope(family)
    submatrices = Submatrices(family)
    _take_over(state, submatrices)
    start = starting_value(submatrices) if given is None else given
    at = Position(total=2**family.order - 1, h=start, proven=given is None)
    if not state.t:
        state.position = at
    elif not trace:  # a saved state holds no steps, so a trace has to repeat them
        at = state.position
    steps = []
    for B in submatrices.after(at.total if at.stopped else at.t):
        before = at.h
        assert before is not None
        after, reason = _one_step(algorithm, B, before, is_pencil(family))
        if after is before:
            at = Position(at.t + 1, at.total, before, at.proven, at.decisive)
        else:
            at = Position(at.t + 1, at.total, after or before, True, B.indices, after is None)
        if trace:
            outcome = "passed" if after is before else "stopped" if after is None else "raised"
            steps.append(Step(at.t, B.indices, B.determinant_poly(), outcome, reason, before, after))
        state.advance(at)
        if at.stopped:
            break
    if not at.decisive:
        raise HypothesisError(
            f"h0: step A2 needs a value below the threshold, but the matrix is copositive at {brief(start)}"
        )
    number = None if at.stopped else at.h
    if not checked and not is_pencil(family):
        require_half_line(submatrices, number)
    return Threshold(
        status="infinite" if number is None else "finite",
        method=algorithm.name,
        problem=family,
        number=number,
        trace=Trace(family, algorithm.name, start, tuple(steps)) if trace else None,
    )


def _one_step(algorithm: Algorithm, B: Submatrix, h: RealAlgebraic, proper: bool) -> Rise:
    """B1 to B3. A submatrix that is passed returns h itself."""
    reason = algorithm.test(B, h)
    after, reason = algorithm.step(B, h) if reason is None else (h, reason)
    if proper or after is None:
        return after, reason
    return relapse(B, after) or (after, reason)


def _take_over(state: RunState, submatrices: Submatrices) -> None:
    """Check that a saved state is this matrix's. Its h is found again, in the field of the data."""
    state.require_order(submatrices.family.order)
    at = state.position
    if at.t and at.h is None:
        raise ValueError("the saved state belongs to another matrix")
    if at.t and at.decisive and not at.stopped:
        same = [root for root in real_roots(submatrices[at.decisive].determinant) if root == at.h]
        if not same:
            raise ValueError("the saved state belongs to another matrix")
        state.position = replace(at, h=same[0])
