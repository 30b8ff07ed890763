"""Rules that list the vectors of a cone in which one coordinate of every pair is zero.

With p pairs, coordinate k < p is a slack and coordinate p + k is its multiplier. A node stands for the
complementary vectors of its cone that are positive at the coordinates in ``positive``.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from exactqp.algebra.cones import Cone, cone_in
from exactqp.algebra.linear import combination, identity, null_space, restrict, times
from exactqp.algebra.numbers import Rows
from exactqp.base.errors import CertificateError, excerpt
from exactqp.certificates import fields
from exactqp.certificates.fields import require
from exactqp.certificates.whole.regions import Constraints, Region


@dataclass(frozen=True)
class Complementary:
    cone: Cone
    pairs: int
    positive: frozenset[int]

    def partner(self, coordinate: int) -> int:
        return (coordinate + self.pairs) % (2 * self.pairs)

    def with_zero(self, coordinate: int) -> Complementary:
        return Complementary(self.cone.zero_at(coordinate), self.pairs, self.positive)

    def with_positive(self, coordinate: int) -> Complementary:
        cone = self.cone.zero_at(self.partner(coordinate))
        return Complementary(cone, self.pairs, self.positive | {coordinate})


@dataclass(frozen=True)
class Listing:
    """A node of a complementarity tree. Every complementary vector lies in a cone that ``at_leaf`` gets."""

    node: Complementary
    at_leaf: Callable[[Cone], None]

    def apply(self, rule: str, *arguments: Any) -> list[Listing]:
        node, cone = self.node, self.node.cone
        match rule, arguments:
            case "pair", [index]:
                k = fields.index(index, "the coordinate", 2 * node.pairs)
                return [Listing(child, self.at_leaf) for child in (node.with_zero(k), node.with_positive(k))]
            case "empty", [listed]:
                weights = fields.sparse(listed, "the weights", cone.signed)
                totals = (sum(weight * vector[k] for k, weight in weights.items()) for vector in cone.basis)
                require(not any(totals), "the weighted coordinates do not cancel")
                require(not node.positive.isdisjoint(weights), "no weighted coordinate is positive")
                return []
            case "leaf", []:
                self.at_leaf(cone)
                return []
        raise CertificateError(f"no rule {excerpt(rule)} with {len(arguments)} arguments applies here")


def kkt_system(region: Region) -> Complementary:
    """The KKT points, as the loads. After the slacks and the multipliers comes the height, which is positive.

    A program given by generators is taken as one in their weights, each of which has the row "weight >= 0".
    """
    points: Rows
    if isinstance(region, Constraints):
        rows, points = region.node.rows[1:], region.node.basis
        pairs, slacks = len(rows), [times(rows, y) for y in points]
    else:
        points = region.generators
        pairs, slacks = len(points), [list(unit) for unit in identity(len(points))]
    length = len(region.form)
    # The unknowns are a weight for each of the points, and the multipliers. Along each direction of
    # height 0, the slope of f equals that of the slacks times their multipliers.
    balances = []
    for direction in restrict([[*y, *slack] for y, slack in zip(points, slacks)], region.origin):
        slopes = times(region.form, direction[:length])
        balances.append([*times(points, slopes), *(-rate for rate in direction[length:])])
    spanning = []
    for solution in null_space(balances, len(points) + pairs):
        weights, multipliers = solution[: len(points)], solution[len(points) :]
        y = combination(weights, points, length)
        spanning.append([*combination(weights, slacks, pairs), *multipliers, y[-1], *y])
    return Complementary(cone_in(spanning, 2 * pairs + 1), pairs, frozenset({2 * pairs}))
