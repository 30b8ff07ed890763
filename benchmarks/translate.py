"""Our problems as the peers take them, and our answers as a peer should give them."""

from collections.abc import Iterable
from math import lcm
from pathlib import Path
from typing import Any

import sympy

import exactqp
from benchmarks.cases import FLOAT_PEERS, Case


def for_peer(peer: str, case: Case, claim: dict[str, Any], scratch: Path) -> tuple[Any, str | float | None]:
    """The peer's input, and the answer that agrees with our claim."""
    problem, status = case.problem, claim["status"]
    if peer in FLOAT_PEERS:
        value = float(sympy.Rational(claim["value"])) if status in ("optimal", "finite") else None
        if case.path is not None:
            return str(case.path), value
        (path := scratch / "program.lp").write_text(_lp_text(problem), encoding="ascii")
        return str(path), -value if value is not None and status == "finite" else value
    if not problem.degree:
        return _integer_rows(problem.at(0)), None if status == "limit" else status
    # An irrational h* is out of the peers' reach: they get a rational number just above it.
    is_rational = len(claim["minimal_polynomial"]) == 2
    h = (
        sympy.Rational(claim["value"])
        if is_rational
        else sympy.Rational(claim["decimal"]) + sympy.Rational(1, 10**9)
    )
    return _integer_rows(problem.at(h)), "copositive" if is_rational else "strictly-copositive"


def _integer_rows(matrix: sympy.Matrix) -> list[list[int]]:
    scale = lcm(*(x.q for x in matrix))
    return [[x.p * scale // x.q for x in row] for row in matrix.tolist()]


def _lp_text(problem: Any) -> str:
    """A program given by generators, or the minimum of a family's constant part over the simplex."""
    if isinstance(problem, exactqp.ParametralMatrix):
        return _lp(problem.at(0), [], [_sum([1] * problem.order, "x") + " = 1"], "")
    count = len(problem.variables)
    rows = [f"{_sum(problem.S[i, :], 'z')} {_sum(problem.Q[i, :], 'y')} - x{i} = 0" for i in range(count)]
    rows.append(_sum([1] * problem.S.cols, "z") + " = 1")
    return _lp(problem.D, 2 * problem.g, rows, "".join(f"x{i} free\n" for i in range(count)))


def _sum(coefficients: Iterable[Any], letter: str) -> str:
    return "\n ".join(f"{int(c):+d} {letter}{i}" for i, c in enumerate(coefficients))


def _lp(form: sympy.Matrix, linear: Iterable[Any], rows: list[str], bounds: str) -> str:
    terms = "\n ".join(
        f"{2 * int(form[i, i]):+d} x{i} ^2" if i == j else f"{4 * int(form[i, j]):+d} x{i} * x{j}"
        for i in range(form.rows)
        for j in range(i, form.rows)
    )
    constraints = "".join(f"c{k}: {row}\n" for k, row in enumerate(rows))
    objective = f"{_sum(linear, 'x')} + [ {terms} ] / 2"
    return f"Minimize\nobj: {objective}\nSubject To\n{constraints}Bounds\n{bounds}End\n"
