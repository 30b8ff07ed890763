"""Trees that prove a form nonnegative, and on the way report zeros of which all its zeros are mixtures.

They are orthant and polyhedron trees with the usual rules, and the usual conditions. But a leaf whose
remainder is singular may hold zeros. They lie in that kernel, which is therefore looked into.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from exactqp.algebra.cones import Cone, cone_in, independent
from exactqp.algebra.linear import combination, congruent, identity, null_space, principal, restrict, times
from exactqp.algebra.numbers import Rational, Rows, Vector, primitive
from exactqp.base.clock import tick
from exactqp.base.errors import CertificateError, excerpt
from exactqp.base.limits import MAX_LISTED
from exactqp.certificates import fields
from exactqp.certificates.fields import require
from exactqp.certificates.rules import orthant
from exactqp.certificates.rules.orthant import OrthantNode
from exactqp.certificates.rules.polyhedron import PolyhedronNode
from exactqp.certificates.rules.semidefinite import is_semidefinite
from exactqp.certificates.rules.tree import Node
from exactqp.certificates.whole.complementarity import Complementary, Listing
from exactqp.certificates.whole.regions import Constraints, Region

Report = Callable[[Vector], None]


def zero_roots(region: Region, level: Rational, report: Report) -> Sequence[Node]:
    """The nodes that assert f >= level, and that every point with f = level mixes reported vectors."""
    if isinstance(region, Constraints):
        return [PolyhedronZeros(replace(region.node, target=level), region, report)]
    return orthant_roots(region.matrix(level), region.generators, report)


def orthant_roots(matrix: Rows, images: Rows, report: Report) -> Sequence[Node]:
    """A zero of the matrix is reported as that combination of the ``images``."""
    return OrthantZeros(orthant.root(matrix), images, report).opened()


@dataclass(frozen=True)
class Kernel:
    """Where an ordinary tree ends and this one goes on."""

    inner: PolyhedronZeros | Listing | Span

    def apply(self, rule: str, *arguments: Any) -> Sequence[Node]:
        return self.inner.apply(rule, *arguments)


@dataclass(frozen=True)
class PolyhedronZeros:
    node: PolyhedronNode
    region: Constraints
    report: Report

    def apply(self, rule: str, *arguments: Any) -> Sequence[Node]:
        match rule, arguments:
            case "split" | "simplex", [bound, _] if fields.number(bound, "the bound") != self.node.target:
                return self.node.apply(rule, *arguments)  # a higher bound leaves no room for a zero
            case "split", [_, data]:
                return self._split(data)
            case "simplex", [_, listed]:
                return self._simplex(listed)
            case "cut" | "line" | "tight", _:
                children = self.node.apply(rule, *arguments)
                return [replace(self, node=child) for child in children if isinstance(child, PolyhedronNode)]
        raise CertificateError(f"no rule {excerpt(rule)} with {len(arguments)} arguments applies here")

    def _split(self, data: Any) -> Sequence[Node]:
        node = self.node
        kernel = _kernel(lambda split: node.remainder(node.target, split), data, node.basis)
        # Row 0 is 1 at a point, so a row that is multiplied by it must vanish at a zero.
        for dyad in data.get("dyads", []):
            left, right = ([i for i, _ in side] for side in dyad)
            for i in (right if 0 in left else []) + (left if 0 in right else []):
                kernel = restrict(kernel, node.rows[i])
        return self.within(kernel)

    def _simplex(self, listed: Any) -> Sequence[Node]:
        node = self.node
        chosen = [fields.index(i, "a row", len(node.rows)) for i in fields.items(listed, "the rows")]
        edges = node.generators(chosen)
        matrix = congruent(node.lowered(node.target), edges)
        if all(map(self.region.holds, edges)):
            return orthant_roots(matrix, edges, self.report)
        span = Span(self, [])
        return [*orthant_roots(matrix, edges, span.extend), Kernel(span)]

    def within(self, kernel: Rows) -> Sequence[Node]:
        """The node's zeros lie in the span of these vectors."""
        node = self.node
        if not any(y[-1] for y in kernel):
            return []
        if _vanishes(node.lowered(node.target), kernel):
            rows = self.region.node.rows
            _report_loads(cone_in([[*times(rows, y), *y] for y in kernel], len(rows)), self.report)
            return []
        equations = tuple(null_space(kernel, len(node.form)))
        smaller = replace(node, equations=equations, basis=null_space(equations, len(node.form)))
        return [Kernel(replace(self, node=smaller))]


@dataclass(frozen=True)
class Span:
    """It follows the tree of a simplex that overhangs the feasible set, and gathers that tree's zeros."""

    parent: PolyhedronZeros
    basis: list[Vector]

    def extend(self, y: Vector) -> None:
        self.basis[:] = independent([*self.basis, y])

    def apply(self, rule: str, *arguments: Any) -> Sequence[Node]:
        require(rule == "span" and not arguments, "the step after this simplex's tree must be 'span'")
        return self.parent.within(self.basis)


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
                return self._within(
                    _kernel(node.remainder, data, null_space(node.equations(), len(node.indices)))
                )
        # Any other rule says nothing of where the zeros are.
        return [*node.apply(rule, *arguments), *self._within(null_space(node.equations(), len(node.indices)))]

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
        if _vanishes(block, kernel):
            _report_loads(cone, self.report)
            return []
        system = Complementary(cone, len(indices), frozenset())
        return [Kernel(Listing(system, lambda leaf: _report_loads(leaf, self.report)))]


def _kernel(remainder: Callable[[Any], Rows], data: Any, basis: Rows) -> Rows:
    """Check a split, and return a basis of its remainder's kernel in the span of ``basis``."""
    rest = remainder(data)
    if is_semidefinite(rest, strict=True):
        return independent(
            [primitive(vector) for vector in fields.rows(data.get("kernel", []), "a kernel", None)]
        )
    require(is_semidefinite(rest), "the remainder is not semidefinite")
    whole = remainder(data | {"kernel": []})
    return [
        primitive(combination(weights, basis, len(basis[0]))) for weights in null_space(whole, len(basis))
    ]


def _vanishes(form: Rows, basis: Rows) -> bool:
    return not any(map(any, congruent(form, basis)))


def _report_loads(cone: Cone, report: Report) -> None:
    for load in cone.loads(MAX_LISTED):
        report(load)
