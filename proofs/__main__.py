"""``python -m proofs``: check every identity and its control, and print what was proved."""

import argparse
import sys
from collections.abc import Sequence
from time import perf_counter

from proofs.identities import IDENTITIES, Identity


def main(arguments: Sequence[str] | None = None, identities: Sequence[Identity] = IDENTITIES) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m proofs",
        description="Prove the paper's identities for fixed sizes in generic symbols.",
    )
    parser.add_argument("--larger", action="store_true", help="add larger sizes, which take about a minute")
    larger = parser.parse_args(arguments).larger
    failures = 0
    for identity in identities:
        print(identity.name)
        for size in identity.sizes + (identity.larger_sizes if larger else ()):
            start = perf_counter()
            holds, control_fails = identity.check(size)
            failures += not (holds and control_fails)
            label = f"{identity.size_names} = {', '.join(map(str, size))}"
            verdict = "proved" if holds else "FALSE"
            control = "control fails, as it must" if control_fails else "CONTROL HOLDS"
            print(f"  {label:<20} {verdict}; {control}  ({perf_counter() - start:.2f} s)", flush=True)
    if failures:
        print(f"Checks that went wrong: {failures}.")
        return 1
    print("These are proofs for the listed sizes, for all real or complex entries; not for other sizes.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
