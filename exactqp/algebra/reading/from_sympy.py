"""Sympy expressions to sparse polynomials, by walking the tree: nothing is expanded past the limits."""

from itertools import islice
from typing import Any

import sympy

from exactqp.algebra.fields.constants import algebraic_value
from exactqp.algebra.multivariate import Terms, add_to, constant, power, product, variable
from exactqp.algebra.reading.names import Names, register
from exactqp.algebra.reading.values import Reader
from exactqp.base.errors import InputError, excerpt
from exactqp.base.limits import MAX_NESTING, within

_MOST_PARTS_SHOWN = 300


def terms_of_sympy(expression: Any, where: str, reader: Reader, names: Names, depth: int = 0) -> Terms:
    """``Abs(x)`` and ``conjugate(x)`` become variables of their own, named ``|x|`` and ``conj(x)``."""
    within(depth, 2 * MAX_NESTING, "the depth of the expression", where)
    if isinstance(expression, sympy.Poly):
        expression = expression.as_expr()
    if expression.is_Rational or expression.is_Float:
        return constant(reader.number(expression, where))
    if isinstance(expression, sympy.Expr) and expression.is_number and not expression.has(sympy.Float):
        return constant(algebraic_value(expression, where))
    if _is_variable(expression):
        return variable(register(names, symbol_name(expression), expression, where))
    if isinstance(expression, sympy.Abs | sympy.conjugate) and _is_variable(expression.args[0]):
        name = symbol_name(expression.args[0])
        name = f"|{name}|" if isinstance(expression, sympy.Abs) else f"conj({name})"
        return variable(register(names, name, expression, where))
    if not isinstance(expression, sympy.Add | sympy.Mul | sympy.Pow):
        raise _not_polynomial(expression, where)
    if isinstance(expression, sympy.Pow) and not _is_polynomial_power(expression):
        raise _not_polynomial(expression, where)
    total, *others = [terms_of_sympy(part, where, reader, names, depth + 1) for part in expression.args]
    for other in others:
        if isinstance(expression, sympy.Add):
            add_to(total, other, where)
        else:
            total = (product if isinstance(expression, sympy.Mul) else power)(total, other, where)
    return total


def symbol_name(symbol: Any) -> str:
    return str(symbol.name if isinstance(symbol, sympy.Symbol) else symbol)


def written_text(formula: Any) -> str | None:
    """The formula in plain text, to be shown. It is None if sympy's spelling is long, or not plain."""
    if isinstance(formula, str):
        return " ".join(formula.split())
    if isinstance(formula, sympy.Rel):
        sides = [written_text(side) for side in formula.args]
        return None if None in sides else f"{sides[0]} {formula.rel_op.replace('==', '=')} {sides[1]}"
    if not isinstance(formula, sympy.Expr) or formula.is_Matrix:
        return None
    parts = list(islice(sympy.preorder_traversal(formula), _MOST_PARTS_SHOWN + 1))
    if len(parts) > _MOST_PARTS_SHOWN or not all(map(_is_plain, parts)):
        return None
    return str(sympy.sstr(formula, full_prec=False)).replace("**", "^")


def _is_plain(part: Any) -> bool:
    if part.is_Rational:
        return bool(max(abs(part.p), part.q).bit_length() <= 256)
    if part.is_Symbol:
        return bool(part.name.isidentifier())
    return bool(part.is_Add or part.is_Mul or part.is_Pow or part.is_Float)


def _is_polynomial_power(expression: Any) -> bool:
    return bool(expression.exp.is_Integer or expression.exp.is_Float or expression.is_number)


def _is_variable(expression: Any) -> bool:
    kinds = sympy.Symbol | sympy.Indexed | sympy.matrices.expressions.matexpr.MatrixElement
    return isinstance(expression, kinds) and expression.is_commutative is not False


def _not_polynomial(expression: Any, where: str) -> InputError:
    try:
        shown = excerpt(str(expression))
    except ValueError:  # it holds an integer that Python declines to print
        shown = excerpt(expression)
    return InputError(
        f"{where}: {shown} is not a rational number or a polynomial with algebraic coefficients"
    )
