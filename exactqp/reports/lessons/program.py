"""The worked solution of a quadratic program."""

from typing import Any

from exactqp.algebra.linear import combination, dot, quadratic_form, times
from exactqp.algebra.numbers import Rational, Vector, number_text, primitive, ratio
from exactqp.algebra.polynomial import Polynomial
from exactqp.algebra.real import field_value
from exactqp.algebra.ring_matrices import adjugate
from exactqp.display.typeset import values as show
from exactqp.display.typeset.names import as_symbols, numbered
from exactqp.display.typeset.problems import (
    Program,
    family_matrix,
    generated_set,
    generator_matrices,
    linear,
    program_lines,
    quadratic_parts,
)
from exactqp.display.typeset.results import solution_lines
from exactqp.display.typeset.tree import Node, tex
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.generator_program import GeneratorProgram, image
from exactqp.model.results import Solution
from exactqp.model.trace import Trace
from exactqp.reductions.generators import to_generators
from exactqp.reports.constraints import conflict, constraints_of
from exactqp.reports.document import counted
from exactqp.reports.lessons.lesson import Lesson
from exactqp.reports.lessons.steps import decisive_step, submatrix_at, tell_run
from exactqp.reports.plots.program import program_picture


def tell_program(lesson: Lesson, result: Solution) -> None:
    program, count = result.problem, len(result.problem.variables)
    own = as_symbols(program.variables, taken=("f", "h"))
    names = own or numbered("x", count)
    lesson.show_each(program_lines(program, names))
    if own is None and (count <= show.MOST_ROWS or result.x is None):  # otherwise the answer lists them
        lesson.table(["symbol", "variable"], zip(names, program.variables))
    if result.status == "infeasible":
        _tell_conflict(lesson, result, names)
    elif result.trace is None:
        lesson.tell_search()
    else:
        generated = (
            program if isinstance(program, GeneratorProgram) else _tell_conversion(lesson, program, names)
        )
        _tell_family(lesson, generated)
        tell_run(lesson, result.trace)
        (_tell_optimum if result.status == "optimal" else _tell_ray)(lesson, generated, result.trace, result)
    if result.status != "infeasible":
        _check(lesson, result)
    claims = {"optimal": "no feasible point does better", "unbounded": "the program is unbounded"}
    lesson.final_check(result, claims.get(result.status, "the program is infeasible"))
    _tell_answer(lesson, result, names, own is None)
    if count == 2:
        labels = program.variables if own else ("x1", "x2")
        caption = (
            "The constraints that conflict."
            if result.x is None
            else "The feasible set and the contours of f."
        )
        lesson.picture(lambda: program_picture(result, labels), caption)


def _tell_conversion(lesson: Lesson, program: ConstraintProgram, names: list[Node]) -> GeneratorProgram:
    generated = to_generators(program)
    rays = generated.exact.rays
    lesson.section("From constraints to generators")
    lesson.say(
        "The method needs the feasible set in the form (5.1). The double description method finds @, "
        "given as "
        "the columns of $S$" + (", and @, given as the columns of $Q$." if rays else ", and no ray."),
        counted(len(generated.exact.vertices), "vertex", "vertices"),
        counted(len(rays), "ray"),
    )
    lesson.show(tex("#x = (@)", show.listed(names, lambda name: name, 6)), generated_set(bool(rays)))
    lesson.show(*generator_matrices(generated))
    if any(tuple(-x for x in ray) in rays for ray in rays):
        lesson.say(
            "The set holds a line, which counts as two opposite rays; $S$ has a point of each minimal face."
        )
    return generated


