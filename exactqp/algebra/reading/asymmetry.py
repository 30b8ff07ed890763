"""The refusal of a matrix that is not symmetric: where it is not, in short numbers, and what to do."""

from collections.abc import Callable

from gmpy2 import mpq

from exactqp.algebra.numbers import Rational, all_rational, decimal_text
from exactqp.algebra.sparse import SparseRows
from exactqp.base.errors import InputError, excerpt

EntryText = Callable[[int, int], str]  # prints the entry in a row and a column, for a message


def asymmetry_error(
    rows: SparseRows, pair: tuple[int, int], where: str, text: EntryText | None, decimals: bool
) -> InputError:
    i, j = pair
    if text is None:
        upper, lower = _told_apart(rows[i].get(j, 0), rows[j].get(i, 0), decimals)
    else:
        upper, lower = text(i, j), text(j, i)
    message = (
        f"{where} is not symmetric: row {i + 1}, column {j + 1} is {upper}, but row {j + 1}, column {i + 1} "
        f"is {lower}; symmetrize=True takes its symmetric part, which has the same quadratic form"
    )
    sides = {column > k for k, row in enumerate(rows) for column in row if column != k}
    if len(sides) == 1:
        message += "; but if this is one triangle of a symmetric matrix, fill in the other"
    return InputError(message)


def _told_apart(first: Rational, second: Rational, decimals: bool) -> tuple[str, str]:
    """Two different numbers in as few digits as show the difference."""
    if not all_rational((first, second)):
        return excerpt(str(first)), excerpt(str(second))
    if not decimals and max(len(str(first)), len(str(second))) <= 24:
        return str(first), str(second)
    for digits in (6, 12, 18, 40):
        if decimal_text(first, digits) != decimal_text(second, digits):
            break
    return _rounded(first, digits), _rounded(second, digits)


def _rounded(value: Rational, digits: int) -> str:
    text = decimal_text(value, digits)
    figures, mark, exponent = text.partition("e")
    short = (figures.rstrip("0").rstrip(".") if "." in figures else figures) + mark + exponent
    return short if mpq(text) == value else f"about {text}"
