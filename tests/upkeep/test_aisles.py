"""Aisles that differ: their shares, the system's throughput, and moves between them."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rackzone as rz
from rackzone.advice.stock.aisles import busiest_share_while_evening
from rackzone.advice.stock.outlook import stock_outlook
from rackzone.report.reslot_page import render_review
from rackzone.search.settings import Settings
from rackzone.search.throughputs import Throughputs
from tests.upkeep.plain_rack import PlainRack, as_listed
from tests.upkeep.sites import aisle, lanes, random_lines, site, stocked

SKUS = 400


def skewed(free=(40, 40), a_day=300, **controller):
    """Two aisles, each with so many free slots. The hottest SKUs' totes are in the first."""
    random, empty = np.random.default_rng(0), aisle(aisles=2, tiers=4, layout=rz.Layout([(12, 4), (32, 4)]))
    lines, slots = random_lines(SKUS, random, a_day), np.reshape(lanes(empty.rack), (2, -1))
    places = [
        place for own, count in zip(slots, free, strict=True) for place in random.permutation(own)[count:].tolist()
    ]
    hottest_first = np.argsort(-np.bincount(lines[0], minlength=SKUS))
    rows = [(place, f"S{hottest_first[n * SKUS // len(places)]}") for n, place in enumerate(places)]
    stated = rz.Controller(lift_policy="turn-away", **controller)
    return stocked(replace(empty, controller=stated), rows, lines, SKUS), rows


def test_the_system_is_the_least_of_each_aisles_throughput_over_its_share():
    found = rz.reslot(skewed(free=(20, 120))[0], moves=0)
    assert [row.fill for row in found.aisles] == approx([460 / 480, 360 / 480])
    assert sum(row.line_share for row in found.aisles) == approx(1) and found.aisles[0].line_share > 0.8
    assert found.today_system_throughput == approx(min(row.throughput / row.line_share for row in found.aisles))
    assert found.today_system_throughput < found.system_throughput < 0.65 * 2 * found.throughput
    assert render_review(found).count("<img") == 6


def test_an_aisle_whose_totes_stand_far_from_the_lift_is_slower():
    empty, lines = aisle(aisles=2), random_lines(100, np.random.default_rng(0))
    places = [place for (place,) in lanes(empty.rack) if (int(place[5:8]) <= 20) == (place[0] == "1")]
    near, far = rz.reslot(
        stocked(empty, [(p, f"S{n % 100}") for n, p in enumerate(places)], lines, 100), moves=0
    ).aisles
    assert near.throughput > 1.15 * far.throughput


@pytest.mark.parametrize("seed", range(4))
def test_aisles_that_differ_by_chance_get_no_warning_and_no_move(seed):
    found = rz.reslot(site(seed, aisles=3, free=200)[0], moves=30, between_aisles=True)
    assert not found.moves_between_aisles and "loaded about evenly" in found.summary()
    assert 0.85 < found.system_throughput / (3 * found.throughput) < 1


def test_a_full_aisle_gives_up_a_cold_tote_for_each_hot_one():
    scenario, rows = skewed(free=(5, 0))
    found = rz.reslot(scenario, between_aisles=True)
    by_lane = {(int(codes[0][0]), number): codes for number, codes in enumerate(lanes(scenario.rack))}
    PlainRack(by_lane, {place: {sku} for place, sku in rows}).carry_out(as_listed(found.moves), between_aisles=True)
    assert [move.why for move in found.moves[:2]] == ["makes room for the next", "evens the aisles"]
    assert (
        max(found.line_shares_after_moves) < 0.52
        and found.system_throughput > 1.5 * found.system_throughput_without_moves
    )
    assert not rz.reslot(scenario, between_aisles=True, moves=1).moves


def test_where_totes_return_to_any_aisle_picks_even_the_aisles_as_following_each_tote_shows():
    found = rz.reslot(skewed(a_day=60, returns_to="any-aisle")[0], moves=20, between_aisles=True)
    same = rz.reslot(skewed(a_day=60)[0], moves=20)
    assert found.today_system_throughput == same.today_system_throughput
    assert same.system_throughput * 1.3 < found.system_throughput < 2 * found.throughput
    assert not found.moves_between_aisles and "Picks will even that out" in found.summary()

    totes, random, shares = found._workings.totes, np.random.default_rng(0), []
    totes = replace(totes, scatter=0 * totes.scatter, arrivals=totes.arrivals._replace(totes=0 * totes.arrivals.totes))
    for _ in range(10):
        where = totes.aisle_of(totes.today.slot)
        load = np.bincount(where, totes.lines)
        for tote in random.permutation(np.repeat(np.arange(len(where)), random.poisson(totes.lines))):
            shares.append(load.max() / load.sum())
            load[where[tote]] -= totes.lines[tote]
            where[tote] = load.argmin()
            load[where[tote]] += totes.lines[tote]
    assert busiest_share_while_evening(totes, totes.today) == approx(np.mean(shares), abs=0.005)


def test_the_first_period_of_a_layout_is_that_of_a_review_without_moves():
    scenario = skewed()[0].reviewed(28, None)
    outlook, found = stock_outlook(scenario.layout, Throughputs(scenario, Settings())), rz.reslot(scenario, moves=0)
    assert (outlook.gain, outlook.system_throughput, outlook.aisles.rows) == (
        found.gain,
        found.system_throughput,
        found.aisles,
    )
    assert stock_outlook(rz.Layout(), Throughputs(scenario, Settings())).gain == approx(0, abs=0.02)
    assert stock_outlook(scenario.layout, Throughputs(aisle(), Settings())) is None
