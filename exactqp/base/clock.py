"""A deadline that long loops poll, so that a time limit holds in any thread and on any platform."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


class OutOfTime(BaseException):
    """Unwinds a computation. Like KeyboardInterrupt, it must pass through ``except Exception``."""


def tick() -> None:
    """Raise OutOfTime once the deadline has passed."""
    if monotonic() > _deadline.get():
        raise OutOfTime


def seconds_left() -> float:
    return _deadline.get() - monotonic()


@contextmanager
def deadline(seconds: float | None) -> Iterator[None]:
    """Allow the block so many seconds, in place of any outer deadline. None means no limit."""
    token = _deadline.set(math.inf if seconds is None else monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)
