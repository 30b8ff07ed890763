"""From the relaxation's multipliers to exact data for a leaf, which is yet to be checked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from gmpy2 import mpq
from scipy.linalg import qr

from exactqp.algebra.numbers import Rational, Vector
from exactqp.base.clock import tick
from exactqp.search.hints.arrays import Array, power_of_two
from exactqp.search.polyhedron.hints.region import Region
from exactqp.search.polyhedron.hints.relaxation import NOISE, Relaxation, Triangles, lowest_level

_MOST_BITS = 26  # twice this fills a float
_FEW_PRODUCTS = 1500
_PER_ROW = 4  # for each vector of the kernel


@dataclass
class Products:
    """N_ij = weights[i] * weights[j] * entries[i][j]. Exact algebra must find the ``unrounded`` entries."""

    weights: list[tuple[int, Rational]]
    entries: list[list[int]]  # the lower half
    triangles: dict[str, Any] | None  # as the rule takes them
    unrounded: Sequence[tuple[int, int]] = ()


class Rounder:
    """For a relaxation of (f - level) * 4**shift."""

    def __init__(self, region: Region, relaxation: Relaxation, shift: int) -> None:
        self._region, self._relaxation = region, relaxation
        self._shift = shift
        self._unit = mpq(power_of_two(-2 * shift), region.t_squared)  # what 1 in floats is in f

    def strict_products(self) -> Products:
        """For a relaxation that lies above the level."""
        multipliers = self._relaxation.safe_multipliers()
        return self._rounded(multipliers, np.linalg.eigvalsh(self._relaxation.remainder(multipliers))[0])

    def bound_products(self) -> tuple[Rational, Products] | None:
        """What the multipliers so far can prove of f - level."""
        multipliers = self._relaxation.safe_multipliers()
        rest = self._relaxation.remainder(multipliers)
        least = lowest_level(rest)
        if least is None or not abs(least) < 1e30:
            return None
        least -= abs(least) / 100 + NOISE  # a margin for the rounding
        rest[-1, -1] -= least
        short = mpq(float(np.float32(least)))
        return short * self._unit, self._rounded(multipliers, np.linalg.eigvalsh(rest)[0])

    def tied_products(self, kernel: Sequence[Vector]) -> Products | None:
        """For a relaxation that is tied: multipliers whose remainder is definite, but for this kernel."""
        rows, relaxation = self._region.rows, self._relaxation
        located = np.array([self._region.locate(y) for y in kernel]).T
        frame = qr(located)[0]
        span, others = frame[:, : len(kernel)], frame[:, len(kernel) :]
        multipliers, slacks = self._vanishing_multipliers(located), rows @ span
        moving = np.abs(slacks).max(axis=1) > NOISE
        involved = np.logical_or.outer(moving, moving)  # the products that act on the kernel
        multipliers[involved & (multipliers < relaxation.products() / 100)] = 0
        for _ in range(6):
            tick()
            i, j = _adjustable(multipliers * involved, slacks)
            # Each column is what a relative change of one multiplier does to the remainder on the kernel.
            effects = (
                rows[i][:, :, None] * slacks[j][:, None, :] + rows[j][:, :, None] * slacks[i][:, None, :]
            )
            effects = (effects * multipliers[i, j][:, None, None]).reshape(len(i), span.size).T
            error = (relaxation.remainder(multipliers + multipliers.T) @ span).ravel()
            change = np.linalg.lstsq(effects, error, rcond=1e-11)[0]
            multipliers[i, j] *= np.where(change > -0.9, 1 + change, 0)
            if (change > -0.9).all():
                break
        multipliers += multipliers.T
        rest = relaxation.remainder(multipliers)
        margin = np.linalg.eigvalsh(others.T @ rest @ others).min(initial=1)
        if not (margin > 1e-11 and np.abs(rest @ span).max() < 1e-10):
            return None
        products = self._rounded(multipliers, 0.0)
        if len(i):
            triangle, order = qr(effects, mode="r", pivoting=True)
            sizes = np.abs(np.diag(triangle))
            products.unrounded = [(int(i[k]), int(j[k])) for k in order[: (sizes > 1e-11 * sizes[0]).sum()]]
        return products

    def _vanishing_multipliers(self, located: Array) -> Array:
        """The lower half of N, without the products that are positive at an optimum among these vectors."""
        slacks = self._region.rows @ located
        values = np.einsum("ik,ij,jk->k", located, self._relaxation.form, located)
        is_optimum = (slacks > -NOISE).all(axis=0) & (np.abs(values) < NOISE)
        positive = (slacks > NOISE) & is_optimum
        return np.tril(np.where(positive @ positive.T, 0, self._relaxation.N))

    def _rounded(self, multipliers: Array, margin: float) -> Products:
        """No more bits than the margin needs, which keeps certificates small."""
        wanted = np.ceil(np.log2(16 * len(multipliers) / margin) / 2) if margin > 0 else _MOST_BITS
        bits = int(np.clip(wanted, 1, _MOST_BITS))
        mantissas, shifts = self._region.row_scales()
        scaled = np.nan_to_num(np.rint(np.ldexp(multipliers * np.outer(mantissas, mantissas), 2 * bits)))
        weights = [power_of_two(shift - self._shift - bits) for shift in shifts]
        entries = [list(map(int, row[: i + 1])) for i, row in enumerate(scaled.tolist())]
        triangles = self._relaxation.triangles
        return Products(
            list(zip(self._region.chart.needed, weights)),
            entries,
            None if triangles is None else self._rounded_triangles(triangles, 2 * bits),
        )

    def _rounded_triangles(self, triangles: Triangles, bits: int) -> dict[str, Any]:
        sides = np.zeros(len(triangles.opposite), int)
        ranges: list[list[list[int | str]]] = []
        for k, other in enumerate(triangles.opposite.tolist()):
            if k < other:
                sides[[k, other]] = 2 * len(ranges), 2 * len(ranges) + 1
                ranges.append([[i, str(weight)] for i, weight in self._region.range_weights(k, other)])
        weights = np.nan_to_num(np.rint(np.ldexp(triangles.weights, bits))).tolist()
        terms = [[*three, int(w)] for three, w in zip(sides[triangles.rows].tolist(), weights) if w > 0]
        return {"ranges": ranges, "unit": str(self._unit * power_of_two(-bits)), "terms": terms}


def _adjustable(half: Array, slacks: Array) -> tuple[Array, ...]:
    """Which entries of N's lower half to adjust, given the rows' slacks on a basis of the kernel.

    If they are many, each row keeps its largest, and the largest with rows that vary among the optima.
    """
    count = _PER_ROW * slacks.shape[1]
    if np.count_nonzero(half) <= _FEW_PRODUCTS or count >= len(half):
        return np.nonzero(half)
    t = slacks[0] / np.linalg.norm(slacks[0])
    variation = np.linalg.norm(slacks - np.outer(slacks @ t, t), axis=1)
    chosen = np.zeros(half.shape, bool)
    for sizes in (half + half.T, (half + half.T) * (variation > NOISE)):
        chosen |= (sizes > 0) & (sizes >= np.sort(sizes, axis=1)[:, [-count]])
    return np.nonzero(half * (chosen | chosen.T))
