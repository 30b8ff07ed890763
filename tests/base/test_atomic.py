"""An output that cannot be written is refused before the run."""

import os
import stat
from pathlib import Path

import pytest

from exactqp import InputError
from exactqp.base.atomic import require_writable, write_atomically

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses links and permissions")


def test_a_link_into_a_missing_folder_is_refused(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "gone" / "proof.json")
    with pytest.raises(InputError, match="gone does not exist"):
        require_writable(tmp_path / "link")


def test_a_link_to_itself_is_refused(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "link")
    with pytest.raises(InputError, match="symbolic links"):
        require_writable(tmp_path / "link")


def test_a_link_to_a_file_yet_to_be_made_is_followed(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "proof.json")
    require_writable(tmp_path / "link")
    assert [path.name for path in tmp_path.iterdir()] == ["link"]
    write_atomically(tmp_path / "link", "text")
    assert (tmp_path / "proof.json").read_text() == "text" and (tmp_path / "link").is_symlink()


def test_a_writable_file_in_a_read_only_folder_is_refused(tmp_path, monkeypatch):
    def deny(*_, **__):
        raise PermissionError(13, "Permission denied")

    (tmp_path / "proof.json").write_text("old")
    tmp_path.chmod(0o555)
    if os.access(tmp_path, os.W_OK):  # permissions do not bind root
        monkeypatch.setattr(Path, "touch", deny)
    with pytest.raises(InputError, match="takes no file: Permission denied"):
        require_writable(tmp_path / "proof.json")
    tmp_path.chmod(0o755)
    assert (tmp_path / "proof.json").read_text() == "old"


def test_the_longest_name_can_be_written(tmp_path):
    path = tmp_path / ("n" * 255)
    require_writable(path)
    write_atomically(path, "text")
    assert path.read_text() == "text"


def test_the_file_and_then_its_folder_are_synced(tmp_path, monkeypatch):
    is_folder = []
    monkeypatch.setattr(os, "fsync", lambda opened: is_folder.append(stat.S_ISDIR(os.fstat(opened).st_mode)))
    write_atomically(tmp_path / "proof.json", "text")
    assert is_folder == [False, True]
