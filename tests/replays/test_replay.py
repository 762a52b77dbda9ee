import json
import pickle
from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pytest
from pytest import approx

import rackzone as rz
from rackzone.messages import mentions
from rackzone.replays import wording
from rackzone.replays.aisles import share_lines, share_totes
from rackzone.replays.days import replay_days
from rackzone.replays.growth import grow, growth_at, swap_copies
from rackzone.report.replay_table import wait_table
from rackzone.values.history import DAY, History
from rackzone.values.upkeep import Overrides
from tests.cases import built_aisle, random_layout
from tests.replays.days import LAYOUT, MONDAY, bunched_day, plain_replay, small_aisle, timed_orders


def times_of(waits):
    return [waits.median_wait, waits.p95_wait, waits.overtime]


@pytest.fixture(scope="module")
def busy():
    return small_aisle(timed_orders(*bunched_day(), count=300))


@pytest.fixture(scope="module")
def found(busy):
    return rz.replay(busy)


@pytest.mark.parametrize(
    ("totes", "values"), [(None, {}), (2, {}), (None, {"rack__depth": 3, "shuttle__depth_time": 1.0})], ids=str
)
def test_agrees_with_the_twin_that_tracks_every_tote(totes, values):
    scenario = small_aisle(timed_orders(*bunched_day(), totes, 300), **values)
    assert times_of(rz.replay(scenario)) == approx(plain_replay(scenario, LAYOUT, totes), rel=0.05)


@pytest.mark.parametrize("values", [{}, {"rack__depth": 3, "rack__fill": 0.55}, {"lift__totes": 2}], ids=str)
def test_lines_released_at_once_give_the_saturated_throughput(values):
    skus, _ = bunched_day(40_000)
    scenario = small_aisle(timed_orders(skus, np.full(len(skus), 8 * 3600)), **values)
    found = rz.replay(scenario)
    for waits in (found, found.unzoned):
        saturated = rz.simulate(scenario, waits.layout, cycles=200_000)
        assert 3600 * found.lines / waits.overtime == approx(saturated.throughput, rel=0.01)
    assert "released at once" in found.warnings[-1]


def test_the_backlog_holds_every_waiting_line_and_ends_empty(found):
    for waits in found.compared.values():
        assert waits.backlog[0] == waits.backlog[-1] == 0
        assert np.interp(found.last_line + waits.overtime / 2, found.times, waits.backlog) > 0
    assert sum(found.backlog) < sum(found.unzoned.backlog)
    assert list(found.to_frame()) == ["time", "unzoned", "zoned"]
    assert found.to_frame()["time"][1].date() == found.day == date(2025, 1, 6)


def test_at_the_headroom_the_wait_is_the_unzoned_one(busy, found):
    grown = rz.replay(busy, growth=found.headroom)
    assert found.headroom > 1.05
    assert grown.p95_wait == approx(found.unzoned.p95_wait, rel=0.01)
    assert (grown.headroom, grown.lines) == (approx(found.headroom, rel=0.005), round(1_500 * found.headroom))


def test_zones_that_cost_have_a_headroom_below_one(busy):
    found = rz.replay(busy, rz.Layout([(60, 1)]))
    assert found.headroom < 0.95
    assert "later than with no zoning" in wording.answer(found) and "cost room" in found.summary()
    assert found.today.layout == LAYOUT and found.today.overtime < found.unzoned.overtime < found.overtime


@pytest.mark.parametrize("root", [0.03, 0.9, 1.0, 1.3, 42.0, 0.001, 200.0])
def test_the_search_for_a_growth_finds_it_or_says_none(root):
    expected = approx(root, rel=0.001) if 0.01 < root < 100 else None
    assert growth_at(lambda growth: growth**2, root**2, 100.0) == expected


