"""Exact zeros of a form on the orthant: nonzero x >= 0 with x'Ax = 0."""

from collections.abc import Sequence

from exactqp.algebra.linear import (
    combination,
    null_space,
    own_axes,
    principal,
    quadratic_form,
    times,
    transpose,
)
from exactqp.algebra.numbers import Integer, Rational, Rows, Vector, primitive, ratio
from exactqp.certificates.rules.semidefinite import is_semidefinite
from exactqp.search.farkas import in_cone


def spread(entries: Vector, indices: Sequence[int], length: int) -> list[Rational]:
    """The vector that has these entries at these indices, and zeros elsewhere."""
    placed = dict(zip(indices, entries))
    return [placed.get(i, 0) for i in range(length)]


def zero_near(matrix: Rows, low: Sequence[Integer]) -> list[Rational] | None:
    """An exact zero with the support of an approximate one."""
    size = max(low) ** 2 * max(row[i] for i, row in enumerate(matrix))
    if quadratic_form(matrix, low) < -(size // 2**30):
        return None
    support = [i for i, x in enumerate(low) if x]
    basis = null_space(principal(matrix, support), len(support))
    if not basis:
        return None
    # Each vector of the basis has a coordinate of its own, at which the zero is to agree with the guess.
    shares = [ratio(low[support[own]], vector[own]) for vector, own in zip(basis, own_axes(basis))]
    found = primitive(combination(shares, basis, len(support)))
    return spread(found, support, len(matrix)) if min(found) >= 0 else None


def face_of(matrix: Rows, zero: Vector) -> tuple[Vector, Rows]:
    """A zero in the interior of the given one's face of zeros, and a basis of that face's span."""
    flat = [i for i, slope in enumerate(times(matrix, zero)) if not slope]  # where the form does not rise
    alone = list(zero), [list(zero)]
    if any(x and i not in flat for i, x in enumerate(zero)):
        return alone
    block = principal(matrix, flat)
    basis = null_space(block, len(flat))
    if len(basis) < 2 or not is_semidefinite(block):
        return alone
    columns = transpose(null_space(basis, len(flat))) or [[] for _ in flat]
    inner: Vector = [zero[i] for i in flat]
    for k, column in enumerate(columns):
        if not inner[k] and (weights := in_cone(columns, [-x for x in column])[0]) is not None:
            other = primitive([w + (j == k) for j, w in enumerate(weights)])
            inner = primitive([a * sum(other) * 8 + b * sum(inner) for a, b in zip(inner, other)])
    support = [i for i, x in zip(flat, inner) if x]
    basis = null_space(principal(matrix, support), len(support))
    return spread(inner, flat, len(matrix)), [spread(vector, support, len(matrix)) for vector in basis]
