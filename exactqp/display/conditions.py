"""Conditions in several parameters, and their comparison with a formula, as plain text."""

from exactqp.algebra.logic.formula import Formula, parts_of
from exactqp.algebra.logic.orbits import point_text
from exactqp.algebra.logic.writing import plain_text
from exactqp.model.several.conditions import Conditions, Difference
from exactqp.model.several.restrictions import orbit_range

_LINE = 100  # characters


def conditions_lines(result: Conditions) -> list[str]:
    problem, formulas = result.problem, result.formulas
    kind = f"{'strictly ' * result.strict}copositive"
    ranges = " and ".join(plain_text(orbit_range(orbit)) for orbit in problem.exact.orbits)
    assumed = ", ".join(plain_text(assumption.formula) for assumption in problem.exact.assumptions)
    subject = f"solved: the matrix is {kind}" + (ranges and f" for all {ranges}")
    always = " at all values of its parameters" if problem.parameters else ""
    if not formulas:
        lines = [subject + always]
    elif result.is_never:
        lines = [f"solved: the matrix fails to be {kind}" + (ranges and f" for some {ranges}") + always]
    else:
        lines = [f"{subject} exactly where{' all of these hold' * (len(formulas) > 1)}"]
        lines += [line for k, formula in enumerate(formulas, 1) for line in _numbered(k, formula)]
    return lines + [f"assuming {assumed}"] * bool(assumed)


def _numbered(number: int, formula: Formula) -> list[str]:
    """A long choice has each alternative on a line of its own."""
    label, text = f"({number}) ", plain_text(formula)
    first, *others = [text] if len(text) <= _LINE else map(plain_text, parts_of(formula, "or"))
    return [label + first, *(f"{' ' * len(label)}or  {other}" for other in others)]


def comparison_lines(result: Conditions) -> list[str]:
    comparison = result.comparison
    if comparison is None:
        return []
    if not comparison.differences:
        return [
            f"compare: no difference found at {comparison.points:,} exact points, among them both sides "
            f"of the boundary on {comparison.lines:,} lines; this is no proof that there is none"
        ]
    return [line for difference in comparison.differences for line in _difference(result, difference)]


def _difference(result: Conditions, difference: Difference) -> list[str]:
    kind = f"{'strictly ' * result.strict}copositive"
    if difference.verdict == "too weak":
        lines = [f"compare: too weak: the formula holds, but the matrix is not {kind}, at"]
    else:
        lines = [f"compare: too strict: the matrix is {kind}, but the formula fails, at"]
    orbit = f" (with {point_text(difference.orbit)})" if difference.orbit else ""
    lines += [
        f"  {point_text(difference.values)}",
        f"  the matrix there{orbit}: {difference.matrix.tolist()}",
    ]
    if difference.on_boundary:
        advice = ">= in place of >, or ask for the strict conditions"
        advice = "> in place of >=" if result.strict else advice
        lines.append(f"  all such points found lie on the boundary; try {advice}")
    return lines
