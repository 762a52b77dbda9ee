import errno
import logging
import shutil
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import numba
import pytest
from filelock import FileLock
from numba.core.caching import IndexDataCacheFile

from rackzone.runtime import jit, kernel_cache
from rackzone.runtime.kernel_cache import keep_in, source_stamp

TRIED = numba.version_info.short in jit.NUMBA_TRIED
tried = pytest.mark.skipif(not TRIED, reason="the short cuts were not tried with this numba")


def double(x):
    return 2 * x


def fresh(folder, tried=TRIED):
    """The kernel as a new process would meet it."""
    compiled = numba.njit(double)
    keep_in(str(folder), compiled, double, tried)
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


@tried
def test_a_kernel_that_another_process_is_compiling_is_waited_for(tmp_path):
    ours, other = fresh(tmp_path / "ours"), fresh(tmp_path / "other", tried=False)
    other(1)
    with ThreadPoolExecutor(1) as pool:
        with FileLock(f"{ours._cache._cache_file._index_path}.lock"):
            waiting = pool.submit(ours, 4)
            assert not wait([waiting], 0.3).done and not ours.signatures
            shutil.copytree(tmp_path / "other", tmp_path / "ours", dirs_exist_ok=True)
        assert waiting.result() == 8 and ours.stats.cache_hits


@tried
def test_a_process_that_hangs_is_not_waited_for_long(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_PATIENCE", 0.01)
    ours = fresh(tmp_path)
    with FileLock(f"{ours._cache._cache_file._index_path}.lock"), ThreadPoolExecutor(1) as pool:
        assert pool.submit(ours, 4).result() == 8
