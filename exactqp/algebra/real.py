"""Real algebraic numbers. SymPy's comparisons of roots go through floats, so none is used here."""

from __future__ import annotations

from functools import total_ordering
from math import ceil, floor
from typing import Any

import gmpy2
import sympy
from gmpy2 import mpq, mpz

from exactqp.algebra.numbers import Element, Rational, decimal_text, number_text, sign
from exactqp.algebra.polynomial import Polynomial, sign_changes
from exactqp.base.clock import tick
from exactqp.base.errors import InputError


@total_ordering
class RealAlgebraic:
    """A root of an irreducible integer polynomial, told from the others by a rational interval.

    It compares exactly with its kind and with rationals.

    >>> golden = real_roots(Polynomial([-1, 1, 1]))[1]
    >>> str(golden), golden.minimal_polynomial, golden.decimal(12), golden > sympy.Rational(3, 5)
    ('(-1 + sqrt(5))/2', (1, 1, -1), '0.618033988750', True)
    """

    def __init__(self, polynomial: Polynomial, low: Rational, high: Rational) -> None:
        """The polynomial is irreducible and primitive, with a positive lead and one root in [low, high]."""
        self._polynomial = polynomial
        if polynomial.degree == 1:
            low = high = mpq(-polynomial.coefficients[0], polynomial.coefficients[1])
        self._isolating = self._tight = (mpq(low), mpq(high))

    @property
    def is_rational(self) -> bool:
        return self._polynomial.degree == 1

    @property
    def minimal_polynomial(self) -> tuple[int, ...]:
        """Coprime integer coefficients, highest first, the leading one positive."""
        return tuple(int(c) for c in reversed(self._polynomial.coefficients))

    @property
    def interval(self) -> tuple[sympy.Rational, sympy.Rational]:
        """A closed rational interval that holds no other root of the minimal polynomial."""
        low, high = self._isolating
        return to_sympy_number(low), to_sympy_number(high)

    def decimal(self, digits: int = 50) -> str:
        """The number correctly rounded to so many significant digits."""
        if digits < 1:
            raise InputError("digits: at least one digit is needed")
        bits = 4 * digits
        while True:
            low, high = (decimal_text(end, digits) for end in enclosure(self, bits))
            if low == high:
                return low
            bits *= 2

    def as_expr(self) -> sympy.Expr:
        """A sympy Rational, a radical for degree 2, or a CRootOf."""
        if self.is_rational:
            return to_sympy_number(self._tight[0])
        if self._polynomial.degree == 2:
            shift, factor, radicand, denominator = map(int, self._radical())
            return (shift + factor * sympy.sqrt(radicand)) / denominator
        return sympy.CRootOf(sympy.Poly(self.minimal_polynomial, sympy.Symbol("x")), self._index())

    def _sympy_(self) -> sympy.Expr:
        return self.as_expr()

    def _repr_latex_(self) -> str | None:
        try:
            return f"${sympy.latex(self.as_expr())}$"
        except ValueError:  # too many digits for Python to print, so the plain text must do
            return None

    def __str__(self) -> str:
        """Text that sympy can read. Certificates hold it, so it must not change between releases."""
        if self.is_rational:
            return str(self._tight[0])
        if self._polynomial.degree > 2:
            return f"CRootOf({polynomial_text(self._polynomial, 'x')}, {self._index()})"
        shift, factor, radicand, denominator = self._radical()
        root = f"sqrt({radicand})" if abs(factor) == 1 else f"{abs(factor)}*sqrt({radicand})"
        if shift:
            top = f"{shift} {'+' if factor > 0 else '-'} {root}"
            return top if denominator == 1 else f"({top})/{denominator}"
        return ("" if factor > 0 else "-") + root + ("" if denominator == 1 else f"/{denominator}")

    __repr__ = __str__

    def __float__(self) -> float:
        return float(self.decimal(40))  # 17 digits would round twice, and could miss the nearest float

    def __neg__(self) -> RealAlgebraic:
        mirrored = self._polynomial.mirrored()
        low, high = self._isolating
        return RealAlgebraic(-mirrored if mirrored.degree % 2 else mirrored, -high, -low)

    def __hash__(self) -> int:
        return hash(self._tight[0] if self.is_rational else self._polynomial)

    def __eq__(self, other: object) -> bool:
        order = self._compare(other)
        return NotImplemented if order is None else order == 0

    def __lt__(self, other: object) -> bool:
        order = self._compare(other)
        return NotImplemented if order is None else order < 0

    def _compare(self, other: Any) -> int | None:
        if not isinstance(other, RealAlgebraic):
            if not hasattr(other, "denominator"):
                return None
            other = from_rational(other)
        if self._polynomial == other._polynomial:
            # Each interval holds one root, so a root in their overlap is both numbers.
            low, high = max(self._tight[0], other._tight[0]), min(self._tight[1], other._tight[1])
            if low <= high and self._polynomial(low) * self._polynomial(high) <= 0:
                return 0
        bits = 8
        while True:
            (low, high), (other_low, other_high) = enclosure(self, bits), enclosure(other, bits)
            if high < other_low or other_high < low:
                return -1 if high < other_low else 1
            bits *= 2

    def _index(self) -> int:
        """How many real roots of the minimal polynomial lie to the left."""
        return count_roots(self._polynomial, -root_bound(self._polynomial), self._isolating[0])

    def _radical(self) -> tuple[mpz, mpz, mpz, mpz]:
        """(p, q, d, r) with the number equal to (p + q sqrt(d))/r."""
        c, b, a = map(mpz, self._polynomial.coefficients)
        radicand, factor = b * b - 4 * a * c, mpz(1 if self._index() else -1)
        for k in range(2, 1000):
            radicand, count = gmpy2.remove(radicand, k * k)
            factor *= mpz(k) ** count
        rest = radicand
        for k in range(2, 1000):
            rest = gmpy2.remove(rest, k)[0]
        if gmpy2.is_square(rest):
            radicand, factor = radicand // rest, factor * gmpy2.isqrt(rest)
        common = gmpy2.gcd(b, factor, 2 * a)
        return -b // common, factor // common, radicand, 2 * a // common


