"""A polyhedron of optimal or stationary points, in words."""

from collections.abc import Sequence

import sympy

from exactqp.display.typeset import values as show
from exactqp.display.typeset.tree import Node
from exactqp.model.whole.pieces import Piece
from exactqp.reports.constraints import entries
from exactqp.reports.document import Text, text
from exactqp.reports.lessons.lesson import Lesson

_MOST_GENERATORS = 8


def point_formula(lesson: Lesson, x: sympy.ImmutableMatrix) -> Node:
    return show.point(entries(x), lesson.brief) if len(x) > 1 else lesson.brief(x[0])


def piece_words(lesson: Lesson, piece: Piece) -> Text:
    rays, lines = piece.rays_and_lines()
    points = [point_formula(lesson, x) for x in (*piece.vertices, *rays, *lines)[:2]]
    match len(piece.vertices), len(rays), len(lines):
        case 1, 0, 0:
            return text("@", *points)
        case 2, 0, 0:
            return text("the segment from @ to @", *points)
        case 1, 1, 0:
            return text("the ray from @ in the direction @", *points)
        case 1, 0, 1:
            return text("the line through @ in the direction @", *points)
    words = _listed(lesson, "the convex hull of " * (len(piece.vertices) > 1), piece.vertices)
    words += _listed(lesson, ", plus any nonnegative multiples of ", rays)
    return words + _listed(lesson, ", plus any multiples of ", lines)


def _listed(lesson: Lesson, opening: str, vectors: Sequence[sympy.ImmutableMatrix]) -> Text:
    if not vectors:
        return ()
    shown = [point_formula(lesson, x) for x in vectors[:_MOST_GENERATORS]]
    rest = f" and {len(vectors) - len(shown):,} more" * (len(shown) < len(vectors))
    return text(opening + ", ".join("@" * len(shown)) + rest, *shown)
