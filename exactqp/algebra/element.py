"""What a number that is not rational must offer, so that the exact algorithms run on it unchanged."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq, mpz

if TYPE_CHECKING:  # an Element stands wherever an mpq does, but gmpy2's types cannot be subclassed
    from gmpy2 import mpq as _LikeRational
else:
    _LikeRational = object


class Element(_LikeRational):
    """A member of an ordered field that holds the rationals, and is not one of them.

    Arithmetic mixes with rationals, and gives an mpq whenever its result is rational. So no Element is zero.
    """

    varies = False  # whether it depends on a parameter

    @abstractmethod
    def __add__(self, other: mpq | mpz | int) -> mpq: ...

    @abstractmethod
    def __mul__(self, other: mpq | mpz | int) -> mpq: ...

    @abstractmethod
    def __hash__(self) -> int: ...

    @abstractmethod
    def __str__(self) -> str:
        """Text that sympy and the checker read."""

    @abstractmethod
    def inverse(self) -> mpq: ...

    @abstractmethod
    def has_sign(self, *signs: int) -> bool:
        """Whether the sign is one of these. Every comparison comes down to this."""

    @abstractmethod
    def as_expr(self) -> Any:
        """The same as a sympy expression."""

    def shortened(self, vector: Sequence[mpq | mpz | int]) -> list[mpq]:
        """A positive multiple of a vector that holds this element. It is rational if any multiple is."""
        factor = 1 / abs(mpq(0) + next(x for x in vector if x))
        return [factor * x for x in vector]

    def times(
        self, rows: Sequence[Sequence[mpq | mpz | int]], vector: Sequence[mpq | mpz | int]
    ) -> list[Any]:
        """A matrix times a vector that holds this element."""
        return [sum(a * x for a, x in zip(row, vector) if a and x) for row in rows]

    @property
    def numerator(self) -> Any:
        """In a field, every element is whole. So clearing denominators leaves an Element as it is."""
        return self

    @property
    def denominator(self) -> mpz:
        return mpz(1)

    def __repr__(self) -> str:
        return str(self)

    def __radd__(self, other: mpq | mpz | int) -> mpq:
        return self.__add__(other)

    def __rmul__(self, other: mpq | mpz | int) -> mpq:
        return self.__mul__(other)

    def __neg__(self) -> mpq:
        return self * -1

    def __abs__(self) -> mpq:
        return self if self.has_sign(1) else -self

    def __sub__(self, other: mpq | mpz | int) -> mpq:
        return self + -other

    def __rsub__(self, other: mpq | mpz | int) -> mpq:
        return -self + other

    def __truediv__(self, other: mpq | mpz | int) -> mpq:
        return self * (mpq(1) / other)

    def __rtruediv__(self, other: mpq | mpz | int) -> mpq:
        return self.inverse() * other

    def __pow__(self, exponent: mpz | int) -> mpq:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else mpq(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Element) and not self - other)

    def __lt__(self, other: mpq | mpz | int) -> bool:
        return _has_sign(self - other, -1)

    def __le__(self, other: mpq | mpz | int) -> bool:
        return _has_sign(self - other, -1, 0)

    def __gt__(self, other: mpq | mpz | int) -> bool:
        return _has_sign(self - other, 1)

    def __ge__(self, other: mpq | mpz | int) -> bool:
        return _has_sign(self - other, 0, 1)


def _has_sign(value: mpq, *signs: int) -> bool:
    return value.has_sign(*signs) if isinstance(value, Element) else (value > 0) - (value < 0) in signs
