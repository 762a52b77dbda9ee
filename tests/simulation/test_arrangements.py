"""Shared lifts, a station anywhere along the aisle, and several stations."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import rackzone as rz
from rackzone.policies import POLICIES
from rackzone.search.best import best_layout
from rackzone.search.settings import Effort, Settings
from rackzone.simulation.zones import lay_out
from studies.aisles import random_aisle, random_lifts, reference
from tests import simpy_aisle, tote_aisle
from tests.cases import built_aisle, random_layout

ZONED = [(115, 14), (160, 25)]
# Totes/h under reroute with 50 open totes, from an independent simulator that tracks every tote: unzoned, in ZONED,
# and in the best layout of a coarse list.
KNOWN = [
    ({"after_columns": [200]}, 494, 611, 629, [(134, 12), (191, 21)]),
    ({"after_columns": [100]}, 495, 611, 653, [(200, 8), (200, 20)]),
    ({"after_columns": [60]}, 495, 611, 644, [(160, 10), (191, 21)]),
    ({"shared": True}, 305, 356, 375, [(200, 8), (200, 20)]),
    ({"shared": True, "after_columns": [100]}, 305, 356, None, None),
    ({"shared": True, "totes": 2}, 397, 456, 469, [(134, 12), (200, 20)]),
    ({"after_columns": [0, 0]}, 799, 812, 1064, [(67, 24), (112, 36)]),
    ({"after_columns": [0, 200]}, 855, 724, 924, [(50, 32), (103, 39)]),
    ({"after_columns": [50, 150]}, 956, 1036, 1090, [(89, 18), (134, 30)]),
    ({"after_columns": [50, 150], "shared": True}, 602, 698, 717, [(134, 12), (200, 20)]),
]


def arranged(scenario, policy="reroute", open_totes=50, **lift):
    scenario = scenario.with_values({f"lift.{key}": value for key, value in lift.items()})
    return replace(scenario, controller=rz.Controller(lift_policy=policy, open_totes=open_totes))


def throughput(scenario, rectangles=(), cycles=150_000):
    """Of one run, which spares the warm-ups of twenty."""
    setup = POLICIES[scenario.controller.lift_policy].set_up(scenario, rz.Layout(rectangles))
    return 3600 / setup.cycle_time(cycles, (0,))


@pytest.mark.parametrize(("lift", "unzoned", "zoned", "best", "layout"), KNOWN, ids=str)
def test_known_values(lift, unzoned, zoned, best, layout):
    scenario = arranged(reference(), **lift)
    for known, rectangles in [(unzoned, []), (zoned, ZONED), (best, layout)][: 3 if best else 2]:
        assert throughput(scenario, rectangles) == approx(known, rel=0.01)
        assert rz.estimate(scenario, rz.Layout(rectangles)) == approx(known, rel=0.06)


@pytest.mark.parametrize(("lift", "best"), [(row[0], row[4]) for row in KNOWN if row[4]][1::3], ids=str)
def test_the_search_is_as_good_as_the_best_known_layout(lift, best):
    scenario = arranged(reference(), **lift)
    found = best_layout(scenario, Settings(zones=(3,), lift_policy="reroute"), Effort.QUICK).layout
    assert throughput(scenario, found.rectangles) >= 0.997 * throughput(scenario, best)


@pytest.mark.parametrize("policy", POLICIES)
def test_a_station_at_the_far_end_mirrors_the_front(policy):
    front, back = (arranged(reference(depth=2), policy, after_columns=[column]) for column in (0, 200))
    assert throughput(back, ZONED) == approx(throughput(front, ZONED), rel=0.007)


@pytest.mark.parametrize("policy", POLICIES)
def test_in_single_cycles_a_station_in_the_middle_equals_the_front_of_half_the_rack(policy):
    aisle = reference(tiers=12).with_values({"shuttle.cycle": "single"})
    middle = arranged(aisle, policy, 20, after_columns=[100])
    front = arranged(aisle.with_values({"rack.columns": 100}), policy, 20)
    assert throughput(middle, [(80, 6)]) == approx(throughput(front, [(40, 6)]), rel=0.007)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("after_columns", [[0, 0], [5, 15, 25]])
def test_several_sets_come_near_as_many_times_one_sets_ceiling_and_never_pass_it(policy, after_columns):
    aisle = reference(columns=30, buffer_places=8)
    ceiling = len(after_columns) * rz.evaluate(aisle).lift_ceiling
    assert 0.97 < throughput(arranged(aisle, policy, 400, after_columns=after_columns)) / ceiling < 1.003


def small_arrangement(seed, sets, shared, **values):
    """A small aisle with two zones, in which a twin soon turns the stock over."""
    random = np.random.default_rng(seed)
    values = {"rack.tiers": 6, "rack.columns": 48, "rack.buffer_places": 1 + seed % 2} | {
        key.replace("__", "."): value for key, value in values.items()
    }
    return random_lifts(random, random_aisle(random).with_values(values), sets, shared), rz.Layout([(24, 4)])


@pytest.mark.parametrize(
    ("seed", "sets", "shared", "open_totes", "values"),
    [
        (0, 2, False, 20, {}),
        (1, 3, True, 30, {"lift__totes": 2, "shuttle__cycle": "single"}),
        (2, 2, True, 12, {"rack__depth": 3, "rack__fill": 0.7, "shuttle__depth_time": 1.0}),
        (4, 4, False, 40, {"rack__depth": 2, "rack__fill": 0.8, "rack__io_height": 1.5, "rack__zones_from": "io"}),
        (5, 1, False, 10, {"rack__buffer_places": 0}),
        (6, 1, True, 14, {"rack__buffer_places": 0, "lift__totes": 2}),
    ],
)
def test_agrees_with_the_twin_that_tracks_every_tote(seed, sets, shared, open_totes, values):
    scenario, layout = small_arrangement(seed, sets, shared, **values)
    twin = tote_aisle.Aisle(scenario, layout, open_totes, seed)
    twin.run(3_000)
    totes_per_hour, lead_time = twin.run(9_000)
    ours = rz.simulate(arranged(scenario, open_totes=open_totes), layout, cycles=100_000)
    assert ours.throughput == approx(totes_per_hour, rel=0.015)
    assert ours.lead_time == approx(lead_time, rel=0.04)
    assert [lift.utilisation for lift in ours.lifts] == approx(twin.utilisations, abs=0.03)


@pytest.mark.parametrize(
    ("seed", "policy", "sets", "shared", "values"),
    [
        (0, "turn-away", 3, False, {}),
        (1, "turn-away", 2, True, {"lift__totes": 2, "shuttle__cycle": "single"}),
        (2, "wait", 2, False, {"lift__totes": 2}),
        (4, "wait", 4, False, {"shuttle__cycle": "single"}),
        (5, "wait", 1, False, {"rack__buffer_places": 0}),
        (6, "turn-away", 1, True, {"rack__buffer_places": [0, 1, 0, 2, 0, 0]}),
    ],
)
def test_a_saturated_aisle_agrees_with_simpy(seed, policy, sets, shared, values):
    scenario, layout = small_arrangement(seed, sets, shared, **values)
    twin = simpy_aisle.Aisle(scenario, layout, policy, seed)
    twin.run(500)
    throughputs, blocked = np.array([twin.run(600) for _ in range(10)]).T
    ours = rz.simulate(scenario, layout, lift_policy=policy, cycles=100_000)
    assert ours.throughput == approx(stats.hmean(throughputs), abs=3.5 * stats.sem(throughputs) + ours.half_width)
    assert ours.lift_blocked == approx(blocked.mean(), abs=0.02)


@pytest.mark.parametrize("seed", range(36))
def test_any_arrangement_runs_and_stays_below_its_ceiling(seed):
    """Also with stations side by side, with one that has no columns, and with zones that some stations lack."""
    random, policy = np.random.default_rng(seed), list(POLICIES.values())[seed % 3]
    scenario = built_aisle(seed, ("two totes", "depth", "around the I/O point")[: seed % 4])
    scenario = scenario.with_values({"rack.buffer_places": np.maximum(scenario.rack.buffers, 1)})
    scenario = random_lifts(random, scenario, int(random.integers(1, 9)), policy.name != "wait" and seed % 2 == 0)
    scenario = arranged(scenario, policy.name, [1, 7, 40, 1_000][seed // 3 % 4])
    layout = random_layout(scenario, seed, seed % 2)
    found = rz.simulate(scenario, layout, cycles=20_000)
    assert (
        0
        < found.throughput
        <= policy.ceiling(scenario) * 1.1 ** (not policy.simulated_for(scenario)) + 2 * found.half_width
    )
    assert rz.estimate(scenario, layout) > 0
    if policy.serves_all:
        assert [z.delivered_share for z in found.zones] == approx([z.order_share for z in found.zones], abs=0.02)
    assert sum(lift.totes_per_hour for lift in found.lifts) == approx(2 * found.throughput, rel=0.1)


def test_each_lift_has_its_own_utilisation():
    found = rz.simulate(arranged(reference(), "turn-away", after_columns=[0, 80]), cycles=100_000)
    assert [(lift.role, lift.after_column) for lift in found.lifts] == [
        (role, column) for column in (0, 80) for role in ("input", "output")
    ]
    # The front station has 40 columns and the other 160, so its lifts have a quarter of the work.
    assert [lift.utilisation for lift in found.lifts[::2]] == approx([0.25, 1], abs=0.01)
    assert found.lift_utilisation == approx(0.625, abs=0.01)
    assert found.to_dict()["lifts"][0]["name"] == "input lift at the front"


def test_ride_samples_give_the_real_columns_and_distances():
    scenario = arranged(reference(rz.Curve(0.2, 0.95), tiers=2), "turn-away", after_columns=[100])
    rides = rz.simulate(scenario, rz.Layout([(40, 2)]), cycles=20_000, samples=5_000).ride_samples()
    assert rides["storage_column"].between(81, 120).mean() == approx(0.95, abs=0.015)
    store, fetch = (rides[name] - 100 - (rides[name] <= 100) for name in ("storage_column", "retrieval_column"))
    assert (rides["distance"] == 0.5 * (store.abs() + (store - fetch).abs() + fetch.abs())).all()


def test_a_simulation_with_no_event_left_raises_an_error():
    """A shared lift that waits is refused because it deadlocks. `prepare` gets round that refusal."""
    scenario = arranged(reference(tiers=2), "wait", shared=True)
    setup = POLICIES["wait"].prepare(scenario, lay_out(scenario, rz.Layout()))
    with pytest.raises(RuntimeError, match="no event left"):
        setup.run(100_000, (0,))
