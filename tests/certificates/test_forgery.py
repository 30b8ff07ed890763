"""Every stored certificate, changed in many ways. The second checker judges whatever is still accepted."""

import json
import random
import re
from fractions import Fraction
from itertools import combinations, product

import pytest

import exactqp
from exactqp import CertificateError, InputError
from tests.certificates.test_stored_certificates import STORED, WORDS, trees
from tests.support.forging import places, replaced
from tests.support.second_checker import claims as second_checker

MISFITS = [None, True, False, 0, -1, 10**30, 0.0, 1.0, float("nan"), "", "x", "1/0", "1.0", [], [[]], {}]
WITH_STEPS = [name for name in STORED if any(trees(STORED[name]).values())]
NUMBER = re.compile(r"-?\d+(/\d+)?")


def kind(value, path):
    """The path less its positions in lists, but for those in a step or verdict, and the type at its end."""
    if not path:
        return (type(value),)
    key = path[0]
    if isinstance(value, list):
        key = (value[0], key) if isinstance(value[0], str) and value[0].isalpha() else None
    return (key, *kind(value[path[0]], path[1:]))


def each_kind_of_place(status):
    """One place of each kind, from the shortest certificate of that status that has one."""
    found = {}
    for certificate in sorted(STORED.values(), key=lambda certificate: len(json.dumps(certificate))):
        for path, value in places(certificate):
            if path and certificate["claim"]["status"] == status:
                found.setdefault(kind(certificate, path), (certificate, path, value))
    return found.values()


def moves(certificate):
    """Each tree with one step copied over another, or moved to another's place."""
    found = []
    for path, steps in trees(certificate).items():
        for source, target in product(range(len(steps)), repeat=2):
            if steps[source] != steps[target]:
                rest = steps[:source] + steps[source + 1 :]
                found.append(((*path, target), steps[source]))
                found.append((path, [*rest[:target], steps[source], *rest[target:]]))
    return found


def near(value):
    """Values of the same type."""
    if isinstance(value, str) and NUMBER.fullmatch(value):
        x = Fraction(value)
        return [str(y) for y in (x + 1, x - Fraction(1, 10**40), -x) if y != x]
    if isinstance(value, str):
        digits = [m.start() for m in re.finditer(r"\d", value)]
        typos = [f"{value[:k]}{(int(value[k]) + 1) % 10}{value[k + 1 :]}" for k in digits[:1] + digits[-2:]]
        return [*typos, "-" + value, {"minimize": "maximize", "maximize": "minimize"}.get(value, value + " ")]
    if isinstance(value, list):
        return [new for new in (value[1:], value[:-1], value + value[-1:], value[::-1]) if new != value]
    if isinstance(value, dict):
        return [{**value, "more": "1"}, *({k: v for k, v in value.items() if k != key} for key in value)]
    return ["0"] if value is None else [value + 1, value - 1]


def is_accepted(mutant):
    """Any other exception fails the test, and so does accepting what the second checker does not."""
    try:
        exactqp.verify(mutant)
    except (CertificateError, InputError):
        return False
    assert second_checker.accepts(mutant), json.dumps(mutant)
    return True


def some(changes, certificate):
    """All the changes, or a fixed sample that is smaller where a check takes longer."""
    size, is_cover = len(json.dumps(certificate)), "cells" in certificate["proof"]
    most = 8 if size > 2000 else 60 if size > 900 else 100 if is_cover else 400
    return changes if len(changes) <= most else random.Random(0).sample(changes, most)


@pytest.mark.parametrize("name", STORED)
def test_a_changed_claim(name):
    certificate = STORED[name]
    for path, value in places(certificate["claim"], ("claim",)):
        others = [status for status in WORDS if status != value] if path[-1] == "status" else []
        for new in near(value) + others:
            if is_accepted(replaced(certificate, path, new)):  # these alone have many right values
                assert path[1] in ("interval", "witness", "ray_weights", "x", "y", "z", "farkas")


@pytest.mark.parametrize("name", STORED)
def test_a_changed_problem(name):
    certificate, mutants = STORED[name], []
    entries = dict(places(certificate["problem"], ("problem",)))
    for path, value in entries.items():
        for new in near(value):
            mutant = replaced(certificate, path, new)
            if isinstance(new, str) and path[1] in ("A", "B", "D", "P", "coefficients"):
                mirror = (*path[:-2], path[-1], path[-2])
                if mirror in entries:
                    mutant = replaced(mutant, mirror, new)  # or symmetry alone would give it away
            mutants.append(mutant)
    assert False in [is_accepted(mutant) for mutant in some(mutants, certificate)]


@pytest.mark.parametrize("name", STORED)
def test_a_changed_proof(name):
    certificate = STORED[name]
    changes = [(path, new) for path, value in places(certificate["proof"], ("proof",)) for new in near(value)]
    assert False in [is_accepted(replaced(certificate, *change)) for change in some(changes, certificate)]


@pytest.mark.parametrize("status", WORDS)
def test_wrong_types_and_indices(status):
    for (certificate, path, value), new in product(each_kind_of_place(status), MISFITS):
        if (type(new), new) != (type(value), value) and is_accepted(replaced(certificate, path, new)):
            assert type(new) is type(value) or None in (new, value)


@pytest.mark.parametrize("name", WITH_STEPS)
def test_dropped_branches(name):
    certificate, runs = STORED[name], []
    for path, steps in trees(certificate).items():
        for stop in range(len(steps)):
            assert not is_accepted(replaced(certificate, path, steps[:stop]))
        runs += [(path, steps[:start] + steps[stop:]) for start, stop in combinations(range(len(steps)), 2)]
    for path, steps in some(runs, certificate):  # what is left may be a proof still
        is_accepted(replaced(certificate, path, steps))


@pytest.mark.parametrize("name", [name for name in WITH_STEPS if moves(STORED[name])])
def test_moved_leaves(name):
    certificate = STORED[name]
    changes = some(moves(certificate), certificate)
    assert False in [is_accepted(replaced(certificate, *change)) for change in changes]


@pytest.mark.parametrize("name", [name for name in STORED if "cells" in STORED[name]["proof"]])
def test_verdicts_moved_to_other_cells(name):
    certificate = STORED[name]
    cells = certificate["proof"]["cells"]
    verdicts = [*cells, ["limit"], ["convex"], ["slope", []], ["tree", []]]
    changes = [(k, new) for k, new in product(range(len(cells)), verdicts) if new != cells[k]]
    for k, new in some(changes, certificate):
        if is_accepted(replaced(certificate, ("proof", "cells", k), new)):
            assert (new[0] == "witness") == (cells[k][0] == "witness")


def test_parts_of_other_certificates():
    for first, second in combinations(STORED.values(), 2):
        assert not is_accepted({**first, "problem": second["problem"]})
        assert not is_accepted({**first, "claim": second["claim"]}) or first["claim"] == second["claim"]
        is_accepted({**first, "proof": second["proof"]})
