"""Answers as plain text for people."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from exactqp.algebra.numbers import decimal_text, number_text
from exactqp.algebra.polynomial import Polynomial
from exactqp.algebra.real import RealAlgebraic, number_fields, polynomial_text, rational_value
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.results import Classification, Domain, Result, Solution, Threshold

_DIGITS = 12
_LONG = 50  # a fraction longer than this goes after its decimal, which would otherwise be hard to find


def answer_text(result: Result) -> str:
    """A headline that begins with the status, and indented details."""
    if result.status == "limit":
        headline, *details = _stopped(result)
    elif isinstance(result, Solution):
        headline, *details = _solution(result)
    elif isinstance(result, Threshold):
        headline, *details = _threshold(result)
    elif isinstance(result, Classification):
        headline, *details = _classification(result)
    else:
        assert isinstance(result, Domain)
        headline, *details = domain_lines(result)
    return "\n  ".join([headline, *details])


def stop_text(result: Result) -> str:
    cause = "interrupted" if result.interrupted else "the time limit was reached"
    return f"{cause} before an answer was proved"


def number(value: Any) -> str:
    """An exact number with its decimal beside it.

    >>> from fractions import Fraction
    >>> number(7), number(Fraction(-3, 4)), number(Fraction(1, 3))
    ('7', '-3/4 = -0.75', '1/3 ~ 0.333333333333')
    """
    if isinstance(value, RealAlgebraic):
        rational = rational_value(value)
        return f"{value} ~ {value.decimal(_DIGITS)}" if rational is None else number(rational)
    exact, decimal = number_text(value), decimal_text(value, _DIGITS)
    if len(exact) > _LONG:
        return f"about {decimal}, exactly {exact}"
    if value.denominator == 1:
        return exact
    if "e" not in decimal and Fraction(decimal) == Fraction(exact):
        return f"{exact} = {decimal.rstrip('0')}"
    return f"{exact} ~ {decimal}"


def domain_lines(domain: Domain) -> list[str]:
    name, intervals = domain.problem.parameter, domain.intervals or ()
    if not intervals:
        return [f"solved: the matrix is copositive for no real {name}"]
    if intervals == ((None, None),):
        return [f"solved: the matrix is copositive for every real {name}"]
    lines = ["solved: the matrix is copositive exactly where"]
    for k, (low, high) in enumerate(intervals):
        if low == high:
            parts = [f"{name} = {number(low)}"]
        else:
            ends = ((">=", low), ("<=", high))
            parts = [f"{name} {sign} {number(end)}" for sign, end in ends if end is not None]
        lines.append(("or " if k else "") + "  and  ".join(parts))
    return lines


def _assignments(names: Iterable[str], values: Iterable[Any]) -> list[str]:
    return [f"{name} = {number(value)}" for name, value in zip(names, values)]


def _solution(result: Solution) -> list[str]:
    problem = result.problem
    if result.farkas is not None:
        assert isinstance(problem, ConstraintProgram)
        return [
            "infeasible: no point meets all constraints; with these multipliers they add up to 0 <= -1",
            *_multipliers(problem, result.farkas),
        ]
    assert result.x is not None
    point = _assignments(problem.variables, result.x)
    if result.ray is None:
        extreme = "maximum" if problem.maximize else "minimum"
        return [f"optimal: the global {extreme} is {number(result.value)}", *point]
    return [
        f"unbounded: the objective {'rises' if problem.maximize else 'falls'} without end on a feasible ray",
        f"from the point {', '.join(point)}",
        f"in the direction ({', '.join(map(number_text, result.ray))})",
    ]


def _multipliers(problem: ConstraintProgram, farkas: dict[str, Any]) -> list[str]:
    labels = {
        "G": [f"the inequality {name}, written with <=" for name in problem.inequalities],
        "A": [f"the equation {name}" for name in problem.equations],
        "lb": [f"the lower bound of {name}, written with <=" for name in problem.variables],
        "ub": [f"the upper bound of {name}" for name in problem.variables],
    }
    return [
        f"{number_text(weight)} times {label}"
        for key, named in labels.items()
        for label, weight in zip(named, farkas[key])
        if weight
    ]


def _threshold(result: Threshold) -> list[str]:
    name, value = result.problem.parameter, result.number
    if value is None:
        return [f"infinite: the matrix is copositive for no real {name}"]
    lines = [f"finite: the matrix is copositive exactly for {name} >= {number(value)}"]
    if not value.is_rational:
        low, high = number_fields(value)["interval"]
        polynomial = polynomial_text(Polynomial(reversed(value.minimal_polynomial)), name)
        lines += [f"the root of {polynomial} in [{low}, {high}]", value.decimal()]
    return lines


def _classification(result: Classification) -> list[str]:
    if result.witness is None:
        return ["strictly-copositive: v'Av > 0 for every nonzero v >= 0"]
    witness = f"v = ({', '.join(map(number_text, result.witness))})"
    if result.status == "copositive":
        return ["copositive: v'Av >= 0 for every v >= 0, but not strictly, as v'Av = 0 at", witness]
    return ["not-copositive: v'Av < 0 at", witness]


def _stopped(result: Result) -> list[str]:
    lines = [f"limit: {stop_text(result)}"]
    if isinstance(result, Solution | Threshold):
        for side, bound in (("lower", result.lower), ("upper", result.upper)):
            lines.append(f"{side} bound: {'none proved' if bound is None else number(bound)}")
    if isinstance(result, Solution) and result.x is not None:
        lines.append("the best point so far:")
        lines += [f"  {line}" for line in _assignments(result.problem.variables, result.x)]
    return lines
