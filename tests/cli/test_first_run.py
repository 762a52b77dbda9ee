import subprocess

import numba
import pytest

from rackzone.cli import first_run
from rackzone.runtime import jit

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


@pytest.fixture
def started(tmp_path, monkeypatch):
    """The processes started beside a cache that looks new. They use the usual one, and so are quick."""
    processes, start = [], subprocess.Popen
    monkeypatch.setattr(jit, "_cache_folder", lambda: str(tmp_path))
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: processes.append(start(*a, **k)) or processes[-1])
    return processes


def test_one_helper_compiles_for_a_cache_and_imports_nothing_of_the_users(started, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "numba.py").write_text("raise SystemExit(3)")
    for _ in range(2):
        with first_run.compiling_beside("reroute", True, 2):
            assert [process.wait() for process in started] == [0]


def test_the_helper_ends_with_the_command_and_the_next_one_starts_it_again(started):
    for _ in range(2):
        with pytest.raises(KeyboardInterrupt), first_run.compiling_beside("wait", True, 2):
            raise KeyboardInterrupt
    assert [process.returncode is not None for process in started] == [True, True]


def test_one_job_or_the_formula_alone_needs_no_helper(started):
    with first_run.compiling_beside("wait", True, 1), first_run.compiling_beside("wait", False, 2):
        assert not started
