"""Writing a number in the atoms of its field, as text and for sympy."""

from collections.abc import Iterable, Iterator, Mapping
from math import floor, gcd

import sympy
from gmpy2 import mpq, mpz

from exactqp.algebra.fields.atoms import Atom, Cosine, Monomial, Radical, cosine_atom
from exactqp.algebra.numbers import Element, Number, ratio

_LAST_WITH_A_RADICAL = 6  # cos(k pi/n) has degree 1 or 2 up to this n

Terms = list[tuple[Number, Monomial]]  # with rational weights


def terms_text(terms: Terms) -> str:
    """The order is that of the names, so it does not depend on the field."""
    named = []
    for weight, monomial in terms:
        factor, name = _product_text(monomial)
        named.append((weight * factor, name))
    return sum_text(sorted(named, key=lambda term: (len(term[1]), term[1])))


def terms_expression(terms: Terms) -> sympy.Expr:
    products = []
    for weight, monomial in terms:
        factors = (atom.expression**exponent for atom, exponent in monomial)
        products.append(sympy.Mul(sympy.Rational(int(weight.numerator), int(weight.denominator)), *factors))
    # sympy writes some cosines as sums of radicals, whose powers are shorter when multiplied out.
    has_sums = any(atom.expression.is_Add for _, monomial in terms for atom, _ in monomial)
    return sympy.expand(sympy.Add(*products)) if has_sums else sympy.Add(*products)


def multiple_angles(values: Mapping[Atom, Number]) -> Iterator[tuple[mpq, Number]]:
    """(r, cos(r pi)) with 0 < r < 1/2, for the multiples of the atoms' angles, unless it has a radical."""
    for atom, x in values.items():
        if not isinstance(atom, Cosine):
            continue
        earlier: Number = 1
        cosine = x
        for multiple in range(1, int(atom.angle.denominator) // 2 + 1):
            half_turns = floor(multiple * atom.angle + mpq(1, 2))
            angle = abs(multiple * atom.angle - half_turns)
            if angle.denominator > _LAST_WITH_A_RADICAL:
                yield angle, -cosine if half_turns % 2 else cosine
            earlier, cosine = cosine, 2 * x * cosine - earlier


def one_cosine(constant: Number, factor: Number, angle: mpq) -> Terms:
    return [(constant, ()), (factor, ((cosine_atom(angle, "cos"), 1),))]


def _product_text(monomial: Monomial) -> tuple[int, str]:
    """A whole factor and a name. Square roots of integers go under one sign."""
    factor, radicand, names = 1, 1, []
    for atom, exponent in monomial:
        if isinstance(atom, Radical) and atom.index == 2 and not isinstance(atom.radicand, Element):
            common = gcd(radicand, int(atom.radicand))
            factor, radicand = factor * common, radicand * int(atom.radicand) // common**2
        else:
            names.append(atom.power_text(exponent))
    return factor, "*".join(names if radicand == 1 else [f"sqrt({mpz(radicand)})", *names])


def sum_text(terms: Iterable[tuple[Number, str]]) -> str:
    """A sum of coefficients times names; the empty name stands for 1.

    >>> sum_text([(mpq(1, 2), ""), (mpq(-3, 4), "sqrt(2)"), (0, "t"), (1, "t**2")])
    '1/2 - 3*sqrt(2)/4 + t**2'
    """
    text = ""
    for coefficient, name in terms:
        if not coefficient:
            continue
        term = _term_text(coefficient, name)
        if text:
            text += f" - {term[1:]}" if term.startswith("-") else f" + {term}"
        else:
            text = term
    return text or "0"


def _term_text(coefficient: Number, name: str) -> str:
    if not name:
        return str(coefficient)
    if isinstance(coefficient, Element):
        return f"({coefficient})*{name}" if " " in str(coefficient) else f"{coefficient}*{name}"
    top, bottom = ratio(coefficient).numerator, ratio(coefficient).denominator
    factor = "" if top == 1 else "-" if top == -1 else f"{top}*"
    return factor + name + ("" if bottom == 1 else f"/{bottom}")
