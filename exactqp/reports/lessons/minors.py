"""Determinants as products of their factors."""

from exactqp.algebra.numbers import all_rational
from exactqp.algebra.polynomial import Polynomial
from exactqp.algebra.real import field_value, irreducible_factors, real_roots
from exactqp.display.typeset import values as show
from exactqp.display.typeset.tree import Node, compact, row, tex, width

_WIDEST_PRODUCT = 1.3 * show.LINE  # a wider one is multiplied out, since a sum can be broken into lines


def factored(p: Polynomial, variable: Node, style: show.Style = show.number) -> Node:
    """Over the rationals. With irrational coefficients, the linear factors that their field has."""
    rest, powers = p, []
    for factor in sorted(_factors(p), key=lambda f: (f.degree, bool(f.coefficients[0]))):
        exponent = 0
        while not rest % factor:
            rest, exponent = rest // factor, exponent + 1
        powers.append((factor, exponent))
    if rest.degree > 0:
        powers.append((rest, 1))
    constant = rest.coefficients[0] if rest.degree == 0 else 1
    product = row(_power(factor, exponent, variable) for factor, exponent in powers)
    if sum(exponent for _, exponent in powers) < 2 or width(product) > _WIDEST_PRODUCT:
        return show.polynomial(p, variable, style=style)
    return show.total([(constant, product)], style=style)


def _factors(p: Polynomial) -> list[Polynomial]:
    if all_rational(p.coefficients):
        return irreducible_factors(p)
    roots = (field_value(root) for root in real_roots(p))
    return [Polynomial([-root, 1]) for root in roots if root is not None]


def _power(factor: Polynomial, exponent: int, variable: Node) -> Node:
    base = variable
    if factor != Polynomial([0, 1]):
        base = compact(tex("(@)", show.polynomial(factor, variable)))
    return base if exponent == 1 else tex("@^@", base, exponent)
