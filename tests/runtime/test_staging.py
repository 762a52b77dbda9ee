import os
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