def from_rational(value: Any) -> RealAlgebraic:
    return RealAlgebraic(Polynomial([-mpz(value.numerator), mpz(value.denominator)]), 0, 0)


def rational_value(number: RealAlgebraic) -> mpq | None:
    return number._tight[0] if number.is_rational else None


def to_sympy_number(value: Rational) -> sympy.Rational:
    if isinstance(value, Element):
        return value.as_expr()
    return sympy.Rational(int(value.numerator), int(value.denominator))


def number_fields(number: RealAlgebraic) -> dict[str, Any]:
    """The number as JSON output and certificates hold it."""
    return {
        "minimal_polynomial": [number_text(c) for c in reversed(number._polynomial.coefficients)],
        "interval": [str(end) for end in number._isolating],
    }


def defining_polynomial(number: RealAlgebraic) -> Polynomial:
    return number._polynomial


def isolating_interval(number: RealAlgebraic) -> tuple[mpq, mpq]:
    return number._isolating


def radical_parts(number: RealAlgebraic) -> tuple[mpz, mpz, mpz, mpz]:
    """(p, q, d, r) with a number of degree 2 equal to (p + q sqrt(d))/r."""
    return number._radical()


def enclosure(number: RealAlgebraic, bits: int) -> tuple[mpq, mpq]:
    """A rational interval around the number, no wider than 2**-bits."""
    p, (low, high) = number._polynomial, number._tight
    pieces = mpz(4)
    while (high - low) * (mpz(1) << bits) > 1:
        tick()
        # Try the piece that the secant points to; each hit squares the number of pieces.
        at_low, width = p(low), (high - low) / pieces
        share = mpq(pieces * at_low, at_low - p(high))
        start = low + width * floor(share)
        if sign(p(start)) != sign(p(start + width)):
            low, high, pieces = start, start + width, pieces * pieces
        else:
            middle = (low + high) / 2
            low, high = (middle, high) if sign(p(middle)) == sign(at_low) else (low, middle)
            pieces = max(mpz(4), gmpy2.isqrt(pieces))
        number._tight = (low, high)
    return low, high


def bracket(number: RealAlgebraic, bits: int) -> tuple[mpq, mpq]:
    """The neighbouring multiples of 2**-bits, or a rational itself. Earlier refinement has no effect."""
    if number.is_rational:
        return number._tight
    unit, finer = mpq(2) ** -bits, max(bits, 0)
    while True:
        low, high = (floor(end / unit) for end in enclosure(number, finer))
        if low == high:
            return low * unit, (low + 1) * unit
        finer = 2 * finer + 8


