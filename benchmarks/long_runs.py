"""The gain from two workers, or the memory of a long run, on the minimum over a simplex."""

import argparse
import sys
from collections import defaultdict
from statistics import median
from time import perf_counter

import exactqp
from benchmarks import families
from benchmarks.measure import peak_megabytes


def speed_up(family: exactqp.ParametralMatrix, repeats: int) -> bool:
    """The runs alternate, so that a change in the machine's speed falls on both sides."""
    values, times = set(), defaultdict(list)
    for workers in (1, 2) * repeats:
        start = perf_counter()
        result = exactqp.threshold(family, workers=workers, certificate=True)
        times[workers].append(perf_counter() - start)
        print(f"workers {workers}: {times[workers][-1]:.1f} s", flush=True)
        exactqp.verify(result)
        values.add(result.value)
    one, two = median(times[1]), median(times[2])
    print(f"medians: one worker {one:.1f} s, two {two:.1f} s, ratio {one / two:.2f}")
    return len(values) == 1


def memory(family: exactqp.ParametralMatrix, minutes: float) -> None:
    reported = 0

    def report(progress: exactqp.Progress) -> None:
        nonlocal reported
        if progress.seconds >= 60 * reported:
            print(
                f"minute {reported}: {progress.nodes} nodes, {progress.open} open, {peak_megabytes():.0f} MB"
            )
            reported += 1

    result = exactqp.threshold(family, time_limit=60 * minutes, progress=report)
    print(f"{result.status} after {result.seconds:.1f} s, at most {peak_megabytes():.0f} MB")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.long_runs", description=__doc__)
    parser.add_argument("measure", choices=["workers", "memory"])
    parser.add_argument("--order", type=int, required=True, help="of the unit-diagonal matrix")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--minutes", type=float, default=10, help="for memory (10)")
    parser.add_argument("--repeats", type=int, default=3, help="for workers (3)")
    options = parser.parse_args()
    family = families.on_simplex(families.unit_diagonal(options.order, options.seed))
    if options.measure == "workers":
        return 0 if speed_up(family, options.repeats) else 1
    memory(family, options.minutes)
    return 0


if __name__ == "__main__":
    sys.exit(main())
