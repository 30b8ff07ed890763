"""Tasks for other processes, local or in a cluster, and what happens when one of them is lost."""

from __future__ import annotations

import pickle
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import AbstractContextManager
from functools import lru_cache
from typing import Any, Protocol, TypeVar

from exactqp.base.clock import OutOfTime, deadline
from exactqp.base.errors import ExactQPError
from exactqp.search.engine.cluster import Cluster
from exactqp.search.engine.frontier import Goal, Report, Subproblem, explore
from exactqp.search.engine.local import LocalProcesses

T = TypeVar("T")

_MOST_LOSSES_IN_A_ROW = 20  # for each worker


class Flag(Protocol):
    """A signal that can be sent along with a task, and set later."""

    def set(self) -> None: ...

    def is_set(self) -> bool: ...


class Workers:
    """``count`` local processes, or the workers of a Dask client."""

    def __init__(self, count: int = 1, client: Any = None) -> None:
        self._place = LocalProcesses(count) if client is None else Cluster(client)
        self._losses = 0

    def size(self) -> int:
        """How many tasks can run at once. Ask it while waiting too: it notices a lost scheduler."""
        return self._place.size()

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        return self._place.submit(function, *arguments)

    def result(self, future: Future[T]) -> T | None:
        """None if the task was lost with its worker, and must be handed out again."""
        try:
            found = future.result()
        except (Exception, CancelledError) as error:
            size = self.size()
            if not _is_loss(error):
                raise
            self._losses += 1
            if self._losses > _MOST_LOSSES_IN_A_ROW * size:
                raise ExactQPError("the workers keep dying; they may be short of memory") from error
            return None
        self._losses = 0
        return found

    def abandon(self, future: Future[Any]) -> None:
        self._place.abandon(future)

    def flag(self) -> AbstractContextManager[Flag]:
        return self._place.flag()

    def close(self) -> None:
        self._place.close()


def _is_loss(error: BaseException) -> bool:
    """Dask's own errors go by name, since it may not be installed."""
    from_dask = type(error).__name__ in ("KilledWorker", "CommClosedError")
    return from_dask or isinstance(error, BrokenExecutor | CancelledError)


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
