"""The ranking and its parts, each against a plain twin or a known truth."""

import numpy as np
import pytest
from pytest import approx

import rackzone as rz
from rackzone.forecast.folds import rolling_cuts
from rackzone.forecast.forecast import forecast
from rackzone.forecast.ranking import rank_skus
from rackzone.forecast.scoring import achieved_shares
from rackzone.forecast.share_curve import rising_blocks
from rackzone.forecast.timeline import lay_out_in_time
from tests.forecast.made_up import MONDAY, dated, drifting

MONTHLY = rz.Upkeep(review_days=28)


@pytest.mark.parametrize("step_days", [1, 7])
def test_faded_lines_are_each_line_halved_for_its_age(step_days):
    orders = dated(drifting(0, steps=40, skus=30), step_days)
    history, timeline = orders.history, lay_out_in_time(orders.history, len(orders.skus))
    assert (timeline.steps, timeline.step_days) == (40, step_days)
    for cut, faded in zip([5, 6, 40], timeline.faded([5, 6, 40], 10.0), strict=True):
        plain = np.zeros(len(orders.skus))
        for sku, day, lines in zip(history.sku, history.day, history.lines, strict=True):
            if (age := MONDAY + (cut - 1) * step_days - day) >= 0:
                plain[sku] += lines * 0.5 ** (age / 10)
        assert faded == approx(plain)


@pytest.mark.parametrize("seed", range(20))
def test_rising_blocks_are_the_isotonic_regression(seed):
    random = np.random.default_rng(seed)
    weights, values = random.uniform(0.1, 3, 12), random.normal(np.arange(12) / 6)
    blocks = rising_blocks(weights * values, weights)
    fitted = (np.bincount(blocks, weights * values) / np.bincount(blocks, weights))[blocks]

    def mean(start, end):
        return np.average(values[start : end + 1], weights=weights[start : end + 1])

    assert fitted == approx([max(min(mean(a, b) for b in range(n, 12)) for a in range(n + 1)) for n in range(12)])


def test_a_fold_knows_nothing_of_the_lines_that_it_is_scored_on():
    counts = drifting(1, launches=0)
    changed = counts.copy()
    changed[-28:] = changed[-28:, ::-1]
    upkeep = rz.Upkeep(review_days=28, half_life_days=14)
    stock = np.ones(counts.shape[1])
    one, other = (forecast(dated(each, totes=stock), upkeep) for each in (counts, changed))
    assert rolling_cuts(one.timeline, 28)[-1] == 168
    before, after = (found.folds[-1].score[np.argsort(found.orders.skus)] for found in (one, other))
    assert before == approx(after)


def test_the_half_life_is_short_where_demand_drifts_fast_and_is_kept_where_given():
    fast, steady = (dated(drifting(2, drift=drift, launches=0)) for drift in (0.2, 0))
    assert forecast(fast, MONTHLY).half_life_days <= 14 < (forecast(steady, MONTHLY).half_life_days or np.inf)
    assert forecast(fast, rz.Upkeep(review_days=28, half_life_days=90)).half_life_days == 90


def test_a_sku_that_stopped_selling_sinks():
    counts = drifting(3)
    counts[:, 0] = np.where(np.arange(196) < 100, 60, 0)
    orders = dated(counts)
    assert rank_skus(orders, None).skus[0] == "S00000"
    assert rank_skus(orders, MONTHLY).skus.tolist().index("S00000") > 50


def test_room_is_kept_for_as_many_new_skus_as_come():
    counts = np.random.default_rng(0).poisson(2, (196, 592)) * (np.arange(196)[:, None] >= (np.arange(592) - 200) // 2)
    ranked = rank_skus(dated(counts), MONTHLY)
    assert ranked.new_space == approx(56, abs=6)
    assert ranked.new_lines == approx(56 * 14 * 2, rel=0.25)


def test_a_sku_with_a_tenth_of_the_lines_keeps_its_size():
    rates = np.append(25, np.random.default_rng(0).lognormal(0, 0.9, 149))
    ranked = rank_skus(dated(np.random.default_rng(1).poisson(rates, (196, 150))), MONTHLY)
    assert ranked.expected[0] == approx(25 * 28, rel=0.05)


@pytest.mark.parametrize("seed", range(5))
def test_held_out_lines_are_scored_as_if_sku_by_sku(seed):
    found = forecast(dated(drifting(seed, launches=0.6)), MONTHLY)
    cuts, space = np.array([0.1, 0.35, 0.7]), found.orders.space
    outlook, fold = next(found.past())
    listed = np.random.default_rng(0).permutation(np.flatnonzero(outlook.listed))
    ranked = listed[np.argsort(-outlook.heat[listed], kind="stable")].tolist()
    new, at = np.flatnonzero(~outlook.listed & (fold.later > 0)), int((outlook.heat[ranked] >= outlook.new_heat).sum())
    places = ranked[:at] + [None] * outlook.new_space + ranked[at:]
    homes = np.searchsorted(cuts, (np.arange(len(places)) + 0.5) / len(places))
    queue = [(zone, fold.later[sku]) for sku, zone in zip(places, homes, strict=True) if sku is not None]
    queue += [(homes[at + int(0.15 * outlook.new_space)], fold.later[new].mean())] * len(new)
    room, lines = np.diff([0, *cuts, 1]) * len(queue), np.zeros(4)
    for zone, later in queue:
        zone = next((each for each in range(zone, 3) if room[each] >= 0.5), 3)
        room[zone], lines[zone] = room[zone] - 1, lines[zone] + later
    assert achieved_shares(outlook, fold.later, space, cuts) == approx(lines / lines.sum(), abs=0.005)


def test_ties_are_not_broken_by_the_held_out_lines():
    found = forecast(dated(np.random.default_rng(0).poisson(0.01, (112, 20_000))), None)
    outlook, fold = list(found.past())[-1]
    later = fold.later * outlook.listed
    assert achieved_shares(outlook, later, found.orders.space, np.array([0.8])) == approx([0.8, 0.2], abs=0.025)


def test_a_few_lines_dated_years_ahead_do_not_age_the_others():
    counts = drifting(4)
    stray = np.vstack([counts, np.zeros((900, 400)), np.eye(1, 400)])
    found = forecast(dated(stray), MONTHLY)
    assert (found.timeline.steps, found.half_life_days) == (196, forecast(dated(counts), MONTHLY).half_life_days)
    assert "leaves out 1 row" in found.timeline.warnings[0]
