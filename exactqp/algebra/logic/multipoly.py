"""Polynomials in named variables as values that can be added, multiplied and hashed."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from math import prod

from gmpy2 import gcd, mpq

from exactqp.algebra.multivariate import Monomial
from exactqp.algebra.numbers import Rational, common_denominator
from exactqp.base.clock import tick


class MultiPoly:
    """
    >>> a, b = MultiPoly.variable("a"), MultiPoly.variable("b")
    >>> ((a + b) * (a - b)).at({"a": 3, "b": 1})
    mpq(8,1)
    """

    def __init__(self, terms: Mapping[Monomial, Rational]) -> None:
        self.terms = {monomial: value for monomial, value in terms.items() if value}

    @classmethod
    def variable(cls, name: str) -> MultiPoly:
        return cls({(name,): mpq(1)})

    @classmethod
    def of(cls, value: MultiPoly | Rational) -> MultiPoly:
        return value if isinstance(value, MultiPoly) else cls({(): mpq(value)})

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(name for monomial in self.terms for name in monomial)

    @cached_property
    def degree(self) -> int:
        return max(map(len, self.terms), default=0)

    @property
    def constant(self) -> Rational | None:
        """The value, if there is no variable."""
        return None if self.degree else self.terms.get((), mpq(0))

    @property
    def content(self) -> mpq:
        """The positive number by which to divide to get coprime integer coefficients."""
        values = self.terms.values()
        return mpq(gcd(*(value.numerator for value in values)) or 1, common_denominator(values))

    def primitive(self) -> MultiPoly:
        content = self.content
        return self if content == 1 else self * (1 / content)

    def ratio_to(self, other: MultiPoly) -> mpq | None:
        """The c with self = c * other, if neither is zero and there is one."""
        if not self or self.terms.keys() != other.terms.keys():
            return None
        ratios = {mpq(value, other.terms[monomial]) for monomial, value in self.terms.items()}
        return ratios.pop() if len(ratios) == 1 else None

    def at(self, point: Mapping[str, Rational]) -> Rational:
        values = (c * prod(point[name] for name in monomial) for monomial, c in self.terms.items())
        return sum(values, mpq(0))

    def fixed(self, values: Mapping[str, Rational]) -> MultiPoly:
        """With numbers in place of some variables."""
        terms: dict[Monomial, Rational] = {}
        for monomial, coefficient in self.terms.items():
            rest = tuple(name for name in monomial if name not in values)
            factor = prod(values[name] for name in monomial if name in values)
            terms[rest] = terms.get(rest, 0) + coefficient * factor
        return MultiPoly(terms)

    def __add__(self, other: MultiPoly | Rational) -> MultiPoly:
        terms = dict(self.terms)
        for monomial, value in MultiPoly.of(other).terms.items():
            terms[monomial] = terms.get(monomial, 0) + value
        return MultiPoly(terms)

    def __mul__(self, other: MultiPoly | Rational) -> MultiPoly:
        terms: dict[Monomial, Rational] = {}
        for second, b in MultiPoly.of(other).terms.items():
            tick()
            for first, a in self.terms.items():
                monomial = tuple(sorted(first + second))
                terms[monomial] = terms.get(monomial, 0) + a * b
        return MultiPoly(terms)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> MultiPoly:
        return MultiPoly({monomial: -value for monomial, value in self.terms.items()})

    def __sub__(self, other: MultiPoly | Rational) -> MultiPoly:
        return self + (-other)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MultiPoly) and self.terms == other.terms

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __reduce__(self) -> tuple[type[MultiPoly], tuple[object]]:
        return MultiPoly, (self.terms,)  # the hash of a name differs between processes

    def __repr__(self) -> str:
        return f"MultiPoly({self.terms})"


ZERO, ONE = MultiPoly.of(0), MultiPoly.of(1)
PolyMatrix = tuple[tuple[MultiPoly, ...], ...]


def product_of(factors: list[MultiPoly] | tuple[MultiPoly, ...]) -> MultiPoly:
    result = ONE
    for factor in factors:
        result *= factor
    return result


def submatrix(matrix: PolyMatrix, rows: tuple[int, ...]) -> PolyMatrix:
    return tuple(tuple(matrix[i][j] for j in rows) for i in rows)
