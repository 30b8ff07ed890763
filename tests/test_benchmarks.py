"""The benchmark's bookkeeping. Nothing here looks at a time."""

import json
import shutil

import pytest
import sympy

import exactqp
from benchmarks import families, report
from benchmarks.__main__ import main
from benchmarks.cases import Case
from benchmarks.translate import for_peer
from tests.support.problems import CASES


def test_a_wrong_label_and_a_wrong_reference_are_reported(tmp_path):
    corpus, optima, page = tmp_path / "corpus.jsonl", tmp_path / "optima.csv", tmp_path / "page.md"
    labelled = [{"id": k, "status": "copositive", "A": [[1, -k], [-k, 1]]} for k in (1, 2)]
    corpus.write_text("\n".join(map(json.dumps, labelled)))
    optima.write_text("name,set,value\ntriangle,mine,12345\n")
    shutil.copy(CASES / "triangle.mps", tmp_path)
    page.write_text(f"before\n{report.START}\nstale\n{report.END}\nafter\n")
    paths = {"--corpus": corpus, "--programs": tmp_path, "--optima": optima, "--output": page}
    assert (
        main([*(f"{flag}={path}" for flag, path in paths.items()), "--seeds", "0", "--peers", "--topics"])
        == 1
    )
    text = page.read_text(encoding="utf-8")
    assert text.startswith("before\n") and text.endswith("\nafter\n") and "stale" not in text
    assert "matrix 2 (order 2): the label copositive" in text and "matrix 1 (order 2): the" not in text
    assert "| 12345.0 |" in text


@pytest.mark.parametrize(
    ("ask", "problem"),
    [
        (exactqp.threshold, families.on_simplex(families.with_inertia(5, 2, 0))),
        (exactqp.solve, exactqp.GeneratorProgram([[1, 2], [2, -3]], [-4, 1], [[0, 1], [2, -1]], [[1], [0]])),
    ],
)
def test_the_peers_get_the_same_program(ask, problem, tmp_path):
    path, expected = for_peer("SCIP", Case("", problem), ask(problem).to_dict(), tmp_path)
    assert float(exactqp.solve(exactqp.read(path)).value) == expected


def test_the_peers_get_the_matrix_at_the_threshold(tmp_path):
    family = families.on_simplex([[1, -1], [-1, 2]])  # the least value on the simplex is 1/5
    rows, expected = for_peer("z3", Case("", family), exactqp.threshold(family).to_dict(), tmp_path)
    assert (sympy.Matrix(rows), expected) == (5 * family.at("-1/5"), "copositive")


def test_a_peer_that_fails_has_no_ratio(tmp_path):
    def record(answer, seconds):
        run = {"answer": answer, "solved": answer != "failed", "seconds": seconds, "differs": False}
        times = {"solved": True, "seconds": 0.5, "verify": 0.1, "megabytes": 1}
        return {"group": "g", "name": "n", "expected": None, "value": 1.0, "peers": {"SCIP": run}, **times}

    report.write([record(1.0, 2.0), record("failed", 0.0)], "", page := tmp_path / "page.md")
    assert "| 1/2, 4.0 (4.0), 1 failed |" in page.read_text(encoding="utf-8")
