"""Local descent in floats: an active-set method for y'Cy at y = (x, 1), subject to Gy >= 0."""

import numpy as np
from scipy.linalg import lapack, qr, solve_triangular

from exactqp.base.clock import tick
from exactqp.search.hints.arrays import Array

_SMALL = 1e-11


def local_minimum(form: Array, rows: Array, start: Array) -> tuple[Array, float]:
    """A local minimum and its value; the value is -inf if the descent finds no end."""
    hessian, normals = form[:-1, :-1], rows[:, :-1]
    y, active, by_gradient = start / start[-1], list[int](), True
    for _ in range(8 * len(y) + 20):
        tick()
        gradient = (form @ y)[:-1]
        frame, triangle = qr(normals[active].T, check_finite=False)
        face = frame[:, len(active) :]
        step = _step(face.T @ hessian @ face, face.T @ gradient, by_gradient)
        if step is None:
            if not active:
                break
            held = len(active)
            multipliers = solve_triangular(triangle[:held], frame[:, :held].T @ gradient, check_finite=False)
            if not multipliers.min() < -_SMALL:
                break
            active.pop(int(multipliers.argmin()))
            by_gradient = True
            continue
        step = face @ step / np.linalg.norm(step)
        rates, bend = normals @ step, step @ hessian @ step
        room = np.append(np.where(rates < -1e-10, np.maximum(rows @ y, 0) / -rates, np.inf), np.inf)
        free_length = -(gradient @ step) / bend if bend > _SMALL**2 else np.inf
        by_gradient = bool(room.min() <= free_length)
        length = min(room.min(), free_length)
        if not length < 1e12:
            return y, -np.inf
        y[:-1] += length * step
        if by_gradient:
            active.append(int(room.argmin()))
    return y, float(y @ form @ y)


def _step(hessian: Array, gradient: Array, by_gradient: bool) -> Array | None:
    """Newton's step where the face is convex, and otherwise downhill or along negative curvature."""
    if not len(gradient):
        return None
    moving = np.linalg.norm(gradient) > _SMALL
    factor, failed = lapack.dpotrf(hessian + 1e-13 * np.eye(len(gradient)))
    if not failed:
        return -np.asarray(lapack.dpotrs(factor, gradient)[0]) if moving else None
    if moving and by_gradient:
        return -gradient
    lowest: Array = np.linalg.eigh(hessian)[1][:, 0]
    return -lowest if lowest @ gradient > 0 else lowest
