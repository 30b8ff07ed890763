"""Workers of a Dask cluster, which may grow, shrink or vanish during a run."""

import logging
import secrets
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from time import monotonic
from typing import Any, TypeVar

from exactqp.base.errors import ExactQPError, InputError

T = TypeVar("T")

_COUNT_EVERY = 1.0  # seconds between two questions for the number of workers
_SILENCE = 30.0  # seconds after which a scheduler that does not answer counts as lost


class SchedulerLostError(ExactQPError):
    """The run stops as at a limit."""

    def __init__(self, message: str = "the Dask scheduler was lost") -> None:
        super().__init__(message)


@dataclass(frozen=True)
class EventFlag:
    """The scheduler holds it, so workers on every machine see it."""

    event: Any

    def set(self) -> None:
        with suppress(OSError, RuntimeError):  # without a scheduler, no worker's answer could arrive
            self.event.set()

    def is_set(self) -> bool:
        return bool(self.event.is_set())


class Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client
        self._executor: Any = None
        self._threads: int | None = None
        self._next_count = 0.0

    def size(self) -> int:
        """At least 1, so that a task waits for the first worker that joins."""
        with self._talking():
            if monotonic() > self._next_count:
                threads = sum(self._client.nthreads(callback_timeout=_SILENCE).values())
                if threads == 0 and self._threads != 0:
                    logging.getLogger("exactqp").warning(
                        "exactqp: the Dask scheduler has no workers; the run waits until one joins"
                    )
                self._threads, self._next_count = threads, monotonic() + _COUNT_EVERY
        return self._threads or 1

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        with self._talking():
            self._executor = self._executor or self._client.get_executor(pure=False)
            future: Future[T] = self._executor.submit(function, *arguments)
        return future

    def abandon(self, future: Future[Any]) -> None:
        future.cancel()

    @contextmanager
    def flag(self) -> Iterator[EventFlag]:
        from distributed import Event

        yield EventFlag(Event(f"exactqp-stop-{secrets.token_hex(8)}", client=self._client))

    def close(self) -> None:
        executor, self._executor = self._executor, None
        if executor is not None:
            with suppress(SchedulerLostError), self._talking():
                executor.shutdown(wait=False)

    @contextmanager
    def _talking(self) -> Iterator[None]:
        """Dask reports a lost scheduler by many kinds of error, and by the client's status."""
        if self._client.status != "running":
            raise SchedulerLostError
        try:
            yield
        except (Exception, CancelledError) as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise SchedulerLostError from error
            raise


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the scheduler at that address, for the command line, which reports failures in one line."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install exactqp with its 'dask' extra") from None
    with _silenced("distributed", "tornado", "asyncio"):
        try:
            client = Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the scheduler: {error}") from None
        try:
            yield client
        finally:
            with suppress(OSError):
                client.close(timeout=2)


@contextmanager
def _silenced(*libraries: str) -> Iterator[None]:
    names = [name for name in logging.root.manager.loggerDict if name.partition(".")[0] in libraries]
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
