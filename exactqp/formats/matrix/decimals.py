"""Which of the point and the comma is the decimal mark of a file, and which groups thousands."""

import re
from collections.abc import Callable

from exactqp.base.errors import InputError, excerpt
from exactqp.formats.matrix.text import Cell, Row, Source

_OTHER = {".": ",", ",": "."}
_NAMES = {".": "point", ",": "comma"}
_NUMERAL = re.compile(r"[0-9.,]++")
_DECIMAL = {mark: re.compile(rf"[0-9]*+[{mark}][0-9]*+") for mark in _OTHER}
_GROUPED = {
    mark: re.compile(rf"[1-9][0-9]{{0,2}}(?:[{other}][0-9]{{3}})++(?:[{mark}][0-9]*+)?")
    for mark, other in _OTHER.items()
}
_SPACED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[ '][0-9]{3})++(?:[.,][0-9]*+)?")


def decimal_speller(rows: list[Row], source: Source, *, doubt_points: bool = False) -> Callable[[str], str]:
    """A function that writes the numbers of a cell with a decimal point and without groups.

    ``doubt_points`` is for files with semicolons, whose 1.234 may well be an integer.
    """
    mark = source.options.decimal or _find_mark(rows, source, doubt_points)
    other = _OTHER[mark]

    def numeral(found: re.Match[str]) -> str:
        if other in found[0]:
            if not _GROUPED[mark].fullmatch(found[0]):
                raise InputError(f"{excerpt(found[0])} is not a number with a decimal {_NAMES[mark]}")
            source.note(f"read the {_NAMES[other]} as a thousands separator")
        return found[0].replace(other, "").replace(",", ".")

    def spell(text: str) -> str:
        if _SPACED.fullmatch(text):
            source.note("read spaces or apostrophes within numbers as thousands separators")
            text = text.replace(" ", "").replace("'", "")
        return _NUMERAL.sub(numeral, text) if other in text else text.replace(",", ".")

    return spell


def _find_mark(rows: list[Row], source: Source, doubt_points: bool) -> str:
    if not doubt_points and not any("," in cell.text for row in rows for cell in row):
        return "."
    proof: dict[str, Cell] = {}  # a number that can be read only with this decimal mark
    doubt: dict[str, Cell] = {}  # a number such as 1,234, by its mark
    grouped = False
    for row in rows:
        for text, at in row:
            if "," not in text and "." not in text:
                continue
            for numeral in _NUMERAL.findall(text):
                plain = [mark for mark in _OTHER if _DECIMAL[mark].fullmatch(numeral)]
                groups = [mark for mark in _OTHER if _GROUPED[mark].fullmatch(numeral)]
                if plain and groups:
                    doubt.setdefault(plain[0], Cell(numeral, at))
                elif groups or (plain and len(numeral) > 1):
                    proof.setdefault((plain or groups)[0], Cell(numeral, at))
                    grouped |= bool(groups)
    if len(proof) == 2:
        point, comma = proof["."], proof[","]
        raise source.error(
            comma.at,
            f"{excerpt(comma.text)} needs a decimal comma, but {excerpt(point.text)} on line "
            f"{source.line(point.at)} needs a decimal point; if the comma separates entries, use --delimiter",
        )
    mark = next(iter(proof), ".")
    unsettled = None if grouped else doubt.get(_OTHER[mark])
    if not proof and doubt_points:
        unsettled = unsettled or doubt.get(".")
    if unsettled:
        raise source.error(
            unsettled.at,
            f"{excerpt(unsettled.text)} may have a decimal mark or a thousands separator; "
            f"name the decimal mark with --decimal point or --decimal comma",
        )
    if mark == ",":
        source.note("read the comma as the decimal mark")
    return mark
