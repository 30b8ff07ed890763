"""A program's constraints and bounds as one list."""

from dataclasses import dataclass

from exactqp.algebra.numbers import Rational, Vector
from exactqp.display.typeset.values import exact
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.results import Solution


@dataclass(frozen=True)
class Constraint:
    """row'x <= limit, or = limit if the key is A."""

    key: str  # G, A, lb or ub
    index: int
    name: str
    row: Vector
    limit: Rational

    def allows(self, excess: Rational) -> bool:
        return bool(excess == 0 if self.key == "A" else excess <= 0)


def constraints_of(program: ConstraintProgram) -> list[Constraint]:
    systems = (
        ("G", program.inequalities, program.exact.G, program.exact.h),
        ("A", program.equations, program.exact.A, program.exact.b),
    )
    found = [
        Constraint(key, i, name, row, limit)
        for key, names, rows, limits in systems
        for i, (name, row, limit) in enumerate(zip(names, rows, limits))
        if limit is not None
    ]
    for key, word, side, bounds in (
        ("lb", "lower", -1, program.exact.lb),
        ("ub", "upper", 1, program.exact.ub),
    ):
        for i, (name, bound) in enumerate(zip(program.variables, bounds)):
            if bound is not None:
                row = [0] * i + [side] + [0] * (len(bounds) - i - 1)
                found.append(Constraint(key, i, f"{word} bound of {name}", row, side * bound))
    return found


def conflict(result: Solution) -> list[tuple[Rational, Constraint]]:
    """The constraints that the Farkas vector of an infeasible program uses, with their multipliers."""
    assert isinstance(result.problem, ConstraintProgram) and result.farkas is not None
    weighted = ((exact(result.farkas[c.key][c.index]), c) for c in constraints_of(result.problem))
    return [(weight, constraint) for weight, constraint in weighted if weight]
