"""The KKT conditions at an optimum: the table of slacks and multipliers, and the balance of gradients."""

from collections.abc import Sequence
from dataclasses import dataclass

from exactqp.algebra.linear import dot
from exactqp.algebra.numbers import Rational, Vector
from exactqp.display.typeset import values as show
from exactqp.display.typeset.expressions import signed
from exactqp.display.typeset.names import as_name
from exactqp.display.typeset.tree import Atom, Node, Row, compact, tex, width
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.generator_program import GeneratorProgram
from exactqp.model.results import Solution
from exactqp.reports.constraints import Constraint, Wording, combined, constraints_of, entries
from exactqp.reports.lessons.lesson import MOST_ROWS, Lesson
from exactqp.reports.objective import Objective

NABLA = Atom("letter", "∇", r"\nabla ")
SUM = Atom("letter", "∑", r"{\textstyle\sum}")
MU = as_name("mu")

_MOST_BALANCED = 8  # variables, for the gradients to be written out
_MOST_SAMPLED = 12
_KINDS = {"G": "inequalities", "A": "equations", "lb": "lower bounds", "ub": "upper bounds"}


@dataclass(frozen=True)
class Line:
    """A constraint at the optimum."""

    constraint: Constraint
    slack: Rational
    multiplier: Rational


def lines_at(result: Solution) -> list[Line]:
    assert isinstance(result.problem, ConstraintProgram) and result.multipliers is not None
    x = entries(result.x)
    multipliers = {key: entries(column) for key, column in result.multipliers.items()}
    return [Line(c, c.slack(x), multipliers[c.key][c.index]) for c in constraints_of(result.problem)]


def signed_f(result: Solution, template: str, *values: Node) -> Node:
    """A formula that starts with f, with a minus sign before it if the program maximises."""
    return signed(result.problem.maximize, tex(template, *values))


def tell_kkt(lesson: Lesson, result: Solution, lines: list[Line], wording: Wording) -> None:
    gradient = Objective(result.problem).gradient(entries(result.x))
    slope = signed_f(result, "@ f(#x^*)", NABLA)
    pull = combined(((line.multiplier, line.constraint) for line in lines), len(gradient))
    balanced = gradient == [-entry for entry in pull]
    lesson.section("The KKT conditions")
    if not lines:
        lesson.say("There are no constraints, so the gradient vanishes at $#x^*$.")
        lesson.confirm(balanced, "$@ = #0$", slope)
        return
    balance = tex("@ = @_i @_i @ g_i", slope, SUM, MU, NABLA)
    inequalities = [line for line in lines if line.constraint.key != "A"]
    equations = (
        " For an equation it is the right side less the left, and the multiplier may have either sign."
    )
    lesson.say(
        r"The slack $g_i(#x) \ge 0$ of an inequality is its larger side less its smaller."
        + equations * (len(inequalities) < len(lines))
        + r" The conditions are $@$, where an inequality has $@_i \ge 0$, and $@_i = 0$ unless it is active.",
        *(balance, MU, MU),
    )
    _tell_table(lesson, lines, wording)
    if result.unique_multipliers is False:
        lesson.say("The multipliers are not unique: these are one choice.")
    if len(gradient) <= _MOST_BALANCED:
        _tell_balance(lesson, slope, gradient, lines)
    lesson.confirm(balanced, "$@$", balance)
    if inequalities:
        holds = all(line.multiplier >= 0 and not (line.multiplier and line.slack) for line in inequalities)
        lesson.confirm(holds, r"$@_i \ge 0$ and $@_i g_i(#x^*) = 0$ for every inequality", MU, MU)


def _tell_table(lesson: Lesson, lines: list[Line], wording: Wording) -> None:
    if len(lines) > MOST_ROWS:
        lines = _summarise(lesson, lines)
    rows = [
        (
            "bound" if line.constraint.is_bound else line.constraint.name,
            show.wrapped(wording.relation(line.constraint), 38),
            lesson.brief(line.slack),
            lesson.brief(line.multiplier),
            "" if line.slack else "active",
        )
        for line in lines
    ]
    if rows:
        lesson.table(["name", "constraint", "slack", "multiplier", ""], rows)


def _summarise(lesson: Lesson, lines: list[Line]) -> list[Line]:
    """Counts the constraints by kind, and returns those that are worth a row of their own."""
    rows = []
    for key, kind in _KINDS.items():
        group = [line for line in lines if line.constraint.key == key]
        counts = len(group), sum(not x.slack for x in group), sum(bool(x.multiplier) for x in group)
        rows += [(kind, *(f"{count:,}" for count in counts))] if group else []
    lesson.table(["kind", "in all", "active", "with a nonzero multiplier"], rows)
    active = [line for line in lines if not line.slack]
    if len(active) <= MOST_ROWS:
        lesson.say("These are the active ones." if active else "None is active, so the gradient vanishes.")
        return active
    lesson.say("These @ have the largest multipliers. exactqp solve --json lists all.", _MOST_SAMPLED)
    return sorted(active, key=lambda line: min(line.multiplier, -line.multiplier))[:_MOST_SAMPLED]


def _tell_balance(lesson: Lesson, slope: Node, gradient: Vector, lines: list[Line]) -> None:
    def column(values: Vector) -> Node:
        return show.columns([values], lesson.number)

    formula = tex("@ = @", slope, column(gradient))
    for k, line in enumerate(line for line in lines if line.multiplier):
        normal = column([-line.constraint.row.get(j, 0) for j in range(len(gradient))])
        size = lesson.number(line.multiplier)
        is_plain = line.multiplier > 0 and not isinstance(size, Row)
        formula = tex(
            "@ + @ @" if k else "@ = @ @", formula, size if is_plain else compact(tex("(@)", size)), normal
        )
    if width(formula) < 2 * show.LINE:
        lesson.say("In numbers:")
        lesson.show(formula)


def tell_slopes(lesson: Lesson, result: Solution) -> None:
    """For generators, the constraints are that the weights be nonnegative. Their multipliers are slopes."""
    program, x = result.problem, entries(result.x)
    assert isinstance(program, GeneratorProgram)
    gradient = Objective(program).gradient(x)
    generators: Sequence[tuple[str, Sequence[Vector], Vector, Rational]] = (
        ("s", program.exact.vertices, entries(result.z), dot(gradient, x)),
        ("q", program.exact.rays, entries(result.y), 0),
    )
    rows = [
        (tex(f"#{letter}_@", i), point, weight, dot(gradient, point) - level)
        for letter, points, weights, level in generators
        for i, (point, weight) in enumerate(zip(points, weights), 1)
    ]
    lesson.section("The KKT conditions")
    lesson.say(
        "The constraints are that no generator has a negative weight. The multiplier of each is the slope of "
        "$@$ from $#x^*$ towards that vertex" + ", or along that ray" * bool(program.exact.rays) + ". It "
        "must be nonnegative, and zero where the weight is positive.",
        signed_f(result, "f"),
    )
    holds = all(slope >= 0 and not (slope and weight) for *_, weight, slope in rows)
    lesson.confirm(holds, "every slope is nonnegative, and zero where the weight is positive")
    if len(rows) > MOST_ROWS:
        used = [row for row in rows if row[2]]
        lesson.say(
            "Of the @ generators, @ have a weight; the first of those are listed.", len(rows), len(used)
        )
        rows = used[:MOST_ROWS]
    cells = [
        (show.wrapped(tex("@ = @", name, show.point(point, lesson.number)), 38), *map(lesson.brief, values))
        for name, point, *values in rows
    ]
    lesson.table(["generator", "weight (slack)", "slope (multiplier)"], cells)
