"""The answer for a program with a parameter: the optimum as a function, piece by piece."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import sympy

from exactqp.algebra.fields.functions import evaluated
from exactqp.algebra.fields.radicals import readable
from exactqp.algebra.fields.spans import Span
from exactqp.algebra.numbers import Number, Vector
from exactqp.algebra.real import RealAlgebraic, from_rational, to_sympy_number
from exactqp.base.errors import InputError
from exactqp.model.one_parameter.parametric import ParametricProgram, parameter_value
from exactqp.model.results import Result, Solution
from exactqp.model.value import texts


@dataclass(frozen=True)
class Optimum:
    """Rational functions of the parameter. For a program given by generators, x = Qy + Sz."""

    value: Number
    x: Vector
    y: Vector | None = None
    z: Vector | None = None

    @property
    def vectors(self) -> dict[str, Vector]:
        named = {"x": self.x, "y": self.y, "z": self.z}
        return {key: vector for key, vector in named.items() if vector is not None}


@dataclass(frozen=True, repr=False)
class ParametricPiece:
    """An interval of the parameter with one status: "optimal", "unbounded" or "infeasible"."""

    symbol: sympy.Symbol
    span: Span
    status: str
    exact: Optimum | None = None

    @property
    def interval(self) -> tuple[sympy.Expr, sympy.Expr]:
        low, high = self.span.low, self.span.high
        return -sympy.oo if low is None else readable(low), sympy.oo if high is None else readable(high)

    @property
    def closed(self) -> tuple[bool, bool]:
        return self.span.closed_ends

    @property
    def value(self) -> sympy.Expr | None:
        return None if self.exact is None else self._in_symbol(to_sympy_number(self.exact.value))

    @property
    def x(self) -> sympy.ImmutableMatrix | None:
        return None if self.exact is None else self._in_symbol(_column(self.exact.x))

    def _in_symbol(self, expression: Any) -> Any:
        plain = sympy.Symbol(self.symbol.name)
        return expression if self.symbol == plain else expression.xreplace({plain: self.symbol})

    def to_dict(self) -> dict[str, Any]:
        ends = [str(self.span.low or "-oo"), str(self.span.high or "oo")]
        data = {"interval": ends, "closed": list(self.closed), "status": self.status}
        if self.exact is None:
            return data
        return (
            data | {"value": str(self.exact.value)} | {key: texts(v) for key, v in self.exact.vectors.items()}
        )

    def __repr__(self) -> str:
        return f"<{self.span}: {self.status if self.exact is None else self.exact.value}>"


@dataclass(frozen=True, kw_only=True)
class ParametricSolution(Result):
    """The status is "parametric" or "limit". The ``pieces`` partition the range, in order."""

    problem: ParametricProgram = field(repr=False)
    pieces: tuple[ParametricPiece, ...] = ()

    @property
    def value(self) -> sympy.Expr | None:
        """The optimum as a Piecewise. A minimum is oo where infeasible, and -oo where unbounded."""
        worst = -sympy.oo if self.problem.maximize else sympy.oo
        infinite = {"infeasible": worst, "unbounded": -worst}
        return self._piecewise([infinite.get(piece.status, piece.value) for piece in self.pieces])

    @property
    def x(self) -> sympy.ImmutableMatrix | None:
        """An optimal point, with a Piecewise for each variable. It is nan where there is no optimum."""
        if not self.pieces:
            return None
        missing = [sympy.nan] * len(self.problem.variables)
        points = [missing if piece.x is None else list(piece.x) for piece in self.pieces]
        return sympy.ImmutableMatrix([self._piecewise(list(entries)) for entries in zip(*points)])

    @property
    def point(self) -> dict[str, sympy.Expr]:
        """x under the names of the variables."""
        x = self.x
        return {} if x is None else dict(zip(self.problem.variables, x))

    @property
    def breakpoints(self) -> tuple[RealAlgebraic, ...]:
        """The numbers at which one piece ends and another begins."""
        return tuple(dict.fromkeys(end for piece in self.pieces[:-1] if (end := piece.span.high) is not None))

    def at(self, t: Any) -> Solution:
        """The status at one value of the parameter, with the value and the point if it is optimal."""
        if not self.pieces:
            raise InputError("the run stopped before the pieces were found")
        number = parameter_value(self.problem, t)
        place = from_rational(number)
        piece = next(piece for piece in self.pieces if place in piece.span)
        found: dict[str, Any] = {}
        if piece.exact is not None:
            found = {
                key: _column([evaluated(x, number) for x in v]) for key, v in piece.exact.vectors.items()
            }
            found["value"] = to_sympy_number(evaluated(piece.exact.value, number))
        return Solution(status=piece.status, problem=self.problem.at(number), **found)

    __call__ = at

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict() | {
            "parameter": self.problem.parameter,
            "variables": list(self.problem.variables),
        }
        return data | {"pieces": [piece.to_dict() for piece in self.pieces]} if self.pieces else data

    def _piecewise(self, expressions: list[Any]) -> sympy.Expr | None:
        if not self.pieces:
            return None
        conditions = [_condition(piece) for piece in self.pieces]
        return sympy.Piecewise(*zip(expressions, conditions), evaluate=False)


def _column(vector: Vector) -> sympy.ImmutableMatrix:
    return sympy.ImmutableMatrix(len(vector), 1, [to_sympy_number(x) for x in vector])


def _condition(piece: ParametricPiece) -> Any:
    t = piece.symbol
    (low, high), (has_low, has_high) = piece.interval, piece.closed
    if piece.span.point is not None:
        return sympy.Eq(t, low, evaluate=False)
    sides = []
    if piece.span.low is not None:
        sides.append((sympy.Ge if has_low else sympy.Gt)(t, low, evaluate=False))
    if piece.span.high is not None:
        sides.append((sympy.Le if has_high else sympy.Lt)(t, high, evaluate=False))
    return sympy.And(*sides)
