"""Rays of a nearly convex program along which the rounding of its data makes it fall for ever."""

from dataclasses import replace
from functools import partial
from random import Random

from gmpy2 import mpq

from exactqp.algebra.long_sums import affine, long_dot
from exactqp.algebra.numbers import primitive
from exactqp.model.exact import SparseData
from exactqp.search.convex.auxiliary import crossed_bounds, feasible_point, flat_directions
from exactqp.search.convex.outcomes import Infeasible, Unbounded
from exactqp.search.convex.solver import solve_linear, wants_floats

_MOST_VARIABLES = 500
_ATTEMPTS = 24


def falling_ray(data: SparseData, hints: bool) -> Unbounded | Infeasible | None:
    """None proves nothing.

    Where the rows that carry P's rank vanish, the curvature is rounding alone. So about every other corner of
    those directions has a negative one.
    """
    is_boxed = None not in data.lb and None not in data.ub
    if is_boxed or not (hints and wants_floats(data)) or len(data.q) > _MOST_VARIABLES:
        return None
    from exactqp.search.convex.hints.rank import leading_rows

    directions = flat_directions(data, [data.P[i] for i in leading_rows(data.P)])
    solve, random = partial(solve_linear, hints=hints), Random(0)
    for attempt in range(_ATTEMPTS):
        # The first costs reward every move away from a bound, so a zero shows that there is hardly a ray.
        pulls = [random.randint(-999 if attempt else 1, 999) for _ in data.q]
        costs = tuple(mpq(-pull if upper else pull) for pull, upper in zip(pulls, directions.ub))
        ray = solve(replace(directions, q=costs)).x
        curvature = long_dot(affine(data.P, ray, [0] * len(ray)), ray)
        if curvature < 0:
            start = crossed_bounds(data) or feasible_point(data, solve)
            return start if isinstance(start, Infeasible) else Unbounded(start, primitive(ray))
        if not (curvature or attempt):
            break
    return None
