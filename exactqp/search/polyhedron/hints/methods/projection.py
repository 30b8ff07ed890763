"""The first-order method's projection onto its working set of inequalities."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array, diags

from exactqp.search.hints.arrays import Array
from exactqp.search.polyhedron.hints.methods.lifting import Lifting

_STEPS = 5  # these few suffice, since each projection starts from the multipliers of the last


class Projection:
    """Onto the moments that satisfy the working set, with t at its fixed value."""

    def __init__(self, lifting: Lifting, inequalities: Array) -> None:
        matrix, constants = lifting.terms(inequalities)
        self._t_squared = lifting.t**2
        self._entries, columns = np.unique(matrix.indices, return_inverse=True)
        rows, across = np.divmod(self._entries, lifting.order)
        self._mirrors = across * lifting.order + rows
        matrix = csr_array((matrix.data, columns, matrix.indptr), shape=(len(constants), len(self._entries)))
        self._adjoint = csr_array(diags(np.where(rows == across, 1, 0.5)) @ matrix.T)
        lengths = 1 / (abs(matrix) @ abs(self._adjoint).sum(axis=1))  # safe steps, by Gershgorin's theorem
        self._matrix, self._constants = csr_array(diags(lengths) @ matrix), lengths * constants

    def apply(self, moments: Array, multipliers: Array) -> Array:
        """Move the moments, in place, by a few accelerated steps on the projection's dual."""
        flat = moments.reshape(-1)
        flat[-1] = self._t_squared
        entries, ahead = flat[self._entries], multipliers
        for k in range(_STEPS):
            slacks = self._matrix @ (entries + self._adjoint @ ahead) + self._constants
            earlier, multipliers = multipliers, np.maximum(ahead - slacks, 0)
            ahead = multipliers + k / (k + 3) * (multipliers - earlier)
        flat[self._entries] = flat[self._mirrors] = entries + self._adjoint @ multipliers
        return multipliers
