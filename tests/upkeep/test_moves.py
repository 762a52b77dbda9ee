"""Which moves are listed, and how many."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

import rackzone as rz
from rackzone.upkeep.benefit import MoveScales
from tests.upkeep.sites import aisle, site, stocked


@pytest.mark.parametrize("depth", [1, 2])
def test_a_longer_list_begins_with_the_shorter_one_and_gains_no_less(depth):
    scenario, _ = site(depth=depth, free=70 * depth)
    found = [rz.reslot(scenario, moves=most) for most in (0, 10, 80, 2000)]
    for shorter, longer in pairwise(found):
        assert longer.moves[: len(shorter.moves)] == shorter.moves and longer.gain > shorter.gain
    assert any(move.why == "stands in front of the next" for move in found[-1].moves) == (depth > 1)
    assert np.diff([row.gain for row in found[-1].by_moves]).min() > -0.001
    assert found[-1].throughput == approx(found[-1].settled_throughput, rel=0.01)


def test_without_a_number_the_list_ends_where_moves_stop_repaying():
    scenario, _ = site(a_day=1500, free=40)
    found = rz.reslot(scenario)
    others = [rz.reslot(scenario, moves=int(len(found.moves) * share)) for share in (0.3, 3)]
    assert all(other.hours_saved - other.move_hours < found.hours_saved - found.move_hours for other in others)
    assert found.move_hours == approx(len(found.moves) / found.unzoned_throughput) and 0 < found.payback_days < 28
    assert not rz.reslot(site(a_day=5)[0]).moves


def test_moves_that_lose_by_the_final_figures_are_not_listed(monkeypatch):
    scenario, _ = site(a_day=1500, free=40)
    weigh = MoveScales._hours_saved
    monkeypatch.setattr(MoveScales, "_hours_saved", lambda scales, count: -abs(weigh(scales, count)))
    found = rz.reslot(scenario)
    assert found._workings.repaying > 20 and not found.moves and found.summary().startswith("No move is worth making")
    assert "so make none of them" in rz.reslot(scenario, moves=20).summary()


@pytest.mark.parametrize(("a_day", "most"), [(1500, 20), (1500, 400), (30, 200)])
def test_the_verdict_on_payback_follows_from_the_figures(a_day, most):
    found = rz.reslot(site(a_day=a_day)[0], moves=most)
    text, pays = found.summary(), found.hours_saved > found.move_hours
    assert ("They pay that back" in text) == pays and ("make them only while an aisle is idle" in text) == (not pays)


def test_zones_that_lose_against_no_zoning_get_a_warning():
    assert "less than no zoning" in rz.reslot(site(layout=rz.Layout([(60, 1)]))[0]).warnings[0]


def test_a_review_period_of_one_day_is_called_so():
    found = rz.reslot(site()[0], review_days=1, moves=5)
    assert (
        "over the next day," in found.summary()
        and "over the next 3 days" in rz.reslot(site()[0], review_days=3).summary()
    )


def test_a_huge_rack_is_refused_at_once():
    scenario = stocked(
        aisle(tiers=100, columns=1000, aisles=500), [("1-01-001-L1", "S0")], (np.arange(5), np.arange(5)), 5
    )
    with pytest.raises(rz.InputError, match="100,000,000 slots, and moves can be planned for up to 20,000,000"):
        rz.reslot(scenario)


def test_a_fixed_skus_totes_go_first_even_if_that_loses():
    scenario, _ = site()
    hottest = scenario.demand.skus[0]
    found = rz.reslot(site(fixed={hottest: "c"})[0], moves=3000)
    plain = rz.reslot(scenario, moves=3000)
    totes = found._workings.totes
    assert set(found._workings.after.zone[[skus == [hottest] for skus in totes.skus]]) == {2}
    coldest = site(fixed={scenario.demand.skus[-1]: "A"})[0]
    assert rz.reslot(coldest, moves=1).moves[0].why == "fixed by an override"
    assert found.to_dict()["cost_of_fixed"] == approx(plain.settled_throughput - found.settled_throughput, rel=0.2)
    assert "Fixing 1 SKU to a zone costs about" in found.summary()


def test_a_full_rack_gets_its_lists_and_a_warning():
    found = rz.reslot(site(free=0)[0], moves=50)
    assert not found.moves and any("The rack is full" in warning for warning in found.warnings)


def test_lines_of_skus_that_the_rack_does_not_hold_are_told():
    scenario, rows = site()
    on_pallets = [("BULK" if sku in scenario.demand.skus[:20] else place, sku) for place, sku in rows]
    history = scenario.demand.history
    numbers = np.array([int(sku[1:]) for sku in scenario.demand.skus])[history.sku]
    found = rz.reslot(stocked(aisle(), on_pallets, (numbers, history.day), 200))
    assert "SKUs without a tote in the rack" in found.warnings[0] and not rz.reslot(scenario).warnings
