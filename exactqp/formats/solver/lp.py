"""The LP format of CPLEX, with the habits of the other programs that write it."""

import re
from itertools import islice

from gmpy2 import mpq

from exactqp.algebra.multivariate import add_term
from exactqp.algebra.numbers import Rational
from exactqp.base.errors import excerpt
from exactqp.base.limits import MAX_CONSTRAINTS, MAX_NONZEROS, within
from exactqp.formats.program_builder import Constraint
from exactqp.formats.solver.common import INFINITY, INFINITY_WORDS, LOWER, UPPER, first_that_reads
from exactqp.formats.solver.epigraph import QuadraticRow
from exactqp.formats.solver.lp_sums import Sum, Sums
from exactqp.formats.solver.lp_tokens import NUMBER
from exactqp.formats.solver.writers import UNKNOWN, writer_of
from exactqp.model.constraint_program import ConstraintProgram

_SIDES = {"<=": (UPPER,), ">=": (LOWER,), "=": (LOWER, UPPER)}  # the limits that "x relation number" sets
_CONSTANT_COMMENT = re.compile(rf"\\\* constant term = ([+-]?{NUMBER}) \*\\")
_BOUNDS_HEADING = re.compile(r"\n *+(?i:bound)")
_ROW_END = re.compile(r"=[^=\n]*+\n")


def read_lp(text: str, name: str) -> tuple[ConstraintProgram, tuple[str, ...]]:
    """The program, and notes on how it was read.

    >>> program, _ = read_lp("max 0.1 x - [ 3 x^2 ]/2 st x <= 4 end", "a.lp")
    >>> program.P, program.q
    (Matrix([[-3]]), Matrix([[1/10]]))
    """
    _require_small(text, name)
    writer = writer_of(text)
    # A writer's file may hold any name, but a person may have added a line in which x+y is a sum.
    if writer is UNKNOWN:
        attempts = [False]
    elif writer.keeps_operators:
        attempts = [True, False]
    else:
        attempts = [False, True]
    return first_that_reads(_Reader(text, name, spaced=spaced) for spaced in attempts)


def _require_small(text: str, name: str) -> None:
    """Signs and relations show what is too large before any of it is built."""
    signs = text.count("+") + text.count("-")
    if signs > MAX_NONZEROS:
        exponents = sum(map(text.count, ("e+", "e-", "E+", "E-")))
        within(signs - exponents, MAX_NONZEROS, "the number of terms", name)
    if text.count("=") > MAX_CONSTRAINTS:
        bounds = _BOUNDS_HEADING.search(text)
        rows = _ROW_END.finditer(text, 0, bounds.start() if bounds else len(text))
        within(
            sum(1 for _ in islice(rows, MAX_CONSTRAINTS + 1)),
            MAX_CONSTRAINTS,
            "the number of constraints",
            name,
        )


