"""An upper bound on a threshold, for a search that may be stopped before it has proved the threshold."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from math import ceil, isinf
from time import monotonic

from gmpy2 import mpq

from exactqp.algebra.numbers import Rational, Rows, all_rational, ratio
from exactqp.base.clock import OutOfTime, deadline, seconds_left
from exactqp.search.parameter.enclosing import matrix_goal

_FIRST_SECONDS = 0.7
_SHARE = 0.15  # of the time of a long run that has a time limit
_SHARE_WITHOUT_LIMIT = 0.02  # such a run is meant to finish, and then the bound is never shown
_LONG_RUN = 5.0  # seconds, or a quarter of the time limit if that is less
_MOST_TRIES = 12
_MOST_NODES = 20_000


class Ceiling:
    """The least h at which A + hB has been proved copositive. The further from the threshold, the easier."""

    def __init__(self, A: Rows, B: Rows, hints: bool) -> None:
        self._A, self._B, self._hints = A, B, hints
        self._proved: Rational | None = None
        self._stride = mpq(1, 2)  # how far the next try goes from the ceiling towards the lower bound
        self._started, self._spent = monotonic(), 0.0

    def bound(self, lower: Rational | None) -> Rational | None:
        """``lower`` is a lower bound on the threshold. The first call with one takes under a second."""
        if lower is not None and not self._spent:
            self._descend(lower, _FIRST_SECONDS)
        return self._entrywise if self._proved is None else self._proved

    def improve(self, lower: Rational) -> None:
        """Take a share of a long run's time. A short run loses none."""
        elapsed = monotonic() - self._started
        allowed = (
            _SHARE_WITHOUT_LIMIT * elapsed if isinf(seconds_left()) else _FIRST_SECONDS + _SHARE * elapsed
        )
        due = allowed - self._spent
        is_long = elapsed > min(_LONG_RUN, max(2 * _FIRST_SECONDS, (elapsed + seconds_left()) / 4))
        if is_long and max(self._spent / 3, _FIRST_SECONDS / 2) < due < seconds_left():
            self._descend(lower, due)

    @cached_property
    def _entrywise(self) -> Rational | None:
        """The least h at which no entry is negative. Every bounded program has one."""
        pairs = [pair for rows in zip(self._A, self._B) for pair in zip(*rows)]
        least = max((ratio(-a, b) for a, b in pairs if b > 0), default=None)
        if least is not None and not all_rational([least]):
            least = mpq(ceil(least))
        return least if least is not None and all(a + least * b >= 0 for a, b in pairs if b <= 0) else None

    def _descend(self, lower: Rational, seconds: float) -> None:
        start = monotonic()
        above = (max(lower, -lower) or 1) * mpq(1, 4)  # where to try while there is no ceiling
        for _ in range(_MOST_TRIES):
            if (left := start + seconds - monotonic()) <= 0:
                break
            known = self._entrywise if self._proved is None else self._proved
            h = lower + above if known is None else known - self._stride * (known - lower)
            if self._proves(h, min(left, seconds / 3)):
                self._proved, self._stride = h, min(2 * self._stride, mpq(3, 4))
            elif known is None:
                above *= 4
            else:
                self._stride /= 4
        self._spent += monotonic() - start

    def _proves(self, h: Rational, seconds: float) -> bool:
        with suppress(OutOfTime), deadline(seconds):
            matrix = [[a + h * b for a, b in zip(*rows)] for rows in zip(self._A, self._B)]
            return matrix_goal(matrix, self._hints).prove_within(_MOST_NODES) is not None
        return False
