"""The shapes of what callers pass: lists, and the arrays of numpy, scipy, pandas and sympy.

None of the first three is imported: a value that comes from one brings its own methods.
"""

import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from itertools import pairwise
from typing import Any, NamedTuple

import sympy

from exactqp.algebra.reading.labels import is_table
from exactqp.base.errors import InputError, excerpt
from exactqp.base.limits import MAX_CONSTRAINTS, MAX_ENTRIES, MAX_NONZEROS, MAX_VARIABLES, within

_SPARSE_KEYS = ("shape", "rows", "columns", "values")

StoredRow = tuple[Sequence[int], list[Any]]  # columns, and the unread entries in them


class Stored(NamedTuple):
    """A matrix by the entries that it stores. Its rows are made one at a time."""

    height: int
    width: int
    rows: Iterable[StoredRow]


def is_single(value: Any) -> bool:
    """Whether it is one entry rather than a list of them."""
    return isinstance(value, str) or not hasattr(value, "__len__") or getattr(value, "shape", None) == ()


def is_flat(value: Any) -> bool:
    """Whether it is a list of entries rather than of rows."""
    if isinstance(value, list | tuple):
        return bool(value) and is_single(value[0])
    return len(getattr(value, "shape", ())) == 1


def is_spelled_sparsely(value: Any) -> bool:
    """Whether it can only be the sparse spelling. scipy's DOK matrices are mappings too, with a shape."""
    return isinstance(value, Mapping) and not hasattr(value, "shape")


def rows_of(value: Any, where: str, most: int = MAX_ENTRIES) -> list[list[Any]]:
    """The unread entries of a matrix, zeros included."""
    items = _items(value, where, most)
    if items is None:
        raise InputError(f"{where}: expected a matrix as a list of rows, found {excerpt(value)}")
    rows: list[list[Any]] = []
    for i, item in enumerate(items, 1):
        row = _items(item, where, most)
        if row is None:
            raise InputError(f"{where}: expected a matrix as a list of rows, but row {i} is not a list")
        if rows and len(row) != len(rows[0]):
            raise InputError(f"{where}: row {i} has {len(row)} entries, but row 1 has {len(rows[0])}")
        within(len(items) * len(row), most, "the number of entries", where)
        rows.append(row)
    return rows


def entries_of(value: Any, where: str) -> list[Any]:
    """The unread entries of a vector."""
    items = _items(value, where, MAX_ENTRIES)
    if items is None:
        raise InputError(f"{where}: expected a list of numbers, found {excerpt(value)}")
    if not items or _items(items[0], where, MAX_ENTRIES) is None:
        return items
    rows = rows_of(items, where)
    if len(rows) != 1 and len(rows[0]) != 1:
        raise InputError(f"{where}: expected a vector, found a {len(rows)} x {len(rows[0])} matrix")
    return [entry for row in rows for entry in row]


def stored_entries(value: Any, where: str) -> Stored:
    """A matrix of any kind, in memory that grows only with what it stores."""
    if is_spelled_sparsely(value):
        return _from_mapping(value, where)
    shape = getattr(value, "shape", ())
    if isinstance(shape, tuple) and len(shape) == 2:
        height, width = shape
        _require_room(height, width, where)
        if isinstance(value, sympy.MatrixBase):
            entries = ((i, j, entry) for (i, j), entry in value.todok().items())
            return Stored(height, width, _grouped(entries, height))
        if hasattr(value, "tocsr"):
            return Stored(height, width, _scipy_rows(value, where))
        if hasattr(value, "__array__") and not _has_mixed_columns(value):
            array = _array(value, where)
            if array.dtype.kind in "iuf":
                return Stored(height, width, map(_nonzero_entries, array))
    rows = rows_of(value, where, MAX_NONZEROS)
    width = len(rows[0]) if rows else 0
    _require_room(len(rows), width, where)
    return Stored(len(rows), width, ((range(width), row) for row in rows))


def _require_room(height: int, width: int, where: str) -> None:
    within(height, MAX_CONSTRAINTS, "the number of rows", where)
    within(width, MAX_VARIABLES, "the number of columns", where)


