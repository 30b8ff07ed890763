"""The exact stationary point that a book's rounded one stands for."""

from collections.abc import Sequence

from exactqp.algebra.cones import Cone, cone_in, independent
from exactqp.algebra.linear import restrict
from exactqp.algebra.numbers import Rational, Vector, primitive
from exactqp.certificates.whole.complementarity import Complementary, kkt_system
from exactqp.certificates.whole.regions import Constraints, Region, constraints, normal
from exactqp.search.whole.pairs import PairsGoal
from exactqp.search.whole.zeros import steps_of

Box = Sequence[tuple[Rational, Rational]]  # the ends for each variable


def stationary_point_in(region: Region, box: Box, given: Vector) -> Vector | None:
    """A KKT point in the box. Of a continuum, one that keeps given coordinates where it can."""
    if isinstance(region, Constraints):
        reached = [row for row in region.node.rows[1:] if _least(row, box) <= 0]
        region = constraints(region.form, reached, region.node.equations)
    system = _within(kkt_system(region), box)
    goal = PairsGoal(system)
    if ["leaf"] not in steps_of(goal):
        return None
    [leaf] = goal.leaves()
    for i, value in enumerate(given):
        if len(independent([vector[leaf.signed :] for vector in leaf.basis])) > 1:
            smaller = _with_coordinate(leaf, i, value, len(given))
            leaf = leaf if smaller.search(system.positive).vector is None else smaller
    found = leaf.search(system.positive).vector
    assert found is not None
    return normal(found[leaf.signed :])[:-1]


def _least(row: Vector, box: Box) -> Rational:
    return sum(min(a * low, a * high) for a, (low, high) in zip(row, box) if a) + row[-1]


def _within(system: Complementary, box: Box) -> Complementary:
    """The distances to the box's sides become further signed coordinates."""
    signed, spanning = system.cone.signed, []
    for vector in system.cone.basis:
        *x, height = load = vector[signed:]
        distances = [d for a, (low, high) in zip(x, box) for d in (a - low * height, high * height - a)]
        spanning.append([*vector[:signed], *distances, *load])
    return Complementary(cone_in(spanning, signed + 2 * len(box)), system.pairs, system.positive)


def _with_coordinate(cone: Cone, i: int, value: Rational, n: int) -> Cone:
    equation = [*[0] * cone.signed, *(int(j == i) for j in range(n)), -value]
    return cone_in(restrict(cone.basis, primitive(equation)), cone.signed)
