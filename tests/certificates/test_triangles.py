"""The rule for triangle inequalities, on the least such inequality itself and on forgeries of it."""

import json

import pytest

import exactqp
from exactqp import CertificateError
from tests.support.paths import DATA
from tests.support.second_checker import claims as second_checker

# The stored proof: 1 - x - y - z + xy + xz + yz is at least 0 on the unit cube. Rows 1 to 6 are the bounds.
STORED = DATA / "certificates" / "format-2" / "triangles.json"
RANGES = [[[1, "1"], [4, "1"]], [[2, "1"], [5, "1"]], [[3, "1"], [6, "1"]]]


def changed(problem=None, claim=None, version=2, bound="0", **triangles):
    certificate = json.loads(STORED.read_text())
    certificate["format"] = version
    certificate["problem"] |= problem or {}
    certificate["claim"] |= claim or {}
    (step,) = certificate["proof"]["tree"]
    step[1], step[2] = bound, step[2] | triangles
    return certificate


NEGATED = {"P": [["0", "-1", "-1"], ["-1", "0", "-1"], ["-1", "-1", "0"]], "q": ["1"] * 3, "constant": "-1"}
FALSE_CLAIMS = {
    "a range that is wider than it says": changed({"ub": ["2", "1", "1"]}),
    "a negative weight": changed(NEGATED, terms=[[0, 2, 4, -1]]),
    "a negative unit": changed(NEGATED, unit="-1"),
    "a range with a negative side": changed(
        {"ub": ["2", "1", "1"]}, ranges=[[[1, "1"], [4, "-1"]], *RANGES[1:]]
    ),
    "a bound below the claim": changed(claim={"x": ["0", "0", "0"], "value": "1"}),
    "a remainder that is not semidefinite": changed(claim={"x": ["0", "0", "0"], "value": "1"}, bound="1"),
}
MALFORMED = {
    "another triangle": changed(terms=[[0, 2, 5, 1]]),
    "a side past the last": changed(terms=[[0, 2, 6, 1]]),
    "a side counted from the end": changed(terms=[[0, 2, -2, 1]]),
    "a weight that is no integer": changed(terms=[[0, 2, 4, 1.0]]),
    "a short term": changed(terms=[[0, 2, 4]]),
    "a range of one row": changed(ranges=[*RANGES, [[0, "1"]]]),
    "more ranges than rows": changed(ranges=RANGES * 3),
    "an unknown key": changed(note=""),
}


@pytest.mark.parametrize("terms", [[[0, 2, 4, 1]], [[5, 1, 3, 1]]])
def test_both_checkers_accept_the_triangle_by_either_of_its_sides(terms):
    assert "is exactly 0" in exactqp.verify(changed(terms=terms))
    assert second_checker.accepts(changed(terms=terms))


@pytest.mark.parametrize("name", FALSE_CLAIMS | MALFORMED)
def test_both_checkers_reject(name):
    forgery = (FALSE_CLAIMS | MALFORMED)[name]
    with pytest.raises(CertificateError):
        exactqp.verify(forgery)
    assert not second_checker.accepts(forgery)


@pytest.mark.parametrize("name", FALSE_CLAIMS)
def test_the_claim_is_false(name, tmp_path):
    (path := tmp_path / "problem.json").write_text(json.dumps(FALSE_CLAIMS[name]["problem"]))
    assert exactqp.solve(exactqp.read(path)).value < int(FALSE_CLAIMS[name]["claim"]["value"])


def test_format_1_lacks_the_rule():
    with pytest.raises(CertificateError, match="format 1"):
        exactqp.verify(changed(version=1))
