"""What the LP and MPS readers share: numbers, infinite bounds, notes and messages."""

from gmpy2 import mpq

from exactqp.algebra.numbers import Rational, parse_number
from exactqp.base.errors import InputError, excerpt
from exactqp.formats.program_builder import SparseProgram
from exactqp.model.constraint_program import ConstraintProgram

INFINITY = mpq(10**30)
INFINITY_WORDS = ("inf", "infinity", "\u221e")
_INFINITE_ELSEWHERE = mpq(10**20)


class SolverFile:
    """A reader at some position of its text."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name, self.position = text, name, 0
        self.subject = ""  # stands for the line in messages, once all lines are read
        self.program = SparseProgram(name)
        self._notes: dict[str, str] = {}

    def _place(self) -> str:
        line = self.text.count("\n", 0, self.position) + 1
        return self.subject or f"line {line}"

    def error(self, why: str) -> InputError:
        return InputError(f"{self.name}, {self._place()}: {why}")

    def unsupported(self, what: str, which: str | None = None) -> InputError:
        example = f" ({excerpt(which)})" if which else ""
        return self.error(f"{what} are not supported{example}")

    def quadratic_constraint(self, row: str) -> InputError:
        error = self.unsupported("quadratic constraints", row)
        if row in ("quadobj", "qmatrix"):
            return InputError(
                f"{error}; SCIP turns a quadratic objective into one, so use the file that SCIP read"
            )
        return error

    def note(self, kind: str, text: str) -> None:
        """Only the first note of a kind is kept."""
        if kind not in self._notes:
            self._notes[kind] = f"{self._place()}: {text}"

    def number(self, text: str) -> Rational:
        try:
            return parse_number(text, "")
        except InputError as error:
            raise type(error)(f"{self.name}, {self._place()}{error}") from None

    def limit(self, value: Rational, side: int) -> Rational | None:
        """A lower (``side`` -1) or upper (1) limit; None where it is infinite."""
        size = abs(mpq(value))
        if size < INFINITY:
            if size >= _INFINITE_ELSEWHERE:
                self.note(
                    "large", "limits below 1e30 are finite here, though many solvers drop those from 1e20"
                )
            return value
        if value * side < 0:
            raise self.error(f"no number meets a limit of {'+-'[side > 0]}infinity (1e30 or more in size)")
        if size > INFINITY:
            self.note("huge", "limits of 1e30 or more in size are read as infinite")
        return None

    def negative_without_lower(self) -> list[str]:
        """The variables whose upper bound contradicts the default lower bound."""
        uppers, lowers = self.program.upper.items(), self.program.lower
        return [name for name, upper in uppers if upper is not None and upper < 0 and name not in lowers]

    def finished(self) -> tuple[ConstraintProgram, tuple[str, ...]]:
        for variable in self.program.variables:
            self.program.lower.setdefault(variable, mpq(0))
        for label in (*self.program.variables, *(row[0] for row in self.program.rows)):
            if not label.isprintable():
                raise InputError(
                    f"{self.name}: the name {excerpt(label)} holds a character that cannot be printed"
                )
        return self.program.dense(), tuple(self._notes.values())
