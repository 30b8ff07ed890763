"""The options that every question takes."""

import difflib
import numbers
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypedDict

from exactqp.base.errors import InputError, excerpt
from exactqp.model.results import Progress

METHODS = ("auto", "I", "I-prime", "II", "III")


class Keywords(TypedDict, total=False):
    method: str
    trace: bool
    h0: Any
    certificate: bool
    time_limit: float | None
    progress: Callable[[Progress], None] | None
    checkpoint: str | os.PathLike[str] | None
    workers: int
    client: Any
    hints: bool


@dataclass(frozen=True)
class Options:
    """docs/python.md describes each."""

    method: str = "auto"
    trace: bool = False
    h0: Any = None
    certificate: bool = False
    time_limit: float | None = None
    progress: Callable[[Progress], None] | None = None
    checkpoint: str | os.PathLike[str] | None = None
    workers: int = 1
    client: Any = None
    hints: bool = True

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"method: expected one of {', '.join(METHODS)}, found {excerpt(self.method)}")
        limit: Any = self.time_limit
        if limit is not None and not (isinstance(limit, numbers.Real) and float(limit) >= 0):
            raise InputError("the time limit must be a number of seconds, zero or more")
        if not isinstance(self.workers, numbers.Integral) or self.workers < 1:
            raise InputError("the number of workers must be an integer, one or more")
        if self.progress is not None and not callable(self.progress):
            raise InputError("progress: expected a function that takes a Progress")
        if not isinstance(self.certificate, bool):
            raise InputError("certificate: expected True or False; save_certificate writes it to a file")

    @property
    def wants_paper(self) -> bool:
        """A trace and a starting value belong to the paper's algorithms."""
        return self.method != "auto" or self.trace or self.h0 is not None


def options_from(keywords: Keywords) -> Options:
    for key in keywords.keys() - Keywords.__annotations__.keys():
        close = difflib.get_close_matches(key, Keywords.__annotations__, n=1)
        raise TypeError(f"there is no option '{key}'" + (f"; did you mean '{close[0]}'?" if close else ""))
    return Options(**keywords)
