"""Seeded problems with small entries, so that ties, singular blocks and degenerate vertices are common."""

import json
from fractions import Fraction
from itertools import combinations

import exactqp
from tests.support.paths import DATA

CASES = DATA / "cases"


def symmetric(rng, order, values):
    rows = [[0] * order for _ in range(order)]
    for i in range(order):
        for j in range(i + 1):
            rows[i][j] = rows[j][i] = rng.choice(values)
    return rows


def low_rank(rng, order, positive, negative, size=2):
    signs = [1] * positive + [-1] * negative
    factor = [[rng.randint(-size, size) for _ in signs] for _ in range(order)]
    return [[sum(s * x * y for s, x, y in zip(signs, a, b)) for b in factor] for a in factor]


def awkward_matrix(rng, order):
    kind = rng.randrange(5)
    if kind == 0:
        return symmetric(rng, order, [-1, 0, 1, 1, 2])
    if kind == 1:
        return low_rank(rng, order, rng.randint(0, order), rng.randint(0, 2))
    if kind == 2:
        pair = low_rank(rng, order, rng.randint(1, order), 0), symmetric(rng, order, [0, 0, 0, 1])
        return [[x + y for x, y in zip(*rows)] for rows in zip(*pair)]
    if kind == 3:
        rows = symmetric(rng, order, [-1, 0, 1, 1, 1])
        return [[1 if i == j else x for j, x in enumerate(row)] for i, row in enumerate(rows)]
    smaller = awkward_matrix(rng, (order + 1) // 2)
    return picked(smaller, [rng.randrange(len(smaller)) for _ in range(order)])


def picked(rows, indices):
    return [[rows[i][j] for j in indices] for i in indices]


def awkward_program(rng, size):
    """Free and boxed variables, implied equalities and, now and then, a contradiction."""
    point = [rng.randint(0, 1) for _ in range(size)]

    def rows(count):
        return [[rng.choice([-1, 0, 0, 1, 1, 2]) for _ in range(size)] for _ in range(count)]

    def at_point(row):
        return sum(a * x for a, x in zip(row, point))

    G, A = rows(rng.randint(0, size + 1)), rows(rng.choice([0, 0, 1, 2]))
    h = [at_point(row) + rng.choice([0, 0, 1, 3]) for row in G]
    if G and rng.random() < 0.3:
        G, h = [*G, [-x for x in G[0]]], [*h, -h[0] - rng.choice([0, 0, 1])]
    boxed = rng.random() < 0.4
    return exactqp.ConstraintProgram(
        awkward_matrix(rng, size),
        [rng.randint(-3, 3) for _ in point] if rng.random() < 0.7 else None,
        G,
        h,
        A,
        [at_point(row) for row in A],
        [0 if boxed else rng.choice([0, 0, 0, None]) for _ in point],
        [1 if boxed else rng.choice([2, None]) for _ in point],
        maximize=rng.random() < 0.3,
    )


def box_program(rng, size):
    values = range(-50, 51)
    return exactqp.ConstraintProgram(symmetric(rng, size, values), rng.choices(values, k=size), lb=0, ub=1)


def stability_number(order, edges):
    """By trying all subsets."""
    edges = set(map(frozenset, edges))
    return max(
        size
        for size in range(1, order + 1)
        for subset in combinations(range(order), size)
        if edges.isdisjoint(map(frozenset, combinations(subset, 2)))
    )


def certified(ask, problem, **options):
    """The answer, once its certificate has been through JSON and the checker."""
    result = ask(problem, certificate=True, **options)
    exactqp.verify(json.loads(json.dumps(result.certificate)), result.problem)
    return result


def fraction(value):
    return Fraction(int(value.p), int(value.q))
