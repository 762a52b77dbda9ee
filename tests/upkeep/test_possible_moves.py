"""No move that cannot be made: random sites are exported, read and planned, and the list is carried out."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rackzone as rz
from rackzone.io.move_rows import stock_rows
from tests.upkeep.plain_rack import CLOSED, PlainRack, as_listed
from tests.upkeep.sites import CODE, aisle, random_lines, random_stock, stocked

LAYOUT = rz.Layout([(8, 2), (14, 3)])
TIERS, COLUMNS, SKUS = 4, 24, 60


def lanes_of(rack):
    places = product(range(1, rack.aisles + 1), range(1, rack.tiers + 1), range(1, rack.columns + 1), "LR")
    return {
        (a, t, c, s): [CODE.format(aisle=a, tier=t, column=c, side=s, depth=d + 1) for d in range(rack.depth)]
        for a, t, c, s in places
    }


def export_of(contents, lanes, random, odd):
    """Rows of a location, a SKU, a quantity, a status and a plant. A share `odd` of the totes become something else."""
    rows = []
    for code, (sku,) in list(contents.items()):
        kind = random.integers(6) if random.random() < odd else None
        if kind == 0:  # an empty tote
            rows.append((code, "", "", "OK", "North"))
        elif kind == 1:
            rows.append((code, "", "", "Blocked", "North"))
        elif kind == 2:
            rows.append((code, sku, 0, "OK", "North"))
        elif kind == 3:
            rows.append((code, sku, 5, "Inspection", "North"))
        elif kind == 4:  # a divided tote
            contents[code] = {sku, f"S{(int(sku[1:]) + 1) % SKUS}"}
            rows += [
                (f"{code}-{cell}", own, 5, "OK", "North")
                for cell, own in zip("AB", sorted(contents[code]), strict=True)
            ]
        elif kind == 5:  # a gap, which may lie behind other totes
            del contents[code]
        else:
            rows.append((code, sku, 5, "OK", "North"))
        if kind in (0, 1, 2, 3):
            contents[code] = CLOSED
    every = [code for codes in lanes.values() for code in codes]
    rows += [(code, "", "", "Free", "North") for code in every if code not in contents]
    rows += [(code, "S1", 5, "OK", "South") for code in every if random.random() < 0.7]
    return pd.DataFrame(rows, columns=["Location", "SKU", "Quantity", "Status", "Plant"])


@settings(max_examples=20)
@given(
    seed=st.integers(0, 999),
    depth=st.integers(1, 3),
    aisles=st.integers(1, 3),
    spare=st.sampled_from([1, 5, 40]),
    most=st.sampled_from([None, 7, 60, 5000]),
    odd=st.sampled_from([0.02, 0.3]),
    skewed=st.booleans(),
    fixed=st.booleans(),
    station=st.sampled_from([0, 10]),
)
def test_every_move_can_be_made(tmp_path_factory, seed, depth, aisles, spare, most, odd, skewed, fixed, station):
    random, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("site")
    empty = aisle(LAYOUT, tiers=TIERS, columns=COLUMNS, depth=depth, aisles=aisles)
    empty, lanes = empty.with_values({"lift.after_columns": [station]}), lanes_of(empty.rack)
    picked, days = random_lines(SKUS, random, 600, 20)
    places, skus = zip(*random_stock(empty.rack, SKUS, spare + (depth - 1) * TIERS * aisles, random), strict=True)
    if skewed:  # the hottest SKUs stand in the first aisle
        skus = sorted(skus, key=lambda sku: -np.count_nonzero(picked == int(sku[1:])))
    contents = {place: {sku} for place, sku in zip(places, skus, strict=True)}
    export_of(contents, lanes, random, odd).to_csv(folder / "stock.csv", index=False)
    (folder / "fixed.csv").write_text("sku,zone\nS1,A\nS2,B\n")
    options = rz.OrderOptions(
        stock=folder / "stock.csv",
        stock_where=["Plant=North", "Status=OK"],
        stock_free="Status=Free",
        overrides=folder / "fixed.csv" if fixed else None,
    )
    lines = pd.DataFrame({"sku": [f"S{n}" for n in picked], "date": pd.to_datetime(days, unit="D")})
    found = rz.reslot(replace(empty, demand=rz.read_orders(lines, options)), moves=most, between_aisles=skewed)

    rack = PlainRack(lanes, contents)
    assert found.to_dict()["slots"]["free"] == empty.rack.slots - len(contents)
    rack.carry_out(as_listed(found.moves), skewed)
    after = {(code, sku) for code, own in rack.contents.items() for sku in ([None] if own is CLOSED else own)}
    assert after == set(map(tuple, stock_rows(found)[1:]))
    assert [move.step for move in found.moves] == list(range(1, len(found.moves) + 1))
    assert len(found.moves) <= (most or 10**6) and (most != 5000 or spare < 40 or len(found.moves) > 10)


@pytest.mark.parametrize("depth", [2, 3])
def test_a_nearly_full_deep_rack_ends_with_room_to_relocate_on_every_tier(depth):
    random, empty = np.random.default_rng(2), aisle(depth=depth)
    rows = random_stock(empty.rack, 300, 8 * depth, random)
    rack = PlainRack(lanes_of(empty.rack), {place: {sku} for place, sku in rows})
    assert min(rack.free_by_tier().values()) < depth - 1
    found = rz.reslot(stocked(empty, rows, random_lines(300, random, 200, 60), 300), moves=400)
    rack.carry_out(as_listed(found.moves))
    assert len(found.moves) > 100 and min(rack.free_by_tier().values()) >= depth - 1
    assert found.moves[0].why == "gives its tier room to relocate" and "The list begins with" in found.summary()


def test_where_codes_name_only_lanes_the_moves_are_safe_in_any_order(tmp_path):
    random, empty = np.random.default_rng(0), aisle(depth=2)
    rows = [(place[:-1], sku) for place, sku in random_stock(empty.rack, 700, 500, random)]
    by_lane = empty.with_values({"rack.location_code": CODE.removesuffix("{depth}")})
    found = rz.reslot(stocked(by_lane, rows, random_lines(700, random, 2000, 60), 700), moves=80)
    held = {}
    for lane, sku in rows:
        held.setdefault(lane, []).append(sku)
    for move in found.moves:
        assert held.pop(move.source) == [move.sku] and len(held.setdefault(move.target, [])) < 2
        held[move.target].append(move.sku)
    assert len(found.moves) == 80 and "moved only if it is alone in its lane" in found.summary()


def test_with_the_lifts_at_the_far_end_hot_totes_go_there():
    random, empty = np.random.default_rng(0), aisle().with_values({"lift.after_columns": [60]})
    rows, lines = random_stock(empty.rack, 200, 70, random), random_lines(200, random, 400)
    mirrored = [(f"{place[:5]}{61 - int(place[5:8]):03}{place[8:]}", sku) for place, sku in rows]
    far, front = (
        rz.reslot(stocked(empty, rows, lines, 200), moves=100),
        rz.reslot(stocked(aisle(), mirrored, lines, 200), moves=100),
    )
    assert {int(move.target[5:8]) > 48 for move in far.moves if move.to_zone == "A"} == {True}
    assert far.today_throughput == pytest.approx(front.today_throughput, rel=1e-6)
    assert far.throughput == pytest.approx(front.throughput, rel=0.003)
    assert far.to_dict()["nearest_location"] == "1-01-060-L1"
