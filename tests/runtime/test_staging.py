import os
import subprocess
import sys
import tempfile

import pytest

import rackzone as rz
from rackzone.io.files import check_writable, write_together
from rackzone.runtime.kernel_cache import writable_folder


def test_a_folder_that_refuses_is_asked_once(tmp_path, monkeypatch):
    asked = []

    def refuse(path, *_, **__):
        asked.append(path)
        raise PermissionError(13, "Permission denied")

    with monkeypatch.context() as patch:
        patch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
        patch.setenv("XDG_CACHE_HOME", str(tmp_path))
        patch.setattr(tempfile, "tempdir", str(tmp_path))
        patch.delattr(tempfile, "TemporaryFile")  # on Windows it would ask 2³¹ times
        patch.setattr(os, "open", refuse)
        with pytest.raises(rz.InputError, match="cannot write there"):
            check_writable(tmp_path, ["a"], [])
        assert writable_folder("stamp") is None
    assert len(asked) == 4


def test_files_are_staged_with_the_rights_of_their_folder(tmp_path):
    modes = []
    (tmp_path / "plain").mkdir()
    write_together(tmp_path, {"a": lambda path: (path.touch(), modes.append(path.parent.stat().st_mode))})
    assert modes == [(tmp_path / "plain").stat().st_mode]
    assert sorted(os.listdir(tmp_path)) == ["a", "plain"]


def test_what_a_killed_run_left_is_removed_by_the_next(tmp_path):
    code = "import os, sys, pathlib; from rackzone.io.files import write_together\n"
    code += "write_together(pathlib.Path(sys.argv[1]), {'a': lambda path: (path.touch(), os._exit(9))})"
    assert subprocess.run([sys.executable, "-c", code, tmp_path]).returncode == 9
    assert any(path.is_dir() for path in tmp_path.iterdir())
    for name in (".rackzone-0123456789ab", ".rackzone-notes"):  # one of release 0.2, which had no locks, and a user's
        (tmp_path / name).mkdir()
    write_together(tmp_path, {"b": lambda path: path.touch()})
    assert sorted(os.listdir(tmp_path)) == [".rackzone-notes", "b"]


def test_the_staging_folder_of_a_running_process_is_left_alone(tmp_path):
    def write_while_another_run_passes(path):
        path.write_text("first")
        write_together(tmp_path, {"b": lambda other: other.touch()})

    write_together(tmp_path, {"a": write_while_another_run_passes})
    assert sorted(os.listdir(tmp_path)) == ["a", "b"] and (tmp_path / "a").read_text() == "first"
