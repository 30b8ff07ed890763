"""What became of one file, and how it is printed."""

import json
import sys
import traceback
from dataclasses import dataclass, field
from typing import Any

from exactqp.base.errors import ExactQPError

ANSWERED, REJECTED, BAD_INPUT, LIMIT, FAULT, INTERRUPTED = 0, 1, 2, 3, 4, 130


@dataclass
class Outcome:
    file: str
    exit_status: int
    fields: dict[str, Any]  # for --json; "status" is among them
    text: str
    seconds: float = 0.0
    notes: tuple[str, ...] = ()
    certificate: dict[str, Any] | None = field(default=None, repr=False)


def failure(file: str, error: Exception, **more: Any) -> Outcome:
    """Any error that exactqp did not raise on purpose is a fault, and keeps its traceback for a report."""
    if isinstance(error, ExactQPError | MemoryError):
        message = "there is not enough memory" if isinstance(error, MemoryError) else str(error)
        return Outcome(file, BAD_INPUT, {"status": "error", "message": message, **more}, message)
    message = f"an unexpected {type(error).__name__} stopped the work: {error}"
    details = "".join(traceback.format_exception(error)).rstrip()
    fields = {"status": "error", "message": message, "traceback": details}
    return Outcome(file, FAULT, fields, f"{message}\nTo report this, include what follows.\n{details}")


def stopped(file: str, stop: BaseException) -> Outcome:
    """For work that leaves nothing to show when it is stopped."""
    interrupted = isinstance(stop, KeyboardInterrupt)
    message = "interrupted" if interrupted else str(stop) or "the time limit was reached"
    fields = {"status": "limit", "message": message}
    return Outcome(file, INTERRUPTED if interrupted else LIMIT, fields, f"limit: {message}")


def show(outcome: Outcome, as_json: bool, among_several: bool = False) -> int:
    """Print the outcome, and return its exit status."""
    if as_json:
        notes = {"notes": list(outcome.notes)} if outcome.notes else {}
        seconds = round(outcome.seconds, 6)
        print(json.dumps({"file": outcome.file, **outcome.fields, **notes, "seconds": seconds}), flush=True)
        return outcome.exit_status
    notes_text = [f"note: {note}" for note in outcome.notes]
    if outcome.exit_status in (BAD_INPUT, FAULT):
        named = outcome.text.startswith(outcome.file) or outcome.file in ("", "-")
        message = outcome.text if named else f"{outcome.file}: {outcome.text}"
        print(_printable("\n".join([f"exactqp: error: {message}", *notes_text])), file=sys.stderr, flush=True)
    else:
        heading = [f"== {outcome.file}"] if among_several else []
        print(_printable("\n".join([*heading, *notes_text, outcome.text])), flush=True)
    return outcome.exit_status


def _printable(text: str) -> str:
    """A file's name or content must not steer the terminal."""
    if text.replace("\n", "").isprintable():
        return text
    return "".join(c if c == "\n" or c.isprintable() else ascii(c)[1:-1] for c in text)
