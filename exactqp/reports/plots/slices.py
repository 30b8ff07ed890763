"""A plane in the space of the parameters: which two vary, where the others stand, and the verdicts on it."""

import random
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from exactqp.algebra.logic.formula import Call, Formula
from exactqp.algebra.logic.orbits import Point
from exactqp.algebra.logic.truth import SIGNS
from exactqp.algebra.reading.from_sympy import symbol_name
from exactqp.algebra.reading.values import Reader
from exactqp.base.errors import InputError, excerpt
from exactqp.model.several.conditions import Conditions
from exactqp.search.conditions.hints.brackets import Flags, Floats
from exactqp.search.conditions.hints.scanning import scan_columns
from exactqp.search.conditions.samples import repaired

Limits = tuple[float, float]

_COARSE = 25  # points along an axis, for choosing the limits
_LEAST_SHARE = 0.08  # of the picture, for the allowed region and for the rest


@dataclass(frozen=True)
class Slice:
    axes: tuple[str, ...]
    fixed: Point
    limits: tuple[Limits, ...]

    def grid(self, count: int) -> dict[str, Floats]:
        """The middles of cells, which miss the ties at round numbers that a picture could not show."""
        steps = [np.linspace(low, high, 2 * count + 1)[1::2] for low, high in self.limits]
        steps[1] = steps[1] + (steps[1][1] - steps[1][0]) / 64
        return dict(zip(self.axes, np.meshgrid(*steps)))

    def allowed(self, result: Conditions, grid: dict[str, Floats]) -> Flags:
        """Exact verdicts."""
        corners = [
            tuple(tuple(entry.fixed(self.fixed) for entry in row) for row in corner)
            for corner in result.problem.corners
        ]
        return scan_columns(corners, grid, result.strict)

    def margin(self, formula: Formula, grid: dict[str, Floats]) -> Floats:
        """For drawing only: a number that is positive where the formula holds and negative where not."""
        values = grid | {name: np.array(float(value)) for name, value in self.fixed.items()}
        with np.errstate(all="ignore"):
            return np.broadcast_to(_value(formula, values), grid[self.axes[0]].shape)


def _value(formula: Formula, values: Mapping[str, Floats]) -> Any:
    if not isinstance(formula, Call):
        return values[formula] if isinstance(formula, str) else np.float64(float(formula))
    operator, parts = formula.operator, [_value(argument, values) for argument in formula.arguments]
    if operator in SIGNS:
        difference = parts[0] - parts[1]
        margin = {"=": -abs(difference), "!=": abs(difference)}.get(
            operator, difference * sum(SIGNS[operator])
        )
        tie = 1e-300 if 0 in SIGNS[operator] else -1e-300
        return np.nan_to_num(np.where(margin == 0, tie, margin), nan=-1e-6)
    if not parts:
        return 1.0 if operator == "and" else -1.0
    if operator in _SINGLE:
        return _SINGLE[operator](parts[0])
    return _SEVERAL[operator].reduce(np.broadcast_arrays(*parts))


_SINGLE: dict[str, np.ufunc] = {"sqrt": np.sqrt, "abs": np.abs, "not": np.negative}
_SEVERAL: dict[str, np.ufunc] = {
    "+": np.add, "*": np.multiply, "/": np.divide, "^": np.power,
    "min": np.minimum, "max": np.maximum, "and": np.minimum, "or": np.maximum,
}  # fmt: skip


def chosen_slice(result: Conditions, axes: tuple[Any, Any], fixed: Any, limits: tuple[Any, Any]) -> Slice:
    """From the arguments of ``plot_region``. An axis that is not named is a parameter that is not fixed."""
    names, point = result.parameters, result.problem.read_point(fixed)
    named = [None if axis is None else symbol_name(axis) for axis in axes]
    for name in (*filter(None, named), *point):
        if name not in names:
            raise InputError(f"{excerpt(name)} is not among the parameters ({', '.join(names)})")
    spare = [name for name in names if name not in point and name not in named]
    chosen = tuple(name or (spare.pop(0) if spare else "") for name in named)
    if "" in chosen or chosen[0] == chosen[1]:
        raise InputError("a region needs two different parameters that are not fixed")
    if spare:
        raise InputError(f"fixed: give a number for {', '.join(spare)} too, as in fixed={{'{spare[0]}': 1}}")
    point = {name: value for name, value in point.items() if name not in chosen}
    return _framed(result, chosen, point, [_limits(*pair) for pair in zip(limits, ("xlim", "ylim"))])


def typical_slice(result: Conditions) -> Slice | None:
    """Two parameters from off the diagonal where possible, with 1 for those on it and 0 for the rest."""
    entries = result.problem.exact.entries
    diagonal = {name for i, row in enumerate(entries) for name in row[i].names}
    axes = tuple(sorted(result.parameters, key=lambda name: name in diagonal)[:2])
    assumed = [each for assumption in result.problem.exact.assumptions for each in assumption.inequalities]
    point = repaired({name: int(name in diagonal) for name in result.parameters}, assumed, random.Random(0))
    if len(axes) < 2 or point is None:
        return None
    return _framed(result, axes, {name: x for name, x in point.items() if name not in axes}, [None, None])


def _limits(given: Any, where: str) -> Limits | None:
    if given is None:
        return None
    ends = [float(end) for end in Reader().vector(given, where)]
    if len(ends) != 2 or not ends[0] < ends[1]:
        raise InputError(f"{where}: expected two numbers, the lower one first")
    return ends[0], ends[1]


def _framed(result: Conditions, axes: tuple[str, ...], fixed: Point, given: list[Limits | None]) -> Slice:
    """Missing limits are the first, at the scale of the fixed values, that show both kinds of point."""
    unit = max((abs(float(value)) for value in fixed.values()), default=0) or 1
    frames = []
    for reach in (3 * unit * factor for factor in (1, 3, 10, 100, 0.1, 0.01, 10_000)):
        frame = Slice(axes, fixed, tuple(limits or (-reach, reach) for limits in given))
        share = frame.allowed(result, frame.grid(_COARSE)).mean()
        if all(given) or _LEAST_SHARE < share < 1 - _LEAST_SHARE:
            return frame
        frames.append((min(share, 1 - share), frame))
    return max(frames, key=lambda pair: pair[0])[1]
