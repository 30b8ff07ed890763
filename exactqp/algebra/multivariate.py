"""Sparse polynomials in named variables, with arithmetic that keeps to the limits on input."""

from math import comb
from typing import TypeAlias

from gmpy2 import mpq, mpz

from exactqp.algebra.fields import constants
from exactqp.algebra.numbers import Element, Rational
from exactqp.algebra.polynomial import Polynomial
from exactqp.base.errors import InputError
from exactqp.base.limits import (
    MAX_DEGREE,
    MAX_DIGITS,
    MAX_EXPONENT,
    MAX_TERMS,
    ORDINARY_DIGITS,
    spend_digits,
    spend_terms,
    within,
)

Monomial: TypeAlias = tuple[str, ...]  # sorted, with a name once for each power: x^2 y is ("x", "x", "y")
Terms: TypeAlias = dict[Monomial, Rational]  # no coefficient is zero

_ONE = mpq(1)


def constant(value: Rational) -> Terms:
    return {(): value} if value else {}


def variable(name: str) -> Terms:
    return {(name,): _ONE}


def degree(terms: Terms) -> int:
    return max(map(len, terms), default=0)


def constant_value(terms: Terms) -> Rational | None:
    """The value of a polynomial without variables, else None."""
    return None if any(terms) else terms.get((), mpq(0))


def monomial_text(monomial: Monomial) -> str:
    """
    >>> monomial_text(("x", "x", "y"))
    'x^2*y'
    """
    powers = {name: monomial.count(name) for name in monomial}
    return "*".join(name if k == 1 else f"{name}^{k}" for name, k in powers.items()) or "1"


def without(monomial: Monomial, name: str | None) -> Monomial:
    return tuple(other for other in monomial if other != name)


def univariate(terms: Terms) -> Polynomial:
    """For terms in at most one name."""
    coefficients: list[Rational] = [mpq(0)] * (degree(terms) + 1)
    for monomial, value in terms.items():
        coefficients[len(monomial)] = value
    return Polynomial(coefficients)


def negated(terms: Terms) -> Terms:
    return {monomial: -value for monomial, value in terms.items()}


def add_term(total: Terms, monomial: Monomial, value: Rational, where: str) -> None:
    if monomial in total:
        value = _counted(total.pop(monomial) + value, where)
    if value:
        total[monomial] = value


def add_to(total: Terms, terms: Terms, where: str) -> None:
    for monomial, value in terms.items():
        add_term(total, monomial, value, where)


def product(left: Terms, right: Terms, where: str) -> Terms:
    highest = degree(left) + degree(right)
    within(highest, MAX_DEGREE, "the degree", where)
    if len(left) * len(right) > 1:
        spend_terms(len(left) * len(right) * _weight(highest), where)
    total: Terms = {}
    for first, a in left.items():
        for second, b in right.items():
            add_term(total, tuple(sorted(first + second)), _counted(a * b, where), where)
    return total


def quotient(left: Terms, right: Terms, where: str) -> Terms:
    return product(left, _reciprocal(right, where), where)


def power(base: Terms, exponent: Terms, where: str) -> Terms:
    value = constant_value(exponent)
    if value is None or isinstance(value, Element):
        raise InputError(f"{where}: an exponent must be a rational number")
    within(abs(int(value.numerator)) // int(value.denominator), MAX_EXPONENT, "the exponent", where)
    number = constant_value(base)
    if number is not None and (value.denominator != 1 or isinstance(number, Element)):
        return constant(_counted(constants.power(number, value, where), where))
    if value.denominator != 1:
        raise InputError(f"{where}: the exponent of a variable must be a whole number")
    k = abs(int(value))
    if value < 0:
        base = _reciprocal(base, where)
    highest = degree(base) * k
    within(highest, MAX_DEGREE, "the degree", where)
    if k == 0:
        return constant(_ONE)
    if not base:
        return {}
    if len(base) == 1:
        [(monomial, factor)] = base.items()
        within(_digits(factor) * k // 20, MAX_DIGITS, "the number of digits", where)  # too long to try
        return {tuple(sorted(monomial * k)): _counted(factor**k, where)}
    names = len({name for monomial in base for name in monomial})
    size = min(comb(len(base) + k - 1, k), comb(names + highest, highest))
    within(size * _weight(highest), MAX_TERMS, "the number of terms multiplied out", where)
    result = base
    for _ in range(k - 1):
        result = product(result, base, where)
    return result


def _reciprocal(terms: Terms, where: str) -> Terms:
    value = constant_value(terms)
    if value is None:
        raise InputError(f"{where}: dividing by a variable does not give a polynomial")
    if not value:
        raise InputError(f"{where}: the formula divides by zero")
    return constant(_ONE / value)


def _weight(highest: int) -> int:
    """A term of high degree costs as much as several short ones."""
    return 1 + highest // 4


def _digits(value: Rational) -> int:
    if isinstance(value, Element):
        return len(str(value))
    return max(mpz(value.numerator).num_digits(), mpz(value.denominator).num_digits())


def _counted(value: Rational, where: str) -> Rational:
    digits = _digits(value)
    if digits > ORDINARY_DIGITS:
        within(digits - 1, MAX_DIGITS, "the number of digits", where)  # GMP may count one too many
        spend_digits(digits, where)
    return value
