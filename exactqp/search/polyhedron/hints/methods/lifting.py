"""Coordinates in which every inequality of the relaxation has just three terms.

Each row gets a coordinate s of its own, and the two sides of a range share one, which runs from -1 to 1. The
last coordinate is t. Row k is then a positive multiple of ``signs[k] * s[places[k]] + offsets[k] * t``.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array

from exactqp.search.hints.arrays import Array
from exactqp.search.polyhedron.hints.region import Region

_SIDE = np.sqrt(0.5)  # the slope of s for a cube, in the region's round coordinates
_VIOLATED = -1e-6


class Lifting:
    """An inequality is three rows of the region: a triangle or, with row 0 last, a product of two."""

    def __init__(self, region: Region) -> None:
        self.region = region
        rows, count = region.rows, len(region.rows)
        slopes = np.linalg.norm(rows[:, :-1], axis=1)
        self.opposite = np.zeros(count, int)  # 0 for a row that shares no coordinate
        self.scales = np.append(1 / rows[0, -1], _SIDE / slopes[1:])  # from the region's rows to these
        self.signs = np.sign(np.arange(count))
        facing = region.opposite_rows()
        self.range_products = np.array([(other, k, 0) for k, other in facing], int).reshape(-1, 3)
        for k, other in facing:
            half_width = (rows[k, -1] / slopes[k] + rows[other, -1] / slopes[other]) / 2
            if half_width * _SIDE < 3:  # the sides of a much wider range are better scaled apart
                self.opposite[[k, other]], self.signs[other] = (other, k), -1
                self.scales[[k, other]] = 1 / (half_width * slopes[[k, other]])
        self.owners = np.append(np.flatnonzero(self.signs > 0), 0)  # the row of each coordinate
        self.order = len(self.owners)
        self.places = np.zeros(count, int)
        self.places[self.owners] = np.arange(self.order)
        self.places[self.signs < 0] = self.places[self.opposite[self.signs < 0]]
        self.first_sides = np.flatnonzero((self.opposite > 0) & (self.signs > 0))
        scaled = rows * self.scales[:, None]
        # The first-order method is quickest with a t about as large as the other coordinates together.
        outside_ranges = scaled[self.opposite == 0, :-1] @ region.best[:-1]
        self.t = float(max(np.sqrt(self.order) / 2.5, np.linalg.norm(outside_ranges)))
        offsets = np.where(self.opposite > 0, 1, scaled[:, -1])
        self.offsets = offsets / self.t
        self.matrix = scaled[self.owners]  # from the region's coordinates to these
        self.matrix[:, -1] -= offsets[self.owners]
        self.matrix[-1, -1] = self.t

    def is_like_a_box(self) -> bool:
        """Whether most coordinates run from -1 to 1. That is where the first-order method converges well."""
        dimension = len(self.region.chart.directions)
        return len(self.first_sides) >= 0.8 * dimension and self.order <= 1.5 * dimension

    def terms(self, inequalities: Array) -> tuple[csr_array, Array]:
        """A matrix that acts on the flattened lower triangle of the moments, and the constants to add."""
        first, second, third = inequalities.T
        entries, coefficients = [], []
        for left, right, partner in ((first, second, None), (first, third, second), (second, third, first)):
            ends = self.places[left], self.places[right]
            entries.append(np.maximum(*ends) * self.order + np.minimum(*ends))
            beside_t = 0 if partner is None else np.where(third == 0, self.offsets[partner], 0)
            coefficients.append(self.signs[left] * (self.signs[right] + beside_t))
        layout = (np.ravel(coefficients, "F"), np.ravel(entries, "F"), 3 * np.arange(len(first) + 1))
        matrix = csr_array(layout, shape=(len(first), self.order**2), dtype=float)
        matrix.sum_duplicates()
        return matrix, self.offsets[first] * self.offsets[second] * self.t**2

    def violated_products(self, moments: Array) -> tuple[Array, Array]:
        """The products of two rows that are negative at the moments, and their values."""
        halfway = moments[self.places] * self.signs[:, None] + np.outer(self.offsets, moments[-1])
        values = halfway[:, self.places] * self.signs + np.outer(halfway[:, -1], self.offsets)
        first, second = np.nonzero(np.tril(values < _VIOLATED, -1))
        return np.column_stack([first, second, np.zeros_like(first)]), values[first, second]

    def violated_triangles(self, moments: Array) -> tuple[Array, Array]:
        """The same for triangles, which are 1 + ab + ac + bc for any signs a, b, c of three coordinates."""
        means = moments[-1, self.places[self.first_sides]] / self.t
        sides = self.first_sides[np.abs(means) < 0.99]  # with one side fixed, a triangle is a product
        among = moments[np.ix_(self.places[sides], self.places[sides])].astype(np.float32)
        found, values = [np.zeros((0, 3), int)], [np.zeros(0)]
        by_sign = {1: sides, -1: self.opposite[sides]}
        for a in range(2, len(sides)):
            for sign_b, sign_c in ((1, 1), (-1, -1), (1, -1)):
                value = sign_b * sign_c * among[:a, :a] + (1 + sign_c * among[a, :a])
                value += sign_b * among[a, :a, None]
                b, c = np.divmod(np.flatnonzero(value < 1000 * _VIOLATED), a)
                distinct = b > c if sign_b == sign_c else b != c
                b, c = b[distinct], c[distinct]
                found.append(
                    np.column_stack([np.full(len(b), sides[a]), by_sign[sign_b][b], by_sign[sign_c][c]])
                )
                values.append(value[b, c])
        return np.concatenate(found), np.concatenate(values)
