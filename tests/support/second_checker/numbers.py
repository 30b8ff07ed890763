"""Fields, algebraic numbers and cells for the second checker. Whatever is wrong raises ValueError."""

import re
from contextvars import ContextVar
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import cache

import sympy

FIELD, H = sympy.field("h", sympy.QQ)
X = sympy.Symbol("x")
RATIONAL = re.compile(r"-?[0-9]+(/[1-9][0-9]*)?")
SCOPE = ContextVar("scope", default=None)  # reads what is not rational; see algebraic.py


def need(condition):
    if not condition:
        raise ValueError("rejected")


def fields(value, keys):
    need(type(value) is dict and set(value) == set(keys.split()))
    return [value[key] for key in keys.split()]


def items(value, length=None):
    need(type(value) is list and length in (None, len(value)))
    return value


def number(text):
    need(type(text) is str)
    if SCOPE.get() and not RATIONAL.fullmatch(text):
        return SCOPE.get().read(text)
    need(RATIONAL.fullmatch(text) and str(Fraction(text)) == text)
    return Fraction(text)


def index(value, size):
    need(type(value) is int and 0 <= value < size)
    return value


def vector(value, length=None):
    return [number(text) for text in items(value, length)]


def matrix(value, width=None):
    rows = [vector(row, width) for row in items(value)]
    need(len({len(row) for row in rows}) <= 1)
    return rows


def symmetric(value):
    rows = matrix(value, len(items(value)))
    need(rows and rows == [list(column) for column in zip(*rows)])
    return rows


def sparse(value, size):
    entries = {index(items(pair, 2)[0], size): number(pair[1]) for pair in items(value)}
    need(len(entries) == len(value) and all(w > 0 for w in entries.values()))
    return entries


def polynomial_of(coefficients):
    if SCOPE.get():
        return SCOPE.get().polynomial(coefficients)
    terms = (sympy.QQ(c.numerator, c.denominator) * H**k for k, c in enumerate(reversed(coefficients)))
    return sum(terms, FIELD.zero)


def polynomial(value):
    return polynomial_of(vector(value))


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True) if a and b)


def form(A, left, right):
    return dot(left, [dot(row, right) for row in A])


def sign(x):
    return bool(x > 0) - bool(x < 0)


def fraction(x):
    return Fraction(int(x.numerator), int(x.denominator))


class Root:
    """The one root of an irreducible polynomial in [low, high]. The interval shrinks as needed."""

    def __init__(self, p, low, high):
        self.p, self.low, self.high = p.monic(), fraction(low), fraction(high)
        if p.degree() == 1:
            self.low = self.high = fraction(-self.p.TC())

    def refine(self):
        middle = (self.low + self.high) / 2
        if sign(self.p.eval(middle)) == sign(self.p.eval(self.low)):
            self.low = middle
        else:
            self.high = middle

    def compare(self, other):
        while (low := max(self.low, other.low)) <= (high := min(self.high, other.high)):
            if self.p == other.p and self.p.count_roots(low, high):
                return 0
            self.refine()
            other.refine()
        return sign(self.low - other.low)

    def sign(self, p):
        if p.rem(self.p).is_zero:
            return 0
        while p.count_roots(self.low, self.high):
            self.refine()
        return sign(p.eval(self.low))

    def is_written(self, text):
        need(type(text) is str)
        if self.p.degree() == 1:
            return number(text) == self.low
        if self.p.degree() > 2:
            k = self.p.count_roots(None, self.low)
            return text == f"CRootOf({self.p.clear_denoms()[1].as_expr()}, {k})"
        parts = re.fullmatch(r"\(?(-?\d+ )?([-+]?) ?(?:(\d+)\*)?sqrt\((\d+)\)\)?(?:/(\d+))?", text)
        need(parts and text.startswith("(") == bool(parts[1] and parts[5]))
        p, q, d, r = int(parts[1] or 0), int(parts[2] + (parts[3] or "1")), int(parts[4]), int(parts[5] or 1)
        line = sympy.Poly([r, -p], X)
        return self.sign(line) == sign(q) and self.sign(line**2 - q * q * d) == 0

    def decimal(self):
        context = Context(prec=50, rounding=ROUND_HALF_UP)
        while len(ends := {context.divide(x.numerator, x.denominator) for x in (self.low, self.high)}) > 1:
            self.refine()
        value = ends.pop()
        if not value:
            return "0." + "0" * 49
        value = value.quantize(Decimal(f"1e{value.adjusted() - 49}"), context=context)
        return f"{value:f}" if -6 <= value.adjusted() < 50 else f"{value:e}".replace("+", "")


def is_rational(values):
    return all(isinstance(x, Fraction | int) for x in values)


def read_root(coefficients, interval):
    need(is_rational(vector(coefficients) + vector(interval)))
    return _root(tuple(vector(coefficients)), *vector(interval, 2))


@cache
def _root(coefficients, low, high):
    p = sympy.Poly(list(coefficients) or [0], X)
    need(p.domain == sympy.ZZ and p.degree() == len(coefficients) - 1 > 0)
    need(p.LC() > 0 and p.content() == 1 and p.is_irreducible)
    need(low <= high and p.count_roots(low, high) == 1)
    return Root(p, low, high)


@cache
def _roots(p):
    """The real roots, each with its multiplicity."""
    return [(Root(f, *ends), power) for f, power in p.factor_list()[1] for ends, _ in f.intervals()]


@cache
def _sign_between(polynomial, low, high):
    p = sympy.Poly(polynomial.to_dense() or [0], X, domain=sympy.QQ)
    if p.degree() < 1:
        return sign(p.LC())
    if low is not None and low is high:
        return low.sign(p)
    roots = _roots(p)
    beyond = [power for root, power in roots if high is not None and root.compare(high) >= 0]
    before = [power for root, power in roots if low is not None and root.compare(low) <= 0]
    # Coming from +oo, the sign changes at each root of odd multiplicity.
    return sign(p.LC()) * (-1) ** sum(beyond) if len(before) + len(beyond) == len(roots) else None


class Cell:
    """A point (low is high) or an open interval; None is an infinite end."""

    def __init__(self, low, high):
        self.low, self.high = low, high

    def sign(self, quantity):
        """The one sign of a rational function on the cell, or None."""
        if is_rational([quantity]):
            return sign(quantity)
        if SCOPE.get():
            is_point = self.low is not None and self.low is self.high
            signs = {quantity.sign_at(self.low)} if is_point else quantity.signs_between(self.low, self.high)
            return signs.pop() if len(signs) == 1 else None
        quantity = FIELD(quantity)
        signs = [_sign_between(p, self.low, self.high) for p in (quantity.numer, quantity.denom)]
        return None if None in signs else signs[0] * signs[1]

    def lies_in(self, low, high):
        if self.low is None or self.high is None:
            return False
        return self.low.sign(sympy.Poly([1, -low], X)) >= 0 >= self.high.sign(sympy.Poly([1, -high], X))
