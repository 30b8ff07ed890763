"""The range that a node leaves to each variable, with the mixture of rows that proves each end."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from exactqp.algebra.linear import dot
from exactqp.algebra.numbers import Rational, Vector, ratio
from exactqp.algebra.sparse import SparseRow, mixture
from exactqp.certificates.rules.polyhedron import PolyhedronNode

LOW, HIGH = 1, -1  # the sign of x in x - low and in high - x


class End(NamedTuple):
    """Given the node's equations, its rows with these weights add up to side * (x - value)."""

    side: int
    value: Rational
    weights: SparseRow

    def room(self, x: Rational) -> Rational:
        return x - self.value if self.side == LOW else self.value - x


class Ranges:
    """Each row narrows its variables once. Short rows come first, so that longer ones build on them."""

    def __init__(self, node: PolyhedronNode) -> None:
        self._form = node.form
        self.ends: list[dict[int, End]] = [{} for _ in node.form[1:]]  # of each variable, by side
        known: list[tuple[Vector, SparseRow]] = [(row, {i: 1}) for i, row in enumerate(node.rows)]
        known += [([side * x for x in row], {}) for row in node.equations for side in (LOW, HIGH)]
        for row, weights in sorted(known, key=lambda pair: sum(map(bool, pair[0][:-1]))):
            self._narrow(row, weights)

    def _narrow(self, row: Vector, weights: SparseRow) -> None:
        """A term of the row must make up for the others, even where those are at their largest."""
        slopes = {k: slope for k, slope in enumerate(row[:-1]) if slope}
        sides = {k: LOW if slope > 0 else HIGH for k, slope in slopes.items()}
        caps = {k: self.ends[k][-side] for k, side in sides.items() if -side in self.ends[k]}
        largest = {k: slopes[k] * cap.value for k, cap in caps.items()}
        total = row[-1] + sum(largest.values())
        for k, side in sides.items():
            others = [j for j in slopes if j != k]
            if not all(j in caps for j in others):
                continue
            value = ratio(largest.get(k, 0) - total, slopes[k])
            if side not in self.ends[k] or self.ends[k][side].room(value) > 0:
                size = side * slopes[k]
                parts = [(ratio(sides[j] * slopes[j], size), caps[j].weights) for j in others]
                self.ends[k][side] = End(side, value, mixture([(ratio(1, size), weights), *parts]))

    def farkas(self) -> SparseRow | None:
        """Weights for the tight rule, if some variable has no room at all."""
        for ends in self.ends:
            if len(ends) == 2 and (overlap := ends[LOW].value - ends[HIGH].value) > 0:
                return mixture([(1, ends[LOW].weights), (1, ends[HIGH].weights), (overlap, {0: 1})])
        return None

    def cap(self, row: Vector) -> tuple[Rational, SparseRow] | None:
        """The row's largest value R on the ranges, if it has one, and the mixture that is R less the row."""
        most, parts = row[-1], []
        for ends, slope in zip(self.ends, row):
            if slope:
                if (end := ends.get(HIGH if slope > 0 else LOW)) is None:
                    return None
                most += slope * end.value
                parts.append((-end.side * slope, end.weights))
        return most, mixture(parts)

    def nearest(self, y: Vector) -> list[Rational]:
        """The point within the ranges that is nearest to y = (x, t)."""
        point: list[Rational] = [ratio(x, y[-1]) for x in y[:-1]]
        for k, ends in enumerate(self.ends):
            for end in ends.values():
                if end.room(point[k]) < 0:
                    point[k] = end.value
        return point

    def heaviest(self, directions: Iterable[Vector]) -> Vector | None:
        """The direction that moves the variables of the largest nonconvex terms. None if a range is open."""
        if any(len(ends) < 2 for ends in self.ends):
            return None
        widths = [ends[HIGH].value - ends[LOW].value for ends in self.ends]
        weights = []
        for k, width in enumerate(widths):
            sizes = [abs(ratio(x)) if j != k or x < 0 else 0 for j, x in enumerate(self._form[k][:-1])]
            weights.append(width * dot(sizes, widths))
        return max(directions, key=lambda z: sum(weight for weight, x in zip(weights, z) if x))
