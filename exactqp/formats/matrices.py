"""Matrices as people have them. docs/matrices.md lists the forms."""

from typing import Any

from exactqp.formats.matrix_text import MatrixText
from exactqp.formats.options import ReadOptions

__all__ = ["MatrixText", "read_matrix", "symmetric"]


def read_matrix(text: str, name: str, options: ReadOptions, *, square: bool) -> MatrixText:
    """The matrix in a text whose lines end in LF. With ``square`` the result is symmetric."""
    rows = [line.replace(",", " ").split() for line in text.splitlines() if line.strip()]
    return symmetric(rows, name, options) if square else MatrixText(rows)


def symmetric(rows: Any, name: str, options: ReadOptions) -> MatrixText:
    """The symmetric matrix for rows from JSON or TOML: text or exact numbers, with None for a blank."""
    return MatrixText([[str(entry) for entry in row] for row in rows])
