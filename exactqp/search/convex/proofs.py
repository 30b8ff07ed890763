"""A convex optimum as the proof of a certificate, in either format."""

from collections.abc import Mapping
from typing import Any

from gmpy2 import mpq

from exactqp.algebra.long_sums import total
from exactqp.algebra.numbers import Rational, primitive
from exactqp.base.clock import tick
from exactqp.certificates.sparse.claims import width
from exactqp.certificates.sparse.program import Constraint, constraints
from exactqp.model.exact import SparseData
from exactqp.search.convex.curvature import Proved
from exactqp.search.convex.outcomes import Multipliers, Optimum
from exactqp.search.convex.squares import Name, Squares, inequalities

_ONE = ("t", 0)  # row 0 of a polyhedron tree, whose slack is 1


def sparse_proof(optimum: Optimum, proved: Proved) -> dict[str, Any]:
    proof: dict[str, Any] = {"multipliers": _texts(optimum.multipliers)}
    if proved.kernel:
        proof["kernel"] = [[[j, str(x)] for j, x in vector.items()] for vector in proved.kernel]
    for (key, i), weight in proved.squares.weights.items():
        proof.setdefault("squares", {}).setdefault(key, []).append([i, str(weight)])
    if proved.squares.enclosure is not None:
        proof["enclosure"] = _texts(proved.squares.enclosure)
    return proof


def split_proof(data: SparseData, optimum: Optimum, squares: Squares) -> dict[str, Any]:
    """A tree of one split, in format 1. Its dyads are the products of slacks that f - f* holds."""
    listed = inequalities(constraints(data))
    places = {name: place for place, name in enumerate([_ONE, *listed])}

    def on_tree_rows(weights: Mapping[Name, Rational]) -> list[list[Any]]:
        scaled = ((name, weight * _unit(listed.get(name))) for name, weight in weights.items() if weight)
        return [[places[name], str(weight)] for name, weight in scaled]

    # A dyad counts twice. Each square takes (c/2)Rs from ms, and gives back (c/2)s(R - s) and (c/2)s^2.
    halves = {(key, i): optimum.multipliers[key][i] / mpq(2) for key, i in listed}
    dyads = []
    for name, weight in squares.weights.items():
        reach, rest = _rest_of_reach(data, name, squares, listed)
        halves[name] -= weight * reach / mpq(4)
        dyads.append([on_tree_rows({name: weight / mpq(4)}), on_tree_rows(rest)])
    dyads.append([on_tree_rows(halves), on_tree_rows({_ONE: 1})])
    point = [str(entry) for entry in primitive([*optimum.x, 1])]
    return {"tree": [["split", str(optimum.value), {"dyads": dyads, "kernel": [point]}]]}


def _rest_of_reach(
    data: SparseData, name: Name, squares: Squares, listed: dict[Name, Constraint]
) -> tuple[Rational, dict[Name, Rational]]:
    """A number R, and R - s as a combination of other slacks, for the slack s of this constraint.

    With a gauge R varies with the point, and the number is its value at the optimum.
    """
    key, i = name
    if (reach := width(data, key, i)) is not None:
        return reach, {("ub" if key == "lb" else "lb", i): 1}
    if (gauge := squares.gauge) is not None:
        own = mpq(gauge.shares[name])
        return gauge.level / own, {
            other: share / own for other, share in gauge.shares.items() if other != name
        }
    enclosure = squares.enclosure
    assert enclosure is not None
    reach = 1 / mpq(enclosure[key][i])
    rest: dict[Name, Rational] = {other: reach * enclosure[other[0]][other[1]] for other in listed}
    limits = [rest[other] * constraint.limit for other, constraint in listed.items()]
    limits += [reach * weight * limit for weight, limit in zip(enclosure["A"], data.b)]
    return reach, rest | {name: 0, _ONE: reach - total(limits)}


def _unit(constraint: Constraint | None) -> Rational:
    """The slack at which a tree's row, which is scaled to coprime integers, is 1."""
    entries = [] if constraint is None else [*constraint.row.values(), constraint.limit]
    return next((entry / mpq(scaled) for entry, scaled in zip(entries, primitive(entries)) if scaled), 1)


def _texts(multipliers: Multipliers) -> dict[str, list[str]]:
    return {key: list(map(_text, block)) for key, block in multipliers.items()}


def _text(value: Rational) -> str:
    tick()
    return str(value)
