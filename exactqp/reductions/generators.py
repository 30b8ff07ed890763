"""A program given by constraints as the program (5.1), which is given by generators."""

import numbers
from dataclasses import dataclass, replace

from gmpy2 import mpq

from exactqp.algebra.numbers import Rows
from exactqp.base.errors import InputError
from exactqp.base.limits import MAX_ORDER
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.generator_program import GeneratorProgram
from exactqp.model.results import Solution
from exactqp.reductions.double_description import vertices_and_rays

DEFAULT_LIMIT = 20  # the paper's loop then visits a million submatrices


@dataclass(frozen=True)
class ByGenerators:
    program: ConstraintProgram

    def apply(self) -> GeneratorProgram:
        return to_generators(self.program)

    def invert(self, solution: Solution) -> Solution:
        """The points stay. Their weights on the generators mean nothing to whoever gave constraints."""
        return replace(solution, problem=self.program, y=None, z=None, ray_weights=None)

    def with_generators(self, vertices: Rows, rays: Rows) -> GeneratorProgram:
        """The same objective, with D = P/2 and g = q/2."""
        data, half = self.program.exact, mpq(1, 2)
        return GeneratorProgram(
            [[half * x for x in row] for row in data.P],
            [half * x for x in data.q],
            vertices=vertices,
            rays=rays,
            constant=data.constant,
            maximize=self.program.maximize,
            variables=self.program.variables,
        )


def to_generators(program: ConstraintProgram, limit: int = DEFAULT_LIMIT) -> GeneratorProgram:
    """The same program, with its feasible set given by vertices and extreme rays.

    A line in the set becomes two opposite rays, and the "vertices" are then one point of each minimal face.
    More than ``limit`` generators raise LimitError, and an empty set raises EmptySetError.

    >>> converted = to_generators(ConstraintProgram([[2, 0], [0, -2]], G=[[-1, -2]], h=[-1], lb=0))
    >>> converted.S.tolist(), converted.Q.tolist()
    ([[0, 1], [1/2, 0]], [[0, 1], [1, 0]])
    """
    if not isinstance(program, ConstraintProgram):
        raise InputError("program: expected a ConstraintProgram")
    if isinstance(limit, bool) or not isinstance(limit, numbers.Integral) or not 1 <= limit <= MAX_ORDER:
        raise InputError(f"limit: expected an integer from 1 to {MAX_ORDER:,}")
    return ByGenerators(program).with_generators(*vertices_and_rays(program, limit))
