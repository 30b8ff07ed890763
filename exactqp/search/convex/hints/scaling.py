"""Powers of two that bring a program's numbers near 1, however far outside the range of floats they lie."""

from collections.abc import Sequence

import gmpy2
import numpy as np

from exactqp.algebra.numbers import Rational
from exactqp.base.clock import tick
from exactqp.search.hints.arrays import Array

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
        for k in np.flatnonzero(self.nonzero & (np.abs(plain) < _SMALLEST)):
            self.mantissas[k], self.exponents[k] = _split(values[k] or 0)

    def scaled(self, shifts: Array | int) -> Array:
        return np.asarray(np.ldexp(self.mantissas, np.minimum(self.exponents + shifts, _LARGEST_EXPONENT)))


def _split(value: Rational) -> tuple[float, int]:
    exponent, mantissa = gmpy2.frexp(gmpy2.mpfr(value, 53))
    return float(mantissa), exponent


def balancing_shifts(size: int, rows: Array, columns: Array, exponents: Array) -> Array:
    """Shifts s that make exponent + s[row] + s[column] small, by least squares, for a symmetric pattern."""
    shifts, counts = np.zeros(size), np.maximum(np.bincount(rows, minlength=size), 1)
    for _ in range(_SWEEPS):
        shifts -= np.bincount(rows, exponents + shifts[rows] + shifts[columns], size) / counts / 2
    return np.rint(shifts).astype(int)


def typical(exponents: Array) -> int:
    return int(np.median(exponents)) if len(exponents) else 0
