"""A replay of a site as it is: its aisles, its own controller, its lifts and its measurements."""

from dataclasses import replace

import numpy as np
from pytest import approx

import rackzone as rz
from rackzone.replays.located import aisles_holding
from rackzone.values.stock_list import StockList
from tests.replays.days import LAYOUT, bunched_day, small_aisle, timed_orders


def two_aisles(aisle_of, **controller):
    """300 SKUs of two totes each. `aisle_of` gives a tote's aisle from its SKU's number and its own, 0 or 1."""
    totes = [(sku, copy) for sku in range(300) for copy in range(2)]
    places = np.random.default_rng(0).permutation(600).tolist()
    codes = [f"{aisle_of(*tote)}-{n // 60 + 1}-{n % 60 + 1}-L" for tote, n in zip(totes, places, strict=True)]
    skus = np.array([f"S{sku:04}" for sku, _ in totes], dtype=object)
    stock = StockList(skus, np.array(codes, dtype=object), np.arange(600) + 2, "stock.csv", "location")
    orders = timed_orders(*bunched_day(800), totes=2, count=300)._changed(stock_list=stock)
    empty = small_aisle(rz.Curve(0.2, 0.6), rack__aisles=2, rack__location_code="{aisle}-{tier}-{column}-{side}")
    return replace(empty, demand=orders).with_values({f"controller.{key}": value for key, value in controller.items()})


def test_each_line_goes_to_an_aisle_that_holds_its_sku():
    apart, spread = (rz.replay(two_aisles(rule)) for rule in (lambda sku, _: 1 + (sku >= 150), lambda _, n: 1 + n))
    assert apart.line_shares[0] == approx((bunched_day(800)[0] < 150).mean()) and spread.line_shares[0] == approx(
        0.5, abs=0.03
    )
    assert apart.p95_wait > 1.3 * spread.p95_wait
    assert "Aisle 1 gets" in apart.summary() and "Aisle 1 gets" not in spread.summary()
    healing = rz.replay(two_aisles(lambda sku, _: 1 + (sku >= 150), returns_to="any-aisle"))
    assert healing.line_shares[0] == approx(0.5, abs=0.03)


def test_a_skus_totes_take_turns():
    totes, skus = np.array([[3, 0], [1, 2]]), np.tile([0, 1], 40)
    chosen = aisles_holding(skus, totes, False, np.random.default_rng(0))
    assert np.bincount(chosen[skus == 0]).tolist() == [30, 10] and set(chosen[skus == 1]) == {1}


def test_a_replay_under_another_controller_leads_with_that_and_with_what_the_stated_one_gains():
    waiting = replace(small_aisle(timed_orders(*bunched_day(400))), controller=rz.Controller(lift_policy="wait"))
    found = rz.replay(waiting, lift_policy="reroute", open_totes=20)
    zoned, unzoned = (rz.simulate(waiting, each, cycles=100_000).throughput for each in (LAYOUT, rz.Layout()))
    assert found.summary().startswith("This replay is not for your controller, a lift that waits. Under yours")
    assert found.to_dict()["stated_controller"] == {
        "lift_policy": "wait",
        "gain": approx(zoned / unzoned - 1, abs=0.01),
    }
    assert rz.replay(small_aisle(waiting.demand)).to_dict()["stated_controller"] is None


def test_a_replay_and_a_review_judge_a_measured_aisle_as_it_was_measured(monkeypatch):
    monkeypatch.setattr("rackzone.upkeep.review.try_redrawing", lambda *_: None)
    monkeypatch.setattr("rackzone.upkeep.review._CYCLES", 100_000)
    stated = two_aisles(lambda _, n: 1 + n).reviewed(28, None)
    slower = replace(stated, measured=rz.Measured(throughput=450))
    day, review = rz.replay(replace(slower, upkeep=None)), rz.reslot(slower, moves=0)
    assert day.median_wait > 1.2 * rz.replay(replace(stated, upkeep=None)).median_wait
    assert review.today_throughput == approx(450, rel=0.02)
    assert all(found.scenario.lift == stated.lift and "most believable" in found.summary() for found in (day, review))
