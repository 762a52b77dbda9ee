"""What an analyst builds a study from, and the one function that every search goes through."""

import pickle
from dataclasses import asdict, replace

import numpy as np
import optuna
import pytest
from pytest import approx

import rackzone as rz
from rackzone.advice import advise
from rackzone.runtime.progress import Watch
from rackzone.search import long_runs
from rackzone.search.best import best_layout
from rackzone.search.settings import Effort, Settings
from studies.aisles import classes, reference

CURVE = reference(rz.Curve(0.2, 0.8), tiers=12, columns=60)
SAMPLERS = {
    "TPE": lambda: optuna.samplers.TPESampler(seed=0, n_startup_trials=4, multivariate=True),
    "NSGA-II": lambda: optuna.samplers.NSGAIISampler(seed=0, population_size=4),
    "CMA-ES": lambda: optuna.samplers.CmaEsSampler(seed=0),
    "random": lambda: optuna.samplers.RandomSampler(seed=0),
}


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_every_trial_has_the_same_parameters_and_gives_a_layout_in_whole_bays(sampler):
    aisle, met = CURVE.with_values({"rack.bay_columns": 6, "lift.after_columns": [18]}), []

    def objective(trial):
        met.append(rz.suggest_layout(trial, aisle, zones=range(2, 5)))
        return rz.estimate(aisle, met[-1])

    study = optuna.create_study(direction="maximize", sampler=SAMPLERS[sampler]())
    study.optimize(objective, n_trials=14)
    assert all(trial.distributions == study.trials[0].distributions for trial in study.trials)
    assert [layout.zones for layout in met] == [trial.params["zones"] for trial in study.trials]
    assert {length for layout in met for length, _ in layout.rectangles} <= set(aisle.stations.bay_lengths.tolist())
    assert rz.suggest_layout(study.best_trial, aisle, zones=range(2, 5)) == met[study.best_trial.number]


@pytest.mark.parametrize("seed", range(6))
def test_any_trial_gives_a_valid_layout_for_any_classes(seed):
    random = np.random.default_rng(seed)
    slots = random.dirichlet([0.4] * 6) * 0.99 + 0.01 / 6
    orders = slots * 0.5 ** np.arange(6)
    size = {"tiers": int(random.integers(2, 6)), "columns": 12, "bay_columns": int(random.choice([1, 4]))}
    aisle = reference(classes(*zip(slots, orders / orders.sum(), strict=True)), **size)
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(seed=seed))
    for _ in range(25):
        layout = rz.suggest_layout(study.ask(), aisle, zones=3)
        assert 2 <= layout.zones <= 3 and rz.evaluate(aisle, layout).throughput > 0


def test_too_many_zones_and_a_missing_trial_are_named(aisle):
    with pytest.raises(rz.InputError, match="room for 3 zones"):
        rz.suggest_layout(optuna.create_study().ask(), aisle, zones=4)
    with pytest.raises(rz.InputError, match="trial: Scenario"):
        rz.suggest_layout(aisle, aisle)


def test_the_estimate_heeds_the_controller(aisle):
    layout = rz.Layout([(115, 14), (160, 25)])
    assert rz.estimate(aisle, layout) == approx(rz.evaluate(aisle, layout).throughput, rel=1e-9)
    for controller in (rz.Controller(lift_policy="wait"), rz.Controller(lift_policy="reroute", open_totes=20)):
        stated = replace(aisle, controller=controller, layout=layout)
        assert rz.estimate(stated) == approx(rz.simulate(stated, cycles=100_000).throughput, rel=0.05)


def test_a_users_sampler_proposes_every_trial():
    class Counting(optuna.samplers.RandomSampler):
        asked = 0

        def sample_independent(self, *arguments):
            Counting.asked += 1
            return super().sample_independent(*arguments)

    found = rz.optimize(CURVE, range(2, 4), simulate=False, trials=5, sampler=Counting(seed=0))
    assert Counting.asked == 5 * (2 + 4)
    assert found.throughput == approx(rz.optimize(CURVE, range(2, 4), simulate=False).throughput)
    with pytest.raises(rz.InputError, match="sampler: str"):
        rz.optimize(CURVE, sampler="TPE")


def test_the_least_effort_simulates_nothing_and_comes_near(monkeypatch):
    stated = CURVE.under("reroute", 8)[0]
    settings = Settings((1, 2, 3), "reroute")
    quick = best_layout(stated, settings, Effort.QUICK)
    with monkeypatch.context() as patch:
        patch.delattr(long_runs.LongRuns, "simulate")
        estimated = best_layout(stated, settings, Effort.ESTIMATE)
    assert estimated.throughput == rz.estimate(stated, estimated.layout)
    assert quick.throughputs.of(estimated.layout) == approx(quick.throughput, rel=0.02)


def test_the_backtest_runs_once_and_only_when_it_is_read(cli, monkeypatch):
    dated = replace(CURVE, demand=rz.read_orders("synthetic_orders.csv"))
    copied = pickle.loads(pickle.dumps(rz.optimize(dated, 2, simulate=False)))
    runs, run = [], advise.run_backtest
    monkeypatch.setattr(advise, "run_backtest", lambda *arguments: runs.append(1) or run(*arguments))
    assert cli("optimize aisle.toml --orders synthetic_orders.csv --zones 2 --no-simulate").code == 0
    found = rz.optimize(dated, 2, simulate=False)
    assert found.summary() and not runs
    assert found.backtest == copied.backtest and asdict(found.backtest)["rows"] and len(runs) == 1


def test_a_search_beside_the_first_finds_the_same_and_stops_with_it():
    together, in_turn = (rz.optimize(CURVE, range(1, 4), trials=2, jobs=jobs).to_dict() for jobs in (2, 1))
    assert together == in_turn and len(together["recommendations"]) == 2
    watch = Watch()
    beside = watch.for_another_thread()
    assert not beside.should_stop()
    watch.interrupt()
    assert beside.should_stop() and watch.for_another_thread().should_stop()
