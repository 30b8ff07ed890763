"""Whether a form is far from convex where equations hold. This only chooses between two exact methods."""

import numpy as np

from exactqp.algebra.numbers import ratio
from exactqp.algebra.sparse import SparseRows, dense_rows
from exactqp.search.hints.arrays import Array, magnitude, quiet_floats, to_floats

_FAR = 1e-3  # of the largest entry


def looks_far_from_convex(form: SparseRows, equations: SparseRows) -> bool:
    size = len(form)
    with quiet_floats():
        matrix = _scaled(form, size)
        normals = np.vstack([_scaled((row,), size) for row in equations])
        # These directions keep the equations whatever their rank, though there may be more.
        directions = np.linalg.qr(normals.T, mode="complete")[0][:, len(equations) :]
        return bool(np.linalg.eigvalsh(directions.T @ matrix @ directions).min(initial=0) < -_FAR)
    return False


def _scaled(rows: SparseRows, size: int) -> Array:
    """To a largest entry of about 1."""
    largest = max((abs(ratio(x)) for row in rows for x in row.values()), default=1)
    return to_floats(dense_rows(rows, size), [-magnitude(largest)] * len(rows), [0] * size)
