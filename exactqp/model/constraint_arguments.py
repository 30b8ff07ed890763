"""From the arguments of a ConstraintProgram, in all the shapes that qpsolvers allows, to its data."""

import math
from decimal import Decimal
from typing import Any

from gmpy2 import mpq

from exactqp.algebra.numbers import Rational
from exactqp.algebra.reading.arrays import entries_of, is_flat, is_single
from exactqp.algebra.reading.labels import COLUMNS, ENTRIES, ROWS, Labels, align
from exactqp.algebra.reading.values import Reader
from exactqp.algebra.sparse import SparseRows, sparse_rows
from exactqp.base.errors import InputError
from exactqp.base.limits import MAX_VARIABLES, within
from exactqp.model.exact import SparseData
from exactqp.model.value import require_length

_SIDES = {
    "variables": [
        ("P", ROWS), ("P", COLUMNS), ("q", ENTRIES), ("G", COLUMNS), ("A", COLUMNS),
        ("lb", ENTRIES), ("ub", ENTRIES),
    ],
    "inequalities": [("G", ROWS), ("h", ENTRIES)],
    "equations": [("A", ROWS), ("b", ENTRIES)],
}  # fmt: skip


def align_labels(arguments: dict[str, Any], names: dict[str, Labels | None]) -> dict[str, Labels]:
    """Put pandas' values among the arguments in one order. Returns their labels where no names are given."""
    found = {key: align(arguments, sides, names[key]) for key, sides in _SIDES.items()}
    return {key: labels for key, labels in found.items() if labels and names[key] is None}


def read_data(reader: Reader, arguments: dict[str, Any]) -> SparseData:
    P, q = _objective(reader, arguments["P"], arguments["q"])
    n = len(q)
    G, h = _system(reader, arguments, "G", "h", n)
    A, b = _system(reader, arguments, "A", "b", n)
    return SparseData(
        P=P,
        q=q,
        constant=reader.number(arguments["constant"], "constant"),
        G=G,
        h=_bounds(reader, h, "h", len(G), 1),
        A=A,
        b=reader.vector(b, "b"),
        lb=_bounds(reader, arguments["lb"], "lb", n, -1),
        ub=_bounds(reader, arguments["ub"], "ub", n, 1),
    )


def _objective(reader: Reader, P: Any, q: Any) -> tuple[SparseRows, tuple[Rational, ...]]:
    if P is not None:
        quadratic = reader.sparse_symmetric(P, "P")
        linear = (mpq(0),) * len(quadratic) if q is None else reader.vector(q, "q")
        require_length(len(linear), len(quadratic), "q has {} entries", "P has order {}")
        return quadratic, linear
    if q is None:
        raise InputError("the objective is missing: give P, q or both")
    entries = entries_of(q, "q")
    within(len(entries), MAX_VARIABLES, "the number of variables", "q")
    if not entries:
        raise InputError("q is empty, so there is no variable")
    return tuple({} for _ in entries), reader.vector(entries, "q")


def _system(
    reader: Reader, arguments: dict[str, Any], key: str, right_key: str, n: int
) -> tuple[SparseRows, list[Any]]:
    """The rows of one side and the unread other side. A flat list is a single row."""
    left, right = arguments[key], arguments[right_key]
    if (left is None) != (right is None):
        present, absent = (key, right_key) if right is None else (right_key, key)
        raise InputError(f"{present} is given without {absent}")
    if left is None:
        return (), []
    if is_flat(left):
        row = reader.vector(left, key)
        rows, width = sparse_rows([row]), len(row)
    else:
        rows, width = reader.sparse(left, key)
    if rows:
        require_length(width, n, f"{key} has {{}} columns", "there are {} variables")
    values = [right] if is_single(right) else entries_of(right, right_key)
    require_length(len(values), len(rows), f"{right_key} has {{}} entries", f"{key} has {{}} rows")
    return rows, values


def _bounds(reader: Reader, given: Any, key: str, count: int, side: int) -> tuple[Rational | None, ...]:
    """A single value bounds every variable."""
    if is_single(given):
        return (_bound(reader, given, key, side),) * count
    values = entries_of(given, key)
    require_length(len(values), count, f"{key} has {{}} entries", "there are {} variables")
    return tuple(_bound(reader, value, f"{key}, entry {i}", side) for i, value in enumerate(values, 1))


def _bound(reader: Reader, value: Any, where: str, side: int) -> Rational | None:
    """None stands for the infinity whose sign is ``side``."""
    infinite = side if value is None else _sign_of_infinity(value)
    if infinite == -side:
        bound = "+infinity" if infinite > 0 else "-infinity"
        raise InputError(f"{where}: no number meets a bound of {bound}")
    return None if infinite else reader.number(value, where)


def _sign_of_infinity(value: Any) -> int:
    """1 or -1 for an infinity of that sign, else 0."""
    if isinstance(value, str | Decimal):
        text = str(value).strip().lower()
        if text.lstrip("+-") not in ("inf", "infinity", "oo"):
            return 0
        return -1 if text.startswith("-") else 1
    if hasattr(value, "__float__") and is_single(value) and value in (math.inf, -math.inf):
        return 1 if value == math.inf else -1
    return 0
