"""Every list is replayed on the stock."""

from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import rackzone as rz
from rackzone.io.move_rows import stock_rows
from tests.upkeep.sites import aisle, lanes, random_lines, random_stock, site, stocked


def replay(rack, rows, moves):
    """The stock's rows after the moves, each of which must be possible when its turn comes."""
    stock, lane_of = defaultdict(set), {place: lane for lane in lanes(rack) for place in lane}
    for place, sku in rows:
        stock[place].add(sku)
    for move in moves:
        leaves, enters = lane_of[move.source], lane_of[move.target]
        assert stock[move.source] == {move.sku, *move.other_skus}
        assert leaves is not enters and move.source.split("-")[0] == move.target.split("-")[0]
        assert not any(stock[place] for place in leaves[: leaves.index(move.source)])
        at = enters.index(move.target)
        assert not any(stock[place] for place in enters[: at + 1]) and all(
            stock[place] for place in enters[at + 1 :][:1]
        )
        stock[move.target], stock[move.source] = stock[move.source], set()
    return sorted((place, sku) for place, skus in stock.items() for sku in skus)


@settings(max_examples=25)
@given(
    seed=st.integers(0, 999),
    depth=st.integers(1, 3),
    aisles=st.integers(1, 3),
    spare=st.sampled_from([1, 2, 5, 40, 150]),
    most=st.sampled_from([None, 1, 7, 60, 5000]),
    gaps=st.booleans(),
    fixed=st.sampled_from([None, {"S1": "A", "S2": "B"}]),
)
def test_no_tote_is_lost_or_doubled_and_no_move_is_impossible(seed, depth, aisles, spare, most, gaps, fixed):
    random, empty = (
        np.random.default_rng(seed),
        aisle(rz.Layout([(8, 2), (14, 3)]), tiers=4, columns=24, depth=depth, aisles=aisles),
    )
    rack, skus = empty.rack, 40 * depth * aisles
    rows = random_stock(rack, skus, spare + (depth - 1) * rack.tiers * aisles, random, shared=3)
    rows = [row for number, row in enumerate(rows) if not gaps or number % 37]
    found = rz.reslot(stocked(empty, rows, random_lines(skus, random, 200, 60), skus, fixed), moves=most)
    after = replay(rack, rows, found.moves)
    assert Counter(sku for _, sku in after) == Counter(sku for _, sku in rows)
    assert after == sorted(map(tuple, stock_rows(found)[1:]))
    assert [move.step for move in found.moves] == list(range(1, len(found.moves) + 1))
    assert len(found.moves) <= (most or 10**6) and (most != 5000 or spare < 40 or len(found.moves) > 10)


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


def test_a_fixed_skus_totes_go_first_even_if_that_loses():
    scenario, _ = site()
    hottest = scenario.demand.skus[0]
    found = rz.reslot(site(fixed={hottest: "c"})[0], moves=3000)
    plain = rz.reslot(scenario, moves=3000)
    totes = found._workings.totes
    assert set(found._workings.zone_after[[skus == [hottest] for skus in totes.skus]]) == {2}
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
