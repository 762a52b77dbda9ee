"""One answer where the controller is stated, and a comparison where it is not."""

import re
from dataclasses import replace

import pytest
from pytest import approx

import rackzone as rz
from rackzone.policies import POLICIES
from rackzone.report.page import render_report
from rackzone.values.controller import LIFT_POLICIES
from studies.aisles import reference

SMALL = reference(tiers=10, columns=50)


def test_without_a_controller_the_layouts_are_compared_under_reroute(result):
    assert list(result.recommendations) == ["turn-away", "wait"]
    figures = {row.open_totes: {k: x.throughput for k, x in row.simulated.items()} for row in result.by_open_totes}
    assert list(figures) == [20, 50, 100]
    assert [figures[20][key] for key in ("unzoned", "turn-away", "wait")] == approx([409.0, 475.1, 528.0], rel=0.005)
    assert figures[100]["turn-away"] == approx(610.7, rel=0.005)
    assert "the wait layout with 20 open totes, and the turn-away layout with 50 and 100" in result.summary()
    assert "Ask your controls supplier" in result.summary()


def test_a_stated_controller_is_searched_alone(aisle):
    found = rz.optimize(aisle, lift_policy="Reroute", open_totes=100)
    assert list(found.recommendations) == ["reroute"] and found.to_dict()["open_totes"] == 100
    assert found.throughput == approx(641.4, rel=0.005)
    own, unzoned = (
        each.simulated["wait"] for each in (found.recommendation.quote, found.recommendation.comparisons["unzoned"])
    )
    assert re.search(
        f"lift that waits, it would be {own.throughput:.0f} .* less than without zones .{unzoned.throughput:.0f}",
        found.summary(),
    )
    assert "supplier" not in found.summary()


@pytest.mark.parametrize("policy", ["turn-away", "wait"])
def test_a_controller_without_a_limit_gets_a_range_for_reroute(policy):
    found = rz.optimize(replace(SMALL, controller=rz.Controller(lift_policy=policy)), 2, trials=1)
    assert list(found.recommendations) == [policy] == [found.lift_policy]
    assert all(f"with {found.by_open_totes[end].open_totes} open totes" in found.summary() for end in (0, -1))


def test_arguments_override_the_scenario():
    stated = replace(SMALL, controller=rz.Controller(lift_policy="reroute", open_totes=4))
    assert rz.simulate(stated, cycles=1_000).open_totes == 4
    assert rz.simulate(stated, open_totes=9, cycles=1_000).open_totes == 9
    waits, plain = (rz.simulate(scenario, lift_policy="WAIT", cycles=1_000) for scenario in (stated, SMALL))
    assert (waits.throughput, waits.open_totes, waits.lead_time) == (plain.throughput, None, None)


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"lift_policy": "reroute"}, "controller.open_totes: missing"),
        ({"open_totes": 5}, "--lift-policy reroute"),
        ({"lift_policy": "reroute", "open_totes": 0}, "controller.open_totes: 0"),
        ({"lift_policy": "reroute", "open_totes": 5, "simulate": False}, "come from simulation"),
    ],
)
def test_an_incomplete_controller_is_named(given, named):
    with pytest.raises(rz.InputError, match=named):
        rz.optimize(SMALL, **given)


def test_the_backtest_is_simulated_under_the_stated_controller(cli):
    orders = rz.read_orders("synthetic_orders.csv")
    found = rz.optimize(replace(SMALL, demand=orders), range(1, 3), lift_policy="reroute", open_totes=6, trials=1)
    unzoned, zoned = found.backtest.rows
    assert unzoned.promised == approx(found.unzoned_throughput, rel=0.005)
    assert unzoned.achieved < zoned.achieved < zoned.promised


def test_a_raised_io_point_is_told_what_the_key_would_gain():
    found = rz.optimize(reference(io_height=8.0), simulate=False)
    assert (found.throughput, found.around_io.throughput) == approx((623.12, 649.57), abs=0.005)
    assert "rectangles from the bottom tier" in found.summary() and "649.6 totes/h against 623.1" in found.summary()
    assert rz.optimize(reference(io_height=8.0, zones_from="io"), simulate=False).around_io is None


def test_a_fourth_policy_needs_no_other_change(monkeypatch):
    monkeypatch.setitem(LIFT_POLICIES, "pause", ())
    monkeypatch.setitem(POLICIES, "pause", replace(POLICIES["wait"], name="pause", does="pauses", run_length=0.1))
    found = rz.optimize(SMALL, 2, lift_policy="pause", trials=1)
    assert list(found.recommendations) == ["turn-away", "wait", "pause"]
    assert "pauses" in found.summary() and "Best for pause" in render_report(found)
