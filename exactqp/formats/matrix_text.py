"""What the readers of matrices return."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MatrixText:
    """Entries as clean text, and a note for everything that was skipped or inferred."""

    rows: list[list[str]]
    notes: tuple[str, ...] = ()
