"""False claims, each with a proof that fails in just one condition of one rule."""

import json

import pytest

import exactqp
from exactqp import CertificateError
from tests.support import oracle
from tests.support.forging import (
    ALL,
    CONVEX,
    LEAF,
    LIMIT,
    OUT,
    SLOPE,
    TREE,
    at_least,
    constraints,
    copositive,
    cover,
    farkas,
    generators,
    not_copositive,
    root,
    strict,
    tree,
    witness,
)
from tests.support.second_checker import claims as second_checker

BAD, FLAT, ZERO = [[1, -2], [-2, 1]], [[1, -1], [-1, 1]], [[0, 0], [0, 0]]
MIXED = [[[1, 0], [0, 1]], [[0, 1], [1, 0]]]
SQRT2 = root([1, 0, -2], 1, 2)
ONE = {"status": "finite", "value": 1, "decimal": "1." + "0" * 49, **root([1, -1], 1, 1)}
RISING = {"q": [1], "lb": [-1], "ub": [1]}
FALLING = {"q": [-1], "lb": [0], "ub": [1]}
PINNED = {"q": [1], "A": [[1]], "b": [0]}
LINE, EMPTY = ["line", ["1"]], ["tight", [[0, "1"]]]

FORGERIES = {
    "witness: a negative entry": not_copositive([[1, 2], [2, 1]], [1, -1]),
    "witness: only a zero": not_copositive([[0]], [1]),
    "zero: the null vector": copositive([[1]], [0]),
    "zero: a positive value": copositive([[1]], [1]),
    "zero: beyond the last index": copositive([[1]], [0, 1]),
    "zero: no proof of the rest": copositive([[0, 0], [0, -1]], [1, 0]),
    "matrix: not symmetric": strict([[1, -3], [0, 1]]),
    "pruning: a zero row in a strict tree": strict([[0]]),
    "pruning: a weight that changes sign": cover(MIXED, [], [tree(["branch", 0])], ALL),
    "pruning: a diagonal entry that changes sign": cover(
        [[[9, 1, -8], [1, 9, -8], [-8, -8, 9]], [[0] * 3] * 3, [[0, 1, 0], [1, 0, 0], [0, 0, 0]]],
        [],
        [tree(["branch", 0], ["branch", 1])],
        ALL,
    ),
    "tree: an open root": strict(BAD),
    "branch: a negative pivot": strict([[-1]], ["branch", 0]),
    "branch: a zero pivot": strict([[0]], ["branch", 0]),
    "branch: no first child": strict(BAD, ["branch", 0]),
    "branch: no second child": strict([[1, -1, 0], [-1, 2, 0], [0, 0, -1]], ["branch", 0]),
    "blocks: joined": strict(BAD, ["blocks"]),
    "blocks: joined at some h": cover(MIXED, [], [tree(["blocks"])], ALL),
    "twins: both dropped": strict([[-1, -1], [-1, -1]], ["twins"]),
    "twins: unlike on a fixed index": strict([[4, -3, -8], [-3, 4, 4], [-8, 4, 4]], ["branch", 0], ["twins"]),
    "merge: an index left out": strict(BAD, ["merge", [[0]]]),
    "merge: an index twice": strict(BAD, ["merge", [[0, 0]]]),
    "merge: no fixed index": strict(BAD, ["branch", 0], ["merge", [[1]]]),
    "merge: an empty group": strict(BAD, ["merge", [[0, 1], []]]),
    "merge: not the least entry": strict(BAD, ["merge", [[0, 1]]]),
    "merge: indefinite": strict(BAD, ["merge", [[0], [1]]]),
    "merge: singular": strict(FLAT, ["merge", [[0], [1]]]),
    "merge: on an interval": cover(MIXED, [], [tree(["merge", [[0], [1]]])], ALL),
    "split: indefinite": strict(BAD, ["split", {}]),
    "split: singular": strict(FLAT, ["split", {}]),
    "split: a zero pivot with a row": copositive([[0, -1], [-1, 1]], [1, 0], ["split", {}]),
    "split: a kernel in a strict tree": strict(FLAT, ["split", {"kernel": [["1", "1"]]}]),
    "split: not a kernel": copositive([[0, -1], [-1, 1]], [1, 0], ["split", {"kernel": [["1", "0"]]}]),
    "split: a kernel twice": copositive(
        [[1, -1, 0], [-1, 1, 0], [0, 0, -1]], [1, 1, 0], ["split", {"kernel": [["1", "1", "0"]] * 3}]
    ),
    "split: a negative product": strict(
        BAD, ["split", {"weights": [[0, "1"], [1, "1"]], "products": [[0], [-2, 0]]}]
    ),
    "split: a negative weight": strict(
        BAD, ["split", {"weights": [[0, "1"], [1, "-1"]], "products": [[0], [2, 0]]}]
    ),
    "split: a negative dyad": strict(BAD, ["split", {"dyads": [[[[0, "1"]], [[1, "-2"]]]]}]),
    "split: indefinite where a fixed slope vanishes": strict(BAD, ["branch", 0], ["split", {}]),
    "split: singular where a fixed slope vanishes": strict(FLAT, ["branch", 0], ["split", {}]),
    "split: a kernel off the subspace": copositive(
        [[1, -2, 0], [-2, 1, 0], [0, 0, 0]], [0, 0, 1], ["branch", 0], ["split", {"kernel": [["0", "1"]]}]
    ),
    "split: on an interval": cover(MIXED, [], [tree(["split", {}])], ALL),
    "enclose: a constant matrix": strict(BAD, ["enclose", "0", "1"]),
    "enclose: the whole line": cover([0, 1], [], [tree(["enclose", "0", "1"])], ALL),
    "enclose: a left half-line": cover([0, 1], [1], [tree(["enclose", "0", "1"]), TREE, TREE], ALL),
    "enclose: a right half-line": cover([0, -1], [-1], [TREE, TREE, tree(["enclose", "-1", "0"])], ALL),
    "enclose: low is too high": cover(
        [0, 1], [-1, 1], [OUT, OUT, tree(["enclose", "0", "1"]), TREE, TREE], [[-1, "oo"]]
    ),
    "enclose: high is too low": cover(
        [0, -1], [-1, 1], [TREE, TREE, tree(["enclose", "-1", "0"]), OUT, OUT], [["-oo", 1]]
    ),
    "enclose: upper bounds": cover(
        [0, 1], [-1, 1], [OUT, OUT, tree(["enclose", "-1", "1"]), TREE, TREE], [[-1, "oo"]]
    ),
    "enclose: no fixed index": cover(
        [BAD, ZERO],
        [0, 1],
        [*[witness([1], [1])] * 2, tree(["branch", 0], ["enclose", "0", "1"]), *[witness([1], [1])] * 2],
        [[0, 1]],
    ),
    "signs: unlike at the ends": cover([0, -1], [], [TREE], ALL),
    "signs: two roots within a line": cover([-1, 0, 1], [], [TREE], ALL),
    "signs: two roots within an interval": cover([-1, 0, 1], [-2, 2], [TREE] * 5, ALL),
    "signs: a double root": cover([0, 0, -1], [], [OUT], []),
    "signs: a double root within an interval": cover([0, 0, -1], [-1, 1], [OUT] * 5, []),
    "signs: roots at both ends": cover([-1, 0, 1], [-1, 1], [TREE] * 5, ALL),
    "signs: zero at an irrational point": cover(
        [-4, 0, 4, 0, -1], [root([1, 0, -2], -2, -1), SQRT2], [OUT] * 5, []
    ),
    "signs: nearly zero at an irrational point": cover(
        [-4 * 10**80 - 1, 0, 4 * 10**80, 0, -(10**80)], [SQRT2], [OUT, TREE, OUT], [["sqrt(2)", "sqrt(2)"]]
    ),
    "signs: a pivot that changes sign": cover([0, 1], [], [tree(["branch", 0])], ALL),
    "cover: too few cells": cover([0, 1], [0], [OUT], []),
    "cover: a negative witness": cover([[[1, 2], [2, 1]], ZERO], [], [witness([1], [-1])], []),
    "cover: a witness that changes sign": cover(
        [[[0, 0], [0, 0]], [[0, 0], [0, 0]], [[0, 0], [0, 0]], [[0, -1], [-1, 0]]],
        [-1, 0],
        [witness([1], [1, 0]), witness([1], [1, 0]), witness([1], [1, 0]), TREE, witness([1], [1])],
        [[0, 0]],
    ),
    "cover: a witness of value zero": cover([0, 0], [], [OUT], []),
    "cover: a witness for some h": cover([0, 1], [], [OUT], []),
    "limit: an interval": cover([-1, 0, 1], [-1, 1], [TREE, TREE, LIMIT, TREE, TREE], ALL),
    "limit: of nothing": cover([-1, 0], [0], [OUT, LIMIT, OUT], [[0, 0]]),
    "limit: in a circle": cover([-1, 0], [0, 1], [OUT, LIMIT, CONVEX, LIMIT, OUT], [[0, 1]]),
    "convex: not linear": cover([-1, 0, 1], [-1, 1], [TREE, TREE, CONVEX, TREE, TREE], ALL),
    "convex: a half-line": cover([0, -1], [0], [TREE, TREE, CONVEX], ALL),
    "convex: one proved end": cover([0, -1], [0, 1], [TREE, TREE, CONVEX, OUT, OUT], [["-oo", 1]]),
    "slope: not linear": cover([0, 1, -1], [0], [OUT, TREE, SLOPE], [[0, "oo"]]),
    "slope: from no proved point": cover([0, 1], [-1], [OUT, OUT, SLOPE], [[-1, "oo"]]),
    "slope: from no point": cover([0, 1], [], [SLOPE], ALL),
    "slope: falling to the right": cover([0, -1], [0], [TREE, TREE, SLOPE], ALL),
    "slope: falling to the left": cover([0, 1], [0], [SLOPE, TREE, TREE], ALL),
    "domain: not the one proved": cover([0, 1], [0], [OUT, TREE, TREE], ALL),
    "threshold: not infinite": cover([0, 1], [0], [OUT, TREE, TREE], {"status": "infinite"}),
    "threshold: not the one proved": cover([0, 1], [0], [OUT, TREE, TREE], ONE),
    "threshold: another value": cover([-1, 1], [1], [OUT, TREE, TREE], {**ONE, "value": 2}),
    "generators: a negative z": generators(0, 1, [0, 1], [], x=[-1], value=-2, y=[], z=[2, -1]),
    "generators: a negative y": generators(0, 1, [0], [1], x=[-1], value=-2, y=[-1], z=[1]),
    "generators: z adds up to 0": generators(0, 1, [1], [], y=[], z=[0]),
    "generators: x is elsewhere": generators(0, 1, [1], [], y=[], z=[1]),
    "generators: the value is not reached": generators(0, 1, [0], [], value=-1, y=[], z=[1]),
    "generators: a better vertex": generators(0, 1, [0, -1], [], y=[], z=[1, 0]),
    "generators: a falling ray": generators(0, 1, [0], [-1], y=[0], z=[1]),
    "generators: a ray backwards": generators(0, 1, [0], [1], y=[0], z=[1], ray=[-1], ray_weights=[-1]),
    "generators: a foreign ray": generators(0, 1, [0], [1], y=[0], z=[1], ray=[-1], ray_weights=[1]),
    "generators: infeasible": generators(0, 1, [0], [], farkas={}),
    "x: below its bound": constraints({"q": [1], "lb": [1]}, at_least(1, 1)),
    "x: above its bound": constraints({"q": [-1], "ub": [-1]}, at_least(1, 1)),
    "x: beyond a row": constraints({"q": [-1], "G": [[1]], "h": [-1]}, at_least(1, 1)),
    "x: off an equation": constraints({**PINNED, "b": [1]}, LEAF),
    "x: not of that value": constraints(PINNED, LEAF, value=-1),
    "x: least, and not largest": constraints(
        {**RISING, "sense": "maximize"}, at_least(-1, 1), x=[-1], value=-1
    ),
    "ray: from outside": constraints({"q": [-1], "G": [[0]], "h": [-1]}, ray=[1]),
    "ray: through a bound": constraints(FALLING, ray=[1]),
    "ray: off an equation": constraints(PINNED, ray=[-1]),
    "ray: level": constraints({"q": [0]}, ray=[1]),
    "ray: falls, and then rises": constraints({"P": [[1]], "q": [-1]}, ray=[1]),
    "farkas: a negative multiplier": farkas(RISING, lb=[-1], ub=[-1]),
    "farkas: a negative multiplier of a row": farkas({"q": [0], "G": [[0]], "h": [1]}, G=[-1]),
    "farkas: an absent bound": farkas({"q": [1], "lb": [1]}, lb=[1], ub=[1]),
    "farkas: x does not cancel": farkas({"q": [1], "lb": [1]}, lb=[1]),
    "farkas: 0 <= 0": farkas(RISING),
    "polyhedron: an open root": constraints(RISING),
    "polyhedron: an indefinite split": constraints(RISING, LEAF),
    "polyhedron: a weak split": constraints(RISING, at_least(-1, 1)),
    "polyhedron: a kernel outside the subspace": constraints(
        {"P": [[0, 2], [2, -2]], "q": [0, 0], "A": [[1, 0]], "b": [0]},
        ["split", "0", {"kernel": [["1", "1", "0"]]}],
    ),
    "cut: no second side": constraints(RISING, ["cut", ["1", "0"]], at_least(0, 3)),
    "cut: no first side": constraints(RISING, ["cut", ["-1", "0"]], at_least(0, 3)),
    "cut: one side twice": constraints(RISING, ["cut", ["1", "0"]], at_least(0, 3), at_least(0, 3)),
    "cut: taken as cleared": constraints(RISING, ["cut", ["0", "0"]], *[["tight", [[3, "1"]]]] * 2),
    "tight: no cancelling": constraints(RISING, EMPTY),
    "tight: a negative weight": constraints(RISING, ["tight", [[0, "-2"], [1, "1"], [2, "1"]]]),
    "tight: a zero weight": constraints(RISING, ["tight", [[0, "0"]]]),
    "tight: no weight": constraints(RISING, ["tight", []]),
    "tight: no cleared row": constraints({**RISING, "G": [[0]], "h": [0]}, ["tight", [[1, "1"]]]),
    "line: no direction": constraints(RISING, ["line", ["0"]]),
    "line: off an equation": constraints(
        {"P": [[0, 0], [0, 2]], "q": [1, 0], "A": [[0, 1]], "b": [1]},
        ["line", ["0", "1"]],
        EMPTY,
        x=[0, 1],
        value=1,
    ),
    "line: open to the right": constraints({"P": [[-2]], "q": [0], "lb": [0]}, LINE, LEAF),
    "line: open to the left": constraints({"P": [[-2]], "q": [0], "ub": [0]}, LINE, LEAF),
    "line: open and straight": constraints({"q": [-1], "lb": [0]}, LINE, LEAF, EMPTY),
    "line: no stationary child": constraints(
        {**RISING, "P": [[2]], "q": [0]}, LINE, *[["split", "1", {}]] * 2, x=[1], value=1
    ),
    "line: no upper end": constraints(FALLING, LINE, LEAF),
    "line: no lower end": constraints({**RISING, "ub": [0]}, LINE, LEAF),
    "line: a row cleared too soon": constraints(FALLING, LINE, ["tight", [[1, "1"]]], ["tight", [[2, "1"]]]),
    "simplex: a weak bound": constraints(RISING, ["simplex", "-1", [1, 2]]),
    "simplex: a better vertex": constraints(RISING, ["simplex", "0", [1, 2]]),
    "simplex: too few rows": constraints({"P": [[0, 1], [1, 0]], "q": [0, 0]}, ["simplex", "0", [0]]),
    "simplex: dependent rows": constraints({"P": [[0, 1], [1, 0]], "q": [0, 0]}, ["simplex", "0", [0, 0, 0]]),
    "simplex: an edge backwards": constraints({"q": [1], "ub": [0]}, ["simplex", "0", [1, 0]]),
}

