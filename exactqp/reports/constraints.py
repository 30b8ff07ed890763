"""A program's constraints and bounds as one sparse list, and each of them as the user wrote it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import sympy

from exactqp.algebra.multivariate import Monomial, add_to, negated
from exactqp.algebra.numbers import Rational, Vector
from exactqp.algebra.reading.expressions import parse_relations
from exactqp.algebra.reading.notes import collected_notes
from exactqp.algebra.sparse import SparseRow, row_dot
from exactqp.base.errors import ExactQPError
from exactqp.display.typeset import values as show
from exactqp.display.typeset.tree import Node, tex
from exactqp.display.typeset.written import formula
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.results import Solution

_MOST_MATCHED = 200  # relations
_LONGEST_MATCHED = 200  # characters

Slack = tuple[bool, frozenset[tuple[Monomial, Rational]]]  # whether it must be zero, and its terms


@dataclass(frozen=True)
class Constraint:
    """row'x <= limit, or = limit if the key is A."""

    key: str  # G, A, lb or ub
    index: int
    name: str
    row: SparseRow
    limit: Rational

    @property
    def is_bound(self) -> bool:
        return self.key in ("lb", "ub")

    def slack(self, x: Vector) -> Rational:
        return self.limit - row_dot(self.row, x)

    def allows(self, slack: Rational) -> bool:
        return slack == 0 if self.key == "A" else slack >= 0


def constraints_of(program: ConstraintProgram) -> list[Constraint]:
    data = program.sparse
    systems = (("G", program.inequalities, data.G, data.h), ("A", program.equations, data.A, data.b))
    found = [
        Constraint(key, i, name, row, limit)
        for key, names, rows, limits in systems
        for i, (name, row, limit) in enumerate(zip(names, rows, limits))
        if limit is not None
    ]
    for key, word, side, bounds in (("lb", "lower", -1, data.lb), ("ub", "upper", 1, data.ub)):
        for i, (name, bound) in enumerate(zip(program.variables, bounds)):
            if bound is not None:
                found.append(Constraint(key, i, f"{word} bound of {name}", {i: side}, side * bound))
    return found


def conflict(result: Solution) -> list[tuple[Rational, Constraint]]:
    """The constraints that the Farkas vector of an infeasible program uses, with their multipliers."""
    assert isinstance(result.problem, ConstraintProgram) and result.farkas is not None
    weights = {key: entries(column) for key, column in result.farkas.items()}
    weighted = ((weights[c.key][c.index], c) for c in constraints_of(result.problem))
    return [(weight, constraint) for weight, constraint in weighted if weight]


def entries(column: sympy.ImmutableMatrix | None) -> list[Rational]:
    """A result's column as numbers to compute with."""
    return [] if column is None else [show.exact(x) for x in column.flat()]


def combined(weighted: Iterable[tuple[Rational, Constraint]], length: int) -> list[Rational]:
    """The weighted sum of the constraints' rows."""
    total: list[Rational] = [0] * length
    for weight, constraint in weighted:
        for j, entry in constraint.row.items() if weight else ():
            total[j] += weight * entry
    return total


class Wording:
    """Constraints as formulas: as they were typed where that is known, and otherwise from their data."""

    def __init__(self, program: ConstraintProgram, names: Sequence[Node]) -> None:
        self._program, self._names = program, names
        self._style = show.style_of(program.written)
        self._typed = dict(_typed_relations(program.written.constraints[:_MOST_MATCHED]))

    def relation(self, constraint: Constraint) -> Node:
        variables = self._program.variables
        terms: dict[Monomial, Rational] = {(variables[j],): -x for j, x in constraint.row.items()}
        terms[()] = constraint.limit
        typed = self._typed.get((constraint.key == "A", frozenset(t for t in terms.items() if t[1])))
        if typed is not None:
            return formula(typed, dict(zip(variables, self._names)))
        is_flipped = constraint.key == "G" and constraint.name in self._program.written.flipped
        side = -1 if is_flipped or constraint.key == "lb" else 1
        template = "@ = @" if constraint.key == "A" else r"@ \le @" if side > 0 else r"@ \ge @"
        left = show.total(self._terms(constraint, side), 12, self._style)
        return tex(template, left, self._style(side * constraint.limit))

    def slack(self, constraint: Constraint) -> Node:
        """As a function of the variables, with a positive term first if it has one."""
        terms: list[show.Term] = [*self._terms(constraint, -1)]
        terms.insert(0 if constraint.limit > 0 else len(terms), (constraint.limit, None))
        return show.total(terms, style=self._style)

    def _terms(self, constraint: Constraint, side: int) -> list[show.Term]:
        return [(side * constraint.row[j], self._names[j]) for j in sorted(constraint.row)]


def _typed_relations(texts: Iterable[str]) -> Iterator[tuple[Slack, str]]:
    """Each link of a chain such as 1 <= x + y <= 3, under its slack. So a text cannot land on a wrong row."""
    for text in texts:
        parts = re.split("(<=|>=|==|=)", text) if len(text) <= _LONGEST_MATCHED else []
        for start in range(0, len(parts) - 2, 2):
            link = "".join(parts[start : start + 3])
            if (slack := _slack_of(link)) is not None:
                yield slack, link


def _slack_of(link: str) -> Slack | None:
    with suppress(ExactQPError), collected_notes():  # the notes were given when the problem was read
        match list(parse_relations(link, "a constraint", {})):
            case [(left, sign, right)]:
                smaller, larger = (right, left) if sign == ">=" else (left, right)
                slack = dict(larger)
                add_to(slack, negated(smaller), "a constraint")
                return sign == "=", frozenset(slack.items())
    return None
