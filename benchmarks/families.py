"""Seeded families of problems."""

import random

import exactqp

IntegerRows = list[list[int]]


def unit_diagonal(order: int, seed: int) -> IntegerRows:
    """Symmetric integers in [-100, 100], with 100 on the diagonal."""
    rng = random.Random(seed)
    rows = [[100] * order for _ in range(order)]
    for i in range(order):
        for j in range(i):
            rows[i][j] = rows[j][i] = rng.randint(-100, 100)
    return rows


def with_inertia(order: int, negative: int, seed: int) -> IntegerRows:
    """G diag(-1 so many times, then 1) G' for a square G of integers in [-9, 9]."""
    rng = random.Random(seed)
    factor = [[rng.randint(-9, 9) for _ in range(order)] for _ in range(order)]
    signs = [-1] * negative + [1] * (order - negative)
    return [[sum(s * x * y for s, x, y in zip(signs, a, b)) for b in factor] for a in factor]


def on_simplex(rows: IntegerRows) -> exactqp.ParametralMatrix:
    """The minimum of x'Ax over the simplex is minus the threshold of this family."""
    return exactqp.ParametralMatrix(rows, u=[1] * len(rows))


def many_generators(negative: int, seed: int) -> exactqp.GeneratorProgram:
    """200 vertices and 10 rays in R^10, with a finite minimum.

    The rays are drawn so that q'Dq' > 0 for every pair. A negative definite D admits no such ray: there, the
    program is bounded only if every ray is zero.
    """
    rng = random.Random(seed)
    form = with_inertia(10, negative, seed + 1000)

    def point() -> list[int]:
        return [rng.randint(-9, 9) for _ in range(10)]

    def product(a: list[int], b: list[int]) -> int:
        return sum(x * entry * y for x, row in zip(a, form) for entry, y in zip(row, b))

    rays: IntegerRows = [[0] * 10] * 10 if negative == 10 else []
    while len(rays) < 10:
        ray = point()
        if all(product(ray, other) > 0 for other in [*rays, ray]):
            rays.append(ray)
    linear = [10 * x for x in point()]
    return exactqp.GeneratorProgram(form, linear, vertices=[point() for _ in range(200)], rays=rays)


def three_dyads(order: int, seed: int) -> exactqp.ParametralMatrix:
    """A + hUU' with k = 3 and three negative eigenvalues. A positive column of U keeps h* finite."""
    rng = random.Random(seed + 2000)
    dyads = [[rng.randint(1, 5), rng.randint(-5, 5), rng.randint(-5, 5)] for _ in range(order)]
    return exactqp.ParametralMatrix(with_inertia(order, 3, seed), U=dyads)


def linear_family(order: int, seed: int) -> exactqp.ParametralMatrix:
    """A + hB with an indefinite B, so that the domain of copositivity is a bounded interval."""
    constant = [[x + 400 for x in row] for row in with_inertia(order, 1, seed)]
    slope = [[x // 10 for x in row] for row in unit_diagonal(order, seed)]
    return exactqp.ParametralMatrix(constant, B=slope)
