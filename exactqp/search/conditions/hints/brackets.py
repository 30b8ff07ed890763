"""Deciding many matrices at once: each lies between two integer matrices whose minors fit 64 bits.

If the lower one is copositive, so is the matrix. If the upper one is not, neither is the matrix. Floats only
choose the two, with room for their own rounding, and what is left undecided goes to exact arithmetic.
"""

from functools import cache
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactqp.base.clock import tick

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Integers: TypeAlias = NDArray[Any]  # of 64 bits, or Python's own

LARGEST_ORDER = 8
_MOST_BITS = 30


def bracket_verdicts(low: Floats, high: Floats, strict: bool) -> tuple[Flags, Flags]:
    """Where each matrix between ``low`` and ``high`` surely passes, and where it surely fails.

    Both have the shape (r, r, N).
    """
    order, count = len(low), low.shape[-1]
    if order > LARGEST_ORDER:
        lowest, diagonal = low.min(axis=(0, 1)), np.diagonal(high).min(axis=1)
        return (lowest >= 0) & (np.diagonal(low).min(axis=1) > 0), diagonal < 0
    shifts, limit = _shifts(high), 2 ** _bits(order)
    lower = _integers(low, shifts, limit, upwards=False)
    passes = ~fails(lower, strict)
    surely_fails = np.zeros(count, dtype=bool)
    rest = np.flatnonzero(~passes)
    surely_fails[rest] = fails(_integers(high[..., rest], shifts[..., rest], limit, upwards=True), strict)
    # Cutting off a negative entry at -limit raised it, which a lower bound must not do.
    return passes & (lower.min(axis=(0, 1)) > -limit), surely_fails


def fails(matrices: Integers, strict: bool) -> Flags:
    """Theorem 6.3: some principal B has |B| < 0 and a column of adj B >= 0; if strict, |B| <= 0 and > 0.

    A sum may wrap around on the way, which does no harm, since each minor itself fits.
    """
    order = len(matrices)

    @cache
    def cofactors(rows: tuple[int, ...], columns: tuple[int, ...]) -> list[Any]:
        """Those of the last column."""
        minors = [minor(rows[:k] + rows[k + 1 :], columns[:-1]) for k in range(len(rows))]
        return [-value if (len(rows) - k) % 2 == 0 else value for k, value in enumerate(minors)]

    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Any:
        if len(rows) < 2:
            return matrices[rows[0], columns[0]] if rows else 1
        return sum(matrices[i, columns[-1]] * value for i, value in zip(rows, cofactors(rows, columns)))

    found = np.zeros(matrices.shape[-1], dtype=bool)
    for size in range(1, order + 1):
        tick()
        for rows in combinations(range(order), size):
            here = minor(rows, rows) <= 0 if strict else minor(rows, rows) < 0
            for value in cofactors(rows, rows):
                here &= value > 0 if strict else value >= 0
            found |= here
    cofactors.cache_clear()  # the two functions hold each other, so their arrays would linger
    minor.cache_clear()
    return found


@cache
def _bits(order: int) -> int:
    """By Hadamard's inequality, no minor of a matrix with entries up to 2^bits reaches 2^63."""
    return max(bits for bits in range(_MOST_BITS + 1) if (order * 4**bits) ** order < 4**63)


def _shifts(high: Floats) -> NDArray[np.int32]:
    """Exponents s_i + s_j that bring the diagonal just below 2^bits. Such a scaling keeps copositivity."""
    order = len(high)
    diagonal = np.diagonal(high).T
    _, exponents = np.frexp(np.where(diagonal > 0, diagonal, np.abs(high).max(axis=1)))
    halves = (_bits(order) - exponents) // 2
    shifts: NDArray[np.int32] = halves[:, None] + halves[None, :]
    return shifts


def _integers(bounds: Floats, shifts: NDArray[np.int32], limit: int, upwards: bool) -> Integers:
    """Scaled, rounded outwards, and cut off at the limit.

    An entry that is at least the two diagonal entries beside it can be cut off without changing the verdict:
    the form is then concave from e_i to e_j, so its minimum does not need both.
    """
    with np.errstate(over="ignore", under="ignore"):
        scaled = np.ldexp(bounds, shifts)
    rounded = np.ceil(scaled) if upwards else np.floor(scaled)
    underflow = (rounded == 0) & (bounds > 0 if upwards else bounds < 0)
    rounded[underflow] = 1 if upwards else -1
    return np.clip(rounded, -limit, limit).astype(np.int64)
