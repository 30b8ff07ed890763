"""A deadline that long loops poll, so that a time limit holds in any thread and on any platform."""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from time import monotonic

_BEAT = 0.25
_GRACE = 0.4


class OutOfTime(BaseException):
    """Unwinds a computation. Like KeyboardInterrupt, it must pass through ``except Exception``."""


@dataclass
class _Clock:
    end: float
    heartbeat: Callable[[], None] | None
    next_ring: float

    def ring(self) -> None:
        if self.heartbeat is None or monotonic() > self.end:
            raise OutOfTime
        self.next_ring = self.end  # the heartbeat may itself run loops that tick
        self.heartbeat()
        self.next_ring = min(self.end, monotonic() + _BEAT)


_clock: ContextVar[_Clock | None] = ContextVar("clock", default=None)


def tick() -> None:
    """Raise OutOfTime once the deadline has passed. Call it only where the state is fit to be saved."""
    clock = _clock.get()
    if clock is not None and monotonic() > clock.next_ring:
        clock.ring()


def seconds_left() -> float:
    clock = _clock.get()
    return math.inf if clock is None else clock.end - monotonic()


@contextmanager
def deadline(seconds: float | None, heartbeat: Callable[[], None] | None = None) -> Iterator[None]:
    """Allow the block so many seconds, in place of any outer deadline, with a few heartbeats a second."""
    now = monotonic()
    end = math.inf if seconds is None else now + seconds
    token = _clock.set(_Clock(end, heartbeat, end if heartbeat is None else min(end, now + _BEAT)))
    try:
        yield
    finally:
        _clock.reset(token)


@contextmanager
def alarm(seconds: float | None) -> Iterator[None]:
    """Stop code that does not tick, such as sympy's, soon after a deadline, if the alarm signal is free."""
    usable = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    if seconds is None or seconds > 1e8 or not usable or signal.getsignal(signal.SIGALRM) != signal.SIG_DFL:
        yield
        return

    def stop(*_: object) -> None:
        raise OutOfTime

    signal.signal(signal.SIGALRM, stop)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds + _GRACE)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
