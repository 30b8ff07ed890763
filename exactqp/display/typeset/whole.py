"""Multipliers, lists of optima, verdicts on points and stationary points as lines of formulas."""

from collections.abc import Sequence

import sympy

from exactqp.display.typeset import values as show
from exactqp.display.typeset.names import as_symbols, as_text
from exactqp.display.typeset.tree import Grid, Node, compact, joined, tex
from exactqp.display.typeset.written import formula
from exactqp.display.whole import kind_words, relations_of, verdict_words
from exactqp.model.results import Classification, Solution
from exactqp.model.whole.pieces import Piece
from exactqp.model.whole.verdicts import StationaryPoints, Verdict

_MOST_LINES = 20
_MOST_GENERATORS = 6


def multiplier_lines(result: Solution | Verdict) -> list[Node]:
    if not result.named_multipliers:
        return []
    heading = "multiplier (not unique)" if result.unique_multipliers is False else "multiplier"
    rows = _constraint_rows(result, list(result.named_multipliers.items()))
    return [_table([(_words("active constraint"), _words(heading)), *rows])]


def _constraint_rows(
    result: Solution | Verdict, pairs: Sequence[tuple[str, sympy.Expr]]
) -> list[tuple[Node, ...]]:
    """Each constraint, as a formula where that is short, with its number."""
    shown, variables = show.elided(pairs, _MOST_LINES - 1), result.problem.variables
    relations = relations_of(result, (pair[0] for pair in shown if pair))
    symbols = dict(zip(variables, as_symbols(variables) or map(as_text, variables)))

    def label(name: str) -> Node:
        if name in relations:
            return tex(r"@ \quad @", as_text(name), formula(relations[name], symbols))
        is_relation = " <= " in name or " >= " in name  # as a bound's name is
        return formula(name, symbols) if is_relation else as_text(name)

    return [(label(pair[0]), show.brief(pair[1])) if pair else (tex(r"\vdots"),) * 2 for pair in shown]


def optima_lines(result: Solution) -> list[Node]:
    if not result.optima:
        return []
    if result.unique:
        return [_words("the optimum is unique")]
    heading = (
        "the optimum is not unique; it is reached on"
        if result.status == "optimal"
        else "some optimal points:"
    )
    return [_words(heading), *show.side_by_side(_some(result.optima))]


def zero_lines(result: Classification) -> list[Node]:
    if not result.zeros:
        return []
    heading = "its minimal zeros, up to scale:" if result.status == "copositive" else "some of its zeros:"
    zeros = [
        tex(r"\ldots") if zero is None else show.point(zero)
        for zero in show.elided(result.zeros, _MOST_LINES)
    ]
    return [_words(heading), *show.side_by_side(zeros)]


def verdict_lines(result: Verdict) -> list[Node]:
    assert result.x is not None
    style = show.as_decimal if result.decimals else show.number
    found = [tex("@ ~ @", _point(result.x, style), _words(verdict_words(result)))]
    if result.violated is not None and result.excess is not None:
        rows = _constraint_rows(result, list(zip(result.violated, result.excess)))
        found.append(_table([(_words("constraint"), _words("fails by")), *rows]))
    else:
        found += [show.equals(tex("f"), result.value), *multiplier_lines(result)]
    if result.direction is not None:
        found.append(tex(r"f \text{ improves in the feasible direction } @", show.point(result.direction)))
    if result.better is not None:
        value = show.equals(tex("f"), result.better_value)
        found.append(tex(r"\text{a better point is } @ \text{, with } @", _point(result.better), value))
    if result.nearby is not None:
        found += [
            _words("but its digits are those of an exact stationary point:"),
            *verdict_lines(result.nearby),
        ]
    return found


def stationary_lines(result: StationaryPoints) -> list[Node]:
    if not result.points:
        return [_words("the program has no KKT point")]
    rows = [
        (
            piece_formula(piece),
            show.brief(piece.value),
            _words(kind_words(piece.kind, result.problem.maximize)),
        )
        for piece in result.points[:_MOST_LINES]
    ]
    rest = len(result.points) - len(rows)
    table = _table([(_words("KKT points"), tex("f"), _words("kind")), *rows], _MOST_LINES + 1)
    return [table, tex(r"\text{and } @ \text{ more}", rest)] if rest else [table]


def piece_formula(piece: Piece) -> Node:
    parts = [_point(piece.vertices[0]) if len(piece.vertices) == 1 else _set("conv", piece.vertices)]
    parts += [
        _set(name, vectors) for name, vectors in zip(("cone", "span"), piece.rays_and_lines()) if vectors
    ]
    return joined(parts, "+")


def _some(pieces: Sequence[Piece]) -> list[Node]:
    return [
        tex(r"\ldots") if piece is None else piece_formula(piece)
        for piece in show.elided(pieces, _MOST_LINES)
    ]


def _set(name: str, vectors: Sequence[sympy.ImmutableMatrix]) -> Node:
    return tex(r"@\{@\}", as_text(name), show.listed(vectors, _point, _MOST_GENERATORS))


def _point(x: sympy.ImmutableMatrix, style: show.Style = show.number) -> Node:
    return show.point(x, style) if len(x) > 1 else compact(style(x[0]))


def _table(rows: Sequence[tuple[Node, ...]], most: int = _MOST_LINES) -> Node:
    dots = (tex(r"\vdots"),) * len(rows[0])
    return Grid(tuple(row or dots for row in show.elided(rows, most)), "l" * len(rows[0]))


def _words(text: str) -> Node:
    """Our own words, which unlike a user's name are never cut short."""
    return as_text(text, len(text))
