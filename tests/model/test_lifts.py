"""The formula with lifts along the aisle, shared lifts, and several sets of lifts."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rackzone as rz
from rackzone.model.ceiling import lift_ceiling, throughput_ceiling
from rackzone.model.evaluation import evaluate
from rackzone.model.rectangles import SCV, SERVICE, SINGLES
from rackzone.model.tables import build_aisle
from rackzone.model.tiers import tier_table
from rackzone.policies import PAPER
from rackzone.runtime.progress import Watch
from rackzone.search.bound import certificate
from rackzone.search.listing import every_layout
from rackzone.search.pool import Pool
from rackzone.search.space import CUT, build_space, repair
from studies.aisles import random_rectangles, reference
from tests import naive
from tests.cases import FEATURES, built_aisle, random_layout

ZONED = rz.Layout([(115, 14), (160, 25)])


def with_lifts(scenario, after_columns, **lift):
    return scenario.with_values(
        {f"lift.{key}": value for key, value in {"after_columns": after_columns, **lift}.items()}
    )


def any_arrangement(seed, sets, most_tiers=6, most_columns=24, features=FEATURES):
    """A random aisle with some of the other hardware, and this many sets of lifts between any of its bays."""
    random = np.random.default_rng([seed, 3])
    aisle = built_aisle(seed, [name for name in features if random.random() < 0.5], most_tiers, most_columns)
    rack = aisle.rack
    if sets > 1:
        aisle = aisle.with_values({"rack.buffer_places": np.maximum(rack.buffers, 1)})
    after = random.choice([*range(0, rack.columns, rack.bay_columns), rack.columns], sets)
    return with_lifts(aisle, after, shared=bool(random.integers(2)))


@pytest.mark.parametrize(
    ("after", "shared", "unzoned", "zoned"),
    [
        (0, False, 474.13, 556.08),
        (200, False, 474.13, 556.08),
        (100, False, 483.23, 577.59),
        (60, False, 481.85, 575.67),
        (0, True, 299.59, 343.48),
        (100, True, 302.09, 349.10),
    ],
)
def test_known_values(aisle, after, shared, unzoned, zoned):
    found = rz.evaluate(with_lifts(aisle, after, shared=shared), ZONED)
    assert (found.unzoned_throughput, found.throughput) == approx((unzoned, zoned), abs=0.005)
    assert found.exact


@pytest.mark.parametrize("seed", range(100))
def test_one_station_anywhere_equals_the_literal_sums(seed):
    scenario = any_arrangement(seed, 1, most_tiers=5)
    rectangles, free = random_layout(scenario, seed), random_layout(scenario, seed, free=True)
    literal = naive.throughput(scenario, rectangles)
    assert rz.evaluate(scenario, rectangles).throughput == approx(literal, rel=1e-9)
    assert rz.evaluate_batch(scenario, [rectangles.rectangles])[0] == approx(literal, rel=1e-9)
    found, odds = rz.evaluate(scenario, free), naive.position_odds(scenario, free)
    assert found.throughput == approx(naive.throughput(scenario, free), rel=1e-9)
    for area in (area for area in found.areas if area.order_share > 1e-9):
        mean, scv = naive.service_moments(scenario, odds[area.first_tier - 1])
        assert (area.service_time, area.service_cv**2) == approx((mean, scv), rel=1e-9, abs=1e-11)


def test_a_long_rack_keeps_its_digits_around_a_station():
    scenario = with_lifts(reference(rz.Curve(0.2, 0.95), tiers=1, columns=4_000), 1_300)
    layout, stations = rz.Layout([(3, 1), (2_700, 1), (2_701, 1)]), scenario.stations
    zones = scenario.zone_grid(layout)[0]
    odds = (
        np.array([zone.order_share for zone in rz.evaluate(scenario, layout).zones])[zones] / np.bincount(zones)[zones]
    )
    t = np.array([naive.shuttle_ride(scenario, 0, place) for place in range(stations.rail_length)])
    own, mean, square = t[stations.distance], 0.0, 0.0
    for share, place, ride in zip(odds, stations.place, own, strict=True):
        times = ride + t[np.abs(stations.place - place)] + own + 2 * scenario.shuttle.transfer_time
        mean, square = mean + share * odds @ times, square + share * odds @ times**2
    [area] = rz.evaluate(scenario, layout).areas
    assert (area.service_time, area.service_cv**2) == approx((mean, square / mean**2 - 1), rel=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_a_station_at_the_far_end_mirrors_the_front(seed):
    front = with_lifts(any_arrangement(seed, 1), 0)
    layout = random_layout(front, seed, free=seed % 2)
    assert rz.evaluate(with_lifts(front, "100%"), layout).areas == rz.evaluate(front, layout).areas


@pytest.mark.parametrize("seed", range(20))
def test_in_single_cycles_the_middle_of_2n_columns_equals_the_front_of_n(seed):
    short = with_lifts(any_arrangement(seed, 1, features=["two totes"]), 0).with_values({"shuttle.cycle": "single"})
    long = with_lifts(short.with_values({"rack.columns": 2 * short.rack.columns}), "50%")
    layout = random_layout(short, seed)
    doubled = rz.Layout([(2 * length, height) for length, height in layout.rectangles])
    assert rz.evaluate(long, doubled).throughput == approx(rz.evaluate(short, layout).throughput, rel=1e-12)


@pytest.mark.parametrize("seed", range(30))
def test_k_sets_never_pass_k_times_the_ceiling_of_one(seed):
    sets = 2 + seed % 4
    several = any_arrangement(seed, sets)
    one, layout = with_lifts(several, 0), random_layout(several, seed, free=seed % 2)
    found = evaluate(several, layout)
    assert found.throughput <= found.lift_ceiling * (1 + 1e-9) <= sets * evaluate(one, layout).lift_ceiling * (1 + 2e-9)
    assert lift_ceiling(several) == approx(sets * lift_ceiling(one))


@pytest.mark.parametrize("seed", range(30))
def test_no_layout_passes_the_ceiling_of_its_arrangement(seed):
    scenario = any_arrangement(seed, 1 + seed % 3, most_columns=12)
    layouts = every_layout(build_space(scenario), 2)[..., :CUT].tolist()
    found = [evaluate(scenario, rz.Layout(each)) for each in [[], *layouts]]
    best, ceiling = max(each.throughput for each in found), throughput_ceiling(scenario)
    assert best <= (PAPER.ceiling(scenario) if found[0].exact else ceiling)
    assert max(ceiling, *(each.lift_ceiling for each in found)) <= lift_ceiling(scenario)


@pytest.mark.parametrize("cycle", ["dual", "single"])
@pytest.mark.parametrize("after", [[0, "100%"], ["25%", "75%"], [0, 0, 10, 41]], ids=str)
def test_service_times_with_several_stations_are_near_the_literal_sums(after, cycle):
    scenario = with_lifts(reference(tiers=2, columns=70), after).with_values({"shuttle.cycle": cycle})
    layout = rz.Layout(boundaries=[[13, 45], [0, 38]])
    singles = scenario.with_values({"shuttle.cycle": "single"})
    for row, odds in zip(tier_table(scenario, layout).rows, naive.position_odds(scenario, layout), strict=True):
        mean, scv = naive.service_with_several_stations(scenario, odds)
        assert row[SERVICE] == approx(mean, rel=0.005)
        assert row[SINGLES] == approx(naive.service_with_several_stations(singles, odds)[0], rel=0.005)
        assert row[SCV] ** 0.5 == approx(scv**0.5, rel=0.1)


@pytest.mark.filterwarnings("ignore:The paper's formula covers one set")
@pytest.mark.parametrize("seed", range(20))
def test_rectangles_tiers_and_batches_agree_with_several_sets(seed):
    scenario = any_arrangement(seed, 2 + seed % 3, most_columns=90)
    found = evaluate(scenario, random_layout(scenario, seed))
    assert sum(area.throughput for area in found.areas) == approx(found.throughput, rel=1e-9)
    assert rz.evaluate_batch(scenario, [found.layout.rectangles])[0] == approx(found.throughput, rel=1e-12)


def test_each_lift_has_its_utilisation(aisle):
    paper = rz.evaluate(aisle)
    assert [(lift.name, lift.utilisation) for lift in paper.lifts] == [
        (name, approx(paper.throughput / paper.lift_ceiling)) for name in ("input lift", "output lift")
    ]
    uneven = evaluate(with_lifts(aisle, [0, 100, 100], shared=True))  # the stations get 50 and 150 columns
    front, middle, twin = (lift.utilisation for lift in uneven.lifts)
    assert middle == twin == approx(1.5 * front) == uneven.throughput / uneven.lift_ceiling
    assert front + middle + twin == approx(uneven.throughput * uneven.lift_cycle_time / 3600)
    assert [lift["after_column"] for lift in uneven.to_dict()["lifts"]] == [0, 100, 100]


@pytest.mark.parametrize("after", [[0, 0], [50, 150]], ids=str)
def test_no_figure_for_several_sets_passes_for_exact(aisle, after):
    scenario = with_lifts(aisle, after)
    with pytest.warns(UserWarning, match=r"only estimates.*rz\.simulate"):
        found = rz.evaluate(scenario, ZONED)
    with pytest.warns(UserWarning, match="only estimates"):
        rz.evaluate_batch(scenario, [ZONED.rectangles])
    with warnings.catch_warnings(action="error"):
        inside = evaluate(scenario, ZONED).to_dict()
    assert not found.exact and "only estimates" in found.warnings[0]
    assert inside["exact"] is False and "only estimates" in inside["warnings"][0]


@pytest.mark.parametrize("seed", range(40))
def test_the_search_takes_just_the_lengths_that_end_at_whole_bays(seed):
    scenario, zones = any_arrangement(seed, 1 + seed % 3, 3, 20, features=["bays"] * 3), 2 + seed % 2
    space, allowed = build_space(scenario), set(naive.all_layouts(scenario, zones))
    assert {tuple(map(tuple, each)) for each in every_layout(space, zones)[..., :CUT].tolist()} == allowed
    for corners in np.random.default_rng(seed).integers(-1, (22, 5, 4), (30 * bool(allowed), zones - 1, 3)):
        assert not repair(space, corners) or tuple(map(tuple, corners[:, :CUT].tolist())) in allowed


@pytest.mark.parametrize("seed", range(12))
def test_free_shapes_around_a_station_end_at_whole_bays(seed):
    scenario = any_arrangement(seed, 1, 8, 40, features=[*FEATURES, "bays", "bays"])
    scenario = scenario if seed % 2 else replace(scenario, demand=rz.Curve(0.2, 0.8))
    found = rz.optimize(scenario, range(1, 4), shape="free", simulate=False, trials=1, tolerance=0)
    assert set(scenario.rack.zone_ends(found.layout).ravel()) <= {0, *scenario.stations.bay_lengths}
    assert found.throughput <= PAPER.ceiling(scenario)


@pytest.mark.parametrize(
    ("after", "values", "supported", "proven"),
    [
        (0, {"lift.shared": True}, True, {1, 2, 3}),
        ("100%", {}, True, {1, 2, 3}),
        (30, {"shuttle.cycle": "single"}, True, {1, 2, 3}),
        (30, {}, False, {1, 2}),  # all layouts of two zones are tried
        ([0, 0], {}, False, {1}),
        ([0, "100%"], {}, False, {1}),
    ],
    ids=str,
)
def test_no_proof_is_claimed_where_the_bound_does_not_hold(after, values, supported, proven):
    scenario = with_lifts(reference(rz.Curve(0.2, 0.7), tiers=20, columns=80), after).with_values(values)
    pool = Pool(build_aisle(scenario), build_space(scenario), PAPER)
    for zones in (2, 3):
        pool.split_best(zones, 4)
    found = certificate.certify(pool, [1, 2, 3], None, 1, Watch())
    assert (certificate.supports(pool.aisle), found.proven, found.bound < np.inf) == (supported, proven, supported)
    if supported:
        others = random_rectangles(np.random.default_rng(0), scenario.rack, 3, 20_000)
        assert rz.evaluate_batch(scenario, others).max() <= found.bound