def _tell_family(lesson: Lesson, program: GeneratorProgram) -> None:
    sense, rays, order = -1 if program.maximize else 1, len(program.exact.rays), program.family.order
    f, constant = (
        tex("@f(#x)", show.MINUS) if program.maximize else tex("f(#x)"),
        sense * program.exact.constant,
    )
    lesson.section("The parametral matrix")
    opening = "To maximise $f$ is to minimise its negative. Write" if program.maximize else "Write"
    lesson.say(opening + r" $@ = #x^\T D #x + 2 #g^\T #x" + " + c" * bool(constant) + "$ with", f)
    lesson.show(
        tex("D = @", show.matrix([[sense * x for x in row] for row in program.exact.D])),
        tex("#g = @", show.columns([[sense * x for x in program.exact.g]])),
        *([tex("c = @", show.number(constant))] if constant else []),
    )
    lift = show.blocks([["Q", "S"], [r"#0^\T", r"#1^\T"]] if rays else [["S"], [r"#1^\T"]])
    core = show.blocks([["D", "#g"], [r"#g^\T", "c + h" if constant else "h"]])
    weights = "$#x = Q#y + S#z$ and $#v = (#y, #z)$" if rays else "$#x = S#z$ and $#v = #z$"
    lesson.say(rf"For {weights}, (5.6) gives $@ + h = #v^\T A(h) #v$, where by (5.3)", f)
    lesson.show(tex(r"A(h) = @^\T @ @ = @", lift, core, lift, family_matrix(program.family, lesson.h)))
    lesson.say(
        r"Its rows belong to the @, and $A(h) = A + h #u #u^\T$ with $#u = @$. So $@ + h \ge 0$ on all of "
        "$K$ exactly when $A(h)$ is copositive. If $h^*$ is the least such $h$, the @ is $@$ (Proposition "
        "5.2).",
        "rays and then to the vertices" if rays else "vertices",
        show.point(int(i >= rays) for i in range(order)),
        f,
        *(("maximum", tex("h^*")) if program.maximize else ("minimum", tex("@h^*", show.MINUS))),
    )


def _padded(entries: Vector, indices: tuple[int, ...], order: int) -> list[Rational]:
    placed = dict(zip(indices, entries))
    return [placed.get(i, 0) for i in range(order)]


def _entries(column: Any) -> list[Rational]:
    return [show.exact(x) for x in column]


def _tell_optimum(lesson: Lesson, program: GeneratorProgram, trace: Trace, result: Solution) -> None:
    step, family, rays = decisive_step(trace), program.family, len(program.exact.rays)
    assert step.after is not None
    h = field_value(step.after)
    assert h is not None
    cofactors = adjugate(submatrix_at(family, step.indices, h))
    column = _padded([sum(row) for row in cofactors], step.indices, family.order)
    v = [ratio(x, sum(column[rays:])) for x in column]
    lesson.section("The optimal point")
    lesson.say(
        "Every submatrix is now copositive, so @. The last one to raise $h$ was $B_@$. It is singular at "
        "$h^*$, and each nonzero column of its adjugate is a nonnegative null vector (Lemma 6.15 d).",
        *(show.equals(tex("h^*"), h), step.t),
    )
    lesson.show(tex(r"\adj B_@(h^*) = @", step.t, show.matrix(cofactors)))
    lesson.say(
        "Put such a column into the rows @, with zeros elsewhere, and scale it so that the weights of the "
        "vertices add up to 1. This is (5.8), and (5.9) gives the point.",
        show.index_set(step.indices),
    )
    point = r"#x^* = Q#y^* + S#z^* = @" if rays else r"#x^* = S#v^* = @"
    weights = "#v^* = (#y^*, #z^*) = @" if rays else "#v^* = @"
    lesson.show(tex(weights, show.point(v)), tex(point, show.point(image(program, v))))
    lesson.confirm(min(v) >= 0 and sum(v[rays:]) == 1, r"$#v^* \ge 0$ and $#u^\T #v^* = 1$")
    lesson.confirm(
        quadratic_form(submatrix_at(family, range(len(v)), h), v) == 0, r"$#v^{*\T} A(h^*) #v^* = 0$"
    )
    lesson.confirm(
        image(program, v) == _entries(result.x), "$#x^*$ is the point of $K$ with the weights $#v^*$"
    )


def _tell_ray(lesson: Lesson, program: GeneratorProgram, trace: Trace, result: Solution) -> None:
    step, family, rays = decisive_step(trace), program.family, len(program.exact.rays)
    u = [int(i >= rays) for i in step.indices]
    h = field_value(step.before)
    assert h is not None
    cofactors = adjugate(submatrix_at(family, step.indices, h))
    w = _padded(primitive(times(cofactors, u if any(u) else [1] * len(u))), step.indices, family.order)
    lesson.section("The ray")
    lesson.say(
        "The threshold is infinite, so the program is unbounded (Proposition 5.1). $B_@$ shows where.", step.t
    )
    if any(u):
        lesson.say(
            "Multiply its adjugate by its part of $#u$. The result gives no weight to a vertex, so it is a "
            "direction in $K$. Along it $f$ is linear, and it @ from any vertex of $B_@$.",
            *("rises" if program.maximize else "falls", step.t),
        )
    else:
        lesson.say(
            "Its rows all belong to rays. The row sums of its adjugate mix them into a direction in which "
            "$f$ curves @, so any vertex will do as a start.",
            "upwards" if program.maximize else "downwards",
        )
    direction = show.point(image(program, w))
    lesson.show(
        tex("#y = @", show.point(w[:rays])),
        tex("#d = Q#y = @", direction),
        tex("#x = @", show.point(_entries(result.x))),
    )
    holds = min(w) >= 0 and not any(w[rays:]) and image(program, w) == _entries(result.ray)
    lesson.confirm(holds, r"$#d = Q#y$ with $#y \ge 0$")


