"""The numbers of a scan, as floats with a bound on their error, and one by one as exact rationals."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from exactqp.algebra.logic.multipoly import MultiPoly, PolyMatrix
from exactqp.algebra.numbers import Rational, common_denominator, parse_number
from exactqp.algebra.reading.values import Reader
from exactqp.base.errors import InputError, excerpt
from exactqp.search.conditions.hints.brackets import Flags, Floats

Place = Callable[[int], str]  # where a row is, for a message

_WHOLE = 2.0**53  # integers below this are exact in a double, and so are their sums and products
_EPSILON = 2.0**-52
_EXPONENT_ROOM = 800  # products must stay far from overflow and underflow, at about 2^1022 and 2^-1022
_SHORT_TEXT = 15  # characters; a decimal this short is the shortest one that rounds to its double


@dataclass(frozen=True)
class Column:
    """Each true value is within ``error`` times its own size of ``near``, and equal to it where ``whole``."""

    given: NDArray[Any]
    near: Floats
    whole: Flags
    error: float = _EPSILON

    def exact(self, row: int) -> Rational:
        """A float stands for the decimal that it prints as, as it does everywhere in exactqp."""
        value = self.given[row]
        return value if isinstance(value, mpq) else parse_number(str(value).strip(), "a value")


def read_column(values: NDArray[Any], place: Place) -> Column:
    if values.dtype.kind not in "fiu":
        return _exact_column(values.tolist(), place)
    if not (finite := np.isfinite(values)).all():
        row = int(np.argmin(finite))
        raise InputError(f"{place(row)}: {values[row]} is not a finite number")
    with np.errstate(over="ignore", under="ignore"):
        near = values.astype(np.float64)
    if values.dtype.kind != "f":
        return Column(values, near, np.abs(near) < _WHOLE)
    kind = np.finfo(values.dtype)
    whole = (np.rint(values) == values) & (np.abs(near) < min(_WHOLE, 2.0**kind.nmant))
    near[(np.abs(values) < kind.tiny) & ~whole] = np.nan  # a subnormal is far from its decimal
    return Column(values, near, whole, max(_EPSILON, float(kind.eps)))


def text_column(texts: list[str], place: Place) -> Column:
    """Decimals are converted in bulk, and read exactly only if their row needs it."""
    try:
        near = np.array(list(map(float, texts)))
    except ValueError:
        return _exact_column(texts, place)
    joined = "".join(texts)
    if not np.isfinite(near).all() or not joined.isascii() or "_" in joined:  # float reads more than we do
        return _exact_column(texts, place)
    whole = (np.rint(near) == near) & (np.abs(near) < _WHOLE)
    for row in np.flatnonzero(whole).tolist():
        if len(texts[row]) > _SHORT_TEXT or "e" in texts[row].lower():
            whole[row] = parse_number(texts[row].strip(), place(row)) == int(near[row])
    return Column(np.array(texts, dtype=object), near, whole)


def _exact_column(given: list[Any], place: Place) -> Column:
    reader = Reader()
    values = [_rational(value, place(row), reader) for row, value in enumerate(given)]
    near = np.array([_near(value) for value in values])
    whole = np.array([value.denominator == 1 for value in values], dtype=bool) & (np.abs(near) < _WHOLE)
    return Column(np.array(values, dtype=object), near, whole)


def _rational(value: Any, where: str, reader: Reader) -> mpq:
    if isinstance(value, str | float | np.floating) and str(value).strip(" +-").lower() in (
        "nan",
        "inf",
        "infinity",
    ):
        raise InputError(f"{where}: {str(value).strip()} is not a finite number")
    if isinstance(value, float | np.floating):
        return mpq(
            parse_number(str(value), where)
        )  # without the warning on long decimals: scans are full of them
    if isinstance(value, str) and not value.strip():
        raise InputError(f"{where}: the value is missing")
    number = reader.number(value, where)
    if not isinstance(number, mpq):
        raise InputError(f"{where}: a scan takes rational numbers, unlike {excerpt(str(value))}")
    return number


def _near(value: Rational) -> float:
    return float(value) if abs(value) < 2**_EXPONENT_ROOM else np.nan


def enclosures(matrix: PolyMatrix, columns: Mapping[str, Column], count: int) -> tuple[Floats, Floats, Flags]:
    """Bounds on a positive multiple of the matrix in each row, and the rows for which they can be trusted."""
    order = len(matrix)
    scale = common_denominator(c for row in matrix for entry in row for c in entry.terms.values())
    reach = 2.0 ** (_EXPONENT_ROOM / max(1, *(entry.degree for row in matrix for entry in row)))
    trusted = np.ones(count, dtype=bool)
    for column in columns.values():
        size = np.abs(column.near)
        trusted &= (size < reach) & (column.whole | (size > 1 / reach))
    low, high = np.empty((2, order, order, count))
    with np.errstate(all="ignore"):
        for i in range(order):
            for j in range(i, order):
                value, error = _value_and_error(matrix[i][j] * scale, columns, count)
                trusted &= np.isfinite(error)
                low[i, j] = low[j, i] = value - error
                high[i, j] = high[j, i] = value + error
    low[..., ~trusted] = high[..., ~trusted] = 0
    return low, high, trusted


def _value_and_error(p: MultiPoly, columns: Mapping[str, Column], count: int) -> tuple[Floats, Floats]:
    """The error is twice what the inputs and each rounding can add up to, for integer coefficients."""
    value, size, whole = np.zeros(count), np.zeros(count), np.ones(count, dtype=bool)
    for monomial, coefficient in p.terms.items():
        term = np.full(count, _near(coefficient))
        for name in monomial:
            term *= columns[name].near
            whole &= columns[name].whole
        value += term
        size += np.abs(term)
    worst = max((columns[name].error for name in p.names), default=0)
    relative = 2 * ((1 + worst + _EPSILON) ** p.degree - 1 + (len(p.terms) + 2) * _EPSILON)
    return value, np.where(whole & (size < _WHOLE), 0, relative * size)
