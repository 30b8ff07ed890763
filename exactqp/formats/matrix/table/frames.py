"""Tables as pandas prints them: aligned columns whose labels may hold spaces, and its lines around them."""

import re
from itertools import pairwise

from exactqp.formats.matrix.table.words import Kind, kind_of
from exactqp.formats.matrix.text import Cell, Row, Source, trimmed

_DIMENSIONS = re.compile(r"\[[0-9]++ rows x [0-9]++ columns\]")
_SERIES_FOOTER = re.compile(r"(?:(?:Freq|Name|Length): .*, )?dtype: \w++")
_SERIES_LINE = re.compile(r"(?P<label>\S.*?) {3,}+(?P<entry>\S.*)")
_WORD_END = re.compile(r"\S(?!\S)")
_YEAR_OR_CODE = re.compile(r"[1-9][0-9]{3,}+")
_LONGEST = 20_000  # pandas wraps its lines long before this


def without_footer(lines: list[Cell], source: Source) -> list[Cell]:
    if lines and _DIMENSIONS.fullmatch(lines[-1].text.strip()):
        source.note_skipped(lines[-1].at)
        return lines[:-1]
    return lines


def series_entries(lines: list[Cell], source: Source) -> list[Row] | None:
    """A printed Series ends with its dtype, and each of its lines begins with a label."""
    if len(lines) < 2 or not _SERIES_FOOTER.fullmatch(lines[-1].text.strip()):
        return None
    body = lines[:-1]
    if len(body) > 1 and "   " not in body[0].text.strip():
        body = body[1:]  # the name of the index
    labels, rows = [], []
    for text, at in body:
        found = _SERIES_LINE.fullmatch(text.strip()) if len(text) < _LONGEST else None
        if not found:
            return None
        labels.append(Cell(found["label"], at))
        rows.append([trimmed(found["entry"], at + found.start("entry"))])
    source.keep_labels(labels, [])
    source.note("read the first column as the labels of a pandas Series")
    return rows


def aligned_rows(lines: list[Cell]) -> list[Row] | None:
    """The cells of a printed frame whose labels hold spaces or are named; None for any other table."""
    lines = [Cell(text.rstrip().removesuffix("\\").rstrip(), at) for text, at in lines]
    if len(lines) < 3 or max(len(line.text) for line in lines) > _LONGEST:
        return None
    rows: list[Row] = []
    has_index_name = False
    for header, body, is_named in _blocks(lines):
        block = _cut(header, body)
        if block is None:
            return None
        corner, *heads = block[0]
        labels = [row[0].text for row in block[1:]]
        if corner.text and not is_named and [head.text for head in heads] != labels:
            return None  # the header may be a row of entries
        rows += [heads, *block[1:]]
        has_index_name |= is_named
    has_spaces = any(" " in cell.text for row in rows for cell in row)
    return rows if has_spaces or has_index_name else None


def _blocks(lines: list[Cell]) -> list[tuple[Cell, list[Cell], bool]]:
    """The header and the body of each block of columns, and whether the index's name stood between them."""
    blocks: list[tuple[Cell, list[Cell], bool]] = []
    is_named = len(lines[1].text) < len(lines[0].text) == len(lines[2].text)
    first = 2 if is_named else 1
    label = lines[first].text.split("  ")[0]
    repeats = [i for i in range(first + 1, len(lines)) if lines[i].text.split("  ")[0] == label]
    height = repeats[0] - first if repeats else len(lines)
    for start in range(0, len(lines), height):
        blocks.append((lines[start], lines[start + first : start + height], is_named))
    return blocks


def _cut(header: Cell, body: list[Cell]) -> list[Row] | None:
    """Entries and their column's label end at the same place. Each row gets its label first."""
    if len(body) < 2 or any(len(line.text) != len(header.text) for line in body):
        return None
    ends = [
        found.end()
        for found in _WORD_END.finditer(header.text)
        if all(_WORD_END.match(line.text, found.start()) for line in body)
    ]
    while ends and _is_within_label(body[0].text[: ends[0]]):
        del ends[0]
    if not ends:
        return None
    # The labels of the rows stop where the first column's longest entry starts.
    border = min(line.text.rfind(" ", 0, ends[0]) for line in body)
    head_start = header.text.rfind("  ", 0, ends[0]) + 1
    if border < 1 or not all(line.text[:border].strip() and line.text[border] == " " for line in body):
        return None
    rows = [_cells(header, [0, head_start, *ends])] + [_cells(line, [0, border, *ends]) for line in body]
    entries = [cell.text for row in rows[1:] for cell in row[1:]]
    is_clean = all(" " not in text and kind_of(text) in (Kind.VALUE, Kind.NAME) for text in set(entries))
    has_labels = _are_labels(rows[0][1:]) and _are_labels([row[0] for row in rows[1:]])
    return rows if is_clean and has_labels else None


def _is_within_label(start_of_line: str) -> bool:
    words = start_of_line.split()
    return len(words) == 1 or kind_of(words[-1]) is Kind.WORD


def _cells(line: Cell, borders: list[int]) -> Row:
    return [trimmed(line.text[start:end], line.at + start) for start, end in pairwise(borders)]


def _are_labels(cells: Row) -> bool:
    return all(kind_of(cell.text) is not Kind.VALUE or cell.text.isdigit() for cell in cells) or any(
        kind_of(cell.text) is Kind.WORD for cell in cells
    )


def inside_repeated_labels(rows: list[Row], source: Source) -> list[Row] | None:
    """The entries of a square table whose rows have the labels of its columns, as those of df.cov() have."""
    order = len(rows[-1]) - 1
    if order < 2 or len(rows) <= order or any(len(row) != order + 1 for row in rows[-order:]):
        return None
    *titles, header = rows[:-order]
    if len(header) == 1 and titles:  # the name of the index
        titles, header = [*titles[:-1], header], titles[-1]
    labels = [row[0].text for row in rows[-order:]]
    corner = header[:-order]
    if [cell.text for cell in header[-order:]] != labels or len(set(labels)) < order:
        return None
    if len(corner) > 1 or (corner and kind_of(corner[0].text) not in (Kind.BLANK, Kind.WORD)):
        return None  # the first row of any symmetric matrix repeats its first column
    values = [label for label in labels if kind_of(label) in (Kind.VALUE, Kind.BLANK)]
    if len(values) > 1 and not all(map(_YEAR_OR_CODE.fullmatch, values)):
        return None
    if labels[-1].lower().removeprefix("grand ") in ("total", "totals", "sum", "all"):
        return None
    for title in titles:
        source.note_skipped(title[0].at)
    source.note(f"read line {source.line(header[0].at)} as column labels")
    source.note("read the first column as row labels")
    source.keep_labels(header[-order:], header[-order:])
    return [row[1:] for row in rows[-order:]]