def _check(lesson: Lesson, result: Solution) -> None:
    program, x = result.problem, _entries(result.x)
    D, g, constant = quadratic_parts(program)
    value = quadratic_form(D, x) + 2 * dot(g, x) + constant
    if result.ray is None:
        lesson.confirm(_is_feasible(result, x), "$#x^*$ is feasible")
        lesson.confirm(value == show.exact(result.value), "$f(#x^*) = @$", show.number(value))
        return
    d = _entries(result.ray)
    along = Polynomial([value, 2 * (dot(x, times(D, d)) + dot(g, d)), quadratic_form(D, d)])
    s, sense = tex("s"), 1 if program.maximize else -1
    lesson.confirm(
        _is_feasible(result, x) and _is_direction(program, result, d),
        r"$#x + s#d$ is feasible for all $s \ge 0$",
    )
    escapes = along.degree > 0 and sense * along.coefficients[-1] > 0
    lesson.confirm(escapes, r"$f(#x + s#d) = @ \to @$", show.polynomial(along, s), show.infinity(sense))


def _is_feasible(result: Solution, x: Vector) -> bool:
    if isinstance(result.problem, ConstraintProgram):
        return all(c.allows(dot(c.row, x) - c.limit) for c in constraints_of(result.problem))
    y, z = _entries(result.y), _entries(result.z)
    return min(y + z) >= 0 and sum(z) == 1 and image(result.problem, y + z) == x


def _is_direction(program: Program, result: Solution, d: Vector) -> bool:
    if isinstance(program, ConstraintProgram):
        return all(c.allows(dot(c.row, d)) for c in constraints_of(program))
    y = _entries(result.ray_weights)
    return min(y) >= 0 and image(program, y) == d


def _tell_conflict(lesson: Lesson, result: Solution, names: list[Node]) -> None:
    multipliers, used = zip(*conflict(result))
    weights = primitive(multipliers)
    *left, right = combination(weights, [[*c.row, c.limit] for c in used], len(names) + 1)
    lesson.section("The constraints contradict each other")
    lesson.say(
        "There is no vertex, so the form (5.1) does not exist. Farkas' lemma gives the proof: write each "
        "inequality with its smaller side on the left, multiply as follows, and add."
    )
    relations = (
        tex("@ = @" if c.key == "A" else r"@ \le @", linear(c.row, names), show.number(c.limit)) for c in used
    )
    rows = zip((c.name for c in used), (show.wrapped(x, 44) for x in relations), map(show.number, weights))
    lesson.table(["name", "constraint", "multiplier"], rows)
    lesson.say("The variables cancel, and what remains is false:")
    lesson.show(tex(r"@ \le @", linear(left, names), show.number(right)))
    signs = all(weight > 0 or c.key == "A" for weight, c in zip(weights, used))
    lesson.confirm(signs, "no inequality has a negative multiplier")
    lesson.confirm(not any(left), "the left sides add up to $0$")
    lesson.confirm(right < 0, "the right sides add up to $@ < 0$", show.number(right))


def _tell_answer(lesson: Lesson, result: Solution, names: list[Node], renamed: bool) -> None:
    lesson.section("Answer")
    lesson.show_each(solution_lines(result, names))
    vectors = {key: list(v) for key, v in (("value", result.x), ("direction", result.ray)) if v is not None}
    variables = result.problem.variables
    if vectors and (renamed or len(names) > 6):
        columns = [[*names], [*variables]] if renamed else [[*names]]
        header = ["symbol"] * renamed + ["variable", *vectors]
        lesson.table(header, zip(*columns, *(map(show.number, v) for v in vectors.values())))
    if result.value is not None:
        lesson.in_full([("the optimum", number_text(result.value))])
    for key, vector in vectors.items():
        lesson.in_full([(f"the {key} of {name}", number_text(x)) for name, x in zip(variables, vector)])
