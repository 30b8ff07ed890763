"""Whether a KKT point is a local minimum: is f's quadratic part copositive on the critical cone?"""

from typing import NamedTuple

from exactqp.algebra.linear import dot, null_space, restrict
from exactqp.algebra.numbers import Vector, primitive
from exactqp.certificates.whole.regions import Constraints, Generators, Region
from exactqp.certificates.whole.zeros import zero_roots
from exactqp.model.value import texts
from exactqp.search.engine.frontier import Step
from exactqp.search.engine.run import Run
from exactqp.search.orthant.goal import OrthantGoal
from exactqp.search.orthant.leaves import sparse
from exactqp.search.polyhedron.descent import curvature
from exactqp.search.polyhedron.goal import PolyhedronGoal
from exactqp.search.whole.programs import beyond, row_weights
from exactqp.search.whole.zeros import extended


class Local(NamedTuple):
    """A critical direction along which f bends down; or else None, and the tree that shows there is none."""

    direction: Vector | None
    tree: list[Step]


def local_test(region: Region, y: Vector, run: Run) -> Local:
    if isinstance(region, Generators):
        return _among_generators(region.critical(y), run)
    # Most KKT points that are no minima fail on their own face already.
    tight = [row for row in region.node.rows if not dot(row, y)]
    face = null_space([region.origin, *tight, *region.node.equations], len(y))
    if (direction := curvature(region.curvature, face).negative) is not None:
        return Local(direction, [])
    return _among_constraints(region, y, run)


def _among_generators(cone: Generators, run: Run) -> Local:
    heights = [generator[-1] for generator in cone.generators]
    goal = OrthantGoal(cone.matrix(0), run.hints, zero=heights, u=heights)
    tree = run.settle(goal)
    return Local(None if goal.witness is None else _direction(cone.image(goal.witness)), tree)


def _among_constraints(region: Constraints, y: Vector, run: Run) -> Local:
    cone = region.critical(y)
    node, opening = cone.node, []
    # A row with a positive multiplier stays tight along a direction without slope.
    if weights := row_weights(region.tangent(y), region.gradient(y), cone.origin):
        [node], opening = node.tight(weights), [["tight", sparse(weights.items())]]
    if curvature(region.curvature, restrict(node.basis, cone.origin)).negative is None:
        return Local(None, [*opening, ["split", "0", {"kernel": [texts(cone.origin)]}]])
    goal = PolyhedronGoal(node, cone.origin, run.hints)
    tree = run.settle(goal)
    if goal.ray is not None:
        return Local(_direction(beyond(cone, goal.point, goal.ray, 0)), [])
    return Local(None, [*opening, *tree])


def _direction(y: Vector) -> Vector:
    """A point of a cone, as a direction."""
    return primitive([*y[:-1], 0])


class _Flat(Exception):
    def __init__(self, direction: Vector) -> None:
        self.direction = direction


def strictness(region: Region, y: Vector, tree: list[Step]) -> Local:
    """For a local minimum: a direction along which f is constant, or the tree that shows there is none."""

    def report(zero: Vector) -> None:
        if any(zero[:-1]):
            raise _Flat(_direction(zero))

    try:
        return Local(None, extended(zero_roots(region.critical(y), 0, report), tree, region.origin))
    except _Flat as flat:
        return Local(flat.direction, tree)
