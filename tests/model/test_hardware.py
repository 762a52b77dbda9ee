"""Depth, two-tote lifts, zones around the I/O point, bays and aisles, by the formula."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rackzone as rz
from rackzone.policies import PAPER
from rackzone.values.layout import zone_sizes
from studies.aisles import reference
from tests import naive
from tests.cases import FEATURES, built_aisle, random_layout

EACH_AND_ALL = [*((feature,) for feature in FEATURES), FEATURES]


def quick(scenario, zones=range(1, 4), **settings):
    return rz.optimize(scenario, zones, **({"simulate": False, "trials": 1, "tolerance": 0} | settings))


@pytest.mark.parametrize("features", EACH_AND_ALL, ids="+".join)
def test_kernels_equal_the_literal_sums(features):
    for seed in range(25):
        scenario = built_aisle(seed, features)
        rectangles, free = random_layout(scenario, seed), random_layout(scenario, seed, free=True)
        ours = [rz.evaluate(scenario, layout).throughput for layout in (rectangles, free)]
        assert ours == approx([naive.throughput(scenario, layout) for layout in (rectangles, free)], rel=1e-9)
        assert rz.evaluate_batch(scenario, [rectangles.rectangles])[0] == approx(ours[0], rel=1e-9)


def test_the_ceiling_of_a_lift_for_two_totes(aisle):
    assert rz.evaluate(aisle.with_values({"lift.totes": 2})).lift_ceiling == approx(692.46, abs=0.005)


@pytest.mark.parametrize(
    ("height", "unzoned", "from_bottom", "around", "rectangles"),
    [
        (8.0, 590.43, 623.12, 649.57, [(100, 16), (130, 31)]),
        (15.6, 474.13, 484.81, 556.08, [(115, 14), (160, 25)]),
        (-0.8, 452.70, 524.10, 524.10, None),
    ],
)
def test_known_values_around_the_io_point(height, unzoned, from_bottom, around, rectangles):
    low, near = (quick(reference(io_height=height, zones_from=start)) for start in ("bottom", "io"))
    assert (low.unzoned_throughput, low.throughput, near.throughput) == approx(
        (unzoned, from_bottom, around), abs=0.005
    )
    assert near.proven_optimal and near.layout == (rz.Layout(rectangles) if rectangles else low.layout)
    assert rz.Layout(**near.to_dict()["layout"]) == near.layout


@pytest.mark.parametrize(("height", "order"), [(0.8, [2, 1, 3, 0, 4]), (0.6, [1, 2, 0, 3, 4]), (1e9, [4, 3, 2, 1, 0])])
def test_of_two_equally_near_tiers_the_lower_comes_first(height, order):
    assert reference(tiers=5, io_height=height, zones_from="io").rack.tier_order.tolist() == order


@pytest.mark.parametrize("seed", range(30))
def test_a_proof_covers_just_the_layouts_of_whole_bays(seed):
    scenario = built_aisle(seed, FEATURES, 5, 16)
    rows, best = quick(scenario, range(1, 5)).by_zone_count, 0.0
    for zones in range(1, 5):
        if layouts := list(naive.all_layouts(scenario, zones)):
            best = max(best, rz.evaluate_batch(scenario, layouts).max())
            [row] = [row for row in rows if row.zones == zones]
            assert row.proven_optimal and row.throughput == approx(best, rel=1e-9)


@pytest.mark.parametrize("seed", range(24))
def test_free_shapes_end_at_whole_bays_and_stay_under_the_ceiling(seed):
    scenario = built_aisle(seed, FEATURES, 10, 40)
    scenario = scenario if seed % 2 else replace(scenario, demand=rz.Curve(0.2, 0.8))
    rack, free = scenario.rack, quick(scenario, shape="free")
    ends = np.array(free.to_dict()["layout"]["boundaries"])
    assert ((ends % rack.bay_columns == 0) | (ends == rack.columns)).all()
    assert free.throughput == approx(naive.throughput(scenario, free.layout), rel=1e-9)
    assert free.throughput <= PAPER.ceiling(scenario)
    if isinstance(scenario.demand, rz.Classes):
        # Each zone holds its whole classes, with less than a bay to spare. Rectangles round up further, and that
        # can be in their favour.
        held = np.cumsum(zone_sizes(rack.zone_ends(free.layout)))[:-1]
        needs = scenario.demand.needs(rack.tiers * rack.columns)
        spare = [min(size - need for need in needs if need <= size) for size in held]
        assert free.layout.rectangles is not None or max(spare) < rack.bay_columns
        assert free.throughput >= 0.97 * quick(scenario).throughput
    else:
        assert free.throughput >= quick(scenario).throughput


def test_aisles_multiply_slots_and_the_systems_throughput_only(aisle):
    one, six = (rz.evaluate(reference(aisles=n, depth=2), rz.Layout([(115, 14)])) for n in (1, 6))
    assert (six.throughput, six.system_throughput) == (one.throughput, 6 * one.throughput)
    assert [zone.slots for zone in six.zones] == [115 * 14 * 24, (8000 - 115 * 14) * 24]
