"""The allowed region in two parameters. Importing this module imports matplotlib."""

import textwrap
from contextlib import suppress
from itertools import cycle, product
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser
from matplotlib.patches import Patch
from scipy.ndimage import binary_dilation

from exactqp.algebra.logic.formula import Formula, call
from exactqp.algebra.logic.orbits import point_text
from exactqp.algebra.logic.writing import plain_text
from exactqp.display.typeset.conditions import Typesetter
from exactqp.display.typeset.tree import Grid, Node, latex, width
from exactqp.model.several.conditions import Conditions
from exactqp.reports.plots.canvas import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, new_axes
from exactqp.reports.plots.slices import Slice
from exactqp.search.conditions.hints.brackets import Flags, Floats

_CELLS = 360  # along each axis
_SHADE, _UNASSUMED = "#cfe6f5", "#eeeeee"
_WIDEST_LABEL = 95  # digits
_MOST_LINES = 4
_SHORTEST_CURVE = 8  # cells; a condition that only touches the region gets no label


def region_picture(result: Conditions, plane: Slice, compared: Formula | None) -> Figure:
    figure, axes = new_axes(height=5.8)
    typeset, grid = Typesetter(result.problem), plane.grid(_CELLS)
    assumptions = (assumption.formula for assumption in result.problem.exact.assumptions)
    assumed = plane.margin(call("and", *assumptions), grid) > 0
    allowed = plane.allowed(result, grid)
    kind = f"{'strictly ' * result.strict}copositive"
    shown = "" if (allowed & assumed).any() else " (nowhere in this picture)"
    legend: list[Artist] = [_area(axes, grid, allowed & assumed, kind + shown, _SHADE)]
    if not assumed.all():
        legend.append(_area(axes, grid, ~assumed, "outside the assumptions", _UNASSUMED))
    edge = binary_dilation(allowed, iterations=2) & binary_dilation(~allowed, iterations=2) & assumed
    colours = cycle((BLUE, GREEN, ORANGE, PURPLE, SKY, GREY))
    for number, formula in enumerate(result.formulas, 1):
        margin = plane.margin(formula, grid)
        if not ((edge & (margin > 0)).any() and (edge & (margin < 0)).any()):
            continue
        pieces = _curve(axes, grid, np.ma.masked_where(~edge, margin))
        pieces = [part for piece in pieces for part in _touching(piece, call("and", *result.formulas), plane)]
        if sum(map(len, pieces)) >= _SHORTEST_CURVE:
            label = f"({number})  {_label(typeset.broken(formula), plain_text(formula))}"
            legend.append(_draw_curve(axes, pieces, number, label, next(colours)))
    if compared is not None:
        legend += _overlay(axes, grid, plane.margin(compared, grid), allowed, assumed)
    across, up = (_label([typeset(name)], name) for name in plane.axes)
    axes.set(xlim=plane.limits[0], ylim=plane.limits[1], xlabel=across, ylabel=up)
    if plane.fixed:
        axes.set_title(_label([typeset.point(plane.fixed)], point_text(plane.fixed)), fontsize="medium")
    figure.legend(handles=legend, loc="outside lower center", frameon=False, fontsize="small")
    return figure


def _area(
    axes: Axes, grid: dict[str, Floats], inside: Flags, label: str, colour: str, hatch: str = ""
) -> Patch:
    if inside.any():
        filled = axes.contourf(*grid.values(), inside, [0.5, 1.5], colors=[colour], hatches=[hatch or None])
        filled.set(edgecolor=RED, linewidth=0)
    return Patch(facecolor=colour, edgecolor=RED, linewidth=0, hatch=hatch or None, label=label)


def _curve(axes: Axes, grid: dict[str, Floats], margin: Any) -> list[Any]:
    """The pieces of the line on which the margin changes its sign."""
    contours = axes.contour(*grid.values(), margin, [0])
    pieces = [piece for piece in contours.allsegs[0] if len(piece) > 1]
    contours.remove()
    return pieces


def _touching(piece: Any, condition: Formula, plane: Slice) -> list[Any]:
    """The parts of a curve that have an allowed point right beside them."""
    step = np.array([high - low for low, high in plane.limits]) / (10 * _CELLS)
    nearby = (piece + step * direction for direction in product((-1, 1), repeat=2))
    touches = np.any(
        [plane.margin(condition, dict(zip(plane.axes, points.T))) > 0 for points in nearby], axis=0
    )
    runs = np.split(np.arange(len(piece)), np.flatnonzero(np.diff(touches)) + 1)
    return [piece[run] for run in runs if touches[run[0]]]


def _draw_curve(axes: Axes, pieces: list[Any], number: int, label: str, colour: str) -> Line2D:
    for piece in pieces:
        axes.plot(*piece.T, color=colour, linewidth=2)
    longest = max(pieces, key=len)
    x, y = longest[len(longest) // 2]
    box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": colour}
    axes.text(x, y, f"({number})", ha="center", va="center", bbox=box, fontsize="small")
    return Line2D([], [], color=colour, linewidth=2, label=label)


def _overlay(
    axes: Axes, grid: dict[str, Floats], margin: Floats, allowed: Flags, assumed: Flags
) -> list[Artist]:
    """The compared formula's boundary, and the areas in which it is wrong."""
    if margin.min() < 0 < margin.max():
        for piece in _curve(axes, grid, margin):
            axes.plot(*piece.T, color=RED, linestyle="--", linewidth=1.3)
    legend: list[Artist] = [
        Line2D([], [], color=RED, linestyle="--", label="boundary of the compared formula")
    ]
    wrong = {"too weak": ((margin > 0) & ~allowed, "///"), "too strict": ((margin < 0) & allowed, "...")}
    for verdict, (where, hatch) in wrong.items():
        if (where & assumed).sum() >= _SHORTEST_CURVE:
            legend.append(_area(axes, grid, where & assumed, f"the formula is {verdict}", "none", hatch))
    return legend


def _label(lines: list[Node], text: str) -> str:
    """Typeset if matplotlib can do that in a few lines, and otherwise as text."""
    rows = [row for line in lines for (row,) in (line.rows if isinstance(line, Grid) else [(line,)])]
    written = [f"${latex(row)}$" for row in rows]
    for command, known in ((r"\tfrac", r"\frac"), (r"\ge ", r"\geq "), (r"\le ", r"\leq ")):
        written = [line.replace(command, known) for line in written]
    with suppress(ValueError):
        if len(rows) <= _MOST_LINES and max(map(width, rows)) <= _WIDEST_LABEL:
            for line in written:
                MathTextParser("path").parse(line)
            return "\n".join(written)
    return textwrap.fill(text, _WIDEST_LABEL, max_lines=_MOST_LINES, placeholder=" ...").replace("$", r"\$")
