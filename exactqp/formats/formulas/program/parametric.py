"""The arrays of a program whose formulas hold a parameter."""

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from exactqp.algebra.multivariate import Monomial, Terms, univariate, without
from exactqp.algebra.polynomial import Polynomial
from exactqp.base.limits import MAX_ENTRIES, MAX_ORDER, within
from exactqp.formats.program_builder import SparseProgram

_ZERO = Polynomial([mpq(0)])


def parametric_data(
    bounds: SparseProgram, objective: Terms, rows: Sequence[tuple[str, Terms, str]], parameter: str
) -> dict[str, Any]:
    """The keywords of ConstraintProgram, with polynomials as entries. A row is (name, terms, sign)."""
    variables = list(bounds.variables)
    within(len(variables), MAX_ORDER, "the number of variables", bounds.where)
    within(len(rows) * len(variables), MAX_ENTRIES, "constraints times variables", bounds.where)
    doubled = {m: 2 * value if _is_square(without(m, parameter)) else value for m, value in objective.items()}
    f = _by_variables(doubled, parameter)
    data: dict[str, Any] = {
        "P": [[f.get(tuple(sorted((x, y))), _ZERO) for y in variables] for x in variables],
        "q": [f.get((x,), _ZERO) for x in variables],
        "constant": f.get((), _ZERO),
        "lb": [bounds.lower.get(x) for x in variables],
        "ub": [bounds.upper.get(x) for x in variables],
        "variables": variables,
    }
    for matrix, vector, names, signs in (
        ("G", "h", "inequalities", ("<=", ">=")),
        ("A", "b", "equations", ("=",)),
    ):
        chosen = [(name, terms, -1 if sign == ">=" else 1) for name, terms, sign in rows if sign in signs]
        sides = [
            _by_variables({m: turn * c for m, c in terms.items()}, parameter) for _, terms, turn in chosen
        ]
        if chosen:
            data[matrix] = [[side.get((x,), _ZERO) for x in variables] for side in sides]
            data[vector] = [-side.get((), _ZERO) for side in sides]
            data[names] = [name for name, _, _ in chosen]
    return data


def _is_square(monomial: Monomial) -> bool:
    return len(monomial) == 2 and monomial[0] == monomial[1]


def _by_variables(terms: Terms, parameter: str) -> dict[Monomial, Polynomial]:
    """The polynomial in the parameter that multiplies each product of variables."""
    grouped: dict[Monomial, Terms] = {}
    for monomial, value in terms.items():
        rest = without(monomial, parameter)
        grouped.setdefault(rest, {})[(parameter,) * (len(monomial) - len(rest))] = value
    return {rest: univariate(part) for rest, part in grouped.items()}
