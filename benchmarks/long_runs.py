"""The gain from two workers, or the memory of a long run, on the minimum over a simplex."""

import argparse
import sys
from time import perf_counter

import exactqp
from benchmarks import families
from benchmarks.measure import peak_megabytes


def speed_up(order: int, seed: int) -> bool:
    family, values, times = families.on_simplex(families.unit_diagonal(order, seed)), [], []
    for workers in (1, 2):
        start = perf_counter()
        result = exactqp.threshold(family, workers=workers, certificate=True)
        times.append(perf_counter() - start)
        exactqp.verify(result)
        values.append(result.value)
    print(f"one worker {times[0]:.1f} s, two {times[1]:.1f} s, ratio {times[0] / times[1]:.2f}")
    return bool(values[0] == values[1])


def memory(order: int, seed: int, minutes: float) -> None:
    reported = 0

    def report(progress: exactqp.Progress) -> None:
        nonlocal reported
        if progress.seconds >= 60 * reported:
            print(
                f"minute {reported}: {progress.nodes} nodes, {progress.open} open, {peak_megabytes():.0f} MB"
            )
            reported += 1

    family = families.on_simplex(families.unit_diagonal(order, seed))
    result = exactqp.threshold(family, time_limit=60 * minutes, progress=report)
    print(f"{result.status} after {result.seconds:.1f} s, at most {peak_megabytes():.0f} MB")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.long_runs", description=__doc__)
    parser.add_argument("measure", choices=["workers", "memory"])
    parser.add_argument("--order", type=int, required=True, help="of the unit-diagonal matrix")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--minutes", type=float, default=10, help="for memory (10)")
    options = parser.parse_args()
    if options.measure == "workers":
        return 0 if speed_up(options.order, options.seed) else 1
    memory(options.order, options.seed, options.minutes)
    return 0


if __name__ == "__main__":
    sys.exit(main())
