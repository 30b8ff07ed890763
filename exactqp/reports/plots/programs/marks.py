"""Optimal and stationary pieces in the plane: points, segments, rays, lines and faces."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from exactqp.display.typeset.values import exact
from exactqp.display.whole import kind_words
from exactqp.model.whole.pieces import Piece
from exactqp.model.whole.verdicts import StationaryPoints
from exactqp.reports.plots.canvas import ORANGE, RED
from exactqp.reports.plots.programs.plane import Point, clipped, generated_half_planes
from exactqp.reports.plots.programs.window import Window

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The global optima have their stars already.
_KINDS = {"local-optimum": (ORANGE, "D"), "stationary": ("black", "X")}


def point_of(values: Any) -> Point:
    first, second = values
    return exact(first), exact(second)


def star(axes: Axes, window: Window, points: Sequence[Point], label: str | None) -> None:
    axes.plot(
        *window.path(points), "*", color=RED, markeredgecolor="white", markersize=19, zorder=6, label=label
    )


def draw_optima(axes: Axes, window: Window, pieces: Sequence[Piece]) -> None:
    points = [point_of(piece.vertices[0]) for piece in pieces if piece.is_point]
    if points:
        star(axes, window, points, "optima")
    _draw_continua(axes, window, pieces, RED, None if points else "optima")


def draw_stationary(axes: Axes, window: Window, stationary: StationaryPoints) -> None:
    for kind, (colour, marker) in _KINDS.items():
        pieces = [piece for piece in stationary.points or () if piece.kind == kind]
        words = kind_words(kind, stationary.problem.maximize)
        label = f"KKT, {words}" if kind == "stationary" else words
        points = [point_of(piece.vertices[0]) for piece in pieces if piece.is_point]
        if points:
            style: dict[str, Any] = {"markeredgecolor": "white", "markersize": 10, "zorder": 5}
            axes.plot(*window.path(points), marker, color=colour, label=label, **style)
        _draw_continua(axes, window, pieces, colour, None if points else label)


def _draw_continua(
    axes: Axes, window: Window, pieces: Sequence[Piece], colour: str, label: str | None
) -> None:
    for piece in (piece for piece in pieces if not piece.is_point):
        vertices, rays = list(map(point_of, piece.vertices)), list(map(point_of, piece.rays))
        corners = clipped(window.corners, generated_half_planes(vertices, rays))
        if len(corners) > 2:
            axes.fill(
                *window.path(corners), facecolor=(colour, 0.35), edgecolor=colour, zorder=3, label=label
            )
        else:
            axes.plot(*window.path(corners), color=colour, linewidth=4.5, zorder=3.8, label=label)
        label = None
