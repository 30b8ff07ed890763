"""Exact matrices as the sympy matrices that users get."""

import sympy
from sympy.polys.matrices import DomainMatrix

from exactqp.algebra.numbers import Rows, Vector


def to_sympy(rows: Rows, columns: int | None = None) -> sympy.ImmutableMatrix:
    """A sympy Rational matrix. ``columns`` gives the width of a matrix without rows."""
    field = sympy.QQ
    entries = [[field(int(x.numerator), int(x.denominator)) for x in row] for row in rows]
    shape = (len(rows), len(rows[0]) if rows else columns or 0)
    return DomainMatrix(entries, shape, field).to_Matrix().as_immutable()


def to_column(vector: Vector) -> sympy.ImmutableMatrix:
    return to_sympy([[x] for x in vector], 1)
