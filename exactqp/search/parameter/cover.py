"""Verdicts on all cells of the parameter's line: the proof of a threshold or a domain."""

from itertools import groupby
from typing import Any

from exactqp.algebra.numbers import Vector
from exactqp.algebra.polynomial import Polynomial
from exactqp.algebra.real import RealAlgebraic, field_value, number_fields
from exactqp.certificates.rules.cells import Cell
from exactqp.model.value import texts

Verdict = list[Any]  # as in a certificate, except that a witness is still a list of Polynomials
Cover = list[tuple[Cell, Verdict]]  # from left to right


def constant_curve(x: Vector) -> list[Polynomial]:
    return [Polynomial([entry]) for entry in x]


def point(at: RealAlgebraic | None) -> Cell:
    return Cell(at, at)


def mirrored(cover: Cover) -> Cover:
    """The witnesses of A(-h) as those of A(h)."""
    return [
        (Cell(cell.high and -cell.high, cell.low and -cell.low), ["witness", [p.mirrored() for p in curve]])
        for cell, (_, curve) in reversed(cover)
    ]


def intervals(cover: Cover) -> tuple[tuple[RealAlgebraic | None, RealAlgebraic | None], ...]:
    runs = [list(run) for good, run in groupby(cover, key=lambda item: item[1][0] != "witness") if good]
    return tuple((run[0][0].low, run[-1][0].high) for run in runs)


def _point_fields(at: RealAlgebraic) -> dict[str, Any]:
    value = None if at.is_rational else field_value(at)
    return number_fields(at) | ({} if value is None else {"value": str(value)})


def proof(cover: Cover) -> dict[str, Any]:
    return {
        "points": [_point_fields(cell.point) for cell, _ in cover if cell.point is not None],
        "cells": [
            ["witness", [texts(reversed(p.coefficients)) for p in verdict[1]]]
            if verdict[0] == "witness"
            else verdict
            for _, verdict in cover
        ],
    }
