"""The zones that `optimize` recommends for a measured aisle."""

from dataclasses import replace

import numpy as np
import pytest

import rackzone as rz
from rackzone.calibration.regret import Candidates, Case
from rackzone.search.settings import Settings, Work
from tests.calibration.aisles import REROUTE, TURN_AWAY, measured


def gain(aisle, layout):
    zoned, unzoned = (rz.simulate(aisle, each, cycles=100_000, seed=7).throughput for each in (layout, rz.Layout()))
    return zoned / unzoned - 1


@pytest.fixture(scope="module")
def short():
    return rz.optimize(measured(REROUTE, throughput=409, known=["lift.speed", "lift.acceleration"]))


def test_the_zones_hold_up_under_every_explanation(short):
    stated = short.to_dict()["calibration"]
    # An independent simulator gave these best gains, and a least regret of 9.3 points, over a coarse list of layouts.
    best = {"lift.transfer_time": 0.236, "controller.open_totes": 0.304, "shuttle.speed": 0.342}
    assert {key: row["best_gain"] for row in stated["explanations"] for key in row["values"]} == pytest.approx(
        best, abs=0.012
    )
    for row in stated["explanations"]:
        assert row["gain"] == pytest.approx(gain(REROUTE.with_values(row["values"]), short.layout), abs=0.01)
        assert row["best_gain"] - 0.112 < row["gain"] <= row["best_gain"]
        assert stated["low"] < row["gain"] < stated["high"]
    assert stated["low"] > 0.08 and stated["high"] < 0.35 and stated["safe_layout"] is None


def test_the_result_keeps_the_data_sheet_and_the_measurement(short, tmp_path):
    rz.export(short, tmp_path, timeout=0.01)
    kept = rz.load_scenario(tmp_path / "scenario.toml")
    assert (kept.lift, kept.shuttle, kept.controller) == (REROUTE.lift, REROUTE.shuttle, REROUTE.controller)
    assert kept.layout == short.layout and kept.measured.throughput == 409 and kept.measured.layout == rz.Layout()
    assert [each.values for each in rz.calibrate(kept).explanations] == [
        each.explanation.values for each in short.calibration.outcomes
    ]


@pytest.mark.parametrize("throughput", [470, 950])
def test_a_measurement_that_agrees_or_that_nothing_explains_changes_no_advice(throughput):
    plain, checked = (rz.optimize(aisle, 3) for aisle in (TURN_AWAY, measured(TURN_AWAY, throughput=throughput)))
    stated = checked.to_dict()["calibration"]
    assert (checked.layout, checked.throughput) == (plain.layout, plain.throughput)
    assert stated["explanations"] == [] and stated["low"] < plain.gain < stated["high"]
    assert plain.to_dict()["calibration"] is None


def test_a_loss_against_today_is_met_with_a_layout_that_loses_in_no_case():
    today = replace(TURN_AWAY, layout=rz.Layout([(115, 14), (160, 25)]))
    found = rz.optimize(measured(today, throughput=470), 3).calibration
    assert any(each.loses for each in found.outcomes)
    assert found.safe_layout != found.layout and not any(each.loses for each in found.safe_outcomes)


@pytest.mark.parametrize("slow", [{"shuttle.speed": 0.9}, {"shuttle.transfer_time": 25.0, "lift.speed": 6.0}], ids=str)
def test_the_local_search_meets_the_least_regret_of_all_layouts(slow):
    sheet = replace(TURN_AWAY, demand=rz.Curve(0.2, 0.7)).with_values({"rack.columns": 120, "rack.tiers": 20})
    aisles = [sheet.with_values({"lift.speed": 2.0}), sheet.with_values(slow)]
    every = np.array([[(length, height)] for length in range(1, 120) for height in range(1, 21)])
    gains = np.array([rz.evaluate_batch(aisle, every) / rz.evaluate(aisle).throughput for aisle in aisles])
    worst = (gains.max(axis=1, keepdims=True) - gains).max(axis=0)

    cases = [Case(aisle, Settings(zones=(2,), tolerance=0), 0.5) for aisle in aisles]
    ((length, height),) = Candidates(cases, Work(), simulates=False).least_regret().rectangles
    assert worst.min() > 0.005  # the cases disagree
    assert worst[(length - 1) * 20 + height - 1] < worst.min() + 0.002


def test_one_timed_cycle_leaves_the_gain_open():
    found = rz.optimize(measured(TURN_AWAY, cycles=[("lift", 40, 13.0)]), 3, simulate=False)
    stated = found.to_dict()["calibration"]
    for cause in ({"lift.transfer_time": 5.33}, {"lift.speed": 3.38}):  # either gives 13 s
        assert stated["low"] < rz.evaluate(TURN_AWAY.with_values(cause), found.layout).gain < stated["high"]
