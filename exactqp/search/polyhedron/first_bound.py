"""A lower bound that a program has before its search has begun, if its feasible set is bounded."""

from contextlib import suppress

from exactqp.algebra.numbers import Rational, Vector
from exactqp.algebra.sparse import SparseRows, sparse_rows
from exactqp.base.clock import OutOfTime, deadline
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.generator_program import GeneratorProgram
from exactqp.model.sense import Sense
from exactqp.reductions.homogeneous import Homogeneous
from exactqp.search.polyhedron.box import Box, enclosing_box, least_on_box
from exactqp.search.polyhedron.enclosure import enclosure_bound

# It is wanted when the run is out of time, so it has some of its own.
_SECONDS_FOR_A_BOX = 3.0  # which takes a small part of that, unless it has millions of entries
_SECONDS_WITHOUT_FLOATS = 0.8
_MOST_WITHOUT_FLOATS = 300  # variables


def first_bound(program: GeneratorProgram | ConstraintProgram, hints: bool) -> Rational | None:
    """On the function to minimise: the objective, or its negative."""
    with suppress(OutOfTime), deadline(_SECONDS_FOR_A_BOX):
        if isinstance(program, GeneratorProgram):
            return _around_vertices(program)
        return _around_constraints(program, hints)
    return None


def _around_vertices(program: GeneratorProgram) -> Rational | None:
    data = program.exact
    if data.rays:
        return None
    box = [(min(values), max(values)) for values in zip(*data.vertices)]
    least = _least(sparse_rows(data.D), data.g, box, program.maximize)
    return 2 * least + Sense(program.maximize).invert(data.constant)


def _around_constraints(program: ConstraintProgram, hints: bool) -> Rational | None:
    data = program.sparse
    if (box := enclosing_box(data, hints)) is not None:
        return _least(data.P, data.q, box, program.maximize) + Sense(program.maximize).invert(data.constant)
    if len(data.q) > _MOST_WITHOUT_FLOATS:
        return None
    with deadline(_SECONDS_WITHOUT_FLOATS):
        return enclosure_bound(Homogeneous(program).apply())


def _least(P: SparseRows, q: Vector, box: Box, negated: bool) -> Rational:
    if negated:
        P, q = tuple({j: -entry for j, entry in row.items()} for row in P), [-entry for entry in q]
    return least_on_box(P, q, box)
