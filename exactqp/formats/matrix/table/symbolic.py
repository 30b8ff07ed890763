"""Square tables in several parameters, whose first row would otherwise pass for labels."""

import re
from itertools import takewhile

from exactqp.formats.matrix.table.words import PARAMETER, Kind, are_words, count_up, kind_of, names_in
from exactqp.formats.matrix.text import MARGIN, Row, Source

_LARGEST = 500  # far past the orders for which conditions can be found
_FORMULA = re.compile(r"(?!.*\w\w +[^\W\d]\w)[\w\s.+\-*/^()\u221a\xb7\xd7\u22c5]*+")  # no two words in a row


def symbolic_entries(rows: list[Row], source: Source) -> list[Row] | None:
    """The entries of a table that has two names or more among them; None for any other table."""
    footers = list(takewhile(_is_sentence, reversed(rows[1:][-MARGIN:])))
    rows = rows[: len(rows) - len(footers)]
    found = _last_square(rows, may_have_labels=source.options.labels not in ("none", "columns"))
    if found is None:
        return None
    body, has_row_labels = found
    titles = rows[: -len(body)]
    has_header = False
    if not has_row_labels and _has_both_labels(body, source.options.labels):
        header, *body = body
        has_header = has_row_labels = True
    entries = [row[1:] for row in body] if has_row_labels else body
    if not _is_symbolic(entries) or any(_may_be_entries(title, len(entries)) for title in titles):
        if has_header and not source.options.labels and kind_of(header[0].text) is Kind.NAME:
            source.note("if the first row and column hold parameters and no labels, use --labels none")
        return None
    for title in titles + footers[::-1]:
        source.note_skipped(title[0].at)
    if has_header:
        source.note(f"read line {source.line(header[0].at)} as column labels")
    if has_row_labels:
        source.note("read the first column as row labels")
    return entries


def _is_sentence(row: Row) -> bool:
    return not all(_FORMULA.fullmatch(cell.text[:500]) for cell in row) and kind_of(row[0].text) is Kind.WORD


def _last_square(rows: list[Row], *, may_have_labels: bool) -> tuple[list[Row], bool] | None:
    """The square or triangle at the end of the table, and whether each of its rows has a label too."""
    width = max(map(len, rows[-MARGIN:] + rows[:1])) if len(rows[-1]) == 1 else len(rows[-1])
    if not 2 <= width <= _LARGEST or len(rows) > width + MARGIN:
        return None
    lengths = [len(row) for row in rows[-width:]]
    if lengths in ([width] * width, list(range(1, width + 1)), list(range(width, 0, -1))):
        return rows[-width:], False
    body = rows[1 - width :]
    if may_have_labels and [len(row) for row in body] == [width] * (width - 1):
        labels = [row[0] for row in body]
        return (body, True) if are_words(labels) or count_up(labels) else None
    return None


def _has_both_labels(square: list[Row], declared: str | None) -> bool:
    """A symmetric matrix repeats its first row in its first column, as a table repeats its labels."""
    if declared:
        return declared == "both"
    corner, *heads = square[0]
    if not corner.text:
        return True
    if kind_of(corner.text) is Kind.VALUE:
        return False
    if len(square[-1]) == 1:  # an upper triangle, unless only its first row has names
        return not _names(square[1:])
    if len(square) == 2:  # hardly anyone labels a single entry
        return kind_of(corner.text) is Kind.WORD and corner.text.isalpha() and not _names([square[1][1:]])
    column = [row[0] for row in square[1:]]
    if len(heads) < len(column) or not column[0].text:  # a triangle shows only one of the two
        heads = max(heads, column, key=lambda cells: sum(bool(cell.text) for cell in cells))
    are_distinct = len({cell.text for cell in heads}) == len(heads)
    are_plain = all(cell.text.isidentifier() for cell in heads)
    if len(_names([row[1:] for row in square[1:]])) < 2:
        return are_distinct and (are_words(heads) or all(cell.text.isdigit() for cell in heads))
    is_headed = kind_of(corner.text) is Kind.WORD and corner.text.islower() and corner.text.isalpha()
    return are_distinct and is_headed and (are_plain or count_up(heads))


def _names(rows: list[Row]) -> set[str]:
    return {name for text in {cell.text for row in rows for cell in row} for name in names_in(text)}


def _has_only_parameters(rows: list[Row]) -> bool:
    return all(map(PARAMETER.fullmatch, _names(rows)))


def _is_symbolic(rows: list[Row]) -> bool:
    """Long names are far more often words, unless the table shows by its symmetry that they are entries."""
    names = _names(rows)
    if len(names) < 2 or not all(_FORMULA.fullmatch(cell.text[:500]) for row in rows for cell in row):
        return False
    texts = [[cell.text.replace(" ", "") for cell in row] for row in rows]
    return _has_only_parameters(rows) or texts == [list(column) for column in zip(*texts)]


def _may_be_entries(title: Row, order: int) -> bool:
    return len(title) >= order and not (are_words(title) or count_up(title))
