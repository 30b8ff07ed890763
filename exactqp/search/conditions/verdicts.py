"""Whether a matrix of numbers is copositive, quickly, for the many small ones of a scan or a comparison."""

from itertools import combinations

from exactqp.algebra.linear import principal, solve
from exactqp.algebra.logic.orbits import Point
from exactqp.algebra.numbers import Rows, integer_rows
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.several.symbolic import SymbolicMatrix
from exactqp.search import matrix_answers
from exactqp.search.engine.run import Run

_LARGEST_BY_MINORS = 7  # rows with a negative entry; for more, the search is quicker


def is_copositive(matrix: Rows, strict: bool) -> bool:
    """By Theorem 6.3, it fails if some principal B has adj(B) 1 > 0 and |B| < 0, or if strict, |B| <= 0."""
    if any(row[i] <= 0 if strict else row[i] < 0 for i, row in enumerate(matrix)):
        return False
    matrix = principal(matrix, [i for i, row in enumerate(matrix) if min(row) < 0])
    if len(matrix) > _LARGEST_BY_MINORS:
        status = matrix_answers.classify(ParametralMatrix(matrix), Run(keep_proof=False))[0].status
        return status == "strictly-copositive" or (status == "copositive" and not strict)
    whole, _ = integer_rows(matrix)
    subsets = (rows for size in range(2, len(whole) + 1) for rows in combinations(range(len(whole)), size))
    return not any(_fails(principal(whole, rows), strict) for rows in subsets)


def _fails(B: Rows, strict: bool) -> bool:
    if any(min(row) >= 0 for row in B):
        return False
    determinant, sums = solve(B, [1] * len(B))
    if sums is None and strict:  # adding 11' keeps adj(B) 1, and makes B regular if that is positive
        sums = solve([[x + 1 for x in row] for row in B], [1] * len(B))[1]
    return determinant <= 0 and sums is not None and min(sums) > 0


def failing_corner(matrix: SymbolicMatrix, point: Point, strict: bool) -> Point | None:
    """Values of the orbit parameters with which the matrix fails at the point, or None if there are none."""
    for corner, values in matrix.corners.items():
        if not is_copositive([[entry.at(point) for entry in row] for row in corner], strict):
            return values
    return None