def _items(value: Any, where: str, most: int) -> list[Any] | None:
    """The items of a list-like value; None for anything else."""
    shape = getattr(value, "shape", None)
    if isinstance(shape, tuple):
        if not shape:
            return None
        within(shape[0] * (shape[1] if len(shape) > 1 else 1), most, "the number of entries", where)
        if isinstance(value, sympy.MatrixBase):
            return list(value.tolist())
        if _has_mixed_columns(value):
            return list(zip(*(_items(column, where, most) or () for _, column in value.items())))
        if hasattr(value, "toarray"):
            value = value.toarray()
        if hasattr(value, "__array__"):
            return _listed(_array(value, where))
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set):
        return list(value)
    return None


def _has_mixed_columns(value: Any) -> bool:
    """As one array, such a table would have its long integers rounded and its short floats widened."""
    return is_table(value) and len(set(value.dtypes)) > 1


def _array(value: Any, where: str) -> Any:
    if hasattr(value, "filled") and value.mask.any():
        raise InputError(f"{where}: an entry is masked; say what it stands for with .filled(value)")
    return value.__array__()


def _listed(array: Any) -> list[Any]:
    """Python's own numbers are the fastest to read, but a float32 must stay one to print as it does."""
    is_plain = array.dtype.kind in "iu" or array.dtype == "float64"
    return list(array.tolist() if is_plain else array)


def _nonzero_entries(row: Any) -> StoredRow:
    (columns,) = row.nonzero()
    return columns.tolist(), _listed(row[columns])


def _scipy_rows(matrix: Any, where: str) -> Iterator[StoredRow]:
    within(matrix.nnz, MAX_NONZEROS, "the number of nonzeros", where)
    compressed = matrix.tocsr(copy=True)
    compressed.sum_duplicates()
    for start, end in pairwise(compressed.indptr.tolist()):
        yield compressed.indices[start:end].tolist(), _listed(compressed.data[start:end])


def _grouped(entries: Iterable[tuple[int, int, Any]], height: int) -> Iterator[StoredRow]:
    rows: dict[int, tuple[list[int], list[Any]]] = {}
    for i, j, entry in entries:
        columns, values = rows.setdefault(i, ([], []))
        columns.append(j)
        values.append(entry)
    for i in range(height):
        yield rows.pop(i, ([], []))


def _from_mapping(given: Mapping[Any, Any], where: str) -> Stored:
    """The sparse spelling, in which entry k stands in row ``rows[k]`` and column ``columns[k]``."""
    if given.keys() != set(_SPARSE_KEYS) or not all(isinstance(x, list | tuple) for x in given.values()):
        raise InputError(
            f"{where}: expected a matrix as a list of rows, or a sparse one as the four lists "
            f"shape, rows, columns and values"
        )
    shape, rows, columns, values = (given[key] for key in _SPARSE_KEYS)
    if len(shape) != 2 or not all(_is_whole(size) and size >= 0 for size in shape):
        raise InputError(f"{where}: shape must be two whole numbers, the rows and the columns")
    height, width = map(int, shape)
    _require_room(height, width, where)
    if not len(rows) == len(columns) == len(values):
        sizes = f"{len(rows)}, {len(columns)} and {len(values)}"
        raise InputError(f"{where}: rows, columns and values must be equally long, but have {sizes} entries")
    row_indices = _indices(rows, height, f"{where}: rows")
    column_indices = _indices(columns, width, f"{where}: columns")
    return Stored(height, width, _grouped(zip(row_indices, column_indices, values), height))


def _is_whole(value: Any) -> bool:
    return isinstance(value, numbers.Rational) and not isinstance(value, bool) and value.denominator == 1


def _indices(given: Sequence[Any], count: int, where: str) -> Iterator[int]:
    for k, index in enumerate(given, 1):
        if not ((type(index) is int or _is_whole(index)) and 0 <= index < count):
            raise InputError(f"{where}, entry {k}: expected a whole number from 0 to {count - 1}")
        yield int(index)
