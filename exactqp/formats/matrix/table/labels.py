"""The labels of a table's rows and columns: words, or the numbers that pandas and R write."""

import re

from exactqp.base.errors import InputError, excerpt
from exactqp.formats.matrix.table.titles import find_body
from exactqp.formats.matrix.table.words import Kind, are_words, count_up, kind_of
from exactqp.formats.matrix.text import Row, Source

_INDEX = re.compile(r"(?:|#|id|idx|index|i|no\.?|row|rows|row\.names|name|label|unnamed: 0)", re.IGNORECASE)
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|all)", re.IGNORECASE)


def without_labels(rows: list[Row], source: Source, *, spaced: bool) -> list[Row]:
    """The entries of a table, without titles, labels and empty margins."""
    top, bottom = find_body(rows, square=source.square, spaced=spaced)
    indent = min(next(j for j, cell in enumerate(row) if cell.text) for row in rows[top:bottom])
    table = _Table([row[indent:] for row in rows[top:bottom]], rows[top - 1][indent:] if top else [], source)
    above = table.header
    if source.options.labels:
        table.take_declared(source.options.labels)
    else:
        table.infer()
    if source.square:
        table.refuse_lost_rows(rows[max(top - 1, 0) : top] + rows[bottom : bottom + 1])
        if len(table.rows) == 1 and bottom < len(rows):
            raise source.error(rows[bottom][0].at, "this line is not a row of numbers")
    titles = rows[:top]
    if table.header is above and table.has_header:
        titles = titles[:-1]  # the last of them labels the columns
    for row in titles + rows[bottom:]:
        source.note_skipped(row[0].at)
    if table.has_header:
        source.note(f"read line {source.line(table.header[0].at)} as column labels")
    if table.labels:
        source.note("read the first column as row labels")
    if table.labels and source.square and not source.options.labels:
        table.check_labels(([] if table.has_header else titles[-1:]) + rows[bottom : bottom + 1])
    width = max(map(len, table.rows), default=0)
    source.keep_labels(table.labels, table.header[-width:] if table.has_header else [])
    return table.rows


def _are_numbering(cells: Row, has_other_labels: bool) -> bool:
    """Without other labels, a short count such as 1, 2 is too likely to be entries."""
    return len(cells) > 1 and count_up(cells, (0, 1) if has_other_labels or len(cells) > 2 else (0,))


