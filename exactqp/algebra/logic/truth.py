"""Whether a formula with nested square roots holds at a rational point, decided exactly."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeAlias

from gmpy2 import is_square, isqrt, mpq

from exactqp.algebra.logic.formula import Call, Formula
from exactqp.algebra.numbers import Rational, sign
from exactqp.base.clock import tick

# A sum of rational multiples of products of square roots. Bit k of a key says that root k is a factor.
Surd: TypeAlias = dict[int, Rational]

SIGNS = {">=": (0, 1), ">": (1,), "<=": (-1, 0), "<": (-1,), "=": (0,), "!=": (-1, 1)}
_UNIT = 2**160  # enclosures of roots are multiples of its reciprocal


class _Undefined(Exception):
    """The root of a negative number, or a division by zero."""


def holds_at(formula: Formula, point: Mapping[str, Rational]) -> bool:
    """A relation is false where one of its sides is not a real number, as it is in numpy.

    >>> from exactqp.algebra.logic.parser import parse_formula
    >>> holds_at(parse_formula("sqrt(3 + 2 sqrt(a)) = 1 + sqrt(a)", "f", None), {"a": 2})
    True
    """
    assert isinstance(formula, Call)
    verdicts = (holds_at(argument, point) for argument in formula.arguments)
    match formula.operator:
        case "and":
            return all(verdicts)
        case "or":
            return any(verdicts)
        case "not":
            return not all(verdicts)
    tower = _Tower(point)
    try:
        left, right = map(tower.value, formula.arguments)
    except _Undefined:
        return False
    return tower.sign(_sum(left, right, -1)) in SIGNS[formula.operator]


def _sum(x: Surd, y: Surd, weight: Rational = 1) -> Surd:
    total = dict(x)
    for key, value in y.items():
        total[key] = total.get(key, 0) + weight * value
    return {key: value for key, value in total.items() if value}


class _Tower:
    """The roots met so far. Each radicand is positive and uses earlier roots only."""

    def __init__(self, point: Mapping[str, Rational]) -> None:
        self._point = point
        self._radicands: list[Surd] = []
        self._enclosures: list[tuple[Rational, Rational]] = []

    def value(self, formula: Formula) -> Surd:
        if not isinstance(formula, Call):
            number = self._point[formula] if isinstance(formula, str) else formula
            return {0: number} if number else {}
        result, *others = map(self.value, formula.arguments)
        if formula.operator == "sqrt":
            return self._root(result)
        if formula.operator == "abs":
            return _sum({}, result, self.sign(result))
        for other in others:
            result = self._combined(formula.operator, result, other)
        return result

    def sign(self, x: Surd) -> int:
        low, high = self._enclosure(x)
        if sign(low) == sign(high):
            return sign(low)
        a, b, norm = self._parts(x)
        first, second = self.sign(a), self.sign(b)
        return first * self.sign(norm) if first * second < 0 else first or second

    def _combined(self, operator: str, x: Surd, y: Surd) -> Surd:
        match operator:
            case "+":
                return _sum(x, y)
            case "*":
                return self._product(x, y)
            case "/":
                return self._product(x, self._reciprocal(y))
            case "^":
                power: Surd = {0: 1}
                for _ in range(int(y.get(0, 0))):
                    power = self._product(power, x)
                return power
        return x if (self.sign(_sum(x, y, -1)) < 0) == (operator == "min") else y

    def _product(self, x: Surd, y: Surd) -> Surd:
        total: Surd = {}
        for first, a in x.items():
            tick()
            for second, b in y.items():
                term: Surd = {first ^ second: a * b}
                for k in range((first & second).bit_length()):
                    if (first & second) >> k & 1:
                        term = self._product(term, self._radicands[k])
                for key, value in term.items():
                    total[key] = total.get(key, 0) + value
        return {key: value for key, value in total.items() if value}

    def _parts(self, x: Surd) -> tuple[Surd, Surd, Surd]:
        """a, b sqrt(r) and a^2 - b^2 r without the root, where x = a + b sqrt(r) for its last root."""
        last = max(x).bit_length() - 1
        a = {key: value for key, value in x.items() if not key >> last}
        b = {key - 2**last: value for key, value in x.items() if key >> last}
        square = self._product(self._product(b, b), self._radicands[last])
        return a, b, _sum(self._product(a, a), square, -1)

    def _reciprocal(self, x: Surd) -> Surd:
        if not self.sign(x):
            raise _Undefined
        if not max(x):
            return {0: mpq(1, x[0])}
        a, _, norm = self._parts(x)
        twice = _sum(a, a)
        if not self.sign(norm):  # the root is not new, and x = 2a
            return self._reciprocal(twice)
        return self._product(_sum(twice, x, -1), self._reciprocal(norm))

    def _root(self, x: Surd) -> Surd:
        side = self.sign(x)
        if side < 0:
            raise _Undefined
        if not side:
            return {}
        if not max(x) and is_square(x[0].numerator) and is_square(x[0].denominator):
            return {0: mpq(isqrt(x[0].numerator), isqrt(x[0].denominator))}
        if x not in self._radicands:
            low, high = (isqrt(int(max(end, 0) * _UNIT**2)) for end in self._enclosure(x))
            self._radicands.append(x)
            self._enclosures.append((mpq(low, _UNIT), mpq(high + 1, _UNIT)))
        return {2 ** self._radicands.index(x): 1}

    def _enclosure(self, x: Surd) -> tuple[Rational, Rational]:
        low: Rational = 0
        high: Rational = 0
        for key, value in x.items():
            first = second = value
            for k, (below, above) in enumerate(self._enclosures):
                if key >> k & 1:
                    first, second = first * below, second * above
            low, high = low + min(first, second), high + max(first, second)
        return low, high
