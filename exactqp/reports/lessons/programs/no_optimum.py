"""Why a program has no optimum: a ray along which it is unbounded, or constraints that conflict."""

from exactqp.algebra.linear import dot
from exactqp.algebra.numbers import primitive
from exactqp.algebra.polynomial import Polynomial
from exactqp.algebra.sparse import row_dot
from exactqp.base.words import counted
from exactqp.display.typeset import values as show
from exactqp.display.typeset.tree import tex
from exactqp.model.generator_program import GeneratorProgram, image
from exactqp.model.results import Solution
from exactqp.reports.constraints import Wording, combined, conflict, constraints_of, entries
from exactqp.reports.lessons.lesson import MOST_ROWS, Lesson
from exactqp.reports.objective import Objective


def tell_unbounded(lesson: Lesson, result: Solution, wording: Wording | None) -> None:
    program, x, d, s = result.problem, entries(result.x), entries(result.ray), tex("s")
    lesson.section("Why it is unbounded")
    if isinstance(program, GeneratorProgram):
        weights = entries(result.ray_weights)
        stays = min(weights) >= 0 and image(program, weights) == d
        lesson.say(
            r"The point $#x$ lies in $K$, and $#d = Q#y$ for $#y = @ \ge 0$. So $#x + s#d$ stays in $K$.",
            show.point(weights, lesson.number),
        )
    else:
        assert wording is not None
        slacks = [(c, c.slack(x), -row_dot(c.row, d)) for c in constraints_of(program)]
        stays = all(c.allows(rate) for c, _, rate in slacks)
        lesson.say(r"The point $#x + s#d$ is feasible for all $s \ge 0$, since no slack falls as $s$ grows.")
        if 0 < len(slacks) <= MOST_ROWS:
            rows = [
                (
                    show.wrapped(wording.relation(c), 38),
                    show.total([(start, None), (rate, s)], style=lesson.number),
                )
                for c, start, rate in slacks
            ]
            lesson.table(["constraint", tex(r"\text{slack at } #x + s#d")], rows)
    lesson.confirm(stays, r"$#x + s#d$ is feasible for all $s \ge 0$")
    objective = Objective(program)
    along = Polynomial([objective(x), dot(objective.gradient(x), d), objective.curvature(d)])
    formula = show.polynomial(along if objective.sense > 0 else -along, s, style=lesson.number)
    lesson.say("Along this ray,")
    lesson.show(tex(r"f(#x + s#d) = @ \to @", formula, show.infinity(-objective.sense)))
    falls = along.degree > 0 and along.coefficients[-1] < 0
    lesson.confirm(falls, r"$f(#x + s#d) \to @$", show.infinity(-objective.sense))


def tell_conflict(lesson: Lesson, result: Solution, wording: Wording) -> None:
    multipliers, used = zip(*conflict(result))
    weights = primitive(multipliers)
    left = combined(zip(weights, used), len(result.problem.variables))
    right = dot(weights, [c.limit for c in used])
    lesson.section("The constraints contradict each other")
    lesson.say(
        "Farkas' lemma gives the proof: write each inequality with its smaller side on the left, multiply "
        "as follows, and add."
    )
    rows = [
        ("bound" if c.is_bound else c.name, show.wrapped(wording.relation(c), 44), lesson.brief(weight))
        for c, weight in zip(used[:MOST_ROWS], weights)
    ]
    lesson.table(["name", "constraint", "multiplier"], rows)
    if len(used) > len(rows):
        lesson.say(
            "The sum has @, which exactqp solve --json lists.", counted(len(used) - len(rows), "more row")
        )
    lesson.say("The variables cancel, and what remains is false:")
    lesson.show(tex(r"0 \le @", lesson.number(right)))
    signs = all(weight > 0 or c.key == "A" for weight, c in zip(weights, used))
    lesson.confirm(signs, "no inequality has a negative multiplier")
    lesson.confirm(not any(left), "the variables cancel")
    lesson.confirm(right < 0, "what remains on the right is negative")
