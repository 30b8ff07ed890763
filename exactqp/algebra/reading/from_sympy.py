"""Sympy expressions to sparse polynomials, by walking the tree: nothing is expanded past the limits."""

from typing import Any

import sympy

from exactqp.algebra.multivariate import Terms, add_to, constant, power, product, variable
from exactqp.algebra.reading.names import Names, register
from exactqp.algebra.reading.values import Reader
from exactqp.base.errors import InputError, excerpt
from exactqp.base.limits import MAX_NESTING, within


def terms_of_sympy(expression: Any, where: str, reader: Reader, names: Names, depth: int = 0) -> Terms:
    """``Abs(x)`` and ``conjugate(x)`` become variables of their own, named ``|x|`` and ``conj(x)``."""
    within(depth, 2 * MAX_NESTING, "the depth of the expression", where)
    if isinstance(expression, sympy.Poly):
        expression = expression.as_expr()
    if expression.is_Rational or expression.is_Float:
        return constant(reader.number(expression, where))
    if _is_variable(expression):
        return variable(register(names, symbol_name(expression), expression, where))
    if isinstance(expression, sympy.Abs | sympy.conjugate) and _is_variable(expression.args[0]):
        name = symbol_name(expression.args[0])
        name = f"|{name}|" if isinstance(expression, sympy.Abs) else f"conj({name})"
        return variable(register(names, name, expression, where))
    if not isinstance(expression, sympy.Add | sympy.Mul | sympy.Pow):
        raise _not_polynomial(expression, where)
    if isinstance(expression, sympy.Pow) and not (expression.exp.is_Integer or expression.exp.is_Float):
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


def _is_variable(expression: Any) -> bool:
    kinds = sympy.Symbol | sympy.Indexed | sympy.matrices.expressions.matexpr.MatrixElement
    return isinstance(expression, kinds) and expression.is_commutative is not False


def _not_polynomial(expression: Any, where: str) -> InputError:
    try:
        shown = excerpt(str(expression))
    except ValueError:  # it holds an integer that Python declines to print
        shown = excerpt(expression)
    return InputError(f"{where}: {shown} is not a rational number or a polynomial with rational coefficients")
