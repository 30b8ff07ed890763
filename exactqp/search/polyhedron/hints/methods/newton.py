"""The dense linear system of the relaxation's Newton step. Its unknowns are the lower triangle of dX."""

import numpy as np
from scipy.linalg import blas, lapack

from exactqp.base.clock import tick
from exactqp.search.hints.arrays import Array

_BLOCK = 3000


def newton_matrix(rows: Array, weights: Array, dual: Array) -> Array:
    """The upper triangle of dX -> G'(weights * G dX G')G + sym(dX Z)."""
    count, order = rows.shape
    unit = np.eye(order)
    squares = rows[:, :, None] * rows[:, None, :]
    left = np.concatenate([squares, [unit / 2, dual / 2]])
    right = np.concatenate([(weights @ squares.reshape(count, -1)).reshape(squares.shape), [dual, unit]])
    first, second = np.tril_indices(order)
    matrix = np.empty((len(first), len(first)))
    for a in range(order):
        tick()
        size, end = a + 1, (a + 1) * (a + 2) // 2
        block = (left[:, a, :size].T @ right[:, :size, :size].reshape(count + 2, -1)).reshape(
            size, size, size
        )
        np.add(
            block[first[:end], second[:end]],
            block[second[:end], first[:end]],
            out=matrix[:end, end - size : end],
        )
    return matrix


def cholesky(matrix: Array, boost: float) -> Array | None:
    """The lower factor, in Fortran order. It goes by blocks, so that the clock is heard on large problems."""
    lower = matrix.T
    lower[np.diag_indices(len(lower))] *= 1 + boost
    if len(lower) <= _BLOCK:
        factor, failed = lapack.dpotrf(lower, lower=True, overwrite_a=True, clean=False)
        return None if failed else factor
    width = _BLOCK // 6
    for start in range(0, len(lower), width):
        tick()
        stop = start + width
        panel = lower[start:, start:stop] - lower[start:, :start] @ lower[start:stop, :start].T
        corner, failed = lapack.dpotrf(panel[:width], lower=True)
        if failed:
            return None
        lower[start:stop, start:stop] = corner
        if stop < len(lower):
            lower[stop:, start:stop] = blas.dtrsm(
                1.0, corner, panel[width:], side=1, lower=True, trans_a=True
            )
    return lower


def solve(factor: Array, right: Array) -> Array:
    triangle = np.tril_indices(len(right))
    half = np.zeros_like(right)
    half[triangle] = blas.dtrsv(factor, blas.dtrsv(factor, right[triangle], lower=True), lower=True, trans=1)
    return half + half.T
