"""The part of the plane that the picture of a program shows."""

from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from exactqp.algebra.numbers import Rational, ratio
from exactqp.reports.plots.canvas import Scale
from exactqp.reports.plots.programs.plane import Point, hull


class Window:
    """Both axes have one unit unless the points are far from square."""

    def __init__(self, points: Sequence[Point], rays: Sequence[Point]) -> None:
        spans = [max(values) - min(values) for values in zip(*points)]
        longest = max(spans) or mpq(2)
        self.square = not min(spans) or longest <= 4 * min(spans)
        self._reach = [longest] * 2 if self.square else spans
        tips = [self.moved(point, ray, mpq(3, 4)) for point in hull(points) for ray in rays]
        extents = [(min(values), max(values)) for values in zip(*points, *tips)]
        sizes = [(high - low) * mpq(7, 5) for low, high in extents]
        if self.square:
            height = max(sizes[1], sizes[0] * mpq(2, 3)) or longest
            sizes = [height * mpq(3, 2), height]
        self.x, self.y = (
            Scale((a + b - size) / 2, (a + b + size) / 2) for (a, b), size in zip(extents, sizes)
        )
        self.square &= self.x.unit == self.y.unit
        self._reach = [sizes[1]] * 2 if self.square else sizes
        # Beyond the frame, so that no edge is drawn where an unbounded set is merely cut off.
        across, up = ((2 * s.low - s.high, 2 * s.high - s.low) for s in (self.x, self.y))
        self.corners = hull((x, y) for x in across for y in up)

    def moved(self, point: Point, direction: Point, share: Rational) -> Point:
        length = share / max(abs(ratio(d, reach)) for d, reach in zip(direction, self._reach))
        return point[0] + length * direction[0], point[1] + length * direction[1]

    def at(self, point: Point) -> tuple[float, float]:
        return self.x(point[0]), self.y(point[1])

    def path(self, points: Iterable[Point]) -> list[tuple[float, ...]]:
        return list(zip(*map(self.at, points)))
