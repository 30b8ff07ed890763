"""The rank that a nearly semidefinite matrix has but for its rounding."""

import numpy as np
from gmpy2 import mpq
from scipy.linalg.lapack import dpstrf

from exactqp.algebra.sparse import SparseRows

_NOISE = 1e-11  # of the largest entry


def leading_rows(matrix: SparseRows) -> list[int]:
    """Rows that nearly span the others: the pivots of Cholesky's method, largest first."""
    largest = mpq(max(row.get(i, 0) for i, row in enumerate(matrix)))
    dense = np.zeros((len(matrix), len(matrix)))
    for i, row in enumerate(matrix):
        dense[i, list(row)] = [float(entry / largest) for entry in row.values()]
    _, pivots, rank, _ = dpstrf(dense, tol=_NOISE)
    return [int(pivot) - 1 for pivot in pivots[:rank]]
