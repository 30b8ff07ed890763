"""Reading a problem from a file of any format. docs/files.md lists the formats."""

import dataclasses
import difflib
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gmpy2 import mpq

from exactqp.base.errors import InputError, ReadingNote, excerpt
from exactqp.base.limits import MAX_CERTIFICATE_BYTES, MAX_FILE_BYTES, expansion_budget, within
from exactqp.formats.documents import DocumentSyntaxError, exact_json, exact_toml, plain_json
from exactqp.formats.matrices import read_matrix, symmetric
from exactqp.formats.options import PROBLEM_FORMATS, ReadOptions
from exactqp.formats.problem_keys import caption, problem_from_keys
from exactqp.formats.sniff import format_of
from exactqp.formats.source import FilePath, decode, name_of, plain_lines, read_bytes, unfenced
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.value import Problem

_DEFAULTS = ReadOptions()


@dataclass(frozen=True)
class Loaded:
    problem: Problem
    notes: tuple[str, ...] = ()  # whatever was skipped or inferred; the user must get to see them
    title: str | None = None
    description: str | None = None


def read(path: FilePath, **options: Any) -> Problem:
    """The problem in a JSON, TOML, LP, MPS or matrix file, which may be gzipped. "-" is standard input.

    Whatever had to be skipped or inferred is reported as a ``ReadingNote`` warning. The options are
    ``format``, ``encoding``, ``symmetrize`` and those for tables in docs/matrices.md.
    """
    known = [field.name for field in dataclasses.fields(ReadOptions)]
    for option in sorted(options.keys() - known):
        meant = difflib.get_close_matches(option, known, n=1)
        hint = f"did you mean '{meant[0]}'?" if meant else f"the options are {', '.join(known)}"
        raise InputError(f"unknown option {excerpt(option)}; {hint}")
    loaded = load(path, ReadOptions(**options))
    for note in loaded.notes:
        warnings.warn(f"{name_of(path)}: {note}", ReadingNote, stacklevel=2)
    return loaded.problem


def load(path: FilePath, options: ReadOptions = _DEFAULTS) -> Loaded:
    """Every error begins with the file's name; the notes do not."""
    name = name_of(path)
    text, notes = decode(read_bytes(path, MAX_FILE_BYTES), name, options.encoding)
    loaded = load_text(text, name, options, folder=Path(path).parent)
    return dataclasses.replace(loaded, notes=notes + loaded.notes)


def load_text(
    text: str, name: str, options: ReadOptions = _DEFAULTS, *, folder: Path | None = None
) -> Loaded:
    """As ``load``. Matrix files that the text names are looked for in ``folder``, or else beside ``name``."""
    within(len(text), MAX_FILE_BYTES, "the size in bytes", name)
    text = unfenced(plain_lines(text))
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty")
    kind = options.format or format_of(text, name)
    with expansion_budget():
        if kind == "lp":
            from exactqp.formats.solver.lp import read_lp

            return Loaded(*read_lp(text, name))
        if kind == "mps":
            from exactqp.formats.solver.mps import read_mps

            return Loaded(*read_mps(text, name))
        data = _document(text, name, kind)
        if data is not None:
            return _from_document(data, name, options, folder or Path(name).parent)
        matrix = read_matrix(text, name, options, square=True)
        with _naming(name):
            return Loaded(ParametralMatrix(matrix.rows), matrix.notes)


def load_json(path: FilePath) -> Any:
    """Plain JSON within the limits, for certificates and checkpoints."""
    name = name_of(path)
    return plain_json(decode(read_bytes(path, MAX_CERTIFICATE_BYTES), name)[0], name)


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


def _document(text: str, name: str, kind: str) -> dict[str, Any] | None:
    """The keys of a JSON or TOML file, or None for a matrix in any other notation."""
    text = text.replace("\xa0", " ")  # web pages indent with no-break spaces
    if kind == "toml":
        return exact_toml(text, name)
    if kind == "json":
        data = exact_json(text, name)
        if not isinstance(data, dict | list):
            raise InputError(f"{name}: expected a JSON object, or a matrix as a list of rows")
        return data if isinstance(data, dict) else {"A": data}
    if kind == "matrix":
        with suppress(DocumentSyntaxError):  # MATLAB and Python begin in the same way
            if re.match(r"\s*+\[\s*+\[", text):
                return _document(text, name, "json")
            if re.match(r"(?:\s++|#[^\n]*+)*+A *+= *+(?:\[\s*+\[|['\"])", text):
                return _document(text, name, "toml")
    return None


def _from_document(data: dict[str, Any], name: str, options: ReadOptions, folder: Path) -> Loaded:
    notes: list[str] = []
    if options.format in PROBLEM_FORMATS:
        options = dataclasses.replace(options, format=None)

    def resolve(value: Any, key: str, square: bool) -> Any:
        if isinstance(value, str) and re.search(r"[\n\[{]", value):
            matrix = read_matrix(plain_lines(value), key, options, square=square)
        elif isinstance(value, str) and re.search(r"\.(?![eE][0-9])[A-Za-z]\w*+\Z", value[-20:]):
            with _naming(key):
                text, guessed = _matrix_file(folder, value, options)
                matrix = read_matrix(text, value, options, square=square)
            key = f"{key}, from {value}"
            notes.extend(f"{key}: {note}" for note in guessed)
        elif square and _is_lopsided(value):
            matrix = symmetric(value, key, options)
        else:
            return value
        notes.extend(f"{key}: {note}" for note in matrix.notes)
        return matrix.rows

    with _naming(name):
        title, description = caption(data, "title"), caption(data, "description")
        problem = problem_from_keys(data, resolve, notes)
    return Loaded(problem, tuple(notes), title, description)


def _matrix_file(folder: Path, name: str, options: ReadOptions) -> tuple[str, tuple[str, ...]]:
    path = folder / name.replace("\\", "/")
    with suppress(OSError):
        if name.isprintable() and path.is_file():  # a device or a pipe could keep us waiting
            text, notes = decode(read_bytes(path, MAX_FILE_BYTES), name, options.encoding)
            return plain_lines(text), notes
    raise InputError(
        f"there is no matrix file {excerpt(name, 200)} in the folder {excerpt(str(folder), 200)}"
    )


def _is_lopsided(rows: Any) -> bool:
    """Whether rows of entries differ from their columns. Other faults are left to the problem's class."""
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        return False
    kinds = {type(entry) for row in rows for entry in row}
    return kinds <= {int, mpq, str, type(None)} and rows != [list(column) for column in zip(*rows)]
