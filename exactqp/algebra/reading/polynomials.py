"""Polynomials from whatever a caller passes: text, a sympy expression or a number."""

from typing import Any

import sympy
from gmpy2 import mpq

from exactqp.algebra import multivariate
from exactqp.algebra.multivariate import Terms
from exactqp.algebra.numbers import match_number
from exactqp.algebra.polynomial import Polynomial
from exactqp.algebra.reading.expressions import VALUE_WORDS, parse_polynomial
from exactqp.algebra.reading.from_sympy import terms_of_sympy
from exactqp.algebra.reading.names import Names
from exactqp.algebra.reading.values import Reader
from exactqp.base.errors import InputError, excerpt
from exactqp.base.limits import expansion_budget

_CONSTANT_LETTERS = frozenset("eEiIjJ")


def read_polynomial(value: Any, where: str, reader: Reader, names: Names) -> Terms:
    """A polynomial from text, a sympy expression or a number."""
    if isinstance(value, str):
        return parse_polynomial(value, where, names)
    if isinstance(value, sympy.Basic):
        with expansion_budget():
            return terms_of_sympy(value, where, reader, names)
    return multivariate.constant(reader.number(value, where))


def read_formula(value: Any, where: str, reader: Reader, names: Names) -> Terms:
    """As ``read_polynomial``, for an objective or a form."""
    if not isinstance(value, str):
        return read_polynomial(value, where, reader, names)
    reader.notice_decimals(value)
    return parse_polynomial(value, where, names, in_formula=True)


def can_be_parameter(name: str) -> bool:
    """Whether a name that nobody declared may be taken for the parameter of a matrix."""
    return name.lower() not in VALUE_WORDS and name not in _CONSTANT_LETTERS


def read_univariate(
    value: Any, name: str | None, where: str, reader: Reader
) -> tuple[str | None, Polynomial]:
    """An entry of a parametral matrix, with the parameter's name: ``name``, or else the one it uses.

    >>> read_univariate("t^2 - 1/3", None, "A", Reader())
    ('t', Polynomial([-1/3, 0, 1]))
    """
    if type(value) is int or type(value) is mpq:
        return name, Polynomial((mpq(value),))
    if isinstance(value, str) and (number := match_number(value, where)) is not None:
        return name, Polynomial((number,))
    names: Names = {}
    terms = read_polynomial(value, where, reader, names)
    for found, symbol in names.items():
        if found == name:
            continue
        if found.startswith(("|", "conj(")):
            raise InputError(f"{where}: {excerpt(found)} is not a polynomial")
        if symbol is None and not can_be_parameter(found):
            raise InputError(
                f"{where}: {excerpt(found)} is not a rational number or a real algebraic one; "
                f"if it is the parameter, declare it as such"
            )
        if name is not None:
            raise InputError(
                f"{where}: found the name {excerpt(found)}, but the parameter is {excerpt(name)} "
                f"and there can be only one"
            )
        name = found
    return name, multivariate.univariate(terms)
