"""The names in formulas: their order, and those that are probably not meant as names."""

import re
from collections.abc import Collection, Iterable
from typing import Any

import sympy

from exactqp.algebra.reading.expressions import VALUE_WORDS
from exactqp.algebra.reading.from_sympy import symbol_name
from exactqp.base.errors import InputError, excerpt
from exactqp.model.value import read_names

_LONGEST_PRODUCT = 40  # characters; a longer name is not taken for a product


def declared_names(variables: Any) -> tuple[str, ...] | None:
    if variables is None:
        return None
    if isinstance(variables, sympy.MatrixExpr):
        variables = variables.as_explicit()
    if isinstance(variables, str) or not isinstance(variables, Iterable):
        raise InputError(f"variables: expected a list of names, found {excerpt(variables)}")
    given = [symbol_name(x) if isinstance(x, sympy.Expr) and x.is_symbol else x for x in variables]
    return read_names(given, len(given), "variables", "x")


def ordered_names(found: Collection[str], declared: tuple[str, ...] | None) -> list[str]:
    """The declared order, or else that of the names.

    >>> ordered_names(["y", "x10", "x2"], None)
    ['x2', 'x10', 'y']
    """
    if declared is None:
        return sorted(found, key=_natural)
    if strangers := set(found).difference(declared):
        raise InputError(f"the name {excerpt(min(strangers))} is not among the variables")
    return list(declared)


def refuse_lookalikes(typed: Iterable[str], found: Collection[str], declared: Collection[str]) -> None:
    """In typed text, pi is no variable, and xy beside x and y is a product that lacks its sign."""
    known = {*found, *declared}
    for name in sorted(set(typed).difference(declared)):
        if name.lower() in VALUE_WORDS:
            raise InputError(f"{excerpt(name)} is not a rational number; if it is a name, declare it as such")
        if factors := _factors(name, known):
            raise InputError(
                f"{excerpt(name)} is ambiguous: write {'*'.join(factors)} for the product, "
                f"or list it in variables if it is one name"
            )


def _factors(name: str, known: Collection[str]) -> list[str] | None:
    if len(name) > _LONGEST_PRODUCT:
        return None
    splits: dict[int, list[str]] = {0: []}
    for end in range(1, len(name) + 1):
        for start in list(splits):
            if name[start:end] in known and end - start < len(name):
                splits[end] = [*splits[start], name[start:end]]
    return splits.get(len(name))


def _natural(name: str) -> list[tuple[int, str]]:
    return [(len(part) if i % 2 else 0, part) for i, part in enumerate(re.split(r"([0-9]+)", name))]
