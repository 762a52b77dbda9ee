import tracemalloc

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import rackzone as rz
from rackzone import policies
from rackzone.runtime.progress import Watch
from rackzone.simulation.runs import T_95, estimate, run_in_time
from studies.aisles import random_aisle, reference
from tests.cases import KNOWN, known_scenario, random_layout
from tests.simpy_aisle import Aisle

POLICIES = ("turn-away", "wait")


@pytest.mark.parametrize("row", KNOWN, ids=str)
def test_known_values_of_both_policies(row):
    simulated = [
        rz.simulate(known_scenario(*row[:3]), lift_policy=policy, cycles=600_000).throughput for policy in POLICIES
    ]
    assert simulated == approx(row[4:], rel=0.005)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_simpy(seed, policy):
    random = np.random.default_rng(seed)
    values = {"rack.tiers": 10, "rack.columns": 40, "rack.buffer_places": random.integers(1, 4, 10)}
    values |= {"lift.totes": 1 + (seed in (1, 2))}
    scenario = random_aisle(random).with_values(values | {"shuttle.cycle": ["dual", "single"][seed % 2]})
    layout = random_layout(scenario, seed, free=seed > 1)
    plain = Aisle(scenario, layout, policy, seed)
    plain.run(1_000)
    throughputs, blocked = np.array([plain.run(1_000) for _ in range(16)]).T
    ours = rz.simulate(scenario, layout, lift_policy=policy, cycles=400_000)
    assert ours.throughput == approx(stats.hmean(throughputs), abs=3.5 * stats.sem(throughputs) + ours.half_width)
    assert ours.lift_blocked == approx(blocked.mean(), abs=0.015)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("totes", [1, 2])
def test_a_lift_that_is_never_blocked_reaches_its_ceiling(policy, totes):
    scenario = reference(buffer_places=60).with_values({"lift.totes": totes})
    found = rz.simulate(scenario, lift_policy=policy)
    ceiling = rz.evaluate(scenario).lift_ceiling
    # A shuttle seldom finishes two totes in a row, so the output lift's pairs save a ride less often than the input's.
    pairing = 0.005 * ceiling if totes == 2 else 0
    assert ceiling - pairing - 2 * found.half_width <= found.throughput <= ceiling + 2 * found.half_width
    assert (found.lift_blocked, found.lift_utilisation) == (0, 1)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("cycle", ["dual", "single"])
@pytest.mark.parametrize("depth", [1, 5])
def test_one_saturated_shuttle_never_rests(policy, cycle, depth):
    scenario = reference(tiers=1, depth=depth).with_values({"shuttle.cycle": cycle, "shuttle.depth_time": 2})
    found, [area] = rz.simulate(scenario, lift_policy=policy, cycles=300_000), rz.evaluate(scenario).areas
    assert found.throughput == approx(3600 / area.service_time, abs=2 * found.half_width)
    assert found.shuttle_utilisation == approx(1, abs=1e-3)
    assert found.tiers[0].service_cv == approx(area.service_cv, rel=0.01)


@pytest.mark.parametrize("policy", POLICIES)
def test_the_interval_covers_a_long_run_95_times_in_100(policy):
    scenario, layout = reference(tiers=12, columns=60), rz.Layout([(30, 6)])
    truth = rz.simulate(scenario, layout, lift_policy=policy, cycles=4_000_000, seed=10**6).throughput
    runs = [rz.simulate(scenario, layout, lift_policy=policy, cycles=10_000, seed=n, jobs=1) for n in range(150)]
    assert 0.91 <= np.mean([abs(run.throughput - truth) <= run.half_width for run in runs]) <= 0.99
    assert approx({runs: stats.t.ppf(0.975, runs - 1) for runs in T_95}) == T_95


def test_the_interval_of_a_searchs_few_runs_covers_too():
    scenario, layout = reference(tiers=12, columns=60).under("reroute", 20)[0], rz.Layout([(30, 6)])
    truth, setup = rz.simulate(scenario, layout).throughput, policies.POLICIES["reroute"].set_up(scenario, layout)
    found = [estimate(run_in_time(setup, 20_000, (seed,), 1, Watch())) for seed in range(100)]
    assert sum(abs(each.throughput - truth) <= each.half_width for each in found) >= 88


def test_the_seed_decides_and_the_threads_do_not(aisle):
    one, three, other = (rz.simulate(aisle, cycles=50_000, seed=s, jobs=j) for s, j in ((1, 1), (1, 3), (2, 1)))
    assert one.to_dict() == three.to_dict()
    assert one.throughput != other.throughput


@pytest.mark.parametrize("controller", [{}, {"lift_policy": "reroute", "open_totes": 50}])
def test_memory_does_not_grow_with_the_run(aisle, controller):
    rz.simulate(aisle, cycles=1_000, jobs=1, **controller)  # compiles, which is slow when traced
    peaks = []
    for cycles in (1_000, 2_000_000):
        tracemalloc.start()
        rz.simulate(aisle, cycles=cycles, jobs=1, **controller)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


def test_only_turning_away_shifts_the_mix(aisle):
    refused, kept = (rz.simulate(aisle, rz.Layout([(200, 8)]), lift_policy=policy).zones[0] for policy in POLICIES)
    assert refused.delivered_share < 0.55
    assert kept.delivered_share == approx(0.6, abs=0.002)


def test_samples_have_the_models_means(aisle):
    found, [area] = rz.simulate(aisle, samples=100_000), rz.evaluate(aisle).areas
    gaps, rides = found.interarrival_samples(), found.ride_samples()
    assert len(gaps) == len(rides) == 100_000
    assert gaps["interarrival_time"].mean() == approx(area.interarrival_time, rel=0.02)
    assert rides["distance"].mean() == approx(2 * 133.83 * 0.5, rel=0.005)
    assert found.to_frame()["service_time"].mean() == approx(area.service_time, rel=0.002)


def test_a_rack_without_buffers_runs_slower_than_one_with():
    bare, buffered = (rz.simulate(reference(buffer_places=n), lift_policy="wait", cycles=100_000) for n in (0, 1))
    assert 0 < bare.throughput < buffered.throughput


@pytest.mark.parametrize("bad", [{"cycles": 0}, {"cycles": 1000.5}, {"seed": -1}, {"lift_policy": "wiat"}, {"jobs": 0}])
def test_bad_arguments_are_named(aisle, bad):
    with pytest.raises(rz.InputError, match=next(iter(bad)).replace("_", " ")):
        rz.simulate(aisle, **bad)
