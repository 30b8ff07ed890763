"""Local search in floats for a small ratio x'Mx / x'Bx over x >= 0."""

import numpy as np

from exactqp.base.clock import tick
from exactqp.search.hints.arrays import Array

_TINY = 1e-13
_MOST_STARTS = 96


def least_ratio(form: Array, weight: Array, starts: Array | None = None) -> tuple[Array, float]:
    """The best point on the simplex that descent finds, from the rows of ``starts`` or from the vertices."""
    order = len(form)
    if starts is None:
        starts = np.eye(order)[np.argsort(np.diag(form) / np.maximum(np.diag(weight), _TINY))[:_MOST_STARTS]]
    points, ratios = _exchange(form, weight, starts / starts.sum(axis=1, keepdims=True), 20 + order // 2)
    best: tuple[Array, float] = (points[0], np.inf)
    found: list[Array] = []
    for k in np.argsort(ratios)[:12]:
        if len(found) < 3 and not any(np.abs(points[k] - x).sum() < 0.7 for x in found):
            polished = _polish(form, weight, points[k])
            found.append(polished[0])
            best = min(best, polished, key=lambda pair: pair[1])
    return best


def _exchange(form: Array, weight: Array, points: Array, rounds: int) -> tuple[Array, Array]:
    """For all points at once: move mass from the worst coordinate in use to the best one."""
    every = np.arange(len(points))
    top, bottom = points @ form, points @ weight
    for _ in range(rounds):
        tick()
        ratios = np.einsum("ki,ki->k", top, points) / np.maximum(np.einsum("ki,ki->k", bottom, points), _TINY)
        slopes = top - ratios[:, None] * bottom
        i, j = slopes.argmin(axis=1), np.where(points > 0, slopes, -np.inf).argmax(axis=1)
        top_step, bottom_step = form[i] - form[j], weight[i] - weight[j]
        bend = (
            top_step[every, i] - top_step[every, j] - ratios * (bottom_step[every, i] - bottom_step[every, j])
        )
        gain = slopes[every, j] - slopes[every, i]
        mass = np.minimum(points[every, j], gain / np.maximum(bend, _TINY))
        points[every, i] += mass
        points[every, j] -= mass
        top += mass[:, None] * top_step
        bottom += mass[:, None] * bottom_step
    return points, ratios


def _ratio(form: Array, weight: Array, x: Array) -> float:
    return float(x @ form @ x / max(x @ weight @ x, _TINY))


def _polish(form: Array, weight: Array, x: Array) -> tuple[Array, float]:
    """Dinkelbach's iteration around an active-set method."""
    ratio = _ratio(form, weight, x)
    for _ in range(20):
        y = _descend(form - ratio * weight, x)
        better = _ratio(form, weight, y)
        if not better <= ratio:
            break
        x, ratio, gain = y, better, ratio - better
        if gain < 1e-12:
            break
    return x, ratio


def _descend(form: Array, start: Array) -> Array:
    """A stationary point of x'Mx on the simplex."""
    x = start.copy()
    size = np.abs(np.diag(form)).mean() + _TINY
    for _ in range(4 * len(form)):
        tick()
        support = np.flatnonzero(x > 0)
        block, here = form[np.ix_(support, support)], x[support]
        system = np.ones((len(support) + 1,) * 2)
        system[:-1, :-1] = block + _TINY * size * np.eye(len(support))
        system[-1, -1] = 0
        step = np.linalg.solve(system, np.append(-block @ here, 0))[:-1]
        convex = step @ block @ step > 0 or np.abs(step).max() < 1e-9
        if not convex and step @ block @ here > 0:
            step = -step
        room = np.where(step < 0, here / -step, np.inf)
        length = min(room.min(), 1.0 if convex else np.inf)
        if not np.isfinite(length):
            break
        x[support] = np.where(room <= length, 0, here + length * step)
        if length == room.min():
            continue
        slopes = form @ x
        value, entering = x @ slopes, slopes.argmin()
        gain = value - slopes[entering]
        if not gain > 1e-11 * size:
            break
        share = min(1.0, gain / max(form[entering, entering] - 2 * slopes[entering] + value, _TINY))
        x *= 1 - share
        x[entering] += share
    return x
