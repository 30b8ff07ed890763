"""The files and examples that a command names, and where their outputs go."""

import argparse
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from exactqp.base.atomic import require_writable
from exactqp.base.errors import InputError
from exactqp.formats.formulas.pasted import is_typed_out
from exactqp.formats.formulas.simplex import over_simplex
from exactqp.formats.load import Loaded, load, load_text
from exactqp.formats.options import ReadOptions
from exactqp.formats.source import naming


@dataclass(frozen=True)
class Source:
    name: str
    is_example: bool = False
    simplex: bool = False  # it is a matrix A, and the problem is to minimise x'Ax over the standard simplex

    def load(self, options: ReadOptions) -> Loaded:
        loaded = self._as_given(options)
        if not self.simplex:
            return loaded
        with naming(self.name):
            return replace(loaded, problem=over_simplex(loaded.problem))

    def _as_given(self, options: ReadOptions) -> Loaded:
        if self.is_example:
            from exactqp.gallery.catalog import load_example

            return load_example(self.name)
        if is_typed_out(self.name) and not os.path.exists(self.name):
            return load_text(self.name, "the argument", replace(options, format="text"))
        return load(self.name, options)


def sources_of(arguments: argparse.Namespace) -> list[Source]:
    simplex = getattr(arguments, "simplex", False)
    files = [Source(name, simplex=simplex) for name in arguments.files]
    return [*files, *(Source(name, is_example=True, simplex=simplex) for name in arguments.example)]


def output_paths(path: str | None, sources: Sequence[Source], kind: str) -> list[str | None]:
    """One path for each source. In a folder, the file is named after its source."""
    if path is None:
        return [None] * len(sources)
    if len(sources) > 1 and not os.path.isdir(path):
        raise InputError(f"with several files, --{kind} must name a folder that exists")
    paths = [path]
    if os.path.isdir(path):
        stems = ["stdin" if source.name == "-" else Path(source.name).name for source in sources]
        paths = [os.path.join(path, f"{stem}.{kind}.json") for stem in stems]
    for found in paths:
        require_writable(found)
    return list(paths)


def require_distinct(outputs: Sequence[str | None], sources: Sequence[Source]) -> None:
    """No output may overwrite an input or another output."""
    taken = {os.path.realpath(source.name): "an input" for source in sources if not source.is_example}
    for path in filter(None, outputs):
        real = os.path.realpath(path)
        if real in taken:
            raise InputError(f"cannot write {path}: it is {taken[real]} of this command")
        taken[real] = "already an output"
