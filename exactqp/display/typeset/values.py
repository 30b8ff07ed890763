"""Numbers, polynomials and matrices as formulas. What is too long to read is elided."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import sympy

from exactqp.algebra.fields.radicals import short_form
from exactqp.algebra.numbers import Element, Rational, decimal_text
from exactqp.algebra.polynomial import Polynomial
from exactqp.algebra.reading.rounding import digits_of
from exactqp.algebra.real import RealAlgebraic, defining_polynomial, radical_parts, rational_value
from exactqp.algebra.to_sympy import exact_number
from exactqp.display.typeset.expressions import (
    LONGEST_INTEGER as LONGEST_INTEGER,
    MINUS as MINUS,
    expression,
    integer,
    is_negated,
    literal,
    rational,
    signed,
)
from exactqp.display.typeset.tree import (
    Atom,
    Fraction,
    Grid,
    Node,
    Root,
    Row,
    compact,
    digits,
    joined,
    lines,
    row,
    tex,
    width as width_of,
)
from exactqp.model.written import Written

exact = exact_number  # the name under which the reports use it
T = TypeVar("T")
Term = tuple[Rational, Node | None]  # a coefficient and what it multiplies
Style = Callable[[Any], Node]  # shows a number

LINE = 78  # digits
_LONGEST_DECIMAL = 20
_LONGEST_WHOLE_DECIMAL = 12  # digits; a computed float has more
_WIDEST_MATRIX = 170
_MOST_TERMS = 30
MOST_ROWS = 13


def from_poly(poly: sympy.Poly) -> Polynomial:
    return Polynomial(map(exact, reversed(poly.all_coeffs())))


def elided(items: Sequence[T], most: int) -> list[T | None]:
    """At most so many items; None stands for those that are left out."""
    return [*items] if len(items) <= most else [*items[: most - 3], None, *items[-2:]]


def is_long(value: Any) -> bool:
    """Whether it is a fraction that says less to a reader than its decimal."""
    return bool(getattr(value, "denominator", 1) >= 10**_LONGEST_DECIMAL)


def is_elided(value: RealAlgebraic) -> bool:
    """Whether its formula may leave out digits or terms."""
    terms = defining_polynomial(value).coefficients
    return len(terms) > _MOST_TERMS or any(abs(c) >= 10 ** (LONGEST_INTEGER // 2) for c in terms)


def number(value: Any) -> Node:
    """A rational, or an irrational of a problem's data or of a result."""
    if isinstance(value, Element):
        return expression(value.as_expr())
    return rational(value) if hasattr(value, "denominator") else expression(value)


def as_decimal(value: Any) -> Node:
    """As a decimal if it is one exactly, with dots for the end of a long one; else as ``number`` shows it."""
    found = digits_of(exact(value))
    if found is None or 0 <= found.exponent < _LONGEST_DECIMAL:
        return number(value)
    text = decimal_text(exact(value), len(found.figures))
    if len(found.figures) > _LONGEST_WHOLE_DECIMAL:
        text = re.sub(r"(\.0*[0-9]{6})[0-9]+", r"\1...", text)
    return literal(text)


def style_of(written: Written) -> Style:
    """How to show a problem's data: decimals as decimals."""
    return as_decimal if written.decimals else number


def infinity(sign: int) -> Node:
    return signed(sign < 0, tex(r"\infty"))


def decimal(value: Any, places: int = 8) -> Node:
    return literal(
        value.decimal(places) if isinstance(value, RealAlgebraic) else decimal_text(exact(value), places)
    )


def closed_form(value: Any) -> Node | None:
    """A rational or a short radical; None for any other root."""
    if not isinstance(value, RealAlgebraic):
        return number(value)
    if value.is_rational:
        return number(rational_value(value))
    if defining_polynomial(value).degree > 2:
        form = short_form(value)
        return None if form is None else expression(form)
    shift, factor, radicand, denominator = radical_parts(value)
    top = total([(shift, None), (factor, Root(integer(radicand)))])
    return top if denominator == 1 else Fraction(top, integer(denominator))


def equals(left: Node, value: Any, places: int = 8) -> Node:
    """left = value, with a decimal where the exact form does not show the size."""
    form = closed_form(value)
    if form is None:
        return tex(r"@ \approx @", left, decimal(value, places))
    known = rational_value(value) if isinstance(value, RealAlgebraic) else exact(value)
    if (
        known is not None
        and not isinstance(known, Element)
        and known.denominator < 100
        and width_of(form) < 16
    ):
        return tex("@ = @", left, form)
    return tex(r"@ = @ \approx @", left, form, decimal(value, places))


def brief(value: Any) -> Node:
    """For a table: the exact form if it is short, and otherwise a decimal that is marked as one."""
    form = closed_form(value)
    return form if form and width_of(form) < 20 else tex(r"\approx @", decimal(value))


def definition(value: RealAlgebraic, variable: Node) -> Node:
    """Which root it is."""
    equation = tex("@ = 0", polynomial(defining_polynomial(value), variable))
    where = compact(tex(r"\text{ in } [@, @]", *map(number, value.interval)))
    return wrapped(tex(r"\text{the only root of } @ @", equation, where))


