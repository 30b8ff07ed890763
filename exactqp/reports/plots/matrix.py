"""Pictures that need no run: the entries of a constant matrix, and a domain on the number line."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING

from gmpy2 import mpq

from exactqp.algebra.numbers import Vector
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.results import End
from exactqp.reports.plots import canvas
from exactqp.reports.plots.canvas import AS_TEXT, BLUE, GREEN, RED, Scale, near

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LABELLED = 8  # rows
_MOST_DRAWN = 40  # rows


def entries_picture(matrix: ParametralMatrix, witness: Vector) -> Figure:
    """Negative entries are red and positive ones blue. Of many rows, those of the witness come first."""
    from matplotlib.colors import to_rgb
    from matplotlib.patches import Rectangle

    A, support = matrix.exact.coefficients[0], {i for i, x in enumerate(witness) if x}
    rows = sorted(sorted(range(matrix.order), key=lambda i: i not in support)[:_MOST_DRAWN])
    largest = max(abs(near(A[i][j])) for i in rows for j in rows) or 1
    figure, axes = canvas.new_axes(3.2 if len(rows) <= 5 else 4.4)
    for (down, i), (across, j) in product(enumerate(rows), repeat=2):
        value = near(A[i][j])
        depth = 0.12 + 0.5 * float(abs(value) / largest) if value else 0
        colour = tuple(1 - depth * (1 - part) for part in to_rgb(RED if value < 0 else BLUE))
        is_used = {i, j} <= support
        cell = Rectangle(
            (across - 0.5, down - 0.5), 1, 1, facecolor=colour, clip_on=False, zorder=1 + is_used
        )
        cell.set(edgecolor="black" if is_used else "white", linewidth=min(1.5, 12 / len(rows)))
        axes.add_artist(cell)
        if len(rows) <= _MOST_LABELLED:
            relation, text = canvas.number_label(A[i][j], matrix.written.decimals, 3)
            text = relation.strip("=") + text
            axes.text(across, down, text, ha="center", va="center", size=10)
    ticks = range(0, len(rows), 1 + len(rows) // 16)
    labels = [str(rows[k] + 1) for k in ticks]
    axes.set_xticks(ticks, labels)
    axes.set_yticks(ticks, labels)
    axes.set(xlim=(-0.5, len(rows) - 0.5), ylim=(len(rows) - 0.5, -0.5), aspect=0.7)
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
    part = f"; {len(rows)} of the {matrix.order} rows are drawn" * (len(rows) < matrix.order)
    axes.set_xlabel("red is negative, blue is positive" + part)
    return figure


def number_line(intervals: Sequence[tuple[End, End]], parameter: str) -> Figure:
    ends = sorted({end for interval in intervals for end in interval if end is not None})
    scale = Scale.around([near(end) for end in ends] or [0], mpq(1, 2), mpq(1, 2))
    figure, axes = canvas.new_axes(1.6)
    axes.plot(scale.limits, [0, 0], "--", color=RED, linewidth=1.2, label="not copositive")
    for k, (low, high) in enumerate(intervals):
        span = scale.low if low is None else near(low), scale.high if high is None else near(high)
        axes.plot(list(map(scale, span)), [0, 0], color=GREEN, linewidth=5, label=None if k else "copositive")
    for end in ends:
        axes.plot(scale(near(end)), 0, "o", color=GREEN, markersize=10)
        label = " ".join(canvas.number_label(end)).removeprefix("= ")
        axes.annotate(label, (scale(near(end)), 0), (0, 10), textcoords="offset points", ha="center")
    axes.set(xlim=scale.limits, ylim=(-0.5, 1.2), yticks=[])
    axes.spines["left"].set_visible(False)
    axes.set_xlabel(scale.label(canvas.name_label(parameter)), **AS_TEXT)
    canvas.add_legend(figure, 2)
    return figure
