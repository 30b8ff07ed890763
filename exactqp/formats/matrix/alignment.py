"""Labelled tables of one problem file, which need not list their rows and columns in one order."""

from exactqp.algebra.reading.notes import note
from exactqp.formats.matrix.text import MatrixText

# What the rows and the columns of each key stand for. A vector has only rows.
_AXES = {
    **dict.fromkeys(("q", "g", "lb", "ub", "u", "U", "S", "Q"), ("variables", None)),
    **dict.fromkeys(("vertices", "rays"), (None, "variables")),
    "G": ("inequalities", "variables"),
    "h": ("inequalities", None),
    "A": ("equations", "variables"),
    "b": ("equations", None),
}
_VECTORS = ("q", "g", "lb", "ub", "u", "h", "b")


class Alignment:
    """The first table that has labels for the variables, say, settles their order for the later ones."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[tuple[str, ...], str]] = {}  # by axis: the labels, and whose they are

    def rows_of(self, matrix: MatrixText, key: str, *, square: bool) -> list[list[str]]:
        rows, (down, across) = matrix.rows, matrix.labels
        row_axis, column_axis = _AXES.get(key, (None, None))
        if square:
            row_axis = column_axis = "variables"
            down = across = down or across
        elif key in _VECTORS and len(rows) == 1:
            row_axis, column_axis = None, row_axis
        row_order = self._order(row_axis, down, len(rows), key)
        column_order = self._order(column_axis, across, len(rows[0]), key)
        if row_order:
            rows = [rows[i] for i in row_order]
        if column_order:
            rows = [[row[j] for j in column_order] for row in rows]
        return rows

    def _order(self, axis: str | None, labels: tuple[str, ...], count: int, key: str) -> list[int] | None:
        """The places from which to take the rows or columns; None if they stay."""
        places = {label: place for place, label in enumerate(labels)}
        if axis is None or count < 2 or not len(places) == len(labels) == count:
            return None
        first, owner = self._first.setdefault(axis, (labels, key))
        if labels == first:
            return None
        if places.keys() != set(first):
            note(f"{key}: its labels are not those of {owner}, so the two are matched by position")
            return None
        note(f"{key}: matched its labels with those of {owner}, which are in another order")
        return [places[label] for label in first]
