"""pandas' labels. Arguments that run along the same things, such as the variables, are put in one order."""

import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import islice
from typing import Any

from exactqp.algebra.reading.notes import note
from exactqp.base.errors import InputError, excerpt

Labels = tuple[str, ...]


class Along(Enum):
    ROWS = "the rows of"
    COLUMNS = "the columns of"
    ENTRIES = "the entries of"  # of a vector


ROWS, COLUMNS, ENTRIES = Along
Side = tuple[str, Along]  # the name of an argument, and a direction in it


def is_table(value: Any) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def is_series(value: Any) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].Series)


def label_text(label: Any) -> str:
    """The levels of a MultiIndex are joined, and a line break in a heading is a space."""
    text = ", ".join(map(str, label)) if isinstance(label, tuple) else str(label)
    return " ".join(text.split())


class LabelledPoint(dict[str, Any]):
    """A point under pandas' labels. The keys x1, x2, ... and labels that are not text look up as well."""

    def _label(self, key: object) -> str | None:
        label = label_text(key)
        if super().__contains__(label):
            return label
        numbered = re.fullmatch("x([1-9][0-9]{0,8})", label)
        return next(islice(self, int(numbered[1]) - 1, None), None) if numbered else None

    def __missing__(self, key: object) -> Any:
        label = self._label(key)
        if label is None:
            raise KeyError(key)
        return self[label]

    def __contains__(self, key: object) -> bool:
        return self._label(key) is not None

    def get(self, key: Any, default: Any = None, /) -> Any:
        label = self._label(key)
        return default if label is None else self[label]


@dataclass(frozen=True)
class _Axis:
    """The labels along one side of an argument, or of one row in a list of rows."""

    key: str
    item: int | None  # the position of that row in its list
    number: int  # pandas' number of the axis
    labels: Labels
    where: str

    @property
    def only_counts(self) -> bool:
        """pandas numbers whatever was given no labels."""
        return all(label == str(i) for i, label in enumerate(self.labels))


def align(arguments: dict[str, Any], sides: Sequence[Side], names: Labels | None = None) -> Labels | None:
    """Put the labelled ``arguments`` in one order along ``sides``, and return the labels in that order.

    It is the order of ``names`` if they are the same labels, and otherwise that of the first labelled side.
    Whatever has no labels is taken to be in that order. None means that no labels can serve as names.
    """
    axes = [axis for key, along in sides for axis in _axes(key, arguments[key], along)]
    labelled = [axis for axis in axes if not axis.only_counts]
    if not labelled:
        return None
    first = labelled[0]
    order = first.labels
    if names is not None and not set(names).isdisjoint(order):
        _require_same_labels(names, "the given names", first)
        order = names
    numbered = next((axis for axis in axes if axis.only_counts), None)
    if names is None and numbered is not None and sorted(numbered.labels) == sorted(order):
        order = numbered.labels  # such as a Series that was sorted by value
    moved = []
    for axis in axes:
        if axis.only_counts and set(axis.labels) != set(order):
            if axis.key not in {other.key for other in labelled}:
                note(f"{axis.where} have no labels, and were taken in the order of {first.where}")
        elif axis.labels != order:
            _require_same_labels(order, first.where, axis)
            _reorder(arguments, axis, order)
            moved.append(axis)
    leader = sides[0][0]
    if moved and arguments[leader] is not None and names is None and axes[0].key != leader:
        note(
            f"the labels come in different orders; {leader} has none, and was taken in that of {first.where}"
        )
    are_names = len(set(order)) == len(order) and all(label and label.isprintable() for label in order)
    return order if are_names and (numbered is None or order != numbered.labels) else None


def _axes(key: str, value: Any, along: Along) -> Iterator[_Axis]:
    def axis(labelled: Any, number: int, where: str, item: int | None = None) -> _Axis:
        return _Axis(key, item, number, tuple(map(label_text, labelled.axes[number])), where)

    if is_table(value):
        is_one_row = value.shape[0] == 1 < value.shape[1]
        across = along is COLUMNS or (along is ENTRIES and is_one_row)
        yield axis(value, 1 if across else 0, f"{along.value} {key}")
    elif is_series(value) and along is not ROWS:  # as a matrix, it is a single row
        yield axis(value, 0, f"{ENTRIES.value} {key}")
    elif isinstance(value, list | tuple) and along is not ROWS and "pandas" in sys.modules:
        for i, row in enumerate(value):
            if is_series(row):
                yield axis(row, 0, f"the entries of row {i + 1} of {key}", i)


def _require_same_labels(order: Labels, owner: str, axis: _Axis) -> None:
    remedy = "give them the same labels, or pass .to_numpy() to go by position"
    for labels, where, others, elsewhere in (
        (axis.labels, axis.where, set(order), owner),
        (order, owner, set(axis.labels), axis.where),
    ):
        seen = set()
        for label in labels:
            if label not in others:
                found = f"{where} have {excerpt(label)}, but {elsewhere} do not"
                raise InputError(f"the labels do not match: {found}; {remedy}")
            if label in seen:
                raise InputError(f"{where} have the label {excerpt(label)} twice, so they cannot be aligned")
            seen.add(label)


def _reorder(arguments: dict[str, Any], axis: _Axis, order: Labels) -> None:
    position = {label: i for i, label in enumerate(axis.labels)}
    positions = [position[label] for label in order]
    if axis.item is None:
        arguments[axis.key] = arguments[axis.key].take(positions, axis=axis.number)
    else:
        rows = arguments[axis.key] = list(arguments[axis.key])
        rows[axis.item] = rows[axis.item].take(positions)
