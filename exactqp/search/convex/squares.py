"""Curvature borrowed from active constraints, for data that are indefinite only by rounding.

At an optimum, f - f* is the quadratic part plus ms for each active constraint, with multiplier m and slack s.
If s never exceeds R, then ms >= (m/R) s^2. These squares may make the quadratic part convex.
"""

from dataclasses import dataclass, field

from gmpy2 import mpq

from exactqp.algebra.long_sums import total
from exactqp.algebra.numbers import Rational
from exactqp.certificates.sparse.claims import INEQUALITIES, width
from exactqp.certificates.sparse.convexity import is_convex, with_squares
from exactqp.certificates.sparse.program import Constraint, Constraints, constraints
from exactqp.model.exact import SparseData
from exactqp.search.convex.auxiliary import with_costs
from exactqp.search.convex.conditions import ZERO, Conditions
from exactqp.search.convex.outcomes import Multipliers, Optimum
from exactqp.search.convex.solver import Solver

Name = tuple[str, int]  # of a constraint: its key and its index


@dataclass(frozen=True)
class Squares:
    """The form gains weight * gg' for each row g. The slacks times the enclosure add up to at most 1."""

    weights: dict[Name, Rational] = field(default_factory=dict)
    enclosure: Multipliers | None = None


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

    def suffice() -> bool:
        bent = with_squares(form, ((weight, active[name].row) for name, weight in weights.items()))
        return bool(weights and is_convex(bent, data.A, budget))

    for name in active:
        if (reach := width(data, *name)) is not None:
            borrow(name, reach or 1)
    if suffice():
        return Squares(weights)
    unboxed = {name: constraint for name, constraint in active.items() if name not in weights}
    enclosure = _enclosure(data, blocks, unboxed, hints) if unboxed else None
    if enclosure is None:
        return None
    for key, i in unboxed:
        borrow((key, i), 1 / mpq(enclosure[key][i]))
    return Squares(weights, enclosure) if suffice() else None


def _enclosure(
    data: SparseData, blocks: Constraints, chosen: dict[Name, Constraint], hints: bool
) -> Multipliers | None:
    """From the multipliers of the linear program that maximises the sum of the chosen slacks."""
    costs: list[Rational] = [ZERO] * len(data.q)
    for constraint in chosen.values():
        for j, entry in constraint.row.items():
            costs[j] += entry
    farthest = Solver(Conditions(with_costs(data, costs)), hints).outcome()
    if not isinstance(farthest, Optimum):
        return None
    weights = farthest.multipliers
    for key, i in chosen:
        weights[key][i] += 1
    most = total([weight * c.limit for key in blocks for weight, c in zip(weights[key], blocks[key]) if c])
    return {key: [weight / mpq(most or 1) for weight in block] for key, block in weights.items()}


def _shortened(value: Rational) -> Rational:
    """A number of about eight bits, just below a positive one."""
    unit = mpq(2) ** (value.numerator.bit_length() - value.denominator.bit_length() - 8)
    return value // unit * unit
