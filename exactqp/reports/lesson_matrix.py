"""The worked solutions for matrices: a threshold, a constant matrix, and a domain that is no half-line."""

from functools import reduce

from exactqp.algebra.linear import principal, quadratic_form
from exactqp.algebra.numbers import Rational, integer_rows, number_text, primitive
from exactqp.algebra.polynomial import Polynomial
from exactqp.algebra.real import RealAlgebraic, between, enclosure, rational_value, real_roots, sign_at
from exactqp.algebra.ring_matrices import adjugate
from exactqp.model import typeset_values as show
from exactqp.model.parametral import ParametralMatrix, polynomial_rows
from exactqp.model.results import Classification, Domain, Threshold
from exactqp.model.trace import Step, Trace
from exactqp.model.typeset_problems import family_lines
from exactqp.model.typeset_results import classification_lines, domain_lines, interval_union, threshold_lines
from exactqp.model.typeset_tree import Node, tex
from exactqp.paper.proper import is_pencil
from exactqp.paper.submatrices import Submatrices
from exactqp.reports import plot_steps
from exactqp.reports.document import counted
from exactqp.reports.lesson import Lesson
from exactqp.reports.lesson_steps import FULL_TABLE, decisive_step, tell_run
from exactqp.reports.sieve import Cut, sieve


def _state(lesson: Lesson, family: ParametralMatrix, question: str) -> None:
    lesson.name_parameter(family.parameter)
    lesson.say(question + " this matrix of order @ is copositive.", lesson.h, family.order)
    lesson.show_each(family_lines(family, lesson.h))


def tell_threshold(lesson: Lesson, result: Threshold) -> None:
    family, number = result.problem, result.number
    _state(lesson, family, "Find the least $@$ from which on")
    h = lesson.h
    if family._dyads is not None:
        lesson.say("Such a family is proper (Proposition 4.2): once copositive, it stays so as $@$ grows.", h)
    elif is_pencil(family):
        lesson.say(
            "The coefficient of $@$ is copositive, so $A(@)$, once copositive, stays so as $@$ grows.",
            h,
            h,
            h,
        )
    if result.trace is None:
        lesson.tell_search()
    else:
        tell_run(lesson, result.trace)
        _tell_witness(lesson, family, decisive_step(result.trace))
    if result.trace is not None and not is_pencil(family):
        intervals = () if number is None else ((number, None),)
        if cuts := sieve(Domain(status="solved", problem=family, intervals=intervals)):
            lesson.section("No other value works")
            lesson.say(
                "A matrix of polynomials could be copositive again further to the left. This one is not."
            )
            _tell_cuts(lesson, cuts)
    proved = (
        "the matrix is never copositive"
        if number is None
        else "the matrix is copositive from the threshold on, and nowhere else"
    )
    lesson.final_check(result, proved)
    lesson.section("Answer")
    lesson.show_each(threshold_lines(result, h))
    if number is not None:
        lesson.in_full([("the threshold", str(number))] if show.is_elided(number) else [])


