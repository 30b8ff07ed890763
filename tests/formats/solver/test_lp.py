"""The LP reader."""

import pytest
from hypothesis import given, settings, strategies as st
from sympy import Rational, oo

from exactqp.base.errors import InputError
from exactqp.formats.load import load, load_text
from tests.support.paths import DATA

CASES = DATA / "cases"


def lp(text):
    return load_text(text, "a.lp")


def test_wrapped_lines_constant_and_decimals():
    loaded = load(CASES / "wrapped-lines.lp")
    assert loaded.notes == ()
    assert loaded.problem.to_dict() == {
        **{"P": [["1/5", "3/10"], ["3/10", "-2/5"]], "q": ["1/10", "-3/10"], "constant": "7"},
        **{"G": [["-1", "-1"], ["1", "-1"]], "h": ["1", "5/2"], "A": [], "b": []},
        **{"lb": [None, "-1"], "ub": [None, "3/2"], "sense": "minimize"},
        **{"variables": ["p", "q"], "inequalities": ["r1", "r2"], "equations": []},
    }


@pytest.mark.parametrize(
    ("objective", "value"),  # at x = 2, y = 3
    [
        ("- [ 4 x ^ 2 - 2 x * y ] / 2", -2),
        ("3x-[x^2]/2+y+1", 8),
        ("- - x + - y", -1),
        ("x + x + 2 + 3 + [ x * y + y * x ] / 2 + [ 2 y * y ] / 2", 24),
        ("2e1x + 1.e-1 y + .5", Rational(204, 5)),
        ("obj: 3 * x \\ + 100 y\n + [ ] / 2", 6),
        ("\u2212 x", -2),
        ("0.1000000000000000000000001 x", Rational(10**24 + 1, 5 * 10**24)),
        ("obj:", 0),
    ],
)
def test_objectives(objective, value):
    program = lp(f"MINIMIZE\n{objective}\nSubject To\n x + y <= 1\nEND").problem
    assert program.objective([2, 3]) == value


WORDS = (
    "Maximize obj: 2 x - 3 y + 4 - [ 2 x ^ 2 + 6 x * y ] / 2 + 1 Subject To a: x + 2 y >= - 1 "
    "b : - 2 <= 3 x - y <= 5 c: 4 y = 1 Bounds - inf <= x <= 4 y free End"
)


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.lists(st.sampled_from([" ", "\n", "\t", "\r\n\n  "]), min_size=70, max_size=70))
def test_line_breaks_fall_anywhere(gaps):
    program = lp("".join(word + gap for word, gap in zip(WORDS.split(), gaps))).problem
    assert (program.maximize, program.objective([1, 1])) == (True, 0)
    assert (program.G.tolist(), list(program.h)) == ([[-1, -2], [-3, 1], [3, -1]], [1, 2, 5])
    assert (program.A.tolist(), list(program.ub), list(program.lb)) == ([[0, 4]], [4, oo], [-oo, -oo])


@pytest.mark.parametrize(
    ("bound", "low", "high"),
    [
        ("", 0, oo),
        ("x FREE", -oo, oo),
        ("x = -2", -2, -2),
        ("x >= -1e30", -oo, oo),
        ("-1 =< x", -1, oo),
        ("5 >= x >= 2", 2, 5),
        ("-Infinity <= x <= +INF", -oo, oo),
        ("x <= 1e+30", 0, oo),
        ("x >= 1\n x <= 2", 1, 2),
    ],
)
def test_bounds(bound, low, high):
    loaded = lp(f"min x\nbounds\n{bound}\nend")
    assert (loaded.problem.lb[0], loaded.problem.ub[0], loaded.notes) == (low, high, ())


def test_odd_rows_are_all_kept():
    rows = "r: x + 2 <= 5\n r: 0 >= 1\n e: >= 2\n free: x <= 1e30\n 7: x => 1\nLazy Constraints\n - x <= 4"
    program = lp(f"min x\nst\n{rows}\nGenerals\nBinaries\nsemi\nend").problem
    assert program.inequalities == ("r", "r#2", "e", "7", "c6")
    assert (list(program.G), list(program.h)) == ([1, 0, 0, -1, -1], [3, -1, -2, -1, 4])


def test_names():
    text = "min gen + 2 x[a-1,2] + y(1).z + e1\nst\n gen - e1 <= 1\n max: bin >= 1\nbounds\n gen <= 2\nend"
    program = lp(text).problem
    assert program.variables == ("gen", "x[a-1,2]", "y(1).z", "e1", "bin")
    assert (program.inequalities, program.ub[0]) == (("c1", "max"), 2)


@pytest.mark.parametrize(
    ("text", "note", "field", "value"),
    [
        ("min [ x^2 ]\nend", "not halved", "P", [["2"]]),
        ("min x\nbounds\nx <= -1\nend", "keeps the lower bound 0", "lb", ["0"]),
        ("min x\nbounds\nx <= 1\nx <= 2\nend", "replaces", "ub", ["2"]),
        ("min x\nbounds\nx <= 1e20\nend", "finite", "ub", [str(10**20)]),
        ("min x\nbounds\nx <= 1e40\nend", "infinite", "ub", [None]),
        ("min x/2\nend", "one name", "variables", ["x/2"]),
        ("min x", "without End", "q", ["1"]),
    ],
)
def test_doubtful_readings_are_noted(text, note, field, value):
    loaded = lp(text)
    assert [note in found for found in loaded.notes] == [True]
    assert loaded.problem.to_dict()[field] == value


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("General\n x", "line 3: integer variables .*'x'"),
        ("Binaries\n x", "binary"),
        ("Semi-Continuous\n x", "semi-continuous"),
        ("SOS\n s1: S1:: x:1 y:2", "SOS sets"),
        ("st\n s1: S1:: x:1 y:2", "SOS sets"),
        ("st\n disc: x + [ x^2 ] <= 1", "quadratic constraints .*'disc'"),
        ("st\n x * y <= 1", "quadratic constraints"),
        ("st\n x = 1 -> y <= 2", "indicator"),
        ("General Constraints\n g: x = MAX ( y )", "general constraints"),
        ("Maximize\n x", "several objectives"),
        ("st\n x + y < 1", "strict inequality"),
        ("bounds\n x > 1", "strict inequality"),
        ("st\n x <= 3 y\n + z >= 0", "new line"),
        ("st\n x <= 0,5", "with a point"),
        ("st\n 1 <= x >= 0", "range"),
        ("st\n x >= 1e30", "infinity"),
        ("st\n x <= nan", "expected a number"),
        ("st\n 2 (x + y) <= 1", "name of a variable"),
        ("st\n x <= 1\nBounds:\n x >= -1", "no colon"),
        ("st\n x <= 1;", "lp_solve"),
        ("Subjet To\n x <= 1", "'Subjet'"),
        ("+ x^2", "brackets"),
        ("+ [ x^3 ] / 2", "only power"),
        ("+ [ x * x * y ] / 2", "degree above 2"),
        ("+ [ x^2 ] / 4", "only by 2"),
        ("End\n x <= 1", "nothing after End"),
    ],
)
def test_refusals_name_their_cause(rest, cause):
    with pytest.raises(InputError, match=cause):
        lp(f"min x + y\n{rest}\nEnd")
