"""Steps for a polyhedron whose data are functions. They are found just right of a sample of the parameter."""

from collections.abc import Iterable

from exactqp.algebra.linear import restrict, times
from exactqp.algebra.numbers import Vector, primitive, ratio, sign
from exactqp.certificates.rules.polyhedron import PolyhedronNode
from exactqp.model.value import texts
from exactqp.search.engine.frontier import Step
from exactqp.search.orthant.leaves import sparse
from exactqp.search.polyhedron.chart import Chart, value_at
from exactqp.search.polyhedron.descent import descend
from exactqp.search.polyhedron.exact_goal import concave_direction

_GUESSES = 4


def next_step(node: PolyhedronNode, start: Vector | None) -> tuple[Step, Vector | None]:
    """A step as ``ExactGoal`` takes it; for a split, with the node's best point. ``start`` is in the node."""
    for i in sorted(node.cleared):
        if not any(times(node.basis, node.rows[i])):
            return ["tight", [[i, "1"]]], None
    chart = Chart(node)
    if start is None:
        start, farkas = chart.point_or_farkas()
        if start is None:
            return ["tight", sparse((farkas or {}).items())], None
    direction = concave_direction(chart)
    if direction is not None:
        rates = set(map(sign, times(node.rows, direction)))
        if rates >= {-1, 1}:
            return ["line", texts(direction[:-1])], None
        return _escape(start, [-x for x in direction] if -1 in rates else direction), None
    landing = descend(node, start)
    if landing.ray is not None:
        return _escape(landing.point, landing.ray), None
    data = {"dyads": [[sparse(landing.multipliers.items()), [[0, "1"]]]], "kernel": [texts(landing.point)]}
    return ["split", str(value_at(node.form, landing.point)), data], landing.point


def _escape(y: Vector, ray: Vector) -> Step:
    return ["escape", texts(ratio(x, y[-1]) for x in y[:-1]), texts(ray[:-1])]


def lifted_minimum(node: PolyhedronNode, at_sample: PolyhedronNode, near: Vector | None) -> Vector | None:
    """A point of the node that is likely its minimum: where f is stationary on the best face at the sample.

    Descent is far quicker on numbers than on functions. It starts from ``near``, a neighbour's minimum.
    """
    if not any(vector[-1] for vector in at_sample.basis):
        return None
    start = None if near is None else _repaired(at_sample, near)
    start = start or Chart(at_sample).point_or_farkas()[0]
    if start is None:
        return None
    slacks = times(at_sample.rows, descend(at_sample, start).point)
    y = _stationary_point(node, (i for i, slack in enumerate(slacks) if not slack))
    return y if y is not None and all(slack >= 0 for slack in times(node.rows, y)) else None


def _repaired(node: PolyhedronNode, y: Vector) -> Vector | None:
    """A point of the node, by holding the rows that a point outside breaks or touches."""
    held: set[int] = set()
    for _ in range(_GUESSES):
        held |= {i for i, slack in enumerate(times(node.rows, y)) if slack <= 0}
        found = _stationary_point(node, sorted(held))
        if found is None or min(times(node.rows, found)) >= 0:
            return found
        y = found
    return None


def _stationary_point(node: PolyhedronNode, rows: Iterable[int]) -> Vector | None:
    face = node.basis
    for i in rows:
        face = restrict(face, node.rows[i])
    if not any(vector[-1] for vector in face):
        return None
    # With the origin first, the directions are the pivots, and often only the origin is not constant.
    *directions, origin = Chart(node, face).basis
    face = [origin, *directions]
    for direction in directions:
        face = restrict(face, primitive(times(node.form, direction)))
    y = next((vector for vector in face if vector[-1]), None)
    return None if y is None else [sign(y[-1]) * x for x in y]
