"""A certificate's argument in words. docs/certificates.md proves each of its rules."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from exactqp.algebra.real import RealAlgebraic
from exactqp.certificates.claims.matrices import read_root
from exactqp.display.typeset import values as show
from exactqp.display.typeset.tree import Node, tex
from exactqp.model.results import Result
from exactqp.reports.document import counted
from exactqp.reports.lessons.lesson import MOST_ROWS, Lesson

_RULES = {
    "line": "A counterexample can slide along a line, without getting worse, until it meets a constraint or "
    "is stationary on the line. Each of these ends is a case.",
    "cut": "A hyperplane divides the case in two.",
    "tight": "Some slacks add up to zero with positive weights, so all of them are zero, or the case is empty.",
    "split": "The form is a sum of squares plus nonnegative multiples of products of nonnegative quantities, "
    "so the case has no counterexample.",
    "triangles": "As for a split, with triangle inequalities on the ranges among the nonnegative terms.",
    "simplex": "The case lies in a cone with as many edges as dimensions, where the claim is that a matrix "
    "is copositive.",
    "branch": "A counterexample with the fewest nonzero entries either uses a given row or does not.",
    "blocks": "The rows fall into blocks with only nonnegative entries between them. Each block is a case.",
    "twins": "Of rows that are equal, one is enough.",
    "merge": "The rows are grouped, and the least entries of the blocks form a semidefinite matrix.",
    "round": "Each entry is rounded down. A matrix is copositive if an entrywise smaller one is.",
    "cliques": "The form is nonnegative if a graph of the matrix has no heavy clique (Motzkin and Straus).",
    "enclose": "Each entry is replaced by a lower bound that holds on the whole interval.",
}
_VERDICTS = {
    "witness": "no: a nonnegative vector makes the form negative",
    "tree": "yes: by a proof in cases",
    "limit": "yes: it is a limit of copositive matrices",
    "convex": "yes: it lies between two copositive matrices",
    "slope": "yes: it is a copositive matrix plus a multiple of another",
}


def proof_of(result: Result) -> dict[str, Any]:
    assert result.certificate is not None
    proof: dict[str, Any] = result.certificate["proof"]
    return proof


def tell_tree(lesson: Lesson, steps: Sequence[Sequence[Any]]) -> None:
    """How a tree rules out a counterexample. The caller has said what one would be."""
    if not steps:
        lesson.say(
            "No case needs a step. A counterexample with the fewest nonzero entries cannot use a row "
            "without a negative entry, and leaving such rows out, one after another, leaves none."
        )
        return
    lesson.say("It has @, each of which divides a case or closes it:", counted(len(steps), "step"))
    counts = Counter(step[0] for step in steps)
    reasons = [(rule, f"{count:,}", _RULES.get(rule, "")) for rule, count in counts.items()]
    lesson.table(["rule", "uses", "why it is sound"], reasons)


def tell_cover(lesson: Lesson, result: Result) -> None:
    """The proof of a threshold or a domain: a verdict on each cell of the line."""
    proof = proof_of(result)
    verdicts = [cell[0] for cell in proof["cells"]]
    lesson.say("The certificate cuts the line into @, and decides each.", counted(len(verdicts), "part"))
    if len(verdicts) <= MOST_ROWS:
        cells = _cells([read_root(point) for point in proof["points"]], lesson.h)
        lesson.table(["where", "copositive?"], zip(cells, (_VERDICTS.get(x, x) for x in verdicts)))
    else:
        counts = Counter(verdicts).items()
        lesson.table(["parts", "copositive?"], [(f"{n:,}", _VERDICTS.get(x, x)) for x, n in counts])
    steps = [step for cell in proof["cells"] if cell[0] in ("tree", "slope") for step in cell[1]]
    if steps:
        lesson.say("The proof in cases shows that no nonnegative vector makes the form negative.")
        tell_tree(lesson, steps)


def _cells(points: list[RealAlgebraic], h: Node) -> list[Node]:
    if not points:
        return [tex(r"\text{every } @", h)]
    cells = [tex("@ < @", h, _bare(points[0]))]
    for point, following in pairwise([*points, None]):
        cells.append(tex("@ @" if _is_rounded(point) else "@ = @", h, show.brief(point)))
        if following is None:
            cells.append(tex("@ > @", h, _bare(point)))
        else:
            cells.append(tex("@ < @ < @", _bare(point), h, _bare(following)))
    return cells


def _is_rounded(point: RealAlgebraic) -> bool:
    return show.brief(point) != show.closed_form(point)


def _bare(point: RealAlgebraic) -> Node:
    return tex(r"@ \ldots", show.decimal(point)) if _is_rounded(point) else show.brief(point)
