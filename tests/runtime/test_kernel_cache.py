import errno
import logging
from pathlib import Path

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from rackzone.runtime import kernel_cache
from rackzone.runtime.kernel_cache import keep_in, source_stamp


def double(x):
    return 2 * x


def fresh(folder):
    """The kernel as a new process would meet it."""
    compiled = numba.njit(double)
    keep_in(str(folder), compiled, double)
    return compiled


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda old: old[:40], lambda old: bytes(len(old))])
def test_a_damaged_cache_is_rebuilt(tmp_path, pattern, damage):
    fresh(tmp_path)(1)
    (file,) = tmp_path.rglob(pattern)
    file.write_bytes(damage(file.read_bytes()))
    rebuilt, later = fresh(tmp_path), fresh(tmp_path)
    assert rebuilt(4) == later(4) == 8
    assert not rebuilt.stats.cache_hits and later.stats.cache_hits


def test_a_full_disk_is_named_once_and_the_run_goes_on(tmp_path, monkeypatch, caplog):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_save_data", full)
    monkeypatch.setattr(kernel_cache._ForgivingCache, "warned", False)
    with caplog.at_level(logging.WARNING, "rackzone"):
        assert (fresh(tmp_path)(4), fresh(tmp_path)(0.25)) == (8, 0.5)
    (message,) = caplog.messages
    assert str(tmp_path) in message and "No space left" in message and not list(tmp_path.rglob("*.nbi"))


def test_the_stamp_follows_the_kernels_whatever_their_line_ends(tmp_path):
    def stamp(value, end):
        (tmp_path / "k.py").write_text(f"@kernel\ndef f():\n    return {value}\n", newline=end)
        return source_stamp(tmp_path, {})

    assert stamp(1, "\n") == stamp(1, "\r\n") != stamp(2, "\r\n")


def test_the_stamp_follows_the_options_values():
    empty = Path(__file__).parent / "none"
    settings = [{"nogil": True}, {"nogil": False}, {"fastmath": {"arcp"}}, {"fastmath": {"arcp", "nnan"}}]
    assert len({source_stamp(empty, options) for options in settings}) == 4


@pytest.mark.parametrize(
    ("taken", "follows"),
    [
        ("from rackzone.values.limits import Layout, MOST", True),
        ("from rackzone.values.limits import (\n    Layout,\n    MOST,\n)", True),
        ("from rackzone.values.limits import Pair", True),
        ("from rackzone.values import limits", True),
        ("from rackzone.derived import TWICE", True),
        ("from rackzone.values.limits import Layout", False),
    ],
)
def test_the_stamp_follows_what_kernels_take_from_other_files(tmp_path, taken, follows):
    (tmp_path / "values").mkdir()
    (tmp_path / "k.py").write_text(f"{taken}\n@kernel\ndef f(): ...\n")
    (tmp_path / "derived.py").write_text("from rackzone.values.limits import MOST\nTWICE = 2 * MOST\n")

    def stamp(most):
        (tmp_path / "values" / "limits.py").write_text(f"MOST = {most}\nclass Layout: ...\nclass Pair(NamedTuple): ...")
        return source_stamp(tmp_path, {})

    assert (stamp(12) != stamp(13)) == follows
