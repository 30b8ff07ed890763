"""Proofs of unboundedness, infeasibility and non-copositivity whose margin is within the data's rounding."""

from collections.abc import Mapping
from dataclasses import replace

from exactqp.algebra.linear import dot
from exactqp.algebra.numbers import Rational, Vector
from exactqp.algebra.sparse import SparseRows, times
from exactqp.model.exact import SparseData
from exactqp.search.sensitivity.curvature import product_radius
from exactqp.search.sensitivity.radius import Rounding, entries, rounding_of


def barely_curves_down(matrix: SparseRows, direction: Vector) -> bool:
    rounding = rounding_of(entries(matrix))
    if rounding is None:
        return False
    curvature = dot(direction, times(matrix, direction))
    return 0 < -curvature < product_radius(matrix, rounding, direction, direction)


def barely_falls(P: SparseRows, q: Vector, x: Vector, ray: Vector) -> bool:
    """Whether x'Px/2 + q'x, which falls without end on the ray from x, does so only within its rounding."""
    image = times(P, ray)
    if dot(ray, image):
        return barely_curves_down(P, ray)
    rounding = rounding_of(entries(P), q)
    if rounding is None:
        return False
    slope = dot(x, image) + dot(q, ray)
    linear_radius = sum(abs(rounding.radius(entry) * step) for entry, step in zip(q, ray) if step)
    return -slope < linear_radius + product_radius(P, rounding, ray, x)


def barely_contradicts(data: SparseData, rounding: Rounding, farkas: Mapping[str, Vector]) -> bool:
    """Whether the contradiction that the multipliers give is within the rounding of the right-hand sides."""
    total: Rational = 0
    radius: Rational = 0
    for key, sign, limits in (("G", 1, data.h), ("A", 1, data.b), ("lb", -1, data.lb), ("ub", 1, data.ub)):
        for weight, limit in zip(farkas[key], limits):
            if weight and limit:
                total += sign * weight * limit
                radius += abs(rounding.radius(limit) * weight)
    return -total < radius


def loosened(data: SparseData, rounding: Rounding) -> SparseData:
    """No objective, and every constraint eased by the rounding of its right-hand side."""

    def eased(limits: tuple[Rational | None, ...], sign: int) -> tuple[Rational | None, ...]:
        return tuple(None if limit is None else limit + sign * rounding.radius(limit) for limit in limits)

    negated = tuple({j: -entry for j, entry in row.items()} for row in data.A)
    return replace(
        data,
        P=tuple({} for _ in data.q),
        q=(0,) * len(data.q),
        G=data.G + data.A + negated,
        h=eased(data.h + data.b + tuple(-value for value in data.b), 1),
        A=(),
        b=(),
        lb=eased(data.lb, -1),
        ub=eased(data.ub, 1),
    )
