"""A crude lower bound that every bounded node has, from a box or a simplex around it."""

from __future__ import annotations

from collections.abc import Iterable

from exactqp.algebra.linear import combination, congruent, identity, restrict, times
from exactqp.algebra.numbers import Rational, Rows, Vector, ratio
from exactqp.base.clock import tick
from exactqp.certificates.rules.polyhedron import PolyhedronNode, root
from exactqp.search.farkas import in_cone


def enclosure_bound(node: PolyhedronNode) -> Rational | None:
    """None if the node is not bounded.

    The slacks s of some independent rows serve as coordinates, so s >= 0. Other rows then cap them.
    """
    # An equation counts as two rows, since eliminating it would fill in a sparse program.
    rows = [*node.equations, *([-x for x in row] for row in node.equations), *node.rows[1:]]
    relaxed = root(node.form, node.target, sorted(rows, key=lambda row: sum(map(bool, row[:-1]))), [])
    chosen = independent_rows(relaxed, range(1, len(relaxed.rows)))
    if chosen is None:
        return None
    corner, *edges = relaxed.generators(chosen)
    frame = [*edges, corner]
    form = congruent(node.form, frame)
    in_frame = [times(frame, row) for row in relaxed.rows]
    caps: list[Vector] = [row for row in in_frame if _is_cap(row)]
    if len(_reach(caps)) < len(edges):
        if (total := _total_cap(in_frame)) is None:
            return None
        caps.append(total)
    reach = _reach(caps)
    bounds = [_least_on_box(form, [reach[k] for k in range(len(edges))])]
    if whole_caps := [cap for cap in caps if all(cap[:-1])]:
        bounds.append(_least_on_simplex(form, whole_caps[0]))
    return max(bounds)


def independent_rows(node: PolyhedronNode, candidates: Iterable[int]) -> list[int] | None:
    """Row 0 and the first candidates that make a basis of the linear functions on the node, if they do."""
    chosen, rest = [0], restrict(node.basis, node.rows[0])
    for i in candidates:
        if len(smaller := restrict(rest, node.rows[i])) < len(rest):
            chosen, rest = [*chosen, i], smaller
    return None if rest else chosen


def _is_cap(row: Vector) -> bool:
    return all(slope <= 0 for slope in row[:-1])


def _reach(caps: Rows) -> dict[int, Rational]:
    """How large each coordinate can be, for those that some cap holds down."""
    reach: dict[int, Rational] = {}
    for *slopes, room in caps:
        for k, slope in enumerate(slopes):
            if slope:
                limit = ratio(room, -slope)
                reach[k] = min(reach.get(k, limit), limit)
    return reach


def _total_cap(rows: Rows) -> Vector | None:
    """A nonnegative combination of the rows that falls in every coordinate."""
    count = len(rows[0]) - 1
    weights, _ = in_cone([*(row[:-1] for row in rows), *identity(count)], [-1] * count)
    return None if weights is None else combination(weights, rows, count + 1)


def _least_on_box(form: Rows, reach: Vector) -> Rational:
    """Each negative term is taken at its worst, and the others at 0."""
    ends = [*reach, 1]
    total = max(form[-1][-1], 0)
    for row, end in zip(form, ends):
        tick()
        total += end * sum(x * other for x, other in zip(row, ends) if x < 0)
    return total


def _least_on_simplex(form: Rows, cap: Vector) -> Rational:
    """On a simplex, f is an average of the form's values at pairs of vertices."""
    *slopes, room = cap
    units = identity(len(cap))
    vertices = [
        combination([ratio(room, -slope), 1], [unit, units[-1]], len(cap))
        for slope, unit in zip(slopes, units)
    ]
    return min(min(row) for row in congruent(form, [*vertices, units[-1]]))
