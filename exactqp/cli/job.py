"""One question about one file, in a form that can be sent to another process."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from exactqp.algebra.numbers import number_text
from exactqp.api import questions
from exactqp.api.options import Keywords
from exactqp.base.errors import ExactQPError
from exactqp.cli.outcome import ANSWERED, INTERRUPTED, LIMIT, Outcome, failure
from exactqp.display.plain_text import stop_text
from exactqp.formats.load import Loaded
from exactqp.model.results import NoThresholdError, Progress, Result
from exactqp.model.trace import Trace


@dataclass(frozen=True)
class Job:
    command: str
    file: str
    loaded: Loaded
    options: Keywords

    def run(self, **more: Any) -> Outcome:
        ask: Callable[..., Result] = getattr(questions, self.command)
        try:
            outcome = outcome_of(self.file, ask(self.loaded.problem, **self.options, **more))
        except NoThresholdError as error:
            shown = {} if error.domain is None else {"intervals": error.domain.to_dict()["intervals"]}
            outcome = failure(self.file, error, **shown)
        except (ExactQPError, MemoryError) as error:
            outcome = failure(self.file, error)
        return replace(outcome, notes=self.loaded.notes)

    def run_until(self, flag: str) -> Outcome:
        """For a worker, which hears no Ctrl-C: stop as if interrupted once the file ``flag`` exists."""

        def listen(_: Progress) -> None:
            if os.path.exists(flag):
                raise KeyboardInterrupt

        return self.run(progress=listen)


def outcome_of(file: str, result: Result) -> Outcome:
    fields, text, status = result.to_dict() | {"method": result.method}, str(result), ANSWERED
    if result.status == "limit":
        fields["message"], status = stop_text(result), INTERRUPTED if result.interrupted else LIMIT
    if result.status == "infinite":
        fields["value"] = "oo"
    if result.trace is not None:
        fields["trace"], text = _steps(result.trace), f"{result.trace}\n\n{text}"
    return Outcome(file, status, fields, text, result.seconds, certificate=result.certificate)


def _steps(trace: Trace) -> list[dict[str, Any]]:
    return [
        {
            "t": step.t,
            "rows": [i + 1 for i in step.indices],
            "determinant": [number_text(c) for c in step.determinant.all_coeffs()],
            "outcome": step.outcome,
            "reason": step.reason,
            "h": "oo" if step.after is None else str(step.after),
        }
        for step in trace.steps
    ]
