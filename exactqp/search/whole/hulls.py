"""From any vectors that generate a polyhedron to its vertices and rays, and on to its faces."""

from collections.abc import Iterable, Sequence

import sympy

from exactqp.algebra.cones import cone_in, independent
from exactqp.algebra.linear import dot, times, transpose
from exactqp.algebra.numbers import Rows, Vector, primitive, ratio
from exactqp.algebra.to_sympy import to_column
from exactqp.base.clock import tick
from exactqp.base.limits import MAX_LISTED
from exactqp.certificates.whole.optima import support_of
from exactqp.certificates.whole.regions import Constraints, Generator, Region, normal, separating_row

Columns = tuple[sympy.ImmutableMatrix, ...]


def extreme(region: Region, vectors: Iterable[Vector]) -> list[Generator]:
    """The fewest generators of the same cone, in order.

    Each line is two opposite rays, and everything else is orthogonal to the lines.
    """
    generators = {normal(y) for y in vectors}
    rays = [y for y in generators if not y[-1]]
    lines = independent([ray for ray in rays if separating_row(rays, _opposite(ray)) is None])
    for line in _orthogonal(lines):
        generators = {normal(rest) for y in generators if any(rest := _across(y, line))}
    return sorted(
        [*_needed(region, generators), *(normal(d) for line in lines for d in (line, _opposite(line)))]
    )


def _opposite(vector: Vector) -> Vector:
    return [-x for x in vector]


def _across(vector: Vector, line: Vector) -> Vector:
    share = ratio(dot(vector, line), dot(line, line))
    return [x - share * y for x, y in zip(vector, line)]


def _orthogonal(lines: Rows) -> list[Vector]:
    basis: list[Vector] = []
    for line in lines:
        for earlier in basis:
            line = _across(line, earlier)
        basis.append(line)
    return basis


def _needed(region: Region, generators: set[Generator]) -> list[Generator]:
    """Those that are no mixture of the others. Such others would have no slack where the mixture has none."""
    if len(generators) < 3:
        return list(generators)
    rows = region.node.rows if isinstance(region, Constraints) else []
    slack = {y: support_of(times(rows, y)) for y in generators}
    for y, bits in list(slack.items()):
        tick()
        others = [other for other, own in slack.items() if own | bits == bits and other is not y]
        if len(others) > 1 and separating_row(others, y) is None:
            del slack[y]
    return list(slack)


def facets(generators: Sequence[Generator]) -> list[frozenset[Generator]]:
    """The generators on each facet of their cone. The facets are the extreme rays of the dual cone."""
    dual = cone_in([[*values, *values] for values in transpose(generators)], len(generators))
    return [
        frozenset(y for y, value in zip(generators, values) if not value) for values in dual.loads(MAX_LISTED)
    ]


def vertices_and_rays(generators: Iterable[Generator]) -> tuple[Columns, Columns]:
    ordered = sorted(generators)
    vertices = tuple(to_column(y[:-1]) for y in ordered if y[-1])
    return vertices, tuple(to_column(primitive(y[:-1])) for y in ordered if not y[-1])