class _Reader(Sums):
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
            self.note("rest", f"skipped the text after End, from {excerpt(self.token)} on")
        self._missing_lower_bounds()

    def _objective(self) -> None:
        if self.token.lower() == "problem" and "\n" in self.text[self.position : self.position + 1_000]:
            self.go_to(self.text.index("\n", self.position))  # CPLEX lets a line name the problem
        if (sense := self.keyword()) not in ("minimize", "maximize"):
            raise self.unexpected("Minimize or Maximize")
        self.program.maximize = sense == "maximize"
        self.advance()
        if self.kind == "label":
            self.advance()
        is_empty = self._at_section() and self.keyword() in ("constraints", "bounds", "end")
        total = Sum() if is_empty else self.sum(None)
        terms = self.program.objective = total.products
        terms.update(((name,), value) for name, value in total.linear.items() if value)
        add_term(terms, (), total.constant + self._commented_constant(), self.name)
        if self.kind == "label" and self.keyword() == "constraints":
            return
        if self.kind == "label" or not self.keyword():
            raise self.unexpected("+, - or Subject To")

    def _commented_constant(self) -> Rational:
        """GLPK puts the objective's constant into a comment after it."""
        found = _CONSTANT_COMMENT.search(self.text, self.mark(), self.position)
        if not found:
            return 0
        self.position = found.start()
        self.note("constant", f"took the objective's constant, {found[1]}, from GLPK's comment")
        return self.number(found[1])

    def _at_section(self) -> bool:
        """Where a variable could stand too, a keyword must begin its line."""
        return self.kind in ("phrase", "end") or (self.begins_line() and bool(self.section()))

    def _value(self) -> mpq:
        sign = self.signs()
        if self.kind == "number":
            return sign * self.number(self.advance())
        if self.kind == "name" and self.token.lower() in INFINITY_WORDS:
            self.advance()
            return sign * INFINITY
        raise self.unexpected("a number")

    def _at_value(self) -> bool:
        is_infinity = self.token.lower() in INFINITY_WORDS and self.token not in self.program.variables
        return self.kind == "number" or is_infinity

    def _relation(self, expected: str = "<=, >= or =") -> str:
        if self.kind != "relation":
            raise self.unexpected(expected)
        return self.advance()

    def _constraint(self) -> None:
        position = self.position
        label = self.advance() if self.kind == "label" else f"c{len(self.program.rows) + 1}"
        limits: dict[int, Rational | None] = {LOWER: None, UPPER: None}
        leading = self._leading_limit()
        total = Sum() if self.kind == "relation" else self.sum(label)
        if total.constant:
            self.note("left", f"the number on the left of {excerpt(label)} is a constant, not a variable")
        relation = self._relation("+, -, <=, >= or =")
        if leading:
            if leading[1] != relation or relation == "=":
                raise self.error("a range needs <= on both sides, or >= on both")
            side = -_SIDES[relation][0]
            limits[side] = self.limit(leading[0], side)
        value = self._value()
        if not (self.take(";") or self.begins_line() or self.kind == "label" or self.keyword()):
            raise self.unexpected("a new line after the number on the right-hand side")
        for side in _SIDES[relation]:
            limits[side] = self.limit(value, side)
        low, high = (None if limit is None else limit - total.constant for limit in limits.values())
        if total.products:
            row = Constraint(label, total.linear, low, high)
            self.quadratic_rows.append(QuadraticRow(row, total.products, position))
        else:
            self.program.add_row(label, total.linear, low, high)

    def _leading_limit(self) -> tuple[mpq, str] | None:
        """The "1 <=" of "1 <= x + y <= 2". In a row without variables, "0 <= 2", it is no limit."""
        start = self.mark()
        if self._skip_value() and self.kind == "relation":
            self.go_to(start)
            leading = self._value(), self._relation()
            middle = self.mark()
            self._skip_value()
            if not (self.kind == "label" or self._at_section()):
                if not leading[0] and self.begins_line():
                    raise self.error("this may be a range or a row without variables; join its lines")
                self.go_to(middle)
                return leading
        self.go_to(start)
        return None

    def _skip_value(self) -> bool:
        self.signs()
        found = self._at_value()
        if found:
            self.advance()
        return found

    def _bound(self) -> None:
        """A later bound replaces an earlier one."""
        if self.token in ("+", "-") or self._at_value():
            value, relation = self._value(), self._relation()
            name = self.variable()
            for side in _SIDES[relation]:
                self._set(name, -side, self.limit(value, -side))
            if self.kind != "relation":
                return
            if self._relation() != relation or relation == "=":
                raise self.error("a bound on both sides needs <= on both, or >= on both")
        else:
            name = self.variable()
            if self.token.lower() == "free":
                self._free(name)
                self.advance()
                return
            relation = self._relation(f"<=, >=, = or free after {excerpt(name)}")
        value = self._value()
        for side in _SIDES[relation]:
            self._set(name, side, self.limit(value, side))

    def _free(self, name: str) -> None:
        self._set(name, LOWER, None)
        if self.program.upper.get(name) is None:
            return
        if self.writer.free_erases_upper:
            self.program.upper[name] = None
            self.note(
                "free", f"free erases the upper bound on {excerpt(name)}, as {self.writer.name} reads it"
            )
        else:
            self.note(
                "free",
                f"{excerpt(name)} keeps its upper bound though it is then called free, as CBC, Gurobi and "
                f"SCIP read it; CPLEX, GLPK and HiGHS erase the bound",
            )

    def _set(self, name: str, side: int, limit: Rational | None) -> None:
        bounds = self.program.upper if side == UPPER else self.program.lower
        if bounds.get(name) not in (None, limit):
            self.note("twice", f"a later bound on {excerpt(name)} replaces an earlier one")
        bounds[name] = limit

    def _missing_lower_bounds(self) -> None:
        self.subject = "Bounds"
        for name, upper in self.upper_without_lower().items():
            if self.writer.omits_minus_infinity:
                self.program.lower[name] = None
                self.note(
                    "lower",
                    f"{excerpt(name)} has no lower bound, since {self.writer.name} wrote the file and "
                    f"writes out a lower bound of 0; other solvers would assume one",
                )
            elif upper < 0:
                self.note("lower", f"{excerpt(name)} has a negative upper bound, but keeps the lower bound 0")
