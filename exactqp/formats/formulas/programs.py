"""Programs and parametral matrices from formulas, given as text or as sympy expressions."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import sympy
from gmpy2 import mpq

from exactqp.algebra.multivariate import Terms, add_to, degree, monomial_text, negated
from exactqp.algebra.reading.expressions import INFINITIES, parse_relations
from exactqp.algebra.reading.from_sympy import symbol_name
from exactqp.algebra.reading.names import Names
from exactqp.algebra.reading.polynomials import read_polynomial
from exactqp.algebra.reading.values import Reader
from exactqp.base.errors import InputError, excerpt
from exactqp.base.limits import MAX_CONSTRAINTS, MAX_NESTING, expansion_budget, within
from exactqp.formats.formulas.forms import family_from_form
from exactqp.formats.formulas.names import declared_names, ordered_names, refuse_lookalikes
from exactqp.formats.program_builder import SparseProgram
from exactqp.model.constraint_program import ConstraintProgram

__all__ = ["family_from_form", "program_from_formulas"]


def program_from_formulas(
    objective: Any, relations: Any = (), *, maximize: bool = False, variables: Any = None
) -> ConstraintProgram:
    """A quadratic objective under linear relations. A variable is free unless a relation bounds it.

    The variables are in the order of their names (x2 before x10), unless ``variables`` lists them.

    >>> program = program_from_formulas("x^2 - 2*x*y", ["x + y <= 1", "0 <= x <= 1/2"])
    >>> program.P, program.ub.T
    (Matrix([
    [ 2, -2],
    [-2,  0]]), Matrix([[1/2, oo]]))
    """
    declared = declared_names(variables)
    reader, program = Reader(), SparseProgram("the program")
    names: Names = {}
    with expansion_budget():
        program.objective = read_polynomial(_scalar(objective), "the objective", reader, names)
        if degree(program.objective) > 2:
            term = max(program.objective, key=len)
            raise InputError(
                f"the objective is not quadratic: "
                f"the term {excerpt(monomial_text(term))} has degree {len(term)}"
            )
        for number, relation in enumerate(_listed(relations), 1):
            within(number, MAX_CONSTRAINTS, "the number of constraints", "the program")
            where = f"constraint {number}"
            for k, (left, sign, right) in enumerate(_links(relation, where, reader, names), 1):
                label = f"c{number}" if k == 1 else f"c{number}.{k}"
                if sign not in ("<=", ">=", "="):
                    kind = "'not equal'" if sign == "!=" else f"a strict inequality ({sign})"
                    raise InputError(f"{where}: {kind} is not supported; use <=, >= or =")
                if not _is_void(left, sign, right, where, declared):
                    add_to(difference := dict(left), negated(right), where)
                    _constrain(program, label, difference, sign, where)
    used = {name for monomial in program.objective for name in monomial} | program.variables.keys()
    found = [name for name in names if name in used or name.lower() not in INFINITIES]
    for name in found:
        if name.startswith(("|", "conj(")):
            raise InputError(f"{excerpt(name)} is not a polynomial in real variables")
    refuse_lookalikes([name for name in found if names[name] is None], found, declared or ())
    program.variables = {}
    for name in ordered_names(found, declared):
        program.declare(name)
    for symbol in [*names.values(), *(variables if isinstance(variables, list | tuple) else ())]:
        if isinstance(symbol, sympy.Basic):
            _assume(program, symbol)
    program.maximize = maximize
    return program.dense()


def _scalar(value: Any) -> Any:
    """x.T * P * x is a 1 x 1 matrix."""
    if isinstance(value, sympy.MatrixBase | sympy.MatrixExpr) and value.shape == (1, 1):
        return value[0, 0]
    return value


def _listed(relations: Any) -> Iterable[Any]:
    if relations is None:
        return ()
    if isinstance(relations, str | bool | sympy.Basic) and not isinstance(relations, sympy.Tuple):
        return [relations]
    if isinstance(relations, Mapping) or not isinstance(relations, Iterable):
        raise InputError(f"expected a list of constraints, found {excerpt(relations)}")
    return relations


def _links(
    relation: Any, where: str, reader: Reader, names: Names, depth: int = 0
) -> Iterator[tuple[Terms, str, Terms]]:
    def side(value: Any) -> Terms:
        if value in (sympy.oo, -sympy.oo):
            return {("\u221e",): mpq(1 if value == sympy.oo else -1)}
        return read_polynomial(value, where, reader, names)

    within(depth, MAX_NESTING, "the nesting", where)
    if isinstance(relation, str):
        yield from parse_relations(relation, where, names)
    elif isinstance(relation, bool):
        raise InputError(f"{where} is {relation}, not a relation; with sympy, write Eq(a, b) for a == b")
    elif relation is sympy.false:
        yield {(): mpq(1)}, "<=", {}
    elif isinstance(relation, sympy.And):
        for part in sorted(relation.args, key=sympy.default_sort_key):
            yield from _links(part, where, reader, names, depth + 1)
    elif isinstance(relation, sympy.Rel):
        left, right = relation.args
        sign = "=" if relation.rel_op == "==" else relation.rel_op
        if left.is_Matrix and right.is_Matrix and left.shape == right.shape:
            for a, b in zip(left.as_explicit(), right.as_explicit()):
                yield side(a), sign, side(b)
        else:
            yield side(left), sign, side(right)
    elif relation is not sympy.true:
        raise InputError(f"{where}: expected a relation with <=, >= or =, found {excerpt(relation)}")


def _is_void(left: Terms, sign: str, right: Terms, where: str, declared: tuple[str, ...] | None) -> bool:
    """Whether one side is an infinity that every number meets, as in x <= inf."""
    for terms, direction in ((left, -1), (right, 1)):
        if len(terms) == 1:
            [(monomial, value)] = terms.items()
            if (
                len(monomial) == 1
                and monomial[0].lower() in INFINITIES
                and monomial[0] not in (declared or ())
            ):
                if sign != ("<=" if value * direction > 0 else ">="):
                    raise InputError(f"{where}: no number meets this infinite bound")
                return True
    return False


def _constrain(program: SparseProgram, label: str, terms: Terms, sign: str, where: str) -> None:
    """Add ``terms sign 0``. An inequality in one variable becomes a bound."""
    if degree(terms) > 1:
        term = excerpt(monomial_text(max(terms, key=len)))
        raise InputError(
            f"{where} is nonlinear (it has the term {term}); only the objective may be quadratic"
        )
    limit = -terms.pop((), mpq(0))
    row = {name: value for (name,), value in terms.items()}
    for name in row:
        program.declare(name)
    if len(row) == 1 and sign != "=":
        [(name, value)] = row.items()
        program.tighten(name, mpq(limit) / value, upper=(sign == "<=") == (value > 0))
    else:
        program.add_row(label, row, None if sign == "<=" else limit, None if sign == ">=" else limit)


def _assume(program: SparseProgram, symbol: Any) -> None:
    """Sympy turns x >= 0 into True for a nonnegative x, so a symbol's assumptions are constraints."""
    name = symbol_name(symbol)
    if name not in program.variables:
        return
    if symbol.is_integer:
        raise InputError(f"{excerpt(name)} is an integer symbol, but integer variables are not supported")
    if symbol.is_positive or symbol.is_negative:
        word = "positive" if symbol.is_positive else "negative"
        weak = "nonnegative" if symbol.is_positive else "nonpositive"
        raise InputError(f"{excerpt(name)} is a {word} symbol, which is a strict inequality; use {weak}=True")
    if symbol.is_real is False or symbol.is_zero is False:
        raise InputError(f"{excerpt(name)} has assumptions that no linear constraint can express")
    if symbol.is_nonnegative:
        program.tighten(name, mpq(0), upper=False)
    if symbol.is_nonpositive:
        program.tighten(name, mpq(0), upper=True)
