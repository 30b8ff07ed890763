"""The search's answers about programs, each with the proof for its certificate."""

from dataclasses import replace
from functools import cache
from typing import Any

from gmpy2 import mpq

from exactqp.algebra.linear import combination, dot, quadratic_form, times
from exactqp.algebra.numbers import Rational, Rows, Vector, number_text, primitive
from exactqp.algebra.real import rational_value, to_sympy_number
from exactqp.algebra.to_sympy import to_column
from exactqp.certificates.claims.programs import inequality_rows, read_constraint_program
from exactqp.certificates.rules import polyhedron
from exactqp.certificates.rules.polyhedron import PolyhedronNode
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.generator_program import GeneratorProgram, image
from exactqp.model.results import Solution
from exactqp.reductions.simplex import as_generators
from exactqp.search.engine.run import Run
from exactqp.search.farkas import in_span
from exactqp.search.matrix_answers import Proof, pencil_of
from exactqp.search.parameter.pencil import Sweep
from exactqp.search.polyhedron.chart import Chart
from exactqp.search.polyhedron.goal import PolyhedronGoal, is_large

Bounds = tuple[Rational | None, Rational | None]


def solve(program: GeneratorProgram | ConstraintProgram, run: Run) -> tuple[Solution, Proof]:
    if isinstance(program, GeneratorProgram):
        return _solve_generators(program, run)
    return _solve_constraints(program, run)


def _solve_generators(program: GeneratorProgram, run: Run, weighted: bool = True) -> tuple[Solution, Proof]:
    """The optimum is -h* for the matrix (5.3) (Propositions 5.1 to 5.3)."""
    rays = len(program.exact.rays)
    first_vertex = [int(i == rays) for i in range(rays + len(program.exact.vertices))]

    def fields_at(v: Vector) -> dict[str, Any]:
        v = [mpq(x) / sum(v[rays:]) for x in v]
        weights = {"y": to_column(v[:rays]), "z": to_column(v[rays:])} if weighted else {}
        return {"x": to_column(image(program, v)), **weights}

    run.so_far = lambda: fields_at(first_vertex)
    pencil = pencil_of(program.family, run)
    sweep = pencil.left

    def best() -> Vector:
        return sweep.best or first_vertex

    def bounds() -> Bounds:
        ceiling, v = pencil.bounds()[1], best()
        reached = quadratic_form(program.family.exact.coefficients[0], v) / mpq(sum(v[rays:])) ** 2
        return in_sense(None if ceiling is None else -ceiling, reached, program.maximize)

    run.bounds, run.so_far = bounds, lambda: fields_at(best())
    opening = sweep.opening()
    assert opening is not None
    if sweep.run(opening):
        assert sweep.end is not None
        value = to_sympy_number(rational_value(sweep.end)) * (1 if program.maximize else -1)
        return Solution(status="optimal", problem=program, value=value, **fields_at(best())), {
            "tree": sweep.steps
        }
    start, weights = _escape(sweep, program)
    ray = image(program, weights)
    scale = next(mpq(a) / b for a, b in zip(primitive(ray), ray) if b)
    escape = {"ray": to_column(primitive(ray)), "ray_weights": to_column([scale * x for x in weights[:rays]])}
    return Solution(status="unbounded", problem=program, **fields_at(start), **escape), {}


def _escape(sweep: Sweep, program: GeneratorProgram) -> tuple[Vector, Vector]:
    """A start and a ray, from a counterexample w0 + h w1 for all large h. There u'w1 = 0."""
    matrix, rays = program.family.exact.coefficients[0], len(program.exact.rays)
    start = [p(sweep.start) for p in sweep.curve]
    ray = [p.derivative()(0) for p in sweep.curve] if any(start[rays:]) else start
    slopes = times(matrix, ray)
    steepest = min(range(rays, len(matrix)), key=slopes.__getitem__)
    if dot(ray, slopes) < 0 or slopes[steepest] < 0:
        start = [int(i == steepest) for i in range(len(matrix))]
    return start, ray


