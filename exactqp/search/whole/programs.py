"""What the questions of this folder ask of the plain search: a program's region, and its optimum."""

from typing import NamedTuple

from exactqp.algebra.numbers import Rational, Vector
from exactqp.algebra.reading.values import Reader
from exactqp.certificates.whole.regions import Constraints, Generators, Region
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.generator_program import GeneratorProgram
from exactqp.model.results import Solution
from exactqp.model.sense import Sense
from exactqp.reductions.homogeneous import Homogeneous
from exactqp.search import program_answers
from exactqp.search.engine.frontier import Step
from exactqp.search.engine.run import Run

Program = GeneratorProgram | ConstraintProgram


def region_of(program: Program) -> Region:
    if isinstance(program, ConstraintProgram):
        root = Homogeneous(program).apply()
        return Constraints(root.form, root)
    data = program.exact
    bordered = [*([*row, x] for row, x in zip(data.D, data.g)), [*data.g, data.constant]]
    generators = [*([*ray, 0] for ray in data.rays), *([*vertex, 1] for vertex in data.vertices)]
    return Generators(Sense(program.maximize).apply(bordered), generators)


def point_of(solution: Solution) -> Vector:
    return [*Reader().vector(solution.x, "x"), 1]


class Best(NamedTuple):
    """The optimum, with the tree that proves it; or, without a tree, a point that beats a given level."""

    point: Vector
    tree: list[Step] | None


def best_below(program: Program, region: Region, level: Rational, run: Run) -> Best:
    """For a feasible program. If it is unbounded, the point is far enough along the ray to beat the level."""
    solution, proof = program_answers.solve(program, run, as_tree=True)
    y = point_of(solution)
    if solution.ray is not None:
        return Best(beyond(region, y, [*Reader().vector(solution.ray, "the ray"), 0], level), None)
    return Best(y, proof.get("tree", []))


def beyond(region: Region, start: Vector, ray: Vector, level: Rational) -> Vector:
    """A point with f below the level, on a ray along which f falls without end."""
    y, length = start, start[-1]
    while region.value(y) >= level:
        y, length = [a + length * b for a, b in zip(start, ray)], 2 * length
    return y
