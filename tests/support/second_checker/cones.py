"""Cones for the second checker, by brute force: an extreme ray is where enough rows vanish."""

from fractions import Fraction
from itertools import combinations

from tests.support.second_checker.numbers import dot, index, items, need, sparse


def solutions(rows, size):
    """A basis of the null space."""
    basis = [[Fraction(i == j) for j in range(size)] for i in range(size)]
    for row in rows:
        values = [dot(row, v) for v in basis]
        k = next((k for k, value in enumerate(values) if value), None)
        if k is not None:
            pivot, lead = basis.pop(k), values.pop(k)
            basis = [[a - value / lead * b for a, b in zip(v, pivot)] for v, value in zip(basis, values)]
    return basis


def mix(weights, vectors):
    return [dot(weights, column) for column in zip(*vectors)]


def scaled(y):
    last = next(x for x in reversed(y) if x)
    return tuple(Fraction(1) * x / (last if last > 0 else -last) for x in y)


def generators(rows, equations, size):
    """Of the cone on which the rows are nonnegative and the equations vanish. A line gives two."""
    lines = solutions([*equations, *rows], size)
    basis = solutions([*equations, *lines], size)
    reduced = {scaled(values) for row in rows if any(values := [dot(row, v) for v in basis])}
    found = {scaled([side * x for x in line]) for line in lines for side in (1, -1)}
    for chosen in combinations(reduced, len(basis) - 1) if basis else ():
        if len(edges := solutions(chosen, len(basis))) == 1:
            for weights in (edges[0], [-x for x in edges[0]]):
                if all(dot(row, weights) >= 0 for row in reduced):
                    found.add(scaled(mix(weights, basis)))
    return sorted(found)


def is_mixture(y, vectors):
    if not any(y) or scaled(y) in vectors:
        return True
    return all(dot(row, y) >= 0 for row in generators(vectors, [], len(y)))


class Pairs:
    """``rows`` give the coordinates as linear functions: p slacks, their p multipliers, and perhaps more."""

    RULES = {"pair": 1, "empty": 1, "leaf": 0}  # noqa: RUF012

    def __init__(self, rows, p, equations, positive, size, at_leaf):
        self.rows, self.p, self.equations, self.positive = rows, p, equations, positive
        self.size, self.at_leaf = size, at_leaf

    def child(self, zero, *positive):
        equations = [*self.equations, self.rows[zero]]
        return Pairs(self.rows, self.p, equations, {*self.positive, *positive}, self.size, self.at_leaf)

    def pair(self, k):
        index(k, 2 * self.p)
        return [self.child(k), self.child(k + self.p if k < self.p else k - self.p, k)]

    def empty(self, weights):
        weights = sparse(items(weights), len(self.rows))
        total = mix(list(weights.values()), [self.rows[k] for k in weights])
        need(self.positive & set(weights))
        need(not any(dot(total, v) for v in solutions(self.equations, self.size)))
        return []

    def leaf(self):
        self.at_leaf(generators(self.rows, self.equations, self.size))
        return []
