"""Float proposals for a box around a polytope, whose rows are sparse, in integers, and not zero."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq
from scipy.sparse import csr_array

from exactqp.algebra.numbers import Rational, Vector
from exactqp.algebra.sparse import SparseRow
from exactqp.search.hints.arrays import magnitude, power_of_two, quiet_floats, to_floats
from exactqp.search.polyhedron.hints.linear import linear_program

_BITS = 50


def cancelling_weights(rows: Sequence[SparseRow], limits: Vector, size: int) -> list[Rational] | None:
    """Positive weights under which the rows nearly add up to zero, and their limits to little."""
    if not rows:
        return None
    shifts = [-_top(row) for row in rows]
    with quiet_floats():
        cost = to_floats([[limit] for limit in limits], shifts, [0]).ravel()
        matrix = _scaled(rows, shifts, size).T
        found = linear_program(cost / (np.abs(cost).max() or 1), matrix, (0.0, 0.0), (1.0, np.inf))
        if found is not None and np.isfinite(found[0]).all():
            return [mpq(max(weight, 1)) * power_of_two(s) for weight, s in zip(found[0].tolist(), shifts)]
    return None


def left_inverse(
    rows: Sequence[SparseRow], size: int, wanted: Sequence[int]
) -> tuple[list[list[int]], Rational] | None:
    """The wanted rows of an approximate left inverse, as whole multiples of a unit, and that unit."""
    shift = -max(map(_top, rows))
    with quiet_floats():
        inverse = np.linalg.pinv(_scaled(rows, [shift] * len(rows), size).toarray())[list(wanted)]
        if np.isfinite(inverse).all():
            more = _BITS - int(np.frexp(np.abs(inverse).max())[1])
            return np.ldexp(inverse, more).astype(np.int64).tolist(), power_of_two(shift - more)
    return None


def _top(row: SparseRow) -> int:
    return magnitude(max(max(row.values()), -min(row.values())))


def _scaled(rows: Sequence[SparseRow], shifts: Sequence[int], size: int) -> csr_array:
    units = map(power_of_two, shifts)
    entries = [float(entry * unit) for row, unit in zip(rows, units) for entry in row.values()]
    starts = np.cumsum([0, *map(len, rows)])
    return csr_array((entries, [j for row in rows for j in row], starts), shape=(len(rows), size))
