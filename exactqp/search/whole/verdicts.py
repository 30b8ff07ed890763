"""The verdict on a point, from the cheapest question to the dearest."""

from dataclasses import replace
from typing import Any

from exactqp.algebra.linear import dot
from exactqp.algebra.numbers import Rational, Vector, primitive
from exactqp.algebra.real import to_sympy_number
from exactqp.algebra.to_sympy import to_column
from exactqp.certificates.whole.regions import Generators, Region, normal, separating_row
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.results import Solution
from exactqp.model.sense import Sense
from exactqp.model.value import texts
from exactqp.model.whole.multipliers import constraints_at, name_of, relation_text
from exactqp.model.whole.verdicts import Verdict
from exactqp.search.engine.run import Run
from exactqp.search.matrix_answers import Proof
from exactqp.search.whole.local import local_test, strictness
from exactqp.search.whole.multipliers import multiplier_fields
from exactqp.search.whole.nearby import Box, stationary_point_in
from exactqp.search.whole.programs import Best, Program, best_below, point_of, region_of


def verdict_on(program: Program, x: Vector, run: Run, rounded: Box | None = None) -> tuple[Verdict, Proof]:
    """If x is no KKT point but may be a rounding of any point of a box, a KKT point there is judged too."""
    run.keep_proof = True  # strictness is read from a tree
    region = region_of(program)
    verdict, proof = _verdict(program, region, x, run)
    verdict = replace(verdict, decimals=rounded is not None)
    if rounded is None or verdict.status not in ("infeasible", "not-stationary"):
        return verdict, proof
    if (exact := stationary_point_in(region, rounded, x)) is None:
        return verdict, proof
    nearby, nearby_proof = _verdict(program, region, exact, run)
    return replace(verdict, nearby=nearby), proof | {"nearby": nearby_proof}


def _verdict(program: Program, region: Region, x: Vector, run: Run) -> tuple[Verdict, Proof]:
    y = [*x, 1]
    known: dict[str, Any] = {"problem": program, "x": to_column(x)}
    if broken := _broken(program, region, x):
        return Verdict(status="infeasible", **known, **broken), {}

    def value_at(point: Vector) -> Any:
        return to_sympy_number(Sense(program.maximize).invert(region.value(point)))

    known["value"] = value_at(y)
    multipliers = multiplier_fields(program, x) if isinstance(program, ConstraintProgram) else None
    if multipliers is None and (downhill := region.tangent(y).falling(region.gradient(y))) is not None:
        return Verdict(status="not-stationary", direction=to_column(primitive(downhill[:-1])), **known), {}
    known |= multipliers or {}
    local = local_test(region, y, run)
    if local.direction is not None:
        return Verdict(status="stationary", direction=to_column(local.direction[:-1]), **known), {}
    flat, tree, _ = strictness(region, y, local)
    known["strict"] = flat is None
    proof: Proof = {"local": tree} if flat is None else {"local": tree, "flat": texts(flat[:-1])}
    best = _best_or_better(program, region, region.value(y), run)
    if region.value(best.point) == region.value(y):
        return Verdict(status="global-optimum", **known), proof | {"tree": best.tree}
    better = to_column(normal(best.point)[:-1])
    return Verdict(status="local-optimum", better=better, better_value=value_at(best.point), **known), proof


def _broken(program: Program, region: Region, x: Vector) -> dict[str, Any]:
    """The fields that say why a point is infeasible; none if it is feasible."""
    if isinstance(program, ConstraintProgram):
        violated = [constraint for constraint in constraints_at(program, x) if constraint.is_violated]
        names = tuple(name_of(program, constraint) for constraint in violated)
        excess = tuple(to_sympy_number(max(constraint.slack, -constraint.slack)) for constraint in violated)
        return {"violated": names, "excess": excess} if violated else {}
    assert isinstance(region, Generators)
    if (row := separating_row(region.generators, [*x, 1])) is None:
        return {}
    *left, right = row = primitive(row)
    inequality = [*(-a for a in left), right]
    side = -1 if min(left) >= 0 else 1  # so that a lower bound reads as one
    name = relation_text(dict(enumerate(inequality[:-1])), "<=", right, program.variables, side)
    return {
        "violated": (name,),
        "excess": (to_sympy_number(-dot(row, [*x, 1])),),
        "separator": to_column(inequality),
    }


class _Beaten(Exception):
    """A long search has met a better point, and need not go on to the best."""


def _best_or_better(program: Program, region: Region, level: Rational, run: Run) -> Best:
    def stop_if_beaten() -> None:
        so_far = run.so_far()
        if isinstance(so_far, Solution) and so_far.x is not None and region.value(point_of(so_far)) < level:
            raise _Beaten(point_of(so_far))

    run.between_slices = stop_if_beaten
    try:
        return best_below(program, region, level, run)
    except _Beaten as beaten:
        return Best(beaten.args[0], None)
    finally:
        run.between_slices = None
