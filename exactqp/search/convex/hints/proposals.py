"""Guesses of the active set from a float solver, each from a closer look than the one before.

After a solve, the slopes at its point are computed exactly. The program is shifted to that point and
magnified until what is still wrong has size 1, and solved again. This iterative refinement (Gleixner, Steffy
and Wolter) tells apart constraints that differ by far less than a float can hold.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from exactqp.search.convex.conditions import Conditions, Guess
from exactqp.search.convex.hints.float_solvers import (
    FloatAnswer,
    FloatProgram,
    Simplex,
    active_set,
    interior_point,
)
from exactqp.search.convex.hints.scaling import balancing_shifts, equilibrating_shifts
from exactqp.search.convex.hints.view import View
from exactqp.search.engine.local import local_pool
from exactqp.search.systems.hints.waiting import awaited

FloatSolver = Callable[[FloatProgram], FloatAnswer | None]
Series = Iterator[Guess | None]

_SUSPICIOUS = 1e-5
_CHEAP_OPERATIONS = 3e7
_QUICK_OPERATIONS = 1e8
_OVERHEAD = 400  # operations for each row, beside the factorisation
_QUICK_COLUMNS = 1500


def proposals(conditions: Conditions) -> Iterator[Series]:
    """A series for each method, the likeliest first. It ends in None if the method finds no optimum."""
    for scaling in (balancing_shifts, equilibrating_shifts):
        if any(conditions.data.P):
            for solve in (_interior_point, _active_set, partial(_interior_point, scale_costs=True)):
                yield _refined(View(conditions, scaling), solve, zoom_bits=20, far=1e4)
        else:
            yield _refined(View(conditions, scaling), Simplex(), zoom_bits=30, far=1e9)


def _refined(view: View, solve: FloatSolver, zoom_bits: int, far: float) -> Series:
    """Each round magnifies by at most ``zoom_bits``, and then cuts down what has grown beyond ``far``."""
    reach = np.inf
    while True:
        with np.errstate(all="ignore"):
            answer = solve(view.program(reach))
            if answer is None or not np.isfinite([*answer.v, *answer.multipliers]).all():
                break
            guess, error = view.move(answer), view.error()
        if not answer.converged and error > _SUSPICIOUS * (1 if reach == np.inf else 1000):
            break
        yield guess
        view.zoom(int(np.clip(-np.log2(error + 1e-300), 0, zoom_bits)))
        reach = far
    yield None


def _interior_point(program: FloatProgram, scale_costs: bool = False) -> FloatAnswer | None:
    operations = _operations(program)
    iterations = 400 if operations < _CHEAP_OPERATIONS else 150  # a run that stalls uses them all
    solve = partial(interior_point, program, iterations=iterations, scale_costs=scale_costs)
    return solve() if operations < _QUICK_OPERATIONS else _in_process(solve)


def _active_set(program: FloatProgram) -> FloatAnswer | None:
    if len(program.costs) < _QUICK_COLUMNS:
        return active_set(program, seconds=1)
    return _in_process(partial(active_set, program, seconds=10))


def _in_process(solve: Callable[[], FloatAnswer | None]) -> FloatAnswer | None:
    """The quadratic solvers cannot be interrupted, so a long solve gets a process that can be ended."""
    pool = local_pool(1)
    try:
        answer: FloatAnswer | None = awaited(pool.submit(solve))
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
    return float(fronts @ fronts + dense_rows**3 / 3 + _OVERHEAD * size)
