from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

import rackzone as rz
from rackzone.policies import POLICIES, reroute
from studies.aisles import random_aisle, reference
from studies.simulated_search import best_by_simulation
from tests import tote_aisle
from tests.cases import built_aisle, random_layout

LAYOUTS = [rz.Layout(), rz.Layout([(115, 14), (160, 25)]), rz.Layout([(73, 22), (103, 39)])]
# Open totes, values of the paper's aisle, and totes/h for LAYOUTS from an independent simulator that tracks each tote.
KNOWN = [
    (20, {}, [409.0, 475.1, 528.0]),
    (30, {}, [486.3, 587.3, 540.3]),
    (50, {}, [494.0, 610.5, 542.0]),
    (100, {}, [495.0, 610.7, 541.9]),
    (30, {"shuttle.cycle": "single"}, [483.9, 558.0, 540.3]),
    (30, {"rack.depth": 2, "shuttle.depth_time": 1}, [483.0, 567.0, 539.6]),
    (30, {"rack.depth": 4, "rack.fill": 0.85, "shuttle.depth_time": 1}, [466.8, 511.9, 537.5]),
    (50, {"lift.totes": 2}, [686.1, 796.9, 742.1]),
]


def rerouting(scenario, open_totes):
    return replace(scenario, controller=rz.Controller(lift_policy="reroute", open_totes=open_totes))


@pytest.mark.parametrize(("open_totes", "values", "known"), KNOWN, ids=str)
def test_known_values_by_simulation_and_by_the_estimate(open_totes, values, known):
    scenario = rerouting(reference().with_values(values), open_totes)
    assert [rz.simulate(scenario, layout, cycles=200_000).throughput for layout in LAYOUTS] == approx(known, rel=0.005)
    assert [POLICIES["reroute"].estimate(scenario, layout) for layout in LAYOUTS] == approx(known, rel=0.04)


@pytest.mark.parametrize(("tiers", "columns", "published"), [(5, 100, 421.5), (10, 50, 505.0)])
def test_agrees_with_a_simulation_from_tu_eindhoven(tiers, columns, published):
    """Course 4DC10, exercise 6.10a. Its one shuttle trip is our two single ones."""
    scenario = rz.Scenario(
        rz.Rack(tiers=tiers, columns=columns, column_pitch=0.5, tier_pitch=0.8, buffer_places=1, io_height=-0.8),
        rz.Lift(speed=5, acceleration=7, transfer_time=4),
        rz.Shuttle(speed=3, acceleration=4, transfer_time=3, cycle="single"),
        rz.Curve(0.2, 0.2),
    )
    assert rz.simulate(rerouting(scenario, 100), cycles=400_000).throughput == approx(published, rel=0.01)


