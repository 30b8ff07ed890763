"""An interior-point method for the semidefinite relaxation of y'Cy on the cone Gy >= 0.

    minimise <C, X>  subject to  <W, X> = 1,  GXG' >= 0,  X semidefinite
    maximise level   subject to  C - level W - G'NG = Z semidefinite,  N >= 0

There is a multiplier for every pair of rows, so Newton's system is set up in X, which is far smaller. The
product structure then gives its matrix in a few dense multiplications, which general solvers cannot use.
"""

import numpy as np
from scipy.linalg import blas, eigvalsh, lapack

from exactqp.base.clock import tick
from exactqp.search.float_arrays import Array

_BLOCK = 3000


class Relaxation:
    """Predictor-corrector steps. The rows must be centred: X = diag(1/2, ..., 1/2, 1) is strictly inside."""

    def __init__(self, form: Array, rows: Array, bounded: bool) -> None:
        self.form, self.rows = form, rows
        count, order = rows.shape
        self._pairs = 1 - np.eye(count)
        # The cone of X has far fewer barrier terms than the pairs have, and lags behind without more weight.
        self._weight = max(1.0, count * count / (8.0 * order))
        self._degree = self._pairs.sum() + self._weight * order
        self._norm = np.diag(np.eye(order)[-1]) if bounded else np.eye(order) / order
        self.X = np.diag(np.append(np.full(order - 1, 0.5), 1.0))
        self.X /= np.vdot(self._norm, self.X)
        # At the analytic centre, equal weights on all pairs add a multiple of the identity to C.
        self.N = self._pairs / (np.outer(rows[:, -1], rows[:, -1])) * (2.0 if bounded else 1 / count)
        rest = self.remainder(self.N)
        if bounded and (least := lowest_level(rest)) is not None:
            self.level = least - 1 - abs(least) / 10
        else:
            self.level = order * (2 * min(np.linalg.eigvalsh(rest)[0], 0) - 1)
        self.Z = rest - self.level * (
            self._norm if not bounded or least is not None else np.eye(order) / order
        )

    @property
    def value(self) -> float:
        return float(np.vdot(self.form, self.X))

    def products(self) -> Array:
        return np.asarray(self.rows @ self.X @ self.rows.T)

    def remainder(self, multipliers: Array) -> Array:
        return np.asarray(self.form - self.rows.T @ multipliers @ self.rows)

    def step(self) -> bool:
        """False if floats can go no further."""
        rows, X, Z, N = self.rows, self.X, self.Z, self.N
        slack = self.products()
        np.fill_diagonal(slack, 1)
        inverse = np.linalg.inv(X)
        inverse = (inverse + inverse.T) / 2
        factor = _cholesky(_newton_matrix(rows, N / slack, inverse, Z))
        if factor is None:
            return False
        residual = self.remainder(N) - self.level * self._norm - Z
        along_norm = _solve(factor, self._norm)

        def direction(wanted_N: Array, wanted_Z: Array) -> tuple[Array, Array, Array, Array, float]:
            dX = _solve(factor, rows.T @ wanted_N @ rows + wanted_Z - residual)
            dlevel = float(-np.vdot(self._norm, dX) / np.vdot(self._norm, along_norm))
            dX += dlevel * along_norm
            dslack = rows @ dX @ rows.T * self._pairs
            dN = wanted_N - N / slack * dslack
            return dX, dslack, dN, residual - dlevel * self._norm - rows.T @ dN @ rows, dlevel

        def lengths(dX: Array, dslack: Array, dN: Array, dZ: Array) -> tuple[float, float]:
            primal = max((-dslack / slack).max(), -eigvalsh(dX, X, check_finite=False)[0], 1e-9)
            dual = max((-dN / (N + np.eye(len(N)))).max(), -eigvalsh(dZ, Z, check_finite=False)[0], 1e-9)
            return 1 / primal, 1 / dual

        gap = np.vdot(N, slack) + np.vdot(X, Z)
        dX, dslack, dN, dZ, _ = direction(-N, -Z)
        a, b = (min(1.0, length) for length in lengths(dX, dslack, dN, dZ))
        predicted = np.vdot(N + b * dN, slack + a * dslack) + np.vdot(X + a * dX, Z + b * dZ)
        mu = max(predicted / gap, 0) ** 2 * gap / self._degree
        best = None
        for _ in range(_CORRECTIONS):
            second = inverse @ dX @ dZ
            wanted_N = (mu - dN * dslack) / slack * self._pairs - N
            dX, dslack, dN, dZ, dlevel = direction(
                wanted_N, self._weight * mu * inverse - Z - (second + second.T) / 2
            )
            a, b = (min(1.0, _FRACTION * length) for length in lengths(dX, dslack, dN, dZ))
            if best is not None and a + b < best[0] + best[1]:
                break
            best = (a, b, dX, dN, dZ, dlevel)
        assert best is not None
        a, b, dX, dN, dZ, dlevel = best
        if not (np.isfinite(dX).all() and max(a, b) > 1e-3):
            return False
        self.X, self.N, self.Z, self.level = X + a * dX, N + b * dN, Z + b * dZ, self.level + b * dlevel
        return True


_CORRECTIONS = 2
_FRACTION = 0.93


def lowest_level(rest: Array) -> float | None:
    """The least value of y'Py at t = 1, if P is definite on t = 0."""
    factor, failed = lapack.dpotrf(rest[:-1, :-1])
    if failed:
        return None
    return float(rest[-1, -1] - rest[-1, :-1] @ lapack.dpotrs(factor, rest[-1, :-1])[0])


def _newton_matrix(rows: Array, weights: Array, inverse: Array, dual: Array) -> Array:
    """The upper triangle of dX -> G'(weights * G dX G')G + sym(X^-1 dX Z), on lower triangles of dX."""
    count, order = rows.shape
    squares = rows[:, :, None] * rows[:, None, :]
    left = np.concatenate([squares, [inverse / 2, dual / 2]])
    right = np.concatenate([(weights @ squares.reshape(count, -1)).reshape(squares.shape), [dual, inverse]])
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


def _cholesky(matrix: Array) -> Array | None:
    """The lower factor, in Fortran order. It goes by blocks, so that the clock is heard on large problems."""
    lower = matrix.T
    lower[np.diag_indices(len(lower))] *= 1 + 1e-14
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


def _solve(factor: Array, right: Array) -> Array:
    triangle = np.tril_indices(len(right))
    half = np.zeros_like(right)
    half[triangle] = blas.dtrsv(factor, blas.dtrsv(factor, right[triangle], lower=True), lower=True, trans=1)
    return half + half.T