def _witness_curve(family: ParametralMatrix, step: Step) -> list[Polynomial]:
    """adj B(h) 1 without the common factor of its entries, so that it does not vanish at h*."""
    B = Submatrices(family)[step.indices]
    entries = [Polynomial(row) for row in integer_rows([p.coefficients for p in B.adjugate_times(B.ones)])[0]]
    common = reduce(_gcd, entries).primitive()
    entries = [p // common for p in entries]
    flat = iter(primitive([c for p in entries for c in p.coefficients]))
    return [Polynomial([next(flat) for _ in p.coefficients]) for p in entries]


def _gcd(p: Polynomial, q: Polynomial) -> Polynomial:
    while q:
        p, q = q, p.remainder(q)
    return p


def _tell_witness(lesson: Lesson, family: ParametralMatrix, step: Step) -> None:
    h, star, curve, zero = lesson.h, step.after, _witness_curve(family, step), Polynomial([])
    B = principal(polynomial_rows(family), step.indices)
    form = sum((p * sum((x * q for x, q in zip(row, curve)), zero) for p, row in zip(curve, B)), zero)
    # The form is a factor of the determinant times the entries' sum, so these roots are all that matter.
    roots = [x for p in {show.from_poly(step.determinant), *curve, sum(curve, zero)} for x in real_roots(p)]
    sample = between(max((x for x in roots if star is None or x < star), default=None), star)
    curve = curve if curve[0](sample) > 0 else [-p for p in curve]
    placed = dict(zip(step.indices, curve))
    v = [placed.get(i, zero) for i in range(family.order)]
    lesson.section("The witness")
    lesson.say(
        "Take the row sums of the adjugate of $B_@(@)$, the last submatrix that failed. Remove their common "
        "factor and put zeros into the other rows.",
        *(step.t, h),
    )
    vector = show.grid(len(v), 1, lambda i, _: show.polynomial(v[i], h, 8))
    lesson.show(
        tex("#v(@) = @", h, vector), tex(r"#v(@)^\T A(@) #v(@) = @", h, h, h, show.polynomial(form, h))
    )
    start = show.number(sample)
    stretch = tex(r"@ \ge @", h, start) if star is None else tex(r"@ \le @ < @^*", start, h, h)
    lesson.say(
        "For @ the vector is nonnegative and the form is negative, so $A(@)$ is not copositive.", stretch, h
    )
    fails = all(p(sample) >= 0 for p in v) and form(sample) < 0
    lesson.confirm(fails, r"$#v(@) \ge 0$ and $#v(@)^\T A(@) #v(@) < 0$ for $@$", h, h, h, h, stretch)
    if star is not None:
        _tell_zero(lesson, v, form, star)


def _tell_zero(lesson: Lesson, v: list[Polynomial], form: Polynomial, star: RealAlgebraic) -> None:
    h, value = lesson.h, rational_value(star)
    zero = tex("#v^* = #v(@^*)", h)
    if value is not None:
        zero = tex("@ = @", zero, show.point(p(value) for p in v))
    else:
        zero = tex(r"@ \approx (@)", zero, show.listed(v, lambda p: _decimal_at(p, star)))
    lesson.say(
        "At @ the form vanishes, so $A(@^*)$ is copositive but not strictly. It has the zero",
        show.equals(tex("@^*", h), star),
        h,
    )
    lesson.show(zero)
    signs = {sign_at(p, star) for p in v}
    lesson.confirm(signs <= {0, 1} and 1 in signs, r"$#v^* \ge 0$, and it is not zero")
    lesson.confirm(sign_at(form, star) == 0, r"$#v^{*\T} A(@^*) #v^* = 0$", h)


def _decimal_at(p: Polynomial, number: RealAlgebraic) -> Node:
    if not sign_at(p, number):
        return tex("0")
    bits = 64
    while True:
        low, high = p.bounds(*enclosure(number, bits))
        if (high - low) * 10**12 < abs(low):
            return show.decimal(low, 6)
        bits *= 2


def tell_domain(lesson: Lesson, result: Domain) -> None:
    _state(lesson, result.problem, "Find every $@$ at which")
    h, cuts = lesson.h, sieve(result)
    lesson.say(
        r"The answer is not a half-line $[@^*, \infty)$, so there is no threshold to raise $@$ to.", h, h
    )
    if cuts is None:
        lesson.tell_search()
    elif not cuts:
        lesson.say("No principal submatrix is almost copositive for any $@$.", h)
    else:
        lesson.section("What each submatrix rules out")
        _tell_cuts(lesson, cuts)
        name, caption = lesson.parameter, "The minors that bound the domain."
        lesson.picture(lambda: plot_steps.domain_determinants(result, cuts, name), caption)
        for end in sorted(
            {end for interval in result.intervals or () for end in interval if end is not None}
        ):
            rows = next((cut.indices for cut in cuts if sign_at(cut.determinant, end) == 0), ())
            claim = "the minor on the rows @ vanishes at the end point @"
            lesson.confirm(bool(rows), claim, show.index_set(rows), show.equals(h, end))
    lesson.final_check(result, "the matrix is copositive on this domain and nowhere else")
    lesson.section("Answer")
    lesson.show_each(domain_lines(result, h))
    ends = [end for interval in result.intervals or () for end in interval if end is not None]
    lesson.in_full([("an end point", str(end)) for end in ends if show.is_elided(end)])


def _tell_cuts(lesson: Lesson, cuts: list[Cut]) -> None:
    h = lesson.h
    lesson.say(
        "Take the principal submatrices in order of size. By Theorem 6.3 each rules out the $@$ at which "
        "its determinant is negative and its adjugate is nonnegative, so every end point of what remains "
        "is a root of a principal minor. Submatrices that rule out nothing new are not listed.",
        h,
    )
    lesson.table(
        ["rows", "minor", "what remains"],
        [
            (
                show.index_set(cut.indices),
                show.wrapped(show.polynomial(cut.determinant, h), 34),
                interval_union(cut.left, show.brief),
            )
            for cut in cuts
        ],
    )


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
        value = quadratic_form(family._coefficients[0], v)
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
    B = principal(result.problem._coefficients[0], support)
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
