"""The sections of an MPS file that state its rows, columns and bounds."""

import sys

from gmpy2 import mpq

from exactqp.algebra.numbers import Rational
from exactqp.base.errors import excerpt
from exactqp.base.limits import MAX_CONSTRAINTS, within
from exactqp.formats.solver.common import INFINITY, INFINITY_WORDS, LOWER, UPPER
from exactqp.formats.solver.mps_lines import Layout, Lines

_BOUND_SIDES = {
    **dict.fromkeys(("LO", "MI"), (LOWER,)),
    **dict.fromkeys(("UP", "PL"), (UPPER,)),
    **dict.fromkeys(("FX", "FR"), (LOWER, UPPER)),
}
_REFUSED_BOUNDS = {
    **dict.fromkeys(("LI", "UI"), "integer variables"),
    "BV": "binary (integer) variables",
    "SC": "semi-continuous variables",
    "SI": "semi-integer variables",
}


class LinearSections(Lines):
    """Each ``read_`` method takes the fields of one line."""

    def __init__(self, text: str, name: str, layout: Layout) -> None:
        super().__init__(text, name, layout)
        self.objective: str | None = None
        self.entries: dict[str, dict[str, Rational]] = {}  # by row, then by column
        self.sides: dict[str, dict[str, mpq]] = {"RHS": {}, "RANGES": {}}
        self._first_sets: dict[str, str] = {}  # by section
        self._integer = False

    def read_row(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        if kind == "N" and len(fields) == 6:
            raise self.unsupported("several objectives", fields[1])
        if len(fields) != 2 or kind not in ("N", "L", "G", "E"):
            raise self.malformed("N, L, G or E and the name of a row", fields)
        row = fields[1]
        if row in self.kinds:
            raise self.error(f"the row {excerpt(row)} is declared twice")
        self.kinds[row], self.entries[row] = kind, {}
        within(len(self.kinds) - 1, MAX_CONSTRAINTS, "the number of constraints", self.name)
        if kind == "N":
            self.objective = self.objective or row
            if row != self.objective:
                self.note("free", f"the objective is {excerpt(self.objective)}; other N rows are not used")

    def read_column(self, fields: list[str]) -> None:
        has_pairs = len(fields) in (3, 5)
        if not (has_pairs and fields[1] in self.kinds) and self._read_marker(fields):
            return
        if self._integer:
            raise self.unsupported("integer variables", fields[0])
        if not has_pairs:
            raise self.malformed("a column, then one or two rows each with a number", fields)
        column = sys.intern(fields[0])
        if column not in self.program.variables:
            self.program.declare(column)
        self._enter(column, fields[1], fields[2])
        if len(fields) == 5:
            self._enter(column, fields[3], fields[4])

    def _read_marker(self, fields: list[str]) -> bool:
        words = [field.upper() for field in fields]
        if "'MARKER'" not in words and words[1:] not in (["MARKER", "INTORG"], ["MARKER", "INTEND"]):
            return False
        if words[-1].strip("'") not in ("INTORG", "INTEND"):
            raise self.unsupported("SOS sets and other markers", fields[-1])
        self._integer = "INTORG" in words[-1]
        return True

    def _enter(self, column: str, row: str, text: str) -> None:
        entries = self.entries.get(row)
        if entries is None:
            raise self.error(f"the row {excerpt(row)} is not in ROWS")
        if value := self.number(text):  # SCIP repeats zeros, which do no harm
            if column in entries:
                raise self.error(f"the column {excerpt(column)} has two entries in the row {excerpt(row)}")
            entries[column] = value

    def read_side(self, fields: list[str]) -> None:
        """A line of RHS or RANGES. The set's name may be missing."""
        if not 2 <= len(fields) <= 5:
            raise self.malformed("a set's name, then one or two rows each with a number", fields)
        set_name, pairs = (fields[0], fields[1:]) if len(fields) % 2 else ("", fields)
        values = self.sides[self.section]
        for row, text in zip(pairs[::2], pairs[1::2]):
            if row not in self.kinds:
                raise self.error(f"the row {excerpt(row)} is not in ROWS")
            value = self.number(text) if self.kinds[row] == "N" else self._number_or_infinity(text)
            if not self._is_first_set(set_name):
                continue
            if row in values:
                raise self.error(f"{self.section} gives the row {excerpt(row)} twice")
            if self.section == "RANGES" and self.kinds[row] == "N":
                self.note("range", f"skipped the range of the N row {excerpt(row)}")
            values[row] = value

    def _number_or_infinity(self, text: str) -> mpq:
        if text.lower().removeprefix("-").removeprefix("+") in INFINITY_WORDS:
            return -INFINITY if text[0] == "-" else INFINITY
        return self.number(text)

    def _is_first_set(self, name: str) -> bool:
        """A file may hold several alternatives, of which solvers take the first."""
        if not name or self._first_sets.setdefault(self.section, name) == name:
            return True
        self.note(
            self.section,
            f"took the first set of {self.section}, {excerpt(self._first_sets[self.section])}, and skipped "
            f"{excerpt(name)}, as CPLEX, SCIP and CBC do; lines that belong together need one name",
        )
        return False

    def read_bound(self, fields: list[str]) -> None:
        kind, *rest = fields
        kind = kind.upper()
        known = self.program.variables
        if kind in _REFUSED_BOUNDS:
            raise self.unsupported(_REFUSED_BOUNDS[kind], next((x for x in rest if x in known), None))
        needs_number = kind in ("LO", "UP", "FX")
        # The set's name may be missing, and a kind that needs no number may still have one.
        has_idle_number = len(rest) == 3 or (len(rest) == 2 and rest[0] in known and rest[1] not in known)
        names = rest[:-1] if needs_number or has_idle_number else rest
        if kind not in _BOUND_SIDES or len(names) not in (1, 2):
            raise self.malformed("LO, UP, FX, FR, MI or PL, a set's name, a column and its number", fields)
        value = self._number_or_infinity(rest[-1]) if names != rest else INFINITY
        if len(names) == 2 and not self._is_first_set(names[0]):
            return
        column = self.column(names[-1])
        for side in _BOUND_SIDES[kind]:
            bounds = self.program.upper if side == UPPER else self.program.lower
            limit = self.limit(value, side) if needs_number else None
            if bounds.setdefault(column, limit) != limit:
                raise self.error(f"{excerpt(column)} has two {'upper' if side == UPPER else 'lower'} bounds")

    def column(self, name: str) -> str:
        """Writers leave out of COLUMNS a variable that has no linear term."""
        name = sys.intern(name)
        if name not in self.program.variables:
            if name.partition(" ")[0] in self.program.variables:
                raise self.error(f"{excerpt(name)} is not in COLUMNS; a remark after a name begins with $")
            self.note("new", f"{excerpt(name)} is not in COLUMNS, and is read as a new variable")
            self.program.declare(name)
        return name

    def limits(self, row: str) -> tuple[Rational | None, Rational | None]:
        """The lower and the upper limit of a row."""
        self.subject = f"row {excerpt(row)}"
        kind, value, width = (
            self.kinds[row],
            self.sides["RHS"].get(row, mpq(0)),
            self.sides["RANGES"].get(row),
        )
        if width is None:
            if kind == "E" and abs(value) < INFINITY:
                return value, value
            low = None if kind == "L" else self.limit(value, LOWER)
            high = None if kind == "G" else self.limit(value, UPPER)
            return low, high
        if abs(value) >= INFINITY:
            raise self.error("a range needs a finite right-hand side")
        reach = self.limit(abs(width), UPPER)
        if kind == "G" or (kind == "E" and width > 0):
            return value, None if reach is None else value + reach
        return None if reach is None else value - reach, value
