"""Negative curvature that is no larger than the rounding of a matrix's entries."""

from exactqp.algebra.linear import dot
from exactqp.algebra.numbers import Rational, Rows, Vector, integer_rows
from exactqp.algebra.sparse import SparseRows, dense_rows, times
from exactqp.certificates.rules.semidefinite import is_semidefinite
from exactqp.search.sensitivity.radius import Rounding, entries, rounding_of

_MOST_WITHOUT_FLOATS = 30  # rows


def is_barely_indefinite(matrix: SparseRows) -> bool:
    """Whether a symmetric matrix is not semidefinite, but is with each row's rounding added to its diagonal.

    That shift outweighs every change of the entries within their rounding.
    """
    rounding = rounding_of(entries(matrix))
    if rounding is None:
        return False
    rows = _without_empty_rows(matrix)
    if len(rows) > _MOST_WITHOUT_FLOATS:
        from exactqp.search.sensitivity.hints.flat import flat_directions

        directions = flat_directions(rows, rounding)
        images = [times(rows, direction) for direction in directions]
        return not _is_semidefinite([[dot(direction, image) for image in images] for direction in directions])
    dense = [list(row) for row in dense_rows(rows, len(rows))]
    if _is_semidefinite(dense):
        return False
    for i, row in enumerate(rows):
        dense[i][i] += sum(map(rounding.radius, row.values()))
    return _is_semidefinite(dense)


def product_radius(matrix: SparseRows, rounding: Rounding, left: Vector, right: Vector) -> Rational:
    """How far the rounding of the matrix M can move left'M right."""
    return sum(
        abs(rounding.radius(entry) * x * right[j])
        for x, row in zip(left, matrix)
        if x
        for j, entry in row.items()
        if right[j]
    )


def _is_semidefinite(rows: Rows) -> bool:
    return not rows or is_semidefinite(integer_rows(rows)[0])


def _without_empty_rows(matrix: SparseRows) -> SparseRows:
    kept = [i for i, row in enumerate(matrix) if row]
    if len(kept) == len(matrix):
        return matrix
    position = {i: k for k, i in enumerate(kept)}
    return tuple({position[j]: entry for j, entry in matrix[i].items()} for i in kept)
