"""Several files at once, a file to each worker."""

from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress

from exactqp.cli.job import Job
from exactqp.cli.outcome import Outcome, stopped
from exactqp.cli.progress import status_line
from exactqp.search.engine.cluster import SchedulerLostError
from exactqp.search.engine.workers import Flag, Workers

_PATIENCE = 4.0  # seconds for interrupted workers to hand in their best points


def side_by_side(jobs: Iterator[Job | Outcome], workers: Workers) -> Iterator[Outcome]:
    """The outcomes keep the order of the files. An outcome among the jobs is an unreadable file."""
    with workers.flag() as flag:
        batch = _Batch(workers, flag)
        try:
            yield from batch.outcomes(jobs)
        except SchedulerLostError as stop:
            batch.queue += jobs
            yield from batch.rest(stop)
        except KeyboardInterrupt as stop:
            batch.call_back()
            yield from batch.rest(stop)
            raise


class _Batch:
    def __init__(self, workers: Workers, flag: Flag) -> None:
        self._workers, self._flag = workers, flag
        self.queue: list[Job | Outcome] = []  # each job gives way to its outcome
        self._running: dict[Future[Outcome], int] = {}  # with their places in the queue
        self._shown = 0

    def outcomes(self, jobs: Iterator[Job | Outcome]) -> Iterator[Outcome]:
        while True:
            while len(self._running) < self._workers.size() and (job := next(jobs, None)) is not None:
                self.queue.append(job)
                self._start(len(self.queue) - 1)
            while self._shown < len(self.queue) and isinstance(ready := self.queue[self._shown], Outcome):
                self._shown += 1
                yield ready
                ready.certificate = None  # it is saved, and may be large
            if not self._running:
                return
            for future in self._next_finished():
                self._start(self._collect(future))  # again, if its worker was lost

    def call_back(self) -> None:
        """Have the workers stop, and take what they hand in."""
        with suppress(SchedulerLostError):
            self._workers.size()
            self._flag.set()
            for future in wait(self._running, timeout=_PATIENCE).done:
                self._collect(future)

    def rest(self, stop: BaseException) -> list[Outcome]:
        waiting = self.queue[self._shown :]
        return [stopped(item.file, stop) if isinstance(item, Job) else item for item in waiting]

    def _start(self, place: int) -> None:
        if isinstance(job := self.queue[place], Job):
            self._running[self._workers.submit(Job.run_until, job, self._flag)] = place

    def _collect(self, future: Future[Outcome]) -> int:
        place = self._running.pop(future)
        self.queue[place] = self._workers.result(future) or self.queue[place]
        return place

    def _next_finished(self) -> set[Future[Outcome]]:
        under_way = len(self._running)
        with status_line() as rewrite:
            while not (finished := wait(self._running, timeout=1, return_when=FIRST_COMPLETED).done):
                self._workers.size()
                if rewrite:
                    rewrite(f"{len(self.queue) - under_way} files done, {under_way} under way")
        return finished
