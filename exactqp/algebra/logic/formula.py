"""Formulas as trees. A leaf is a name or a rational number."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import TypeAlias

from gmpy2 import mpq

from exactqp.algebra.logic.multipoly import ONE, ZERO, MultiPoly
from exactqp.algebra.multivariate import Monomial
from exactqp.algebra.numbers import Rational
from exactqp.base.limits import MAX_TERMS, within

RELATIONS = (">=", ">", "<=", "<", "=", "!=")
CONNECTIVES = ("and", "or", "not")
FUNCTIONS = ("sqrt", "abs", "min", "max")


@dataclass(frozen=True)
class Call:
    """``operator`` is + * / ^, a function, a relation or a connective. An exponent is a whole number >= 0."""

    operator: str
    arguments: tuple[Formula, ...]


Formula: TypeAlias = Call | str | Rational
TRUE, FALSE = Call("and", ()), Call("or", ())


def call(operator: str, *arguments: Formula) -> Call:
    return Call(operator, arguments)


def joined(operator: str, parts: Iterable[Formula]) -> Formula:
    """As ``call``, but a single part stands alone."""
    arguments = tuple(parts)
    return arguments[0] if len(arguments) == 1 else Call(operator, arguments)


def parts_of(formula: Formula, operator: str) -> Iterator[Formula]:
    """The inverse of ``joined``, at any depth."""
    if isinstance(formula, Call) and formula.operator == operator:
        for argument in formula.arguments:
            yield from parts_of(argument, operator)
    else:
        yield formula


def is_condition(formula: Formula) -> bool:
    """Whether it is true or false, rather than a number."""
    return isinstance(formula, Call) and formula.operator in RELATIONS + CONNECTIVES


def names_in(formula: Formula) -> list[str]:
    """Every occurrence of a name, in order."""
    if isinstance(formula, Call):
        return [name for argument in formula.arguments for name in names_in(argument)]
    return [formula] if isinstance(formula, str) else []


def natural_order(name: str) -> list[tuple[int, str]]:
    """A key that puts x2 before x10."""
    pieces = re.split(r"([0-9]+)", name)
    return [(len(piece) if piece.isdigit() else 0, piece) for piece in pieces]


def term_of(coefficient: Rational, factors: list[Formula]) -> Formula:
    return joined("*", factors if coefficient == 1 and factors else [coefficient, *factors])


def split_term(term: Formula) -> tuple[Rational, list[Formula]]:
    """The inverse of ``term_of``."""
    first, *others = factors = list(parts_of(term, "*"))
    return (1, factors) if isinstance(first, Call | str) else (first, others)


def formula_of(p: MultiPoly, meaning: Callable[[str], Formula] = str) -> Formula:
    """The terms with a plus sign come first, and then those of low degree."""

    def place(monomial: Monomial) -> tuple[object, ...]:
        return p.terms[monomial] < 0, len(monomial), [natural_order(name) for name in monomial]

    def powers(monomial: Monomial) -> Iterator[Formula]:
        for name, repeats in groupby(sorted(monomial, key=natural_order)):
            exponent = len(list(repeats))
            yield meaning(name) if exponent == 1 else call("^", meaning(name), exponent)

    terms = [term_of(p.terms[monomial], list(powers(monomial))) for monomial in sorted(p.terms, key=place)]
    return joined("+", terms or [0])


class NotPolynomial(Exception):
    """Holds the part of a formula that is no polynomial."""


def _refuse(formula: Call) -> MultiPoly:
    raise NotPolynomial(formula)


def polynomial_of(formula: Formula, other: Callable[[Call], MultiPoly] = _refuse) -> MultiPoly:
    """Multiplied out. ``other`` is asked about each part that is not + * ^ or a division by a number."""
    if not isinstance(formula, Call):
        return MultiPoly.variable(formula) if isinstance(formula, str) else MultiPoly.of(formula)
    if formula.operator not in ("+", "*", "/", "^"):
        return other(formula)
    parts = [polynomial_of(argument, other) for argument in formula.arguments]
    if formula.operator == "+":
        return sum(parts, ZERO)
    if formula.operator == "*":
        return _limited_product(parts)
    first, number = parts[0], parts[1].constant
    if formula.operator == "^":
        return _limited_product([first] * int(number or 0))
    return first * mpq(1, number) if number else other(formula)


def _limited_product(factors: list[MultiPoly]) -> MultiPoly:
    result, work = ONE, 0
    for factor in factors:
        work += len(result.terms) * len(factor.terms) * (1 + result.degree // 4)
        within(work, MAX_TERMS, "the number of terms multiplied out", "a formula")
        result *= factor
    return result
