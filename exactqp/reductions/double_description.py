"""The vertices and extreme rays of a polyhedron, by the double description method in integers."""

from collections.abc import Iterator

from exactqp.algebra.linear import null_space
from exactqp.algebra.numbers import Integer, Rows, Vector, primitive, ratio, without_content
from exactqp.base.clock import tick
from exactqp.base.errors import HypothesisError, LimitError
from exactqp.model.constraint_program import ConstraintProgram

_ROOM = 1_000  # a part of the constraints may have more generators than all of them have

Row = list[tuple[int, Integer]]  # the nonzero terms, since bounds have only two
Ray = tuple[list[Integer], int]  # a direction, and as bits the rows so far that vanish on it


class EmptySetError(HypothesisError):
    """No point meets the constraints, whereas (5.1) needs a vertex."""


def vertices_and_rays(program: ConstraintProgram, limit: int) -> tuple[Rows, Rows]:
    """A line in the set gives two opposite rays. More than ``limit`` generators raise LimitError."""
    lines, extreme = _generators(program, limit)
    if (count := len(extreme) + 2 * len(lines)) > limit:
        raise _too_many(f"the feasible set has {count:,} generators", limit)
    opposite_lines = [[-x for x in line] for line in lines]
    vertices = [[ratio(x, t) for x in point] for *point, t in extreme if t]
    rays = [direction for *direction, t in [*extreme, *lines, *opposite_lines] if not t]
    return sorted(vertices), sorted(rays)


def _generators(program: ConstraintProgram, limit: int) -> tuple[list[list[Integer]], list[list[Integer]]]:
    """The lines and extreme rays of the cone over the feasible set, in the coordinates (x, t)."""
    equations = [[*row, -value] for row, value in zip(program.exact.A, program.exact.b)]
    lines = null_space(equations, len(program.exact.q) + 1)
    rays: list[Ray] = []
    waiting: list[Row] = []
    for row in _inequalities(program):
        tick()
        if any(_value(row, line) for line in lines):
            lines, rays = _halve_a_line(lines, rays, row)
        else:
            waiting.append(row)
    dimension = used = len(rays)
    while any(ray[-1] for ray, _ in rays):
        # Taking the row that removes most rays keeps the lists short. One that removes none is implied.
        cutting = [(removed, row) for row in waiting if (removed := _count_removed(rays, row))]
        if not cutting:
            return lines, [ray for ray, _ in rays]
        *waiting, row = (row for _, row in sorted(cutting, key=lambda pair: pair[0]))
        following = []
        for ray in _cut(rays, row, 1 << used, dimension):
            following.append(ray)
            if len(following) > (room := max(_ROOM, 2 * limit)):
                raise _too_many(f"the conversion passed {room:,} generators and was stopped", limit)
        rays, used = following, used + 1
    raise EmptySetError("no point meets the constraints, so there is no vertex, which (5.1) needs")


def _inequalities(program: ConstraintProgram) -> Iterator[Row]:
    """Integer rows a with a'(x, t) >= 0, starting with t >= 0."""
    n = len(program.exact.q)
    yield [(n, 1)]
    for side, bounds in ((1, program.exact.lb), (-1, program.exact.ub)):
        for i, bound in enumerate(bounds):
            if bound is not None:
                yield [(i, side * bound.denominator), (n, -side * bound.numerator)]
    for row, value in zip(program.exact.G, program.exact.h):
        if value is not None:
            yield [(i, a) for i, a in enumerate(primitive([*(-x for x in row), value])) if a]


def _value(row: Row, vector: list[Integer]) -> Integer:
    terms = [a * vector[i] for i, a in row]
    return sum(terms)


def _halve_a_line(
    lines: list[list[Integer]], rays: list[Ray], row: Row
) -> tuple[list[list[Integer]], list[Ray]]:
    """One line crosses the row's hyperplane and becomes a ray. All else slides along it into the plane."""
    crossing = next(line for line in lines if _value(row, line))
    inward = crossing if _value(row, crossing) > 0 else [-x for x in crossing]
    height, bit = _value(row, inward), 1 << len(rays)

    def slid(vector: list[Integer]) -> list[Integer]:
        tick()
        value = _value(row, vector)
        return _blend(vector, value, inward, height) if value else vector

    moved = [(slid(ray), tight | bit) for ray, tight in rays]
    return [slid(line) for line in lines if line is not crossing], [*moved, (inward, bit - 1)]


def _count_removed(rays: list[Ray], row: Row) -> int:
    tick()
    return sum(_value(row, ray) < 0 for ray, _ in rays)


def _cut(rays: list[Ray], row: Row, bit: int, dimension: int) -> Iterator[Ray]:
    """The rays that meet the row, and the points where the cone's edges cross its hyperplane."""
    valued = [(ray, tight, _value(row, ray)) for ray, tight in rays]
    yield from ((ray, tight if value else tight | bit) for ray, tight, value in valued if value >= 0)
    inside = [entry for entry in valued if entry[2] > 0]
    for ray, tight, value in (entry for entry in valued if entry[2] < 0):
        for other, other_tight, height in inside:
            common = tight & other_tight
            if common.bit_count() >= dimension - 2:
                tick()
                if sum(common & third == common for _, third in rays) == 2:  # no third ray on their face
                    yield _blend(ray, value, other, height), common | bit


def _blend(vector: Vector, value: Integer, other: Vector, height: Integer) -> list[Integer]:
    """The combination on which the row vanishes, from its values on the two; ``height`` is positive."""
    return without_content([height * x - value * y for x, y in zip(vector, other)])


def _too_many(found: str, limit: int) -> LimitError:
    return LimitError(
        f"{found}, but the limit is {limit:,}: the paper's algorithms visit 2^r - 1 submatrices for r "
        f"generators. The method auto needs no generators"
    )
