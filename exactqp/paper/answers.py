"""Thresholds (Section 6) and optima (Section 5) by the paper's algorithms."""

from typing import Any

from exactqp.algebra.linear import dot
from exactqp.algebra.numbers import Rational, Vector, primitive, ratio
from exactqp.algebra.real import field_value, to_sympy_number
from exactqp.algebra.to_sympy import to_column
from exactqp.base.errors import HypothesisError, InputError, excerpt
from exactqp.model.generator_program import GeneratorProgram, image
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.results import Solution, Threshold
from exactqp.model.sense import Sense
from exactqp.paper.copositivity import padded
from exactqp.paper.loop import find_threshold
from exactqp.paper.skeleton import plain_step, plain_test, skeleton
from exactqp.paper.spectrum import least_eigenvalue
from exactqp.paper.state import RunState
from exactqp.paper.steps import Algorithm, difference_of_determinants, next_root, reason_to_pass
from exactqp.paper.submatrices import Submatrices, Submatrix

_ALGORITHMS = {
    "I": skeleton(plain_test, plain_step),
    "I-prime": Algorithm("I-prime", reason_to_pass, next_root),
    "II": Algorithm("II", reason_to_pass, least_eigenvalue),
    "III": Algorithm("III", reason_to_pass, difference_of_determinants),
}


def default_method(family: ParametralMatrix) -> str:
    """The most special algorithm that applies."""
    if family.exact.dyads is None:
        return "I-prime"
    return "III" if len(family.exact.dyads[0]) == 1 else "II"


def require_applicable(family: ParametralMatrix, method: str) -> None:
    if method not in _ALGORITHMS:
        raise InputError(f"method: expected one of {', '.join(_ALGORITHMS)}, found {excerpt(method)}")
    if method in ("II", "III") and family.exact.dyads is None:
        form = "A + h UU', given by u or U" if method == "II" else "A + h uu', given by u"
        raise HypothesisError(f"Algorithm {method} needs a family {form}; use I-prime for this one")
    if method == "III" and family.exact.dyads is not None and (k := len(family.exact.dyads[0])) > 1:
        raise HypothesisError(f"Algorithm III needs a single dyad, but U has k = {k} columns; use II")


def threshold(
    family: ParametralMatrix,
    method: str,
    *,
    h0: Any = None,
    trace: bool = False,
    state: RunState | None = None,
    checked: bool = False,
) -> Threshold:
    """h* by Algorithm "I", "I-prime", "II" or "III".

    Pass ``checked`` if B of A + hB is already known to be copositive, or the domain of a polynomial family to
    be a half-line or empty. Otherwise that is checked here, which may take longer than the run.

    >>> threshold(ParametralMatrix([[0, -1], [-1, 1]], U=[[1, 0], [0, 1]]), "II").number
    (-1 + sqrt(5))/2
    """
    require_applicable(family, method)
    return find_threshold(family, _ALGORITHMS[method], h0=h0, trace=trace, state=state, checked=checked)


def solve(
    program: GeneratorProgram,
    method: str,
    *,
    h0: Any = None,
    trace: bool = False,
    state: RunState | None = None,
) -> Solution:
    """The optimum of (5.1) from the threshold of (5.3), by Propositions 5.1 to 5.3.

    >>> answer = solve(GeneratorProgram([[1]], ["-1/3"], vertices=[[0], [1]]), "III")
    >>> answer.value, answer.x, answer.z.T
    (-1/9, Matrix([[1/3]]), Matrix([[2/3, 1/3]]))
    """
    state = state or RunState()
    found = threshold(program.family, method, h0=h0, trace=trace, state=state)
    fields: dict[str, Any] = {"problem": program, "method": method, "trace": found.trace}
    if found.number is None:
        return Solution(status="unbounded", **fields, **_escape(program, state))
    return Solution(status="optimal", **fields, **best_point(program, state))


def best_point(program: GeneratorProgram, state: RunState) -> dict[str, Any]:
    """The fields ``value``, ``x``, ``y`` and ``z`` of the feasible point behind h_t; none before h has risen.

    It comes from the adjugate of the last submatrix that raised h, as in Lemma 6.15 d. All columns of that
    adjugate are multiples of one nonnegative vector, and so is their sum.
    """
    if not state.position.decisive or state.position.stopped:
        return {}
    B, h = _decisive(program, state)
    column = [entry(h) for entry in B.adjugate_times(B.ones)]
    weight = dot(column, [u for (u,) in B.dyads])
    v = padded([ratio(x, weight) for x in column], B, program.family.order)
    return {"value": to_sympy_number(Sense(program.maximize).invert(-h)), **_point(program, v)}


def _escape(program: GeneratorProgram, state: RunState) -> dict[str, Any]:
    """A vertex, and a ray from it along which f falls without end, from the submatrix that stopped the run.

    If B holds only rays, adj(B) 1 has negative curvature. Otherwise w = adj(B) u has u'w = 0, so it is a ray
    with w'Bw = 0, and Bw = |B| u makes the slope negative at every vertex in B.
    """
    B, h = _decisive(program, state)
    order, u = program.family.order, [u for (u,) in B.dyads]
    weights = padded(primitive([entry(h) for entry in B.adjugate_times(u if any(u) else B.ones)]), B, order)
    vertex = max(B.indices[-1], len(program.exact.rays))
    ray = {
        "ray": to_column(image(program, weights)),
        "ray_weights": to_column(weights[: len(program.exact.rays)]),
    }
    return _point(program, [int(i == vertex) for i in range(order)]) | ray


def _decisive(program: GeneratorProgram, state: RunState) -> tuple[Submatrix, Rational]:
    h = None if state.h is None else field_value(state.h)
    assert h is not None
    return Submatrices(program.family)[state.position.decisive], h


def _point(program: GeneratorProgram, v: Vector) -> dict[str, Any]:
    rays = len(program.exact.rays)
    return {"x": to_column(image(program, v)), "y": to_column(v[:rays]), "z": to_column(v[rays:])}
