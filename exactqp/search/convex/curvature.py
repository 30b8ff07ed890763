"""Deciding whether a program is convex, or so nearly convex that its active constraints make up for it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from gmpy2 import mpq

from exactqp.algebra.numbers import Rational, primitive
from exactqp.algebra.sparse import SparseRow
from exactqp.certificates.sparse.convexity import doubtful_blocks, has_few_negatives, is_convex, with_squares
from exactqp.certificates.sparse.inertia import Symmetric
from exactqp.model.exact import SparseData
from exactqp.search.convex.conditions import Conditions
from exactqp.search.convex.outcomes import Optimum, Outcome
from exactqp.search.convex.rays import falling_ray
from exactqp.search.convex.squares import Squares, absorbing_squares
from exactqp.search.systems.solver import System

_NEARLY = mpq(1, 2**12)  # of the diagonal: enough for data that were printed with six digits
_BARELY = mpq(1, 2**64)  # less than the rounding of floats, yet enough for the short test of definiteness
_LARGEST_KERNEL = 50
_SIZES_FOR_A_LOOK = range(40, 1200)  # variables


@dataclass(frozen=True)
class Proved:
    """An outcome, with what the checker needs to see that an optimum is global."""

    outcome: Outcome
    kernel: Sequence[SparseRow] = ()
    squares: Squares = field(default_factory=Squares)


def prove_minimum(
    data: SparseData, hints: bool, solve: Callable[[Conditions], Outcome | None]
) -> Proved | None:
    """None if the program is not shown to be convex, or nearly so, where its equations hold.

    The cheap tests come first. Exact elimination always decides, but gets only a budget until the very end.
    """

    def solved(needs_equations: bool, kernel: Sequence[SparseRow] = ()) -> Proved | None:
        outcome = solve(Conditions(data, needs_equations))
        return None if outcome is None else Proved(outcome, kernel)

    form = {i: row for i, row in enumerate(data.P) if row}
    doubtful = doubtful_blocks(form)
    if not doubtful:
        return solved(needs_equations=False)
    budget = 100_000 + 20 * sum(map(len, (*data.P, *data.A)))
    may_be_semidefinite = not doubtful_blocks(_stiffened(doubtful, _BARELY))
    is_near = may_be_semidefinite or is_nearly_semidefinite(doubtful)
    everywhere = may_be_semidefinite and has_few_negatives(doubtful, 0, budget)  # None if undecided
    kernel = _whole_kernel(doubtful, hints) if everywhere is None else []
    if everywhere or kernel:
        return solved(needs_equations=False, kernel=kernel)
    if not is_near:
        if not data.A or (hints and _looks_far_from_convex(data)):
            return None
        if not is_convex(_stiffened(form, _NEARLY), data.A):
            return None
        if is_convex(form, data.A, budget):
            return solved(needs_equations=True)
    if is_near and (escape := falling_ray(data, hints)) is not None:
        return Proved(escape)
    # Take it for convex, and see whether the active constraints make up for what it lacks.
    candidate = solved(needs_equations=not is_near)
    if candidate is not None:
        if not isinstance(candidate.outcome, Optimum):
            return candidate
        if (squares := absorbing_squares(data, candidate.outcome, hints, budget)) is not None:
            return Proved(candidate.outcome, squares=squares)
    is_rounded = is_near and not may_be_semidefinite  # then a long elimination is most likely wasted
    if is_convex(form, data.A, budget if is_rounded else None):
        return candidate or solved(needs_equations=True)
    return None


def is_nearly_semidefinite(form: Symmetric) -> bool:
    return not doubtful_blocks(_stiffened(form, _NEARLY))


def _looks_far_from_convex(data: SparseData) -> bool:
    """Floats see at once what exact elimination of a dense form would take minutes to find."""
    if len(data.q) not in _SIZES_FOR_A_LOOK:
        return False
    from exactqp.search.hints.curvature import looks_far_from_convex  # loads numpy

    return looks_far_from_convex(data.P, data.A)


def _stiffened(form: Symmetric, share: Rational) -> Symmetric:
    """With that share of its diagonal added, which makes a semidefinite form clearly definite."""
    return with_squares(form, ((share * abs(mpq(row.get(i, 0))), {i: 1}) for i, row in form.items()))


def _whole_kernel(form: Symmetric, hints: bool) -> list[SparseRow]:
    """A small basis of the kernel, on whose complement the form is clearly definite; or else nothing."""
    system = System(form, hints)
    dependent = form.keys() - system.columns
    if not 0 < len(dependent) <= _LARGEST_KERNEL:
        return []
    rest = {i: {j: x for j, x in form[i].items() if j not in dependent} for i in system.columns}
    if doubtful_blocks(rest):
        return []
    kernel = [{i: -1} | system.solve(form[i]) for i in sorted(dependent)]
    return [dict(zip(vector, primitive(list(vector.values())))) for vector in kernel]
