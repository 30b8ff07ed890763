"""Matrices as sympy.pprint draws them, with fractions and powers that take several lines."""

import re
from itertools import groupby

from exactqp.base.errors import InputError
from exactqp.base.limits import MAX_NESTING, MAX_ORDER, within
from exactqp.formats.matrix.text import Cell, Grid, Row, Source, filled_lines

_LEFT, _RIGHT = "\u23a1\u23a2\u23a3[", "\u23a4\u23a5\u23a6]"
_DRAWN = re.compile(r"\u23a1|^ *+\[ {2,}+\] *+\n *+\[", re.MULTILINE)  # in ASCII a blank row gives it away
_BAR = "\u2500"
_PARENTHESES = {**dict.fromkeys("\u239b\u239c\u239d", "("), **dict.fromkeys("\u239e\u239f\u23a0", ")")}
_GAP = re.compile(r"#(?: ?#)*+")  # in the shadow of a row, two blanks part the entries
_NAMED = re.compile(r"(?:[\w\[\]]{1,30} *+[=:])?")
_TALLEST = 50
_ADVICE = "write print(M) instead of pprint(M)"

Block = list[str]  # lines of one length


def is_pretty(text: str) -> bool:
    return bool(_DRAWN.search(text, 0, 1_000_000))


def read_pretty(source: Source) -> Grid:
    source.limit(source.text.count("\n"), MAX_ORDER * _TALLEST, "the number of lines", 0)
    rows = []
    for is_blank, band in groupby(_inner_lines(source), key=lambda line: line.text.isspace()):
        if not is_blank:
            rows.append(_row(list(band), source))
            source.limit_side(len(rows), rows[-1][0].at)
    return Grid(rows, str)


def _inner_lines(source: Source) -> list[Cell]:
    """What stands between the tall brackets."""
    lines: list[Cell] = []
    for text, at in filled_lines(source.text):
        left = min((text.index(mark) for mark in _LEFT if mark in text), default=-1)
        if left < 0 or text.lstrip().startswith((">>>", "In [", "Out[")):
            source.note_skipped(at)
            continue
        text = text.rstrip()
        if text[-1] not in _RIGHT or not _NAMED.fullmatch(text[:left].strip()):
            raise source.error(at, f"this line is cut, or holds more than the matrix; {_ADVICE}")
        if lines and (len(text) - left - 2 != len(lines[0].text) or text[left] == _LEFT[0]):
            raise source.error(at, f"this line does not continue the matrix above it; {_ADVICE}")
        lines.append(Cell(text[left + 1 : -1], at + left + 1))
    if _LEFT[0] in source.text and _LEFT[2] not in source.text:
        raise source.error(len(source.text), "the last line of the matrix is missing")
    return lines


def _row(band: list[Cell], source: Source) -> Row:
    source.limit(len(band), _TALLEST, "the number of lines of one row", band[0].at)
    lines = [line.text for line in band]
    shadow = "".join(" " if set(column) == {" "} else "#" for column in zip(*lines))
    row: Row = []
    for found in _GAP.finditer(shadow):
        at = band[0].at + found.start()
        source.limit_side(len(row) + 1, at)
        try:
            row.append(Cell(_flattened(_columns(lines, *found.span()), 0), at))
        except InputError as error:
            raise type(error)(f"{source.where(at)}{error}") from None
    return row


def _columns(block: Block, start: int, end: int) -> Block:
    return [line[start:end] for line in block]


def _flattened(block: Block, depth: int) -> str:
    """One line of arithmetic for a drawing.

    >>> _flattened([" 2    ", "h    1", "-- + -", "2    3"], 0)
    '((h^(2))/(2)) + ((1)/(3))'
    """
    within(depth, MAX_NESTING, "the nesting", "")
    block = [line for line in block if line.strip()]
    if len(block) == 1:
        return "".join(_PARENTHESES.get(sign, sign) for sign in block[0]).strip()
    base = _baseline(block)
    above, line, below = block[:base], block[base], block[base + 1 :]
    parts = []
    for run in re.finditer(rf"{_BAR}++|-++| ++|.", line):
        over, under = _columns(above, *run.span()), _columns(below, *run.span())
        has_over, has_under = bool("".join(over).strip()), bool("".join(under).strip())
        if run[0] in _PARENTHESES:
            parts.append(_PARENTHESES[run[0]])
        elif run[0][0] in (_BAR, "-") and has_over and has_under:
            parts.append(f"(({_flattened(over, depth + 1)})/({_flattened(under, depth + 1)}))")
        elif run[0].isspace() and has_over and not has_under:
            parts.append(f"^({_flattened(over, depth + 1)})")
        elif not has_over and not has_under:
            parts.append(run[0])
        else:
            raise InputError(f": this entry is drawn in a way that is not read; {_ADVICE}")
    return "".join(parts).strip()


def _baseline(block: Block) -> int:
    """The line on which the leftmost sign stands. If that is a fraction, its bar is the longest."""
    for j, column in enumerate(zip(*block)):
        filled = [i for i, sign in enumerate(column) if sign != " " and sign not in _PARENTHESES]
        if filled:
            return max(filled, key=lambda i: _bar_length(block[i][j:]))
    raise InputError(f": this entry is drawn in a way that is not read; {_ADVICE}")


def _bar_length(line: str) -> int:
    return len(line) - len(line.lstrip(_BAR)) or len(line) - len(line.lstrip("-"))
