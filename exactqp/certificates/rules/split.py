"""The split rule, for both kinds of node: a form is semidefinite once products of constraints are removed."""

from typing import Any

from gmpy2 import mpq

from exactqp.algebra.linear import congruent, identity, restrict, times
from exactqp.algebra.numbers import Rational, Rows, integer_rows, primitive
from exactqp.base.clock import tick
from exactqp.certificates import fields
from exactqp.certificates.fields import require


def remainder(form: Rows, rows: Rows, equations: Rows, basis: Rows, data: Any) -> list[list[Rational]]:
    """A matrix that is semidefinite exactly if form - G'NG is so on the null space of the equations.

    G is ``rows``, ``basis`` spans that null space, and ``data`` gives N >= 0 and vectors of the kernel.
    """
    data = fields.record(data, "a split", optional=("weights", "products", "dyads", "kernel"))
    length = len(form)
    used, fractions = _multipliers(data, len(rows))
    multipliers, scale = integer_rows(fractions)
    removed = congruent(multipliers, [[rows[i][k] for i in used] for k in range(length)])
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


def _multipliers(data: dict[str, Any], count: int) -> tuple[list[int], Rows]:
    """The rows that are used, and the symmetric matrix N on them. Every term is checked to be nonnegative."""
    weights = fields.sparse(data.get("weights", []), "the weights", count)
    dyads = [
        [fields.sparse(side, "a dyad", count) for side in fields.items(dyad, "a dyad", 2)]
        for dyad in fields.items(data.get("dyads", []), "the dyads")
    ]
    triangle = fields.items(data.get("products", []), "the products", len(weights))
    lines = [fields.items(line, "a row of the products", size) for size, line in enumerate(triangle, 1)]
    used = list(dict.fromkeys([*weights, *(i for dyad in dyads for side in dyad for i in side)]))
    place = {i: k for k, i in enumerate(used)}
    total = [[mpq(0)] * len(used) for _ in used]
    for i, (weight, line) in enumerate(zip(weights.values(), lines)):  # the weights' rows come first
        tick()
        require(all(type(x) is int and x >= 0 for x in line), "the products must be nonnegative integers")
        for j, (other, entry) in enumerate(zip(weights.values(), line)):
            if entry:
                total[i][j] = total[j][i] = weight * other * entry
    for left, right in dyads:
        for i, a in left.items():
            tick()
            for j, b in right.items():
                total[place[i]][place[j]] += a * b
                total[place[j]][place[i]] += a * b
    return used, total
