"""Inequalities p >= 0 and p > 0, and clauses, of which at least one inequality must hold."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias

from exactqp.algebra.logic.formula import Call, Formula, NotPolynomial, call, formula_of, polynomial_of
from exactqp.algebra.logic.multipoly import MultiPoly


@dataclass(frozen=True)
class Inequality:
    """Make one with ``positive``, so that equal inequalities are equal values."""

    polynomial: MultiPoly
    strict: bool

    def negated(self) -> Inequality:
        return Inequality(-self.polynomial, not self.strict)

    def truth(self) -> bool | None:
        """None if it has a variable."""
        value = self.polynomial.constant
        return None if value is None else value > 0 if self.strict else value >= 0

    def formula(self) -> Formula:
        return call(">" if self.strict else ">=", formula_of(self.polynomial), 0)


Clause: TypeAlias = frozenset[Inequality]


def positive(p: MultiPoly, strict: bool) -> Inequality:
    return Inequality(p.primitive(), strict)


def clause_of(inequalities: Iterable[Inequality]) -> Clause | None:
    """Without the false inequalities between numbers; None if there is a true one."""
    given = list(inequalities)
    if any(each.truth() for each in given):
        return None
    return frozenset(each for each in given if each.truth() is None)


def inequalities_of(
    relation: Formula, expand: Callable[[Formula], MultiPoly] = polynomial_of
) -> list[Inequality]:
    """Inequalities that together say the same as a relation between polynomials."""
    match relation:
        case Call(">=" | ">" as operator, (large, small)) | Call("<=" | "<" as operator, (small, large)):
            return [positive(expand(large) - expand(small), strict="=" not in operator)]
        case Call("=", (left, right)):
            difference = expand(left) - expand(right)
            return [positive(difference, False), positive(-difference, False)]
        case Call("!=", (left, right)):
            difference = expand(left) - expand(right)
            return [positive(difference * difference, True)]
    raise NotPolynomial(relation)
