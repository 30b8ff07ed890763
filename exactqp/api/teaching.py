"""Worked solutions and pictures. docs/teaching.md shows them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from exactqp.base.errors import InputError, LimitError
from exactqp.model.results import Domain, Result, Solution
from exactqp.model.trace import Trace
from exactqp.reports import plot_steps
from exactqp.reports.canvas import require_matplotlib
from exactqp.reports.plot_program import program_picture
from exactqp.reports.sieve import sieve

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_staircase(result: Result | Trace) -> Figure:
    """h_0 <= h_1 <= ... over the submatrices, for a program or a threshold found with ``trace=True``."""
    require_matplotlib()
    trace = _trace_of(result)
    return plot_steps.staircase(trace, trace.family.parameter)


def plot_determinants(result: Result | Trace) -> Figure:
    """The determinants of the last submatrices that raised h, with their roots; this needs ``trace=True``.

    For a domain it draws the minors whose roots are its end points, and needs no trace.
    """
    require_matplotlib()
    if isinstance(result, Domain) and result.intervals is not None:
        cuts = sieve(result)
        if cuts is None:
            raise LimitError("the matrix has too many principal minors to find those that bound its domain")
        return plot_steps.domain_determinants(result, cuts, result.problem.parameter)
    trace = _trace_of(result)
    return plot_steps.step_determinants(trace, trace.family.parameter)


def plot_program(result: Solution) -> Figure:
    """For two variables: the set K with its generators, the contours of f, and the optimum or the ray."""
    require_matplotlib()
    if not isinstance(result, Solution):
        raise InputError("result: expected what solve returns")
    names = result.problem.variables
    if len(names) != 2:
        raise InputError(f"only a program in two variables can be drawn, but this one has {len(names)}")
    return program_picture(result, names)


def _trace_of(result: Result | Trace) -> Trace:
    if not isinstance(result, Result | Trace):
        raise InputError("result: expected what solve or threshold returns, or its trace")
    trace = result if isinstance(result, Trace) else result.trace
    if trace is None and isinstance(result, Result) and result.status in ("limit", "infeasible"):
        raise InputError(f"a result with the status {result.status} has no steps to draw")
    if trace is None:
        raise InputError("the result has no trace: pass trace=True to solve or threshold")
    if not trace.family.degree:
        raise InputError("a constant matrix has no parameter, so there is nothing to draw")
    return trace
