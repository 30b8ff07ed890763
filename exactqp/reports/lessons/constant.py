"""The worked solution for a constant matrix."""

from exactqp.algebra.linear import principal, quadratic_form
from exactqp.algebra.numbers import Rational, number_text
from exactqp.algebra.sherman_morrison.ring_matrices import adjugate
from exactqp.base.words import counted
from exactqp.display.typeset import values as show
from exactqp.display.typeset.problems import family_lines, labels_vector
from exactqp.display.typeset.results import classification_lines
from exactqp.display.typeset.tree import tex
from exactqp.model.results import Classification
from exactqp.model.trace import Trace
from exactqp.reports.constraints import entries
from exactqp.reports.lessons.lesson import MOST_ROWS, Lesson
from exactqp.reports.lessons.proofs import proof_of, tell_tree
from exactqp.reports.lessons.steps import FULL_TABLE
from exactqp.reports.plots.matrix import entries_picture

_FOR_A_POTENTIAL = {
    "strictly-copositive": "So the quartic part of the potential is positive unless all fields vanish, and "
    "the potential is bounded below.",
    "copositive": "So the quartic part of the potential is nonnegative, but has a flat direction. Along such "
    "directions, any terms of lower degree decide whether the potential is bounded below.",
    "not-copositive": "So the potential is unbounded below.",
}


def tell_classification(lesson: Lesson, result: Classification, listed: Classification | None) -> None:
    """``listed`` has the minimal zeros, if they were worked out."""
    family, v = result.problem, entries(result.witness)
    lesson.open_answer(result)
    lesson.show_each(classification_lines(result))
    if family.written.labels and v:
        lesson.say("The entries of $#v$ stand for @.", labels_vector(family.written))
    if family.written.squares:
        lesson.say(_FOR_A_POTENTIAL[result.status])
    if listed is not None:
        _tell_zeros(lesson, listed)
    caption = "The entries of the matrix." + " Those that the vector v uses are framed." * bool(v)
    lesson.picture(lambda: entries_picture(family, v), caption)
    lesson.open_problem()
    lesson.say(
        r"Decide whether this matrix of order @ is copositive: is $#v^\T A #v \ge 0$ for all $#v \ge 0$?",
        family.order,
    )
    lesson.show_each(family_lines(family, lesson.h))
    _tell_why(lesson, result, v)
    if result.trace is not None:
        _tell_minors(lesson, result.trace)
        _tell_verdict(lesson, result, v)
    others = [] if listed is None else [(listed, "no minimal zero is missing")]
    lesson.final_check(result, f"the matrix is {result.status.replace('-', ' ')}", others)
    if len(v) > show.MOST_ROWS:
        lesson.section("The witness in full")
        lesson.table(["row", "nonzero entry"], [(str(i), show.number(x)) for i, x in enumerate(v, 1) if x])
    lesson.in_full([(tex("v_@", i), number_text(x)) for i, x in enumerate(v, 1)])


def _tell_zeros(lesson: Lesson, listed: Classification) -> None:
    zeros = listed.zeros or ()
    lesson.say("Up to scale, it has exactly @:", counted(len(zeros), "minimal zero"))
    lesson.show(*map(show.point, zeros[:MOST_ROWS]))
    if len(zeros) > MOST_ROWS:
        lesson.say("and @ more, which exactqp copositive --all lists.", len(zeros) - MOST_ROWS)


def _tell_why(lesson: Lesson, result: Classification, v: list[Rational]) -> None:
    lesson.section("Why it is @", result.status.replace("-", " "))
    if v:
        value = quadratic_form(result.problem.exact.coefficients[0], v)
        reached = lesson.equals(tex(r"#v^\T A #v"), value)
        lesson.say("The vector $#v$ of the answer is nonnegative, and gives @.", reached)
        lesson.confirm(min(v) >= 0 and any(v), r"$#v \ge 0$, and it is not zero")
        lesson.confirm(value == 0 if result.status == "copositive" else value < 0, "$@$", reached)
    if result.status == "not-copositive":
        return
    lesson.say(
        r"A counterexample would be a nonzero $#w \ge 0$ with $#w^\T A #w @ 0$.", tex("<" if v else r"\le")
    )
    if result.trace is None:
        lesson.say("The certificate rules one out by a proof in cases.")
        tell_tree(lesson, proof_of(result)["tree"])
    else:
        lesson.say("The principal submatrices rule one out, as follows.")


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
        lesson.table(["rows", tex("|B|"), "verdict"], zip(rows, map(lesson.brief, minors), verdicts))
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
        lesson.show(tex("@ @ = #0", show.matrix(B, lesson.number), show.columns([[v[i] for i in support]])))
        lesson.say("With zeros in any other rows, it is a zero of the form:")
    else:
        lesson.say("The submatrix on the rows @ is almost copositive.", show.index_set(support))
        lesson.show(
            tex("B = @", show.matrix(B, lesson.number)),
            tex(r"\adj B = @", show.matrix(adjugate(B), lesson.number)),
        )
        lesson.say(
            "The row sums of its adjugate, scaled and with zeros in any other rows, make the form negative:"
        )
    lesson.show(tex("#v = @", show.point(v)))
