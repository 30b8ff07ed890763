"""The commands solve, threshold, copositive and domain, on one file or several."""

import argparse
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from typing import Any

from exactqp.api.certificates import save_certificate
from exactqp.api.options import Keywords
from exactqp.base.errors import ExactQPError
from exactqp.cli.job import Job
from exactqp.cli.outcome import ANSWERED, INTERRUPTED, Outcome, failure, show
from exactqp.cli.progress import progress_line, status_line
from exactqp.cli.read_flags import read_options
from exactqp.cli.side_by_side import side_by_side
from exactqp.cli.sources import Source, output_paths, require_distinct, sources_of
from exactqp.search.engine.cluster import connect
from exactqp.search.engine.workers import Workers


def ask(arguments: argparse.Namespace) -> int:
    sources = sources_of(arguments)
    certificates = output_paths(arguments.certificate, sources, "certificate")
    checkpoints = output_paths(arguments.checkpoint, sources, "checkpoint")
    require_distinct(certificates + checkpoints, sources)
    jobs = _jobs(arguments, sources, checkpoints)
    status = ANSWERED
    with ExitStack() as stack:
        client = stack.enter_context(connect(arguments.scheduler)) if arguments.scheduler else None
        workers = stack.enter_context(closing(Workers(arguments.workers, client)))
        # A cluster's workers may not see the checkpoints' folder, so there they get subproblems only.
        by_file = len(sources) >= workers.size() > 1 and not (client and arguments.checkpoint)
        outcomes = side_by_side(jobs, workers) if by_file else _in_turn(jobs, arguments.workers, client)
        for outcome, path in zip(outcomes, certificates):
            status = max(status, _finish(outcome, path, arguments.json, len(sources) > 1))
    return status


def _jobs(
    arguments: argparse.Namespace, sources: list[Source], checkpoints: list[str | None]
) -> Iterator[Job | Outcome]:
    """Files are read only as their turn comes."""
    reading = read_options(arguments)
    own = {key: getattr(arguments, key) for key in ("all", "point", "strict", "compare") if key in arguments}
    for source, checkpoint in zip(sources, checkpoints):
        options = Keywords(
            method=arguments.method,
            trace=arguments.trace,
            h0=arguments.h0,
            certificate=arguments.certificate is not None,
            time_limit=arguments.time_limit,
            checkpoint=checkpoint,
        )
        try:
            yield Job(arguments.command, source.name, source.load(reading), options, arguments.exact, own)
        except Exception as error:
            yield failure(source.name, error)


def _in_turn(jobs: Iterable[Job | Outcome], count: int, client: Any) -> Iterator[Outcome]:
    for job in jobs:
        outcome = job if isinstance(job, Outcome) else _watched(job, count, client)
        yield outcome
        if outcome.exit_status == INTERRUPTED:
            return


def _watched(job: Job, count: int, client: Any) -> Outcome:
    with status_line() as rewrite:
        watch = None if rewrite is None else lambda progress: rewrite(progress_line(progress))
        return job.run(progress=watch, workers=count, client=client)


def _finish(outcome: Outcome, path: str | None, as_json: bool, among_several: bool) -> int:
    """The answer is shown even if its certificate cannot be written."""
    trouble = None
    if path is not None and outcome.certificate is not None:
        try:
            save_certificate(outcome.certificate, path)
            outcome.fields["certificate"] = path
            outcome.text += f"\ncertificate: {path}"
        except ExactQPError as error:
            trouble = failure(outcome.file, error)
    status = show(outcome, as_json, among_several)
    return status if trouble is None else show(trouble, as_json=False)
