"""Why an optimum is global: by convexity, by comparing all KKT points, or by the certificate's cases."""

from collections.abc import Sequence

from exactqp.algebra.linear import congruent, dot, null_space
from exactqp.algebra.numbers import Rational, ratio
from exactqp.algebra.sparse import SparseRows, dense_rows
from exactqp.base.words import counted
from exactqp.display.typeset import values as show
from exactqp.display.typeset.tree import Atom, Node, Row, compact, tex, width
from exactqp.display.whole import kind_words
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.results import Solution
from exactqp.model.whole.verdicts import StationaryPoints
from exactqp.reports.constraints import Wording, entries
from exactqp.reports.lessons.lesson import MOST_ROWS, Lesson
from exactqp.reports.lessons.programs.kkt import MU, SUM, Line, signed_f
from exactqp.reports.lessons.programs.pieces import piece_words
from exactqp.reports.lessons.proofs import proof_of, tell_tree
from exactqp.reports.objective import Objective, completed_squares

_MOST_WRITTEN_OUT = 6  # variables
_HALF = compact(show.number(ratio(1, 2)))


def is_convex_program(result: Solution) -> bool | None:
    """Whether the function that is minimised is convex where the equations hold. None if unknown."""
    proof = proof_of(result)
    if "multipliers" in proof:  # the checker decides it
        return None if "squares" in proof else True
    return Objective(result.problem).is_convex_on(_equations(result))


def _equations(result: Solution) -> SparseRows:
    return result.problem.sparse.A if isinstance(result.problem, ConstraintProgram) else ()


def _gap(result: Solution) -> Node:
    """By how much x is worse than the optimum."""
    return tex("f(#x^*) - f(#x)" if result.problem.maximize else "f(#x) - f(#x^*)")


def tell_convex(
    lesson: Lesson, result: Solution, names: Sequence[Node], lines: list[Line], wording: Wording | None
) -> None:
    """``wording`` is None for a program that is given by generators."""
    objective, maximize = Objective(result.problem), result.problem.maximize
    is_linear, is_small = not any(objective.P), len(names) <= _MOST_WRITTEN_OUT
    terms: list[show.Term] = [(1, tex("@_i @_i g_i(#x)", SUM, MU))] if lines or wording is None else []
    terms += [] if is_linear else [(1, tex(r"@ (#x - #x^*)^\T H (#x - #x^*)", _HALF))]
    lesson.say(
        "By the KKT conditions, Taylor's formula at $#x^*$ reads"
        if wording
        else "Let $g_i(#x)$ be the weights of a point $#x$, and $@_i$ the slopes. Taylor's formula reads",
        *([] if wording else [MU]),
    )
    lesson.show(tex("@ = @", _gap(result), show.total(terms)))
    shape = "concave" if maximize else "convex"
    everywhere = not _equations(result) or bool(objective.is_convex_on(()))
    if not is_linear:
        lesson.say(
            "The Hessian $H$ of $@$ is positive semidefinite@, so $f$ is @.",
            signed_f(result, "f"),
            "" if everywhere else " on the directions that keep the equations",
            shape if everywhere else f"{shape} on the feasible set",
        )
    if is_small and not is_linear:
        _tell_hessian(lesson, result, everywhere)
    if is_small and everywhere and wording is not None:
        _tell_identity(lesson, result, names, lines, wording)
    lesson.say(
        "At a feasible point no term on the right is negative, so none has a @ value than $#x^*$.",
        "larger" if maximize else "smaller",
    )


def _tell_hessian(lesson: Lesson, result: Solution, everywhere: bool) -> None:
    hessian = Objective(result.problem).hessian()
    formulas = [tex("H = @", show.matrix(hessian, lesson.number))]
    basis = null_space(dense_rows(_equations(result), len(hessian)), len(hessian))
    if basis and not everywhere:
        lesson.say("Those directions are spanned by the columns of $Z$.")
        reduced = show.matrix(congruent(hessian, basis), lesson.number)
        formulas += [tex("Z = @", show.columns(basis)), tex(r"Z^\T H Z = @", reduced)]
    lesson.show(*formulas)


