"""The files and examples that a command names, and where their outputs go."""

import argparse
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from exactqp.base.atomic import require_writable
from exactqp.base.errors import InputError
from exactqp.formats.load import Loaded, load
from exactqp.formats.options import ReadOptions


@dataclass(frozen=True)
class Source:
    name: str
    is_example: bool = False

    def load(self, options: ReadOptions) -> Loaded:
        if not self.is_example:
            return load(self.name, options)
        from exactqp.gallery.catalog import load_example

        return load_example(self.name)


def sources_of(arguments: argparse.Namespace) -> list[Source]:
    return [*map(Source, arguments.files), *(Source(name, is_example=True) for name in arguments.example)]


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
