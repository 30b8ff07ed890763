"""Local descent in floats: an active-set method for y'Cy at y = (x, 1), subject to Gy >= 0."""

import numpy as np
from scipy.linalg import lapack, qr, qr_delete, qr_insert, solve_triangular

from exactqp.base.clock import tick
from exactqp.search.hints.arrays import Array

_SMALL = 1e-11
_NEAR = 0.05  # of a row's slack at the centre
_MANY = 20


def local_minimum(form: Array, rows: Array, start: Array) -> tuple[Array, float]:
    """A local minimum and its value; the value is -inf if the descent finds no end."""
    hessian, normals = form[:-1, :-1], rows[:, :-1]
    y, active = _onto_near_rows(rows, start / start[-1])
    frame, triangle = qr(normals[active].T, check_finite=False)
    by_gradient = True
    for _ in range(8 * len(y) + 20):
        tick()
        gradient = (form @ y)[:-1]
        face = frame[:, len(active) :]
        step = _step(face.T @ hessian @ face, face.T @ gradient, by_gradient)
        if step is None:
            if not active:
                break
            held = len(active)
            multipliers = solve_triangular(triangle[:held], frame[:, :held].T @ gradient, check_finite=False)
            if not multipliers.min() < -_SMALL:
                break
            leaving = int(multipliers.argmin())
            active.pop(leaving)
            frame, triangle = qr_delete(frame, triangle, leaving, which="col", check_finite=False)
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
            entering = int(room.argmin())
            frame, triangle = qr_insert(
                frame, triangle, normals[entering], len(active), "col", check_finite=False
            )
            active.append(entering)
    return y, float(y @ form @ y)


def _onto_near_rows(rows: Array, y: Array) -> tuple[Array, list[int]]:
    """Meet at once the rows that are nearly met, which spares a step for each. Returns them too."""
    near = np.flatnonzero(rows @ y < _NEAR * rows[:, -1])
    if len(near) > _MANY:
        _, triangle, order = qr(rows[near, :-1].T, mode="economic", pivoting=True, check_finite=False)
        independent = near[order[: (np.abs(np.diag(triangle)) > 1e-6).sum()]]
        moved = y.copy()
        moved[:-1] -= np.linalg.lstsq(rows[independent, :-1], rows[independent] @ y, rcond=None)[0]
        if (rows @ moved).min() > -_SMALL:
            return moved, independent.tolist()
    return y, []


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
