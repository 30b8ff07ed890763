"""Rationals, decimals and sympy's expressions as formulas."""

from collections.abc import Mapping
from typing import Any

import sympy
from gmpy2 import mpz

from exactqp.display.typeset.names import as_name, as_text
from exactqp.display.typeset.tree import Atom, Fraction, Node, Root, Script, attach, digits, joined, row, tex

LONGEST_INTEGER = 64
MINUS = Atom("bracket", "\N{MINUS SIGN}", "-")  # as a sign, with no space after it


def signed(negative: bool, size: Node) -> Node:
    return row([MINUS, size]) if negative else size


def integer(value: Any) -> Node:
    text = str(mpz(value))
    if len(text) <= LONGEST_INTEGER:
        return digits(text)
    return tex(r"@ \ldots @ ~[@ \text{ digits}]", digits(text[:8]), digits(text[-8:]), len(text))


def rational(value: Any) -> Node:
    top = integer(abs(value.numerator))
    size = top if value.denominator == 1 else Fraction(top, integer(value.denominator))
    return signed(value.numerator < 0, size)


def literal(text: str) -> Node:
    """A number as it is spelled, such as -0.25, 1.5e-9 or 0.333333... with its dots."""
    figures, _, exponent = text.lstrip("-").lower().partition("e")
    size = integer(figures) if figures.isdigit() else digits(figures.removesuffix("..."))
    if figures.endswith("..."):
        size = tex(r"@ \ldots", size)
    if exponent:
        size = tex(r"@ \cdot 10^@", size, rational(int(exponent)))
    return signed(text.startswith("-"), size)


def expression(value: sympy.Expr, names: Mapping[str, Node] | None = None) -> Node:
    r"""Sums, products, powers and functions. ``names`` has symbols to use for the names in it.

    >>> from exactqp.display.typeset.tree import latex
    >>> latex(expression(1 - 2 * sympy.sqrt(3) / 5))
    '1-\\frac{2\\sqrt{3}}{5}'
    """
    names = names or {}
    if value.is_Rational:
        return rational(value)
    if value.is_Symbol or value is sympy.pi:
        return names.get(str(value)) or as_name(str(value))
    if value.is_Add:
        return _sum(value, names)
    if value.is_Mul or (value.is_Pow and value.exp.is_negative):
        return _quotient(value, names)
    if value.is_Pow:
        return _power(value, names)
    if isinstance(value, sympy.CRootOf):  # the index counts the real roots from 0, from the left
        return tex(r"\text{CRootOf}(@, @)", expression(value.expr), value.index)
    arguments = joined(expression(argument, names) for argument in value.args)
    return tex("@(@)", as_text(type(value).__name__), arguments) if value.args else as_text(str(value))


def is_negated(term: sympy.Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)


def _sum(value: sympy.Expr, names: Mapping[str, Node]) -> Node:
    first, *others = value.as_ordered_terms()
    parts = [expression(first, names)]
    for term in others:
        template, size = ("- @", -term) if is_negated(term) else ("+ @", term)
        parts.append(tex(template, _factor(size, names)))
    return row(parts)


def _quotient(value: sympy.Expr, names: Mapping[str, Node]) -> Node:
    coefficient, rest = value.as_coeff_Mul(rational=True)
    top, bottom = [sympy.Integer(abs(coefficient.p))], [sympy.Integer(coefficient.q)]
    for factor in rest.as_ordered_factors():
        if factor.is_Pow and factor.exp.is_negative:
            bottom.append(1 / factor)
        else:
            top.append(factor)
    top, bottom = ([factor for factor in factors if factor != 1] for factors in (top, bottom))
    if not bottom:
        return signed(coefficient.p < 0, _product(top, names))
    above, below = (expression(f[0], names) if len(f) == 1 else _product(f, names) for f in (top, bottom))
    return signed(coefficient.p < 0, Fraction(above, below))


def _product(factors: list[sympy.Expr], names: Mapping[str, Node]) -> Node:
    parts: list[Node] = []
    for factor in factors:
        node = _factor(factor, names)
        base = node.base if isinstance(node, Script) else node
        runs_together = isinstance(base, Atom) and (base.kind == "number" or (base.kind == "word" and parts))
        parts += [tex(r"\cdot"), node] if parts and runs_together else [node]
    return row(parts) if parts else digits("1")


def _factor(value: sympy.Expr, names: Mapping[str, Node]) -> Node:
    return tex("(@)", expression(value, names)) if value.is_Add else expression(value, names)


def _power(value: sympy.Expr, names: Mapping[str, Node]) -> Node:
    base, exponent = expression(value.base, names), value.exp
    if exponent == sympy.S.Half:
        return Root(base)
    if not (value.base.is_Symbol or (value.base.is_Integer and value.base.p > 0)):
        base = tex("(@)", base)
    is_fraction = exponent.is_Rational and exponent.q != 1
    return attach(
        base, None, tex("@/@", exponent.p, exponent.q) if is_fraction else expression(exponent, names)
    )
