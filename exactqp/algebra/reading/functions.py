"""The functions that a formula may apply to constants: those that give real algebraic numbers."""

from gmpy2 import mpq

from exactqp.algebra import multivariate
from exactqp.algebra.fields.constants import cos_pi, polynomial_root, sin_pi, tan_pi
from exactqp.algebra.multivariate import Terms, constant, constant_value, quotient, univariate
from exactqp.algebra.numbers import Number, all_rational
from exactqp.base.errors import InputError, excerpt

ROOTS = {"sqrt": 2, "cbrt": 3, "\u221a": 2, "\u221b": 3, "\u221c": 4}
_TRIGONOMETRIC = {"cos": cos_pi, "sin": sin_pi, "tan": tan_pi}
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan"}
ALGEBRAIC = frozenset((*ROOTS, *_TRIGONOMETRIC, *_RECIPROCALS, "root", "crootof", "rootof"))
_PI = (("pi",), ("Pi",), ("\u03c0",))


def applied(function: str, arguments: list[Terms], written: str, where: str) -> Terms:
    """The value of one of the ``ALGEBRAIC`` functions. ``written`` is the whole call, for messages."""
    count = 2 if function in ("root", "crootof", "rootof") else 1
    if len(arguments) != count:
        raise InputError(
            f"{where}: {excerpt(written)} must have {'two arguments' if count > 1 else 'one argument'}"
        )
    if function in ROOTS:
        return _root(arguments[0], ROOTS[function], written, where)
    if function == "root":
        return _root(arguments[0], _whole(arguments[1], 1, written, where), written, where)
    if count == 2:
        if len({name for monomial in arguments[0] for name in monomial}) != 1:
            raise InputError(f"{where}: {excerpt(written)} needs a polynomial in one name")
        return constant(
            polynomial_root(univariate(arguments[0]), _whole(arguments[1], 0, written, where), where)
        )
    angle = _multiple_of_pi(arguments[0], written, where)
    if function == "cot":  # it is zero where the tangent is infinite
        return constant(tan_pi(mpq(1, 2) - angle, where))
    value = constant(_TRIGONOMETRIC[_RECIPROCALS.get(function, function)](angle, where))
    return quotient(constant(mpq(1)), value, where) if function in _RECIPROCALS else value


def _root(radicand: Terms, index: int, written: str, where: str) -> Terms:
    value = constant_value(radicand)
    if value is None:
        raise _not_algebraic(written, where)
    if value < 0 and index % 2:
        return multivariate.negated(_root(constant(-value), index, written, where))
    return multivariate.power(radicand, constant(mpq(1, index)), where)


def _whole(terms: Terms, least: int, written: str, where: str) -> int:
    value = constant_value(terms)
    if value is None or not all_rational([value]) or value.denominator != 1 or value < least:
        raise InputError(
            f"{where}: the last argument of {excerpt(written)} must be a whole number from {least} on"
        )
    return int(value)


def _multiple_of_pi(angle: Terms, written: str, where: str) -> Number:
    if len(angle) > 1 or any(monomial not in _PI for monomial in angle) or not all_rational(angle.values()):
        raise _not_algebraic(written, where)
    return next(iter(angle.values()), mpq(0))


def _not_algebraic(written: str, where: str) -> InputError:
    return InputError(
        f"{where}: {excerpt(written)} is not a rational number or a real algebraic one; "
        f"roots are taken of constants, and angles are rational multiples of pi"
    )
