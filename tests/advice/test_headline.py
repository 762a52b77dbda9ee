"""The headline warns of every believable loss, and never disagrees with itself."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

import rackzone as rz
from rackzone.advice.headline import answer
from rackzone.advice.zone_extents import busiest_tier, layout_in_words
from rackzone.report.byline import Byline
from rackzone.report.page import render_report
from studies.aisles import reference


def test_a_loss_under_another_controller_leads_and_a_safe_layout_is_named():
    steep = reference(rz.Curve(0.2, 0.8), tiers=20, columns=100)
    for_waiting = rz.optimize(steep.with_values({"controller.lift_policy": "wait"}), 2, trials=1).layout
    found = rz.optimize(replace(steep, layout=for_waiting), range(1, 4), trials=1)
    assert found.throughput > found.today_throughput and found.risk.losses
    assert "worse than today's layout" in answer(found) and "Until you know" in answer(found)
    cases = [{"lift_policy": "turn-away"}, {"lift_policy": "wait"}]
    cases += [{"lift_policy": "reroute", "open_totes": row.open_totes} for row in found.by_open_totes]

    def worst_gain(layout):
        own, today = (
            [rz.simulate(steep, each, cycles=100_000, **case).throughput for case in cases]
            for each in (layout, for_waiting)
        )
        return min(new / old - 1 for new, old in zip(own, today, strict=True))

    worst = found.risk.losses[0]
    assert worst_gain(found.layout) == approx(worst.throughput / worst.today_throughput - 1, abs=0.01)
    assert worst_gain(found.risk.safe_layout) > -0.005


def test_zones_that_lose_nowhere_carry_no_risk(aisle):
    assert rz.optimize(reference(rz.Curve(0.2, 0.5), tiers=1, columns=200), 2, trials=1).risk is None


@pytest.mark.parametrize("lines", [[500], [300, 200], list(range(1, 40))])
def test_the_verdict_on_todays_layout_follows_its_figure(lines):
    orders = rz.Orders([f"S{n}" for n in range(len(lines))], lines)
    for today in (rz.Layout([(10, 3)]), rz.Layout([(30, 1)]), rz.Layout()):
        text = answer(rz.optimize(replace(reference(orders, tiers=8, columns=30), layout=today), simulate=False))
        assert ("Keep today's layout" in text) != ("more than with today's zones" in text)


def test_sentences_give_the_real_columns(aisle):
    middle = aisle.with_values({"lift.after_columns": [100]})
    assert layout_in_words(middle, rz.Layout([(114, 14)])) == "2 zones (columns 44 to 157, tiers 1 to 14; and the rest)"
    ends = aisle.with_values({"lift.after_columns": [0, 200]})
    assert "columns 1 to 25 and 176 to 200" in layout_in_words(ends, rz.Layout([(50, 32)]))


def test_the_busiest_tier_gets_its_part_of_each_zone(aisle):
    rest = 0.2 * 100 / (8000 - 1000)
    assert busiest_tier(aisle, rz.Layout([(100, 10)]), [0.8, 0.2]) == (1, approx(0.08 + rest))


def test_the_first_page_stands_alone(result):
    page = render_report(result, byline=Byline("North <hall>", "Example Ltd"))
    first = re.sub(r"<style>.*</style>", "", page[: page.index("<h2>")], flags=re.S)
    wanted = ["North &lt;hall&gt;", "17% more", "<img", "one tote in and one tote out", "What was measured"]
    wanted += ["What was assumed", "What to do next", "The busiest tier", "Prepared by Example Ltd", "Signature"]
    assert not [words for words in wanted if words not in first]


def test_with_located_stock_the_busiest_aisle_and_the_first_period_lead():
    sites = Path(__file__).parents[1] / "sites"
    scenario = rz.load_scenario(sites / "skewed.toml", options=rz.OrderOptions(stock=sites / "skewed.csv"))
    found = rz.optimize(scenario, 2, trials=1)
    document = found.to_dict()
    assert answer(found).startswith("Even the aisles first.") and "From today's stock" in answer(found)
    assert document["today_system_throughput"] == approx(1_010, rel=0.03)
    assert document["system_throughput"] == approx(found.throughput / document["aisles"][0]["line_share"])
    assert document["first_period"]["gain"] < found.gain and "The aisles today" in render_report(found)


def test_a_measurement_gives_a_range_and_leaves_the_data_sheet_in_the_results(tmp_path):
    sheet = reference(tiers=16, columns=80).with_values(
        {"controller.lift_policy": "reroute", "controller.open_totes": 25}
    )
    slower = rz.simulate(sheet.with_values({"lift.transfer_time": 4.0}), cycles=100_000).throughput
    found = rz.optimize(sheet.with_values({"measured.throughput": round(slower)}), 2, trials=1)
    rows = found.to_dict()["calibration"]["explanations"]
    assert len(rows) > 1 and found.unzoned_throughput == approx(slower, rel=0.02)
    assert found.gain == approx(rows[0]["gain"]) and "depending on what explains" in answer(found)
    assert all(found.promise.low <= row["gain"] <= found.promise.high for row in rows)
    rz.export(found, tmp_path, timeout=0.001)
    again = rz.load_scenario(tmp_path / "scenario.toml")
    assert (again.lift, again.measured.throughput) == (sheet.lift, round(slower))
