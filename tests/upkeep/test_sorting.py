"""The fluid model of picks against its plain twin, which follows every tote."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rackzone as rz
from rackzone.advice.stock.sorting import Sorting
from rackzone.advice.stock.throughput import RackThroughput
from rackzone.advice.stock.totes import Arrivals, scatter
from rackzone.forecast.forecast import forecast
from rackzone.search.settings import Settings
from rackzone.search.throughputs import Throughputs
from rackzone.upkeep.promise import OUTSIDE, follow_picks
from tests.upkeep.sites import aisle, lanes, random_lines, site, stocked


@pytest.fixture(scope="module")
def totes():
    found = rz.reslot(
        site(skus=900, tiers=12, columns=150, free=300, layout=rz.Layout([(50, 4), (100, 8)]))[0], moves=0
    )
    totes = found._workings.totes
    return replace(totes, scatter=0 * totes.scatter, arrivals=Arrivals(*(each[:1] * 0 for each in totes.arrivals)))


def test_a_picked_tote_goes_home_else_outward_else_inward():
    zone, home = np.array([2, 0, 1, OUTSIDE]), np.array([0, 0, 1, 2])
    served = follow_picks(
        zone, home, [[0], [1], [2], [3]], np.array([0, 3, 0]), np.array([1.0, 2, 1]), np.random.default_rng(0)
    )
    assert served.lines.tolist() == [0, 1.5, 1.5] and served.picked.tolist() == [True, False, False, True]
    inward = follow_picks(
        zone, home, [[0], [1], [2], [3]], np.array([3]), np.array([2.0, 2, 1]), np.random.default_rng(0)
    )
    assert inward.lines.tolist() == [0, 1, 0]


def test_the_flow_matches_following_every_tote(totes):
    random, shares, held = np.random.default_rng(0), [], []
    for _ in range(4):
        picks = random.permutation(np.repeat(np.arange(len(totes.lines)), random.poisson(totes.lines)))
        each = np.arange(len(totes.lines))[:, None]
        served = follow_picks(totes.today.zone, totes.home, each, picks, totes.zone_slots.astype(float), random)
        shares.append(served.lines / served.lines.sum())
        held.append(served.held)
    course = Sorting(totes, totes.zone_slots).run(totes.today.zone, 1.0, 28)
    assert course.lines.sum() == approx(totes.lines.sum(), rel=1e-6)
    assert course.lines.sum(axis=0) / course.lines.sum() == approx(np.mean(shares, axis=0), abs=0.01)
    assert course.held.mean(axis=0) == approx(np.mean(held, axis=0), rel=0.01)


def test_the_price_of_a_move_is_what_making_it_saves(totes):
    sorting, costs = Sorting(totes, totes.zone_slots), np.array([0.7, 1.0, 1.3])
    course = sorting.run(totes.today.zone, 1.0, 28)
    to_come = sorting.costs_to_come(course, costs)
    for source, target in ((0, 2), (1, 2), (2, 0)):
        some = np.flatnonzero((totes.today.zone == source) & (totes.home == target))[:5]
        zone = totes.today.zone.copy()
        zone[some] = target
        saved = (course.lines - sorting.run(zone, 1.0, 28).lines).sum(axis=0) @ costs
        assert (to_come[some, source] - to_come[some, target]).sum() == approx(saved, rel=0.1, abs=0.02)


@pytest.mark.parametrize(("drift", "least", "most"), [(0.0, 0, 0.03), (0.1, 0.1, 0.6)])
def test_scatter_is_learnt_from_the_history(drift, least, most):
    lines = random_lines(400, np.random.default_rng(0), 600, drift=drift)
    orders = stocked(aisle(), [("1-01-001-L1", "S0")], lines, 400).demand
    assert least <= scatter(forecast(orders, rz.Upkeep(review_days=28)), np.array([40.0]))[0] < most


def test_todays_throughput_follows_where_the_totes_are_within_a_zone():
    empty, lines = aisle(rz.Layout([(2, 1)])), random_lines(100, np.random.default_rng(0))
    by_column, today = defaultdict(list), []
    for (place,) in lanes(empty.rack):
        by_column[int(place.split("-")[2])].append(place)
    for columns in (range(3, 23), range(1, 61, 3), range(41, 61)):
        places = np.random.default_rng(0).permutation([place for column in columns for place in by_column[column]])
        found = rz.reslot(
            stocked(empty, [(place, f"S{n % 100}") for n, place in enumerate(places)], lines, 100), moves=0
        )
        today.append(found.today_throughput / found.unzoned_throughput)
    assert today[0] > 1.1 and today[1] == approx(1, abs=0.04) and today[2] < 0.95


def test_a_long_period_has_all_its_weeks_and_a_full_zone_costs_a_controller():
    scenario, _ = site()
    found = rz.reslot(scenario, moves=20, review_days=56)
    assert [week.week for week in found.weeks] == list(range(1, 9))
    assert np.diff([week.without_moves for week in found.weeks]).min() > -0.001
    assert found.weeks[0].without_moves < found.weeks[-1].without_moves - 0.03

    settings, scenario = Settings(lift_policy="reroute"), found.scenario.under("reroute", 12)[0]
    rack = RackThroughput(found.layout, Throughputs(scenario, settings, cycles=200_000), np.zeros(3, np.int64))
    roomy, full = (rack.of(rack.spread(np.array([0.2, 0.3, 0.5]), fill * rack.zone_slots)) for fill in (0.8, 1))
    assert full < 0.99 * roomy
