"""The MPS and QPS formats, free and fixed."""

import re
from collections.abc import Callable

from gmpy2 import mpq

from exactqp.algebra.multivariate import add_term
from exactqp.algebra.numbers import Rational
from exactqp.algebra.reading.expressions import plain_minus
from exactqp.base.errors import InputError, LimitError, excerpt
from exactqp.formats.solver.common import INFINITY, INFINITY_WORDS
from exactqp.formats.solver.mps_lines import Lines
from exactqp.model.constraint_program import ConstraintProgram

_SENSES = dict.fromkeys(("MIN", "MINIMIZE", "MINIMISE"), False) | dict.fromkeys(
    ("MAX", "MAXIMIZE", "MAXIMISE"), True
)
_BOUND_SIDES = {"LO": (-1,), "UP": (1,), "FX": (-1, 1), "MI": (-1,), "PL": (1,), "FR": (-1, 1)}
_REFUSED_BOUNDS = {
    **dict.fromkeys(("LI", "UI"), "integer variables"),
    "BV": "binary (integer) variables",
    "SC": "semi-continuous variables",
    "SI": "semi-integer variables",
}


def read_mps(text: str, name: str) -> tuple[ConstraintProgram, tuple[str, ...]]:
    """The program, and notes on how it was read. Fixed columns count only where splitting at spaces fails."""
    failures = []
    for fixed in (False, True):
        reader = _Reader(text, name, fixed)
        try:
            reader.read()
        except LimitError:
            raise
        except InputError as error:
            failures.append((reader.position, error))
        else:
            return reader.finished()
    raise max(failures, key=lambda failure: failure[0])[1]


