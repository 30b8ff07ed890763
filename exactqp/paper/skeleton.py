"""Algorithm I: the main cycle, with the test B1 and the steps B2 and B3 supplied."""

from collections.abc import Callable
from typing import Any

import sympy

from exactqp.algebra.linear import identity
from exactqp.algebra.reading.values import Reader
from exactqp.algebra.real import RealAlgebraic, between, from_rational, real_roots, sign_at
from exactqp.base.errors import HypothesisError, InputError
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.results import Threshold
from exactqp.paper.loop import find_threshold
from exactqp.paper.state import RunState
from exactqp.paper.steps import Algorithm, Rise, brief
from exactqp.paper.submatrices import Submatrices, Submatrix

Test = Callable[[ParametralMatrix, RealAlgebraic], Any]


def algorithm_I(
    family: ParametralMatrix,
    test: Test | None = None,
    step: Test | None = None,
    *,
    h0: Any = None,
    trace: bool = False,
    state: RunState | None = None,
) -> Threshold:
    """The threshold by Algorithm I. The answer is as right as the two functions are.

    ``test(B, h)`` says whether the submatrix B, a ParametralMatrix, is almost copositive at h; it may assume
    that all smaller submatrices are copositive. ``step(B, h)`` returns the least value above h at which B is
    no longer almost copositive, or None if there is none. Either may be left out.

    >>> def solve_linear(B, h):
    ...     slope, constant = B.determinant().all_coeffs()
    ...     return -constant / slope
    >>> algorithm_I(ParametralMatrix([[1, -2], [-2, 1]], u=[1, 1]), step=solve_linear).value
    1/2
    """
    if not isinstance(family, ParametralMatrix):
        raise InputError("family: expected a ParametralMatrix")
    for name, function in (("test", test), ("step", step)):
        if function is not None and not callable(function):
            raise InputError(f"{name}: expected a function of a submatrix and h")
    algorithm = skeleton(test or plain_test, step or plain_step)
    return find_threshold(family, algorithm, h0=h0, trace=trace, state=state)


def skeleton(test: Test, step: Test) -> Algorithm:
    def reason_to_pass(B: Submatrix, h: RealAlgebraic) -> str | None:
        return None if test(B.as_family(), h) else "Not almost copositive."

    def rise(B: Submatrix, h: RealAlgebraic) -> Rise:
        value = step(B.as_family(), h)
        if value is None or value is sympy.oo:
            return None, f"Almost copositive from {brief(h)} on."
        after = _as_root(value, B)
        if after is None or after <= h:
            rows = ", ".join(str(i + 1) for i in B.indices)
            raise HypothesisError(
                f"step, rows {rows}: Lemma 6.12 needs a root of the determinant above {brief(h)}"
            )
        return after, f"Almost copositive until {brief(after)}."

    return Algorithm("I", reason_to_pass, rise)


def plain_test(B: ParametralMatrix, h: RealAlgebraic) -> bool:
    """|B(h)| < 0 and adj B(h) >= 0, entry by entry."""
    return _is_almost_copositive(_whole(B), h)


def plain_step(B: ParametralMatrix, h: RealAlgebraic) -> RealAlgebraic | None:
    """Walk right until the test fails. It can change only where the determinant or a cofactor vanishes."""
    whole = _whole(B)
    entries = {entry for column in identity(B.order) for entry in whole.adjugate_times(column)}
    cuts = sorted({root for p in (whole.determinant, *entries) for root in real_roots(p) if root > h})
    for cut, following in zip(cuts, [*cuts[1:], None]):
        beyond = from_rational(between(cut, following))
        if not (_is_almost_copositive(whole, cut) and _is_almost_copositive(whole, beyond)):
            return cut
    return None


def _whole(B: ParametralMatrix) -> Submatrix:
    return Submatrices(B)[tuple(range(B.order))]


def _is_almost_copositive(B: Submatrix, h: RealAlgebraic) -> bool:
    for column in identity(len(B.indices)):
        determinant, cofactors = B.signs(h, column)
        if determinant >= 0 or any(s < 0 for s in cofactors):
            return False
    return True


def _as_root(value: Any, B: Submatrix) -> RealAlgebraic | None:
    """The root of |B(h)| that a step has returned, or None if the value is not one."""
    number = value if isinstance(value, RealAlgebraic) else from_rational(Reader().number(value, "step"))
    return None if sign_at(B.determinant, number) else number
