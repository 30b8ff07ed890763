"""Douglas-Rachford iteration in floats for a split M = P + N, with P definite and N >= 0."""

import numpy as np

from exactqp.base.clock import tick
from exactqp.search.hints.arrays import Array, is_definite

_RELAXATION = 1.7
_MOST_STEPS = 400
_SAFETY = 1e-9  # what P keeps in hand for the rounding of N
_RESERVE = 0.05


class _Allowed:
    """The N >= 0 with Nk = Mk on the kernel. They vanish where both indices are in the zero's support."""

    def __init__(self, form: Array, kernel: Array) -> None:
        self.frame = np.linalg.qr(kernel.T)[0] if len(kernel) else kernel.T
        v = kernel[0] / np.linalg.norm(kernel[0]) if len(kernel) else np.zeros(len(form))
        self.inside, outside = np.flatnonzero(v > 0), np.flatnonzero(v <= 0)
        self._border, self._weights = np.ix_(outside, self.inside), v[self.inside]
        self._slopes, self._images = np.maximum(form @ v, 0)[outside], (form @ self.frame)[outside]

    def nearest(self, wanted: Array) -> Array:
        """It meets the equations of the first kernel vector. A reserve leaves room to meet the others."""
        part = np.maximum(wanted, 0)
        if len(self.inside):
            share = _RESERVE if self.frame.shape[1] > 1 else 0
            least = (share * self._slopes / self._weights.sum())[:, None]
            rest = _onto_simplices(wanted[self._border] - least, self._weights, (1 - share) * self._slopes)
            part[np.ix_(self.inside, self.inside)] = 0
            part[self._border] = part.T[self._border] = least + rest
        return part

    def completed(self, part: Array) -> Array | None:
        """The same with all equations met, if that leaves it nonnegative."""
        if self.frame.shape[1] < 2:
            return part
        frame, border = self.frame[self.inside], part[self._border]
        border = border + (self._images - border @ frame) @ frame.T
        if border.min(initial=0) < -1e-13:
            return None
        part = part.copy()
        part[self._border] = part.T[self._border] = np.maximum(border, 0)
        return part


def nonnegative_part(form: Array, margin: float, kernel: Array, equations: Array) -> Array | None:
    """N, or None if the iteration stalls. ``margin`` guesses how definite P can be.

    P annihilates the rows of ``kernel``, and need only be definite across them and where the ``equations``
    hold. The first row, if there is one, is a zero of the form, and its support holds those of the others.
    """
    allowed = _Allowed(form, kernel)
    frame, inside = allowed.frame, allowed.inside
    normals = np.linalg.qr(equations.T)[0] if len(equations) else equations.T
    along = frame @ frame.T + normals @ normals.T
    floor = along - _SAFETY * np.eye(len(form))
    if len(inside) > len(kernel):
        margin = min(margin, np.linalg.eigvalsh(form[np.ix_(inside, inside)])[len(kernel)])
    if not margin > _SAFETY:
        return None

    def finished(part: Array) -> Array | None:
        whole = allowed.completed(part)
        return whole if whole is not None and is_definite(_across(form - whole, normals) + floor) else None

    state, target = form.copy(), 0.1 * margin
    last_gap, stalls = np.inf, 0
    for count in range(1, _MOST_STEPS):
        tick()
        part = allowed.nearest(form - state)
        if (found := finished(part)) is not None:
            return found
        reflected = _across(2 * (form - part) - state, frame)
        values, vectors = np.linalg.eigh(_across(reflected, normals) + along)
        low = values < target
        definite = reflected + (vectors[:, low] * (target - values[low])) @ vectors[:, low].T
        if (found := finished(allowed.nearest(form - definite))) is not None:
            return found
        gap = definite - form + part
        state += _RELAXATION * gap
        if count % 10 == 0:
            size = np.linalg.norm(gap)
            if not size < 0.8 * last_gap:
                target, stalls = target / 8, stalls + 1
            if stalls > 3:
                break
            last_gap = float(size)
    return None


def _across(form: Array, frame: Array) -> Array:
    """The form on the directions orthogonal to the orthonormal columns of the frame."""
    if frame.size:
        form = form - (form @ frame) @ frame.T
        form -= frame @ (frame.T @ form)
    return form


def _onto_simplices(rows: Array, weights: Array, totals: Array) -> Array:
    """The nearest y >= 0 with y . weights = total, for each row."""
    ratios = rows / weights
    order = np.argsort(-ratios, axis=1)
    squares = (weights * weights)[order]
    sums = np.cumsum(np.take_along_axis(ratios, order, axis=1) * squares, axis=1)
    level = ((sums - totals[:, None]) / np.cumsum(squares, axis=1)).max(axis=1)
    return np.asarray(np.maximum(rows - level[:, None] * weights, 0))
