"""The sums of an LP file: linear terms, a constant, and quadratic terms in brackets."""

import re
import sys
from dataclasses import dataclass, field

from gmpy2 import mpq

from exactqp.algebra.multivariate import Terms, add_term
from exactqp.algebra.numbers import Rational
from exactqp.base.errors import excerpt
from exactqp.formats.solver.common import INFINITY_WORDS
from exactqp.formats.solver.lp_tokens import NUMBER, Tokens

_ONE, _HALF = mpq(1), mpq(1, 2)
# The format allows these in a name, but whoever types them means arithmetic.
_ARITHMETIC = re.compile(r"\A\(|[;,]\Z|[\xb2\xb3\xb7\xd7\u22c5]")
_VALUE_WORDS = (*INFINITY_WORDS, "nan")
_DIVISION = re.compile(r"/[0-9.]++\Z")
_HYPHEN = re.compile(r"-[A-Za-z]")
_READS_AS_FORMULA = re.compile(r"\A(?:[0-9.]|[^\[]*?[-+*^])")

# Nearly all of a large file consists of terms like these, with more to follow. One match reads each.
_PLAIN_NAME = r"[A-Za-z_][\w#.,()]*+(?:\[[\w,]*+\])?+"
_PLAIN_START = rf"\s++([+-]) ?+(?:({NUMBER}) ++|(?<= ))({_PLAIN_NAME})"
_PLAIN_TERM = re.compile(rf"{_PLAIN_START}(?=\s++(?:[+-][ 0-9]|[<>]?= ))")
_PLAIN_PRODUCT = re.compile(rf"{_PLAIN_START}(?: ?\^ ?2| \* ({_PLAIN_NAME}))(?=\s++[+-][ 0-9])")


@dataclass
class Sum:
    linear: dict[str, Rational] = field(default_factory=dict)
    products: Terms = field(default_factory=dict)
    constant: Rational = 0


class Sums(Tokens):
    def sum(self, constraint: str | None) -> Sum:
        """Terms up to the first that has no sign before it. The objective is no ``constraint``."""
        total = Sum()
        while True:
            sign = self.signs()
            if self.token == "[":
                self._bracket(total.products, sign, is_objective=constraint is None)
            else:
                self._term(total, sign)
            if self.token in ("*", "^"):
                if constraint is not None:
                    raise self.unsupported("quadratic constraints", constraint)
                raise self.error("quadratic terms stand in brackets, as in [ 2 x^2 + 4 x * y ] / 2")
            self._plain_terms(total.linear)
            if self.token not in ("+", "-"):
                return total

    def signs(self) -> mpq:
        negative = False
        while self.token in ("+", "-"):
            negative ^= self.advance() == "-"
        return -_ONE if negative else _ONE

    def variable(self) -> str:
        if self.kind != "name":
            raise self.unexpected("the name of a variable")
        name = sys.intern(self.token)
        if name not in self.program.variables:
            self._declare(name)
        self.advance()
        return name

    def _declare(self, name: str) -> None:
        if not (name.isascii() and name.isidentifier()) or name.lower() in _VALUE_WORDS:
            self._check_name(name)
        self.program.declare(name)

    def _check_name(self, name: str) -> None:
        if self.spaced:
            if _READS_AS_FORMULA.match(name):
                self.note("name", f"{excerpt(name)} is one name, since {self.writer.name} wrote the file")
            return
        is_arithmetic = _ARITHMETIC.search(name) or name.count("(") != name.count(")")
        is_value = name.lower() in _VALUE_WORDS and not self.writer.name
        if is_arithmetic or is_value:
            self.go_to(self.text.index(name, self.position))
            raise self.unexpected("the name of a variable")
        if _DIVISION.search(name):
            self.note("slash", f"{excerpt(name)} is one name; the format has no division")

    def _term(self, total: Sum, value: mpq) -> None:
        if self.kind == "number":
            value *= self.number(self.advance())
            if not (self.take("*") or (self.kind == "name" and not (self.begins_line() and self.section()))):
                total.constant += value
                return
            is_new = self.token not in self.program.variables
            if self.touches_previous() and is_new and self.writer.keeps_digits:
                raise self.error(f"{self.writer.name} puts a space between a number and a variable")
        elif self.spaced and not self.writer.omits_ones:
            raise self.unexpected("a coefficient")  # so someone edited the file, and x+y is a sum
        name = self.variable()
        total.linear[name] = total.linear.get(name, 0) + value
        if self.touches_previous() and _HYPHEN.match(self.text, self.position):
            self.note("hyphen", f"the - after {excerpt(name)} is a minus, though Gurobi reads it as a hyphen")

    def _plain_terms(self, linear: dict[str, Rational]) -> None:
        """A short cut through terms such as " + 2 x", which changes nothing but the time."""
        text, known, at = self.text, self.program.variables, self.mark()
        while found := _PLAIN_TERM.match(text, at):
            sign, coefficient, name = found.groups()
            name, self.position = sys.intern(name), found.start(1)
            if name in linear:
                break
            if name not in known:
                self._declare(name)
            linear[name] = self.number(sign + (coefficient or "1"))
            at = found.end()
        if at != self.mark():
            self.go_to(at)

    def _bracket(self, products: Terms, factor: mpq, *, is_objective: bool) -> None:
        self.advance()
        inside: Terms = {}
        while not self.take("]"):
            self._product(inside)
            if self.token in ("*", "^"):
                raise self.unsupported("terms of degree above 2")
            if self.token not in ("+", "-", "]"):
                raise self.unexpected("+, - or ]")
            self._plain_products(inside)
        if self.take("/"):
            if self.kind != "number" or self.number(self.advance()) != 2:
                raise self.error("a bracket can be divided only by 2")
            factor *= _HALF
        elif is_objective:
            self.note("bracket", "no / 2 follows the bracket, so its terms are not halved")
        for monomial, value in inside.items():
            add_term(products, monomial, factor * value, self.name)

    def _product(self, products: Terms) -> None:
        value = self.signs()
        if self.kind == "number":
            value *= self.number(self.advance())
            self.take("*")
        first = second = self.variable()
        if self.take("*"):
            second = self.variable()
        elif not self.take("^"):
            raise self.unexpected("^ 2, or * and a second variable")
        elif self.kind != "number" or self.number(self.advance()) != 2:
            raise self.error("the only power in an LP file is ^ 2")
        add_term(products, (min(first, second), max(first, second)), value, self.name)

    def _plain_products(self, products: Terms) -> None:
        """The same short cut through terms such as " + 2 x * y"."""
        text, known, at = self.text, self.program.variables, self.mark()
        while found := _PLAIN_PRODUCT.match(text, at):
            sign, coefficient, first, second = found.groups()
            first, second = sys.intern(first), sys.intern(second or first)
            if first not in known or second not in known:
                break
            self.position = at
            value = self.number(sign + (coefficient or "1"))
            add_term(products, (first, second) if first < second else (second, first), value, self.name)
            at = found.end()
        if at != self.mark():
            self.go_to(at)