def _tell_identity(
    lesson: Lesson, result: Solution, names: Sequence[Node], lines: list[Line], wording: Wording
) -> None:
    """The same formula in the problem's own numbers, which a student can multiply out."""
    objective, x = Objective(result.problem), entries(result.x)
    used, squares = [line for line in lines if line.multiplier], completed_squares(objective.hessian())
    terms: list[show.Term] = [(line.multiplier, _factor(wording.slack(line.constraint))) for line in used]
    for weight, line in squares:
        inside = show.total([*zip(line, names), (-dot(line, x), None)], style=lesson.number)
        terms.append((weight, tex("@^2", _factor(inside))))
    if not terms or any(width(factor) > show.LINE // 2 + 16 for _, factor in terms if factor):
        return

    def right_side(point: list[Rational]) -> Rational:
        slacks = sum(line.multiplier * line.constraint.slack(point) for line in used)
        return slacks + sum(weight * (dot(line, point) - dot(line, x)) ** 2 for weight, line in squares)

    # The points 0, e_i and e_i + e_j determine a quadratic.
    pairs = [(i, j) for i in range(len(x) + 1) for j in range(i + 1)]
    points: list[list[Rational]] = [[(k == i) + (k == j) for k in range(len(x))] for i, j in pairs]
    holds = all(objective(point) - objective(x) == right_side(point) for point in points)
    lesson.confirm(holds, "the two sides of the formula for $@$ are the same polynomial", _gap(result))
    lesson.say("In numbers, with the squares completed:" if squares else "In numbers:")
    lesson.show(compact(tex("@ = @", _gap(result), show.total(terms, style=lesson.number))))


def _factor(formula: Node) -> Node:
    is_one_name = not isinstance(formula, Row) and not (
        isinstance(formula, Atom) and formula.kind == "number"
    )
    return formula if is_one_name else compact(tex("(@)", formula))


def tell_nonconvex(
    lesson: Lesson, result: Solution, is_convex: bool | None, stationary: StationaryPoints | None
) -> None:
    shape = "concave" if result.problem.maximize else "convex"
    proof = proof_of(result)
    if is_convex is False:
        lesson.say("The objective is not @, so the KKT conditions alone do not settle it.", shape)
    if stationary is not None:
        _tell_candidates(lesson, result, stationary)
        lesson.section("The certificate's argument", level=2)
    if "squares" in proof:
        _tell_absorbed(lesson, result)
        return
    better = ">" if result.problem.maximize else "<"
    lesson.say(
        f"A counterexample would be a feasible point with $f(#x) {better} f(#x^*)$. "
        + (
            ""
            if isinstance(result.problem, ConstraintProgram)
            else r"Its weights $#v \ge 0$ would make $#v^\T A(h^*) #v$ negative, for the matrix (5.3). "
        )
        + "The certificate rules one out by a proof in cases."
    )
    tell_tree(lesson, proof["tree"])


def _tell_candidates(lesson: Lesson, result: Solution, stationary: StationaryPoints) -> None:
    pieces, maximize = stationary.points or (), result.problem.maximize
    extreme = "maximum" if maximize else "minimum"
    is_finite = all(piece.is_point for piece in pieces)
    count = counted(len(pieces), "KKT point" if is_finite else "piece") + " of KKT points" * (not is_finite)
    lesson.say(
        "The certificate below shows that a @ exists. The constraints are linear, so it is at a KKT point. "
        "The program has @, and none has a @ value than $#x^*$.",
        *(extreme, count, "larger" if maximize else "smaller"),
    )
    rows = [
        (piece_words(lesson, piece), lesson.brief(piece.value), kind_words(piece.kind, maximize))
        for piece in pieces[:MOST_ROWS]
    ]
    lesson.table(["KKT points", tex("f"), "kind" if is_finite else "kind, inside the piece"], rows)
    if len(pieces) > len(rows):
        lesson.say("These are the best @. exactqp stationary lists all.", len(rows))
    sense, value = -1 if maximize else 1, show.exact(result.value)
    best = min(sense * show.exact(piece.value) for piece in pieces)
    lesson.confirm(best == sense * value, "the best value at a KKT point is $f(#x^*)$")


def _tell_absorbed(lesson: Lesson, result: Solution) -> None:
    count = sum(map(len, proof_of(result)["squares"].values()))
    lesson.say(
        "By the KKT conditions, with the Hessian $H$ of $@$, Taylor's formula reads", signed_f(result, "f")
    )
    lesson.show(tex(r"@ = @_i @_i g_i(#x) + @ (#x - #x^*)^\T H (#x - #x^*)", _gap(result), SUM, MU, _HALF))
    lesson.say(
        "The slack of each of @ is bounded on the feasible set, so its term $@_i g_i$ is at least a multiple "
        "of $g_i^2$. With those squares added, the certificate shows that the last term is positive "
        "semidefinite where the equations hold. So the right side is never negative.",
        *(counted(count, "active constraint"), MU),
    )
