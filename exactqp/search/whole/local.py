"""Whether a KKT point is a local minimum: is f's quadratic part copositive on the critical cone?"""

from typing import NamedTuple

from exactqp.algebra.cones import nonzero_load, separator
from exactqp.algebra.linear import congruent, dot, null_space, times
from exactqp.algebra.numbers import Rows, Vector, primitive
from exactqp.certificates.rules.semidefinite import is_clearly_definite
from exactqp.certificates.whole.regions import Constraints, Generators, Region
from exactqp.certificates.whole.zeros import zero_roots
from exactqp.model.value import texts
from exactqp.search.engine.frontier import Step
from exactqp.search.engine.run import Run
from exactqp.search.orthant.goal import OrthantGoal
from exactqp.search.orthant.leaves import sparse
from exactqp.search.polyhedron.descent import curvature
from exactqp.search.polyhedron.goal import PolyhedronGoal
from exactqp.search.whole.programs import beyond
from exactqp.search.whole.zeros import extended


class Local(NamedTuple):
    """A critical direction along which f bends down; or else None, and the tree that shows there is none."""

    direction: Vector | None
    tree: list[Step]
    flat: Rows | None = None  # if f is convex where the tree looks: a basis of the directions without bend


def local_test(region: Region, y: Vector, run: Run) -> Local:
    if isinstance(region, Generators):
        return _among_generators(region.critical(y), run)
    # Most KKT points that are no minima fail on their own face already.
    tight = [row for row in region.node.rows if not dot(row, y)]
    face = null_space([region.origin, *tight, *region.node.equations], len(y))
    if (direction := _bend(region, face).direction) is not None:
        return Local(direction, [])
    return _among_constraints(region.tangent(y), region.gradient(y), face, run)


def _bend(region: Constraints, directions: Rows) -> Local:
    """On a subspace."""
    leaf: Step = ["split", "0", {"kernel": [texts(region.origin)]}]
    if is_clearly_definite(congruent(region.whole_curvature, directions)):
        return Local(None, [leaf], flat=[])
    shape = curvature(region.whole_curvature, directions)
    return Local(shape.negative, [leaf], shape.flat)


def _among_generators(cone: Generators, run: Run) -> Local:
    heights = [generator[-1] for generator in cone.generators]
    goal = OrthantGoal(cone.matrix(0), run.hints, zero=heights, u=heights)
    tree = run.settle(goal)
    return Local(None if goal.witness is None else _direction(cone.image(goal.witness)), tree)


def _among_constraints(tangent: Constraints, gradient: Vector, face: Rows, run: Run) -> Local:
    """A row with a positive multiplier stays tight along a direction without slope."""
    rows = tangent.node.rows
    found = separator(rows[1:], gradient, tangent.node.basis).weights
    weights = {i: weight for i, weight in found.items() if i}
    opening: list[Step] = [["tight", sparse(weights.items())]] if weights else []
    held = [tangent.origin, *(rows[i] for i in weights), *tangent.node.equations]
    on_span = _bend(tangent, face if len(weights) == len(rows) - 1 else null_space(held, len(gradient)))
    if on_span.direction is None:
        return on_span._replace(tree=[*opening, *on_span.tree])
    node = tangent.node.with_equation(gradient)
    goal = PolyhedronGoal(node.tight(weights)[0], tangent.origin, run.hints)
    tree = run.settle(goal)
    if goal.ray is not None:
        return Local(_direction(beyond(tangent, goal.point, goal.ray, 0)), [])
    return Local(None, [*opening, *tree])


def _direction(y: Vector) -> Vector:
    """A point of a cone, as a direction."""
    return primitive([*y[:-1], 0])


class _Flat(Exception):
    def __init__(self, direction: Vector) -> None:
        self.direction = direction


def strictness(region: Region, y: Vector, local: Local) -> Local:
    """For a local minimum: a direction along which f is constant, or the tree that shows there is none."""
    if local.flat == []:
        return local
    if local.flat and isinstance(region, Constraints):
        # A linear program finds one flat direction far sooner than all of them are listed.
        rows = region.tangent(y).node.rows
        if found := nonzero_load([[*times(rows, d), *d] for d in local.flat], len(rows)):
            return Local(_direction(found), local.tree)

    def report(zero: Vector) -> None:
        if any(zero[:-1]):
            raise _Flat(_direction(zero))

    try:
        return Local(None, extended(zero_roots(region.critical(y), 0, report), local.tree, region.origin))
    except _Flat as flat:
        return Local(flat.direction, local.tree)
