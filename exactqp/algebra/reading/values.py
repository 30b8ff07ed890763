"""Python values to exact numbers and matrices."""

import numbers
import sys
import warnings
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from types import FrameType
from typing import Any

import sympy
from gmpy2 import mpfr, mpq, mpz

from exactqp.algebra.numbers import Frozen, Rational, Rows, match_number, number_text, parse_number
from exactqp.algebra.reading.expressions import parse_constant
from exactqp.base.errors import InputError, RoundedFloatWarning, excerpt
from exactqp.base.limits import MAX_ENTRIES, MAX_ORDER, within

_SUSPICIOUS_DIGITS = 15
_EXACT_TYPES = (int, mpz, mpq)


class Reader:
    """Reads the arguments of one call, so that rounded floats draw one warning between them.

    >>> Reader().matrix([[1, "-3/7"], [0.1, sympy.Rational(1, 2)]], "A")
    ((mpq(1,1), mpq(-3,7)), (mpq(1,10), mpq(1,2)))
    """

    def __init__(self) -> None:
        self._warned = False

    def number(self, value: Any, where: str) -> Rational:
        if isinstance(value, bool):
            raise InputError(f"{where}: expected a number, found {str(value).lower()}")
        if isinstance(value, numbers.Rational):
            return mpq(mpz(int(value.numerator)), mpz(int(value.denominator)))
        if isinstance(value, str):
            return self._text(value.strip(), where)
        if isinstance(value, Decimal):
            return parse_number(str(value), where)
        if isinstance(value, float | sympy.Float | mpfr | numbers.Real):
            return self._float(str(value), where)
        if isinstance(value, sympy.Basic):
            raise InputError(f"{where}: {excerpt(str(value))} is not a rational number")
        if getattr(value, "shape", None) == () and hasattr(value, "item"):
            return self.number(value.item(), where)
        raise InputError(f"{where}: expected a number, found {excerpt(value)}")

    def vector(self, value: Any, where: str) -> tuple[Rational, ...]:
        """A flat list, or a matrix of one row or one column."""
        return self._row(entries_of(value, where), f"{where}, entry")

    def matrix(self, value: Any, where: str) -> Frozen:
        rows = rows_of(value, where)
        return tuple(self._row(row, f"{where}, row {i}, column") for i, row in enumerate(rows, 1))

    def symmetric(self, value: Any, where: str) -> Frozen:
        rows = self.matrix(value, where)
        require_symmetric(rows, where)
        return rows

    def _row(self, values: list[Any], where: str) -> tuple[Rational, ...]:
        return tuple(
            mpq(value) if type(value) in _EXACT_TYPES else self.number(value, f"{where} {j}")
            for j, value in enumerate(values, 1)
        )

    def _text(self, text: str, where: str) -> Rational:
        value = match_number(text, where)
        if value is not None:
            return value
        return parse_constant(text, where)

    def _float(self, text: str, where: str) -> Rational:
        value = parse_number(text, where)
        digits = text.lower().partition("e")[0].replace(".", "").strip("+-0")
        if len(digits) >= _SUSPICIOUS_DIGITS and not self._warned:
            self._warned = True
            warnings.warn(
                f"{where}: the float {text} looks like a rounded fraction or root and is read as exactly "
                f"that decimal; pass a Fraction or a string such as '1/3' to say what you mean",
                RoundedFloatWarning,
                stacklevel=_depth_in_package(),
            )
        return value


def _depth_in_package() -> int:
    frame: FrameType | None = sys._getframe(1)
    depth = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("exactqp."):
        frame, depth = frame.f_back, depth + 1
    return depth


def _items(value: Any, where: str) -> list[Any] | None:
    """The items of a list-like value; None for anything else."""
    shape = getattr(value, "shape", None)
    if isinstance(shape, tuple):
        if not shape:
            return None
        within(shape[0] * (shape[1] if len(shape) > 1 else 1), MAX_ENTRIES, "the number of entries", where)
        if isinstance(value, sympy.MatrixBase):
            return list(value.tolist())
        if hasattr(value, "toarray"):
            value = value.toarray()
        if hasattr(value, "__array__"):
            value = value.__array__()  # tolist() would widen a float32 and change how it prints
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set):
        return list(value)
    return None


def rows_of(value: Any, where: str) -> list[list[Any]]:
    """The unread entries of a list of rows, a sympy or numpy matrix, or a sparse one."""
    items = _items(value, where)
    if items is None:
        raise InputError(f"{where}: expected a matrix as a list of rows, found {excerpt(value)}")
    rows: list[list[Any]] = []
    for i, item in enumerate(items, 1):
        row = _items(item, where)
        if row is None:
            raise InputError(f"{where}: expected a matrix as a list of rows, but row {i} is not a list")
        if rows and len(row) != len(rows[0]):
            raise InputError(f"{where}: row {i} has {len(row)} entries, but row 1 has {len(rows[0])}")
        within(len(items) * len(row), MAX_ENTRIES, "the number of entries", where)
        rows.append(row)
    return rows


def entries_of(value: Any, where: str) -> list[Any]:
    """The unread entries of a vector."""
    items = _items(value, where)
    if items is None:
        raise InputError(f"{where}: expected a list of numbers, found {excerpt(value)}")
    if not items or _items(items[0], where) is None:
        return items
    rows = rows_of(items, where)
    if len(rows) != 1 and len(rows[0]) != 1:
        raise InputError(f"{where}: expected a vector, found a {len(rows)} x {len(rows[0])} matrix")
    return [entry for row in rows for entry in row]


def require_square(rows: Rows, where: str) -> None:
    if not rows:
        raise InputError(f"{where}: the matrix is empty")
    within(len(rows), MAX_ORDER, "the order", where)
    if len(rows[0]) != len(rows):
        raise InputError(f"{where}: expected a square matrix, found {len(rows)} x {len(rows[0])}")


def require_symmetric(rows: Rows, where: str, text: Any = number_text) -> None:
    """``text`` prints an entry for the message."""
    require_square(rows, where)
    for i, (row, column) in enumerate(zip(rows, zip(*rows))):
        if tuple(row) != column:
            j = next(j for j, (a, b) in enumerate(zip(row, column)) if a != b)
            raise InputError(
                f"{where} is not symmetric: row {i + 1}, column {j + 1} is {text(row[j])}, "
                f"but row {j + 1}, column {i + 1} is {text(column[j])}"
            )
