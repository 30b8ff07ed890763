"""The split rule, for both kinds of node: a form is semidefinite once products of constraints are removed."""

from typing import Any

from gmpy2 import mpq

from exactqp.algebra.linear import congruent, identity, restrict, times, transpose
from exactqp.algebra.numbers import Integer, Rational, Rows, integer_rows, primitive
from exactqp.base.clock import tick
from exactqp.certificates import fields
from exactqp.certificates.fields import require


def remainder(form: Rows, rows: Rows, equations: Rows, basis: Rows, data: Any) -> list[list[Integer]]:
    """A matrix that is semidefinite exactly if form - G'NG is so on the null space of the equations.

    G is ``rows``, ``basis`` spans that null space, and ``data`` gives N >= 0 and vectors of the kernel.
    """
    data = fields.record(data, "a split", optional=("weights", "products", "dyads", "kernel"))
    length = len(form)
    multipliers, scale = integer_rows(_multipliers(data, len(rows)))
    removed = congruent(multipliers, transpose(rows))
    whole, form_scale = integer_rows(form)
    rest = [[scale * x - form_scale * y for x, y in zip(*pair)] for pair in zip(whole, removed)]
    kernel = [primitive(vector) for vector in fields.rows(data.get("kernel", []), "the kernel", length)]
    for vector in kernel:
        require(not any(times(equations, vector)), "a kernel vector breaks an equation")
        require(not any(times(basis, times(rest, vector))), "a kernel vector is not in the kernel")
    # The form does not change along the kernel, so a complement of it decides.
    while kernel := [vector for vector in kernel if any(vector)]:
        axis = identity(length)[max(i for i, x in enumerate(kernel[0]) if x)]
        kernel, basis = restrict(kernel, axis), restrict(basis, axis)
    return congruent(rest, basis)


def _multipliers(data: dict[str, Any], count: int) -> list[list[Rational]]:
    """The symmetric matrix N. Every term that goes into it is checked to be nonnegative."""
    total = [[mpq(0)] * count for _ in range(count)]
    weights = list(fields.sparse(data.get("weights", []), "the weights", count).items())
    triangle = fields.items(data.get("products", []), "the products", len(weights))
    for size, ((i, weight), line) in enumerate(zip(weights, triangle), 1):
        tick()
        entries = fields.items(line, "a row of the products", size)
        require(all(type(x) is int and x >= 0 for x in entries), "the products must be nonnegative integers")
        for (j, other), entry in zip(weights, entries):
            if entry:
                total[i][j] = total[j][i] = weight * other * entry
    for dyad in fields.items(data.get("dyads", []), "the dyads"):
        left, right = (fields.sparse(side, "a dyad", count) for side in fields.items(dyad, "a dyad", 2))
        for i, a in left.items():
            tick()
            for j, b in right.items():
                total[i][j] += a * b
                total[j][i] += a * b
    return total
