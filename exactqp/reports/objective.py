"""The function that a program minimises: f, or -f if it maximises. It stays sparse."""

from exactqp.algebra.linear import congruent, dot, null_space
from exactqp.algebra.numbers import Rational, Rows, Vector, all_rational, numbers_in, ratio
from exactqp.algebra.sparse import SparseRows, dense_rows, sparse_rows, times
from exactqp.certificates.rules.semidefinite import is_semidefinite
from exactqp.certificates.sparse.convexity import is_convex
from exactqp.display.typeset.problems import Program
from exactqp.model.generator_program import GeneratorProgram

_BUDGET = 2_000_000  # for exact elimination, in products of numbers

Square = tuple[Rational, list[Rational]]  # a weight, and the coefficients of what is squared


class Objective:
    """x'Px/2 + q'x + constant."""

    def __init__(self, program: Program) -> None:
        self.sense = -1 if program.maximize else 1
        if isinstance(program, GeneratorProgram):
            P, q, factor = sparse_rows(program.exact.D), program.exact.g, 2 * self.sense
            constant = program.exact.constant
        else:
            P, q, factor = program.sparse.P, program.sparse.q, self.sense
            constant = program.sparse.constant
        self.P: SparseRows = tuple({j: factor * x for j, x in row.items()} for row in P)
        self.q = [factor * x for x in q]
        self.constant = self.sense * constant

    def __call__(self, x: Vector) -> Rational:
        return self.curvature(x) + dot(self.q, x) + self.constant

    def gradient(self, x: Vector) -> list[Rational]:
        return [a + b for a, b in zip(times(self.P, x), self.q)]

    def curvature(self, direction: Vector) -> Rational:
        """The coefficient of s^2 along x + s * direction."""
        return ratio(dot(direction, times(self.P, direction)), 2)

    def hessian(self) -> Rows:
        return dense_rows(self.P, len(self.q))

    def is_convex_on(self, equations: SparseRows) -> bool | None:
        """Whether it is convex wherever these equations hold. None if that is too costly to decide."""
        if all_rational(numbers_in((self.P, equations))):
            return is_convex({i: row for i, row in enumerate(self.P) if row}, equations, _BUDGET)
        basis = null_space(dense_rows(equations, len(self.q)), len(self.q))
        return is_semidefinite(congruent(self.hessian(), basis))


def completed_squares(hessian: Rows) -> list[Square]:
    """d'Hd/2 as a sum of squares with positive weights, for a positive semidefinite H.

    >>> [(str(weight), *map(str, line)) for weight, line in completed_squares([[2, 1], [1, 2]])]
    [('1', '1', '1/2'), ('3/4', '0', '1')]
    """
    rest = [list(row) for row in hessian]
    squares: list[Square] = []
    for k in range(len(rest)):
        if pivot := rest[k][k]:
            line: list[Rational] = [ratio(x, pivot) for x in rest[k]]
            squares.append((ratio(pivot, 2), line))
            rest = [[x - pivot * a * b for x, b in zip(row, line)] for row, a in zip(rest, line)]
    return squares
