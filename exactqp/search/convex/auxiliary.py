"""Linear programs that answer questions about another program. Each of them has an optimum."""

from collections.abc import Callable
from dataclasses import replace

from gmpy2 import mpq

from exactqp.algebra.numbers import Rational, Vector, primitive
from exactqp.algebra.sparse import SparseRow
from exactqp.model.exact import SparseData
from exactqp.search.convex.conditions import ZERO
from exactqp.search.convex.outcomes import Infeasible, Multipliers, Optimum, Unbounded

LinearSolver = Callable[[SparseData], Optimum]

_ONE = mpq(1)


def with_costs(data: SparseData, costs: Vector) -> SparseData:
    """The linear program with these costs on the same constraints."""
    return replace(data, P=({},) * len(costs), q=tuple(costs), constant=ZERO)


def crossed_bounds(data: SparseData) -> Infeasible | None:
    for j, (lower, upper) in enumerate(zip(data.lb, data.ub)):
        if lower is not None and upper is not None and lower > upper:
            sizes = {"G": data.h, "A": data.b, "lb": data.lb, "ub": data.ub}
            farkas: Multipliers = {key: [ZERO] * len(block) for key, block in sizes.items()}
            farkas["lb"][j] = farkas["ub"][j] = _ONE / (lower - upper)
            return Infeasible(farkas)
    return None


def feasible_point(data: SparseData, solve: LinearSolver) -> Vector | Infeasible:
    """Minimise the sum of the violations. If that is positive, the multipliers are a Farkas vector."""
    n, rows, equations = len(data.q), len(data.G), len(data.A)
    added = rows + 2 * equations
    elastic = replace(
        with_costs(data, [ZERO] * n + [_ONE] * added),
        G=tuple(row | {n + i: -_ONE} for i, row in enumerate(data.G)),
        A=tuple(row | {n + rows + i: _ONE, n + added - 1 - i: -_ONE} for i, row in enumerate(data.A)),
        lb=data.lb + (ZERO,) * added,
        ub=data.ub + (None,) * added,
    )
    least = solve(elastic)
    if not least.value:
        return least.x[:n]
    found = least.multipliers | {key: least.multipliers[key][:n] for key in ("lb", "ub")}
    return Infeasible({key: [m / mpq(least.value) for m in block] for key, block in found.items()})


def without_optimum(data: SparseData, solve: LinearSolver) -> Infeasible | Unbounded | None:
    """Why a convex program has no optimum; None if it has one."""
    start = feasible_point(data, solve)
    if isinstance(start, Infeasible):
        return start
    steepest = solve(_flat_rays(data))
    return Unbounded(start, primitive(steepest.x[: len(data.q)])) if steepest.value else None


def _flat_rays(data: SparseData) -> SparseData:
    """The directions d in the unit cube that stay feasible and have Pd + A'z = 0 for some z.

    Along them the objective is linear, with the slope q'd - b'z from every feasible point.
    """
    n = len(data.q)
    equations = data.A if any(data.P) else ()
    flat: list[SparseRow] = [dict(row) for row in data.P]
    for k, row in enumerate(equations, n):
        for j, entry in row.items():
            flat[j][k] = entry
    costs = [*data.q, *(-value for value in data.b[: len(equations)])]
    directions = flat_directions(data, flat)
    none: tuple[Rational | None, ...] = (None,) * len(equations)
    return replace(with_costs(directions, costs), lb=directions.lb + none, ub=directions.ub + none)


def flat_directions(data: SparseData, flat: list[SparseRow]) -> SparseData:
    """The directions in the unit cube that stay feasible, and on which these rows vanish."""
    rows = (*data.A, *filter(None, flat))
    return replace(
        with_costs(data, [ZERO] * len(data.q)),
        h=tuple(None if limit is None else ZERO for limit in data.h),
        A=rows,
        b=(ZERO,) * len(rows),
        lb=tuple(-_ONE if bound is None else ZERO for bound in data.lb),
        ub=tuple(_ONE if bound is None else ZERO for bound in data.ub),
    )
