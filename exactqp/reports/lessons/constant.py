"""The worked solution for a constant matrix."""

from exactqp.algebra.linear import principal, quadratic_form
from exactqp.algebra.numbers import Rational, number_text
from exactqp.algebra.ring_matrices import adjugate
from exactqp.display.typeset import values as show
from exactqp.display.typeset.problems import family_lines
from exactqp.display.typeset.results import classification_lines
from exactqp.display.typeset.tree import tex
from exactqp.model.results import Classification
from exactqp.model.trace import Trace
from exactqp.reports.document import counted
from exactqp.reports.lessons.lesson import Lesson
from exactqp.reports.lessons.steps import FULL_TABLE


def tell_classification(lesson: Lesson, result: Classification) -> None:
    family = result.problem
    lesson.say(
        r"Decide whether this matrix of order @ is copositive: is $#v^\T A #v \ge 0$ for all $#v \ge 0$?",
        family.order,
    )
    lesson.show_each(family_lines(family, lesson.h))
    v = [] if result.witness is None else [show.exact(x) for x in result.witness]
    if result.trace is None:
        lesson.tell_search()
    else:
        _tell_minors(lesson, result.trace)
        _tell_verdict(lesson, result, v)
    if v:
        value = quadratic_form(family.exact.coefficients[0], v)
        lesson.confirm(min(v) >= 0 and any(v), r"$#v \ge 0$, and it is not zero")
        lesson.confirm(
            value == 0 if result.status == "copositive" else value < 0,
            r"$#v^\T A #v = @$",
            show.number(value),
        )
    lesson.final_check(result, f"the matrix is {result.status.replace('-', ' ')}")
    lesson.section("Answer")
    lesson.show_each(classification_lines(result))
    if len(v) > show.MOST_ROWS:
        lesson.table(
            ["row", "nonzero entry of the witness"],
            [(str(i), show.number(x)) for i, x in enumerate(v, 1) if x],
        )
    lesson.in_full([(tex("v_@", i), number_text(x)) for i, x in enumerate(v, 1)])


def _tell_minors(lesson: Lesson, trace: Trace) -> None:
    lesson.section("The principal submatrices")
    lesson.say(
        "Take them in order of size. Once all smaller ones are copositive, a submatrix $B$ fails exactly "
        r"when $|B| < 0$ and $\adj B \ge 0$ (Theorem 6.3)."
    )
    minors = [show.from_poly(step.determinant)(0) for step in trace.steps]
    verdicts = [
        "fails"
        if step.after is None
        else "passes: the adjugate has a negative entry"
        if minor < 0
        else "passes"
        for step, minor in zip(trace.steps, minors)
    ]
    if len(minors) <= FULL_TABLE:
        rows = (show.index_set(step.indices) for step in trace.steps)
        lesson.table(["rows", tex("|B|"), "verdict"], zip(rows, map(show.number, minors), verdicts))
        return
    counts: dict[int, list[int]] = {}
    for step, minor in zip(trace.steps, minors):
        kind = 3 if step.after is None else 0 if minor > 0 else 1 if minor == 0 else 2
        counts.setdefault(len(step.indices), [0] * 4)[kind] += 1
    lesson.say("The table counts the @ that were examined.", counted(len(minors), "submatrix", "submatrices"))
    header = ["order", tex("|B| > 0"), tex("|B| = 0"), tex(r"|B| < 0 \text{, but passes}"), "fails"]
    lesson.table(header, [[str(x) for x in (order, *row)] for order, row in counts.items()])


def _tell_verdict(lesson: Lesson, result: Classification, v: list[Rational]) -> None:
    if not v:
        lesson.say(
            "None fails, so $A$ is copositive. A zero of the form would be a positive null vector of one of "
            "them, and none has such a vector."
        )
        return
    support = [i for i, x in enumerate(v) if x]
    B = principal(result.problem.exact.coefficients[0], support)
    lesson.section("The witness")
    if result.status == "copositive":
        lesson.say(
            "None fails, so $A$ is copositive. But the one on the rows @ has a positive null vector:",
            show.index_set(support),
        )
        lesson.show(tex("@ @ = #0", show.matrix(B), show.columns([[v[i] for i in support]])))
        lesson.say("With zeros in any other rows, it is a zero of the form:")
    else:
        lesson.say("The submatrix on the rows @ is almost copositive.", show.index_set(support))
        lesson.show(tex("B = @", show.matrix(B)), tex(r"\adj B = @", show.matrix(adjugate(B))))
        lesson.say(
            "The row sums of its adjugate, scaled and with zeros in any other rows, make the form negative:"
        )
    lesson.show(tex("#v = @", show.point(v)))
