import errno
import logging
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import numba
import numpy as np
import pytest
from filelock import FileLock

from rackzone.runtime import jit, kernel_cache
from rackzone.runtime.kernel_cache import source_stamp, writable_folder
from rackzone.runtime.pointers import call, pointer_to

compiled = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX users and permissions")


def double(x):
    return 2 * x


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty cache. In it, `jit.kernel(double)` is the kernel as a new process would meet it."""
    monkeypatch.setattr(jit, "_cache_folder", lambda: tmp_path)
    return tmp_path


def was_loaded(kernel):
    return bool(kernel.for_python.stats.cache_hits)


@compiled
def test_a_kernel_that_only_kernels_call_gets_no_code_for_python(cache):
    scaled = jit.inline_kernel(lambda values, at, factor: values[at] * factor)

    @jit.kernel
    def total(values):
        return scaled(values, 0, 2) + scaled(values, len(values) - 1, 0.5)

    assert total(np.array([3.0, 5.0, 8.0])) == 10 and scaled.for_python is None
    assert scaled(np.array([3.0]), 0, 2) == 6


@compiled
def test_a_kernel_calls_another_by_its_address(cache):
    pointer = pointer_to(jit.kernel(double), (numba.float64,))
    assert jit.kernel(lambda address, x: call(address, (x,)) + 1)(pointer, 2.5) == 6


@compiled
def test_a_kernels_own_error_is_raised_once_and_leaves_the_cache_alone(cache):
    def fail(calls):
        calls[0] += 1
        raise ValueError("no event is left")

    calls = np.zeros(1)
    with pytest.raises(ValueError, match="no event"):
        jit.kernel(fail)(calls)
    assert calls[0] == 1 and list(cache.rglob("*.nbc"))


@compiled
@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda old: old[:40], lambda old: bytes(len(old))])
def test_a_damaged_cache_is_rebuilt(cache, pattern, damage):
    jit.kernel(double)(1)
    (file,) = cache.rglob(pattern)
    file.write_bytes(damage(file.read_bytes()))
    rebuilt, later = jit.kernel(double), jit.kernel(double)
    assert rebuilt(4) == later(4) == 8
    assert not was_loaded(rebuilt) and was_loaded(later)


@compiled
def test_damage_that_only_later_arguments_meet_is_mended_too(cache):
    first, second = jit.kernel(double), jit.kernel(double)
    assert (first(1), first(0.5), second(1)) == (2, 1, 2)
    for file in cache.rglob("*.nbc"):
        file.write_bytes(b"")
    assert (second(0.25), second(3)) == (0.5, 6)
    later = jit.kernel(double)
    assert later(0.25) == 0.5 and was_loaded(later)


@compiled
def test_a_full_disk_is_named_once_and_the_run_goes_on(cache, monkeypatch, caplog):
    replace = os.replace

    def full(source, target):
        if str(target).endswith(".nbc"):  # numba has written its index by then
            raise OSError(errno.ENOSPC, "No space left on device")
        replace(source, target)

    monkeypatch.setattr(os, "replace", full)
    monkeypatch.setattr(kernel_cache.KernelFolder, "warned", False)
    with caplog.at_level(logging.WARNING, "rackzone"):
        assert (jit.kernel(double)(4), jit.kernel(double)(0.25)) == (8, 0.5)
    (message,) = caplog.messages
    assert str(cache) in message and "No space left" in message and not list(cache.rglob("*.nbi"))


@compiled
def test_the_users_own_numba_cache_is_left_as_it_was(cache):
    before = numba.config.CACHE_DIR
    jit.kernel(double)(1)
    assert before == numba.config.CACHE_DIR


@posix
def test_two_users_with_one_home_keep_their_kernels_apart(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(kernel_cache, "_user_root", lambda: tmp_path)
    ours = writable_folder("stamp")
    monkeypatch.setattr(kernel_cache, "_user", lambda: "another")
    theirs = writable_folder("stamp")
    assert ours != theirs and ours.parent == theirs.parent == tmp_path and not ours.stat().st_mode & 0o077


@posix
def test_a_folder_that_others_can_write_to_is_passed_over(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "chosen"))
    monkeypatch.setattr(kernel_cache, "_user_root", lambda: tmp_path / "home")
    writable_folder("stamp").chmod(0o777)
    assert writable_folder("stamp").parent == tmp_path / "home"


@compiled
def test_a_command_loads_kernels_without_scipy_and_can_import_it_later():
    code = (
        "import sys; from rackzone.runtime.imports import hide_blas_from_numba; hide_blas_from_numba();"
        "from rackzone.model.queue import blocking_and_idle; blocking_and_idle(0.5, 1.0, 2);"
        "assert 'scipy.linalg' not in sys.modules; import scipy.linalg"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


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


@compiled
def test_a_kernel_that_another_process_is_compiling_is_waited_for(cache):
    jit.kernel(double)(1)
    (folder,) = (path for path in cache.iterdir() if path.is_dir())
    theirs, ours = folder.rename(cache / "in the making"), jit.kernel(double)
    with ThreadPoolExecutor(1) as pool:
        with FileLock(f"{folder}.lock"):
            waiting = pool.submit(ours, 4)
            assert not wait([waiting], 0.3).done and ours.for_python is None
            shutil.copytree(theirs, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("complete"))
        assert waiting.result() == 8 and was_loaded(ours)


@compiled
def test_a_process_that_hangs_is_not_waited_for_long(cache, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_PATIENCE", 0.01)
    with FileLock(cache / f"{__name__}.double.py.lock"), ThreadPoolExecutor(1) as pool:
        assert pool.submit(jit.kernel(double), 4).result() == 8
