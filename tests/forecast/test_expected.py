"""What is promised on orders not yet seen, against the period that follows."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import rackzone as rz
from studies.aisles import classes, reference
from studies.histories import HISTORIES
from studies.next_period import made_up, score
from tests.forecast.made_up import advised, aisle_for, dated, drifting


def test_the_first_sentence_leads_with_the_expected_gain():
    found = advised(aisle_for(dated(drifting(0))))
    expected, document = found.expected, found.to_dict()
    assert expected.low < expected.gain < expected.high
    assert expected.throughput == approx(found.unzoned_throughput * (1 + expected.gain))
    pattern = r"\d zones: about (\d+) totes/h, ([\d.]+)% more than without zones .* likely .*, if .* every 28 days\."
    totes, percent = re.match(pattern, found.summary()).groups()
    assert (int(totes), float(percent)) == approx((expected.throughput, 100 * expected.gain), abs=0.5)
    assert document["expected"] == vars(expected)
    assert document["new_sku_zone"] in [zone["name"] for zone in document["zones"]]


@pytest.mark.parametrize("name", HISTORIES)
def test_the_promise_is_kept_and_the_forecast_does_no_worse(name):
    orders, cuts, review_days = made_up(name, 0)
    past, ahead = (
        pd.DataFrame(score(reference(), orders, cut, review_days, upkeep, zones=3) for cut in cuts).mean()
        for upkeep in (False, True)
    )
    assert ahead["achieved"] > past["achieved"] - 1
    assert (past["gain"], ahead["gain"]) == approx((past["achieved"], ahead["achieved"]), abs=2)


def test_the_range_covers_about_four_in_five():
    aisle = reference(tiers=20, columns=60)
    covered = [score(aisle, dated(drifting(seed)), 168, 28, True, zones=2)["covered"] for seed in range(40)]
    assert 0.65 <= np.mean(covered) <= 0.95


@pytest.mark.parametrize("has_dates", [True, False])
def test_noise_gets_no_zoning_and_the_reason(has_dates):
    counts = np.random.default_rng(0).poisson(0.02, (182, 2000))
    orders = dated(counts) if has_dates else rz.Orders(range(2000), counts.sum(axis=0))
    found = advised(aisle_for(orders))
    assert found.layout.zones == 1
    assert "no evidence that zones would gain" in found.summary()


def test_a_few_lines_with_a_clear_skew_get_zones():
    assert advised(aisle_for(rz.Orders(range(20), [40] * 4 + [5] * 16))).expected.low > 0


def test_without_upkeep_the_layout_fits_the_past_and_is_judged_on_the_future():
    orders = dated(drifting(0, drift=0.15))
    found, undated = advised(aisle_for(orders, None)), advised(aisle_for(rz.Orders(orders.skus, orders.lines), None))
    assert (found.layout, found.throughput) == (undated.layout, undated.throughput)
    assert found.expected.gain < min(found.gain, advised(aisle_for(orders)).expected.gain)
    assert "--review-days 28" in found.summary()


def test_undated_counts_are_corrected_for_luck():
    random = np.random.default_rng(0)
    rates = random.lognormal(0, 0.7, 2000)
    lines = random.poisson(rates)
    found = advised(aisle_for(rz.Orders(range(2000), lines), None), 2)
    by_rank = rates[found.scenario.demand.skus.astype(int)]
    hot = found.evaluation.zones[0].slots / 2400
    share = by_rank[: round(2000 * hot)].sum() / rates.sum()
    truth = classes((hot, share), (1 - hot, 1 - share))
    achieved = rz.evaluate(replace(found.scenario, demand=truth), found.layout).throughput
    assert abs(found.expected.throughput - achieved) < (found.throughput - achieved) / 3
    assert "drift is unknown" in found.summary()


def test_zones_age():
    found = advised(aisle_for(dated(drifting(0, steps=364, drift=0.12))))
    gains = {row.review_days: row.gain for row in found.ageing}
    assert gains[7] > gains[28] == approx(found.expected.gain)
    assert gains[28] > gains[112] > gains[224]
    assert "Refresh the SKU list every" in found.summary()


def test_classes_ignore_the_upkeep():
    plain = reference(tiers=20, columns=60)
    found = advised(plain.reviewed(28, None))
    assert (found.expected, found.throughput) == (None, advised(plain).throughput)


@pytest.mark.parametrize(
    ("days", "review_days", "first_day", "words"),
    [
        (1, 28, 19_359, "covers one day"),
        (60, 365, 19_359, "covers 60 days, too little"),
        (100, 28, 40_000, "in the future"),
    ],
)
def test_an_odd_history_gets_a_stated_fallback(days, review_days, first_day, words):
    found = advised(aisle_for(dated(drifting(0, days, lines=600), first_day=first_day), review_days))
    assert found.expected.gain > 0
    assert any(words in warning for warning in found.warnings)


def test_a_half_life_of_0_is_refused(cli):
    run = cli("optimize aisle.toml --orders synthetic_orders.csv --half-life-days 0")
    assert run.code == 2
    assert "upkeep.half_life_days: 0.0 is not allowed. Give a number above 0." in " ".join(run.err.split())


def test_the_written_scenario_gives_the_same_figures(cli):
    quick = "--no-simulate --no-prove --trials 1 --json"
    first = cli(f"optimize aisle.toml --orders synthetic_orders.csv --out results {quick}").json
    again = cli(f"optimize results/scenario.toml {quick}").json
    for key in ("layout", "throughput", "expected", "new_sku_zone", "ageing", "half_life_days"):
        assert again[key] == (approx(first[key]) if key in ("throughput", "expected") else first[key])
    assert cli("evaluate results/scenario.toml --json").json["throughput"] == approx(first["throughput"])


def test_folding_the_written_list_keeps_every_dated_line(cli, tmp_path):
    rows = [f"{sku},2025-01-{day:02}" for day in range(1, 21) for sku in ("ab", "ab", "AB", "cd")]
    (tmp_path / "lines.csv").write_text("\n".join(["sku,date", *rows]))
    assert cli("evaluate aisle.toml --orders lines.csv --out results").code == 0
    orders = rz.load_scenario("results/scenario.toml", options=rz.OrderOptions(fold_ids=True)).demand
    assert orders.history.per_sku(2).tolist() == orders.lines.tolist() == [60, 20]
    assert cli("evaluate results --json").json == cli("evaluate results/scenario.toml --json").json
