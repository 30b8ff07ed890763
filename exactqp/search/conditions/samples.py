"""Seeded points with small rational coordinates, at which ties and zeros are common."""

import random
from collections.abc import Mapping, Sequence

from gmpy2 import mpq

from exactqp.algebra.logic.clauses import Inequality
from exactqp.algebra.logic.orbits import Point
from exactqp.algebra.numbers import Rational
from exactqp.base.clock import tick

_SMALL: list[Rational] = [0, 0, 1, 1, 1, 2, 3, 4, -1, -1, -2, -3, mpq(1, 2), mpq(-1, 2)]
_REPAIRS = 25


def holds(inequality: Inequality, point: Point) -> bool:
    value = inequality.polynomial.at(point)
    return value > 0 if inequality.strict else value >= 0


def small_value(rng: random.Random) -> mpq:
    if rng.random() < 0.7:
        return mpq(rng.choice(_SMALL))
    return mpq(rng.randint(-40, 40), rng.choice((4, 10, 40)))


def repaired(start: Mapping[str, Rational], wanted: Sequence[Inequality], rng: random.Random) -> Point | None:
    """The point, with coordinates changed until it meets the inequalities; None if that takes too long."""
    point = dict(start)
    for _ in range(_REPAIRS):
        tick()
        broken = [each for each in wanted if not holds(each, point)]
        if not broken:
            return point
        for each in broken:
            if each.polynomial.names:
                name = rng.choice(sorted(each.polynomial.names))
                point[name] = _new_value(each, name, point, rng)
    return None


def _new_value(broken: Inequality, name: str, point: Point, rng: random.Random) -> Rational:
    """Where the inequality is linear in the name, a value on its boundary or past it."""
    line = broken.polynomial.fixed({other: value for other, value in point.items() if other != name})
    if line.degree != 1:
        return small_value(rng)
    slope, offset = line.terms[name,], line.terms.get((), 0)
    step = abs(small_value(rng)) * rng.choice((1, 1, 1, mpq(1, 10), mpq(1, 1000)))
    return mpq(-offset, slope) + (step if slope > 0 else -step)