def _solve_constraints(program: ConstraintProgram, run: Run) -> tuple[Solution, Proof]:
    form, _, blocks = read_constraint_program(program.to_dict())
    root = polyhedron.root(form, mpq(0), inequality_rows(blocks), blocks["A"])
    if (simplicial := as_generators(program, root, blocks)) is not None:
        found, proof = _solve_generators(simplicial[0], run, weighted=False)
        if found.value is not None:
            least = number_text(-found.value if program.maximize else found.value)
            proof = {"tree": [["simplex", least, simplicial[1]], *proof["tree"]]}
        return replace(found, problem=program, ray_weights=None), proof
    start, weights = _point_or_farkas(root, run.hints)
    if start is None:
        return Solution(status="infeasible", problem=program, farkas=_farkas(root, blocks, weights)), {}
    goal = PolyhedronGoal(root, start, run.hints)
    crude = cache(lambda: _box_bound(form, program))

    def bounds() -> Bounds:
        known = [[b for b in (gap.bound, crude()) if b is not None] for gap in run.frontier.open()]
        lower = min([goal.value, *map(max, known)]) if all(known) else None
        return in_sense(lower, goal.value, program.maximize)

    def point() -> dict[str, Any]:
        return {"x": to_column([mpq(x, goal.point[-1]) for x in goal.point[:-1]])}

    run.bounds, run.so_far = bounds, point
    steps = run.settle(goal)
    if goal.ray is not None:
        return Solution(status="unbounded", problem=program, ray=to_column(goal.ray[:-1]), **point()), {}
    value = to_sympy_number(-goal.value if program.maximize else goal.value)
    return Solution(status="optimal", problem=program, value=value, **point()), {"tree": steps}


def in_sense(lower: Rational | None, upper: Rational, maximize: bool) -> Bounds:
    """Bounds on the minimum of f, or of -f, as bounds on the program's optimum."""
    return (-upper, None if lower is None else -lower) if maximize else (lower, upper)


def _box_bound(form: Rows, program: ConstraintProgram) -> Rational | None:
    """A lower bound by interval arithmetic, for when nothing better has been proved."""
    ends = [*zip(program.exact.lb, program.exact.ub), (1, 1)]
    terms = [(x, ends[i], ends[j]) for i, row in enumerate(form) for j, x in enumerate(row) if x]
    if any(end is None for _, left, right in terms for end in (*left, *right)):
        return None
    return sum(min(x * a * b for a in left for b in right) for x, left, right in terms)


def _point_or_farkas(root: PolyhedronNode, hints: bool) -> tuple[Vector | None, dict[int, Rational]]:
    """A feasible point, or weights, positive on row 0, for rows that cancel given the equations."""
    if not any(vector[-1] for vector in root.basis):
        return None, {0: mpq(1)}
    chart = Chart(root)
    if hints and is_large(chart):
        from exactqp.search.polyhedron.guided import guided_point

        point, weights = guided_point(chart)
        if point is not None or (weights and 0 in weights):
            return point, weights or {}
    point, weights = chart.point_or_farkas()
    return point, weights or {}


def _farkas(
    root: PolyhedronNode, blocks: dict[str, list[Any]], weights: dict[int, Rational]
) -> dict[str, Any]:
    """The multipliers on the constraints as the user wrote them, scaled to give 0 <= -1."""
    scaled = [weights.get(i, 0) / weights[0] for i in range(len(root.rows))]
    total = combination(scaled, root.rows, len(root.form))
    on_equations = in_span(blocks["A"], [-x for x in total])
    assert on_equations is not None
    farkas, later = {"A": to_column(on_equations)}, iter(zip(scaled[1:], root.rows[1:]))
    for key in ("G", "lb", "ub"):
        multipliers = []
        for row in blocks[key]:
            weight, multiple = (0, []) if row is None else next(later)
            multipliers.append(weight and weight * dot(multiple, row) / dot(row, row))
        farkas[key] = to_column(multipliers)
    return farkas
