"""Convex sets in the plane, exactly, so that a segment, a line or a point stays what it is."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from exactqp.algebra.linear import dot
from exactqp.algebra.numbers import Rational, Vector, ratio

Point = tuple[Rational, Rational]
HalfPlane = tuple[Vector, Rational]  # a and b of a'x <= b


def hull(points: Iterable[Point]) -> list[Point]:
    """The corners in order, by Andrew's monotone chain."""
    ordered = sorted(set(points))
    corners: list[Point] = []
    for sweep in (ordered, ordered[::-1]):
        chain: list[Point] = []
        for point in sweep:
            while len(chain) > 1 and _turn(chain[-2], chain[-1], point) <= 0:
                chain.pop()
            chain.append(point)
        corners += chain[:-1]
    return corners or ordered


def _turn(a: Point, b: Point, c: Point) -> Rational:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def generated_half_planes(vertices: Sequence[Point], rays: Sequence[Point]) -> list[HalfPlane]:
    """Every side is parallel to an edge of the hull or to a ray; the axes close off a segment or a point."""
    corners = hull(vertices)
    edges = [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise([*corners, corners[0]])]
    normals = [(side * y, -side * x) for x, y in [*edges, *rays, (1, 0), (0, 1)] for side in (1, -1)]
    return [(a, max(dot(a, x) for x in corners)) for a in normals if all(dot(a, ray) <= 0 for ray in rays)]


def clipped(polygon: list[Point], planes: Iterable[HalfPlane]) -> list[Point]:
    """The corners of the part of a convex polygon that lies in all the half-planes."""
    for a, b in planes:
        kept = []
        for p, q in pairwise(polygon + polygon[:1]):
            here, there = dot(a, p) - b, dot(a, q) - b
            if here <= 0:
                kept.append(p)
            if here * there < 0:
                share = ratio(here) / (here - there)
                kept.append((p[0] + share * (q[0] - p[0]), p[1] + share * (q[1] - p[1])))
        polygon = kept
    return hull(polygon)
