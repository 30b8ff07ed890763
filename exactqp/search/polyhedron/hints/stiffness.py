"""Which axes of a chart carry the curvature of a form that is semidefinite and singular but for rounding."""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpstrf

from exactqp.algebra.numbers import Rational, ratio
from exactqp.search.hints.arrays import Array

# All as shares of the diagonal.
_MOST_ROUNDING = 3e-5  # enough for data that were printed with six digits
_LEAST_NOISE = 1e-11
_GROWTH = 300  # of the rounding, as the stiff axes are eliminated


class Stiffness(NamedTuple):
    axes: list[int]
    noise: Rational  # the share of the data's size that rounding may explain
    is_level: bool  # whether the linear terms too are only noise once those axes are eliminated


def stiffness(form: Array) -> Stiffness | None:
    """By Cholesky's method with pivoting. None for any other form. The last coordinate is t."""
    diagonal = np.abs(form.diagonal()[:-1])
    if not (largest := diagonal.max(initial=0)):
        return None
    sizes = np.sqrt(np.where(diagonal > _LEAST_NOISE * largest, diagonal, largest))
    curvature, slopes = form[:-1, :-1] / np.outer(sizes, sizes), form[:-1, -1] / sizes
    rounding = -np.linalg.eigvalsh(curvature)[0]  # nothing else can have bent it downwards
    if not rounding < _MOST_ROUNDING:
        return None
    noise = max(_GROWTH * float(rounding), _LEAST_NOISE)
    _, pivots, rank, _ = dpstrf(curvature, tol=noise)
    if rank == len(curvature):
        return None
    axes = [int(pivot) - 1 for pivot in pivots[:rank]]
    explained = curvature[:, axes] @ np.linalg.solve(curvature[np.ix_(axes, axes)], slopes[axes])
    is_level = np.abs(slopes - explained).max() <= noise * np.abs(slopes).max()
    return Stiffness(axes, ratio(*noise.as_integer_ratio()), bool(is_level))
