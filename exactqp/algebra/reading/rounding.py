"""What the digits of decimal data say about rounding. It chooses notes and refusals, and never an answer."""

from collections.abc import Iterable
from typing import NamedTuple

import gmpy2
from gmpy2 import mpq, mpz

from exactqp.algebra.numbers import Rational, Rows
from exactqp.algebra.sparse import SparseRows, sparse_rows, unequal_pairs

SYMMETRIC_PART = "is symmetric only up to rounding, and was read as its symmetric part"


class Precision(NamedTuple):
    """A kind of float."""

    digits: int  # a computed float almost always prints at least so many
    asymmetry: mpq  # what a long computation, such as an inverse, may leave between mirrored entries
    error: mpq  # the relative error of a short computation, such as a Gram matrix


DOUBLE = Precision(15, mpq(1, 10**11), mpq(1, 10**14))
SINGLE = Precision(7, mpq(1, 10**5), mpq(1, 10**6))


class Digits(NamedTuple):
    """A decimal as ``figures`` times 10 to the ``exponent``, with no zero at the end of the figures."""

    figures: str
    exponent: int


def digits_of(value: Rational) -> Digits | None:
    """The digits of its size; None for zero, and for a number that is no finite decimal.

    >>> digits_of(mpq(-1, 80)), digits_of(mpq(1200)), digits_of(mpq(1, 3))
    (Digits(figures='125', exponent=-4), Digits(figures='12', exponent=2), None)
    """
    if not isinstance(value, mpq | mpz | int) or not value:
        return None
    rest, twos = gmpy2.remove(value.denominator, 2)
    rest, fives = gmpy2.remove(rest, 5)
    if rest != 1:
        return None
    places = max(twos, fives)
    text = str(abs(mpz(value.numerator)) * mpz(10) ** places // value.denominator)
    figures = text.rstrip("0")
    return Digits(figures, len(text) - len(figures) - places)


def is_long(values: Iterable[Rational], precision: Precision) -> bool:
    """Whether one of them has as many digits as a computed float."""
    return any(len(digits.figures) >= precision.digits for digits in map(digits_of, values) if digits)


def symmetric_up_to_rounding(rows: Rows) -> bool:
    """Whether a square matrix of decimals differs from its transpose only as computed doubles do.

    >>> symmetric_up_to_rounding([[1, mpq("0.30000000000000004")], [mpq("0.3"), 1]])
    True
    >>> symmetric_up_to_rounding([[1, mpq("0.3001")], [mpq("0.3"), 1]])
    False
    """
    return true_asymmetry(sparse_rows(rows), DOUBLE) is None


def true_asymmetry(rows: SparseRows, precision: Precision) -> tuple[int, int] | None:
    """A pair of mirrored entries that rounding does not explain."""
    largest: dict[int, Rational] = {}
    for i, j in unequal_pairs(rows):
        pair = rows[i].get(j, 0), rows[j].get(i, 0)
        needed = abs((pair[0] - pair[1]) / precision.asymmetry)  # the size at which the gap is rounding
        if needed <= _largest_size(pair):
            continue
        # Cancellation leaves small entries with long digits and with the errors of the large ones.
        for k in (i, j):
            if k not in largest:
                largest[k] = _largest_size(rows[k].values())
        if needed**2 > largest[i] * largest[j] or not is_long(pair, precision):
            return i, j
    return None


def _largest_size(values: Iterable[Rational]) -> Rational:
    return max((max(value, -value) for value in values), default=0)
