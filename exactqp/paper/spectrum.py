"""Steps B2 and B3 of Algorithm II, computed in the field that h_(t-1) generates."""

from __future__ import annotations

from typing import Any

from exactqp.algebra.linear import times, transpose
from exactqp.algebra.polynomial import Polynomial, sign_changes
from exactqp.algebra.real import RealAlgebraic, enclosure, from_rational, real_roots, sign_at
from exactqp.algebra.sherman_morrison.ring_matrices import characteristic, product
from exactqp.base.clock import tick
from exactqp.paper.steps import Rise, brief
from exactqp.paper.submatrices import Submatrix


class _Residue:
    """p(h), held as the remainder of p by the minimal polynomial of h. It mixes with rationals."""

    def __init__(self, p: Polynomial, modulus: Polynomial) -> None:
        self.p, self._modulus = p % modulus, modulus

    def __add__(self, other: Any) -> _Residue:
        return _Residue(self.p + _polynomial(other), self._modulus)

    def __mul__(self, other: Any) -> _Residue:
        tick()
        return _Residue(self.p * _polynomial(other), self._modulus)

    def __neg__(self) -> _Residue:
        return _Residue(-self.p, self._modulus)

    __radd__, __rmul__ = __add__, __mul__


def _polynomial(value: Any) -> Polynomial:
    return value.p if isinstance(value, _Residue) else Polynomial([value])


def least_eigenvalue(B: Submatrix, h: RealAlgebraic) -> Rise:
    """h_t = h - 1/lambda for the negative eigenvalue lambda of V'B(h)^-1 V (Theorem 6.13)."""
    modulus = Polynomial(reversed(h.minimal_polynomial))
    coefficients = _characteristic(B, modulus)
    # All eigenvalues are real, so Descartes' rule counts the negative ones exactly.
    if not sign_changes((-1) ** j * sign_at(c.p, h) for j, c in enumerate(coefficients)):
        return None, "Almost copositive, and V'B^-1 V has no negative eigenvalue."
    shifted = _in_next_h(coefficients, _Residue(Polynomial([0, 1]), modulus))
    after = next(root for root in real_roots(shifted) if root > h)
    return after, f"Almost copositive; the negative eigenvalue of V'B^-1 V is {_eigenvalue_text(h, after)}."


def _characteristic(B: Submatrix, modulus: Polynomial) -> list[_Residue]:
    """A nonzero multiple of the characteristic polynomial of V'B^-1 V, highest coefficient first."""
    V = B.dyads
    tall = len(V[0]) <= len(V)
    # With more dyads than rows, the smaller matrix B^-1 VV' has the same nonzero eigenvalues.
    columns = transpose(V) if tall else [times(V, row) for row in V]
    images = [[_Residue(entry, modulus) for entry in B.adjugate_times(column)] for column in columns]
    adjugate_form = product(images, V) if tall else images
    determinant = _Residue(B.determinant, modulus)
    power = _Residue(Polynomial([1]), modulus)
    coefficients = []
    for coefficient in reversed(characteristic(adjugate_form)):  # its eigenvalues are |B| times too large
        coefficients.append(power * coefficient)
        power = power * determinant
    return coefficients[::-1]


def _in_next_h(coefficients: list[_Residue], h: _Residue) -> Polynomial:
    """The polynomial whose roots are h - 1/lambda, from that of the eigenvalues lambda.

    By Lemma 6.14 it is a rational polynomial times one element of the field, so any one coordinate of its
    coefficients gives that polynomial, and no tower of fields arises.
    """
    result = coefficients[-1:]
    for coefficient in reversed(coefficients[:-1]):  # Horner's rule in 1/lambda = h - x
        times_h = [*(h * c for c in result), h * 0]
        times_minus_x = [coefficient, *(-c for c in result)]  # with the next coefficient as constant term
        result = [a + b for a, b in zip(times_h, times_minus_x)]
    return Polynomial([c.p.coefficients[-1] if c.p else 0 for c in result])


def _eigenvalue_text(before: RealAlgebraic, after: RealAlgebraic) -> str:
    bits = 64
    while True:
        (low, high), (next_low, next_high) = enclosure(before, bits), enclosure(after, bits)
        if low == high and next_low == next_high:
            return brief(1 / (low - next_low))
        if (next_low - high) * 2**bits > 2**40:
            return f"about {from_rational(1 / (high - next_low)).decimal(8)}"
        bits *= 2
