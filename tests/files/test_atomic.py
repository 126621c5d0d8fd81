import errno
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from superval_gui.files.atomic import replacing, write_text
from superval_gui.problems import InputError


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "scheme.toml"
    path.write_text("old")
    return path


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


def assert_refused(path, cause):
    with pytest.raises(InputError, match=f"{cause}.*The old file is unchanged"):
        write_text(path, "new")
    with open(path) as stream:  # noqa: PTH123, because a test replaces Path.open
        assert stream.read() == "old"
    assert not list(path.parent.glob("*.tmp"))


def test_a_save_replaces_the_file_and_leaves_nothing_else(old):
    write_text(old, "£")
    assert old.read_bytes() == b"\xc2\xa3"
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.skipif(os.name == "nt", reason="POSIX modes and links")
def test_a_save_keeps_the_mode_and_goes_through_a_link(old):
    old.chmod(0o640)
    link = old.with_name("link.toml")
    link.symlink_to(old)
    write_text(link, "new")
    assert link.is_symlink()
    assert (old.read_text(), stat.S_IMODE(old.stat().st_mode)) == ("new", 0o640)


def test_a_file_that_windows_says_is_in_use(old, monkeypatch):
    error = PermissionError(errno.EACCES, "in use")
    error.winerror = 32
    monkeypatch.setattr(Path, "replace", failing(error))
    assert_refused(old, "open in Excel")


def test_a_file_with_excels_lock_beside_it(old, monkeypatch):
    old.with_name("~$scheme.toml").touch()
    monkeypatch.setattr(Path, "replace", failing(PermissionError(errno.EACCES, "denied")))
    assert_refused(old, "open in Excel")


def test_a_full_disk(old, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(OSError(errno.ENOSPC, "no space")))
    assert_refused(old, "the disk is full")


@pytest.mark.parametrize("code", [errno.EACCES, errno.EROFS])
def test_a_read_only_folder(old, monkeypatch, code):
    monkeypatch.setattr(Path, "open", failing(OSError(code, "denied")))
    assert_refused(old, "read-only")


def test_a_read_only_file_is_not_replaced_through_its_folder(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    assert_refused(old, "read-only")


@pytest.mark.parametrize(
    ("name", "cause"),
    [("gone/a.csv", "does not exist"), (".", "a folder"), ("n" * 300, "was not saved")],
    ids=["no folder", "a folder", "long name"],
)
def test_a_place_that_cannot_hold_a_file(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_text(tmp_path / name, "new")


def test_a_cancelled_export_leaves_the_old_file(old):
    with pytest.raises(KeyboardInterrupt), replacing(old) as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert [each.read_text() for each in old.parent.iterdir()] == ["old"]


def test_a_process_killed_in_the_middle_of_a_save_leaves_the_old_file(old):
    script = (
        "import pathlib, sys\n"
        "from superval_gui.files.atomic import replacing\n"
        "with replacing(pathlib.Path(sys.argv[1])) as stream:\n"
        "    stream.write(b'half'); stream.flush()\n"
        "    print('writing', flush=True); sys.stdin.read()\n"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script, str(old)], **pipes) as saving:
        assert saving.stdout.readline() == "writing\n"
        saving.kill()
        saving.wait()
    assert old.read_text() == "old"
    write_text(old, "new")
    assert old.read_text() == "new"
