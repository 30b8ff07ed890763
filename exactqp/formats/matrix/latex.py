"""Matrices in LaTeX."""

import re

from exactqp.base.errors import InputError, excerpt
from exactqp.base.limits import MAX_ENTRIES, MAX_NESTING, within
from exactqp.formats.matrix.decimals import decimal_speller
from exactqp.formats.matrix.entries import GREEK, PLAIN
from exactqp.formats.matrix.factors import factor_after, factor_before
from exactqp.formats.matrix.text import Cell, Grid, Row, Source, blanked, trimmed

BEGIN = re.compile(r"\\begin\s*+\{([pbBvV]?(?:small)?matrix\*?|[pbB]?NiceMatrix|array)\}")
_COMMENT = re.compile(r"%(?<!\\%)[^\n]*+")
_POSITION = re.compile(r"\s*+\[[a-z]\]")
_COLUMNS = re.compile(r"\s*+\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}")
_BREAK = re.compile(r"&|\\\\(?:\[[-0-9. ]++[a-z]{2}\])?|\\cr\b|\\.|\Z", re.DOTALL)
_LAYOUT = re.compile(
    r"(?<!\\)(?:\\[,;:! ]|~|\\(?:q?quad|displaystyle|textstyle|hline|hfill|nonumber|notag)\b"
    r"|\\(?:[hv]?phantom|hspace|label|tag)\{[^{}]*+\})"
)
_SIZE = r"\\(?:left|right|[bB]igg?[lr]?)(?![a-z])"
_FENCE = rf"(?:{_SIZE}\s*+)?(?:[][()|.]|\\[{{}}|]|\\[lr](?:brack|Vert))"
_FENCE_BEFORE = re.compile(rf"(?:{_FENCE})?(?<!\))(?<!\])\s*+\{{?\s*+\Z")
_FENCE_AFTER = re.compile(rf"\s*+\}}?\s*+(?:{_FENCE})?")
_MATH_BEGINS = re.compile(r"\$|\\[\[(]|\\begin\{[a-z]++\*?\}|\\(?:coloneqq|equiv)|[=&]")
_MATH_ENDS = re.compile(r"\$|\\[\])]|\\end\{[a-z]++\*?\}|\Z")
_MARKUP = re.compile(r"\$|\\[][()]|\\(?:begin|end)\{[a-z]++\*?\}|[\s.,]")
_NAMED = re.compile(r"[^=]{0,30}=")
_TOKEN = re.compile(r"\\[A-Za-z]++|\S")
_FRACTIONS = frozenset(rf"\{name}frac" for name in ("", "d", "t", "c", "s", "nice"))
_FONTS = frozenset(rf"\{name}" for name in ("mathbf", "mathrm", "mathit", "boldsymbol", "bm", "text", "num"))
_SYMBOLS = {r"\cdot": "*", r"\times": "*", r"\infty": "inf", "[": "(", "]": ")"}


def has_latex_matrix(text: str) -> bool:
    return "\\begin" in text and bool(BEGIN.search(text))


