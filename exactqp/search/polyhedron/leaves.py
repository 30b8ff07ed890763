"""Exact data for the leaves that close a node of a polyhedron."""

from collections.abc import Sequence
from typing import Any

from exactqp.algebra.linear import combination, congruent, dot, restrict, times
from exactqp.algebra.numbers import Rational, Vector
from exactqp.certificates.rules.polyhedron import PolyhedronNode
from exactqp.model.value import text_rows
from exactqp.search.engine.frontier import Step
from exactqp.search.farkas import in_span
from exactqp.search.orthant.goal import OrthantGoal
from exactqp.search.orthant.leaves import sparse
from exactqp.search.polyhedron.chart import Chart, value_at
from exactqp.search.polyhedron.hints.advisor import Products

_CONE_NODES = 1000


def products_split(products: Products) -> dict[str, Any]:
    return {"weights": sparse(products.weights), "products": products.triangle}


def repaired(
    chart: Chart, best_value: Rational, products: Products, kernel: Sequence[Vector]
) -> dict[str, Any] | None:
    """Solve for the unrounded multipliers, so that the remainder annihilates the kernel exactly."""
    for i, j in products.unrounded:
        products.triangle[i][j] = 0
    size = len(products.weights)
    matrix = [
        [*line, *(products.triangle[j][i] for j in range(i + 1, size))]
        for i, line in enumerate(products.triangle)
    ]
    indices, weights = zip(*products.weights)
    rows, form = [chart.rows[i] for i in indices], chart.node.lowered(best_value)
    errors: list[Rational] = []
    effects: list[list[Rational]] = [[] for _ in products.unrounded]
    for y in kernel:
        slacks = [dot(chart.node.rows[i], y) for i in indices]
        pulls = [w * x for w, x in zip(weights, times(matrix, [w * s for w, s in zip(weights, slacks)]))]
        wanted = times(chart.basis, times(form, y))
        errors += [a - b for a, b in zip(wanted, combination(pulls, rows, len(wanted)))]
        for effect, (i, j) in zip(effects, products.unrounded):
            effect += [slacks[j] * a + slacks[i] * b for a, b in zip(rows[i], rows[j])]
    values = in_span(effects, errors)
    if values is None or min(values, default=0) < 0:
        return None
    dyads = [
        [sparse([(indices[i], x)]), [[indices[j], "1"]]] for (i, j), x in zip(products.unrounded, values)
    ]
    return products_split(products) | {"dyads": dyads, "kernel": text_rows(kernel)}


def cone_leaf(node: PolyhedronNode, best: Vector) -> list[Step] | None:
    """f may stay above the best value on a whole cone: that of the best point's rows, or of the bounds."""
    best_value = value_at(node.form, best)
    by_sparsity = sorted(range(1, len(node.rows)), key=lambda i: sum(map(bool, node.rows[i][:-1])))
    for rows in ([i for i in by_sparsity if not dot(node.rows[i], best)], by_sparsity):
        chosen, rest = [0], restrict(node.basis, node.rows[0])
        for i in rows:
            if len(smaller := restrict(rest, node.rows[i])) < len(rest):
                chosen, rest = [*chosen, i], smaller
        if not rest:
            goal = OrthantGoal(congruent(node.lowered(best_value), node.generators(chosen)), hints=True)
            if (steps := goal.prove_within(_CONE_NODES)) is not None:
                return [["simplex", str(best_value), chosen], *steps]
    return None
