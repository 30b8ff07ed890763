"""The gain from two workers, and the memory of a long run, on the minimum over a simplex."""

from pathlib import Path
from time import perf_counter

import exactqp
from benchmarks import families
from benchmarks.measure import peak_megabytes


def section(data: Path | None, limit: float) -> str:
    return f"{_memory(order=500, seconds=2 * limit)}\n\n{_speed_up(order=170, seed=1)}"


def _memory(order: int, seconds: float) -> str:
    """This runs first, since the peak is that of the whole process."""
    halfway, most_open = 0.0, 0

    def watch(progress: exactqp.Progress) -> None:
        nonlocal halfway, most_open
        most_open = max(most_open, progress.open)
        if progress.seconds <= seconds / 2:
            halfway = peak_megabytes()

    family = families.on_simplex(families.unit_diagonal(order, 0))
    result = exactqp.threshold(family, time_limit=seconds, progress=watch)
    return (
        f"Without a certificate, on a unit-diagonal matrix of order {order}, the peak is {halfway:.0f} MB "
        f"after {seconds / 2:.0f} s and {peak_megabytes():.0f} MB after {result.seconds:.0f} s, with at most "
        f"{most_open} open subproblems."
    )


def _speed_up(order: int, seed: int) -> str:
    family = families.on_simplex(families.unit_diagonal(order, seed))
    values, times = set(), []
    for workers in (1, 2):
        start = perf_counter()
        values.add(exactqp.threshold(family, workers=workers, certificate=True).value)
        times.append(perf_counter() - start)
    if len(values) > 1:
        raise AssertionError("the value depends on the number of workers")
    one, two = times
    return (
        f"On one of order {order}, one worker takes {one:.0f} s and two take {two:.0f} s, a ratio of "
        f"{one / two:.2f}. This is a single run of each, with nothing else running."
    )
