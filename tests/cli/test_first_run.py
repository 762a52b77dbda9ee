import subprocess

import numba
import pytest

import rackzone as rz
from rackzone.cli import first_run
from rackzone.runtime import jit
from rackzone.search.bound import tree
from studies.aisles import reference

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


@pytest.fixture
def started(tmp_path, monkeypatch):
    """The processes started beside a cache that looks new. They use the usual one, and so are quick."""
    processes, start = [], subprocess.Popen
    monkeypatch.setattr(jit, "_cache_folder", lambda: tmp_path)
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: processes.append(start(*a, **k)) or processes[-1])
    return processes


def test_one_helper_compiles_for_a_cache_and_imports_nothing_of_the_users(aisle, started, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "numba.py").write_text("raise SystemExit(3)")
    for _ in range(2):
        with first_run.compiling_beside(aisle, {"jobs": 2}):
            assert [process.wait() for process in started] == [0]


def test_the_helper_ends_with_the_command_and_the_next_one_starts_it_again(aisle, started):
    for _ in range(2):
        with pytest.raises(KeyboardInterrupt), first_run.compiling_beside(aisle, {"jobs": 2}):
            raise KeyboardInterrupt
    assert [process.returncode is not None for process in started] == [True, True]


@pytest.mark.parametrize("flags", [{"jobs": 1}, {"jobs": 2, "simulate": False}])
def test_one_job_or_the_formula_for_a_few_classes_needs_no_helper(aisle, started, flags):
    with first_run.compiling_beside(aisle, flags):
        assert not started


@pytest.mark.parametrize(
    ("flags", "first"),
    [
        ({}, "bound"),
        ({"simulate": False}, "bound"),
        ({"zones": 2}, "turn-away"),
        ({"prove": False}, "turn-away"),
        ({"lift_policy": "reroute", "open_totes": 50}, "reroute"),
    ],
)
def test_the_helper_begins_with_what_the_search_will_need_first(flags, first):
    assert first_run._tasks(reference(rz.Curve(0.2, 0.8)), flags)[0] == first


def test_the_helpers_bound_is_the_one_that_a_search_calls():
    first_run._compile("bound")
    rz.optimize(reference(rz.Curve(0.2, 0.8)), 3, simulate=False, trials=1)
    assert len(tree._halve.for_python.signatures) == 1


def test_the_helper_simulates_a_deep_rack_for_a_deep_one(monkeypatch):
    asked = []
    monkeypatch.setattr(rz, "simulate", lambda aisle, **given: asked.append((aisle.rack.depth, given["lift_policy"])))
    for depth in (1, 3):
        first_run._compile(first_run._tasks(reference(depth=depth), {"lift_policy": "wait"})[0])
    assert asked == [(1, "wait"), (2, "wait")]
