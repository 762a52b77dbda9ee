"""On a clock that only work moves, so that nothing here depends on the machine's speed."""

import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import rackzone as rz
from rackzone.cli import commands
from rackzone.model.tables import build_aisle
from rackzone.policies import PAPER
from rackzone.runtime import progress
from rackzone.search import local_search
from rackzone.search.pool import Pool
from rackzone.search.space import build_space
from rackzone.simulation.setup import Setup
from studies.aisles import reference


@pytest.fixture
def clock(monkeypatch):
    """A simulated cycle takes 200 ns, and each look at the time 0.1 ms."""
    spent = []

    def monotonic():
        spent.append(1e-4)
        return sum(spent)

    def run(setup, cycles, *more, run=Setup.run):
        spent.append(2e-7 * (setup.warm_up + cycles) * setup.trips)
        return run(setup, cycles, *more)

    for module in (progress, commands):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=monotonic))
    monkeypatch.setattr(Setup, "run", run)
    return spent


@pytest.mark.parametrize("controller", [{}, {"lift_policy": "reroute", "open_totes": 2000}])
@pytest.mark.parametrize("places", [1, 5000])
def test_the_last_simulations_are_within_the_timeout(clock, controller, places):
    scenario = reference(rz.Curve(0.2, 0.8), buffer_places=places)
    found = rz.optimize(scenario, range(1, 4), trials=2, timeout=1, jobs=1, **controller)
    assert sum(clock) < 1.05
    assert found.stopped == "timeout" and found.gain > 0.1 and "Stopped by the timeout" in found.summary()


def test_an_ample_timeout_changes_nothing(clock):
    scenario = reference(tiers=6, columns=30)
    assert rz.optimize(scenario, 2, trials=2, timeout=60).to_dict() == rz.optimize(scenario, 2, trials=2).to_dict()


def test_reading_and_the_report_count_towards_the_commands_timeout(clock, cli, monkeypatch):
    load = rz.load_scenario
    monkeypatch.setattr(rz, "load_scenario", lambda *given: clock.append(10) or load(*given))
    found = cli("optimize aisle.toml --orders synthetic_orders.csv --timeout 13 --jobs 1 --out results --json").json
    assert sum(clock) < 11.5  # drawing and writing get the rest
    assert found["stopped"] == "timeout" and found["gain"] > 0.1 and Path("results/report.html").exists()


def test_with_no_time_at_all_there_is_still_an_answer_and_a_report(clock, cli):
    code, out, _ = cli("optimize aisle.toml --orders synthetic_orders.csv --timeout 0.01 --out results --detail")
    assert code == 0 and "If your lift waits at a full buffer" in out and "Backtest" not in out
    assert "Stopped by the timeout" in Path("results/report.html").read_text(encoding="utf-8")


def test_a_halt_ends_the_local_search():
    scenario, flag = reference(rz.Curve(0.2, 0.8)), np.zeros(1, dtype=np.int64)
    pool, corners = Pool(build_aisle(scenario), build_space(scenario), PAPER), np.array([[3, 2, 0]])
    watch, before = progress.Watch(timeout=0), pool.score(corners)
    with watch.halting(flag):
        while not flag[0]:
            time.sleep(0.001)
        scoring = local_search.Scoring(PAPER.estimate_pointer(), False, flag)
        spare = np.empty((2, 1, 3), dtype=np.int64)
        assert local_search.improve(pool.aisle, pool.space, corners, spare, pool._scratch, scoring) == before
    assert watch.stopped == "timeout" and pool.improve(corners) > 1.1 * before
