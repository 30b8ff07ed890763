"""The worked solutions for a parametral matrix: a threshold, or a domain that is no half-line."""

from collections.abc import Sequence
from functools import reduce

from exactqp.algebra.linear import principal
from exactqp.algebra.numbers import integer_rows, primitive
from exactqp.algebra.polynomial import Polynomial
from exactqp.algebra.real import RealAlgebraic, between, enclosure, field_value, real_roots, sign_at
from exactqp.display.typeset import values as show
from exactqp.display.typeset.problems import family_lines, labels_vector
from exactqp.display.typeset.results import domain_lines, interval_union, threshold_lines
from exactqp.display.typeset.tree import Node, tex
from exactqp.model.parametral import ParametralMatrix, polynomial_rows
from exactqp.model.results import Domain, End, Threshold
from exactqp.model.trace import Step
from exactqp.paper.proper import is_pencil
from exactqp.paper.submatrices import Submatrices
from exactqp.reports.lessons.lesson import Lesson
from exactqp.reports.lessons.minors import factored
from exactqp.reports.lessons.proofs import tell_cover
from exactqp.reports.lessons.steps import decisive_step, draw_determinants, tell_run
from exactqp.reports.plots import steps as plot_steps
from exactqp.reports.plots.matrix import number_line
from exactqp.reports.sieve import Cut, sieve


def _state(lesson: Lesson, family: ParametralMatrix, question: str) -> None:
    lesson.open_problem()
    lesson.say(question + " this matrix of order @ is copositive.", lesson.h, family.order)
    lesson.show_each(family_lines(family, lesson.h))


def _tell_meaning(lesson: Lesson, family: ParametralMatrix, is_empty: bool) -> None:
    """What copositivity says about the form or the potential that the user wrote."""
    if family.written.squares and is_empty:
        lesson.say("So the potential is unbounded below for every $@$.", lesson.h)
    elif family.written.squares:
        lesson.say(
            "For these $@$ the quartic part of the potential is nonnegative at all values of the fields. "
            "For any other, the potential is unbounded below.",
            lesson.h,
        )
    elif family.written.formula is not None and not is_empty:
        lesson.say(
            r"Exactly for these $@$ is the form nonnegative at all $@ \ge 0$.",
            *(lesson.h, labels_vector(family.written)),
        )


def _draw_line(lesson: Lesson, intervals: Sequence[tuple[End, End]]) -> None:
    lesson.picture(lambda: number_line(intervals, lesson.parameter), "Where the matrix is copositive.")


def tell_threshold(lesson: Lesson, result: Threshold) -> None:
    family, number, trace = result.problem, result.number, result.trace
    intervals = () if number is None else ((number, None),)
    lesson.open_answer(result)
    lesson.name_parameter(family.parameter)
    h = lesson.h
    if number is not None:
        lesson.say(r"The matrix $A(@)$ is copositive exactly for $@ \ge @^*$, where", h, h, h)
        lesson.in_full([("the threshold", str(number))] if show.is_elided(number) else [])
    if number is not None and number.is_rational and not show.is_elided(number):
        lesson.show(lesson.equals(tex("@^*", h), number))
        lesson.in_full([("the threshold", str(number))] if show.is_long(field_value(number)) else [], 0)
    else:
        lesson.show_each(threshold_lines(result, h))
    _tell_meaning(lesson, family, number is None)
    if trace is None:
        _draw_line(lesson, intervals)
    else:
        draw_determinants(lesson, trace)
    _state(lesson, family, "Find the least $@$ from which on")
    _tell_why_threshold(lesson, result)
    if trace is not None:
        tell_run(lesson, trace)
        _tell_witness(lesson, family, decisive_step(trace))
        cuts = (
            None if is_pencil(family) else sieve(Domain(status="solved", problem=family, intervals=intervals))
        )
        if cuts:
            lesson.section("No other value works")
            lesson.say(
                "A matrix of polynomials could be copositive again further to the left. This one is not."
            )
            _tell_cuts(lesson, cuts)
    proved = "never copositive" if number is None else "copositive from the threshold on, and nowhere else"
    lesson.final_check(result, f"the matrix is {proved}")