class _Table:
    def __init__(self, rows: list[Row], above: Row, source: Source) -> None:
        self.rows, self.header, self._source = rows, above, source
        self.labels: Row = []
        self._numbered = False

    @property
    def has_header(self) -> bool:
        """Whether the line above the entries has a label for each column."""
        return self._numbered or self._header_fits(self._width, has_corner=bool(self.labels))

    def _header_fits(self, width: int, *, has_corner: bool) -> bool:
        """Above row labels there may be one more cell, in the corner."""
        spare = len(self.header) - width
        return bool(self.header) and (spare == 0 or (spare == 1 and has_corner))

    @property
    def _width(self) -> int:
        return max(map(len, self.rows), default=0)

    @property
    def _column(self) -> Row:
        return [row[0] for row in self.rows]

    def take_declared(self, labels: str) -> None:
        by_row = labels in ("rows", "both")
        width = self._width - 1 if by_row else self._width
        has_header = self._header_fits(width, has_corner=by_row)
        one_too_many = self._source.square and len(self.rows) == width + 1
        if labels in ("columns", "both") and (one_too_many or not has_header):
            self._take_header()
        if by_row:
            self._take_labels()

    def infer(self) -> None:
        if self._has_numbered_header_and_labels():
            self._take_header()
            self._take_labels()
            return
        if self._has_row_labels():
            self._take_labels()
        first, width = self.rows[0], self._width
        if self._source.square:
            if len(self.rows) == width + 1 and self.labels and _TOTAL.fullmatch(self.labels[-1].text):
                self._source.note_skipped(self.labels[-1].at)
                del self.rows[-1], self.labels[-1]
            elif len(self.rows) == width + 1 and self._is_size(first):
                self._source.note(f"read line {self._source.line(first[0].at)} as the size of the matrix")
                del self.rows[0], self.labels[:1]
            elif len(self.rows) == width + 1 == len(first) + 1 and _are_numbering(first, bool(self.labels)):
                self._take_header()
                del self.labels[:1]
            elif self._has_doubtful_corner():
                raise self._doubt(
                    first, f"{excerpt(first[0].text)} may be the parameter or head the labels", "both"
                )
        elif len(self.rows) > 1 and width > 1:
            if not self.has_header:
                self._doubt_count(first, "the first row", "both" if self.labels else "columns")
            if not self.labels:
                self._doubt_count(self._column, "the first column", "both" if self.has_header else "rows")

    def _has_numbered_header_and_labels(self) -> bool:
        first, *rest = self.rows
        below = self._column[1:]
        if not rest or not (count_up(below) or are_words(below)):
            return False
        width = max(map(len, rest))
        if len(first) == width and not first[0].text:
            return are_words(below) or count_up(first[1:])
        if len(first) == width:
            return (
                kind_of(first[0].text) is Kind.WORD and width > 2 and count_up(first[1:]) and count_up(below)
            )
        is_triangle = len(self.rows) == width == 2 and not self._is_indented(first)
        return count_up(first) and all(len(row) == len(first) + 1 for row in rest) and not is_triangle

    def _has_row_labels(self) -> bool:
        column, width, header = self._column, self._width, self.header
        if width == 1:
            return False
        if are_words(column):
            return True
        lacks_corner = len(header) == width - 1 and bool(header[0].text)
        has_corner = len(header) == width and bool(_INDEX.fullmatch(header[0].text))
        is_marked = has_corner or (lacks_corner and self._is_indented(header))
        if self._source.square:
            repeats = [cell.text for cell in header[-len(column) :]] == [cell.text for cell in column]
            return len(column) == width - 1 and (is_marked or repeats or _are_numbering(column, bool(header)))
        if count_up(column) and (is_marked or (lacks_corner and self._source.text[header[0].at] == '"')):
            return True
        if is_marked or (lacks_corner and width > 2 and len(column) > 1 and count_up(column)):
            raise self._doubt(column, "the first column may hold labels or entries", "both", "columns")
        return False

    def _is_indented(self, row: Row) -> bool:
        """pandas and R print the column labels to the right of the row labels."""
        starts = [cell.at - self._source.text.rfind("\n", 0, cell.at) for cell in (row[0], self.rows[-1][0])]
        return starts[0] > starts[1] + len(self.rows[-1][0].text)

    def _is_size(self, row: Row) -> bool:
        return (
            len(self.rows) > 2
            and len(row) in (1, 2)
            and all(cell.text == str(len(self.rows) - 1) for cell in row)
        )

    def _has_doubtful_corner(self) -> bool:
        first = self.rows[0]
        if self.labels or len(first) < 3 or first[0].text == "h" or kind_of(first[0].text) is not Kind.NAME:
            return False
        return count_up(first[1:]) and count_up(self._column[1:])

    def _doubt_count(self, cells: Row, what: str, labels: str) -> None:
        """Where any shape is possible, only the user knows whether 0, 1, 2 are entries."""
        if count_up(cells, (0,)) and len(cells) > 2:
            without = {"both": "rows" if self.labels else "columns"}.get(labels, "none")
            raise self._doubt(cells, f"{what} counts 0, 1, 2 and may hold labels or entries", labels, without)
        if count_up(cells, (0,)) and len(cells) == 2:
            self._source.note(f"read 0, 1 in {what} as entries, not labels")

    def _doubt(self, cells: Row, why: str, labels: str, without: str = "none") -> InputError:
        return self._source.error(
            cells[0].at, f"{why}; say which with --labels {labels} or --labels {without}"
        )

    def _take_header(self) -> None:
        self.header, self._numbered = self.rows.pop(0), True

    def _take_labels(self) -> None:
        self.labels = self._column
        self.rows = [row[1:] for row in self.rows]

    def refuse_lost_rows(self, neighbours: list[Row]) -> None:
        """A triangle without its longest row is still a triangle, so that row must not pass for a title."""
        order, has_words = len(self.rows), are_words(self.labels)
        is_full = all(len(row) == order and row[0].text for row in self.rows)
        if is_full and order > 1 and (has_words or not self.labels):
            return
        for row in neighbours:
            cells = [cell for cell in row if cell.text]
            if has_words:
                del cells[:1]  # the row's label
            words = [cell for cell in cells if kind_of(cell.text) is Kind.WORD]
            has_value = any(kind_of(cell.text) is Kind.VALUE for cell in cells)
            if len(cells) > order and len(words) == 1 and has_value:
                raise self._source.error(
                    words[0].at,
                    f"{excerpt(words[0].text)} is not a number; if the line is a title, put # before it",
                )

    def check_labels(self, neighbours: list[Row]) -> None:
        """Refuse a table whose labels show that its entries are not those of a symmetric matrix."""
        names = [cell.text for cell in self.labels]
        heads = self.header[-len(names) :] if self.has_header else []
        insist = f"; --labels {'both' if heads else 'rows'} reads it as it stands"
        if _TOTAL.fullmatch(names[-1]):
            raise self._source.error(self.labels[-1].at, f"the last row seems to hold totals{insist}")
        if len(names) == self._width and not (count_up(heads) and count_up(self.labels)):
            columns = {cell.text for cell in heads}
            for label, head in zip(self.labels, heads):
                if label.text != head.text and label.text in columns:
                    why = f"the row {excerpt(label.text)} has the place of the column {excerpt(head.text)}"
                    raise self._source.error(label.at, why + insist)
        if any(len(row) != len(names) or not row[0].text for row in self.rows):
            for row in neighbours:
                if len(row) == 1 and row[0].text.count(" ") <= max(name.count(" ") for name in names):
                    raise self._source.error(
                        row[0].at, f"this may label a row of a triangle with no diagonal{insist}"
                    )
