"""The semidefinite relaxation of y'Cy on the cone Gy >= 0, whichever method solves it.

    minimise <C, X>  subject to  <W, X> = 1,  GXG' >= 0,  X semidefinite
    maximise bound   subject to  C - bound W - G'NG = Z semidefinite,  N >= 0

X stands for yy', and N holds a multiplier for the product of every two rows. C is f less the value to beat.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from exactqp.search.hints.arrays import Array, is_definite

NOISE = 1e-9


class Verdict(Enum):
    """Where the relaxation lies, against the value to beat."""

    ABOVE = auto()
    TIED = auto()
    BELOW = auto()
    UNSETTLED = auto()  # the method needs more time
    STUCK = auto()  # floats can go no further


class Triangles(NamedTuple):
    """Triangle inequalities, as certificates/rules/triangles.py has them. Rows are counted in the region."""

    rows: Array  # three to a triangle
    weights: Array
    opposite: Array  # for each row of the region that is a side of a range, the other side


class Relaxation(ABC):
    X: Array
    N: Array
    Z: Array
    triangles: Triangles | None = None

    def __init__(self, form: Array, rows: Array) -> None:
        self.form, self.rows = form, rows

    @abstractmethod
    def settle(self, accuracy: float) -> Verdict:
        """Go on until the verdict is clear. A tie is reported once the error is below the accuracy."""

    @property
    def value(self) -> float:
        return float(np.vdot(self.form, self.X))

    def products(self) -> Array:
        return np.asarray(self.rows @ self.X @ self.rows.T)

    def remainder(self, multipliers: Array) -> Array:
        """What is left of the form without these products, and without the triangles."""
        return np.asarray(self.form - self.rows.T @ multipliers @ self.rows)

    def safe_multipliers(self) -> Array:
        """Multipliers that leave a convex remainder, and so prove a bound."""
        return self.N

    def is_above(self) -> bool:
        rest = self.remainder(self.safe_multipliers())
        return is_definite(rest - NOISE / 100 * np.eye(len(rest)))


def lowest_level(rest: Array) -> float | None:
    """The least value of y'Py at t = 1, if P is definite on t = 0."""
    factor, failed = lapack.dpotrf(rest[:-1, :-1])
    if failed:
        return None
    least = float(rest[-1, -1] - rest[-1, :-1] @ lapack.dpotrs(factor, rest[-1, :-1])[0])
    return least if np.isfinite(least) else None  # LAPACK can report success on NaN


def all_pairs(rows: Array) -> Array:
    """At the analytic centre, taking these multipliers off a form adds the identity to its Hessian."""
    return np.asarray((1 - np.eye(len(rows))) / np.outer(rows[:, -1], rows[:, -1]))
