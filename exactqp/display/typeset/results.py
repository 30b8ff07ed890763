"""Results and traces as lines of formulas, and the LaTeX that Jupyter shows for any of our values."""

from collections.abc import Callable, Sequence
from typing import Any

from exactqp.algebra.real import RealAlgebraic
from exactqp.display.typeset import values as show, whole
from exactqp.display.typeset.conditions import conditions_lines, symbolic_lines
from exactqp.display.typeset.names import as_name, as_symbols, as_text
from exactqp.display.typeset.piecewise import parametric_program_lines, piecewise_lines
from exactqp.display.typeset.problems import Program, family_lines, labels_vector, program_lines
from exactqp.display.typeset.tree import Grid, Node, compact, joined, latex, lines, tex, width
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.generator_program import GeneratorProgram
from exactqp.model.one_parameter.parametric import ParametricProgram
from exactqp.model.one_parameter.piecewise import ParametricSolution
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.results import Classification, Domain, End, Result, Solution, Threshold
from exactqp.model.several.conditions import Conditions
from exactqp.model.several.symbolic import SymbolicMatrix
from exactqp.model.trace import Trace
from exactqp.model.whole.verdicts import StationaryPoints, Verdict

_SHORT_TRACE = 15  # steps; a longer trace shows only those that changed something
_MOST_STEPS = 25


def notebook_latex(value: object) -> str | None:
    match value:
        case ParametralMatrix():
            found = family_lines(value, as_name(value.parameter))
            if value.order > show.MOST_ROWS:
                found.append(tex(r"\text{of order } @", value.order))
        case GeneratorProgram() | ConstraintProgram():
            found = program_lines(value, _names(value))
        case Solution():
            found = solution_lines(value, _names(value.problem))
            found += whole.multiplier_lines(value) + whole.optima_lines(value)
        case ParametricProgram():
            found = parametric_program_lines(value, _names(value.general))
        case ParametricSolution():
            found = piecewise_lines(value, _names(value.problem.general))
        case Threshold():
            found = threshold_lines(value, as_name(value.problem.parameter)) + _meaning(value)
        case Classification():
            found = classification_lines(value) + whole.zero_lines(value) + _meaning(value)
        case Verdict(status="limit") | StationaryPoints(status="limit"):
            found = _stopped(value, tex("f"))
        case Verdict():
            found = whole.verdict_lines(value)
        case StationaryPoints():
            found = whole.stationary_lines(value)
        case Domain():
            found = domain_lines(value, as_name(value.problem.parameter)) + _meaning(value)
        case SymbolicMatrix():
            found = symbolic_lines(value)
        case Conditions():
            found = conditions_lines(value)
        case Trace():
            found = _trace_lines(value, as_name(value.family.parameter))
        case _:
            return None
    return rf"$\displaystyle {latex(lines(found))}$"


def _names(program: Program) -> list[Node]:
    names = program.variables
    return as_symbols(names) or [as_text(name) for name in names]


def _meaning(result: Threshold | Classification | Domain) -> list[Node]:
    written = result.problem.written
    if not written.labels or result.status == "limit":
        return []
    subject = r"\text{the quartic potential is }" if written.squares else r"\text{the form is }"
    template = rf"\text{{copositive means: }} {subject} \ge 0 \text{{ for nonnegative }} #v = @"
    return [tex(template, labels_vector(written))]


def solution_lines(result: Solution, names: Sequence[Node]) -> list[Node]:
    best = tex(r"\text{max}~ f" if result.problem.maximize else r"\text{min}~ f")
    variables = names[0] if len(names) == 1 else tex("(@)", show.listed(names, lambda name: name, 6))
    if result.status == "infeasible":
        return [tex(r"\text{infeasible: no point meets all the constraints}")]
    if result.x is None:
        return [tex(r"\text{unbounded}")] if result.status == "unbounded" else _stopped(result, best)
    place = _equation(variables, list(result.x), as_vector=len(names) > 1)
    if result.status == "limit":
        return [*_stopped(result, best), tex(r"\text{best point so far: } @", place)]
    if result.ray is not None:
        far = show.infinity(1 if result.problem.maximize else -1)
        ray = [_equation(tex("#x"), list(result.x)), _equation(tex("#d"), list(result.ray))]
        claim = tex(r"\text{unbounded: } f(#x + s#d) \to @ \text{ as } s \to \infty", far)
        return [claim, *show.side_by_side(ray)]
    value = show.equals(best, result.value)
    if show.is_long(result.value):
        value = _equation(best, [result.value], as_vector=False)
    place = tex(r"\text{at } @" if result.unique else r"\text{for example at } @", place)
    if width(value) + width(place) + 4 < show.LINE:
        return [tex(r"@ \quad @", value, place)]
    return [value, show.wrapped(place)]


def _equation(name: Node, values: list[Any], as_vector: bool = True) -> Node:
    """Exact, or marked as rounded if a fraction is too long to read."""
    is_long = any(show.is_long(x) for x in show.elided(values, show.MOST_ROWS) if x is not None)
    style = _rounded if is_long else show.number
    shown = show.point(values, style) if as_vector else style(values[0])
    return tex(r"@ \approx @" if is_long else "@ = @", name, shown)


