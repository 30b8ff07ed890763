"""Matrices in several parameters, and what ``copositive`` says of them at a point."""

from fractions import Fraction
from functools import cache
from itertools import product

import sympy

import exactqp

ORBITS = ["0 <= r <= 1", "-1 <= c <= 1"]
MIXING = "(l3 + l4*r^2 + l5*r^2*c)/2"
INERT = exactqp.SymbolicMatrix([["l1", MIXING], [MIXING, "l2"]], for_all=ORBITS)
DOUBLETS_AND_SINGLET = exactqp.SymbolicMatrix(
    [["l1", MIXING, "k1/2"], [MIXING, "l2", "k2/2"], ["k1/2", "k2/2", "lS"]], for_all=ORBITS
)
# Inner values too, so that the ends are not taken on trust.
_ORBIT_VALUES = {"r": (0, Fraction(1, 2), 1), "c": (-1, 0, 1)}


def generic(order):
    return [[f"a{min(i, j) + 1}{max(i, j) + 1}" for j in range(order)] for i in range(order)]


def circulant(*row):
    return [[row[(j - i) % len(row)] for j in range(len(row))] for i in range(len(row))]


def random_pattern(rng, order):
    """With repeated entries, zeros and products, so that minors factor and conditions coincide."""
    diagonal = ["a", "a", "b", 1, 1, 2, 0, "a + b", "a^2", "4*a", "a + r"]
    beside = ["b", "b", "d", "d", "-a", "-d", 0, 1, -1, "b*d", "b - 1", "b + d*r", "d*c", "r^2*c*b"]
    upper = {(i, j): rng.choice(beside if i < j else diagonal) for i in range(order) for j in range(i, order)}
    text = " ".join(map(str, upper.values()))
    if "r^2" in text:
        upper = {place: str(x).replace("r^2", "r").replace("r", "r^2") for place, x in upper.items()}
    assume = rng.choice([[], [], ["a > 0"], ["a >= 0", "b <= 0"], ["d >= b"], ["-1 < b < 1"], ["a*d = 1"]])
    return exactqp.SymbolicMatrix(
        [[upper[min(i, j), max(i, j)] for j in range(order)] for i in range(order)],
        parameters=["a", "b", "d"],
        assume=assume,
        for_all=[each for each, name in zip(ORBITS, "rc") if name in text],
    )


@cache
def _status(matrix):
    return exactqp.copositive(matrix).status


def passes(matrix, point, strict=False):
    good = {"strictly-copositive"} | (set() if strict else {"copositive"})
    names = [orbit.name for orbit in matrix.exact.orbits]
    for values in product(*(_ORBIT_VALUES[name] for name in names)):
        full = point | dict(zip(names, values))
        rows = tuple(tuple(entry.at(full) for entry in row) for row in matrix.exact.entries)
        if _status(rows) not in good:
            return False
    return True


def substituted(condition, point):
    """All at once, so that sympy meets every root, even where an earlier condition has failed."""
    return bool(condition.xreplace({sympy.Symbol(name): sympy.Rational(x) for name, x in point.items()}))