def read_latex(source: Source) -> Grid:
    source.limit(source.text.count("%"), MAX_ENTRIES // 4, "the number of comments", 0)
    code = blanked(_COMMENT, source.text)
    if code != source.text:
        source.note("skipped comments")
    begin = BEGIN.search(code)
    if begin is None:
        raise InputError(
            f"{source.name}: expected \\begin{{pmatrix}}, \\begin{{bmatrix}} or \\begin{{array}}"
        )
    if second := BEGIN.search(code, begin.end()):
        raise source.error(second.start(), "a second matrix begins here; give one matrix")
    end = re.compile(rf"\\end\s*+\{{{re.escape(begin[1])}\}}").search(code, begin.end())
    if not end:
        raise source.error(begin.start(), f"there is no \\end{{{begin[1]}}} for this matrix")
    start = begin.end()
    for argument in (_POSITION, _COLUMNS) if begin[1] == "array" else (_POSITION,):
        found = argument.match(code, start, end.start())
        start = found.end() if found else start
    rows = _rows(code, start, end.start(), source)
    factors = _surroundings(code, begin.start(), end.end(), source)
    decimals = decimal_speller(rows, source)
    return Grid(rows, lambda text: _spell(decimals(text)), factors)


def _rows(code: str, start: int, end: int, source: Source) -> list[Row]:
    source.limit_entries(code.count("&", start, end), start)
    source.limit(code.count("\\", start, end), 3 * MAX_ENTRIES, "the number of commands", start)
    rows: list[Row] = [[]]
    for mark in _BREAK.finditer(code, start, end):
        if mark[0] not in ("&", "", r"\cr") and not mark[0].startswith("\\\\"):
            continue
        text = code[start : mark.start()]
        if "\\" in text or "~" in text:
            text = blanked(_LAYOUT, text)
        rows[-1].append(trimmed(text.replace("{,}", ","), start))
        source.limit_side(len(rows[-1]), start)
        start = mark.end()
        if mark[0] != "&":
            source.limit_side(len(rows) - 1, start)
            rows.append([])
    rows = [row for row in rows if len(row) > 1 or (row and row[0].text)]
    if source.square:  # LaTeX lets a row stop early, but its entries stay in their columns
        width = max(map(len, rows), default=0)
        rows = [row + [Cell("", row[-1].at)] * (width - len(row)) for row in rows]
    return rows


def _surroundings(code: str, begin: int, end: int, source: Source) -> tuple[Cell, ...]:
    """The factors in the formula that holds the matrix. The text around that formula is skipped."""
    reach = 1_000
    offset = max(begin - reach, 0)
    before = blanked(_LAYOUT, code[offset:begin])
    start = max((found.end() for found in _MATH_BEGINS.finditer(before)), default=0)
    fence = _FENCE_BEFORE.search(before, start)
    factor = trimmed(before[start : fence.start() if fence else None], offset + start)
    after = blanked(_LAYOUT, code[end : end + reach])
    closing, stop = _FENCE_AFTER.match(after), _MATH_ENDS.search(after)
    assert closing and stop  # both patterns take the empty text
    rest = trimmed(after[closing.end() : stop.start()].rstrip().rstrip(".,;"), end + closing.end())
    head, tail = code[: offset + start], code[end + stop.start() :]
    if not stop[0] and tail.strip():
        rest = trimmed(code[rest.at :], rest.at)
    if re.search(r"&\s*+\Z", before[:start]) and not re.search(r"=\s*+&\s*+\Z", before[:start]):
        raise source.error(offset + start - 1, "the matrix is part of a longer formula; give one matrix")
    factors = factor_before(factor, source) + factor_after(rest, source)
    outside = _MARKUP.sub("", head[-reach:])
    if (outside and not _NAMED.fullmatch(outside)) or _MARKUP.sub("", tail[:reach]):
        source.note("skipped the text around the formula")
    return factors


def _spell(text: str) -> str:
    r"""
    >>> _spell(r"-\frac{1}{2}h^{2}")
    '-(((1))/((2)))h^(2)'
    """
    if PLAIN.fullmatch(text):
        return text
    if re.search(r"[0-9]\s*+\\[a-z]*frac\s*+(?:\{[0-9 ]++\}|[0-9])\s*+(?:\{[0-9 ]++\}|[0-9])", text):
        raise InputError(f"{excerpt(text)} may be a mixed number or a product; write + or \\cdot")
    if re.search(r"\^\s*+[0-9][0-9.]", text):
        raise InputError(f"in {excerpt(text)} only one digit is raised; put the exponent in braces")
    if re.search(
        r"[0-9.][\s}]*+\{\s*+[0-9.]++\s*+\}", re.sub(r"frac\s*+(?:\{[^{}]*+\}|[0-9])", " frac", text)
    ):
        raise InputError(f"{excerpt(text)} has numbers side by side")
    if re.search(r"[0-9]\s++[0-9]", re.sub(r"frac\s*+[0-9]\s*+[0-9]", "frac", text)):
        raise InputError(f"{excerpt(text)} has numbers side by side")
    text = re.sub(_SIZE, "", text)
    if re.fullmatch(r"\{[+-]\}[0-9.]++", text):
        return text[1] + text[3:]
    tokens = _TOKEN.findall(text)[::-1]
    plain = _group(tokens, 0, closed=False)
    return re.sub(r"(?<=[^\W\d])(?=\()|(?<=\))(?=[0-9])", "*", plain)


def _group(tokens: list[str], depth: int, *, closed: bool) -> str:
    """Plain arithmetic for the tokens, which are taken from the end, up to the closing brace."""
    within(depth, MAX_NESTING, "the nesting", "")
    parts: list[str] = []
    while tokens and tokens[-1] != "}":
        if tokens[-1] == r"\over":
            tokens.pop()
            return f"({''.join(parts)})/({_group(tokens, depth + 1, closed=closed)})"
        parts.append(_item(tokens, depth))
    if closed != bool(tokens):
        raise InputError("the braces do not match")
    del tokens[-1:]
    return "".join(parts)


def _item(tokens: list[str], depth: int) -> str:
    within(depth, MAX_NESTING, "the nesting", "")
    if not tokens or tokens[-1] == "}":
        raise InputError("a command lacks its argument")
    token = tokens.pop()
    if token == "{":
        inner = _group(tokens, depth + 1, closed=True)
        return inner and f"({inner})"
    if token in _FRACTIONS:
        return f"(({_item(tokens, depth + 1)})/({_item(tokens, depth + 1)}))"
    if token in _FONTS:
        return _item(tokens, depth + 1)
    if token in _SYMBOLS:
        return _SYMBOLS[token]
    if token[0] == "\\" and not re.fullmatch(GREEK, token[1:]):
        raise InputError(
            f"the command {excerpt(token)} is not read; entries are rational numbers or polynomials"
        )
    return token.removeprefix("\\")
