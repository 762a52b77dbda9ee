from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rackzone as rz
from rackzone.policies import POLICIES
from rackzone.runtime.progress import Watch
from rackzone.search.comparison import Comparison
from rackzone.search.long_runs import LongRuns
from studies.aisles import random_aisle, reference
from studies.simulated_search import best_by_simulation
from tests import naive
from tests.cases import small_aisle


def test_both_recommendations_are_quoted_under_both_policies(result):
    waits, turns = (result.recommendations[policy].quote for policy in ("wait", "turn-away"))
    assert waits.simulated["wait"].throughput == approx(485.0, rel=0.005)
    assert turns.simulated["wait"].throughput == approx(420.0, rel=0.005)
    assert turns.simulated["turn-away"].throughput > waits.simulated["turn-away"].throughput
    assert not result.recommendations["wait"].proven_optimal
    assert "If your lift waits at a full buffer, take the wait layout" in result.summary()


@pytest.mark.parametrize("tiers", [4, 9, 14])
def test_the_wait_layout_is_near_the_best_of_all_simulated(tiers):
    scenario = random_aisle(np.random.default_rng(tiers)).with_values({"rack.tiers": tiers})
    scenario = scenario.with_values({"controller.lift_policy": "wait"})
    found = rz.optimize(scenario, tolerance=0)
    layouts = (found.layout, best_by_simulation(scenario, 20_000)[0])
    ours, best = (rz.simulate(scenario, layout, seed=7).throughput for layout in layouts)
    assert ours >= 0.995 * best
    assert found.throughput >= found.unzoned_throughput


def test_a_simulated_comparison_ends_once_the_winner_is_clear():
    scenario, policy = reference().under("reroute", 100)[0], POLICIES["reroute"]
    layouts = [
        rz.Layout(corners) for corners in ([(73, 22), (103, 39)], [(146, 11), (200, 20)], [(115, 14), (160, 25)])
    ]
    comparison = Comparison(LongRuns(scenario, 0, 1, Watch()), policy)
    assert comparison.winner(layouts) == 1 and len(comparison._elapsed) == len(layouts)


def test_a_search_makes_no_long_simulation_twice(monkeypatch):
    made, simulate = [], LongRuns.simulate
    monkeypatch.setattr(
        LongRuns, "simulate", lambda *given, **more: made.append(given[1:3]) or simulate(*given, **more)
    )
    found = rz.optimize(reference(tiers=10, columns=40).under("reroute", 10)[0], trials=2)
    assert len(made) == len(set(made)) and (found.layout, POLICIES["reroute"]) in made


def test_free_shapes_reach_the_known_figure_with_exact_class_sizes(aisle):
    found = rz.optimize(aisle, shape="free", simulate=False, trials=2)
    assert found.throughput >= 560.9
    assert [zone.slots for zone in found.evaluation.zones] == [3200, 4800, 8000]
    assert found.layout.rectangles is None and not found.proven_optimal


@pytest.mark.parametrize("seed", range(10))
def test_free_shapes_are_never_worse_than_rectangles(seed):
    scenario = replace(small_aisle(seed), demand=rz.Curve(0.2, 0.75))
    free, rectangles = (
        rz.optimize(scenario, range(1, 4), shape=shape, simulate=False, trials=2, tolerance=0)
        for shape in ("free", "rectangle")
    )
    assert free.throughput >= rectangles.throughput
    assert free.throughput == approx(naive.throughput(scenario, free.layout), rel=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_no_single_swap_improves_a_free_shape(seed):
    scenario = random_aisle(np.random.default_rng(seed)).with_values({"rack.tiers": 8, "rack.columns": 40})
    found = rz.optimize(scenario, 2, shape="free", simulate=False, trials=2)
    ends = np.array(found.layout.boundaries)
    swapped = [
        ends + give - take for give in np.eye(8, dtype=int)[..., None] for take in np.eye(8, dtype=int)[..., None]
    ]
    layouts = [rz.Layout(boundaries=each) for each in swapped if each.min() >= 0 and each.max() <= 40]
    assert max(rz.evaluate(scenario, layout).throughput for layout in layouts) <= found.throughput * (1 + 1e-5)


def test_under_wait_a_free_shape_must_beat_the_noise():
    scenario = reference(rz.Curve(0.2, 0.2), tiers=8, columns=30).with_values({"controller.lift_policy": "wait"})
    flat = rz.optimize(scenario, 2, shape="free", trials=2)
    assert flat.layout.rectangles is not None
    assert "No free shape was clearly better" in flat.summary()