def total(terms: Iterable[Term], most: int = _MOST_TERMS, style: Style = number) -> Node:
    parts: list[Node] = []
    for term in elided([term for term in terms if term[0]], most):
        if term is None:
            parts.append(tex(r"+ \cdots"))
            continue
        coefficient, factor = term
        if isinstance(coefficient, Element):
            parts.append(_symbolic_term(coefficient.as_expr(), factor, is_first=not parts))
            continue
        size = [style(abs(coefficient))] if factor is None or abs(coefficient) != 1 else []
        product = row([*size, *([factor] if factor else [])])
        negative = coefficient < 0
        parts.append(tex("- @" if negative else "+ @", product) if parts else signed(negative, product))
    return row(parts) if parts else digits("0")


def _symbolic_term(coefficient: sympy.Expr, factor: Node | None, is_first: bool) -> Node:
    """The sign is the one that is spelled: a polynomial in a parameter has no other."""
    negative = is_negated(coefficient)
    size = -coefficient if negative else coefficient
    is_bare = not size.is_Add or (factor is None and is_first and not negative)
    product = expression(size) if is_bare else tex("(@)", expression(size))
    product = product if factor is None else tex("@~@", product, factor)
    return signed(negative, product) if is_first else tex("- @" if negative else "+ @", product)


def power(base: Node, exponent: int) -> Node | None:
    return None if exponent == 0 else base if exponent == 1 else tex("@^@", base, exponent)


def polynomial(p: Polynomial, variable: Node, most: int = _MOST_TERMS, style: Style = number) -> Node:
    return total(((c, power(variable, k)) for k, c in reversed(list(enumerate(p.coefficients)))), most, style)


def wrapped(formula: Node, room: float = LINE) -> Node:
    """A long formula on several lines, broken before a sign outside all brackets or after a comma."""
    if not isinstance(formula, Row) or width_of(formula) <= room:
        return formula
    pieces: list[list[Node]] = [[]]
    depth = 0
    for item in formula.items:
        if isinstance(item, Atom):
            depth += (item.tex in "([") - (item.tex in ")]")
            if not depth and item.kind == "operator" and item.text in "+\N{MINUS SIGN}=≈":
                pieces.append([])
        pieces[-1].append(item)
        if isinstance(item, Atom) and item.tex == ",":
            pieces.append([])
    done = [row(pieces[0])]
    for piece in map(row, filter(None, pieces[1:])):
        if width_of(done[-1]) + width_of(piece) > room and width_of(done[-1]) > 8:
            done.append(tex(r"\quad @", Atom("space", "0", "{}")))  # the group keeps the sign binary
        done[-1] = row([done[-1], piece])
    return lines(done)


def side_by_side(parts: Iterable[Node], room: float = LINE) -> list[Node]:
    """Short formulas share a line."""
    done: list[Node] = []
    for part in parts:
        if done and width_of(done[-1]) + width_of(part) + 4 <= room:
            done[-1] = tex(r"@, \quad @", done[-1], part)
        else:
            done.append(part)
    return done


def grid(height: int, length: int, entry: Callable[[int, int], Node]) -> Node:
    """Only the entries that are shown are made."""

    def cell(i: int | None, j: int | None) -> Node:
        if i is None or j is None:
            return tex(r"\ddots" if i is j else r"\vdots" if i is None else r"\cdots")
        return entry(i, j)

    for most in (MOST_ROWS, 8, 5):
        down, across = _shown_indices(height, most), _shown_indices(length, most)
        made = Grid(tuple(tuple(cell(i, j) for j in across) for i in down), "c" * len(across), bracketed=True)
        if width_of(made) <= _WIDEST_MATRIX:
            break
    return made


def _shown_indices(size: int, most: int) -> list[int | None]:
    """All, if there are at most so many. A matrix that must be elided anyway shows no more than 8."""
    return [*range(size)] if size <= most else elided(range(size), min(most, 8))


def blocks(templates: Sequence[Sequence[str]]) -> Node:
    return grid(len(templates), len(templates[0]), lambda i, j: tex(templates[i][j]))


def matrix(rows: Sequence[Sequence[Any]], style: Style = number) -> Node:
    return grid(len(rows), len(rows[0]), lambda i, j: style(rows[i][j]))


def columns(points: Sequence[Sequence[Any]], style: Style = number) -> Node:
    return grid(len(points[0]), len(points), lambda i, j: style(points[j][i]))


def listed(items: Sequence[T], show: Callable[[T], Node], most: int = MOST_ROWS) -> Node:
    return joined(tex(r"\ldots") if item is None else show(item) for item in elided(items, most))


def point(values: Iterable[Any], style: Style = number) -> Node:
    return compact(tex("(@)", listed(list(values), style)))


def index_set(indices: Sequence[int]) -> Node:
    """Counted from 1, as in the paper."""
    return tex(r"\{@\}", listed(indices, lambda i: digits(str(i + 1))))