@pytest.mark.parametrize(
    ("seed", "open_totes", "values"),
    [
        (0, 5, {}),
        (1, 12, {"shuttle.cycle": "single", "rack.buffer_places": 1}),
        (2, 60, {"rack.tiers": 4, "rack.buffer_places": 1}),
        (3, 15, {"lift.totes": 2, "rack.io_height": 2.0, "rack.zones_from": "io"}),
        (4, 25, {"rack.depth": 3, "shuttle.depth_time": 1.0, "shuttle.cycle": "single", "lift.totes": 2}),
    ],
)
def test_agrees_with_the_twin_that_tracks_every_tote(seed, open_totes, values):
    scenario = random_aisle(np.random.default_rng(seed)).with_values({"rack.tiers": 10, "rack.columns": 90} | values)
    layout = rz.Layout([(40, scenario.rack.tiers * 3 // 4)])
    twin = tote_aisle.Aisle(scenario, layout, open_totes, seed)
    twin.run(2_000)
    throughput, lead_time = twin.run(25_000)
    ours = rz.simulate(rerouting(scenario, open_totes), layout, cycles=200_000)
    assert ours.throughput == approx(throughput, rel=0.01)
    assert ours.lead_time == approx(lead_time, rel=0.05)  # with many open totes, the twin's varies by 3%


@pytest.mark.parametrize("seed", range(40))
def test_any_aisle_serves_every_order_and_stays_below_its_ceilings(seed):
    """Also without buffers, with one open tote, with more than the rack holds, and when that is full or near empty."""
    scenario = built_aisle(seed, ("two totes", "depth", "around the I/O point")[: seed % 4])
    if scenario.rack.depth == 1:
        scenario = scenario.with_values({"rack.fill": [0.9, 1.0, 0.001][seed % 3]})
    scenario, layout = rerouting(scenario, [1, 7, 40, 100_000][seed // 4 % 4]), random_layout(scenario, seed, seed % 2)
    found = rz.simulate(scenario, layout, cycles=60_000)
    assert [zone.delivered_share for zone in found.zones] == approx([z.order_share for z in found.zones], abs=0.008)
    assert sum(tier.arrivals for tier in found.tiers) == approx(found.cycles, rel=0.02)
    assert 0 < found.throughput <= POLICIES["reroute"].ceiling(scenario) + 2 * found.half_width
    assert max(found.lift_utilisation + found.lift_blocked, found.shuttle_utilisation) <= 1 + 1e-9


@pytest.mark.parametrize("tiers", [3, 40])
def test_many_open_totes_near_the_lesser_ceiling(tiers):
    scenario = rerouting(reference(tiers=tiers), 400)
    formula, found = rz.evaluate(replace(scenario, controller=None)), rz.simulate(scenario, cycles=400_000)
    assert 0.98 < found.throughput / min(formula.lift_ceiling, formula.shuttle_ceiling) < 1.002


@pytest.mark.parametrize("open_totes", [1, 5])
def test_few_open_totes_set_the_ceiling(open_totes):
    scenario = rerouting(reference(), open_totes)
    found = rz.simulate(scenario, rz.Layout([(40, 40), (100, 40)]), cycles=100_000)
    assert 1 < POLICIES["reroute"].ceiling(scenario) / found.throughput < 1.25


def test_one_open_tote_takes_its_trips_in_turn():
    scenario = rerouting(reference(tiers=1, io_height=-2.0), 1)
    formula = rz.evaluate(replace(scenario, controller=None).with_values({"shuttle.cycle": "single"}))
    trip, lift, found = (
        formula.areas[0].service_time / 2,
        formula.lift_cycle_time,
        rz.simulate(scenario, cycles=200_000),
    )
    assert found.lead_time == approx(trip + lift, rel=0.005)
    assert 3600 / found.throughput == approx(2 * trip + lift + (lift + scenario.lift.transfer_time) / 2, rel=0.005)
    assert found.lift_utilisation == approx(found.throughput * lift / 3600, rel=0.005)


def test_the_seed_decides_and_the_threads_do_not(aisle):
    runs = [rz.simulate(rerouting(aisle, 30), cycles=20_000, seed=s, jobs=j) for s, j in ((1, 1), (1, 3), (2, 1))]
    assert runs[0].to_dict() == runs[1].to_dict() and runs[0].throughput != runs[2].throughput


def plain_estimate(scenario, layout):
    count, others = scenario.open_totes, 1 - 1 / scenario.open_totes
    scenario = replace(scenario, controller=None)
    shared = rz.evaluate(scenario, layout)
    alone = rz.evaluate(scenario.with_values({"shuttle.cycle": "single", "lift.totes": 1}), layout)

    def spare(rate):
        load, lone = rate * shared.lift_cycle_time, rate * alone.lift_cycle_time
        held = 1.5 * lone - reroute.TERMS.lift_queues * others * count**0.5 * lone / (1 + lone - load) * np.log(
            1 - load
        )
        for area, single in zip(shared.areas, alone.areas, strict=True):
            load, lone = (rate * area.order_share / area.tiers * a.service_time for a in (area, single))
            busy, dual = lone / (1 + lone - load), scenario.shuttle.cycle == "dual"
            paired = busy * dual
            waiting = others * busy**2 / (2 - paired) * (1 + area.service_cv**2) / 2 / (1 - load * others)
            held += area.tiers * (2 * paired * load + (1 - paired) * lone + (2 - dual) * waiting)
        return count - held

    slowest = max(shared.lift_cycle_time, *(a.order_share / a.tiers * a.service_time for a in shared.areas))
    top = (1 - 1e-9) / slowest
    return 3600 * (top if spare(top) > 0 else optimize.brentq(spare, 0, top, xtol=1e-14))


@pytest.mark.parametrize("seed", range(24))
def test_the_estimate_equals_its_plain_twin(seed):
    scenario = rerouting(built_aisle(seed, ("two totes", "depth")[: seed % 3]), 1 + seed)
    layout = random_layout(scenario, seed, free=seed % 2)
    assert POLICIES["reroute"].estimate(scenario, layout) == approx(plain_estimate(scenario, layout), rel=1e-5)


@pytest.mark.parametrize(("tiers", "open_totes"), [(5, 40), (9, 8), (12, 25)])
def test_the_recommendation_is_near_the_best_of_all_simulated(tiers, open_totes):
    scenario = rerouting(random_aisle(np.random.default_rng(tiers)).with_values({"rack.tiers": tiers}), open_totes)
    found = rz.optimize(scenario, tolerance=0)
    ours, best = (
        rz.simulate(scenario, layout, cycles=400_000, seed=7).throughput
        for layout in (found.layout, best_by_simulation(scenario, 2_000)[0])
    )
    assert ours >= 0.995 * best
    assert found.throughput >= found.unzoned_throughput


def test_free_shapes_are_no_worse_than_rectangles():
    scenario = rerouting(reference(rz.Curve(0.2, 0.8), tiers=12, columns=60), 15)
    free, rectangles = (rz.optimize(scenario, 2, shape=shape, trials=2) for shape in ("free", "rectangle"))
    assert free.throughput >= 0.999 * rectangles.throughput


def test_a_tiny_stock_does_not_hold_the_throughput_down():
    tiny, usual = (rz.simulate(rerouting(reference(fill=fill), 50), cycles=40_000) for fill in (1e-4, 0.1))
    assert tiny.throughput == approx(usual.throughput, rel=0.02)
