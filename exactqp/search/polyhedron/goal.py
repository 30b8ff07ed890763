"""The goal for a polyhedron that asks floats for advice on the nodes where that pays."""

from math import comb

from exactqp.algebra.numbers import Vector
from exactqp.certificates.rules.polyhedron import PolyhedronNode
from exactqp.search.polyhedron.chart import Chart
from exactqp.search.polyhedron.exact_goal import ExactGoal, Expansion, OpenPolyhedron

_FEW_FACES = 1200


class PolyhedronGoal(ExactGoal):
    def __init__(self, root: PolyhedronNode, start: Vector, hints: bool) -> None:
        super().__init__(root, start)
        self.hints = hints

    def step(self, pending: OpenPolyhedron, chart: Chart) -> Expansion:
        if self.hints and is_large(chart) and not _is_plainly_empty(chart):
            from exactqp.search.polyhedron.guided import guided_step  # loads numpy

            if (expansion := guided_step(self, pending, chart)) is not None:
                return expansion
        return super().step(pending, chart)


def is_large(chart: Chart) -> bool:
    """Whether loading numpy costs less than visiting the faces."""
    count, dimension = len(chart.needed) - 1, len(chart.directions)
    return dimension > 8 or (dimension > 1 and sum(comb(count, k) for k in range(dimension + 1)) > _FEW_FACES)


def _is_plainly_empty(chart: Chart) -> bool:
    """Whether some row is a negative constant."""
    return any(offset < 0 and not any(slope) for *slope, offset in chart.rows)
