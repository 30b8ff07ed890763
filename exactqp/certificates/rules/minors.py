"""Theorem 6.3 for a matrix of polynomials: which submatrices must be tested, and the clauses of each."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache

from exactqp.algebra.logic.clauses import Clause, clause_of, positive
from exactqp.algebra.logic.multipoly import ONE, ZERO, MultiPoly, PolyMatrix
from exactqp.base.clock import tick
from exactqp.base.limits import within

Rows = tuple[int, ...]
IsNonnegative = Callable[[MultiPoly], bool]

MAX_SUBMATRICES = 20_000


def rows_to_test(matrix: PolyMatrix, is_nonnegative: IsNonnegative) -> Iterator[Rows]:
    """The sets of rows on which the matrix could fail while all smaller ones pass, in order of size.

    They are the sets that possibly negative entries connect: on any other, the matrix is at least two
    smaller blocks side by side.
    """
    order = range(len(matrix))
    linked = [{j for j in order if j != i and not is_nonnegative(matrix[i][j])} for i in order]
    level: list[Rows] = [(i,) for i in order]
    count = 0
    while level:
        yield from level
        larger = set()
        for rows in level:
            tick()
            beside = {j for i in rows for j in linked[i]}.difference(rows)
            larger |= {tuple(sorted((*rows, j))) for j in beside}
            within(count + len(larger), MAX_SUBMATRICES, "the number of submatrices to test", "the matrix")
        level, count = sorted(larger), count + len(larger)


def is_covered(B: PolyMatrix, tested: Collection[PolyMatrix], is_nonnegative: IsNonnegative) -> bool:
    """Whether B is copositive if the tested are: it is at least one of them, or midway between two."""

    def is_below(other: PolyMatrix) -> bool:
        tick()
        return all(x == y or is_nonnegative(x - y) for rows in zip(B, other) for x, y in zip(*rows))

    def mirrored(other: PolyMatrix) -> PolyMatrix:
        return tuple(tuple(x if x == y else 2 * x - y for x, y in zip(*rows)) for rows in zip(B, other))

    return B in tested or any(is_below(other) or mirrored(other) in tested for other in tested)


def determinant_and_adjugate(B: PolyMatrix) -> tuple[MultiPoly, list[list[MultiPoly]]]:
    order = range(len(B))
    upper = {(i, j): _determinant(_without(B, i, j)) * (-1) ** (i + j) for i in order for j in order[i:]}
    return _determinant(B), [[upper[min(i, j), max(i, j)] for j in order] for i in order]


@lru_cache(maxsize=2**14)
def _determinant(matrix: PolyMatrix) -> MultiPoly:
    """Laplace's expansion. Submatrices share their minors, and so do the repeats of a pattern."""
    if not matrix:
        return ONE
    terms = (x * (-1) ** j * _determinant(_without(matrix, 0, j)) for j, x in enumerate(matrix[0]) if x)
    return sum(terms, ZERO)


def _without(matrix: PolyMatrix, i: int, j: int) -> PolyMatrix:
    return tuple(row[:j] + row[j + 1 :] for row in matrix[:i] + matrix[i + 1 :])


def minor_clauses(d: MultiPoly, v: Sequence[MultiPoly], strict: bool, divided: bool) -> list[Clause]:
    """Not (d < 0 and v >= 0), where d = |B| and v = adj(B) u; for ``strict``, not (d <= 0 and v > 0).

    If d and v were ``divided`` by a common factor, of unknown sign, the same is said of -d and -v too.
    """
    sides = [(d, v), (-d, [-x for x in v])] if divided else [(d, v)]
    clauses = (clause_of([positive(p, strict), *(positive(-x, not strict) for x in w)]) for p, w in sides)
    return [clause for clause in clauses if clause is not None]
