"""A quick, one-sided test that a sparse homogeneous system has no solution but zero."""

from collections.abc import Sequence
from heapq import heappop, heappush

from exactqp.algebra.numbers import all_rational
from exactqp.algebra.sparse import SparseRow
from exactqp.base.clock import tick

_PRIME = 2**30 - 35
_LEAST_WORK = 400_000
_WORK_PER_ENTRY = 10


def are_independent(equations: Sequence[SparseRow], unknowns: int) -> bool:
    """True proves that the columns are independent, since they are so modulo a prime. False proves nothing.

    The elimination takes the shortest equation first, and gives up when fill makes it slow.

    >>> are_independent([{0: 1, 1: 1}, {1: 2}], 2), are_independent([{0: 1, 1: 1}, {0: 2, 1: 2}], 2)
    (True, False)
    """
    rows = _modulo_prime(equations) if len(equations) >= unknowns else []
    holders: dict[int, set[int]] = {unknown: set() for unknown in range(unknowns)}
    for i, row in enumerate(rows):
        for unknown in row:
            holders[unknown].add(i)
    work_left = _LEAST_WORK + _WORK_PER_ENTRY * sum(map(len, rows))
    shortest = sorted((len(row), i) for i, row in enumerate(rows))
    while holders and shortest and work_left > 0:
        length, i = heappop(shortest)
        if not length or length != len(rows[i]):  # the heap still has its earlier lengths
            continue
        tick()
        row, rows[i] = rows[i], {}
        for unknown in row:
            holders[unknown].remove(i)
        pivot = min(row, key=lambda unknown: len(holders[unknown]))
        inverse = pow(row.pop(pivot), -1, _PRIME)
        for k in holders.pop(pivot):
            factor = rows[k].pop(pivot) * inverse % _PRIME
            _subtract(rows[k], k, factor, row, holders)
            heappush(shortest, (len(rows[k]), k))
            work_left -= length
    return not holders


def _modulo_prime(equations: Sequence[SparseRow]) -> list[dict[int, int]]:
    """Equations that have no image there are left out, which can only lower the rank."""
    rows = []
    for equation in equations:
        if all_rational(equation.values()) and all(x.denominator % _PRIME for x in equation.values()):
            images = {
                j: int(x.numerator * pow(int(x.denominator), -1, _PRIME) % _PRIME)
                for j, x in equation.items()
            }
            rows.append({j: image for j, image in images.items() if image})
    return rows


def _subtract(
    target: dict[int, int], k: int, factor: int, row: dict[int, int], holders: dict[int, set[int]]
) -> None:
    for unknown, entry in row.items():
        if value := (target.get(unknown, 0) - factor * entry) % _PRIME:
            target[unknown] = value
            holders[unknown].add(k)
        else:
            del target[unknown]
            holders[unknown].remove(k)