@pytest.mark.parametrize("growth", [0.3, 1.0, 1.2, 3.7])
def test_growth_keeps_the_shape_and_the_mix(growth):
    random = np.random.default_rng(0)
    originals = grow(1_000, growth, random)
    assert np.abs(np.bincount(originals // 100) - 100 * growth).max() <= 1
    skus = originals.copy()
    swap_copies(skus, originals, originals % 3, random)
    assert sorted(skus) == originals.tolist() and (skus % 3 == originals % 3).all()
    assert (np.diff(skus) == 0).mean() < 0.02


@pytest.mark.parametrize("totes", [None, 3])
def test_three_aisles_take_three_times_the_day(totes):
    day = bunched_day(skus=40_000) if totes is None else (np.arange(1_500) % 300, bunched_day()[1])
    one = small_aisle(timed_orders(*day, totes))
    three = replace(one.with_values({"rack.aisles": 3}), demand=timed_orders(*day, totes and 3 * totes))
    assert times_of(rz.replay(three, growth=3).unzoned) == approx(times_of(rz.replay(one).unzoned), rel=0.03)


def test_lines_go_to_the_aisles_that_hold_their_totes():
    random, stock = np.random.default_rng(0), np.array([1, 2, 5, 40, 400])
    totes, skus = share_totes(stock, 4, random), random.choice(5, 2_000, p=[0.05, 0.05, 0.1, 0.3, 0.5])
    aisles = share_lines(skus, totes, 4)
    assert (totes.sum(axis=0) == stock).all() and np.ptp(totes, axis=0).max() == 1
    assert (totes[aisles, skus] > 0).all() and np.ptp(np.bincount(aisles)) < 120
    assert (np.diff(aisles[skus == 1])[::2] != 0).all()


def test_a_line_waits_while_all_totes_of_its_sku_are_out():
    def overtime(totes):
        return rz.replay(small_aisle(timed_orders([0] * 30, [30_000] * 30, [totes, 500], 2))).unzoned.overtime

    round_trip = 3600 / rz.simulate(small_aisle(rz.Curve(0.2, 0.2)), rz.Layout(), open_totes=1, cycles=5_000).throughput
    assert overtime(1) == approx(29.5 * round_trip, rel=0.05)
    assert overtime(30) < overtime(1) / 5


def test_a_sku_that_spans_zones_is_fetched_from_each():
    _, times = bunched_day()
    scenario = small_aisle(timed_orders([0] * len(times), times, [1_080]))
    found = rz.replay(scenario)
    assert times_of(found) == approx(times_of(found.unzoned), rel=0.05)


def test_with_upkeep_the_day_itself_does_not_rank_the_skus():
    """On Wednesday, the coldest SKUs of the days before are the hottest."""
    days = [bunched_day(600, seed=day, day=day) for day in (0, 1)] + [bunched_day(3_000, seed=2, day=2)]
    skus = np.concatenate([np.arange(300), days[0][0], days[1][0], 299 - days[2][0]])
    scenario = small_aisle(timed_orders(skus, np.concatenate([np.full(300, 25_000), *(day[1] for day in days)])))
    seen, unseen = rz.replay(scenario), rz.replay(scenario, review_days=1)
    assert seen.day == unseen.day == date(2025, 1, 8)
    assert seen.overtime < 0.97 * seen.unzoned.overtime and unseen.overtime > unseen.unzoned.overtime
    assert "flatters" in seen.summary() and "on the 2 days before" in unseen.summary()


def test_an_override_moves_its_sku(busy, found):
    fixed = busy.demand._changed(overrides=Overrides(dict.fromkeys(busy.demand.skus[:20], "B")))
    assert rz.replay(replace(busy, demand=fixed)).overtime > 1.05 * found.overtime


def test_a_row_of_several_lines_counts_as_many(busy, found):
    history = busy.demand.history
    doubled = busy.demand._changed(history=replace(history, lines=np.full(len(history.sku), 2.0)))
    assert times_of(rz.replay(replace(busy, demand=doubled))) == approx(times_of(rz.replay(busy, growth=2)), rel=0.02)


def test_the_seed_decides_and_the_threads_do_not(busy, found):
    document = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert rz.replay(busy, jobs=3, day=datetime(2025, 1, 6, 9)).to_dict() == document
    assert rz.replay(busy, seed=1).overtime != found.overtime
    assert pickle.loads(pickle.dumps(found)).to_dict() == document


def test_a_day_of_one_line_and_an_aisle_without_zones():
    found = rz.replay(replace(small_aisle(timed_orders([0], [86_390]), rack__aisles=4), layout=None))
    assert found.median_wait == found.p95_wait == approx(found.overtime) and found.headroom == 1
    assert "00:00 the next day with no zoning" in found.summary() or "00:01 the next day" in found.summary()


@pytest.mark.parametrize("seed", range(12))
def test_any_aisle_delivers_every_line(seed):
    """Also without buffers, with one open tote, with more than the rack holds, and with stock in a packed rack."""
    aisle = built_aisle(seed).under("reroute", [1, 7, 100_000][seed % 3])[0]
    skus, times = bunched_day(120, skus=max(aisle.rack.slots // 8, 1), seed=seed)
    scenario = replace(aisle, demand=timed_orders(skus, times + np.arange(120), seed % 2 or None))
    found = rz.replay(scenario.with_values({"rack.max_fill": 0.5}), random_layout(scenario, seed, free=seed > 5))
    assert 0 < found.median_wait <= found.p95_wait and 0 < found.overtime < np.inf
    assert found.backlog[-1] == min(found.backlog) == 0 < max(found.backlog) <= found.lines == 120


def test_the_first_sentence_is_for_the_manager(found):
    shown = replace(found, day=date(2011, 11, 29), last_line=65_640.0, overtime=2_145.0)
    shown = replace(shown, unzoned=replace(found.unzoned, overtime=4_775.0))
    assert shown.summary().startswith(
        "On 29 November the last tote would come out 44 minutes earlier than with no zoning: at 18:50 instead of 19:34."
    )
    assert wording.answer(replace(shown, growth=1.2, overtime=4_750.0)) == (
        "On 29 November, with 20% more lines, the last tote would come out at 19:33, about as with no zoning."
    )
    assert "taken as the times at which lines are released" in shown.summary()


def two_days(first=(30_000, 30_001, 30_002)):
    return small_aisle(timed_orders([0, 1, 2, 0, 1], [*first, 2 * DAY + 30_000, 2 * DAY + 30_005]))


def test_the_days_on_offer():
    assert replay_days(two_days()) == {date(2025, 1, 6): 3, date(2025, 1, 8): 2}
    assert rz.replay(two_days()).lines == 3
    assert rz.replay(two_days(), review_days=7).lines == rz.replay(two_days((0, 0, 0))).lines == 2


@pytest.mark.parametrize(
    ("scenario", "arguments", "said", "setting"),
    [
        (small_aisle(rz.Curve(0.2, 0.8)), {}, "has none", "demand.orders"),
        (small_aisle(rz.Orders(["a"], [1])), {}, "no dates", "demand.date_column"),
        (small_aisle(timed_orders([0, 1], [0, DAY])), {}, "no times of day", "demand.date_column"),
        (two_days((0, 0, 0)), {"day": "2025-01-06"}, "no times of day. Give --day 2025-01-08", "day"),
        (two_days(), {"day": "2025-01-09"}, "no line on 2025-01-09. Give --day 2025-01-08.*2025-01-06", "day"),
        (two_days(), {"day": "29.11.2011"}, "year-month-day", "day"),
        (two_days(), {"day": "2025-01-06", "review_days": 7}, "days before", "upkeep"),
        (replace(two_days(), controller=None), {}, "Give --open-totes", "controller.open_totes"),
        (two_days(), {"lift_policy": "wait"}, "Give --lift-policy reroute", "controller.lift_policy"),
        *((two_days(), {"growth": bad}, "1.2 is 20% more", "growth") for bad in (0, -1, 1e9, np.nan, "1.2", True)),
    ],
)
def test_what_is_lacking_is_named(scenario, arguments, said, setting):
    with pytest.raises(rz.InputError, match=said) as refusal:
        rz.replay(scenario, **arguments)
    assert setting in [mention.key for mention in mentions(refusal.value.messages[0])]


def test_a_day_of_absurdly_many_lines_is_refused():
    orders = rz.Orders(["a"], [1e9], history=History(np.zeros(1, np.int32), np.array([MONDAY + 5]), np.array([1e9])))
    with pytest.raises(rz.InputError, match="not pieces"):
        rz.replay(small_aisle(orders))


def test_the_table_gives_the_zones_in_real_columns():
    scenario = small_aisle(timed_orders(*bunched_day()), lift__after_columns=[20])
    found = rz.replay(scenario, rz.Layout([(10, 2)]))
    assert [row[1] for row in wait_table(found).rows][-1] == "16-25×1-2"