def _rounded(value: Any) -> Node:
    return show.decimal(value) if value != 0 else show.number(value)


def threshold_lines(result: Threshold, parameter: Node) -> list[Node]:
    star = tex("@^*", parameter)
    if result.status == "limit":
        return _stopped(result, star)
    if result.number is None:
        return [tex(r"@ = \infty \quad (A(@) \text{ is never copositive})", star, parameter)]
    return number_lines(star, result.number, parameter)


def number_lines(name: Node, value: RealAlgebraic, variable: Node) -> list[Node]:
    first = show.equals(name, value, 12)
    return [first] if show.closed_form(value) else [tex("@,", first), show.definition(value, variable)]


def classification_lines(result: Classification) -> list[Node]:
    if result.status == "limit":
        return _stopped(result, tex("A"))
    if result.witness is None:
        return [tex(r"A \text{ is strictly copositive}")]
    if result.status == "copositive":
        claim = r"A \text{ is copositive, but not strictly: } #v^\T A #v = 0"
    else:
        claim = r"A \text{ is not copositive: } #v^\T A #v < 0"
    return [tex(claim + r"\text{ for } #v = @", show.point(result.witness))]


def interval_union(intervals: Sequence[tuple[End, End]], end: Callable[[RealAlgebraic], Node]) -> Node:
    def piece(low: End, high: End) -> Node:
        if low is not None and low == high:
            return tex(r"\{@\}", end(low))
        left = tex("(@", show.infinity(-1)) if low is None else tex("[@", end(low))
        return tex(r"@, \infty)", left) if high is None else tex("@, @]", left, end(high))

    pieces = [tex(r"\cdots") if ends is None else piece(*ends) for ends in show.elided(intervals, 20)]
    return compact(joined(pieces, r"\cup")) if pieces else tex(r"\emptyset")


def domain_lines(result: Domain, parameter: Node) -> list[Node]:
    if result.intervals is None:
        return _stopped(result, parameter)
    named: list[RealAlgebraic] = []

    def end(value: RealAlgebraic) -> Node:
        if form := show.closed_form(value):
            return form
        named.append(value)
        return tex("@_@", parameter, len(named))

    union = interval_union(result.intervals, end)
    found = [show.wrapped(tex(r"\{@ : A(@) \text{ is copositive}\} = @", parameter, parameter, union))]
    for k, value in enumerate(named, 1):
        found += show.side_by_side(
            [show.equals(tex("@_@", parameter, k), value, 12), show.definition(value, parameter)]
        )
    return found


def _stopped(result: Result, subject: Node) -> list[Node]:
    cause = r"\text{stopped}" if result.mishap else r"\text{stopped at the time limit}"
    cause = r"\text{interrupted}" if result.interrupted else cause
    found = [tex(cause + r"\text{, with no answer}")]
    for key, template in (("lower", r"@ \ge @"), ("upper", r"@ \le @")):
        if (bound := getattr(result, key, None)) is not None:
            known = tex(template, subject, show.number(bound))
            found.append(known if bound.is_Integer else tex(r"@ \approx @", known, show.decimal(bound)))
    return found


def step_letter(parameter: Node) -> Node:
    """The paper's t, unless the parameter has that name."""
    return tex("k" if getattr(parameter, "base", parameter) == tex("t") else "t")


def _trace_lines(trace: Trace, h: Node) -> list[Node]:
    steps, t = trace.steps, step_letter(h)
    kept = steps if len(steps) <= _SHORT_TRACE else [step for step in steps if step.outcome != "passed"]
    moving = trace.family.degree > 0
    table = [
        (
            t,
            tex(r"\text{rows}"),
            tex("|B_@(@)|", t, h) if moving else tex("|B_@|", t),
            tex(r"\text{outcome}"),
            tex("@_@", h, t),
        )
    ]
    for step in show.elided(kept, _MOST_STEPS):
        if step is None:
            table.append((tex(r"\vdots"),) * 5)
            continue
        after = tex(r"\infty") if step.after is None else show.brief(step.after)
        determinant = show.wrapped(show.polynomial(show.from_poly(step.determinant), h), 50)
        table.append(
            (tex("@", step.t), show.index_set(step.indices), determinant, as_text(step.outcome), after)
        )
    name = tex(rf"\text{{Algorithm {trace.method.removesuffix('-prime')}}}")
    name = tex("@'", name) if trace.method.endswith("-prime") else name
    start = tex(r"@ \text{ from } @", name, show.equals(tex("@_0", h), trace.start))
    found = [start if moving else tex(r"\text{Theorem 6.3 on each principal submatrix}")]
    if kept:
        align = "rllll" if moving else "rlll"
        found.append(Grid(tuple(cells[: len(align)] for cells in table), align))
    if len(kept) < len(steps):
        found.append(tex(r"@ \text{ submatrices were passed and are not listed}", len(steps) - len(kept)))
    return found
