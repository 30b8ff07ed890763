"""What the LP and MPS readers share: numbers, infinite bounds, notes and messages."""

import re
from collections.abc import Iterable

from gmpy2 import mpq

from exactqp.algebra.numbers import parse_number
from exactqp.base.errors import InputError, LimitError, excerpt
from exactqp.formats.program_builder import SparseProgram
from exactqp.formats.solver.epigraph import QuadraticRow, move_to_objective
from exactqp.formats.solver.writers import writer_of
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.written import remember

INFINITY = mpq(10**30)  # for every solver
INFINITY_WORDS = ("inf", "infinity", "\u221e")
LOWER, UPPER = -1, 1  # the sides of a limit

_LARGE = mpq(10**20)  # infinite for most solvers
_DOUBLE_DIGITS = 17
_ZERO = mpq(0)
_SHORT_NUMBER = re.compile(r"(?:\+|(-))?(?=\.?[0-9])([0-9]{0,30}+\.?+[0-9]{0,30}+(?:[eE][+-]?0?[0-9]{1,2})?)")
_MOST_REMEMBERED = 100_000


class SolverFile:
    """A reader at some position of its text."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name, self.position = text, name, 0
        self.subject = ""  # stands for the line in messages, once all lines are read
        self.writer = writer_of(text)
        self.program = SparseProgram(name)
        self.quadratic_rows: list[QuadraticRow] = []
        self._notes: dict[str, str] = {}
        self._numbers: dict[str, mpq] = {}  # files repeat their numbers

    def read(self) -> None:
        """Fill ``program`` and ``quadratic_rows``."""
        raise NotImplementedError

    def _place(self) -> str:
        line = self.text.count("\n", 0, self.position) + 1
        return self.subject or f"line {line}"

    def error(self, why: str) -> InputError:
        return InputError(f"{self.name}, {self._place()}: {why}")

    def unsupported(self, what: str, which: str | None = None) -> InputError:
        example = f" ({excerpt(which)})" if which else ""
        return self.error(f"{what} are not supported{example}")

    def note(self, kind: str, text: str) -> None:
        """Only the first note of a kind is kept."""
        if kind not in self._notes:
            self._notes[kind] = f"{self._place()}: {text}"

    def number(self, text: str) -> mpq:
        value = self._numbers.get(text)
        if value is not None:
            return value
        if found := _SHORT_NUMBER.fullmatch(text):  # within every limit, so nothing needs counting
            minus, size = found.groups("")
            value = mpq(f"{minus}0{size}")  # gmpy2 takes neither +1 nor -.5
            if len(self._numbers) < _MOST_REMEMBERED:
                self._numbers[text] = value
            return value
        try:
            return mpq(parse_number(re.sub(r"(?<=[0-9.])[dD]", "e", text), ""))  # Fortran writes 1D3
        except InputError as error:
            raise type(error)(f"{self.name}, {self._place()}{error}") from None

    def limit(self, value: mpq, side: int) -> mpq | None:
        """A LOWER or UPPER limit; None where it is infinite."""
        outward = value * side
        if outward <= -INFINITY:
            sign = "+" if side == LOWER else "-"
            raise self.error(f"no number meets a limit of {sign}infinity (1e30 or more in size)")
        if outward < _LARGE:
            return value
        if outward == INFINITY:
            return None
        # No solver wrote a number with more digits than a double has, so whoever typed it means it.
        is_typed = outward < INFINITY and len(str(outward).rstrip("0")) > _DOUBLE_DIGITS
        if is_typed or outward < self.writer.infinity:
            self.note("large", "this limit is read as finite, though most solvers drop those from 1e20")
            return value
        self.note("huge", "a limit of 1e20 or more in size is read as infinite, as most solvers read it")
        return None

    def upper_without_lower(self) -> dict[str, mpq]:
        """The upper bounds of the variables for which the file gives no lower one."""
        uppers, lowers = self.program.upper.items(), self.program.lower
        return {name: mpq(upper) for name, upper in uppers if upper is not None and name not in lowers}

    def finished(self) -> tuple[ConstraintProgram, tuple[str, ...]]:
        program = self.program
        for name in program.variables:
            program.lower.setdefault(name, _ZERO)
        for label in (*program.variables, *(row.name for row in program.rows)):
            if not label.isprintable():
                raise InputError(
                    f"{self.name}: the name {excerpt(label)} holds a character that cannot be printed"
                )
        self.subject = ""
        for row in self.quadratic_rows:
            self.position = row.position
            variable = move_to_objective(program, row, self.quadratic_rows)
            if variable is None:
                raise self.unsupported("quadratic constraints", row.constraint.name)
            self.note(
                "epigraph",
                f"the quadratic constraint {excerpt(row.constraint.name)} only defines the objective's "
                f"{excerpt(variable)}, as in SCIP's files, so it takes that variable's place",
            )
        return remember(program.build(), decimals=True), tuple(self._notes.values())


def first_that_reads(readers: Iterable[SolverFile]) -> tuple[ConstraintProgram, tuple[str, ...]]:
    """The program of the first reader that gets to the end, or the error of the one that got furthest."""
    failures = []
    for reader in readers:
        try:
            reader.read()
        except LimitError:
            raise
        except InputError as error:
            failures.append((reader.position, error.with_traceback(None)))
        else:
            return reader.finished()
    raise max(failures, key=lambda failure: failure[0])[1]
