"""Curvature borrowed from active constraints, for data that are indefinite only by rounding.

At an optimum, f - f* is the quadratic part plus ms for each active constraint, with multiplier m and slack s.
If s never exceeds R, then ms >= (m/R) s^2. These squares may make the quadratic part convex.

An unbounded slack may still have es <= l, for a sum l of slacks that grows only where the objective curves.
Then s(l - es) >= 0 gives the square, at the price of a cross term that this curvature absorbs.
"""

from dataclasses import dataclass, field, replace

from gmpy2 import mpq

from exactqp.algebra.long_sums import affine, long_dot, total
from exactqp.algebra.numbers import Rational, Vector
from exactqp.algebra.sparse import SparseRow, mixture
from exactqp.certificates.sparse.claims import INEQUALITIES, width
from exactqp.certificates.sparse.convexity import is_convex, with_squares
from exactqp.certificates.sparse.program import Constraint, Constraints, constraints
from exactqp.model.exact import SparseData
from exactqp.search.convex.auxiliary import with_costs
from exactqp.search.convex.conditions import ZERO, Conditions
from exactqp.search.convex.outcomes import Multipliers, Optimum
from exactqp.search.convex.solver import Solver

Name = tuple[str, int]  # of a constraint: its key and its index

_MOST_FOR_A_TREE = 500  # variables; a gauge has no sparse rule, so its proof is dense
_STIFFER = 1 + mpq(1, 2**40)


@dataclass(frozen=True)
class Gauge:
    """The sum l of the slacks times their ``shares``. Its gradient is nearly Pz, where the equations hold."""

    shares: dict[Name, Rational]
    level: Rational  # l at the optimum
    curvature: Rational  # z'Pz


@dataclass(frozen=True)
class Squares:
    """The form gains weight * gg' for each row g. The slacks times the enclosure add up to at most 1."""

    weights: dict[Name, Rational] = field(default_factory=dict)
    enclosure: Multipliers | None = None
    gauge: Gauge | None = None


def absorbing_squares(data: SparseData, optimum: Optimum, hints: bool, budget: int) -> Squares | None:
    form = {i: row for i, row in enumerate(data.P) if row}
    blocks = constraints(data)
    active = {
        (key, i): constraint
        for key in INEQUALITIES
        for i, constraint in enumerate(blocks[key])
        if constraint and optimum.multipliers[key][i] and constraint.row.keys() <= form.keys()
    }
    weights: dict[Name, Rational] = {}

    def borrow(name: Name, reach: Rational) -> None:
        key, i = name
        weights[name] = _shortened(2 * optimum.multipliers[key][i] / mpq(reach))

    def suffice(*others: tuple[Rational, SparseRow]) -> bool:
        squares = [(weight, active[name].row) for name, weight in weights.items()]
        return bool(weights and is_convex(with_squares(form, [*squares, *others]), data.A, budget))

    for name in active:
        if (reach := width(data, *name)) is not None:
            borrow(name, reach or 1)
    if suffice():
        return Squares(weights)
    unboxed = {name: constraint for name, constraint in active.items() if name not in weights}
    if not unboxed:
        return None
    if (enclosure := _enclosure(data, blocks, unboxed, hints)) is not None:
        for key, i in unboxed:
            borrow((key, i), 1 / mpq(enclosure[key][i]))
        return Squares(weights, enclosure) if suffice() else None
    gauge = _gauge(data, blocks, unboxed, optimum.x, hints) if len(data.q) <= _MOST_FOR_A_TREE else None
    if gauge is None:
        return None
    for name in unboxed:
        # A longer reach makes a smaller square. This one keeps the cross terms below the curvature.
        safe = 2 * optimum.multipliers[name[0]][name[1]] * len(unboxed) * gauge.curvature
        borrow(name, max(gauge.level, safe) / mpq(gauge.shares[name]))
    # The square of s costs (c/2e) s (l - l*). In all that is -uv/2, and 4uv = (u + v)^2 - (u - v)^2.
    u = [(weights[name] / mpq(gauge.shares[name]), constraint.row) for name, constraint in unboxed.items()]
    v = [(gauge.shares[name], constraint.row) for name, constraint in inequalities(blocks).items()]
    plus, minus = mixture([*u, *v]), mixture([*u, *((-share, row) for share, row in v)])
    return Squares(weights, gauge=gauge) if suffice((mpq(-1, 4), plus), (mpq(1, 4), minus)) else None


def inequalities(blocks: Constraints) -> dict[Name, Constraint]:
    return {(key, i): c for key in INEQUALITIES for i, c in enumerate(blocks[key]) if c}


def _enclosure(
    data: SparseData, blocks: Constraints, chosen: dict[Name, Constraint], hints: bool
) -> Multipliers | None:
    """From the multipliers of the linear program that maximises the sum of the chosen slacks."""
    farthest = Solver(Conditions(_rewarding(data, chosen)), hints).outcome()
    if not isinstance(farthest, Optimum):
        return None
    weights = farthest.multipliers
    for key, i in chosen:
        weights[key][i] += 1
    most = total([weight * c.limit for key in blocks for weight, c in zip(weights[key], blocks[key]) if c])
    return {key: [weight / mpq(most or 1) for weight in block] for key, block in weights.items()}


def _gauge(
    data: SparseData, blocks: Constraints, chosen: dict[Name, Constraint], x: Vector, hints: bool
) -> Gauge | None:
    """From the multipliers at the z that minimises z'Pz/2 less the sum of the chosen slacks."""
    linear = _rewarding(data, chosen)
    stiff = tuple(row | {i: row[i] * _STIFFER} if i in row else row for i, row in enumerate(data.P))
    farthest = Solver(Conditions(replace(linear, P=stiff)), hints).outcome()
    if not isinstance(farthest, Optimum):
        return None
    listed = inequalities(blocks)
    shares = {(key, i): farthest.multipliers[key][i] + ((key, i) in chosen) for key, i in listed}
    shares = {name: _shortened(share, bits=40) for name, share in shares.items()}
    slacks = affine(
        (c.row for c in listed.values()), [-entry for entry in x], (c.limit for c in listed.values())
    )
    curvature = 2 * (farthest.value - long_dot(linear.q, farthest.x))
    if curvature <= 0:
        return None
    return Gauge(shares, long_dot(list(shares.values()), slacks), curvature)


def _rewarding(data: SparseData, chosen: dict[Name, Constraint]) -> SparseData:
    """The linear program that maximises the sum of the chosen slacks."""
    costs = mixture([(1, constraint.row) for constraint in chosen.values()])
    return with_costs(data, [costs.get(j, ZERO) for j in range(len(data.q))])


def _shortened(value: Rational, bits: int = 8) -> Rational:
    """A number of about so many bits, just below a positive one."""
    unit = mpq(2) ** (value.numerator.bit_length() - value.denominator.bit_length() - bits)
    return value // unit * unit