def _tell_why_threshold(lesson: Lesson, result: Threshold) -> None:
    family, h = result.problem, lesson.h
    lesson.section("Why this is the threshold")
    if family.exact.dyads is not None:
        lesson.say("Such a family is proper (Proposition 4.2): once copositive, it stays so as $@$ grows.", h)
    elif is_pencil(family):
        lesson.say(
            "The coefficient of $@$ is copositive, so $A(@)$, once copositive, stays so as $@$ grows.",
            h,
            h,
            h,
        )
    if result.trace is not None and result.number is not None:
        step = decisive_step(result.trace)
        minor = show.from_poly(step.determinant)
        lesson.say("The rows @ decide: $@^*$ is a root of their minor", show.index_set(step.indices), h)
        lesson.show(factored(minor, h, lesson.number))
        lesson.confirm(
            sign_at(minor, result.number) == 0,
            "the minor on the rows @ vanishes at $@^*$",
            show.index_set(step.indices),
            h,
        )
    tell_cover(lesson, result, with_steps=result.trace is None)


def _witness_curve(family: ParametralMatrix, step: Step) -> list[Polynomial]:
    """adj B(h) 1 without the common factor of its entries, so that it does not vanish at h*."""
    B = Submatrices(family)[step.indices]
    entries = [Polynomial(row) for row in integer_rows([p.coefficients for p in B.adjugate_times(B.ones)])[0]]
    common = reduce(Polynomial.gcd, entries).primitive()
    entries = [p // common for p in entries]
    flat = iter(primitive([c for p in entries for c in p.coefficients]))
    return [Polynomial([next(flat) for _ in p.coefficients]) for p in entries]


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
        tex("#v(@) = @", h, vector),
        tex(r"#v(@)^\T A(@) #v(@) = @", h, h, h, factored(form, h, lesson.number)),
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
    h, value = lesson.h, field_value(star)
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
        if (high - low) * 10**12 < max(low, -low):
            return show.decimal(low, 6)
        bits *= 2


def tell_domain(lesson: Lesson, result: Domain) -> None:
    intervals, cuts = result.intervals or (), sieve(result)
    ends = sorted({end for interval in intervals for end in interval if end is not None})
    lesson.open_answer(result)
    lesson.name_parameter(result.problem.parameter)
    h = lesson.h
    lesson.show_each(domain_lines(result, h))
    lesson.in_full([("an end point", str(end)) for end in ends if show.is_elided(end)])
    _tell_meaning(lesson, result.problem, not intervals)
    if cuts:
        name, caption = lesson.parameter, "The minors that bound the domain."
        lesson.picture(lambda: plot_steps.domain_determinants(result, cuts, name), caption)
    else:
        _draw_line(lesson, intervals)
    _state(lesson, result.problem, "Find every $@$ at which")
    lesson.section("Why this is the domain")
    lesson.say(
        r"The answer is not a half-line $[@^*, \infty)$, so there is no threshold to raise $@$ to.", h, h
    )
    tell_cover(lesson, result, with_steps=cuts is None)
    if cuts == []:
        lesson.say("No principal submatrix is almost copositive for any $@$.", h)
    elif cuts:
        lesson.section("What each submatrix rules out")
        _tell_cuts(lesson, cuts)
        for end in ends:
            rows = next((cut.indices for cut in cuts if sign_at(cut.determinant, end) == 0), ())
            claim = "the minor on the rows @ vanishes at the end point @"
            lesson.confirm(bool(rows), claim, show.index_set(rows), show.equals(h, end))
    lesson.final_check(result, "the matrix is copositive on this domain and nowhere else")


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
                show.wrapped(factored(cut.determinant, h, lesson.number), 34),
                interval_union(cut.left, show.brief),
            )
            for cut in cuts
        ],
    )
