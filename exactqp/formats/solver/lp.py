"""The LP format of CPLEX, as Gurobi, HiGHS, SCIP and Pyomo write it."""

import re

from gmpy2 import mpq

from exactqp.algebra.multivariate import Terms, add_term
from exactqp.algebra.numbers import Rational
from exactqp.base.errors import excerpt
from exactqp.formats.solver.common import INFINITY, INFINITY_WORDS
from exactqp.formats.solver.lp_tokens import Tokens
from exactqp.model.constraint_program import ConstraintProgram

_ONE = mpq(1)
_SIDES = {"<=": (1,), ">=": (-1,), "=": (-1, 1)}  # the limits that "x relation number" sets
# The format allows these in a name, but whoever types them means arithmetic.
_ARITHMETIC = re.compile(r"\A\(|[;,]\Z|[\xb2\xb3\xb7\xd7\u22c5]")


def read_lp(text: str, name: str) -> tuple[ConstraintProgram, tuple[str, ...]]:
    """The program, and notes on how it was read.

    >>> program, _ = read_lp("max 0.1 x - [ 3 x^2 ]/2 st x <= 4 end", "a.lp")
    >>> program.P, program.q
    (Matrix([[-3]]), Matrix([[1/10]]))
    """
    reader = _Reader(text, name)
    reader.read()
    return reader.finished()


