"""A ``cvxpy.Problem`` with a quadratic objective and linear constraints, whether or not it is DCP."""

from typing import Any

import numpy as np
from gmpy2 import mpq

from exactqp.algebra.multivariate import Terms, degree
from exactqp.algebra.reading.values import Reader
from exactqp.base.errors import InputError
from exactqp.formats.objects.cvxpy_expressions import INFINITY, Array, Expressions, array_of, kinds_of
from exactqp.formats.program_builder import SparseProgram
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.written import remember

_LINEAR_ATTRIBUTES = ("nonneg", "nonpos", "bounds", "symmetric", "diag")
_RELATIONS = {"Inequality": "<=", "NonPos": "<=", "NonNeg": ">=", "Equality": "=", "Zero": "="}


def program_from_cvxpy(problem: Any) -> ConstraintProgram:
    """The variables are named as in ``x[0]``, in cvxpy's order, and the constraints as in ``c1[0]``."""
    program, reader = SparseProgram("the cvxpy problem"), Reader()
    names = _distinct_names(problem.variables())
    arrays = {
        variable.id: _declare(program, variable, names[variable.id]) for variable in problem.variables()
    }
    expressions = Expressions(reader, arrays)
    expressions.where = "the objective"
    program.objective = expressions.read(problem.objective.args[0]).item()
    if any(INFINITY[0] in monomial for monomial in program.objective):
        raise InputError("the objective has an infinite coefficient")
    program.maximize = "Maximize" in kinds_of(problem.objective)
    for number, constraint in enumerate(problem.constraints, 1):
        expressions.where = f"constraint {number}"
        _constrain(program, expressions, constraint, f"c{number}")
    for variable in problem.variables():
        expressions.where = f"the bounds of {variable.name()}"
        for constraint in _bounds_of(variable):
            _constrain(program, expressions, constraint, names[variable.id])
    return remember(program.build(), decimals=reader.decimals)


def _distinct_names(variables: list[Any]) -> dict[int, str]:
    names: dict[int, str] = {}
    taken = set[str]()
    for variable in variables:
        name = variable.name()
        names[variable.id] = f"{name}#{variable.id}" if name in taken else name
        taken.add(name)
    return names


def _indexed(name: str, index: tuple[int, ...]) -> str:
    return f"{name}[{','.join(map(str, index))}]" if index else name


def _declare(program: SparseProgram, variable: Any, name: str) -> Array:
    attributes = [
        key for key, value in variable.attributes.items() if value is not None and value is not False
    ]
    for key in attributes:
        if key not in _LINEAR_ATTRIBUTES:
            raise InputError(
                f"the variable {name} has the attribute '{key}', but a quadratic program has only real "
                f"variables under linear constraints; the attributes may be {', '.join(_LINEAR_ATTRIBUTES)}"
            )

    def entry(index: tuple[int, ...]) -> Terms:
        if "diag" in attributes and len(set(index)) > 1:
            return {}
        if "symmetric" in attributes:
            index = (*index[:-2], *sorted(index[-2:]))
        program.declare(_indexed(name, index))
        return {(_indexed(name, index),): mpq(1)}

    return array_of(map(entry, np.ndindex(variable.shape)), variable.shape)


def _bounds_of(variable: Any) -> list[Any]:
    """What its attributes say, as constraints."""
    low, high = variable.bounds or (None, None)
    lows = [low, 0 if variable.attributes["nonneg"] else None]
    highs = [high, 0 if variable.attributes["nonpos"] else None]
    found = [variable >= bound for bound in lows if bound is not None]
    return found + [variable <= bound for bound in highs if bound is not None]


def _constrain(program: SparseProgram, expressions: Expressions, constraint: Any, name: str) -> None:
    where = expressions.where
    relation = next((_RELATIONS[kind] for kind in kinds_of(constraint) if kind in _RELATIONS), None)
    if relation is None:
        raise InputError(
            f"{where} is of the kind {type(constraint).__name__}, but constraints must be linear"
        )
    sides = constraint.args
    array = expressions.difference(*sides) if len(sides) == 2 else expressions.read(sides[0])
    for index, terms in np.ndenumerate(array):
        if degree(terms) > 1:
            raise InputError(f"{where} is nonlinear; only the objective may be quadratic")
        if INFINITY not in terms:
            _add(program, _indexed(name, index), terms, relation)
        elif relation != ("<=" if terms[INFINITY] < 0 else ">="):
            raise InputError(f"{where}: no number meets this infinite bound")


def _add(program: SparseProgram, name: str, terms: Terms, relation: str) -> None:
    """Add ``terms relation 0``. An inequality in one variable becomes a bound."""
    limit = -terms.get((), mpq(0))
    row = {monomial[0]: c for monomial, c in terms.items() if monomial}
    if len(row) == 1 and relation != "=":
        [(variable, c)] = row.items()
        program.tighten(variable, mpq(limit) / c, upper=(relation == "<=") == (c > 0))
    else:
        program.add_row(name, row, None if relation == "<=" else limit, None if relation == ">=" else limit)
