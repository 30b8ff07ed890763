"""What ``assume`` and ``for_all`` say about the parameters of a matrix."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactqp.algebra.logic.clauses import Inequality, inequalities_of
from exactqp.algebra.logic.formula import (
    Call,
    Formula,
    NotPolynomial,
    call,
    formula_of,
    names_in,
    parts_of,
    polynomial_of,
)
from exactqp.algebra.logic.orbits import Orbit
from exactqp.algebra.logic.with_sympy import read_condition
from exactqp.algebra.logic.writing import plain_text
from exactqp.algebra.numbers import Rational
from exactqp.base.errors import InputError, excerpt


class Assumption(NamedTuple):
    formula: Formula  # one relation between two polynomials
    inequalities: tuple[Inequality, ...]


def orbit_names(for_all: Any) -> list[str]:
    """The names that ``for_all`` bounds."""
    return list(dict.fromkeys(names_in(read_condition(() if for_all is None else for_all, "for_all", None))))


def orbit_range(orbit: Orbit) -> Formula:
    return call("<=", orbit.low, orbit.name, orbit.high)


def read_assumptions(assume: Any, names: Collection[str]) -> tuple[Assumption, ...]:
    return tuple(dict.fromkeys(_relations(assume, "assume", names)))


def read_orbits(for_all: Any, names: Collection[str]) -> tuple[Orbit, ...]:
    lows: dict[str, list[Rational]] = {}
    highs: dict[str, list[Rational]] = {}
    for relation in _relations(for_all, "for_all", names):
        shown = excerpt(plain_text(relation.formula))
        for inequality in relation.inequalities:
            p = inequality.polynomial
            if p.degree != 1 or len(p.names) != 1:
                raise InputError(
                    f"for_all: {shown} does not bound one name by a number, as 0 <= rho <= 1 does"
                )
            if inequality.strict:
                raise InputError(
                    f"for_all: write {shown} with <= or >=; a matrix that is copositive inside a range is "
                    "copositive at its ends too"
                )
            [name] = p.names
            slope, offset = p.terms[name,], p.terms.get((), 0)
            (lows if slope > 0 else highs).setdefault(name, []).append(mpq(-offset, slope))
    return tuple(_orbit(name, lows.get(name), highs.get(name)) for name in names if name in lows | highs)


def _orbit(name: str, lows: list[Rational] | None, highs: list[Rational] | None) -> Orbit:
    if not lows or not highs:
        raise InputError(f"for_all: {excerpt(name)} needs both a lower and an upper bound")
    if max(lows) > min(highs):
        raise InputError(f"for_all: no value of {excerpt(name)} is within its bounds")
    return Orbit(name, max(lows), min(highs))


def _relations(value: Any, where: str, names: Collection[str]) -> Iterator[Assumption]:
    condition = read_condition(() if value is None else value, where, names)
    for part in parts_of(condition, "and"):
        for relation in _without_bars(part):
            assert isinstance(relation, Call)
            try:
                inequalities = tuple(inequalities_of(relation))
            except NotPolynomial:
                shown = excerpt(plain_text(part))
                raise InputError(f"{where}: {shown} is not a relation between polynomials") from None
            sides = (formula_of(polynomial_of(side)) for side in relation.arguments)
            yield Assumption(call(relation.operator, *sides), inequalities)


def _without_bars(relation: Formula) -> list[Formula]:
    """|x| <= c is two relations."""
    match relation:
        case Call("<=" | "<" as operator, (Call("abs", (inner,)), bound)):
            return [call(operator, call("*", -1, bound), inner), call(operator, inner, bound)]
    return [relation]
