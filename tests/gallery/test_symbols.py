"""The examples with algebraic entries or a parameter, against answers that are found without exactqp."""

from itertools import pairwise

import pytest
import sympy
from sympy import Matrix, Rational, cos, pi, sin, sqrt

import exactqp
from tests.support import oracle

ENTRIES = {entry.name: entry for entry in exactqp.examples()}


def answer(name, **options):
    result = getattr(exactqp, ENTRIES[name].command)(exactqp.example(name), certificate=True, **options)
    assert exactqp.verify(result.certificate, exactqp.example(name))
    return result


def is_zero(expression):
    x = sympy.Symbol("x")
    return sympy.minimal_polynomial(expression, x) == x


@pytest.mark.parametrize("method", ["auto", "I", "I-prime", "II", "III"])
def test_the_regular_pentagon_beats_a_fine_walk_along_its_edges(method):
    corners = [Matrix([cos(2 * k * pi / 5), sin(2 * k * pi / 5)]).evalf() for k in range(6)]
    walk = [a + (b - a) * k / 10 for a, b in pairwise(corners) for k in range(10)]
    value = answer("regular-pentagon", method=method).value
    assert is_zero(value - sympy.sympify(ENTRIES["regular-pentagon"].answer))
    assert float(value) == pytest.approx(max(float(x * y) for x, y in walk))


def test_hildebrands_matrix_has_the_stated_zero_and_rounding_changes_its_class():
    A, zero = exactqp.example("hildebrand").at(0), Matrix([1, 2 * cos(pi / 7), 1, 0, 0])
    assert is_zero((zero.T * A * zero)[0])
    assert answer("hildebrand").status == "copositive"
    for rounded, status in ((sympy.floor, "not-copositive"), (sympy.ceiling, "strictly-copositive")):
        assert oracle.classify((A * 10**20).applyfunc(rounded).tolist()) == status


def test_the_frontier_agrees_with_brute_force():
    result, returns = answer("frontier"), (2, 5, 8)
    assert result.breakpoints == (Rational(19, 8), Rational(13, 2))
    for r in (Rational(k, 8) for k in range(17, 64, 2)):
        unit = sympy.eye(3)
        pairs = [(i, j) for i in range(3) for j in range(3) if returns[i] < r < returns[j]]
        vertices = [
            ((returns[j] - r) * unit[i, :] + (r - returns[i]) * unit[j, :]) / (returns[j] - returns[i])
            for i, j in pairs
        ]
        least = oracle.generator_minimum(
            [[1, 0, 0], [0, 4, 1], [0, 1, 9]], [0] * 3, [list(v) for v in vertices]
        )
        assert result.at(r).value == Rational(least)


def test_the_optimum_jumps_at_the_square_root_of_two():
    t, pieces = sympy.Symbol("t"), answer("jump").pieces
    assert [(piece.interval[1], piece.value, list(piece.x)) for piece in pieces] == [
        (sqrt(2), -2, [0, 1]),
        (3, -(t**2), [t, 0]),
        (sympy.oo, 9 - 6 * t, [3, 0]),
    ]
