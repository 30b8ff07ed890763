"""Sparse matrices as tuples of rows. A row maps columns to nonzero entries, and is never changed."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from gmpy2 import mpq

from exactqp.algebra.numbers import Frozen, Rational, Rows, Vector

SparseRow: TypeAlias = dict[int, Rational]
SparseRows: TypeAlias = tuple[SparseRow, ...]

_ZERO = mpq(0)


def sparse_rows(rows: Rows) -> SparseRows:
    return tuple({j: entry for j, entry in enumerate(row) if entry} for row in rows)


def dense_rows(rows: SparseRows, width: int) -> Frozen:
    return tuple(tuple([row.get(j, _ZERO) for j in range(width)]) for row in rows)


def row_dot(row: SparseRow, x: Vector) -> Rational:
    return sum([entry * x[j] for j, entry in row.items()], _ZERO)


def times(rows: SparseRows, x: Vector) -> list[Rational]:
    return [row_dot(row, x) for row in rows]


def mixture(terms: Iterable[tuple[Rational, SparseRow]]) -> SparseRow:
    """The sum of the rows times their weights. An entry that cancels stays, as 0."""
    total: SparseRow = {}
    for weight, row in terms:
        for j, entry in row.items():
            total[j] = total.get(j, _ZERO) + weight * entry
    return total


def unequal_pairs(rows: SparseRows) -> Iterator[tuple[int, int]]:
    """Each (i, j) with i < j at which a square matrix differs from its transpose.

    >>> list(unequal_pairs(({0: 1, 1: 2}, {0: 2}, {0: 5})))
    [(0, 2)]
    """
    for i, row in enumerate(rows):
        for j, entry in row.items():
            if i not in rows[j]:
                yield min(i, j), max(i, j)
            elif i < j and rows[j][i] != entry:
                yield i, j


def symmetric_part(rows: SparseRows) -> SparseRows:
    """(A + A')/2."""
    part = tuple(dict(row) for row in rows)
    for i, j in unequal_pairs(rows):
        mean = (rows[i].get(j, _ZERO) + rows[j].get(i, _ZERO)) * mpq(1, 2)
        if mean:
            part[i][j] = part[j][i] = mean
        else:
            del part[i][j], part[j][i]
    return part
