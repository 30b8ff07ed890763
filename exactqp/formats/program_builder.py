"""A program under construction, by names. It keeps to the limits before anything dense is made."""

from gmpy2 import mpq

from exactqp.algebra.multivariate import Terms
from exactqp.algebra.numbers import Rational
from exactqp.base.errors import InputError
from exactqp.base.limits import MAX_CONSTRAINTS, MAX_ENTRIES, MAX_ORDER, within
from exactqp.model.constraint_program import ConstraintProgram

_ZERO: Rational = mpq(0)


def _is_range(low: Rational | None, high: Rational | None) -> bool:
    return low is not None and high is not None and low != high


class SparseProgram:
    """None is an infinite bound, and a variable without bounds is free."""

    def __init__(self, where: str) -> None:
        self.where = where
        self.maximize = False
        self.objective: Terms = {}
        self.variables: dict[str, int] = {}
        self.lower: dict[str, Rational | None] = {}
        self.upper: dict[str, Rational | None] = {}
        self.rows: list[tuple[str, dict[str, Rational], Rational | None, Rational | None]] = []

    def declare(self, name: str) -> None:
        if name not in self.variables:
            self.variables[name] = len(self.variables)
            within(len(self.variables), MAX_ORDER, "the number of variables", self.where)

    def tighten(self, name: str, bound: Rational, *, upper: bool) -> None:
        bounds, tighter = (self.upper, min) if upper else (self.lower, max)
        known = bounds.get(name)
        bounds[name] = bound if known is None else tighter(known, bound)

    def add_row(
        self, name: str, row: dict[str, Rational], low: Rational | None, high: Rational | None
    ) -> None:
        self.rows.append((name, row, low, high))
        self.require_room(len(self.rows))

    def require_room(self, rows: int) -> None:
        within(rows, MAX_CONSTRAINTS, "the number of constraints", self.where)
        within(rows * len(self.variables), MAX_ENTRIES, "constraints times variables", self.where)

    def dense(self) -> ConstraintProgram:
        """A row with >= is negated, and a range becomes the rows NAME.lower and NAME.upper."""
        n, position = len(self.variables), self.variables
        if not n:
            raise InputError(f"{self.where} has no variable")
        ranges = sum(_is_range(low, high) for _, _, low, high in self.rows)
        self.require_room(len(self.rows) + ranges)  # a range becomes two rows
        P, q = [[_ZERO] * n for _ in range(n)], [_ZERO] * n
        for monomial, value in self.objective.items():
            if len(monomial) == 2:
                i, j = position[monomial[0]], position[monomial[1]]
                P[i][j] = P[j][i] = 2 * value if i == j else value
            elif monomial:
                q[position[monomial[0]]] = value
        less: dict[str, tuple[list[Rational], Rational]] = {}
        equal: dict[str, tuple[list[Rational], Rational]] = {}
        repeats: dict[str, int] = {}

        def unused(name: str) -> str:
            label = name
            while label in less or label in equal:
                repeats[name] = repeats.get(name, 1) + 1
                label = f"{name}#{repeats[name]}"
            return label

        for name, entries, low, high in self.rows:
            row = [_ZERO] * n
            for variable, value in entries.items():
                row[position[variable]] = value
            if low is not None and low == high:
                equal[unused(name)] = row, low
                continue
            if low is not None:
                less[unused(name if high is None else f"{name}.lower")] = [-x if x else x for x in row], -low
            if high is not None:
                less[unused(name if low is None else f"{name}.upper")] = row, high
        return ConstraintProgram(
            P,
            q,
            [row for row, _ in less.values()],
            [limit for _, limit in less.values()],
            [row for row, _ in equal.values()],
            [limit for _, limit in equal.values()],
            [self.lower.get(name) for name in position],
            [self.upper.get(name) for name in position],
            constant=self.objective.get((), _ZERO),
            maximize=self.maximize,
            variables=list(position),
            inequalities=list(less),
            equations=list(equal),
        )
