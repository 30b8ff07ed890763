"""Whether a cell of a table is a value or a word, so that labels can be told from entries such as h."""

import re
from enum import Enum, auto

from exactqp.algebra.reading.expressions import VALUE_WORDS
from exactqp.formats.matrix.entries import GREEK, MISSING
from exactqp.formats.matrix.text import Row

# In a table, longer names are far more often labels, units or months than a parameter.
PARAMETER = re.compile(rf"(?:[^\W\d_]|{GREEK}|lam|eps)(?:_?[0-9\u2080-\u2089]{{1,3}})?")
NAMES = re.compile(
    r"(?:(?<![0-9.])|(?![eEdD][+-]?[0-9]))[^\W\d\xb2\xb3\xb9\xbc-\xbe\u2070-\u2079][^\W\xb2\xb3\xb9\u2070-\u2079]*+"
)
_SIGN_LABEL = re.compile(r"\[,?[0-9]++,?\]|[=#]")
_ALGEBRAIC = re.compile(r"(?<![^\W\d])(?:sqrt|cbrt|cos|sin|tan)(?=\()|(?<![^\W\d])(?:pi|\u03c0)\b")
_FUNCTION = re.compile(
    r"(?<![^\W\d])(?:sqrt|cbrt|exp|log|sin|cos|tan)[(\[]|^#[A-Z/0]++[!?]$|^=.", re.IGNORECASE
)
_LONGEST = 500  # the start of a longer cell tells its kind


class Kind(Enum):
    BLANK = auto()
    VALUE = auto()  # an entry, or a faulty one that must not be skipped as a label
    NAME = auto()  # a label or the parameter
    WORD = auto()


def names_in(text: str) -> list[str]:
    """
    >>> names_in("2sqrt(3)*a - cos(pi/7)*b1 + 1e3")
    ['a', 'b1']
    """
    return [] if text.lower() in MISSING else NAMES.findall(_ALGEBRAIC.sub(" ", text))


def kind_of(text: str) -> Kind:
    """
    >>> [kind_of(text).name for text in ("1,5", "2h - 1", "1.2.3", "h", "x_1", "cost", "[1,]")]
    ['VALUE', 'VALUE', 'VALUE', 'NAME', 'NAME', 'WORD', 'WORD']
    """
    if not text:
        return Kind.BLANK
    text = text[:_LONGEST]
    if text.lower().lstrip("+-") in VALUE_WORDS or text.lower() in MISSING or _FUNCTION.search(text):
        return Kind.VALUE
    names = set(NAMES.findall(text))
    if not names:
        return Kind.WORD if _SIGN_LABEL.fullmatch(text) else Kind.VALUE
    name = names.pop()
    if names or not PARAMETER.fullmatch(name):
        return Kind.WORD
    if text == name:
        return Kind.NAME
    is_label = text.startswith(name) and not re.match(
        r"\s*+[-+*/^\xd7\xb7\xb2\xb3\u2074-\u2079]", text[len(name) :]
    )
    return Kind.WORD if is_label else Kind.VALUE


def parameters_in(rows: list[Row]) -> set[str]:
    """The bare names that stand among values, or twice in a row, and so are no labels."""
    found: set[str] = set()
    for row in rows:
        names = [cell.text for cell in row[1:] if cell.text[:1].isalpha()]
        if names and all(kind_of(name) is Kind.NAME for name in set(names)) and len(set(names)) == 1:
            repeated = len(names) > 1 or row[0].text == names[0]
            if repeated or any(kind_of(cell.text) is Kind.VALUE for cell in row):
                found.add(names[0])
    return found


def are_words(cells: Row) -> bool:
    """Whether the cells can only be labels. One may look like a value, as NA or 2020 can be a label."""
    kinds = [kind_of(cell.text) for cell in cells]
    words = {cell.text for cell, kind in zip(cells, kinds) if kind in (Kind.NAME, Kind.WORD)}
    values = kinds.count(Kind.VALUE) + kinds.count(Kind.BLANK)
    if values:
        return values == 1 and len(words) > 1
    return len(words) > 1 or Kind.WORD in kinds


def count_up(cells: Row, starts: tuple[int, ...] = (0, 1)) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return bool(cells) and any(all(cell.text == str(k) for k, cell in enumerate(cells, s)) for s in starts)
