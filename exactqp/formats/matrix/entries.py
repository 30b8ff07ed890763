"""From a cell in the notation of its format to the clean text of a number or a polynomial."""

import re
from collections.abc import Callable

from gmpy2 import mpz

from exactqp.algebra import multivariate
from exactqp.algebra.multivariate import Terms
from exactqp.algebra.numbers import Rational, match_number, number_text
from exactqp.algebra.reading.expressions import INFINITIES, parse_polynomial
from exactqp.algebra.reading.polynomials import can_be_parameter
from exactqp.base.errors import InputError, excerpt
from exactqp.base.limits import MAX_DIGITS, ORDINARY_DIGITS, spend_digits, within
from exactqp.formats.matrix.text import Cell, Grid, Source

MAX_ENTRY_LENGTH = 4 * MAX_DIGITS
MISSING = frozenset(("", "na", "nan", "<na>", "n/a", "#n/a", "none", "null"))
GREEK = (
    "alpha|beta|gamma|delta|epsilon|varepsilon|zeta|eta|theta|vartheta|kappa|lambda|mu|nu|xi|rho|sigma|tau"
    "|phi|varphi|chi|psi|omega"
)
ELISION = re.compile(r"\.\.\.|^\.\.$|[\u2026\u22ee-\u22f1]|\\[lcvd]?dots|<<[0-9]++>>")

# Numbers that are within every limit and mean the same in every format.
PLAIN = re.compile(
    r"-?(?:[0-9]{1,30}+(?:\.[0-9]{0,30}+)?(?:[eE][+-]?0?[0-9]{1,2})?|[0-9]{1,30}/[1-9][0-9]{0,30})"
)
_IMAGINARY = frozenset(("i", "j", "I", "J", "im"))


def terms_of(text: str, where: str) -> Terms:
    within(len(text), MAX_ENTRY_LENGTH, "the length of an entry", where)
    number = match_number(text, where)
    return parse_polynomial(text, where, {}) if number is None else multivariate.constant(number)


def terms_text(terms: Terms) -> str:
    """
    >>> terms_text(terms_of("(h - 1/2)^2", "x"))
    'h^2 - h + 1/4'
    """
    text = ""
    for monomial in sorted(terms, key=len, reverse=True):
        value = terms[monomial]
        parts = [] if monomial and abs(value) == 1 else [number_text(abs(value))]
        if monomial:
            parts.append(multivariate.monomial_text(monomial))
        if text:
            text += " - " if value < 0 else " + "
        elif value < 0:
            text = "-"
        text += "*".join(parts)
    return text or "0"


def clean_rows(grid: Grid, source: Source) -> list[list[str]]:
    """The entries, multiplied by the grid's factors. A missing one is the empty text."""
    entries = _Entries(source, grid.spell)
    for factor in grid.factors:
        entries.scale_by(factor)
    rows = [[entries.clean(cell) for cell in row] for row in grid.rows]
    if entries.parameter not in (None, "h"):
        source.note(f"took {excerpt(entries.parameter)} for the parameter")
    return rows


def _digits(value: Rational) -> int:
    return mpz(value.numerator).num_digits() + mpz(value.denominator).num_digits()


class _Entries:
    def __init__(self, source: Source, spell: Callable[[str], str]) -> None:
        self.parameter: str | None = None
        self._source, self._spell = source, spell
        self._factor: Terms | None = None
        self._known: dict[str, tuple[str, int]] = {}  # the clean text, and how many digits it stands for

    def scale_by(self, cell: Cell) -> None:
        text = self.clean(cell)  # this includes the earlier factors
        if text in ("", "inf", "-inf"):
            raise self._source.error(cell.at, f"the factor {excerpt(cell.text)} is not a number")
        self._factor = terms_of(text, self._source.where(cell.at))
        self._known.clear()

    def clean(self, cell: Cell) -> str:
        try:
            known = self._known.get(cell.text)
            if known is None:
                known = self._known[cell.text] = self._read(cell.text)
            if known[1] > ORDINARY_DIGITS:
                spend_digits(known[1], "")
        except InputError as error:  # a place is costly to find, so it is added only now
            why = str(error).removeprefix(": ")
            raise type(error)(f"{self._source.where(cell.at)}: {why}") from None
        return known[0]

    def _read(self, written: str) -> tuple[str, int]:
        within(len(written), MAX_ENTRY_LENGTH, "the length of an entry", "")
        if ELISION.search(written):
            raise InputError(
                f"{excerpt(written)} stands for entries that are left out; give the whole matrix"
            )
        if written.lower() in MISSING:
            return "", 0
        text = self._spell(written).strip()
        if self._factor is None and PLAIN.fullmatch(text):
            return text, 0
        if text.lower() in MISSING:
            return "", 0
        unsigned = text[1:] if text[0] in "+-" else text
        if unsigned.lower() in INFINITIES and not self._source.square and self._factor is None:
            return "-inf" if text[0] == "-" else "inf", 0  # a bound that is absent
        terms = terms_of(text, "")
        self._check_names(terms, written)
        if self._factor is not None:
            terms = multivariate.product(terms, self._factor, "")
        is_number = self._factor is None and match_number(text, "") is not None
        clean = text if is_number else terms_text(terms)
        digits = sum(map(_digits, terms.values()))
        has_grown = digits > len(written) + 4
        return clean, digits if has_grown else 0

    def _check_names(self, terms: Terms, written: str) -> None:
        for name in sorted({name for monomial in terms for name in monomial}):
            if name in _IMAGINARY:
                raise InputError(f"{excerpt(written)} is complex, but the entries must be real")
            if not can_be_parameter(name) or name.startswith("|"):
                raise InputError(f"{excerpt(written)} is not a rational number")
            if self.parameter not in (None, name):
                raise InputError(
                    f"found the name {excerpt(name)}, but the parameter is {excerpt(self.parameter)} "
                    f"and there can be only one"
                )
            self.parameter = name
