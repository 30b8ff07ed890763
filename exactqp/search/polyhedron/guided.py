"""Steps on a polyhedron that float hints suggest and exact arithmetic confirms."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from exactqp.algebra.linear import combination, congruent, null_space, restrict, times
from exactqp.algebra.numbers import Integer, Rational, Vector, integer_rows, primitive
from exactqp.base.errors import CertificateError
from exactqp.certificates.rules.semidefinite import is_clearly_definite, is_semidefinite
from exactqp.search.farkas import in_span
from exactqp.search.hints.arrays import quiet_floats
from exactqp.search.polyhedron.chart import Chart, value_at
from exactqp.search.polyhedron.exact_goal import ExactGoal, Expansion, OpenPolyhedron
from exactqp.search.polyhedron.hints.advisor import Advisor
from exactqp.search.polyhedron.hints.region import Region
from exactqp.search.polyhedron.leaves import cone_leaf, products_split, repaired

_MOST_DIMENSIONS = 130  # Newton's system grows as the fourth power; here it takes 600 MB
_MOST_CUTS = 60  # cuts need not end, so past this depth only steps that lower the dimension are taken
_MOST_CUTS_WHEN_TIED = 8


def guided_point(chart: Chart) -> tuple[list[Integer] | None, dict[int, Rational] | None]:
    """A point of the node, or weights for the tight rule, or neither."""
    with quiet_floats():
        region = Region(chart)
        y, pinching = region.deepest()
        if y is not None:
            point = chart.snap(region.coordinates(y), region.active(y, 1e-9) if pinching else [])
            return point, chart.dependence(pinching) if point is None and pinching else None
    return None, None


def guided_step(goal: ExactGoal, pending: OpenPolyhedron, chart: Chart) -> Expansion | None:
    """None if the floats have nothing to offer."""
    with quiet_floats():
        region = Region(chart)
        inside, pinching = region.deepest()
        if pinching and (weights := chart.dependence(pinching)) is not None:
            return goal.tight(pending, weights)
        on_hull = not any(times(chart.node.equations, goal.point))
        if inside is not None and region.centre(inside, goal.point if on_hull else None):
            return _Visit(goal, pending, chart, region).step()
    return None


class _Visit:
    def __init__(self, goal: ExactGoal, pending: OpenPolyhedron, chart: Chart, region: Region) -> None:
        self._goal, self._pending, self._chart, self._node = goal, pending, chart, chart.node
        self._best_value = goal.value
        self._advisor = Advisor(region, self._best_value)

    def step(self) -> Expansion | None:
        advisor = self._advisor
        if self._pending.needs_candidate:
            self._improves(advisor.low_points(8))
            return self._again()
        if (advisor.looks_convex() and self._is_convex()) or len(self._chart.directions) > _MOST_DIMENSIONS:
            return self._exact_step()
        for accuracy in (1e-6, 1e-10):
            verdict = advisor.relax(accuracy)
            if verdict == "above":
                data = products_split(advisor.strict_products())
                return self._leaf(data) or self._exact_step()
            points = list(advisor.low_points(2) if verdict == "below" else advisor.low_points(8, slack=1e-8))
            if self._improves(points):
                return self._again()
            if verdict == "below":
                break
            if (leaf := self._tied_leaf(points)) is not None:
                return leaf
        if verdict == "tied" and (steps := cone_leaf(self._node, self._goal.point)) is not None:
            return steps, []
        self._pending = self._pending._replace(bound=self._bound())
        return self._branch(verdict == "tied")

    def _is_convex(self) -> bool:
        return is_semidefinite(integer_rows([row[:-1] for row in self._chart.form(0)[:-1]])[0])

    def _improves(self, points: Iterable[Vector]) -> bool:
        return any(self._goal.offer(y) for y in points)

    def _again(self) -> Expansion:
        return [], [OpenPolyhedron(self._node, self._bound())]

    def _exact_step(self) -> Expansion | None:
        y = next(self._advisor.low_points(1, slack=float("inf")), None)
        return None if y is None else self._goal.exact_step(self._pending, self._chart, y)

    def _proves(self, bound: Rational, data: dict[str, Any]) -> bool:
        try:
            return is_clearly_definite(self._node.remainder(bound, data))
        except CertificateError:
            return False

    def _leaf(self, data: dict[str, Any]) -> Expansion | None:
        return (
            ([["split", str(self._best_value), data]], []) if self._proves(self._best_value, data) else None
        )

    def _bound(self) -> Rational | None:
        known, proposal = self._pending.bound, self._advisor.lower_bound()
        if proposal is None or (known is not None and proposal[0] <= known):
            return known
        return proposal[0] if self._proves(proposal[0], products_split(proposal[1])) else known

    def _tied_leaf(self, points: Sequence[Vector]) -> Expansion | None:
        """The node holds optima, so the remainder must vanish on them exactly."""
        node, form = self._node, self._node.lowered(self._best_value)
        kernel: list[Vector] = []
        for y in (self._goal.point, *points):
            inside = not any(times(node.equations, y)) and min(times(node.rows, y)) >= 0
            if inside and value_at(node.form, y) == self._best_value:
                _extend(kernel, y)
        rank = self._advisor.optimal_span().shape[1]
        for active in self._advisor.flat_faces()[:30]:
            if len(kernel) < rank:
                face = node.basis
                for i in active:
                    face = restrict(face, node.rows[i])
                for weights in null_space(congruent(form, face), len(face)):
                    _extend(kernel, primitive(combination(weights, face, len(form))))
        leaf = self._leaf_with(kernel)
        return self._leaf_with(self._advisor.simple_kernel()) if leaf is None and len(kernel) < rank else leaf

    def _leaf_with(self, kernel: Sequence[Vector] | None) -> Expansion | None:
        products = self._advisor.tied_products(kernel) if kernel else None
        data = repaired(self._chart, self._best_value, products, kernel) if kernel and products else None
        return self._leaf(data) if data else None

    def _branch(self, tied: bool) -> Expansion | None:
        node, scores = self._node, self._advisor.row_scores()
        if not scores:
            return self._exact_step()
        row = max(scores, key=lambda i: scores[i].variance if tied else scores[i].gain)
        direction = self._short_line(row)
        if direction is not None:
            return self._goal.line(self._pending, direction)
        if node.cuts >= (_MOST_CUTS_WHEN_TIED if tied else _MOST_CUTS):
            return self._exact_step()
        *slope, constant = node.rows[row]
        return self._goal.cut(self._pending, primitive([*slope, constant - self._advisor.cut_position(row)]))

    def _short_line(self, row: int) -> Vector | None:
        """An axis through the row that meets just one more row, as in a box."""
        for k, direction in enumerate(self._chart.directions):
            rates = [self._chart.rows[i][k] for i in self._chart.needed]
            if self._chart.rows[row][k] and sum(map(bool, rates)) == 2 and min(rates) < 0 < max(rates):
                return list(direction)
        return None


def _extend(kernel: list[Vector], y: Vector) -> None:
    if in_span(kernel, y) is None:
        kernel.append(y)
