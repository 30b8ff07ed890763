"""Exact tests of semidefiniteness."""

from itertools import islice
from math import isqrt
from operator import mul

from exactqp.algebra.numbers import Integer, Rational, Rows, all_integers, exact_division, without_content
from exactqp.base.clock import tick


def is_semidefinite(matrix: Rows, strict: bool = False) -> bool:
    """Whether a symmetric matrix is positive semidefinite, or definite if ``strict``."""
    return is_clearly_definite(matrix) or passes_elimination(matrix, strict)


def is_clearly_definite(matrix: Rows) -> bool:
    """A short cut on short integers. True proves definiteness; False proves nothing."""
    if not all_integers(matrix) or not all(row[i] > 0 for i, row in enumerate(matrix)):
        return False
    whole = [[x.numerator for x in row] for row in matrix]
    return _has_dominant_remainder(whole, 88) or _has_dominant_remainder(whole, 400)


def _has_dominant_remainder(matrix: list[list[Integer]], bits: int) -> bool:
    """Cholesky's method in integers, on the matrix scaled by powers of two to a diagonal below 4**bits.

    Every division leaves a remainder below its divisor L_jj < 2**bits. So each entry of (scaled matrix) - LL'
    off the diagonal is at most 2**bits in size, while ``reserve`` stays on the diagonal: that difference is
    strictly diagonally dominant, hence definite, and so is the matrix.
    """
    shifts = [bits - (row[i].bit_length() + 1) // 2 for i, row in enumerate(matrix)]
    reserve = len(matrix) << bits
    factor: list[list[int]] = []
    for row, shift in zip(matrix, shifts):
        tick()
        scaled = [int(x << (shift + s) if shift + s >= 0 else x >> -(shift + s)) for x, s in zip(row, shifts)]
        line: list[int] = []
        for entry, earlier in zip(scaled, factor):
            line.append((entry - sum(map(mul, line, earlier))) // earlier[-1])
            if line[-1].bit_length() > bits:
                return False
        rest = scaled[len(line)] - sum(map(mul, line, line)) - reserve
        if rest < 1:
            return False
        factor.append([*line, isqrt(rest)])
    return True


def passes_elimination(matrix: Rows, strict: bool = False) -> bool:
    """The complete test: symmetric fraction-free elimination on the upper triangle."""
    # A common factor would be raised to the power of the order.
    entries = iter(without_content([x for i, row in enumerate(matrix) for x in row[i:]]))
    rest = [list(islice(entries, length)) for length in range(len(matrix), 0, -1)]
    divide = exact_division(rest)
    previous: Rational = 1
    while rest:
        pivot, *tail = rest.pop(0)
        if pivot < 0 or (pivot == 0 and (strict or any(tail))):
            return False
        if pivot:
            for i, row in enumerate(rest):
                tick()
                rest[i] = [divide(pivot * x - tail[i] * y, previous) for x, y in zip(row, tail[i:])]
            previous = pivot
    return True
