"""Guesses of the active set from a float solver, each from a closer look than the one before.

After a solve, the slopes at its point are computed exactly. The program is shifted to that point and
magnified until what is still wrong has size 1, and solved again. This iterative refinement (Gleixner, Steffy
and Wolter) tells apart constraints that differ by far less than a float can hold.
"""

from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from math import floor, log10

import numpy as np
from gmpy2 import mpq
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from exactqp.algebra.long_sums import affine
from exactqp.algebra.numbers import Rational
from exactqp.search.convex.conditions import ZERO, Conditions, Guess
from exactqp.search.convex.hints.float_solvers import FloatAnswer, FloatProgram, Simplex, interior_point
from exactqp.search.convex.hints.scaling import WideFloats, balancing_shifts, typical
from exactqp.search.engine.local import local_pool
from exactqp.search.hints.arrays import Array, power_of_two
from exactqp.search.systems.hints.waiting import awaited

_MOST_ZOOM_BITS = {"simplex": 30, "interior": 20}  # in one round
_FAR = {"simplex": 1e9, "interior": 1e5}
_SUSPICIOUS = 1e-5
_KEPT_DIGITS = 11
_QUICK_OPERATIONS = 5e8


def proposals(conditions: Conditions) -> Iterator[tuple[Guess, bool]]:
    """Each guess, and whether the program may well have no optimum. They end if the float solver fails."""
    view = _View(conditions)
    is_linear = not any(conditions.data.P)
    method = "simplex" if is_linear else "interior"
    solve = Simplex() if is_linear else _interior_point
    far = np.inf
    while True:
        with np.errstate(all="ignore"):
            program = view.program(far)
            answer = solve(program)
            usable = (
                answer is not None and np.isfinite(answer.v).all() and np.isfinite(answer.multipliers).all()
            )
            if answer is None or not usable:
                return
            guess = view.move(answer)
            error = view.error()
        yield guess, not answer.converged and error > _SUSPICIOUS
        view.zoom(int(np.clip(-np.log2(error + 1e-300), 0, _MOST_ZOOM_BITS[method])))
        far = _FAR[method]


class _View:
    """The program as seen from an exact point: a step d in unknown k stands for d * 2**units[k]."""

    def __init__(self, conditions: Conditions) -> None:
        self._conditions = conditions
        self._n, self._slacks = len(conditions.variables), len(conditions.inequalities)
        rows = np.repeat(np.arange(conditions.size), [len(row) for row in conditions.rows])
        columns = np.array([j for row in conditions.rows for j in row], int)
        entries = WideFloats([entry for row in conditions.rows for entry in row.values()])
        self._shifts = balancing_shifts(conditions.size, rows, columns, entries.exponents)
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
        """Costs are cut down to ``far``, and bounds further away are dropped."""
        n, end = self._n, self._n + self._slacks
        slopes, below, above = self._floats()
        slacks = np.where(above[n:end] == 0, np.inf, np.maximum(slopes[n:end], 0))  # inf if h is
        right = np.concatenate([np.where(slacks > 0, 0, slopes[n:end]), slopes[end:]])
        costs = np.clip(np.concatenate([slopes[:n], -below[n:end]]), -far, far)
        lower = np.concatenate([below[:n], -slacks])
        upper = np.concatenate([above[:n], np.full(self._slacks, np.inf)])
        lower[lower < -far], upper[upper > far] = -np.inf, np.inf
        return FloatProgram(self._hessian, costs, self._equations, right, lower, upper)

    def move(self, answer: FloatAnswer) -> Guess:
        """Go to the answer's point, and return its active set."""
        conditions, n, end = self._conditions, self._n, self._n + self._slacks
        steps = np.concatenate([answer.v[:n], answer.multipliers]).tolist()
        units = (self._shifts - self._zoom).tolist()
        scales = {unit: power_of_two(unit) for unit in set(units)}
        point = [u + mpq(step) * scales[unit] for u, step, unit in zip(self._point, steps, units)]
        is_free = np.concatenate([answer.free_columns[:n], answer.free_multipliers])
        is_free[n:end] &= answer.at_lower[n:]
        # Short decimals keep the answer readable where the optimum is not unique.
        grids = {unit: mpq(10) ** (floor(unit * log10(2)) - _KEPT_DIGITS) for unit in scales}
        values = [(2 * u + grids[unit]) // (2 * grids[unit]) * grids[unit] for u, unit in zip(point, units)]
        for bounds, at_bound in ((conditions.lower, answer.at_lower), (conditions.upper, answer.at_upper)):
            for k in np.flatnonzero(at_bound[:n]).tolist():
                if (bound := bounds[k]) is not None:
                    values[k] = bound
        for k in (n + np.flatnonzero(~answer.at_lower[n:])).tolist():
            values[k] = ZERO
        self._look_from([conditions.clipped(k, u) for k, u in enumerate(point)])
        free = set(np.flatnonzero(is_free).tolist())
        return Guess(free, [conditions.clipped(k, u) for k, u in enumerate(values)])


def _interior_point(program: FloatProgram) -> FloatAnswer | None:
    """PIQP cannot be interrupted, so a solve that may take long gets a process that can be ended."""
    if _operations(program) < _QUICK_OPERATIONS:
        return interior_point(program, iterations=400)
    pool = local_pool(1)
    try:
        answer: FloatAnswer | None = awaited(pool.submit(interior_point, program, 150))
        return answer
    except BrokenExecutor:  # it ran out of memory, say
        return None
    finally:
        pool.shutdown(kill_workers=True)


def _operations(program: FloatProgram) -> float:
    """An upper estimate of the cost of one factorisation: that of a banded order, with dense rows last."""
    pattern = sparse.bmat([[program.H, program.E.T], [program.E, None]], "csr")
    is_sparse = np.diff(pattern.indptr) < 10 * np.sqrt(pattern.shape[0])
    pattern = (pattern + sparse.eye(pattern.shape[0])).tocsr()[is_sparse][:, is_sparse]
    size, dense_rows = pattern.shape[0], float((~is_sparse).sum())
    if not size:
        return dense_rows**3 / 3
    order = reverse_cuthill_mckee(pattern, symmetric_mode=True)
    pattern = pattern[order][:, order]
    first = np.minimum.reduceat(pattern.indices, pattern.indptr[:-1])
    fronts = np.cumsum(np.bincount(first, minlength=size)) - np.arange(size) + dense_rows
    return float(fronts @ fronts + dense_rows**3 / 3)
