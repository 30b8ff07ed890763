"""From a result to the text of its worked solution."""

from collections.abc import Callable, Iterable

from exactqp.model.piecewise import ParametricSolution
from exactqp.model.results import Classification, Domain, Result, Solution, Threshold
from exactqp.model.several.conditions import Conditions
from exactqp.reports.document import Document, printable
from exactqp.reports.lessons.conditions import tell_conditions
from exactqp.reports.lessons.constant import tell_classification
from exactqp.reports.lessons.lesson import Lesson
from exactqp.reports.lessons.matrix import tell_domain, tell_threshold
from exactqp.reports.lessons.piecewise import tell_pieces
from exactqp.reports.lessons.program import tell_program
from exactqp.reports.writers.html import html
from exactqp.reports.writers.latex import latex_article
from exactqp.reports.writers.markdown import markdown

WRITERS: dict[str, Callable[[Document], str]] = {".html": html, ".tex": latex_article, ".md": markdown}

_TITLES = {
    Solution: "A quadratic program, solved exactly",
    ParametricSolution: "A quadratic program with a parameter",
    Threshold: "A threshold of copositivity",
    Classification: "A test of copositivity",
    Domain: "A domain of copositivity",
    Conditions: "Conditions for copositivity",
}
_SOURCE = (
    "Written by exactqp. The numbers of theorems, formulas and algorithms are those of Gerzson Kéri, “The "
    "Sherman-Morrison Formula for the Determinant and its Application for Optimizing Quadratic Functions on "
    "Condition Sets Given by Extreme Generators”."
)


def worked_solution(
    result: Result, suffix: str, title: str | None, description: str | None, notes: Iterable[str]
) -> str:
    """The result must have an answer and a certificate. Without a trace, the report is a short one."""
    lesson = Lesson(printable(title or "").strip() or _TITLES[type(result)], pictures=suffix == ".html")
    for paragraph in (description or "").split("\n\n"):
        if paragraph.strip():
            lesson.say("@", paragraph.strip())
    for note in notes:
        lesson.say("Note on the input: @", note)
    lesson.section("The problem")
    match result:
        case Solution():
            tell_program(lesson, result)
        case ParametricSolution():
            tell_pieces(lesson, result)
        case Threshold():
            tell_threshold(lesson, result)
        case Classification():
            tell_classification(lesson, result)
        case Domain():
            tell_domain(lesson, result)
        case Conditions():
            tell_conditions(lesson, result)
    lesson.say(_SOURCE)
    return WRITERS[suffix](lesson)
