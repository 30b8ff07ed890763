"""Exact tests of a sparse symmetric matrix, which is held as its rows by index, without zeros."""

from collections.abc import Iterable, Iterator, Mapping
from heapq import heapify, heappop, heappush
from math import isqrt
from typing import TypeVar

from gmpy2 import mpq

from exactqp.algebra.numbers import Rational
from exactqp.algebra.sparse import SparseRow
from exactqp.base.clock import tick
from exactqp.certificates.rules.semidefinite import is_clearly_definite

Symmetric = dict[int, SparseRow]
Entry = TypeVar("Entry")

_BITS = 88


def components(links: Mapping[int, Iterable[int]]) -> Iterator[list[int]]:
    """The connected parts of an undirected graph."""
    seen = set()
    for first in links:
        if first not in seen:
            seen.add(first)
            part = [first]
            for i in part:  # the list grows as it is read
                reached = [j for j in links[i] if j not in seen]
                seen.update(reached)
                part += reached
            yield part


def is_dominant(matrix: Symmetric) -> bool:
    """Whether each diagonal entry outweighs the rest of its row, which proves semidefiniteness."""
    return all(
        2 * row.get(i, 0) >= sum([x if x > 0 else -x for x in row.values()]) for i, row in matrix.items()
    )


def is_definite_by_rounding(matrix: Symmetric) -> bool:
    """``is_clearly_definite`` with sparse first steps. True proves definiteness; False proves nothing.

    The matrix is scaled to a diagonal below 4**bits. Each step of Cholesky's method in integers leaves errors
    of at most 2**bits in its row and column, and the reserve that stays on the diagonal outweighs them.
    """
    if not all(row.get(i, 0) > 0 for i, row in matrix.items()):
        return False
    rest = rounded(matrix)
    reserve = 2 * len(matrix) << _BITS
    for i, row in rest.items():
        row[i] -= reserve
    for i in sparsest_first(rest):
        if 3 * len(rest[i]) > len(rest) > 20:
            return is_clearly_definite([[row.get(j, 0) for j in rest] for row in rest.values()])
        if rest[i][i] < 1:
            return False
        cholesky_step(rest, i)
    return True


def rounded(matrix: Symmetric) -> dict[int, dict[int, int]]:
    """Scaled on both sides by powers of two to a diagonal just below 4**bits, and rounded down."""
    shifts = {}
    for i, row in matrix.items():
        size = row[i].numerator.bit_length() - row[i].denominator.bit_length()
        shifts[i] = _BITS - (size + 2) // 2
    scales = {i: mpq(2) ** shift for i, shift in shifts.items()}
    found = {}
    for i, row in matrix.items():
        tick()
        found[i] = {j: int(x * scales[i] * scales[j] // 1) for j, x in row.items()}
    return found


def cholesky_step(rest: dict[int, dict[int, int]], i: int) -> None:
    root = isqrt(rest[i][i])
    column = {j: x // root for j, x in _removed(rest, i).items()}
    for j, factor in column.items():
        tick()
        row = rest[j]
        for k, other in column.items():
            row[k] = row.get(k, 0) - factor * other


def negative_pivots(matrix: Symmetric) -> Iterator[tuple[bool, int]]:
    """Exact symmetric elimination. For each step: whether it found a negative eigenvalue, and its cost.

    A zero on the diagonal is taken with a neighbour. That block has one eigenvalue of each sign. By
    Sylvester's law of inertia, the steps find as many negative eigenvalues as the matrix has.
    """
    rest = {i: dict(row) for i, row in matrix.items()}
    for i in sparsest_first(rest):
        pivot = mpq(rest[i].get(i, 0))
        column = _removed(rest, i)
        if pivot:
            yield pivot < 0, _cost(column, column, pivot)
            _subtract(rest, {j: x / pivot for j, x in column.items()}, column)
        elif column:
            partner = min(column, key=lambda j: len(rest[j]))
            link, corner = mpq(column.pop(partner)), rest[partner].get(partner, 0)
            other = _removed(rest, partner)
            yield True, _cost(column, other, link)
            scaled = {j: x / link for j, x in column.items()}
            for j, x in scaled.items():
                other[j] = other.get(j, 0) - corner * x / 2
            _subtract(rest, scaled, other)
            _subtract(rest, other, scaled)


def sparsest_first(rest: dict[int, dict[int, Entry]]) -> Iterator[int]:
    """Indices of short rows, for a loop that removes each from ``rest``. That order keeps the fill low."""
    queue = [(len(row), i) for i, row in rest.items()]
    heapify(queue)
    while queue:
        tick()
        length, i = heappop(queue)
        if i in rest and len(rest[i]) > length:
            heappush(queue, (len(rest[i]), i))
        elif i in rest:
            neighbours = list(rest[i])
            yield i
            for j in neighbours:
                if j in rest:
                    heappush(queue, (len(rest[j]), j))


def _removed(rest: dict[int, dict[int, Entry]], i: int) -> dict[int, Entry]:
    """Take out row and column i, and return the row without its diagonal entry."""
    row = rest.pop(i)
    row.pop(i, None)
    for j in row:
        del rest[j][i]
    return row


def _subtract(rest: Symmetric, left: Mapping[int, Rational], right: Mapping[int, Rational]) -> None:
    for i, factor in left.items():
        tick()
        row = rest[i]
        for j, other in right.items():
            if entry := row.get(j, 0) - factor * other:
                row[j] = entry
            else:
                row.pop(j, None)


def _cost(left: SparseRow, right: SparseRow, pivot: Rational) -> int:
    """The entries that a step changes, weighted by their likely length."""
    return (
        len(left) * len(right) * (1 + (pivot.numerator.bit_length() + pivot.denominator.bit_length()) // 64)
    )
