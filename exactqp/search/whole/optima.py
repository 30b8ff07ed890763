"""Every optimum of a program, and every minimal zero of a copositive matrix."""

from dataclasses import replace

from exactqp.algebra.cones import TooManyGeneratorsError
from exactqp.algebra.linear import identity
from exactqp.algebra.numbers import Vector, all_rational, primitive, ratio
from exactqp.algebra.to_sympy import to_column
from exactqp.base.limits import MAX_LISTED, MAX_OPTIMA
from exactqp.certificates.whole.optima import least_supports, optimal_hulls, support_of
from exactqp.certificates.whole.orthant_zeros import orthant_roots
from exactqp.certificates.whole.regions import Generator, normal
from exactqp.certificates.whole.zeros import zero_roots
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.results import Classification, Solution
from exactqp.model.sense import Sense
from exactqp.model.whole.pieces import Piece
from exactqp.search import matrix_answers, program_answers
from exactqp.search.engine.run import Run
from exactqp.search.matrix_answers import Proof
from exactqp.search.whole.hulls import extreme, vertices_and_rays
from exactqp.search.whole.programs import Program, point_of, region_of
from exactqp.search.whole.zeros import extended


def all_optima(program: Program, run: Run) -> tuple[Solution, Proof | None]:
    """The tree that proves the optimal value is read once more, for the points that reach it."""
    run.keep_proof = True
    solution, proof = program_answers.solve(program, run, as_tree=True)
    if solution.status != "optimal":
        return solution, proof
    region, optimum = region_of(program), point_of(solution)
    level, found = region.value(optimum), {normal(optimum)}
    value = Sense(program.maximize).invert(level)
    run.bounds, run.so_far = (
        lambda: (value, value),
        lambda: replace(solution, status="limit", multipliers=None),
    )

    def report(zero: Vector) -> None:
        if any(zero):
            found.add(normal(zero))
        if len(found) > MAX_OPTIMA:
            raise TooManyGeneratorsError(f"the optima passed the limit of {MAX_OPTIMA:,} vertices and rays")

    try:
        tree = extended(zero_roots(region, level, report), proof["tree"], optimum)
        hulls = sorted(optimal_hulls(extreme(region, found), region.lowered(level)))
    except TooManyGeneratorsError as error:
        return _unfinished(solution, found, str(error)), None
    optima = tuple(Piece(*vertices_and_rays(hull)) for hull in hulls)
    return replace(solution, optima=optima, unique=len(optima) == 1 and optima[0].is_point), {"tree": tree}


def _unfinished(solution: Solution, found: set[Generator], reason: str) -> Solution:
    """The status "optimal" would promise a whole list. The value is known all the same."""
    points = sorted(y for y in found if y[-1])[:MAX_OPTIMA]
    optima = tuple(Piece(*vertices_and_rays([y])) for y in points)
    value, unique = solution.value, False if len(points) > 1 else None
    return replace(
        solution,
        status="limit",
        mishap=reason,
        lower=value,
        upper=value,
        multipliers=None,
        optima=optima,
        unique=unique,
    )


def all_zeros(family: ParametralMatrix, run: Run) -> tuple[Classification, Proof | None]:
    run.keep_proof = True
    proof: Proof | None
    answer, proof = matrix_answers.classify(family, run)
    if answer.status != "copositive":
        return replace(answer, zeros=() if answer.status == "strictly-copositive" else None), proof
    [matrix] = family.exact.coefficients
    by_support: dict[int, Vector] = {}

    def report(zero: Vector) -> None:
        if len(by_support) == MAX_LISTED and support_of(zero) not in by_support:
            raise TooManyGeneratorsError(f"the zeros passed the limit of {MAX_LISTED:,}")
        by_support[support_of(zero)] = zero

    try:
        proof = {"tree": extended(orthant_roots(matrix, identity(len(matrix)), report), proof["tree"])}
    except TooManyGeneratorsError as error:
        answer, proof = replace(answer, status="limit", mishap=str(error)), None
    zeros = [by_support[bits] for bits in least_supports(set(by_support))]
    zeros.sort(key=lambda zero: [i for i, x in enumerate(zero) if x])
    return replace(answer, zeros=tuple(to_column(_scaled(zero)) for zero in zeros)), proof


def _scaled(zero: Vector) -> Vector:
    """In coprime integers, or if it is irrational with 1 as its least positive entry."""
    least = min(x for x in zero if x)
    unit = [ratio(x, least) for x in zero]
    return primitive(unit) if all_rational(unit) else unit
