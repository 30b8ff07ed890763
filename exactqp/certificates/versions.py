"""Which format a certificate needs. Others may have checkers for format 1, so it is used wherever it fits."""

from collections.abc import Iterator
from typing import Any

from exactqp.certificates.fields import names_irrational

NEWEST = 2

_SHARED = {"constant", "sense", "variables"}
_PROBLEMS_1 = (
    {"A", "u", "U", "B", "coefficients", "parameter"},
    {"D", "g", "vertices", "rays", *_SHARED},
    {"P", "q", "G", "h", "A", "b", "lb", "ub", "inequalities", "equations", *_SHARED},
)
_STATUSES_1 = (
    *("optimal", "unbounded", "infeasible"),
    *("strictly-copositive", "copositive", "not-copositive"),
    *("finite", "infinite", "solved"),
)
_CLAIM_KEYS_1 = {
    *("status", "variables", "value", "x", "y", "z", "ray", "ray_weights", "farkas"),
    *("witness", "decimal", "minimal_polynomial", "interval", "intervals"),
}
_PROOF_KEYS_1 = {"tree", "points", "cells"}
_RULES_1 = ("branch", "blocks", "twins", "merge", "split", "enclose", "cut", "tight", "line", "simplex")
_SPLIT_KEYS_1 = {"weights", "products", "dyads", "kernel"}


def least_format(problem: dict[str, Any], claim: dict[str, Any], proof: dict[str, Any]) -> int:
    fits = (
        any(problem.keys() <= keys for keys in _PROBLEMS_1)
        and not isinstance(problem.get("P"), dict)  # the sparse spelling
        and not names_irrational(problem)
        and claim["status"] in _STATUSES_1
        and claim.keys() <= _CLAIM_KEYS_1
        and proof.keys() <= _PROOF_KEYS_1
        and all(map(_is_step_of_format_1, _steps(proof)))
    )
    return 1 if fits else NEWEST


def _steps(proof: dict[str, Any]) -> Iterator[list[Any]]:
    """The steps of all trees. What is malformed is passed over here, and rejected by the rules."""
    trees = [proof.get("tree")]
    trees += [cell[1] for cell in _lists(proof.get("cells")) if len(cell) == 2 and cell[0] != "witness"]
    for tree in trees:
        yield from _lists(tree)


def _lists(value: Any) -> list[list[Any]]:
    return [item for item in value if isinstance(item, list) and item] if isinstance(value, list) else []


def _is_step_of_format_1(step: list[Any]) -> bool:
    return step[0] in _RULES_1 and not (isinstance(step[-1], dict) and step[-1].keys() - _SPLIT_KEYS_1)