def sign_at(p: Polynomial, number: RealAlgebraic) -> int:
    """The sign of p at the number: zero by a remainder, otherwise by refinement."""
    if number.is_rational or p.degree < 1:
        return sign(p(number._tight[0]))
    bits = 32
    while True:
        least, most = p.bounds(*enclosure(number, bits))
        if least > 0 or most < 0:
            return sign(least)
        if bits == 32 and not p.remainder(number._polynomial):
            return 0
        bits *= 2


def between(low: RealAlgebraic | None, high: RealAlgebraic | None) -> mpq:
    """A short rational strictly between two numbers in order; None stands for an infinite end."""
    bits = 0
    while True:
        left = None if low is None else bracket(low, bits)[1]
        right = None if high is None else bracket(high, bits)[0]
        if (left is None or left < 0) and (right is None or right > 0):
            return mpq(0)
        if left is None:
            return mpq(ceil(right or mpq(0)) - 1)
        point = mpq(floor(left * (1 << bits)) + 1, 1 << bits)
        if right is None or point < right:
            return point
        bits += 1 + bits // 4


def root_bound(p: Polynomial) -> mpq:
    """A power of two above the size of every root of an integer polynomial (Fujiwara's bound)."""
    *lower, leading = (mpz(c).bit_length() for c in p.coefficients)
    return mpq(2) ** (2 + max(0, *((size - leading + 1) // k for k, size in enumerate(reversed(lower), 1))))


def count_roots(p: Polynomial, low: Rational, high: Rational) -> int:
    """The number of roots of a squarefree polynomial in (low, high], by Sturm's theorem."""
    chain = p.sturm_chain()
    return _changes_at(chain, low) - _changes_at(chain, high)


def _changes_at(chain: list[Polynomial], point: Rational) -> int:
    return sign_changes(sign(link(point)) for link in chain)


def irreducible_factors(p: Polynomial) -> list[Polynomial]:
    """The distinct irreducible factors, each primitive with a positive leading term."""
    factors = [p.primitive()] if p.degree == 1 else []
    if p.degree > 1:
        dense = [int(c) for c in reversed(p.primitive().coefficients)]
        _, found = sympy.Poly(dense, sympy.Symbol("x")).factor_list()
        factors = [Polynomial(mpz(int(c)) for c in reversed(f.all_coeffs())) for f, _ in found]
    return [f if f.coefficients[-1] > 0 else -f for f in factors]


def real_roots(p: Polynomial) -> list[RealAlgebraic]:
    """The distinct real roots in increasing order; none for a constant."""
    roots = []
    for factor in irreducible_factors(p):
        chain, bound = factor.sturm_chain(), root_bound(factor)
        open_intervals = [(-bound, bound)]
        while open_intervals:
            tick()
            low, high = open_intervals.pop()
            count = _changes_at(chain, low) - _changes_at(chain, high)
            if count == 1:
                roots.append(RealAlgebraic(factor, *_shrunk(factor, low, high)))
            elif count:
                open_intervals += [(low, (low + high) / 2), ((low + high) / 2, high)]
    return sorted(roots)


def _shrunk(p: Polynomial, low: mpq, high: mpq) -> tuple[mpq, mpq]:
    """Halve an isolating interval until it tells a reader roughly where the root is."""
    while p.degree > 1 and 4 * (high - low) > max(mpq(1), min(abs(low), abs(high))):
        middle = (low + high) / 2
        low, high = (middle, high) if sign(p(middle)) == sign(p(low)) else (low, middle)
    return low, high


def polynomial_text(p: Polynomial, name: str) -> str:
    """As sympy prints it, for coefficients of any length.

    >>> polynomial_text(Polynomial([-12, 0, 0, 1, 3]), "h")
    '3*h**4 + h**3 - 12'
    """
    text = ""
    for k, c in reversed(list(enumerate(p.coefficients))):
        if c:
            size = [] if k and abs(c) == 1 else [number_text(abs(c))]
            power = [] if k == 0 else [name if k == 1 else f"{name}**{k}"]
            joint = (" - " if c < 0 else " + ") if text else ("-" if c < 0 else "")
            text += joint + "*".join(size + power)
    return text or "0"
