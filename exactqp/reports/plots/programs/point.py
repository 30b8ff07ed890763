"""Pictures of a program that has one variable, or more than two."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from gmpy2 import mpq

from exactqp.algebra.numbers import Rational
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.results import Solution
from exactqp.reductions.generators import to_generators
from exactqp.reports.constraints import entries
from exactqp.reports.objective import Objective
from exactqp.reports.plots import canvas
from exactqp.reports.plots.canvas import AS_TEXT, BLUE, GREY, RED, Scale, near

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SAMPLES = 120
_MOST_NAMED = 16
_MOST_LABELLED = 8
_MOST_DRAWN = 300


def curve_picture(result: Solution, name: str) -> Figure:
    program, objective = result.problem, Objective(result.problem)
    generated = (to_generators(program) if isinstance(program, ConstraintProgram) else program).exact
    optima = [entries(x)[0] for piece in result.optima or () for x in piece.vertices] or entries(result.x)
    ends = [vertex[0] for vertex in generated.vertices]
    across = Scale.around([*ends, *optima], mpq(1, 2), mpq(1, 2))
    low = across.low if any(ray[0] < 0 for ray in generated.rays) else min(ends)
    high = across.high if any(ray[0] > 0 for ray in generated.rays) else max(ends)

    def f(x: Rational) -> Rational:
        return near(objective.sense * objective([x]))

    whole, feasible = _samples(across.low, across.high), _samples(near(low), near(high))
    up = Scale.around(list(map(f, whole)), mpq(1, 10), mpq(1, 10))
    figure, axes = canvas.new_axes(3.4)

    def path(xs: Sequence[Rational]) -> tuple[list[float], list[float]]:
        return [across(x) for x in xs], [up(f(x)) for x in xs]

    axes.plot(*path(whole), color=GREY, linewidth=0.8, label="f")
    axes.plot(*path(feasible), color=BLUE, linewidth=3, label="feasible")
    if result.status == "optimal":
        if any(not piece.is_point for piece in result.optima or ()):  # f is constant
            axes.plot(*path(feasible), color=RED, linewidth=4.5, label="optima")
        else:
            axes.plot(*path(optima), "*", color=RED, markeredgecolor="white", markersize=19, label="optimum")
    axes.set(xlim=across.limits, ylim=up.limits, ylabel=up.label("f"))
    axes.set_xlabel(across.label(canvas.name_label(name)), **AS_TEXT)
    canvas.add_legend(figure, 3)
    return figure


def _samples(low: Rational, high: Rational) -> list[Rational]:
    return [low + (high - low) * mpq(k, _SAMPLES) for k in range(_SAMPLES + 1)]


def coordinates_picture(result: Solution, names: Sequence[str]) -> Figure:
    """A dot for each variable. It is hollow if the variable is at one of its bounds."""
    program, x = result.problem, entries(result.x)
    held = [False] * len(x)
    if isinstance(program, ConstraintProgram):
        held = [value in bounds for value, *bounds in zip(x, program.sparse.lb, program.sparse.ub)]
    stride = -(-len(x) // _MOST_DRAWN)
    shown = range(0, len(x), stride)
    up = Scale.around([0, *(x[i] for i in shown)], mpq(1, 8), mpq(1, 5))
    figure, axes = canvas.new_axes(2.8)
    axes.axhline(up(0), color="black", linewidth=0.8)
    is_few = len(x) <= _MOST_NAMED
    if is_few:
        axes.vlines([i + 1 for i in shown], up(0), [up(value) for value in x], color=BLUE, linewidth=2)
        axes.set_xticks([i + 1 for i in shown], map(canvas.name_label, names), **AS_TEXT)
        axes.set_xlim(0.4, len(x) + 0.6)
    else:
        axes.locator_params("x", integer=True)
        axes.set_xlabel("number of the variable" + f"; one in {stride} is drawn" * (stride > 1))
    for is_held, face, label in ((False, BLUE, "value"), (True, "white", "value at a bound")):
        if chosen := [i for i in shown if held[i] == is_held]:
            places = [i + 1 for i in chosen], [up(x[i]) for i in chosen]
            axes.plot(*places, "o", color=BLUE, mfc=face, markersize=8 if is_few else 4, label=label)
    for i, value in enumerate(x if len(x) <= _MOST_LABELLED else ()):
        label = " ".join(canvas.number_label(value, program.written.decimals)).removeprefix("= ")
        offset = (0, -16 if value < 0 else 8)
        axes.annotate(label, (i + 1, up(value)), offset, textcoords="offset points", ha="center")
    axes.set(ylim=up.limits, ylabel=up.label("value"))
    if any(held):
        canvas.add_legend(figure, 2)
    return figure
