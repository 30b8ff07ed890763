"""Workers on this machine."""

import os
import signal
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


@dataclass(frozen=True)
class FileFlag:
    path: Path

    def set(self) -> None:
        self.path.touch()

    def is_set(self) -> bool:
        return self.path.exists()


class LocalProcesses:
    """They are started when first needed, and all anew after one has died."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._pool: Any = None

    def size(self) -> int:
        return self._count

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        self._pool = self._pool or local_pool(self._count)
        try:
            future: Future[T] = self._pool.submit(function, *arguments)
        except BrokenExecutor:
            self.close()
            return self.submit(function, *arguments)
        return future

    def abandon(self, future: Future[Any]) -> None:
        """The task is short and may run out. If it were cancelled, loky would stumble over it at shutdown."""

    @contextmanager
    def flag(self) -> Iterator[FileFlag]:
        with tempfile.TemporaryDirectory() as folder:
            yield FileFlag(Path(folder, "stop"))

    def close(self) -> None:
        pool, self._pool = self._pool, None
        if pool is not None:
            pool.shutdown(kill_workers=True)


def local_pool(count: int) -> Any:
    """Unlike the standard pool, loky's needs no main guard in the user's script and can kill its workers."""
    from loky import ProcessPoolExecutor

    return ProcessPoolExecutor(count, env=ONE_THREAD, initializer=_serve, initargs=(os.getpid(),))


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
