"""Symmetric matrices of polynomials in several parameters."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import sympy
from gmpy2 import mpq, mpz

from exactqp.algebra.logic.formula import NotPolynomial, formula_of, natural_order, polynomial_of
from exactqp.algebra.logic.multipoly import MultiPoly, PolyMatrix
from exactqp.algebra.logic.orbits import Orbit, Point, corners
from exactqp.algebra.logic.parser import parse_formula
from exactqp.algebra.logic.with_sympy import to_expression
from exactqp.algebra.logic.writing import plain_text, stored_text
from exactqp.algebra.reading.arrays import rows_of
from exactqp.algebra.reading.expressions import VALUE_WORDS
from exactqp.algebra.reading.from_sympy import symbol_name
from exactqp.algebra.reading.labels import COLUMNS, ROWS, align
from exactqp.algebra.reading.names import Names
from exactqp.algebra.reading.polynomials import read_polynomial
from exactqp.algebra.reading.values import Reader, require_square
from exactqp.base.errors import InputError, excerpt
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.several.restrictions import (
    Assumption,
    orbit_names,
    orbit_range,
    read_assumptions,
    read_orbits,
)
from exactqp.model.value import Problem, read_names
from exactqp.model.written import Written, remember

__all__ = ["SymbolicData", "SymbolicMatrix", "orbit_names"]


@dataclass(frozen=True)
class SymbolicData:
    entries: PolyMatrix
    assumptions: tuple[Assumption, ...]
    orbits: tuple[Orbit, ...]


class SymbolicMatrix(Problem):
    """A symmetric matrix of polynomials in any number of parameters.

    ``assume`` restricts the parameters. ``for_all`` bounds orbit parameters, for all of whose values the
    matrix must be copositive. ``parameters`` declares the others and their order.

    >>> SymbolicMatrix([["a", "b + c*t"], ["b + c*t", 1]], assume="a > 0", for_all="-1 <= t <= 1").parameters
    ('a', 'b', 'c')
    """

    parameters: tuple[str, ...]
    exact: SymbolicData
    symbols: dict[str, Any]  # the caller's own sympy symbols, where there were any

    def __init__(
        self,
        A: Any,
        *,
        parameters: Any = None,
        assume: Any = (),
        for_all: Any = (),
        symbols: Any = None,
        symmetrize: bool = False,
    ) -> None:
        names: Names = dict(symbols or {})
        arguments = {"A": A}
        labels = align(arguments, [("A", ROWS), ("A", COLUMNS)])
        entries = _symmetric(_read_entries(arguments["A"], names), symmetrize)
        used = {name for row in entries for entry in row for name in entry.names}
        orbits = read_orbits(for_all, sorted(used, key=natural_order))
        free = _free_names(used - {orbit.name for orbit in orbits}, parameters, names)
        if both := [orbit.name for orbit in orbits if orbit.name in free]:
            raise InputError(f"{excerpt(both[0])} cannot be both among the parameters and in for_all")
        self._hold(
            parameters=free,
            written=Written(labels=labels or ()),
            exact=SymbolicData(entries, read_assumptions(assume, free), orbits),
            symbols={name: names.get(name) or sympy.Symbol(name) for name in (*free, *used)},
        )
        self.corners  # noqa: B018 (refuses at once what the method does not cover)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> SymbolicMatrix:
        """The inverse of ``to_dict``."""

        def entry(text: Any) -> Any:
            try:
                return (
                    polynomial_of(parse_formula(text, "polynomials", None)) if isinstance(text, str) else text
                )
            except NotPolynomial:
                raise InputError(f"polynomials: {excerpt(text)} is not a polynomial") from None

        rows = [[entry(text) for text in row] for row in rows_of(data["polynomials"], "polynomials")]
        return cls(rows, **{key: data[key] for key in ("parameters", "assume", "for_all") if key in data})

    @classmethod
    def from_family(cls, family: ParametralMatrix) -> SymbolicMatrix:
        """The same matrix, with its one parameter or none."""
        powers = [(family.parameter,) * k for k in range(family.degree + 1)]
        rows = [
            [dict(zip(powers, entry)) for entry in zip(*rows)] for rows in zip(*family.exact.coefficients)
        ]
        matrix = cls(rows, parameters=[family.parameter] if family.degree else [])
        return remember(matrix, **asdict(family.written))

    @property
    def order(self) -> int:
        return len(self.exact.entries)

    @cached_property
    def corners(self) -> dict[PolyMatrix, Point]:
        """The matrix at those values of the orbit parameters that decide for all the others."""
        return corners(self.exact.entries, self.exact.orbits)

    def matrix(self) -> sympy.ImmutableMatrix:
        return self.at({})

    def at(self, values: Mapping[Any, Any]) -> sympy.ImmutableMatrix:
        """The matrix with rational numbers for some or all of its parameters."""
        point = self.read_point(values)
        rows = ([formula_of(entry.fixed(point)) for entry in row] for row in self.exact.entries)
        return sympy.ImmutableMatrix([[to_expression(entry, self.symbols) for entry in row] for row in rows])

    def read_point(self, values: Mapping[Any, Any]) -> Point:
        if not isinstance(values, Mapping):
            raise InputError(f"expected a dict from parameters to numbers, found {excerpt(values)}")
        reader, named = Reader(), {symbol_name(key): value for key, value in values.items()}
        for name in named:
            if name not in self.symbols:
                raise InputError(
                    f"{excerpt(name)} is not among the parameters ({', '.join(self.parameters)})"
                )
        return {name: _rational(reader.number(value, name), name) for name, value in named.items()}

    def to_dict(self) -> dict[str, Any]:
        return {
            "polynomials": [[stored_text(formula_of(entry)) for entry in row] for row in self.exact.entries],
            "parameters": list(self.parameters),
            "assume": [stored_text(assumption.formula) for assumption in self.exact.assumptions],
            "for_all": [stored_text(orbit_range(orbit)) for orbit in self.exact.orbits],
        }

    def __repr__(self) -> str:
        return f"<SymbolicMatrix of order {self.order} in {', '.join(self.parameters) or 'no parameter'}>"


def _read_entries(A: Any, names: Names) -> list[list[MultiPoly]]:
    rows, reader = rows_of(A, "A"), Reader()
    require_square(rows, "A")

    def entry(value: Any, where: str) -> MultiPoly:
        if isinstance(value, MultiPoly):
            return value
        is_terms = isinstance(value, dict) and all(isinstance(key, tuple) for key in value)
        terms = value if is_terms else read_polynomial(value, where, reader, names)
        found = MultiPoly({monomial: _rational(c, where) for monomial, c in terms.items()})
        if moduli := sorted(name for name in found.names if name.startswith(("|", "conj("))):
            raise InputError(
                f"{where}: {excerpt(moduli[0])} is not a polynomial; make it a parameter of its own, or "
                "write -|a| as a*c with -1 <= c <= 1 in for_all"
            )
        return found

    for i, row in enumerate(rows):
        row[:] = [entry(value, f"A, row {i + 1}, column {j + 1}") for j, value in enumerate(row)]
    return rows


def _symmetric(rows: list[list[MultiPoly]], symmetrize: bool) -> PolyMatrix:
    for i, j in combinations(range(len(rows)), 2):
        if symmetrize:
            rows[i][j] = rows[j][i] = (rows[i][j] + rows[j][i]) * mpq(1, 2)
        elif rows[i][j] != rows[j][i]:
            upper, lower = (plain_text(formula_of(p)) for p in (rows[i][j], rows[j][i]))
            raise InputError(
                f"A is not symmetric: row {i + 1}, column {j + 1} is {upper}, "
                f"but row {j + 1}, column {i + 1} is {lower}; symmetrize takes its symmetric part"
            )
    return tuple(map(tuple, rows))


def _rational(value: Any, where: str) -> mpq:
    if not isinstance(value, mpq | mpz | int):
        raise InputError(f"{where}: with several parameters, numbers must be rational, unlike {value}")
    return mpq(value)


def _free_names(used: set[str], declared: Any, names: Names) -> tuple[str, ...]:
    if declared is None:
        for name in sorted(used):
            if name.lower() in VALUE_WORDS and name in names and names[name] is None:
                raise InputError(
                    f"A: {excerpt(name)} is no rational number; if it is a name, list it in parameters"
                )
        return tuple(sorted(used, key=natural_order))
    if isinstance(declared, str) or not isinstance(declared, Iterable):
        raise InputError(f"parameters: expected a list of names, found {excerpt(declared)}")
    given = [symbol_name(name) if isinstance(name, sympy.Basic) else name for name in declared]
    free = read_names(given, len(given), "parameters", "p")
    if strangers := used.difference(free):
        raise InputError(f"the name {excerpt(min(strangers))} is neither among the parameters nor in for_all")
    return free
