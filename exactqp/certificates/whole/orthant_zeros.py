"""Orthant trees that prove a matrix copositive, and on the way report all its minimal zeros."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

from exactqp.algebra.cones import cone_in
from exactqp.algebra.linear import combination, identity, null_space, principal, times
from exactqp.algebra.numbers import Rows, Vector
from exactqp.base.clock import tick
from exactqp.certificates import fields
from exactqp.certificates.fields import require
from exactqp.certificates.rules import orthant, split
from exactqp.certificates.rules.orthant import OrthantNode
from exactqp.certificates.rules.semidefinite import is_semidefinite
from exactqp.certificates.rules.tree import Node
from exactqp.certificates.whole.complementarity import Complementary, Listing
from exactqp.certificates.whole.kernels import Kernel, Report, kernel_of, report_loads, vanishes


def orthant_roots(matrix: Rows, images: Rows, report: Report) -> Sequence[Node]:
    """A zero of the matrix is reported as that combination of the ``images``."""
    return OrthantZeros(orthant.root(matrix), images, report).opened()


@dataclass(frozen=True)
class OrthantZeros:
    """Every minimal zero whose support holds the fixed indices and lies in the node is reported."""

    node: OrthantNode
    images: Rows
    report: Report

    def opened(self) -> list[OrthantZeros]:
        """Report the zeros that have just one free index, since pruning drops those indices; then prune."""
        node = self.node
        for at, index in enumerate(node.free):
            if not node.schur[at][at] and min(zero := [*(row[at] for row in node.weights), node.scale]) >= 0:
                self.report(self._image(zero, [*node.fixed, index]))
        return self._around(node.pruned())

    def _around(self, nodes: Sequence[OrthantNode]) -> list[OrthantZeros]:
        return [OrthantZeros(node, self.images, self.report) for node in nodes]

    def _image(self, weights: Vector, indices: Sequence[int]) -> Vector:
        return combination(weights, [self.images[i] for i in indices], len(self.images[0]))

    def apply(self, rule: str, *arguments: Any) -> Sequence[Node]:
        node = self.node
        match rule, arguments:
            case "branch", [listed]:
                index = fields.index(listed, "the index", len(node.matrix))
                require(index in node.free, "the index is not free")
                without = node.pruned([at for at, j in enumerate(node.free) if j != index])
                return [*replace(self, node=node.pivot(index)).opened(), *self._around(without)]
            case "blocks", []:
                return self._around(node.blocks())
            case "twins", [] if not node.fixed:
                units = identity(len(node.matrix))
                return [OrthantZeros(child, units, self._report_with_twins) for child in node.without_twins()]
            case "merge", [groups]:
                merged = node.merged(groups)
                require(is_semidefinite(merged), "the merged matrix is not semidefinite")
                sums = [[int(i in group) for i in node.indices] for group in groups]
                slopes = [combination(row, sums, len(node.indices)) for row in merged]
                return self._within(null_space([*slopes, *node.equations()], len(node.indices)))
            case "split", [data]:
                block, basis = principal(node.matrix, node.indices), self._subspace()
                remainder = partial(split.remainder, block, identity(len(block)), node.equations(), basis)
                return self._within(kernel_of(remainder, data, basis))
        # Any other rule says nothing of where the zeros are.
        return [*node.apply(rule, *arguments), *self._within(self._subspace())]

    def _subspace(self) -> Rows:
        return null_space(self.node.equations(), len(self.node.indices))

    def _report_with_twins(self, zero: Vector) -> None:
        """Any twin may stand in for the first of its kind."""
        twins = self.node.twins()
        support = [i for i, weight in enumerate(zero) if weight]
        for indices in product(*([i, *(j for j in twins if twins[j] == i)] for i in support)):
            tick()
            self.report(self._image([zero[i] for i in support], indices))

    def _within(self, kernel: Rows) -> Sequence[Node]:
        """The node's minimal zeros lie in the span of these vectors, which have an entry for each index."""
        indices = self.node.indices
        block = principal(self.node.matrix, indices)
        # A zero v of a copositive matrix has Av >= 0, and in each place one of v and Av is zero.
        cone = cone_in([[*v, *times(block, v), *self._image(v, indices)] for v in kernel], 2 * len(indices))
        if vanishes(block, kernel):
            report_loads(self.report, cone)
            return []
        system = Complementary(cone, len(indices), frozenset())
        return [Kernel(Listing(system, partial(report_loads, self.report)))]
