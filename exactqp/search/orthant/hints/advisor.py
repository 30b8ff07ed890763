"""Float hints for a copositivity question. What leaves this module is exact data, yet to be checked."""

import numpy as np

from exactqp.algebra.numbers import Integer, Rational, Rows
from exactqp.search.hints.arrays import (
    Array,
    magnitude,
    power_of_two,
    quiet_floats,
    to_floats,
    to_integers,
    unit_shifts,
)
from exactqp.search.orthant.hints import local_search, splitting

_HALF_BITS = 21
_NEARLY_ZERO = 1e-10
_NARROW = 0.02


def best_violation(matrix: Rows, slope: Rows) -> list[Integer] | None:
    """An x >= 0 at which matrix + h * slope stays negative for as large an h as local search can find."""
    with quiet_floats():
        shifts = unit_shifts([row[i] for i, row in enumerate(slope)])
        weight = to_floats(slope, shifts, shifts)
        sizes = sorted(magnitude(row[i]) + 2 * shifts[i] for i, row in enumerate(matrix) if row[i]) or [0]
        form = to_floats(matrix, [shift - sizes[len(sizes) // 2] for shift in shifts], shifts)
        x, ratio = local_search.least_ratio(form, weight)
        if ratio < 0:
            return to_integers(x, shifts)
    return None


def looks_semidefinite(matrix: Rows) -> bool:
    with quiet_floats():
        return bool(np.linalg.eigvalsh(Advisor(matrix).form)[0] > -_NEARLY_ZERO * len(matrix))
    return False


class Advisor:
    """A matrix in floats, scaled to a diagonal near 1."""

    def __init__(self, matrix: Rows) -> None:
        self._shifts = unit_shifts([row[i] for i, row in enumerate(matrix)])
        with quiet_floats():
            self.form = to_floats(matrix, self._shifts, self._shifts)
        self._lowest: tuple[Array, float] | None = None

    def low_point(self, thorough: bool) -> list[Integer] | None:
        """A point x >= 0 where the form seems to be zero or less."""
        with quiet_floats():
            order = len(self.form)
            starts = None if thorough else np.eye(order)[np.argsort(self.form.sum(axis=1))[:8]]
            x, value = local_search.least_ratio(self.form, np.ones((order, order)), starts)
            if value < _NEARLY_ZERO:
                return to_integers(np.where(x > 1e-9, x, 0), self._shifts)
            self._lowest = x, value
        return None

    def split(self, zeros: Rows, fixed: list[int]) -> tuple[list[Rational], list[list[int]]] | None:
        """Weights w and integers n such that N_ij = w_i w_j n_ij may split the matrix.

        ``zeros`` is empty, or holds a zero inside a face of zeros and then the rest of a basis of that face.
        The split need only hold where the slopes at the ``fixed`` positions vanish.
        """
        with quiet_floats():
            back = [-shift for shift in self._shifts]
            sizes = [-max(magnitude(x) + shift for x, shift in zip(zero, back) if x) for zero in zeros]
            kernel = to_floats(zeros, sizes, back)
            # A least point that lacks a fixed index is off the subspace, and says nothing of the margin.
            if zeros or self._lowest is None or not self._lowest[0][fixed].all():
                part = splitting.nonnegative_part(self.form, 1.0, kernel, self.form[fixed])
            else:
                part = self._strict_part(*self._lowest, self.form[fixed])
            if part is not None and np.isfinite(part).all():
                # Rounding down keeps Nv <= Av, which a zero v demands.
                rounded = np.floor(np.ldexp(part * (1 - 1e-11), 2 * _HALF_BITS)).tolist()
                weights = [power_of_two(-shift - _HALF_BITS) for shift in self._shifts]
                return weights, [[int(x) for x in row[: i + 1]] for i, row in enumerate(rounded)]
        return None

    def _strict_part(self, x: Array, value: float, equations: Array) -> Array | None:
        """A narrow margin stalls the iteration. Then the form is lowered until its least point is a zero."""
        margin, none = min(1.0, value / (x @ x)), equations[:0]
        part = splitting.nonnegative_part(self.form - value, 1.0, x[None], none) if margin < _NARROW else None
        return splitting.nonnegative_part(self.form, margin, none, equations) if part is None else part
