"""A factor before or after a matrix. Any other operation on the matrix is refused."""

import re

from exactqp.base.errors import excerpt
from exactqp.formats.matrix.text import Cell, Source

_LONGEST = 500
_TIMES = r"\.?\*|\\cdot|\\times|[\xd7\xb7]"
_TIMES_AT_END = re.compile(rf"(?:{_TIMES})\s*+$")
_NUMBER = r"[0-9][0-9.]*+(?:e[+-]?[0-9]++)?"
_ROOT = r"(?:[a-z]++\.)?sqrt\([0-9]++\)|Sqrt\[[0-9]++\]|\\sqrt\{[0-9]++\}"
_OPERATION = re.compile(rf"(?:(?P<divide>\.?/)|{_TIMES})\s*+(?P<factor>{_NUMBER}|{_ROOT})")
_GROUP = re.compile(r"\([^()]*+\)|\{[^{}]*+\}")
_SUM = re.compile(r"(?<![0-9.]e)(?<![0-9.]E)(?<!\^)[+-]")


def factor_before(cell: Cell, source: Source) -> tuple[Cell, ...]:
    text = cell.text
    if text in ("", "+"):
        return ()
    text = "-1" if text == "-" else _TIMES_AT_END.sub("", text[:_LONGEST]).strip()
    outside, count = text, 1
    while count:
        outside, count = _GROUP.subn("_", outside)
    is_call = text == cell.text and re.search(r"(?<![\\\w])[^\W\d]{2}", outside.replace("_", " "))
    if len(cell.text) > _LONGEST or _SUM.search(outside, 1) or is_call:
        raise source.error(cell.at, f"{excerpt(cell.text)} before the matrix is not a plain factor")
    source.note(f"multiplied every entry by {excerpt(text)}")
    return (Cell(text, cell.at),)


def factor_after(cell: Cell, source: Source) -> tuple[Cell, ...]:
    if not cell.text:
        return ()
    found = _OPERATION.fullmatch(cell.text)
    if not found:
        raise source.error(
            cell.at, f"{excerpt(cell.text)} follows the matrix; give one matrix, with at most a factor"
        )
    source.note(f"{'divided' if found['divide'] else 'multiplied'} every entry by {excerpt(found['factor'])}")
    return (Cell(f"1/{found['factor']}" if found["divide"] else found["factor"], cell.at),)
