"""Seeded convex programs, and the check of an answer by both checkers."""

import json

import exactqp
from tests.support.problems import low_rank
from tests.support.second_checker import claims as second_checker


def awkward_convex(rng, size):
    """Degenerate and singular, often without an optimum, and at times convex only on its equations."""
    point = [rng.randint(0, 1) for _ in range(size)]

    def rows(count):
        return [[rng.choice([-1, 0, 0, 1, 1, 2]) for _ in range(size)] for _ in range(count)]

    def at_point(row):
        return sum(a * x for a, x in zip(row, point))

    G, A = rows(rng.randint(0, size + 2)), rows(rng.choice([0, 0, 1, 2]))
    h = [rng.choice([at_point(row)] * 4 + [at_point(row) + 2, None]) for row in G]
    b = [at_point(row) for row in A]
    if G and rng.random() < 0.3:
        G, h = [*G, [-x for x in G[0]]], [*h, -at_point(G[0]) - rng.choice([0, 0, 1])]
    if A and rng.random() < 0.3:
        A, b = [*A, [2 * x for x in A[0]]], [*b, 2 * b[0] + rng.choice([0, 0, 1])]
    P = low_rank(rng, size, rng.choice([0, 1, rng.randint(0, size)]), 0)
    if A and rng.random() < 0.5:
        (w,) = rows(1)
        P = [[P[i][j] - A[0][i] * w[j] - w[i] * A[0][j] for j in range(size)] for i in range(size)]
    sense = rng.choice([1, 1, -1])
    return exactqp.ConstraintProgram(
        [[sense * x for x in row] for row in P],
        [rng.randint(-3, 3) for _ in point],
        G,
        h,
        A,
        b,
        [rng.choice([0, 0, 0, x, None]) for x in point],
        [rng.choice([x, 2, 2, None, None]) for x in point],
        maximize=sense < 0,
    )


def doubly_certified(program, **options):
    result = exactqp.solve(program, certificate=True, **options)
    certificate = json.loads(json.dumps(result.certificate))
    exactqp.verify(certificate, program)
    assert second_checker.accepts(certificate)
    return result
