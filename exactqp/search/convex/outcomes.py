"""What minimising a convex program comes to."""

from dataclasses import dataclass

from exactqp.algebra.numbers import Rational, Vector

Multipliers = dict[str, list[Rational]]  # under the keys G, A, lb and ub


@dataclass(frozen=True)
class Optimum:
    """Px + q + G'm_G + A'm_A - m_lb + m_ub = 0, and only tight constraints have a multiplier m."""

    x: Vector
    value: Rational
    multipliers: Multipliers


@dataclass(frozen=True)
class Unbounded:
    x: Vector
    ray: Vector


@dataclass(frozen=True)
class Infeasible:
    """The multipliers combine the constraints to 0 <= -1."""

    farkas: Multipliers


Outcome = Optimum | Unbounded | Infeasible
