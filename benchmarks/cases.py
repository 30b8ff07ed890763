"""What is measured: groups of problems, from seeds or from files."""

import csv
import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import exactqp
from benchmarks import families, graphs

FLOAT_PEERS = ("Gurobi", "SCIP")
_SMALL_ORDER = 25
_SET_NAMES = {"boxqp": "BoxQP", "cuter": "CUTEr", "globallib": "GLOBALLib", "randqp": "RandQP"}


@dataclass(frozen=True)
class Case:
    name: str
    problem: Any
    expected: str | float | None = None  # a corpus's label, or a floating-point reference value
    path: Path | None = None


@dataclass(frozen=True)
class Group:
    title: str
    question: str
    peers: tuple[str, ...]
    cases: list[Case]
    seeded: bool = False


def seeded_groups(seeds: int) -> Iterator[Group]:
    def group(title: str, question: str, peers: tuple[str, ...], make: Callable[[int], Any]) -> Group:
        return Group(title, question, peers, [Case(f"seed {s}", make(s)) for s in range(seeds)], seeded=True)

    def on_simplex(make: Callable[[int], families.IntegerRows], seed: int) -> exactqp.ParametralMatrix:
        return families.on_simplex(make(seed))

    matrices = {
        f"{negative} negative, order {order}": partial(families.with_inertia, order, negative)
        for negative, order in [(2, 30), (5, 50), (3, 70), (3, 150)]
    }
    matrices["convex, order 60"] = partial(families.with_inertia, 60, 0)
    matrices["unit diagonal, order 80"] = partial(families.unit_diagonal, 80)
    for title, make in matrices.items():
        peers = ("pycoposit", *FLOAT_PEERS, "z3")
        yield group(f"simplex, {title}", "threshold", peers, partial(on_simplex, make))
    for negative in (0, 2, 10):
        title = f"210 generators, {negative} negative"
        yield group(title, "solve", FLOAT_PEERS, partial(families.many_generators, negative))
    yield group("three dyads, order 30", "threshold", ("pycoposit",), partial(families.three_dyads, 30))
    yield group("linear domain, order 25", "domain", (), partial(families.linear_family, 25))
    if seeds:
        yield Group("graphs", "copositive", ("pycoposit",), list(_graph_cases()))


def _graph_cases() -> Iterator[Case]:
    """At their known clique numbers, the matrices are copositive with zeros."""
    for name, graph, clique_number in [
        ("Paley 101", graphs.paley(101), 5),
        ("johnson16-2-4", graphs.disjoint_pairs(16), 8),
        ("hamming8-4", graphs.hamming(8, 4), 16),
    ]:
        yield Case(name, exactqp.ParametralMatrix(graphs.clique_matrix(graph, clique_number)), "copositive")


def corpus_groups(path: Path) -> Iterator[Group]:
    """A file with one JSON object a line: ``id``, ``status`` and ``A``."""
    found = defaultdict(list)
    for entry in map(json.loads, path.read_text(encoding="utf-8").splitlines()):
        name = f"matrix {entry['id']} (order {len(entry['A'])})"
        side = "up to" if len(entry["A"]) <= _SMALL_ORDER else "above"
        found[side].append(Case(name, exactqp.ParametralMatrix(entry["A"]), entry["status"]))
    for side in sorted(found, reverse=True):
        yield Group(f"corpus, orders {side} {_SMALL_ORDER}", "copositive", ("pycoposit",), found[side])


def program_groups(folder: Path, optima: Path | None) -> Iterator[Group]:
    """LP and MPS files. ``optima`` is a CSV file with the columns ``name``, ``set`` and ``value``."""
    lines = optima.read_text(encoding="utf-8").splitlines() if optima else []
    references = {row["name"]: row for row in csv.DictReader(lines)}
    found = defaultdict(list)
    for path in sorted(folder.iterdir()):
        if {".lp", ".mps", ".qps"} & set(path.suffixes):
            name = Path(path.name.removesuffix(".gz")).stem
            row = references.get(name)
            case = Case(name, exactqp.read(path), float(row["value"]) if row else None, path)
            found[row["set"] if row else "programs"].append(case)
    for title, cases in sorted(found.items()):
        yield Group(_SET_NAMES.get(title, title), "solve", FLOAT_PEERS, cases)
