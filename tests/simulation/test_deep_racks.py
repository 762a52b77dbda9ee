"""Totes drift between the tiers of a deep rack for millions of cycles. Any run must give the steady state."""

import numpy as np
import pytest
from pytest import approx

import rackzone as rz
from rackzone.policies import POLICIES
from studies.deep_drift import deep_aisle
from tests import tote_aisle


# Totes/h from an independent simulator that tracks every tote.
@pytest.mark.parametrize(
    ("rack", "zone", "known"), [((20, 250, 3, 0.55), (100, 10), 625), ((24, 300, 4, 0.6), (120, 12), 595)]
)
@pytest.mark.parametrize("cycles", [100_000, 2_000_000])
def test_known_values_at_any_run_length(rack, zone, known, cycles):
    found = rz.simulate(deep_aisle(*rack, 100), rz.Layout([zone]), cycles=cycles)
    assert found.throughput == approx(known, abs=0.003 * known + found.half_width)
    assert found.half_width < 0.007 * known


def test_the_interval_of_a_short_run_covers_a_long_one():
    scenario, layout = deep_aisle(20, 250, 3, 0.55, 100), rz.Layout([(100, 10)])
    runs = [rz.simulate(scenario, layout, cycles=40_000, seed=seed) for seed in range(10)]
    assert sum(abs(run.throughput - 625) <= run.half_width for run in runs) >= 8


@pytest.mark.parametrize(
    ("tiers", "columns", "depth", "fill", "open_totes"),
    [(8, 40, 2, 0.3, 40), (8, 30, 3, 0.55, 60), (6, 20, 8, 0.6, 15), (4, 8, 3, 0.6, 12)],
)
def test_long_runs_agree_with_the_twin_that_tracks_every_tote(tiers, columns, depth, fill, open_totes):
    """The twin first turns the stock over several times. On the last, short tiers, most lanes have an open tote."""
    scenario, layout = deep_aisle(tiers, columns, depth, fill, open_totes), rz.Layout([(columns // 2, tiers // 2)])
    twin = tote_aisle.Aisle(scenario, layout, open_totes, 0)
    twin.run(5 * round(scenario.rack.slots * fill))
    assert rz.simulate(scenario, layout, cycles=200_000).throughput == approx(twin.run(20_000)[0], rel=0.01)


@pytest.mark.parametrize(("depth", "fill", "open_totes"), [(2, 0.9, 30), (4, 0.3, 500), (8, 0.55, 60)])
def test_no_tote_or_place_is_lost(depth, fill, open_totes):
    setup = POLICIES["reroute"].set_up(deep_aisle(6, 12, depth, fill, open_totes), rz.Layout([(5, 3)]))
    machines, streams = setup._idle((0,))
    control = setup._warm_up(machines, 50_000, streams)
    lanes, stretches = control.rack.lanes.rows, control.rack.stretches.ravel()
    order = np.argsort(stretches["first_lane"], kind="stable")
    of_stretch = np.repeat(order, stretches["lanes"][order])
    assert (lanes["height"] >= 0).all() and (lanes["height"] <= lanes["taken"]).all()
    assert (np.bincount(of_stretch, depth - lanes["taken"]) == stretches["room"]).all()
    assert (np.bincount(of_stretch, lanes["taken"] < depth) == stretches["with_room"]).all()
    open_in_lanes = 0
    for lane in lanes:
        places, tote = [], lane["open"]
        while tote:
            places.append(control.totes[tote]["level"])
            tote = control.totes[tote]["lane_mate"]
        assert len(set(places)) == len(places) and set(places) <= set(range(lane["height"]))
        open_in_lanes += len(places)
    assert lanes["height"].sum() == control.rack.unreserved.sum() + open_in_lanes
