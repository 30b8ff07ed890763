"""Step B1, and steps B2 and B3 of Algorithms I' and III."""

from collections.abc import Callable
from dataclasses import dataclass

from gmpy2 import mpq

from exactqp.algebra.numbers import Rational
from exactqp.algebra.real import RealAlgebraic, field_value, from_rational, real_roots
from exactqp.paper.submatrices import Submatrix

Rise = tuple[RealAlgebraic | None, str]  # h_t, or None to stop, and the reason

_EXACT_WIDTH = 24


@dataclass(frozen=True)
class Algorithm:
    """``test`` is B1: why the submatrix is passed, or None if it is almost copositive. ``step`` is B2, B3."""

    name: str
    test: Callable[[Submatrix, RealAlgebraic], str | None]
    step: Callable[[Submatrix, RealAlgebraic], Rise]


def reason_to_pass(B: Submatrix, h: RealAlgebraic) -> str | None:
    """B1 of Algorithm I', valid once all smaller submatrices are copositive (Theorem 6.3).

    The row sums of the adjugate settle its sign. It has no zero row, so a sum <= 0 shows a negative entry.
    If all are positive they are a vector v with v'Bv < 0, and then the theorem gives adj B >= 0.
    """
    determinant, sums = B.signs(h, B.ones)
    if determinant >= 0:
        return "The determinant is positive." if determinant else "The determinant is zero."
    return None if all(s > 0 for s in sums) else "The adjugate has a negative entry."


def next_root(B: Submatrix, h: RealAlgebraic) -> Rise:
    """B2 and B3 of Algorithm I'."""
    root = next((root for root in real_roots(B.determinant) if root > h), None)
    if root is None:
        return None, f"Almost copositive, and the determinant has no root above {brief(h)}."
    return root, f"Almost copositive; the determinant's next root is {brief(root)}."


def difference_of_determinants(B: Submatrix, h: RealAlgebraic) -> Rise:
    """B2 and B3 of Algorithm III (Lemma 6.15). With one dyad, every h_t lies in the data's field."""
    value = field_value(h)
    assert value is not None
    determinant, difference = determinant_and_difference(B.determinant_at, value)
    if difference <= 0:
        return None, f"Almost copositive, and the determinant changes by {brief(difference)} per unit."
    reason = (
        f"Almost copositive; the determinant is {brief(determinant)} and gains {brief(difference)} per unit."
    )
    return from_rational(root_of_line(value, determinant, difference)), reason


def determinant_and_difference(determinant_at: Callable[[mpq], mpq], h: mpq) -> tuple[mpq, mpq]:
    """|B(h)|, and |B(h + 1)| - |B(h)| of (6.21). proofs/ runs this and the next on generic symbols."""
    determinant = determinant_at(h)
    return determinant, determinant_at(h + 1) - determinant


def root_of_line(h: mpq, determinant: mpq, difference: mpq) -> mpq:
    """Where the determinant vanishes: with one dyad it is affine in h."""
    return h - determinant / difference


def brief(number: RealAlgebraic | Rational) -> str:
    """The number for a sentence: exact if that is short, and otherwise marked as rounded."""
    exact = number if isinstance(number, RealAlgebraic) else from_rational(number)
    if len(exact.minimal_polynomial) <= 3 and len(text := str(exact)) <= _EXACT_WIDTH:
        return text
    return f"about {exact.decimal(8)}"
