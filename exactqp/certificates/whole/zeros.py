"""Trees that prove f >= level, and on the way report points of which all with f = level are mixtures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from exactqp.algebra.cones import cone_in, independent
from exactqp.algebra.linear import congruent, null_space, restrict, times
from exactqp.algebra.numbers import Rational, Rows, Vector
from exactqp.base.errors import CertificateError, excerpt
from exactqp.certificates import fields
from exactqp.certificates.fields import require
from exactqp.certificates.rules.polyhedron import PolyhedronNode
from exactqp.certificates.rules.tree import Node
from exactqp.certificates.rules.triangles import without_triangles
from exactqp.certificates.whole.complementarity import Complementary, Listing
from exactqp.certificates.whole.kernels import Kernel, Report, kernel_of, report_loads, vanishes
from exactqp.certificates.whole.orthant_zeros import orthant_roots
from exactqp.certificates.whole.regions import Constraints, Region


def zero_roots(region: Region, level: Rational, report: Report) -> Sequence[Node]:
    """The nodes that assert f >= level, and that every point with f = level mixes reported vectors."""
    if isinstance(region, Constraints):
        return [PolyhedronZeros(replace(region.node, target=level), region, report)]
    return orthant_roots(region.matrix(level), region.generators, report)


@dataclass(frozen=True)
class PolyhedronZeros:
    node: PolyhedronNode
    region: Constraints
    report: Report

    def apply(self, rule: str, *arguments: Any) -> Sequence[Node]:
        match rule, arguments:
            case "split" | "simplex" | "triangles", [bound, *_] if not self._is_target(bound):
                return self.node.apply(rule, *arguments)  # a higher bound leaves no room for a zero
            case "split", [_, data]:
                return self._split(data)
            case "triangles", [_, triangles, data]:
                return self._triangles(triangles, data)
            case "simplex", [_, listed]:
                return self._simplex(listed)
            case "cut" | "line" | "tight", _:
                children = self.node.apply(rule, *arguments)
                return [replace(self, node=child) for child in children if isinstance(child, PolyhedronNode)]
        raise CertificateError(f"no rule {excerpt(rule)} with {len(arguments)} arguments applies here")

    def _is_target(self, bound: Any) -> bool:
        return fields.number(bound, "the bound") == self.node.target

    def _split(self, data: Any) -> Sequence[Node]:
        """At a zero, every product of two rows that the split takes away is zero too."""
        node = self.node
        kernel = kernel_of(lambda split: node.remainder(node.target, split), data, node.basis)
        partners = _partners(data, len(node.rows))
        for i in partners[0]:  # row 0 is 1 at a point
            kernel = restrict(kernel, node.rows[i])
        if not any(y[-1] for y in kernel) or vanishes(node.lowered(node.target), kernel):
            return self.within(kernel)
        spanning = []
        for y in kernel:
            slacks = times(node.rows, y)
            spanning.append([*slacks, *(sum(slacks[j] for j in others) for others in partners), *y])
        system = Complementary(cone_in(spanning, 2 * len(partners)), len(partners), node.cleared)
        return [Kernel(Listing(system, partial(report_loads, self.report)))]

    def _triangles(self, triangles: Any, data: Any) -> Sequence[Node]:
        node = self.node
        lower = replace(node, form=without_triangles(node.form, node.rows, node.basis, triangles))
        return self.within(kernel_of(lambda split: lower.remainder(node.target, split), data, node.basis))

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
        if vanishes(node.lowered(node.target), kernel):
            rows = self.region.node.rows
            report_loads(self.report, cone_in([[*times(rows, y), *y] for y in kernel], len(rows)))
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


def _partners(split: Any, count: int) -> list[set[int]]:
    """For each row i, the rows j with N_ij > 0 in a split that has been checked."""
    weighted = [i for i, _ in split.get("weights", [])]
    pairs = [
        (i, j) for i, line in zip(weighted, split.get("products", [])) for j, x in zip(weighted, line) if x
    ]
    pairs += [(i, j) for left, right in split.get("dyads", []) for i, _ in left for j, _ in right]
    partners: list[set[int]] = [set() for _ in range(count)]
    for i, j in pairs:
        partners[i].add(j)
        partners[j].add(i)
    return partners
