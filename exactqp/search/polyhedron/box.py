"""A box around a bounded feasible set, found without exact elimination, and a lower bound on it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import ceil, floor
from typing import NamedTuple

from gmpy2 import mpq

from exactqp.algebra.linear import dot, product
from exactqp.algebra.numbers import Rational, Vector, primitive, ratio
from exactqp.algebra.sparse import SparseRow, SparseRows, row_dot
from exactqp.base.clock import tick
from exactqp.model.exact import SparseData

Box = Sequence[tuple[Rational, Rational]]  # the least and the greatest value of each variable

_MOST_DENSE_ENTRIES = 1_000_000
_BITS = 20  # of the ends of a box that is derived


def least_on_box(P: SparseRows, q: Vector, box: Box) -> Rational:
    """A lower bound on x'Px/2 + q'x: each term of its expansion at the centre is taken at its worst."""
    centre = [ratio(low + high, 2) for low, high in box]
    radii = [ratio(high - low, 2) for low, high in box]
    total: Rational = mpq(0)
    for i, row in enumerate(P):
        tick()
        pull = row_dot(row, centre)
        bend = _total_size(entry * radii[j] for j, entry in row.items())
        bend -= max(row.get(i, 0), 0) * radii[i]  # a square is never negative
        total += centre[i] * (q[i] + ratio(pull, 2)) - radii[i] * (abs(ratio(q[i] + pull)) + ratio(bend, 2))
    return total


def enclosing_box(data: SparseData, hints: bool) -> Box | None:
    """The program's own bounds, with the missing ones derived from its rows. None if that fails."""
    own = [(low, high) for low, high in zip(data.lb, data.ub) if low is not None and high is not None]
    if len(own) == len(data.q):
        return own
    derived = _derived_box(data) if hints else None
    if derived is None:
        return None
    return [
        (low if own_low is None else own_low, high if own_high is None else own_high)
        for (low, high), own_low, own_high in zip(derived, data.lb, data.ub)
    ]


class _Row(NamedTuple):
    """slopes.x + slack = limit, with a slack that is not negative."""

    slopes: SparseRow
    limit: Rational

    def times(self, factor: Rational) -> _Row:
        return _Row({j: factor * slope for j, slope in self.slopes.items()}, factor * self.limit)


class _Reading(NamedTuple):
    """A variable, as read off the rows: centre - factors.slacks, give or take error * max|x|."""

    centre: Rational
    least_factor: Rational  # at most 0
    greatest_factor: Rational  # at least 0
    error: Rational


def _derived_box(data: SparseData) -> Box | None:
    """On a bounded set, positive weights make the rows cancel. That caps the slacks, which determine x.

    Floats find the weights and the way from the slacks to x. What they miss is a small multiple of max|x|.
    """
    from exactqp.search.polyhedron.hints.balance import cancelling_weights  # loads numpy

    size, rows = len(data.q), list(_whole_rows(data))
    weights = cancelling_weights([row.slopes for row in rows], [row.limit for row in rows], size)
    if weights is None:
        return None
    rows = [row.times(weight) for row, weight in zip(rows, primitive(weights))]
    readings = _readings(rows, size)
    if readings is None:
        return None
    # The slacks add up to at most room + leak * max|x|.
    room, leak = sum(row.limit for row in rows), _total_size(_column_sums(rows, size))
    factors = [max(reading.greatest_factor, -reading.least_factor) for reading in readings]
    feedback = max(factor * leak + reading.error for reading, factor in zip(readings, factors))
    if feedback >= 1 or room <= 0:
        return None
    reach = max(abs(ratio(reading.centre)) + factor * room for reading, factor in zip(readings, factors))
    reach = ratio(reach, 1 - feedback)  # at least max|x|
    slacks = room + leak * reach
    return [
        _widened(centre - greatest * slacks - error * reach, centre - least * slacks + error * reach)
        for centre, least, greatest, error in readings
    ]


def _whole_rows(data: SparseData) -> Iterator[_Row]:
    """Every constraint as an inequality in integers. An equation gives two."""
    axes: list[SparseRow] = [{j: 1} for j in range(len(data.q))]
    at_most = ((data.G, data.h), (data.A, data.b), (axes, data.ub))
    at_least = ((data.A, data.b), (axes, data.lb))
    for side, blocks in ((1, at_most), (-1, at_least)):
        for lefts, limits in blocks:
            for left, limit in zip(lefts, limits):
                if left and limit is not None:
                    *slopes, whole_limit = primitive([*left.values(), limit])
                    yield _Row(dict(zip(left, slopes)), whole_limit).times(side)


def _column_sums(rows: Sequence[_Row], size: int) -> list[Rational]:
    sums: list[Rational] = [0] * size
    for row in rows:
        for j, slope in row.slopes.items():
            sums[j] += slope
    return sums


def _readings(rows: Sequence[_Row], size: int) -> list[_Reading] | None:
    """A variable with a row of its own is read off that row, and the others off an approximate inverse."""
    from exactqp.search.polyhedron.hints.balance import left_inverse

    found: dict[int, _Reading] = {}
    for slopes, limit in rows:
        if len(slopes) == 1:
            [(j, slope)] = slopes.items()
            factor = ratio(1, slope)
            found[j] = _Reading(factor * limit, min(factor, mpq(0)), max(factor, mpq(0)), 0)
    if free := [j for j in range(size) if j not in found]:
        is_affordable = len(rows) * size <= _MOST_DENSE_ENTRIES
        inverse = left_inverse([row.slopes for row in rows], size, free) if is_affordable else None
        if inverse is None:
            return None
        factors, unit = inverse
        limits = [row.limit for row in rows]
        matrix = [[row.slopes.get(j, 0) for j in range(size)] for row in rows]
        for j, line, near_axis in zip(free, factors, product(factors, matrix, size)):
            error = _total_size(unit * x - int(k == j) for k, x in enumerate(near_axis))
            found[j] = _Reading(unit * dot(line, limits), unit * min(0, *line), unit * max(0, *line), error)
    return [found[j] for j in range(size)]


def _total_size(values: Iterable[Rational]) -> Rational:
    return sum(-x if x < 0 else x for x in values)


def _widened(low: Rational, high: Rational) -> tuple[Rational, Rational]:
    """To short numbers."""
    width = high - low
    unit = mpq(2) ** (width.numerator.bit_length() - width.denominator.bit_length() - _BITS)
    return floor(low / unit) * unit, ceil(high / unit) * unit
