"""Float hints for a node of a polyhedron. What leaves this module is exact data, yet to be checked."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq
from scipy.linalg import qr

from exactqp.algebra.numbers import Integer, Rational, Vector
from exactqp.search.hints.arrays import Array, is_definite, power_of_two
from exactqp.search.polyhedron.hints.local_search import local_minimum
from exactqp.search.polyhedron.hints.region import Region
from exactqp.search.polyhedron.hints.relaxation import Relaxation, lowest_level

_NOISE = 1e-9
_MOST_STEPS = 70
_SETTLED = 0.5  # a relaxation is below the level once its gap is this share of its distance
_BLEND = 0.2


@dataclass
class Products:
    """N_ij = weights[i] * weights[j] * triangle[i][j]. Exact algebra must find the ``unrounded`` entries."""

    weights: list[tuple[int, Rational]]
    triangle: list[list[int]]
    unrounded: Sequence[tuple[int, int]] = ()


class Score(NamedTuple):
    gain: float  # how much of the relaxation's gap would go if the row's value were fixed
    variance: float  # of that value, in the relaxation


class Advisor:
    """Looks at f - level on a centred region. The *level* is the value to beat, f at the best point."""

    def __init__(self, region: Region, level: Rational) -> None:
        self._region, self._level = region, level
        self._form, self._shift = region.objective(level)
        self._relaxation = Relaxation(self._form, region.rows, region.bounded)
        self._steps = 0

    def looks_convex(self) -> bool:
        values = np.linalg.eigvalsh(self._form[:-1, :-1])
        return bool(values[0] >= -1e-13 * abs(values[-1]))

    def low_points(self, count: int, slack: float = -_NOISE) -> Iterator[list[Integer]]:
        """Local minima below level + slack, best first. Descent starts from the relaxation's points."""
        rows, moments = self._region.rows, self._relaxation.X
        starts = [y / y[-1] for y in rows @ moments if y[-1] > 1e-5]
        starts = [*starts[:1], *sorted(starts[1:], key=lambda y: float(y @ self._form @ y))]
        distinct: list[Array] = []
        for y in starts:
            if len(distinct) < count and all(np.abs(y - other).max() > 1e-2 for other in distinct):
                distinct.append(y)
        found = sorted((local_minimum(self._form, rows[1:], y) for y in distinct), key=lambda pair: pair[1])
        for k, (y, value) in enumerate(found):
            if value < slack and all(np.abs(y - other).max() > 1e-6 for other, _ in found[:k]):
                point = self._region.chart.snap(self._region.coordinates(y), self._region.active(y, _NOISE))
                if point is not None:
                    yield point

    def relax(self, accuracy: float) -> str:
        """Go on until the relaxation lies "above" the level, clearly "below" it, or is "tied" with it."""
        relaxation = self._relaxation
        while True:
            rest = relaxation.remainder(relaxation.N)
            if is_definite(rest - _NOISE * np.eye(len(rest)) / 100):
                return "above"
            gap = abs(relaxation.value - relaxation.bound)
            if relaxation.value < -100 * _NOISE and gap < -_SETTLED * relaxation.value:
                return "below"
            self._steps += 1
            if gap < accuracy or self._steps > _MOST_STEPS or not relaxation.step():
                return "tied" if relaxation.value > -1e-5 else "below"

    def strict_products(self) -> Products:
        """For a relaxation that lies above the level."""
        rest = self._relaxation.remainder(self._relaxation.N)
        return self._rounded(self._relaxation.N, np.linalg.eigvalsh(rest)[0])

    def lower_bound(self) -> tuple[Rational, Products] | None:
        """What the multipliers so far can prove."""
        rest = self._relaxation.remainder(self._relaxation.N)
        least = lowest_level(rest)
        if least is None:
            return None
        least -= abs(least) / 100 + _NOISE
        rest[-1, -1] -= least
        drop = mpq(float(np.float32(least))) * power_of_two(-2 * self._shift) / self._region.t_squared
        return self._level + drop, self._rounded(self._relaxation.N, np.linalg.eigvalsh(rest)[0])

    def optimal_span(self) -> Array:
        """Columns that span the relaxation's optimal points."""
        values, vectors = np.linalg.eigh(self._relaxation.X)
        return vectors[:, values > 100 * np.einsum("ij,ik,kj->j", vectors, self._relaxation.Z, vectors)]

    def simple_kernel(self) -> list[list[Integer]] | None:
        """That span in exact numbers, where the data has so much structure that they are short."""
        return self._region.simple_span(self.optimal_span())

    def flat_faces(self) -> list[list[int]]:
        """The active rows of faces on which the form may have a kernel: ties, level rays and lines."""
        rows, moments = self._region.rows, self._relaxation.X
        spread = moments - np.outer(moments[-1], moments[-1]) / moments[-1, -1]
        faces = [] if self._region.bounded else [sorted(self._region.chart.needed)]
        for y in (*(rows @ moments), *(() if self._region.bounded else rows @ spread)):
            size = np.linalg.norm(y)
            if size > 1e-3 and abs(y @ self._form @ y) < 1e-5 * size**2 and (rows @ y).min() > -1e-4 * size:
                face = sorted(self._region.active(y, 1e-4))
                faces += [] if face in faces else [face]
        return faces

    def tied_products(self, kernel: Sequence[Vector]) -> Products | None:
        """For a relaxation that is tied: multipliers whose remainder is definite, but for this kernel."""
        rows, relaxation = self._region.rows, self._relaxation
        located = np.array([self._region.locate(y) for y in kernel]).T
        frame = qr(located)[0]
        span, others = frame[:, : len(kernel)], frame[:, len(kernel) :]
        values = np.einsum("ik,ij,jk->k", located, self._form, located)
        optima = (rows @ located > -_NOISE).all(axis=0) & (np.abs(values) < _NOISE)
        slacks, positive = rows @ span, (rows @ located > _NOISE) & optima
        multipliers = np.tril(np.where(positive @ positive.T, 0, relaxation.N))
        tied = np.abs(slacks).max(axis=1) > _NOISE
        involved = np.logical_or.outer(tied, tied)
        multipliers[involved & (multipliers < relaxation.products() / 100)] = 0
        for _ in range(6):
            i, j = np.nonzero(multipliers * involved)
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

    def _rounded(self, multipliers: Array, margin: float) -> Products:
        """No more bits than the margin needs, which keeps certificates small."""
        bits = (
            26
            if not margin > 0
            else int(np.clip(np.ceil(np.log2(16 * len(multipliers) / margin) / 2), 1, 26))
        )
        mantissas, shifts = self._region.row_scales()
        scaled = np.rint(np.ldexp(multipliers * np.outer(mantissas, mantissas), 2 * bits)).tolist()
        weights = [power_of_two(shift - self._shift - bits) for shift in shifts]
        triangle = [[int(x) for x in row[: i + 1]] for i, row in enumerate(scaled)]
        return Products(list(zip(self._region.chart.needed, weights)), triangle)

    def row_scores(self) -> dict[int, Score]:
        spread, normals = self._spread(), self._region.rows[:, :-1]
        moves = normals @ spread
        variances = np.maximum(np.einsum("ij,ij->i", moves, normals), 0)
        gains = -np.einsum("ij,jk,ik->i", moves, self._form[:-1, :-1], moves) / (variances + _NOISE)
        scores = zip(self._region.chart.needed[1:], gains[1:], variances[1:])
        return {i: Score(float(gain), float(variance)) for i, gain, variance in scores}

    def _spread(self) -> Array:
        moments = self._relaxation.X / self._relaxation.X[-1, -1]
        return np.asarray(moments[:-1, :-1] - np.outer(moments[-1, :-1], moments[-1, :-1]))

    def cut_position(self, row: int) -> Rational:
        """The value of a row at which to cut: its mean in the relaxation, drawn towards the centre."""
        moments = self._relaxation.X
        point = (1 - _BLEND) * moments[-1] / moments[-1, -1]
        point[-1] = 1  # the centre is the origin
        fraction, exponent = self._region.exact_slack(row, point)
        # A cut at so odd a fraction seldom passes through an optimum, which would then trouble both sides.
        return mpq(2 * int(fraction * 61) + 1, 122) * power_of_two(exponent)
