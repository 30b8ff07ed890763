"""``python -m benchmarks.paper_speed``: Algorithm III at r = 14, and beside a literal version at r = 8."""

import argparse
import sys
from collections.abc import Callable
from functools import partial
from itertools import combinations
from time import perf_counter

import sympy

from benchmarks.families import IntegerRows, with_inertia
from exactqp.model.parametral import ParametralMatrix
from exactqp.paper.answers import threshold

TARGET_ORDER, TARGET_SECONDS = 14, 5.0


def library(rows: IntegerRows) -> sympy.Expr:
    return threshold(ParametralMatrix(rows, u=[1] * len(rows)), "III").value


def literal(rows: IntegerRows) -> sympy.Expr:
    """Algorithm III for A + h 11' as printed, with ``Matrix.det`` and ``Matrix.adjugate``."""
    A, order = sympy.Matrix(rows), len(rows)
    h = -max(A.diagonal()) - 1
    for size in range(1, order + 1):
        ones = sympy.ones(size)
        for indices in combinations(range(order), size):
            B = A.extract(indices, indices) + h * ones
            determinant = B.det()
            if determinant >= 0 or (size > 1 and min(B.adjugate()) < 0):
                continue
            difference = (B + ones).det() - determinant
            if difference <= 0:
                return sympy.oo
            h -= determinant / difference
    return h


def timed(work: Callable[[], sympy.Expr]) -> tuple[sympy.Expr, float]:
    start = perf_counter()
    return work(), perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paper_speed", description=__doc__)
    parser.add_argument("--literal-order", type=int, default=8, help="the order for the comparison")
    parser.add_argument("--seeds", type=int, default=3, choices=range(1, 100), metavar="N")
    options = parser.parse_args()
    passed = True
    print("A + h 11', where A has one negative eigenvalue")
    for seed in range(options.seeds):
        _, seconds = timed(partial(library, with_inertia(TARGET_ORDER, 1, seed)))
        rows = with_inertia(options.literal_order, 1, seed)
        (ours, fast), (theirs, slow) = timed(partial(library, rows)), timed(partial(literal, rows))
        passed &= seconds <= TARGET_SECONDS and ours == theirs
        print(
            f"seed {seed}: r = {TARGET_ORDER} in {seconds:.2f} s (target {TARGET_SECONDS:.0f} s); "
            f"r = {len(rows)} in {fast:.3f} s, literal {slow:.2f} s, ratio {slow / fast:.0f}, "
            f"{'same' if ours == theirs else 'DIFFERENT'} threshold"
        )
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