class _Reader(Lines):
    def __init__(self, text: str, name: str, fixed: bool) -> None:
        super().__init__(text, name, fixed)
        self._objective: str | None = None
        self._maximize: bool | None = None
        self._kinds: dict[str, str] = {}
        self._entries: dict[str, dict[str, Rational]] = {}
        self._sides: dict[str, dict[str, Rational]] = {"RHS": {}, "RANGES": {}}
        self._sets: dict[str, str] = {}
        self._quadratic: dict[tuple[str, str], Rational] = {}
        self._quadratic_section = ""
        self._integer = False
        self._strangers: dict[str, int] = {}  # columns met only in BOUNDS so far, with where

    def read(self) -> None:
        readers: dict[str, Callable[[list[str]], None]] = {
            "OBJSENSE": self._sense,
            "OBJNAME": self._objective_name,
            **dict.fromkeys(("ROWS", "LAZYCONS"), self._row),
            "COLUMNS": self._column,
            **dict.fromkeys(self._sides, self._side),
            "BOUNDS": self._bound,
            **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION"), self._product),
        }
        for fields in self.records():
            readers[self.section](fields)
        for name, position in self._strangers.items():
            self.position = position
            raise self.error(f"the column {excerpt(name)} has a bound, but is not in COLUMNS")
        self._finish_objective()
        for row, kind in self._kinds.items():
            if kind != "N":
                self.program.add_row(row, self._entries[row], *self._limits(row, kind))
        self.subject = "BOUNDS"
        for name in self.negative_without_lower():
            self.program.lower[name] = None
            self.note("negative", f"{excerpt(name)} has a negative upper bound, so it has no lower bound")

    def _value(self, text: str, *, finite: bool = True) -> Rational:
        text = plain_minus(text)
        if not finite and re.sub(r"\A[+-]", "", text).lower() in INFINITY_WORDS:
            return -INFINITY if text[0] == "-" else INFINITY
        return self.number(re.sub(r"(?<=[0-9.])[dD](?=[+-]?[0-9]+\Z)", "e", text))  # Fortran writes 1D3

    def _sense(self, fields: list[str]) -> None:
        if len(fields) > 1 or fields[0].upper() not in _SENSES or self._maximize is not None:
            raise self.error(f"OBJSENSE takes one MIN or MAX, found {excerpt(' '.join(fields))}")
        self._maximize = _SENSES[fields[0].upper()]

    def _objective_name(self, fields: list[str]) -> None:
        if len(fields) > 1 or self._objective is not None:
            raise self.error("OBJNAME takes one name, and stands before ROWS")
        self._objective = fields[0]

    def _row(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        if kind == "N" and len(fields) == 6:
            raise self.unsupported("several objectives", fields[1])
        if len(fields) != 2 or kind not in ("N", "L", "G", "E"):
            raise self.malformed("N, L, G or E and the name of a row", fields)
        row = fields[1]
        if row in self._kinds:
            raise self.error(f"the row {excerpt(row)} is declared twice")
        self._kinds[row], self._entries[row] = kind, {}
        self.program.require_room(len(self._kinds) - 1)
        if kind == "N":
            self._objective = self._objective or row
            if row != self._objective:
                self.note("free", f"the objective is {excerpt(self._objective)}; other N rows are not used")

    def _pairs(self, fields: list[str]) -> list[tuple[str, str]]:
        for row in fields[::2]:
            if row not in self._kinds:
                raise self.error(f"the row {excerpt(row)} is not in ROWS")
        return list(zip(fields[::2], fields[1::2]))

    def _column(self, fields: list[str]) -> None:
        words = [field.upper() for field in fields]
        if "'MARKER'" in words or words[1:] in (["MARKER", "INTORG"], ["MARKER", "INTEND"]):
            if words[-1].strip("'") not in ("INTORG", "INTEND"):
                raise self.unsupported("SOS sets and other markers", fields[-1])
            self._integer = "INTORG" in words[-1]
            return
        if self._integer:
            raise self.unsupported("integer variables", fields[0])
        if len(fields) not in (3, 5):
            raise self.malformed("a column, then one or two rows each with a number", fields)
        name = fields[0]
        self._declare(name)
        for row, text in self._pairs(fields[1:]):
            value, earlier = self._value(text), self._entries[row].get(name, 0)
            if value and earlier:  # SCIP repeats zeros, which do no harm
                raise self.error(f"the column {excerpt(name)} has two entries in the row {excerpt(row)}")
            self._entries[row][name] = value + earlier

    def _declare(self, name: str) -> None:
        self.program.declare(name)
        self.program.require_room(len(self._kinds) - 1)
        self._strangers.pop(name, None)

    def _one_set(self, name: str) -> None:
        if self._sets.setdefault(self.section, name) != name:
            raise self.error(
                f"{self.section} holds a second set, {excerpt(name)}; solvers differ there, so keep one name"
            )

    def _side(self, fields: list[str]) -> None:
        if not 2 <= len(fields) <= 5:
            raise self.malformed("a set's name, then one or two rows each with a number", fields)
        named = len(fields) % 2
        for row, value in self._pairs(fields[named:]):
            if row in self._sides[self.section]:
                raise self.error(f"{self.section} gives the row {excerpt(row)} twice")
            if self.section == "RANGES" and self._kinds[row] == "N":
                raise self.error(f"the N row {excerpt(row)} cannot have a range")
            self._sides[self.section][row] = self._value(value, finite=self._kinds[row] == "N")
        if named:
            self._one_set(fields[0])

    def _limits(self, row: str, kind: str) -> tuple[Rational | None, Rational | None]:
        self.subject = f"row {excerpt(row)}"
        value, width = self._sides["RHS"].get(row, mpq(0)), self._sides["RANGES"].get(row)
        if width is None:
            low = None if kind == "L" else self.limit(value, -1)
            high = None if kind == "G" else self.limit(value, 1)
            return low, high
        if abs(mpq(value)) >= INFINITY:
            raise self.error("a range needs a finite right-hand side")
        reach = self.limit(abs(mpq(width)), 1)
        if kind == "G" or (kind == "E" and width > 0):
            return value, None if reach is None else value + reach
        return None if reach is None else value - reach, value

    def _bound(self, fields: list[str]) -> None:
        kind, *rest = fields
        kind = kind.upper()
        known = self.program.variables
        if kind in _REFUSED_BOUNDS:
            raise self.unsupported(_REFUSED_BOUNDS[kind], next((x for x in rest if x in known), None))
        has_value = kind in ("LO", "UP", "FX")
        # The set's name may be missing, and a type that needs no number may still have one.
        numbered = (
            has_value or len(rest) == 3 or (len(rest) == 2 and rest[0] in known and rest[1] not in known)
        )
        if kind not in _BOUND_SIDES or len(rest) - numbered not in (1, 2):
            raise self.malformed("LO, UP, FX, FR, MI or PL, a set's name, a column and its number", fields)
        value = self._value(rest.pop(), finite=False) if numbered else None
        name = rest.pop()
        if rest:
            self._one_set(rest[0])
        if name not in known:
            self._declare(name)
            self._strangers[name] = self.position
        for side in _BOUND_SIDES[kind]:
            bounds = self.program.upper if side > 0 else self.program.lower
            limit = self.limit(value, side) if has_value and value is not None else None
            if bounds.setdefault(name, limit) != limit:
                raise self.error(f"{excerpt(name)} has two {'upper' if side > 0 else 'lower'} bounds")

    def _product(self, fields: list[str]) -> None:
        if self.argument not in ("", self._objective):
            raise self.quadratic_constraint(self.argument)
        if self._quadratic_section not in ("", self.section):
            raise self.error(f"the objective has both {self._quadratic_section} and {self.section}")
        self._quadratic_section = self.section
        if len(fields) not in (3, 5):
            raise self.malformed("two columns and a number", fields)
        for second, value in zip(fields[1::2], fields[2::2]):
            for name in (fields[0], second):
                if name not in self.program.variables or name in self._strangers:
                    self.note("new", f"{excerpt(name)} is not in COLUMNS, and is read as a new variable")
                    self._declare(name)
            if (fields[0], second) in self._quadratic:
                raise self.error(f"the entry for {excerpt(fields[0])} and {excerpt(second)} is given twice")
            self._quadratic[fields[0], second] = self._value(value)

    def _finish_objective(self) -> None:
        self.subject = "the objective"
        if self._maximize is None and re.search(r"(?im)^\* *SENSE: *Max", self.text):
            raise self.error("only a comment says to maximise; add the line OBJSENSE MAX before ROWS")
        self.program.maximize = bool(self._maximize)
        terms = self.program.objective
        if self._objective is not None:
            if self._kinds.get(self._objective) != "N":
                raise self.error(f"OBJNAME names {excerpt(self._objective)}, which is not an N row")
            terms.update(((name,), value) for name, value in self._entries[self._objective].items() if value)
            add_term(terms, (), -self._sides["RHS"].get(self._objective, mpq(0)), self.name)
        self.subject = section = self._quadratic_section
        entries = self._quadratic
        full = section == "QMATRIX" or any(a != b and (b, a) in entries for a, b in entries)
        if full and section != "QMATRIX":
            self.note("both", "both triangles are given, and are read as one symmetric matrix, not added up")
        for (a, b), value in entries.items():
            if full and entries.get((b, a), 0) != value:
                rule = (
                    "be symmetric" if section == "QMATRIX" else "be one triangle, or a whole symmetric matrix"
                )
                raise self.error(f"the entries for {excerpt(a)} and {excerpt(b)} differ, but it must {rule}")
            add_term(terms, (min(a, b), max(a, b)), mpq(value, 2) if full or a == b else value, self.name)
