"""Scans: a verdict for each row of named columns, or for each matrix of a stack."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from exactqp.algebra.logic.multipoly import MultiPoly, PolyMatrix
from exactqp.algebra.numbers import Rational
from exactqp.algebra.reading.notes import note
from exactqp.algebra.reading.rounding import DOUBLE, SINGLE, SYMMETRIC_PART
from exactqp.base.clock import tick
from exactqp.base.errors import InputError, excerpt
from exactqp.search.conditions.hints.brackets import Flags, bracket_verdicts
from exactqp.search.conditions.hints.columns import Column, Place, enclosures, read_column
from exactqp.search.conditions.verdicts import is_copositive

_CHUNK = 8_192  # rows at a time, whose minors stay in the processor's cache
_MOST_ENTRIES = 2**22  # of all the matrices of a chunk


def verdicts(corners: list[PolyMatrix], columns: Mapping[str, Column], count: int, strict: bool) -> Flags:
    """For each row, whether all the corners are copositive there."""
    alive, undecided = np.ones(count, dtype=bool), []
    for corner in corners:
        low, high, trusted = enclosures(corner, columns, count)
        passes, fails = bracket_verdicts(low, high, strict)
        alive &= ~(trusted & fails)
        undecided.append(~(trusted & passes))
    for corner, rows in zip(corners, undecided):
        known: dict[tuple[Rational, ...], bool] = {}
        for row in np.flatnonzero(rows & alive).tolist():
            tick()
            point = {name: column.exact(row) for name, column in columns.items()}
            if (key := tuple(point.values())) not in known:
                known[key] = is_copositive([[entry.at(point) for entry in line] for line in corner], strict)
            alive[row] = known[key]
    return alive


def scan_columns(corners: list[PolyMatrix], given: Mapping[str, Any], strict: bool) -> Flags:
    """The arrays are broadcast against each other, and the result has their shape."""
    arrays = {name: _as_array(values, name) for name, values in given.items()}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the arrays do not fit together; their shapes are {shapes}") from None
    flat = {name: np.broadcast_to(array, shape).ravel() for name, array in arrays.items()}
    result = np.empty(int(np.prod(shape)), dtype=bool)
    for rows in _chunks(len(result), len(corners[0])):
        columns = {name: read_column(x[rows], _place(name, rows.start)) for name, x in flat.items()}
        result[rows] = verdicts(corners, columns, rows.stop - rows.start, strict)
    return result.reshape(shape)


def scan_stack(given: Any, strict: bool, symmetrize: bool) -> Flags:
    """It is the scan of the matrix that has a parameter for each entry."""
    stack = _as_array(given, "the stack")
    if stack.shape == (0,):
        return np.empty(0, dtype=bool)
    if stack.ndim != 3 or stack.shape[1] != stack.shape[2] or not stack.shape[1]:
        hint = "; ask copositive of a single matrix" if stack.ndim == 2 else ""
        raise InputError(f"the stack must have the shape (N, r, r), not {stack.shape}{hint}")
    order, was_rounded = range(stack.shape[1]), False
    result = np.empty(len(stack), dtype=bool)
    for rows in _chunks(len(stack), len(order)):
        entries = np.ascontiguousarray(stack[rows].transpose(1, 2, 0))
        unlike = (entries != entries.transpose(1, 0, 2)).any(axis=2)
        places = [(i, j) for i in order for j in order if i <= j or unlike[i, j]]
        columns = {
            _name(i, j): read_column(entries[i, j], _place(f"entry {_name(i, j)} of the stack", rows.start))
            for i, j in places
        }
        for i, j in places:
            if i > j and not symmetrize:
                was_rounded |= _require_symmetric(entries, columns, j, i, rows.start)
        matrix = tuple(tuple(_mean(columns, i, j) for j in order) for i in order)
        result[rows] = verdicts([matrix], columns, rows.stop - rows.start, strict)
    if was_rounded:
        note(f"a matrix of the stack {SYMMETRIC_PART}")
    return result


def _name(i: int, j: int) -> str:
    return f"[{i}, {j}]"


def _mean(columns: Mapping[str, Column], i: int, j: int) -> MultiPoly:
    """An entry of the symmetric part. Only the upper of two equal columns was read."""
    names = {_name(i, j), _name(j, i)} & columns.keys()
    return MultiPoly({(name,): mpq(1, len(names)) for name in names})


def _require_symmetric(
    entries: NDArray[Any], columns: Mapping[str, Column], i: int, j: int, start: int
) -> bool:
    """Whether the entries (i, j) and (j, i) differ by rounding. More than that is refused."""
    upper, lower = columns[_name(i, j)], columns[_name(j, i)]
    is_rounded = entries.dtype.kind == "f"
    if is_rounded:
        precision = DOUBLE if entries.dtype.itemsize >= 8 else SINGLE
        first, second = (np.sqrt(np.abs(entries[k]).max(axis=0)) for k in (i, j))
        gap = np.abs(entries[i, j] / 2 - entries[j, i] / 2)
        wrong = np.flatnonzero(gap > float(precision.asymmetry) / 2 * first * second).tolist()
    else:
        wrong = [row for row in range(entries.shape[2]) if upper.exact(row) != lower.exact(row)]
    if wrong:
        raise InputError(
            f"row {start + wrong[0]} of the stack (counted from 0) is not symmetric: entry {_name(i, j)} is "
            f"{entries[i, j, wrong[0]]}, but {_name(j, i)} is {entries[j, i, wrong[0]]}; "
            "pass symmetrize=True to take the symmetric parts"
        )
    return is_rounded


def _as_array(values: Any, where: str) -> NDArray[Any]:
    """Lists keep their own objects, since numpy would round a long integer that stands beside a float."""
    if np.ma.is_masked(values):
        raise InputError(f"{where}: row {np.argwhere(np.ma.getmaskarray(values))[0, 0]} is masked")
    if isinstance(values, list | tuple):
        values = [item.tolist() if getattr(item, "is_Matrix", False) else item for item in values]
        if not all(isinstance(item, np.ndarray) and item.dtype == values[0].dtype for item in values):
            return _objects(values, where)
    try:
        array: NDArray[Any] = np.asarray(values)
    except ValueError:
        raise InputError(f"{where}: the items differ in shape") from None
    if array.dtype.kind in "bc":
        raise InputError(f"{where}: expected real numbers, found the type {array.dtype}")
    return array


def _objects(values: list[Any], where: str) -> NDArray[Any]:
    try:
        array: NDArray[Any] = np.array(values, dtype=object)
    except ValueError:
        raise InputError(f"{where}: the items differ in shape, as in {excerpt(values)}") from None
    return array.astype(np.float64) if all(isinstance(x, float) for x in array.flat) else array


def chunk_size(order: int) -> int:
    return max(1, min(_CHUNK, _MOST_ENTRIES // order**2))


def _chunks(count: int, order: int) -> list[slice]:
    size = chunk_size(order)
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def _place(name: str, first_row: int) -> Place:
    return lambda row: f"{name}, row {first_row + row} (counted from 0)"
