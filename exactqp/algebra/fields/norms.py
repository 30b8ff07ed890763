"""From polynomials over a number field back to rational ones, whose roots can be isolated."""

from math import floor

from gmpy2 import mpq

from exactqp.algebra.fields.conjugates import from_power_sums, power_sums
from exactqp.algebra.fields.number_field import FieldNumber, common_field
from exactqp.algebra.numbers import Number
from exactqp.algebra.polynomial import Polynomial
from exactqp.algebra.roots import Enclosure, Root, locate


def as_root(value: FieldNumber) -> Root:
    minimal = norm(Polynomial([-value, 1])).squarefree()  # that norm is a power of it
    return locate([minimal], value.enclosure)


def norm(p: Polynomial) -> Polynomial:
    """A rational polynomial among whose roots are those of p: the product of p's conjugates, made monic."""
    field = common_field(p.coefficients)
    return from_power_sums([field.trace(s) for s in power_sums(p, p.degree * field.degree)])


def value_bounds(p: Polynomial, low: Number, high: Number, bits: int) -> Enclosure:
    """As ``Polynomial.bounds``. An irrational coefficient counts as the nearest multiples of 2**-bits."""
    least = most = mpq(0)
    for c in reversed(p.coefficients):
        below = above = c
        if isinstance(c, FieldNumber):
            below = mpq(floor(c * (1 << bits)), 1 << bits)
            above = below + mpq(1, 1 << bits)
        corners = (least * low, least * high, most * low, most * high)
        least, most = min(corners) + below, max(corners) + above
    return least, most
