"""The lines of text above and below the entries of a table."""

from exactqp.formats.matrix.table.words import Kind, are_words, count_up, kind_of, parameters_in
from exactqp.formats.matrix.text import MARGIN, Row


def find_body(rows: list[Row], *, square: bool, spaced: bool) -> tuple[int, int]:
    """The range of the rows that hold entries. A row that may be a damaged row of entries stays in it."""
    parameters = parameters_in(rows)

    def is_prose(row: Row) -> bool:
        first, *rest = (cell.text for cell in row if cell.text)
        if not rest:
            return kind_of(first) is Kind.WORD
        words = [kind_of(text) is not Kind.VALUE and text not in parameters for text in (first, *rest)]
        # Spaces cut a title such as "Table 2 of 3" into many cells, so there a tie counts as prose.
        needed = (len(words) + 1) // 2 if spaced else len(words) // 2 + 1
        return any(words[1:]) and sum(words) >= needed

    def is_title(index: int) -> bool:
        row, below = rows[index], rows[index + 1 : bottom]
        filled = [cell.text for cell in row if cell.text]
        ends_in_name = kind_of(filled[-1]) is Kind.NAME
        if square and ends_in_name and len(filled) <= 2 and _is_tip(row, below):
            return False
        if is_prose(row):
            return True
        if len(filled) == 1 and ends_in_name:
            return square or not any(filled[0] in cell.text for other in below for cell in other)
        if kind_of(filled[0]) is Kind.WORD or (square and are_words(row)):
            is_above_prose = len(below) > 1 and is_prose(below[0]) and len(row) <= len(below[0])
            return is_above_prose or _stands_apart(row, below, square)
        return False

    top, bottom = 0, len(rows)
    while bottom > max(1, len(rows) - MARGIN) and is_prose(last := rows[bottom - 1]):
        if all(kind_of(cell.text) is not Kind.WORD for cell in last[1:] or last):
            break  # a label and the parameter
        bottom -= 1
    while top < min(bottom - 1, MARGIN) and is_title(top):
        top += 1
    return top, bottom


def _is_tip(row: Row, below: list[Row]) -> bool:
    """Whether the rows grow as those of a lower triangle do."""
    return all(len(other) == len(row) + k for k, other in enumerate(below, 1))


def _stands_apart(row: Row, below: list[Row], square: bool) -> bool:
    """Whether a line such as "Example 3" cannot be a row of the table under it."""
    width = max(map(len, below))
    if are_words([other[0] for other in below[-2:]]):  # the rows have labels
        return len(row) < width and not _is_tip(row, below)
    if len(row) == width and count_up(row[1:]) and count_up([other[0] for other in below]):
        return square and len(below) == width  # or else it holds the column labels
    is_full_square = square and all(len(other) == len(below) for other in below)
    return is_full_square or len(row) not in (width, width + 1)
