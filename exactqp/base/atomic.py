"""Writing a file so that a crash leaves the old content or the new, never a mixture."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from exactqp.base.errors import InputError


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    with replacing(path) as stream:
        stream.write(data)


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of the file's, once the block has ended without an error."""
    with _naming_failures(path), open(path, "wb") if _is_stream(path) else _draft(_followed(path)) as stream:
        yield stream


def require_writable(path: str | os.PathLike[str]) -> None:
    """Fail before a long run, not after it, when its output has nowhere to go."""
    with _naming_failures(path):
        if Path(path).is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if Path(path).exists() and not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: permission denied")
        if _is_stream(path):
            return
        target = _followed(path)
        folder = target.parent if Path(path).is_symlink() else Path(path).parent
        if not target.parent.is_dir():
            raise InputError(f"cannot write {path}: the folder {folder} does not exist")
        # A file is replaced by a draft beside it, so only making one shows that the folder allows it.
        draft = _draft_for(target)
        try:
            draft.touch(exist_ok=False)
        except OSError as error:
            raise InputError(
                f"cannot write {path}: the folder {folder} takes no file: {error.strerror}"
            ) from None
        draft.unlink()


@contextmanager
def _naming_failures(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {Path(path)}: {error.strerror}") from error


def _is_stream(path: str | os.PathLike[str]) -> bool:
    """A device or a pipe must be written to, not replaced."""
    return Path(path).exists() and not Path(path).is_file()


def _followed(path: str | os.PathLike[str]) -> Path:
    """Where the links lead. The file there need not exist."""
    target = Path(os.path.realpath(path))
    if target.is_symlink():
        raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))
    return target


def _draft_for(target: Path) -> Path:
    return target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.tmp")


@contextmanager
def _draft(target: Path) -> Iterator[BinaryIO]:
    draft = _draft_for(target)
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    _sync_folder(target.parent)


def _sync_folder(folder: Path) -> None:
    """Make the renaming outlast a power cut. Where that cannot be done, the file is still written."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