class _Reader(Tokens):
    def read(self) -> None:
        self._objective()
        while (section := self.keyword()) != "end":
            self.advance()
            if section in ("minimize", "maximize"):
                raise self.unsupported("several objectives")
            while not self.section():
                if section == "constraints":
                    self._constraint()
                elif section == "bounds":
                    self._bound()
                else:
                    raise self.unsupported(str(section), self.token)
        if self.kind == "end":
            self.note("end", "the file stops without End; make sure that it is complete")
        self.advance()
        if self.kind != "end":
            raise self.unexpected("nothing after End")
        self.subject = "Bounds"
        for name in self.negative_without_lower():
            self.note("negative", f"{excerpt(name)} has a negative upper bound, but keeps the lower bound 0")

    def _objective(self) -> None:
        if (sense := self.keyword()) not in ("minimize", "maximize"):
            raise self.unexpected("Minimize or Maximize")
        self.program.maximize = sense == "maximize"
        self.advance()
        if self.kind == "label":
            self.advance()
        if not self._at_keyword():
            self.program.objective = self._sum(None)
        if self.kind == "label" and self.keyword() == "constraints":
            return
        if self.kind == "label" or not self.keyword():
            raise self.unexpected("+, - or Subject To")

    def _at_keyword(self) -> bool:
        """Where a variable could stand too, a keyword must begin its line."""
        return self.kind in ("phrase", "end") or (self.begins_line() and bool(self.keyword()))

    def _sum(self, constraint: str | None) -> Terms:
        """Terms up to the first that has no sign before it."""
        terms: Terms = {}
        while True:
            value = self._signs()
            if self.token == "[":
                if constraint is not None:
                    raise self.quadratic_constraint(constraint)
                self._bracket(terms, value)
            elif self.kind == "number":
                value *= self.number(self.advance())
                has_variable = self.take("*") or (self.kind == "name" and not self._at_keyword())
                add_term(terms, (self._variable(),) if has_variable else (), value, self.name)
            else:
                add_term(terms, (self._variable(),), value, self.name)
            if self.token in ("*", "^"):
                if constraint is not None:
                    raise self.quadratic_constraint(constraint)
                raise self.error("quadratic terms stand in brackets, as in [ 2 x^2 + 4 x * y ] / 2")
            if self.token not in ("+", "-"):
                return terms

    def _bracket(self, terms: Terms, sign: Rational) -> None:
        self.advance()
        inside: Terms = {}
        while not self.take("]"):
            value = self._signs()
            if self.kind == "number":
                value *= self.number(self.advance())
                self.take("*")
            first = second = self._variable()
            if self.take("*"):
                second = self._variable()
            elif not self.take("^"):
                raise self.unexpected("^ 2, or * and a second variable")
            elif self.kind != "number" or self.number(self.advance()) != 2:
                raise self.error("the only power in an LP file is ^ 2")
            add_term(inside, (min(first, second), max(first, second)), value, self.name)
            if self.token in ("*", "^"):
                raise self.unsupported("terms of degree above 2")
            if self.token not in ("+", "-", "]"):
                raise self.unexpected("+, - or ]")
        if not self.take("/"):
            self.note("bracket", "no / 2 follows the bracket, so its terms are not halved")
        elif self.kind == "number" and self.number(self.advance()) == 2:
            sign = mpq(sign, 2)
        else:
            raise self.error("a bracket can be divided only by 2")
        for monomial, value in inside.items():
            add_term(terms, monomial, sign * value, self.name)

    def _signs(self) -> Rational:
        negative = False
        while self.token in ("+", "-"):
            negative ^= self.advance() == "-"
        return -_ONE if negative else _ONE

    def _variable(self) -> str:
        name = self.token
        if self.kind != "name" or name not in self.program.variables:
            odd = _ARITHMETIC.search(name) or name.count("(") != name.count(")")
            if self.kind != "name" or odd or name.lower() in (*INFINITY_WORDS, "nan"):
                raise self.unexpected("the name of a variable")
            if re.search(r"/[0-9.]++\Z", name):
                self.note("slash", f"{excerpt(name)} is one name; the format has no division")
            self.program.declare(name)
        return self.advance()

    def _value(self) -> Rational:
        sign = self._signs()
        if self.kind == "number":
            return sign * self.number(self.advance())
        if self.kind == "name" and self.token.lower() in INFINITY_WORDS:
            self.advance()
            return sign * INFINITY
        raise self.unexpected("a number")

    def _relation(self, expected: str = "<=, >= or =") -> str:
        if self.kind != "relation":
            raise self.unexpected(expected)
        if self.token in ("<", ">"):
            raise self.error(
                f"a strict inequality ({self.token}) is not supported; "
                f"write {self.token}=, which is how other solvers read it"
            )
        return self.advance()

    def _constraint(self) -> None:
        label = self.advance() if self.kind == "label" else f"c{len(self.program.rows) + 1}"
        limits: dict[int, Rational | None] = {}
        leading = self._leading_limit()
        terms = {} if self.kind == "relation" else self._sum(label)
        constant = terms.pop((), 0)
        relation = self._relation("+, -, <=, >= or =")
        if leading:
            if leading[1] != relation or relation == "=":
                raise self.error("a range needs <= on both sides, or >= on both")
            side = -_SIDES[relation][0]
            limits[side] = self.limit(leading[0], side)
        value = self._value()
        if not (self.begins_line() or self.kind == "label" or self.keyword()):
            raise self.unexpected("a new line after the number on the right-hand side")
        limits |= {side: self.limit(value, side) for side in _SIDES[relation]}
        low, high = (None if (limit := limits.get(side)) is None else limit - constant for side in (-1, 1))
        self.program.add_row(label, {name: value for (name,), value in terms.items()}, low, high)

    def _leading_limit(self) -> tuple[Rational, str] | None:
        """The "1 <=" of "1 <= x + y <= 2". In a row without variables, "0 <= 2", it is no limit."""
        start = self.mark()
        self._signs()
        if self._at_value():
            self.advance()
            if self.kind == "relation":
                self.go_back(start)
                leading = self._value(), self._relation()
                middle = self.mark()
                self._signs()
                if self._at_value():
                    self.advance()
                if not (self.kind == "label" or self._at_keyword()):
                    if not leading[0] and self.begins_line():
                        raise self.error("this may be a range or a row without variables; join its lines")
                    self.go_back(middle)
                    return leading
        self.go_back(start)
        return None

    def _at_value(self) -> bool:
        return self.kind == "number" or self.token.lower() in INFINITY_WORDS

    def _bound(self) -> None:
        """A later bound replaces an earlier one."""
        if self.token in ("+", "-") or self._at_value():
            value, relation = self._value(), self._relation()
            name = self._variable()
            self._set(name, [-side for side in _SIDES[relation]], value)
            if self.kind != "relation":
                return
            if self._relation() != relation or relation == "=":
                raise self.error("a bound on both sides needs <= on both, or >= on both")
        else:
            name = self._variable()
            if self.token.lower() == "free":
                self.advance()
                self.program.lower[name] = self.program.upper[name] = None
                return
            relation = self._relation(f"<=, >=, = or free after {excerpt(name)}")
        self._set(name, list(_SIDES[relation]), self._value())

    def _set(self, name: str, sides: list[int], value: Rational) -> None:
        for side in sides:
            bounds = self.program.upper if side > 0 else self.program.lower
            limit = self.limit(value, side)
            if bounds.get(name) not in (None, limit):
                self.note("twice", f"a later bound on {excerpt(name)} replaces an earlier one")
            bounds[name] = limit
