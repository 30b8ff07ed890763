"""Douglas-Rachford iteration in floats for a split M = P + N, with P definite and N >= 0."""

import numpy as np

from exactqp.base.clock import tick
from exactqp.search.float_arrays import Array, is_definite

_RELAXATION = 1.7
_MOST_STEPS = 400
_SAFETY = 1e-9  # what P keeps in hand for the rounding of N


def nonnegative_part(form: Array, margin: float, zero: Array | None = None) -> Array | None:
    """N, or None if the iteration stalls. ``margin`` guesses how definite P can be.

    With a ``zero`` v of the form, Pv = 0, and P need only be definite on the other directions.
    """
    order = len(form)
    v = np.zeros(order) if zero is None else zero / np.linalg.norm(zero)
    inside, outside = np.flatnonzero(v > 0), np.flatnonzero(v <= 0)
    along, slopes = np.outer(v, v), np.maximum(form @ v, 0)[outside]
    floor = along - _SAFETY * np.eye(order)
    if len(inside) > 1:
        margin = min(margin, np.linalg.eigvalsh(form[np.ix_(inside, inside)])[1])

    def nearest_allowed(wanted: Array) -> Array:
        part = np.maximum(wanted, 0)
        if zero is not None:
            border = _onto_simplices(wanted[np.ix_(outside, inside)], v[inside], slopes)
            part[np.ix_(inside, inside)] = 0
            part[np.ix_(outside, inside)], part[np.ix_(inside, outside)] = border, border.T
        return part

    state, target = form.copy(), 0.1 * margin
    last_gap, stalls = np.inf, 0
    for count in range(1, _MOST_STEPS):
        tick()
        part = nearest_allowed(form - state)
        if is_definite(form - part + floor):
            return part
        reflected = 2 * (form - part) - state
        image = reflected @ v
        reflected += (v @ image) * along - np.outer(image, v) - np.outer(v, image)
        values, vectors = np.linalg.eigh(reflected + along)
        low = values < target
        definite = reflected + (vectors[:, low] * (target - values[low])) @ vectors[:, low].T
        if is_definite(form - (other := nearest_allowed(form - definite)) + floor):
            return other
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


def _onto_simplices(rows: Array, weights: Array, totals: Array) -> Array:
    """The nearest y >= 0 with y . weights = total, for each row."""
    ratios = rows / weights
    order = np.argsort(-ratios, axis=1)
    squares = (weights * weights)[order]
    sums = np.cumsum(np.take_along_axis(ratios, order, axis=1) * squares, axis=1)
    level = ((sums - totals[:, None]) / np.cumsum(squares, axis=1)).max(axis=1)
    return np.asarray(np.maximum(rows - level[:, None] * weights, 0))
