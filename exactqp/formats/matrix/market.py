"""The Matrix Market exchange format."""

import re
from collections.abc import Iterator
from itertools import islice

from exactqp.base.errors import InputError, excerpt
from exactqp.formats.matrix.text import Cell, Grid, Row, Source, counted, filled_lines

BANNER = re.compile(r"^[ \t]*+%%?MatrixMarket\b[^\n]*+", re.IGNORECASE | re.MULTILINE)
_WORD = re.compile(r"\S++")
_WHOLE = re.compile(r"[0-9]++")
_INTEGER = re.compile(r"[+-]?[0-9]++")
_REAL = re.compile(
    r"[+-]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eEdD][+-]?[0-9]++|/[0-9]++)?|(?i:inf(?:inity)?))"
)
_QUALIFIERS = (
    ("matrix",),
    ("array", "coordinate"),
    ("integer", "real", "double", "pattern", "unsigned-integer"),
    ("general", "symmetric"),
)


def read_market(source: Source) -> Grid:
    layout, field, symmetry = _banner(source)
    lines = _data_lines(source)
    size = next(lines, None) or [Cell("", len(source.text))]
    if len(size) != (2 if layout == "array" else 3):
        what = "rows and columns" if layout == "array" else "rows, columns and entries"
        raise source.error(size[0].at, f"expected a line with the numbers of {what}")
    height, width, *stated = (_whole(cell, source) for cell in size)
    source.limit_side(max(height, width), size[0].at)
    source.limit_entries(max([height * width, *stated]), size[0].at)
    mirrored = symmetry == "symmetric"
    if mirrored and height != width:
        raise source.error(size[0].at, f"a symmetric matrix is square, not {height} x {width}")
    positions = height * (height + 1) // 2 if mirrored else height * width
    count = stated[0] if stated else positions
    by_column = ((i, j) for j in range(width) for i in range(j if mirrored else 0, height))
    zero = Cell("0", size[0].at)
    rows = [[zero] * width for _ in range(height)]
    indices = 0 if layout == "array" else 2
    words = indices if field == "pattern" else indices + 1
    found = 0
    for found, line in enumerate(lines, 1):
        if found > count:
            raise source.error(line[0].at, f"the header announces only {counted(count, 'entry', 'entries')}")
        if len(line) != words:
            raise source.error(line[0].at, f"expected {counted(words, 'number')} on the line")
        if layout == "array":
            i, j = next(by_column)
        else:
            i, j = _index(line[0], height, source), _index(line[1], width, source)
        if rows[i][j] is not zero:  # some programs add the two, and others keep the last
            earlier = source.line(rows[i][j].at)
            raise source.error(line[0].at, f"row {i + 1}, column {j + 1} was already given on line {earlier}")
        rows[i][j] = Cell("1", line[0].at) if field == "pattern" else line[-1]
        if mirrored:
            rows[j][i] = rows[i][j]
    if found < count:
        raise source.error(size[0].at, f"the header announces {count} entries, but the file has {found}")
    if field == "pattern":
        source.note("read each position of the pattern as 1")
    return Grid(rows, _integer if field.endswith("integer") else _real)


def _banner(source: Source) -> list[str]:
    found = BANNER.search(source.text)
    words = _words(Cell(found[0], found.start()), 6)[1:] if found else []
    if len(words) != len(_QUALIFIERS):
        at = found.start() if found else 0
        raise source.error(at, "expected a line such as %%MatrixMarket matrix coordinate real symmetric")
    for (word, at), known in zip(words, _QUALIFIERS):
        if word.lower() not in known:
            raise source.error(at, f"{excerpt(word)} is not read; expected {' or '.join(known[:4])}")
    qualifiers = [word.text.lower() for word in words[1:]]
    if qualifiers[:2] == ["array", "pattern"]:
        raise source.error(words[2].at, "a pattern needs the coordinate layout")
    return qualifiers


def _data_lines(source: Source) -> Iterator[Row]:
    for line in filled_lines(source.text):
        if not line.text.lstrip().startswith("%"):
            yield _words(line, 4)


def _words(line: Cell, most: int) -> Row:
    return [Cell(word[0], line.at + word.start()) for word in islice(_WORD.finditer(line.text), most)]


def _whole(cell: Cell, source: Source) -> int:
    if not _WHOLE.fullmatch(cell.text):
        raise source.error(cell.at, f"expected a whole number, found {excerpt(cell.text)}")
    return int(cell.text.lstrip("0")[:18] or 0)  # 18 digits are past every limit


def _index(cell: Cell, size: int, source: Source) -> int:
    index = _whole(cell, source)
    if not 1 <= index <= size:
        raise source.error(cell.at, f"the index {excerpt(cell.text)} is not between 1 and {size}")
    return index - 1


def _integer(text: str) -> str:
    if not _INTEGER.fullmatch(text):
        raise InputError(f"the header announces integers, but {excerpt(text)} is not one")
    return text


def _real(text: str) -> str:
    if not _REAL.fullmatch(text):
        raise InputError(f"{excerpt(text)} is not a number")
    return text.replace("d", "e").replace("D", "e")
