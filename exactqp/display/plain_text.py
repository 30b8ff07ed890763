"""Answers as plain text for people."""

from typing import Any

from exactqp.algebra.polynomial import Polynomial
from exactqp.algebra.real import number_fields, polynomial_text
from exactqp.display import whole
from exactqp.display.conditions import comparison_lines, conditions_lines
from exactqp.display.numbers import Numbers
from exactqp.display.piecewise import piecewise_lines
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.one_parameter.piecewise import ParametricSolution
from exactqp.model.results import Classification, Domain, Result, Solution, Threshold
from exactqp.model.several.conditions import Conditions
from exactqp.model.whole.verdicts import StationaryPoints, Verdict
from exactqp.model.written import Written

_SHORTENED = (
    "long numbers are rounded (~, about) and long lists cut; "
    "--exact or --json gives all digits, as does to_dict() in Python"
)
_MOST_LABELS = 8


def answer_text(result: Result, exact: bool = False) -> str:
    """A headline that begins with the status, and indented details. ``exact`` leaves no digit out."""
    numbers = Numbers(exact)
    lines = _lines(result, numbers)
    return "\n  ".join([*lines, _SHORTENED] if numbers.shortened else lines)


def _lines(result: Result, numbers: Numbers) -> list[str]:
    match result:
        case Result(status="limit"):
            return _stopped(result, numbers) + whole.unfinished_lines(result, numbers)
        case Solution():
            return _solution(result, numbers)
        case ParametricSolution():
            return piecewise_lines(result, numbers)
        case Threshold():
            return _threshold(result, numbers) + meaning_lines(result.problem.written)
        case Classification():
            return _classification(result, numbers) + meaning_lines(result.problem.written)
        case Domain():
            return domain_lines(result, numbers) + meaning_lines(result.problem.written)
        case Verdict():
            return whole.verdict_lines(result, numbers)
        case StationaryPoints():
            return whole.stationary_lines(result, numbers)
        case Conditions():
            return conditions_lines(result) + meaning_lines(result.problem.written) + comparison_lines(result)
    return [result.status]


def stop_text(result: Result) -> str:
    cause = "interrupted" if result.interrupted else result.mishap or "the time limit was reached"
    return f"{cause} before an answer was proved"


def meaning_lines(written: Written) -> list[str]:
    """What copositivity says about a form or a potential."""
    if not written.labels:
        return []
    labels = _listed(written.labels)
    if written.squares:
        return [f"copositive means: the quartic potential is >= 0 for all fields, that is, for {labels} >= 0"]
    return [f"copositive means: the form is >= 0 for nonnegative variables, {labels} >= 0"]


def _listed(labels: tuple[str, ...]) -> str:
    return ", ".join(labels if len(labels) <= _MOST_LABELS else (*labels[:3], "...", labels[-1]))


def domain_lines(domain: Domain, numbers: Numbers) -> list[str]:
    name, intervals = domain.problem.parameter, domain.intervals or ()
    if not intervals:
        return [f"solved: the matrix is copositive for no real {name}"]
    if intervals == ((None, None),):
        return [f"solved: the matrix is copositive for every real {name}"]
    lines = ["solved: the matrix is copositive exactly where"]
    for k, (low, high) in enumerate(intervals):
        if low == high:
            parts = [numbers.equation(name, low)]
        else:
            ends = ((">=", low), ("<=", high))
            parts = [f"{name} {sign} {numbers.beside_decimal(end)}" for sign, end in ends if end is not None]
        lines.append(("or " if k else "") + "  and  ".join(parts))
    return lines


def _solution(result: Solution, numbers: Numbers) -> list[str]:
    problem = result.problem
    if result.farkas is not None:
        assert isinstance(problem, ConstraintProgram)
        return [
            "infeasible: no point meets all constraints; with these multipliers they add up to 0 <= -1",
            *_farkas_lines(problem, result.farkas, numbers),
        ]
    if result.x is None:  # one value of a parameter; the evidence is in the certificate of all the pieces
        return [result.status]
    point = numbers.assignments(problem.variables, result.x)
    if result.ray is None:
        extreme = "maximum" if problem.maximize else "minimum"
        headline = f"optimal: the global {extreme} is {numbers.beside_decimal(result.value)}"
        return [
            headline,
            *point,
            *whole.multiplier_lines(result, numbers),
            *whole.optima_lines(result, numbers),
        ]
    return [
        f"unbounded: the objective {'rises' if problem.maximize else 'falls'} without end on a feasible ray",
        f"from the point {', '.join(point)}",
        f"in the direction {numbers.vector(result.ray)}",
    ]


def _farkas_lines(problem: ConstraintProgram, farkas: dict[str, Any], numbers: Numbers) -> list[str]:
    kinds = {
        "G": ("the inequality {}, written with <=", problem.inequalities),
        "A": ("the equation {}", problem.equations),
        "lb": ("the lower bound of {}, written with <=", problem.variables),
        "ub": ("the upper bound of {}", problem.variables),
    }
    used = [
        (weight, label.format(name))
        for key, (label, names) in kinds.items()
        for name, weight in zip(names, farkas[key])
        if weight != 0
    ]
    lines = [f"{numbers.bare(weight)} times {label}" for weight, label in numbers.first(used)]
    return lines if len(lines) == len(used) else [*lines, f"... and {len(used) - len(lines):,} more"]


def _threshold(result: Threshold, numbers: Numbers) -> list[str]:
    name, value = result.problem.parameter, result.number
    if value is None:
        return [f"infinite: the matrix is copositive for no real {name}"]
    headline = f"finite: the matrix is copositive exactly for {name} >= {numbers.beside_decimal(value)}"
    if value.is_rational:
        return [headline]
    polynomial = Polynomial(reversed(value.minimal_polynomial))
    if numbers.shortens(value):
        root = f"a root of a polynomial of degree {polynomial.degree}"
    else:
        low, high = number_fields(value)["interval"]
        root = f"the root of {polynomial_text(polynomial, name)} in [{low}, {high}]"
    return [headline, root, value.decimal()]


def _classification(result: Classification, numbers: Numbers) -> list[str]:
    if result.witness is None:
        return ["strictly-copositive: v'Av > 0 for every nonzero v >= 0"]
    labels = result.problem.written.labels
    named = f"({_listed(labels)}) = " if labels else ""
    witness = f"v = {named}{numbers.vector(result.witness)}"
    if result.status == "copositive":
        headline = "copositive: v'Av >= 0 for every v >= 0, but not strictly, as v'Av = 0 at"
        return [headline, witness, *whole.zero_lines(result, numbers)]
    return ["not-copositive: v'Av < 0 at", witness]


def _stopped(result: Result, numbers: Numbers) -> list[str]:
    lines = [f"limit: {stop_text(result)}"]
    if isinstance(result, Solution | Threshold):
        for side, bound in (("lower", result.lower), ("upper", result.upper)):
            lines.append(f"{side} bound: {'none proved' if bound is None else numbers.beside_decimal(bound)}")
    if isinstance(result, Solution) and result.x is not None:
        lines.append("the best point so far:")
        lines += [f"  {line}" for line in numbers.assignments(result.problem.variables, result.x)]
    return lines
