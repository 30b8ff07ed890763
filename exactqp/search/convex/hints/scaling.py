"""Powers of two that bring a program's numbers near 1, however far outside the range of floats they lie."""

from collections.abc import Callable, Sequence

import gmpy2
import numpy as np

from exactqp.algebra.numbers import Rational
from exactqp.base.clock import tick
from exactqp.search.hints.arrays import Array

Scaling = Callable[[int, Array, Array, Array], Array]  # from the order, and entries' places and exponents

_NEGLIGIBLE_BITS = 24
_SWEEPS = 12
_SMALLEST = 1e-300
_LARGEST_EXPONENT = 300


class WideFloats:
    """Numbers as mantissas and exponents, so that none overflows. None is taken as zero."""

    def __init__(self, values: Sequence[Rational | None]) -> None:
        tick()
        self.nonzero = np.array(list(map(bool, values)), bool)
        try:
            plain = np.array([float(value) if value else 0.0 for value in values])
        except OverflowError:
            plain = np.zeros(len(values))
        self.mantissas, self.exponents = np.frexp(plain)
        for k in np.flatnonzero(self.nonzero & (np.abs(plain) < _SMALLEST)).tolist():
            self.mantissas[k], self.exponents[k] = _split(values[k] or 0)

    def scaled(self, shifts: Array | int) -> Array:
        return np.asarray(np.ldexp(self.mantissas, np.minimum(self.exponents + shifts, _LARGEST_EXPONENT)))


def _split(value: Rational) -> tuple[float, int]:
    exponent, mantissa = gmpy2.frexp(gmpy2.mpfr(value, 53))
    return float(mantissa), exponent


def balancing_shifts(size: int, rows: Array, columns: Array, exponents: Array) -> Array:
    """Shifts s that make exponent + s[row] + s[column] small by least squares, and are then equilibrated."""
    largest = _largest(size, rows, exponents)
    matters = exponents > np.minimum(largest[rows], largest[columns]) - _NEGLIGIBLE_BITS
    shifts, counts = np.zeros(size), np.maximum(np.bincount(rows, matters, size), 1)
    for _ in range(_SWEEPS):
        shifts -= np.bincount(rows, matters * (exponents + shifts[rows] + shifts[columns]), size) / counts / 2
    whole = np.rint(shifts).astype(int)
    return np.asarray(
        whole + equilibrating_shifts(size, rows, columns, exponents + whole[rows] + whole[columns])
    )


def equilibrating_shifts(size: int, rows: Array, columns: Array, exponents: Array) -> Array:
    """Shifts that bring the largest entry of each row near 1 (Ruiz)."""
    shifts = np.zeros(size)
    for _ in range(_SWEEPS):
        shifts -= _largest(size, rows, exponents + shifts[rows] + shifts[columns]) / 2
    return np.rint(shifts).astype(int)


def _largest(size: int, rows: Array, exponents: Array) -> Array:
    largest = np.full(size, -np.inf)
    np.maximum.at(largest, rows, exponents.astype(float))
    return np.where(np.isinf(largest), 0, largest)


def typical(exponents: Array) -> int:
    return int(np.median(exponents)) if len(exponents) else 0
