"""What the pivots of a node tell: a counterexample, or where to branch."""

from collections.abc import Sequence
from typing import Any

from exactqp.certificates.rules.orthant import OrthantNode


def counterexample(node: OrthantNode, at: int, one: Any) -> dict[int, Any]:
    """From a surviving pivot that is not positive: a negative value, or a zero in a strict proof."""
    row = node.schur[at]
    x = {i: weights[at] for i, weights in zip(node.fixed, node.weights)} | {node.free[at]: node.scale}
    k = next((j for j, entry in zip(node.free, row) if entry < 0), None)
    if row[at] < 0 or k is None:
        return x
    # x is a zero, and the form falls from it towards index k. With a = A_kk, its value at
    # (1 + a^2) x + fall e_k is -fall^2 (2 + 2a^2 - a), which is negative for every a.
    fall = -sum((entry * node.matrix[k][i] for i, entry in x.items()), start=one - one)
    stretch = one + node.matrix[k][k] * node.matrix[k][k]
    return {i: stretch * entry for i, entry in x.items()} | {k: fall}


def cheapest_index(node: OrthantNode) -> int:
    """Branch within the row of weights that has the fewest positive entries: without them it closes."""
    positions: Sequence[int] = range(len(node.free))
    if node.weights:
        positions = min(([a for a, x in enumerate(row) if not x <= 0] for row in node.weights), key=len)
    return node.free[min(positions, key=lambda a: sum(x < 0 for x in node.schur[a]))]
