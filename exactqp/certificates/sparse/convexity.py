"""Whether a sparse matrix is positive semidefinite on the null space of sparse equations."""

from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from exactqp.algebra.long_sums import total
from exactqp.algebra.numbers import Rational
from exactqp.algebra.sparse import SparseRow
from exactqp.base.clock import tick
from exactqp.certificates.fields import require
from exactqp.certificates.sparse.inertia import (
    Symmetric,
    components,
    is_definite_by_rounding,
    is_dominant,
    negative_pivots,
)

_PENALTY = 2**40
_ROOM_FOR_SQUARES = 300_000


def is_convex(form: Symmetric, equations: Sequence[SparseRow], budget: int | None = None) -> bool | None:
    """None if exact elimination would cost more than the budget. The cheap tests come first."""
    doubtful = doubtful_blocks(form)
    if not doubtful:
        return True
    if equations and is_definite_with_penalty(form, equations):
        return True
    anywhere = has_few_negatives(doubtful, 0, budget)
    if anywhere or not equations:
        return anywhere
    # [[P, A'], [A, 0]] has rank(A) negative eigenvalues more than P has on the null space of A.
    rank = 0
    for negative, cost in negative_pivots(_bordered({}, equations)):
        rank += negative
        if budget is not None and (budget := budget - cost) < 0:
            return None
    return has_few_negatives(_bordered(form, equations), rank, budget)


def doubtful_blocks(form: Symmetric) -> Symmetric:
    """The independent blocks of the matrix that no short cut proves semidefinite."""
    doubtful: Symmetric = {}
    for part in components(form):
        block = {i: form[i] for i in part}
        if not (is_dominant(block) or is_definite_by_rounding(block)):
            doubtful |= block
    return doubtful


def is_definite_with_penalty(form: Symmetric, equations: Sequence[SparseRow]) -> bool:
    """Squares of the equations vanish on their null space, and large ones often make the form definite."""
    entries = [x for row in form.values() for x in row.values()]
    if sum(len(row) ** 2 for row in equations) > _ROOM_FOR_SQUARES + 4 * len(entries):
        return False
    weight = _PENALTY * _largest(entries)
    squares = [(weight / mpq(_largest(row.values())) ** 2, row) for row in equations if row]
    return not doubtful_blocks(with_squares(form, squares))


def with_squares(form: Symmetric, squares: Iterable[tuple[Rational, SparseRow]]) -> Symmetric:
    """The form plus weight * gg' for each pair (weight, g)."""
    found = {i: dict(row) for i, row in form.items()}
    for weight, g in squares:
        for i, x in g.items():
            tick()
            row, factor = found.setdefault(i, {}), weight * x
            for j, y in g.items():
                row[j] = row.get(j, 0) + factor * y
    return {i: {j: x for j, x in row.items() if x} for i, row in found.items()}


def without_kernel(form: Symmetric, kernel: Sequence[SparseRow]) -> Symmetric:
    """The form on a complement of the kernel vectors. It is semidefinite only if the whole form is."""
    dropped: set[int] = set()
    for vector in kernel:
        tick()
        require(dropped.isdisjoint(vector), "a kernel vector uses the first index of an earlier one")
        terms: dict[int, list[Rational]] = {}
        for j, x in vector.items():
            for i, entry in form.get(j, {}).items():
                terms.setdefault(i, []).append(entry * x)
        require(vector and not any(map(total, terms.values())), "a kernel vector is not in the kernel")
        dropped.add(next(iter(vector)))
    return {
        i: {j: x for j, x in row.items() if j not in dropped} for i, row in form.items() if i not in dropped
    }


def _largest(entries: Iterable[Rational]) -> Rational:
    return max(abs(mpq(x)) for x in entries)


def _bordered(form: Symmetric, equations: Sequence[SparseRow]) -> Symmetric:
    """[[P, A'], [A, 0]], in which the equations have negative indices."""
    matrix = {i: dict(row) for i, row in form.items()}
    for k, equation in enumerate(equations, 1):
        matrix[-k] = equation
        for j, x in equation.items():
            matrix.setdefault(j, {})[-k] = x
    return matrix


def has_few_negatives(matrix: Symmetric, most: int, budget: int | None) -> bool | None:
    """Whether there are at most so many negative eigenvalues. None if the budget does not reach."""
    if not most and any(row.get(i, 0) < 0 for i, row in matrix.items()):
        return False
    for negative, cost in negative_pivots(matrix):
        if (most := most - negative) < 0:
            return False
        if budget is not None and (budget := budget - cost) < 0:
            return None
    return True
