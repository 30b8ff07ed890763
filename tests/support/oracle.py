"""Brute-force answers for small problems. It shares neither code nor method with exactqp.

Everything rests on one fact: a quadratic form that attains its minimum on {v >= 0, u'v = 1} attains it at a
point whose support has a nonsingular Lagrange system. So all supports are tried. Entries may be anything
that Fraction reads.
"""

from fractions import Fraction
from itertools import combinations, pairwise

import sympy


def classify(rows):
    """The status "strictly-copositive", "copositive" or "not-copositive", from the minimum on the simplex."""
    least = _least_stationary_value(_fractions(rows), [1] * len(rows))
    return "strictly-copositive" if least > 0 else "copositive" if least == 0 else "not-copositive"


def generator_minimum(D, g, vertices, rays=()):
    """The minimum of x'Dx + 2g'x on conv(vertices) + cone(rays), or None where it is unbounded."""
    D, (g,), points = _fractions(D), _fractions([g]), _fractions([*vertices, *rays])
    u = [1] * len(vertices) + [0] * len(rays)
    form = [
        [_dot(p, [_dot(row, q) for row in D]) + s * _dot(g, q) + t * _dot(g, p) for q, t in zip(points, u)]
        for p, s in zip(points, u)
    ]
    least = _least_stationary_value(form, u)
    shifted = [[a - least * s * t for a, t in zip(row, u)] for row, s in zip(form, u)]
    return None if classify(shifted) == "not-copositive" else least


def threshold(*coefficients):
    """h* of C0 + h C1 + ..., whose domain of copositivity must be a half-line or empty.

    It is None when infinite, and otherwise (minimal polynomial, low, high) with low <= h* <= high. The
    polynomial has coprime integer coefficients, highest first, and the leading one is positive.
    """
    matrices = [_fractions(rows) for rows in coefficients]
    order = range(len(matrices[0]))

    def at(h):
        return [[sum(m[i][j] * h**k for k, m in enumerate(matrices)) for j in order] for i in order]

    def copositive(h):
        return classify(at(h)) != "not-copositive"

    roots = _separated_roots(_factors_of_minors(matrices))
    if copositive(roots[0][1] - 1 if roots else 0):
        raise ValueError("the family is copositive for all small h")
    for root, following in pairwise([*roots, None]):
        if copositive(root[2] + 1 if following is None else (root[2] + following[1]) / 2):
            return root
    return None


def _factors_of_minors(matrices):
    ring, h = sympy.ring("h", sympy.QQ)
    order = len(matrices[0])

    def entry(i, j):
        terms = (sympy.QQ(m[i][j].numerator, m[i][j].denominator) * h**k for k, m in enumerate(matrices))
        return sum(terms, ring.zero)

    def minor(rows, columns):
        if not rows:
            return ring.one
        return sum(
            (-1) ** k * entry(rows[0], j) * minor(rows[1:], columns[:k] + columns[k + 1 :])
            for k, j in enumerate(columns)
        )

    factors = set()
    for support in _supports(order):
        for factor, _ in sympy.Poly(minor(support, support).as_expr(), *ring.symbols).factor_list()[1]:
            factors.add(factor.monic().clear_denoms(convert=True)[1])
    return factors


def _separated_roots(factors):
    width = sympy.Rational(1, 16)
    while True:
        roots = [
            (tuple(map(int, factor.all_coeffs())), Fraction(low.p, low.q), Fraction(high.p, high.q))
            for factor in factors
            for (low, high), _ in factor.intervals(eps=width)
        ]
        roots.sort(key=lambda root: root[1])
        if all(left[2] < right[1] for left, right in pairwise(roots)):
            return roots
        width *= width


def _least_stationary_value(form, u):
    values = []
    for support in _supports(len(u)):
        system = [[*(form[i][j] for j in support), -u[i], 0] for i in support]
        solution = _solve([*system, [*(u[j] for j in support), 0, 1]])
        if solution is not None and min(solution[:-1]) >= 0:
            values.append(solution[-1])  # the multiplier equals the value of the form
    return min(values)


def _solve(augmented):
    rows = _fractions(augmented)
    for k in range(len(rows)):
        pivot = next((i for i in range(k, len(rows)) if rows[i][k]), None)
        if pivot is None:
            return None
        rows[k], rows[pivot] = rows[pivot], rows[k]
        top = [x / rows[k][k] for x in rows[k]]
        rows = [top if i == k else [x - row[k] * y for x, y in zip(row, top)] for i, row in enumerate(rows)]
    return [row[-1] for row in rows]


def _supports(order):
    return (support for size in range(1, order + 1) for support in combinations(range(order), size))


def _fractions(rows):
    return [
        [Fraction(x.p, x.q) if isinstance(x, sympy.Rational) else Fraction(x) for x in row] for row in rows
    ]


def _dot(left, right):
    return sum(a * b for a, b in zip(left, right))


def minimal_zeros(rows):
    """Of a copositive matrix, with entries that add up to 1. A minimal zero is alone on its support."""
    A, found = _fractions(rows), {}
    for support in _supports(len(A)):
        system = [[*(A[i][j] for j in support), 1, 0] for i in support]
        solution = _solve([*system, [*(1 for _ in support), 0, 1]])
        if solution and solution[-1] == 0 and min(solution[:-1]) > 0:
            weights = dict(zip(support, solution))
            found[frozenset(support)] = tuple(weights.get(i, 0) for i in range(len(A)))
    return {zero for support, zero in found.items() if not any(other < support for other in found)}
