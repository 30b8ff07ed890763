"""A program in floats, as seen from an exact point and magnified by powers of two."""

from math import floor, log10

import numpy as np
from gmpy2 import mpq
from scipy import sparse

from exactqp.algebra.long_sums import affine
from exactqp.algebra.numbers import Rational
from exactqp.search.convex.conditions import ZERO, Conditions, Guess
from exactqp.search.convex.hints.float_solvers import FloatAnswer, FloatProgram
from exactqp.search.convex.hints.scaling import Scaling, WideFloats, typical
from exactqp.search.hints.arrays import Array, power_of_two

_KEPT_DIGITS = 11


class View:
    """A step d in unknown k stands for d * 2**units[k]."""

    def __init__(self, conditions: Conditions, scaling: Scaling) -> None:
        self._conditions = conditions
        self._n, self._slacks = len(conditions.variables), len(conditions.inequalities)
        rows = np.repeat(np.arange(conditions.size), [len(row) for row in conditions.rows])
        columns = np.array([j for row in conditions.rows for j in row], int)
        entries = WideFloats([entry for row in conditions.rows for entry in row.values()])
        self._shifts = scaling(conditions.size, rows, columns, entries.exponents)
        self._look_from(list(conditions.blind_guess().values))
        self._zoom = self._first_zoom()
        scaled = entries.scaled(self._shifts[rows] + self._shifts[columns])
        matrix = sparse.csr_matrix((scaled, (rows, columns)), (conditions.size, conditions.size))
        # Each inequality gets a slack variable, whose cost is its multiplier so far.
        slack_columns = sparse.eye(conditions.size - self._n, self._slacks)
        self._equations = sparse.hstack([-matrix[self._n :, : self._n], slack_columns], "csc")
        self._hessian = matrix[: self._n, : self._n].tocsc()
        self._hessian.resize(self._n + self._slacks, self._n + self._slacks)

    def _look_from(self, point: list[Rational]) -> None:
        conditions = self._conditions
        self._point = point
        self._slopes = WideFloats(affine(conditions.rows, point, conditions.offsets))
        self._gaps = [
            (
                WideFloats([None if b is None else b - u for b, u in zip(bounds, point)]),
                np.array([b is None for b in bounds]),
            )
            for bounds in (conditions.lower, conditions.upper)
        ]

    def _first_zoom(self) -> int:
        """Typical costs and right sides get size 1, as far as the curvature leaves a choice."""
        n, slopes = self._n, self._slopes
        sizes = slopes.exponents + self._shifts
        costs = typical(sizes[:n][slopes.nonzero[:n]])
        gaps = [(gap.exponents - self._shifts)[gap.nonzero] for gap, _ in self._gaps]
        lengths = typical(np.concatenate([sizes[n:][slopes.nonzero[n:]], *gaps]))
        if any(self._conditions.data.P):
            return -lengths
        tilt = (lengths - costs) // 2
        self._shifts[:n] += tilt
        self._shifts[n:] -= tilt
        return tilt - lengths

    def zoom(self, bits: int) -> None:
        self._zoom += bits

    def _floats(self) -> tuple[Array, Array, Array]:
        """The slopes, and the least and the greatest steps."""
        below, above = (
            np.where(is_infinite, side * np.inf, gap.scaled(self._zoom - self._shifts))
            for side, (gap, is_infinite) in zip((-1, 1), self._gaps)
        )
        return self._slopes.scaled(self._zoom + self._shifts), below, above

    def error(self) -> float:
        """How far the point is from meeting the conditions."""
        slopes, below, above = self._floats()
        return float(np.abs(np.clip(-slopes, below, above)).max())

    def program(self, far: float) -> FloatProgram:
        """Costs and finite bounds are cut down to ``far``."""
        n, end = self._n, self._n + self._slacks
        slopes, below, above = self._floats()
        slacks = np.where(above[n:end] == 0, np.inf, np.maximum(slopes[n:end], 0))  # inf if h is
        right = np.concatenate([np.where(slacks > 0, 0, slopes[n:end]), slopes[end:]])
        costs = np.clip(np.concatenate([slopes[:n], -below[n:end]]), -far, far)
        lower = np.concatenate([below[:n], -slacks])
        upper = np.concatenate([above[:n], np.full(self._slacks, np.inf)])
        lower, upper = (np.where(np.isinf(ends), ends, np.clip(ends, -far, far)) for ends in (lower, upper))
        self._is_true = (lower > -far, upper < far)  # which bounds are the program's own
        return FloatProgram(self._hessian, costs, self._equations, right, lower, upper)

    def move(self, answer: FloatAnswer) -> Guess:
        """Go to the answer's point, and return its active set."""
        conditions, n, end = self._conditions, self._n, self._n + self._slacks
        steps = np.concatenate([answer.v[:n], answer.multipliers]).tolist()
        units = (self._shifts - self._zoom).tolist()
        scales = {unit: power_of_two(unit) for unit in set(units)}
        point = [u + mpq(step) * scales[unit] for u, step, unit in zip(self._point, steps, units)]
        at_lower, at_upper = answer.at_lower & self._is_true[0], answer.at_upper & self._is_true[1]
        is_free = np.concatenate([answer.free_columns[:n], answer.free_multipliers])
        is_free[n:end] &= at_lower[n:]
        # Short decimals keep the answer readable where the optimum is not unique.
        grids = {unit: mpq(10) ** (floor(unit * log10(2)) - _KEPT_DIGITS) for unit in scales}
        values = [(2 * u + grids[unit]) // (2 * grids[unit]) * grids[unit] for u, unit in zip(point, units)]
        for bounds, at_bound in ((conditions.lower, at_lower), (conditions.upper, at_upper)):
            for k in np.flatnonzero(at_bound[:n]).tolist():
                if (bound := bounds[k]) is not None:
                    values[k] = bound
        for k in (n + np.flatnonzero(~at_lower[n:])).tolist():
            values[k] = ZERO
        self._look_from([conditions.clipped(k, u) for k, u in enumerate(point)])
        free = set(np.flatnonzero(is_free).tolist())
        return Guess(free, [conditions.clipped(k, u) for k, u in enumerate(values)])
