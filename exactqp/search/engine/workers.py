"""Other processes: a local pool, or a Dask cluster. Both are used as plain executors."""

from __future__ import annotations

import os
import pickle
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Future
from functools import lru_cache
from typing import Any, TypeVar

from exactqp.base.clock import OutOfTime, deadline
from exactqp.base.errors import ExactQPError, InputError
from exactqp.search.engine.frontier import Goal, Report, Subproblem, explore

T = TypeVar("T")

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_MOST_LOSSES_IN_A_ROW = 20


class Workers:
    """``count`` local processes, started when first needed, or the workers of a Dask client."""

    def __init__(self, count: int = 1, client: Any = None) -> None:
        self._count, self._client = count, client
        self._executor: Any = None
        self._losses = 0

    def size(self) -> int:
        """How many tasks can run at once. A cluster may grow and shrink."""
        if self._client is not None:
            self._count = max(1, sum(self._client.nthreads().values()))
        return self._count

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        if self._executor is None:
            self._executor = (
                self._client.get_executor(pure=False) if self._client else local_pool(self._count)
            )
        try:
            future: Future[T] = self._executor.submit(function, *arguments)
        except BrokenExecutor:
            self.close()
            return self.submit(function, *arguments)
        return future

    def result(self, future: Future[T]) -> T | None:
        """None if the task was lost with its worker, and must be handed out again."""
        try:
            found = future.result()
        except (Exception, CancelledError) as error:
            if (
                not isinstance(error, BrokenExecutor | CancelledError)
                and type(error).__name__ != "KilledWorker"
            ):
                raise
            self._losses += 1
            if self._losses > _MOST_LOSSES_IN_A_ROW * self._count:
                raise ExactQPError("the workers keep dying; they may be short of memory") from error
            return None
        self._losses = 0
        return found

    def close(self) -> None:
        executor, self._executor = self._executor, None
        if executor is not None and self._client is None:
            executor.shutdown(kill_workers=True)
        elif executor is not None:
            executor.shutdown(wait=False)


def local_pool(count: int) -> Any:
    """Unlike the standard pool, loky's needs no main guard in the user's script and can kill its workers."""
    from loky import ProcessPoolExecutor

    single = dict.fromkeys(_THREAD_VARIABLES, "1")
    return ProcessPoolExecutor(count, env=single, initializer=_serve, initargs=(os.getpid(),))


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def connect(address: str) -> Any:
    """A client of the Dask scheduler at that address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install exactqp with its 'dask' extra") from None
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler: {error}") from None


@lru_cache(maxsize=4)
def _unpacked(packed: bytes, thread: int) -> Goal:
    """Each thread keeps its own copy of a goal between tasks, with what that copy has learnt."""
    goal: Goal = pickle.loads(packed)
    return goal


def explore_remotely(
    packed: bytes, findings: Any, subproblem: Subproblem, seconds: float, limit: float, keep_proof: bool
) -> Report:
    goal = _unpacked(packed, threading.get_ident())
    try:
        with deadline(limit):
            goal.learn(findings)
            report = explore(goal, subproblem, seconds, keep_proof)
    except OutOfTime:
        return Report("", [subproblem], 0, None, None)
    report.stop = None  # the coordinator has a clock of its own
    return report