# The threshold or domain is right, but it is not stated or proved as the format requires.
MISSTATEMENTS = {
    name: cover([-1, 1], [1], [OUT, TREE, TREE], {**ONE, **change})
    for name, change in {
        "last digit": {"decimal": "1." + "0" * 48 + "1"},
        "common factor": root([2, -2], 1, 1),
        "negative lead": root([-1, 1], 1, 1),
        "leading zero": root([0, 1, -1], 1, 1),
        "fractions": root(["1/2", "-1/2"], 1, 1),
        "root outside": root([1, -1], 2, 3),
        "interval backwards": root([1, -1], 1, 0),
    }.items()
} | {
    "reducible": cover([1, 0], [root([1, 0, -1], 0, 2)], [TREE] * 3, ALL),
    "two roots": cover([1, 0], [root([1, 0, -2], -2, 2)], [TREE] * 3, ALL),
    "no root": cover([1, 0], [root([1, 0, 2], -2, 2)], [TREE] * 3, ALL),
    "points backwards": cover([1, 0], [1, 0], [TREE] * 5, ALL),
    "a point twice": cover([1, 0], [0, 0], [TREE] * 5, ALL),
    "convex at a point": cover([1, 0], [0], [TREE, CONVEX, TREE], ALL),
    "slope between points": cover([1, 0], [0, 1], [TREE, TREE, SLOPE, TREE, TREE], ALL),
    "no coefficient": cover([], [], [TREE], ALL),
    "no entry": strict([]),
    "a step too many": strict([[1]], ["blocks"]),
    "a pruned index": strict([[2, -1, 0], [-1, 2, 0], [0, 0, 1]], ["branch", 2]),
    "a position twice": strict([[2, -1], [-1, 2]], ["split", {"dyads": [[[[0, "1"], [0, "1"]], []]]}]),
    "a name twice": constraints({"q": [0, 0], "variables": ["x", "x"]}, LEAF, variables=["x", "x"]),
}


def headline(claim):
    return [claim.get(key) for key in ("status", "value", "intervals")]


@pytest.mark.parametrize("name", FORGERIES | MISSTATEMENTS)
def test_both_checkers_reject(name):
    forgery = (FORGERIES | MISSTATEMENTS)[name]
    with pytest.raises(CertificateError):
        exactqp.verify(forgery)
    assert not second_checker.accepts(forgery)


@pytest.mark.parametrize("name", FORGERIES)
def test_the_claim_is_false(name, tmp_path):
    problem, claim = FORGERIES[name]["problem"], FORGERIES[name]["claim"]
    if "copositive" in claim["status"]:
        A = [list(map(int, row)) for row in problem["A"]]
        doubled = [[x + y for x, y in zip(*pair)] for pair in zip(A, zip(*A))]
        assert oracle.classify(doubled) != claim["status"]
        return
    ask = {"solved": exactqp.domain, "finite": exactqp.threshold, "infinite": exactqp.threshold}
    (path := tmp_path / "problem.json").write_text(json.dumps(problem))
    truth = ask.get(claim["status"], exactqp.solve)(exactqp.read(path), certificate=True).certificate
    assert second_checker.accepts(truth)
    assert headline(truth["claim"]) != headline(claim)
