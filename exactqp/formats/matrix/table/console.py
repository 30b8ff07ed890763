"""Matrices as consoles print them: a common scale factor, and wide ones in blocks of columns."""

import re
from itertools import pairwise

from exactqp.formats.matrix.text import MARGIN, Cell, Row, Source, trimmed

_SCALE = re.compile(r"\s*+([0-9][0-9.]*+(?:[eE][+-]?[0-9]++)?)\s*+\*\s*+")
_COLUMNS = re.compile(r"Columns? ([0-9]{1,9})(?: (?:through|to|and) ([0-9]{1,9}))?:?")


def take_scale(lines: list[Cell], source: Source) -> tuple[Cell, ...]:
    """Remove MATLAB's line ``1.0e+03 *`` from above the entries, and return its factor."""
    for index, (text, at) in enumerate(lines[:MARGIN]):
        if found := _SCALE.fullmatch(text):
            del lines[index]
            source.note(f"multiplied every entry by the scale factor on line {source.line(at)}")
            return (trimmed(text[: found.end(1)], at),)
        if re.fullmatch(r"[-+0-9.eE\s]++", text):
            break
    return ()


def join_blocks(rows: list[Row], source: Source) -> list[Row]:
    """Rows of words with their blocks of columns side by side; other rows as they are."""
    joined = _matlab_blocks(rows, source) or _labelled_blocks(rows) or _wrapped_vector(rows)
    if joined:
        source.note("joined the blocks in which the columns were printed")
    return joined or rows


def _matlab_blocks(rows: list[Row], source: Source) -> list[Row] | None:
    starts = [i for i, row in enumerate(rows) if row[0].text in ("Column", "Columns")]
    headings = {i: found for i in starts if (found := _COLUMNS.fullmatch(" ".join(c.text for c in rows[i])))}
    if not headings:
        return None
    joined: list[Row] = []
    done = 0
    for start, end in pairwise([*headings, len(rows)]):
        first, last = int(headings[start][1]), int(headings[start][2] or headings[start][1])
        block, at = rows[start + 1 : end], rows[start][0].at
        if first != done + 1:
            raise source.error(at, f"expected the block that begins with column {done + 1}")
        joined = joined or [[] for _ in block]
        if not block or len(block) != len(joined):
            raise source.error(at, f"this block has {len(block)} rows, but the first has {len(joined)}")
        for whole, part in zip(joined, block):
            if len(part) != last - done:
                raise source.error(part[0].at, f"expected {last - done} entries, found {len(part)}")
            whole += part
        done = last
    return rows[: min(headings)] + joined


def _labelled_blocks(rows: list[Row]) -> list[Row] | None:
    """R and pandas repeat the row labels under each line of column labels."""
    for top in range(min(len(rows) - 3, 5)):
        if all(len(upper) + 1 == len(lower) for upper, lower in pairwise(rows[top:])):
            return None  # a lower triangle
        label = rows[top + 1][0].text
        repeats = (i for i in range(top + 2, len(rows) - 1) if rows[i + 1][0].text == label)
        height = next((i for i in repeats if len(rows[i]) + 1 == len(rows[i + 1])), top) - top
        if not height:
            continue
        blocks = [rows[i : i + height] for i in range(top, len(rows) - height + 1, height)]
        labels = [row[0].text for row in blocks[0][1:]]
        if len(blocks) > 1 and all(
            row[0].text == name and len(row) == len(header) + 1
            for header, *body in blocks
            for row, name in zip(body, labels)
        ):
            header = [cell for block in blocks for cell in block[0]]
            body = [
                rows[top + i][:1] + [c for block in blocks for c in block[i][1:]] for i in range(1, height)
            ]
            return [*rows[:top], header, *body, *rows[top + height * len(blocks) :]]
    return None


def _wrapped_vector(rows: list[Row]) -> list[Row] | None:
    """R begins each line of a vector with the position of its first entry."""
    vector: Row = []
    for label, *entries in rows:
        if label.text != f"[{len(vector) + 1}]":
            return None
        vector += entries
    return [[rows[0][0], *vector]] if len(rows) > 1 else None
