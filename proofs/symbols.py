"""Matrices whose entries are independent symbols of one sparse polynomial ring over the integers."""

from typing import Any

import sympy


def generic(**shapes: tuple[int, ...]) -> list[Any]:
    """One value for each keyword: a symbol for the shape (), a matrix for (rows, columns)."""
    names = []
    for name, shape in shapes.items():
        names += [f"{name}_{i}_{j}" for i in range(shape[0]) for j in range(shape[1])] if shape else [name]
    symbols = iter(sympy.ring([sympy.Symbol(name) for name in names], sympy.ZZ)[1:])
    return [
        [[next(symbols) for _ in range(shape[1])] for _ in range(shape[0])] if shape else next(symbols)
        for shape in shapes.values()
    ]


def symmetric(matrix: list[list[Any]]) -> list[list[Any]]:
    """The generic symmetric matrix that the upper triangle spans."""
    order = range(len(matrix))
    return [[matrix[min(i, j)][max(i, j)] for j in order] for i in order]
