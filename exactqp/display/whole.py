"""Multipliers, lists of optima, verdicts on points and stationary points as plain text."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy
from gmpy2 import mpq

from exactqp.algebra.numbers import decimal_text
from exactqp.algebra.reading.rounding import digits_of
from exactqp.display.numbers import Numbers
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.results import Classification, Result, Solution
from exactqp.model.whole.multipliers import short_relations
from exactqp.model.whole.pieces import Piece
from exactqp.model.whole.verdicts import StationaryPoints, Verdict

_MOST_NAMES = 8
_MOST_IDLE = 8  # active constraints without a multiplier; more are counted, not named


def multiplier_lines(result: Solution | Verdict, numbers: Numbers) -> list[str]:
    if result.named_multipliers is None:
        return []
    if not result.named_multipliers:
        return ["no constraint is active"]
    pairs = list(result.named_multipliers.items())
    nonzero = [(name, value) for name, value in pairs if value != 0]
    kept = pairs if numbers.exact or len(pairs) - len(nonzero) <= _MOST_IDLE else nonzero
    lines = [
        f"{label}: {numbers.beside_decimal(value)}" for label, value in _labelled(result, numbers.first(kept))
    ]
    lines += _rest(kept, lines)
    if len(kept) < len(pairs):
        lines.append(f"{len(pairs) - len(kept):,} {'more ' if kept else ''}with the multiplier 0")
    remarks = {True: "", False: " (they are not unique)", None: " (they may not be unique)"}
    return [
        f"active constraints and their multipliers{remarks[result.unique_multipliers]}:",
        *_indented(lines),
    ]


def relations_of(result: Solution | Verdict, names: Iterable[str]) -> dict[str, str]:
    return short_relations(result.problem, names) if isinstance(result.problem, ConstraintProgram) else {}


def _labelled(result: Solution | Verdict, pairs: Sequence[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """A name such as c1 may mean nothing to the user, so the constraint stands beside it."""
    relations = relations_of(result, (name for name, _ in pairs))
    return [(f"{name} ({relations[name]})" if name in relations else name, value) for name, value in pairs]


def optima_lines(result: Solution, numbers: Numbers) -> list[str]:
    if result.optima is None:
        return ["there may be other optimal points; --all lists them"]
    if result.unique:
        return ["the optimum is unique"]
    heading = f"the optimum is not unique; the optimal {_names(result.problem.variables)} are"
    return [heading, *_piece_lines(result.optima, numbers)]


def zero_lines(result: Classification, numbers: Numbers) -> list[str]:
    if not result.zeros:
        return []
    count = len(result.zeros)
    heading = (
        "this is the only zero, up to scale" if count == 1 else f"its {count:,} minimal zeros, up to scale:"
    )
    return [heading] if count == 1 else [heading, *_vector_lines(result.zeros, numbers)]


def unfinished_lines(result: Result, numbers: Numbers) -> list[str]:
    """What a list held when it reached its limit."""
    match result:
        case Solution(optima=(_, *_) as optima):
            return [
                "the value is proved, and these are some of the optimal points:",
                *_piece_lines(optima, numbers),
            ]
        case Classification(zeros=(_, *_) as zeros):
            return [
                "the matrix is copositive, and these are some of its zeros:",
                *_vector_lines(zeros, numbers),
            ]
        case StationaryPoints(points=(_, *_)):
            return [
                "these are some of the stationary points:",
                *_indented(_stationary_table(result, numbers)),
            ]
    return []


def verdict_lines(result: Verdict, numbers: Numbers) -> list[str]:
    assert result.x is not None
    x = _in_decimals(result.x, numbers) if result.decimals else _point(result.x, numbers)
    headline = f"{result.status}: {_names(result.problem.variables)} = {x} {verdict_words(result)}"
    if result.violated is not None and result.excess is not None:
        broken = list(zip(result.violated, result.excess))
        lines = [
            f"{label} fails by {numbers.beside_decimal(size)}"
            for label, size in _labelled(result, numbers.first(broken))
        ]
        lines += _rest(broken, lines)
    else:
        lines = [
            f"the objective there is {numbers.beside_decimal(result.value)}",
            *multiplier_lines(result, numbers),
        ]
    if result.direction is not None:
        order = "" if result.status == "not-stationary" else ", though with slope 0,"
        moves = "rises" if result.problem.maximize else "falls"
        lines.append(
            f"the objective {moves}{order} in the feasible direction {numbers.vector(result.direction)}"
        )
    if result.better is not None:
        value = numbers.beside_decimal(result.better_value)
        lines.append(f"a better point is {_point(result.better, numbers)}, where the objective is {value}")
    if result.nearby is not None:
        lines += ["but its digits are those of an exact stationary point:"]
        nearby_headline, *details = verdict_lines(result.nearby, numbers)
        lines += _indented([nearby_headline, *_indented(details)])
    return [headline, *lines]


def verdict_words(result: Verdict) -> str:
    extreme = _extreme(result.problem.maximize)
    match result.status:
        case "infeasible":
            return "is not feasible"
        case "not-stationary":
            return "is feasible, but no KKT point"
        case "stationary":
            return f"is a KKT point, but no local {extreme}"
        case "local-optimum":
            return f"is a {'strict' if result.strict else 'non-strict'} local {extreme}, but not a global one"
    return (
        f"is a global {extreme}, {'and a strict local one' if result.strict else 'as are points beside it'}"
    )


def stationary_lines(result: StationaryPoints, numbers: Numbers) -> list[str]:
    if not result.points:
        return ["solved: the program has no KKT point, so it is infeasible or unbounded"]
    count, names = len(result.points), _names(result.problem.variables)
    if all(piece.is_point for piece in result.points):
        headline = f"solved: the program has {count:,} KKT point{'s' * (count > 1)} {names}"
    else:
        headline = f"solved: the KKT points {names} form {count:,} piece{'s' * (count > 1)}"
    lines = [headline, *_stationary_table(result, numbers)]
    if all(piece.kind != "global-optimum" for piece in result.points):
        lines.append("the program is unbounded, so none of them is a global optimum")
    return lines


def _stationary_table(result: StationaryPoints, numbers: Numbers) -> list[str]:
    pieces = result.points or ()
    shown = numbers.first(pieces)
    kinds = [kind_words(piece.kind, result.problem.maximize) for piece in shown]
    values = [f"f = {numbers.bare(piece.value)}" for piece in shown]
    kind_width, value_width = max(map(len, kinds)), max(map(len, values))
    lines = [
        f"{kind:{kind_width}}  {value:{value_width}}  {piece_text(piece, numbers)}"
        for kind, value, piece in zip(kinds, values, shown)
    ]
    return lines + _rest(pieces, lines)


def kind_words(kind: str, maximize: bool) -> str:
    extent = {"global-optimum": "global", "local-optimum": "local", "stationary": "no local"}[kind]
    return f"{extent} {_extreme(maximize)}"


def piece_text(piece: Piece, numbers: Numbers) -> str:
    vertices = [_point(vertex, numbers) for vertex in numbers.first(piece.vertices)]
    vertices += _rest(piece.vertices, vertices)
    rays, lines = ([numbers.vector(d) for d in directions] for directions in piece.rays_and_lines())
    match len(vertices), len(rays), len(lines):
        case 1, 0, 0:
            return vertices[0]
        case 2, 0, 0:
            return f"the segment from {vertices[0]} to {vertices[1]}"
        case 1, 1, 0:
            return f"the ray from {vertices[0]} in the direction {rays[0]}"
        case 1, 0, 1:
            return f"the line through {vertices[0]} in the direction {lines[0]}"
    parts = [vertices[0] if len(vertices) == 1 else f"the convex hull of {', '.join(vertices)}"]
    parts += [f"any nonnegative multiples of {', '.join(rays)}"] if rays else []
    parts += [f"any multiples of {', '.join(lines)}"] if lines else []
    return ", plus ".join(parts)


def _piece_lines(pieces: Sequence[Piece], numbers: Numbers) -> list[str]:
    lines = [piece_text(piece, numbers) for piece in numbers.first(pieces)]
    return _indented(lines + _rest(pieces, lines))


def _vector_lines(vectors: Sequence[sympy.ImmutableMatrix], numbers: Numbers) -> list[str]:
    lines = [numbers.vector(vector) for vector in numbers.first(vectors)]
    return _indented(lines + _rest(vectors, lines))


def _point(x: sympy.ImmutableMatrix, numbers: Numbers) -> str:
    return numbers.vector(x) if len(x) > 1 else numbers.bare(x[0])


def _in_decimals(x: sympy.ImmutableMatrix, numbers: Numbers) -> str:
    """A short point the way that it was typed."""
    if len(x) > _MOST_NAMES or not all(entry.is_Rational for entry in x):
        return _point(x, numbers)
    entries = []
    for entry in x:
        digits = None if entry.is_Integer or numbers.shortens(entry) else digits_of(mpq(entry.p, entry.q))
        entries.append(numbers.bare(entry) if digits is None else decimal_text(entry, len(digits.figures)))
    return f"({', '.join(entries)})" if len(x) > 1 else entries[0]


def _names(names: Sequence[str]) -> str:
    listed = ", ".join(names if len(names) <= _MOST_NAMES else (*names[:3], "...", names[-1]))
    return f"({listed})" if len(names) > 1 else listed


def _extreme(maximize: bool) -> str:
    return "maximum" if maximize else "minimum"


def _rest(items: Sequence[object], lines: Sequence[str]) -> list[str]:
    return [f"... and {len(items) - len(lines):,} more"] if len(lines) < len(items) else []


def _indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]
