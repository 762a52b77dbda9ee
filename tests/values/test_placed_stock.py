"""One state for each slot, from stock files as sites export them."""

import csv
import functools
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import rackzone as rz
from rackzone.messages import mentions
from rackzone.values.placed_stock import SlotState, place_stock, sample_codes
from studies.aisles import reference

SITES = Path(__file__).parents[1] / "sites"


def site(name, scenario=None, **options):
    own = SITES / f"{scenario or name}.toml"
    options = rz.OrderOptions(stock=SITES / f"{name}.csv", **options)
    return rz.load_scenario(own if own.exists() else SITES / "clean.toml", None, options)


def placed_in(scenario):
    return place_stock(scenario.demand.stock_list, scenario.rack)


def contents(placed):
    return sorted(zip(placed.numbers[placed.tote].tolist(), placed.sku, placed.tote_ids[placed.tote], strict=True))


def counts(placed):
    assert np.bincount(placed.states(), minlength=len(SlotState)).tolist() == [placed.counts[s] for s in SlotState]
    return {name: count for name, count in placed.counts_dict().items() if count}


@functools.cache
def clean():
    return contents(placed_in(site("clean")))


@pytest.mark.parametrize(
    "name", ["from_zero", "far_end", "aisle_numbers", "tier_letters", "odd_even", "rack_numbers", "bay_position"]
)
def test_any_site_s_codes_give_the_same_rack_and_are_written_back(name):
    scenario = site(name)
    placed, rows = placed_in(scenario), csv.DictReader((SITES / f"{name}.csv").read_text().splitlines())
    assert contents(placed) == clean() and not scenario.warnings
    written = dict(zip(placed.tote_ids, scenario.location_table.codes(placed.numbers), strict=True))
    assert written == {row["Tote"]: row["Location"] for row in rows}


@pytest.mark.parametrize(
    ("name", "options", "taken"),
    [
        ("empty_totes", {}, {"no_sku": 250}),
        ("blocked_bins", {"stock_free": ["Status=Free"]}, {"no_sku": 250}),
        ("blocked_bins", {"stock_free": ["Status=Free"], "stock_where": ["Status=Occupied"]}, {"no_sku": 250}),
        ("held_stock", {"stock_where": ["Stock type=Unrestricted"]}, {"left_out": 250}),
        ("zero_stock", {}, {"no_stock": 250}),
        ("empty_marker", {"stock_free": ["SKU=<<empty>>"]}, {}),
        ("two_sites", {"stock_where": ["Plant=North"]}, {}),
        ("split_columns", {"stock_location_column": "Aisle,Tier,Column,Side"}, {}),
    ],
)
def test_every_row_that_names_a_slot_takes_it(name, options, taken):
    scenario = site(name, **options)
    placed = placed_in(scenario)
    assert counts(placed) == {"tote": 1000, **taken, "free": 536 - sum(taken.values())}
    assert contents(placed) == clean() and placed.movable.all()
    assert scenario.stock == 1000 and not scenario.warnings and placed.counts_in_words() in " ".join(scenario.notes)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("cell_suffix", {"tote": 1250, "free": 286}),
        ("compartments", {"tote": 1000, "free": 536}),
        ("master", {"tote": 1000, "blocked": 100, "missing": 100, "free": 336}),
        ("skewed", {"tote": 1500, "free": 804}),
    ],
)
def test_compartments_and_racks_with_holes(name, expected):
    scenario = site(name)
    assert counts(placed_in(scenario)) == expected and scenario.stock == expected["tote"] and not scenario.warnings


@pytest.mark.parametrize(("name", "offer"), [("blocked_bins", "Status=Free"), ("empty_marker", "SKU=<<empty>>")])
def test_a_list_of_all_bins_gets_the_offer_of_the_flag(name, offer):
    scenario = site(name)
    assert not placed_in(scenario).room().any() and f'give --stock-free "{offer}"' in scenario.warnings[0]


@pytest.mark.parametrize("name", ["from_zero", "aisle_numbers", "tier_letters", "odd_even", "rack_numbers"])
def test_codes_that_do_not_fit_get_the_site_s_own_pattern_and_ranges(name):
    scenario, own = site(name, "clean"), site(name).rack
    with pytest.raises(rz.InputError) as refusal:
        placed_in(scenario)
    steps = {step.key: step.value for step in mentions(refusal.value.messages[0]) if step.is_step}
    expected = {f"rack.codes.{key}": value for key, value in (own.codes.stated() if own.codes else {}).items()}
    assert steps.pop("rack.location_code", scenario.rack.location_code) == own.location_code and steps == expected
    assert "Every row of the stock file counts" in scenario.warnings[0]


def test_a_location_in_several_columns_is_offered():
    with pytest.raises(rz.InputError, match=r'give --stock-location-column "?Aisle,Tier,Column,Side'):
        site("split_columns")


def test_the_cells_of_a_split_location_may_be_spelt_in_any_way(stocked):
    rows = ["1.0,002,left,a", "02,3,r,b", ",,,c", ",4,L,d"]
    placed = placed_in(stocked(*rows, heading="Tier,Column,Side,SKU", stock_location_column="Tier,Column,Side"))
    assert placed.table.codes(placed.numbers) == ["01-002-L", "02-003-R"]
    assert any('"-004-L" look like slots' in warning for warning in placed.warnings)


@pytest.fixture
def stocked(tmp_path):
    """A small aisle with these rows as its stock file. Its orders are for the SKUs a to d."""

    def stocked(*rows, heading="Bin,SKU", rack=None, **options):
        (tmp_path / "orders.csv").write_text("SKU,Picks\na,400\nb,300\nc,200\nd,100\n")
        (tmp_path / "stock.csv").write_text("\n".join([heading, *rows]))
        options = rz.OrderOptions(**{"stock": tmp_path / "stock.csv", "stock_location_column": "Bin"} | options)
        size = {"tiers": 6, "columns": 20, "location_code": "{tier:02}-{column:03}-{side}"} | (rack or {})
        return replace(reference(**size), demand=rz.read_orders(tmp_path / "orders.csv", options))

    return stocked


def test_docks_are_counted_and_two_skus_in_a_slot_are_one_tote(stocked):
    scenario = stocked("01-001-L,a", "01-001-L,b", "02-020-R,a", "03-001-L,c", "DOCK,d", "70-001-L,d")
    placed = placed_in(scenario)
    assert placed.slots[:2].tolist() == [[1, 1, 1, 0, 1], [1, 2, 20, 1, 1]] and placed.tote.tolist() == [0, 0, 1, 2]
    assert '2 rows, such as "DOCK"' in placed.notes[0] and "compartments (1 here" in placed.notes[0]
    assert '"70-001-L" in row 7 has tier 70' in placed.warnings[0]
    assert dict(sample_codes(scenario.demand.stock_list, scenario.rack, 7))["02-020-R"] == "tier 2, column 20, right"


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (["01-002-X,b,T1002"], r'row 3 has the location "01-002-X".*rack.side_codes \(now L and R\)'),
        (["00-002-L,b,T1002"], r"has tier 00.*rack\.codes"),
        (["07-002-L,,T1002"], "has tier 07"),
        (["01-001-L,b,T1002"], 'used twice, by totes "T1001" and "T1002", in rows 2 and 3'),
        (["01-002-L,b,T1001", "01-003-L,b,T1003"], 'tote "T1001" is at "01-001-L" and at "01-002-L"'),
    ],
)
def test_what_could_send_a_tote_to_a_wrong_slot_is_refused(stocked, rows, words):
    with pytest.raises(rz.InputError, match=words):
        placed_in(stocked("01-001-L,a,T1001", *rows, heading="Bin,SKU,Tote"))


def test_swapped_fields_and_an_unread_field_are_refused():
    def refusal(**rack):
        with pytest.raises(rz.InputError) as caught:
            place_stock(stock, scenario.with_values({f"rack.{key}": value for key, value in rack.items()}).rack)
        return str(caught.value)

    scenario = site("clean")
    stock, right = scenario.demand.stock_list, scenario.rack.location_code
    assert f'= "{right}"' in refusal(location_code="{aisle:02}-{column:02}-{tier:03}-{side}")
    assert f'= "{right}"' in refusal(location_code="{tier:02}-{aisle:02}-{column:03}-{side}")
    stock = replace(stock, locations=stock.locations + "-01")
    assert f'= "{right}-01"' in refusal()
    stock = replace(stock, locations=stock.locations[:] + np.resize(np.array(["1", "2"], dtype=object), 1000))
    assert "has no {depth}" in refusal(depth=2)


def test_a_tote_stays_only_if_something_else_holds_its_slot(stocked):
    rows = {
        "01-001-L,a,T1001,5,ok": True,
        "01-001-L,b,T1001,0,ok": None,  # a used-up lot
        "01-002-L-A,b,T1002,5,ok": True,
        "01-002-L-B,,,,ok": None,  # an empty compartment
        "01-003-L,c,T1003,5,ok": False,
        "01-003-L,d,T1003,7,held": None,
        "01-004-L,d,T1004,5,ok": False,
        "01-004-L,a,T1099,0,ok": None,  # a stale record of another tote
        "01-005-L-A,a,T1005,6,ok": False,
        "01-005-L-B,b,T1006,8 PCS,ok": None,  # compartments with ids of their own
    }
    placed = placed_in(stocked(*rows, heading="Bin,SKU,Tote,Qty,Status", stock_where=["Status=ok"]))
    assert placed.movable.tolist() == [movable for movable in rows.values() if movable is not None]
    assert counts(placed) == {"tote": 5, "free": 235}


def test_only_a_column_of_stock_on_hand_makes_a_row_empty(stocked):
    rows = ["01-001-L,a,0,5", "01-002-L,b,0,0.000", "01-003-L,c,2,9", "01-004-L,d,0,-1", "01-005-L,d,0,0.5"]
    heading = "Bin,SKU,Reserved qty,On hand"
    assert placed_in(stocked(*rows, heading=heading)).sku.tolist() == ["a", "c", "d"]
    assert len(placed_in(stocked(*rows, heading=heading, stock_quantity_column="none")).sku) == 5
    assert placed_in(stocked(*rows, heading=heading, stock_quantity_column="Reserved qty")).sku.tolist() == ["c"]


def test_what_stays_in_a_deep_lane_shuts_in_all_behind_it(stocked):
    rack = {"depth": 3, "location_code": "{tier:02}-{column:03}-{side}{depth}"}
    placed = placed_in(stocked("01-001-L3,a", "01-001-L2,", "01-001-R3,", "01-001-R2,b", "01-002-L1,", rack=rack))
    assert placed.movable.tolist() == [False, True] and placed.room()[:4].tolist() == [1, 1, 0, 3]


def test_codes_that_name_only_the_lane(stocked):
    rows = ["01-001-L,a", "01-001-L,a", "01-001-R,b", "01-002-L,c", "01-002-L,"]
    scenario = stocked(*rows, rack={"depth": 2})
    placed = placed_in(scenario)
    assert not placed.order_known and placed.numbers.tolist() == [0, 1, 3, 5] and scenario.stock == 4
    assert placed.movable.tolist() == [True, True, True, False] and placed.room()[:4].tolist() == [0, 1, 0, 2]
    assert placed.table.codes([2, 3]) == ["01-001-R"] * 2
    with pytest.raises(rz.InputError, match='lane "01-001-L" has more totes than its 2 places'):
        placed_in(stocked(*rows, "01-001-L,b", rack={"depth": 2}))
    named = stocked(
        "01-001-L,a,T1001", "01-001-L,b,T1001", "01-001-L,c,T1002", heading="Bin,SKU,Tote", rack={"depth": 2}
    )
    assert named.stock == 2


@pytest.mark.parametrize("has_ids", [True, False])
@pytest.mark.parametrize("heading", ["Plant", "Area"])
@pytest.mark.parametrize("seed", range(2))
def test_another_site_is_told_from_held_stock_by_its_values(stocked, has_ids, heading, seed):
    random = np.random.default_rng(seed)
    codes = reference(tiers=6, columns=20, location_code="{tier:02}-{column:03}-{side}").location_table.codes(
        range(240)
    )
    ours, theirs = random.permutation(240)[:190], random.permutation(240)[:150]
    rows = [(slot, "here", "ok" if number < 150 else "held") for number, slot in enumerate(ours)]
    rows += [(slot, "there", "ok" if number < 120 else "held") for number, slot in enumerate(theirs)]
    lines = (
        f"{codes[slot]},{random.choice(list('abcdefgh'))},{area},{status}" + f",T{1000 + number}" * has_ids
        for number, (slot, area, status) in enumerate(rows)
    )
    filters = [f"{heading}=here", "Status=ok"]
    placed = placed_in(stocked(*lines, heading=f"Bin,SKU,{heading},Status" + ",Tote" * has_ids, stock_where=filters))
    assert placed.held.tolist() == sorted(ours[150:]) and placed.movable.all() and placed.rows_of_other_sites == 150


def test_a_second_owner_in_the_same_rack_is_no_other_site(stocked):
    rows = [
        f"01-{column:03}-{side},a,{plant}" for column in range(1, 21) for side, plant in zip("LR", "NS", strict=True)
    ]
    assert counts(placed_in(stocked(*rows, heading="Bin,SKU,Plant", stock_where=["Plant=N"])))["left_out"] == 20


@pytest.mark.parametrize(
    ("keep", "words"),
    [
        (lambda aisle, tier, column, side: aisle == "01", "in aisle 2."),
        (lambda aisle, tier, column, side: (aisle, tier) < ("02", "09"), "in tiers 9 to 12 of aisle 2."),
        (lambda aisle, tier, column, side: column < "025", "in columns 25 to 32 of aisle 1, columns 25 to 32 of"),
        (lambda aisle, tier, column, side: (aisle, side) != ("01", "R"), "in the right side of aisle 1."),
        (lambda aisle, tier, column, side: (aisle, tier) != ("02", "05"), None),
    ],
)
def test_a_cut_export_gets_a_warning(tmp_path, keep, words):
    heading, *rows = (SITES / "clean.csv").read_text().splitlines()
    (tmp_path / "cut.csv").write_text("\n".join([heading, *(row for row in rows if keep(*row[:11].split("-")))]))
    scenario = rz.load_scenario(SITES / "clean.toml", None, rz.OrderOptions(stock=tmp_path / "cut.csv"))
    warnings = [warning for warning in scenario.warnings if "probably cut" in warning]
    assert words in warnings[0] if words else not warnings


def test_lists_take_the_spelling_of_the_stock_file(stocked):
    scenario = stocked("1-1-l,a", "2-12-r,b", "3-7-l,c", "4-20-l,d")
    assert scenario.location_table.codes([4, 239]) == ["1-3-l", "6-20-r"] and not scenario.warnings
    assert 'will write as "01-001-L"' in stocked("1-1-L,a", "02-012-R,b", "3-7-L,c", "4-20-L,d").warnings[0]


def test_the_stock_is_counted_anew_when_the_rack_changes():
    both = site("clean")
    one = both.with_values({"rack.aisles": 1})
    in_first = sum(row.startswith("01-") for row in (SITES / "clean.csv").read_text().splitlines())
    assert one.stock == in_first and sum("The rack has" in note for note in one.notes) == 1 and one.warnings
    back = one.with_values({"rack.aisles": 2})
    assert (back.stock, back.notes, back.warnings) == (1000, both.notes, ())
    assert back.demand.totes.tolist() == both.demand.totes.tolist()
    assert both.with_values({"lift.speed": 3.0, "rack.fill": 0.5}).demand is both.demand
    lower = replace(both, layout=None).with_values({"rack.tiers": 10})
    assert lower.stock == 1000 and "Every row of the stock file counts" in lower.warnings[0]


def test_a_sku_that_a_script_takes_out_of_the_orders_keeps_its_totes():
    scenario = site("clean")
    orders = scenario.demand
    fewer = replace(orders, skus=orders.skus[1:], lines=orders.lines[1:], totes=orders.totes[1:], earlier_lines=None)
    again = replace(scenario, demand=fewer).demand
    assert again.lines[again.skus == orders.skus[0]].tolist() == [0] and again.totes.sum() == orders.totes.sum()


def test_stock_that_fits_is_never_refused(stocked):
    shared = site("compartments")
    assert replace(shared, demand=shared.demand._earlier()).stock == 1000
    assert shared.with_values({"rack.location_code": None}).stock == 1000
    tiny = {"tiers": 1, "columns": 1}  # two slots, for four ordered SKUs of which two are in stock
    assert stocked("a,1", "b,1", heading="SKU,Totes", rack=tiny, stock_location_column=None).stock == 2
    with pytest.raises(rz.InputError, match="but the rack has 2 slots"):
        stocked("a,1", "b,2", heading="SKU,Totes", rack=tiny, stock_location_column=None)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"stock_free": ["SKU=*"]}, "every row a free slot"),
        ({"stock_free": ["SKU=frei"]}, "no row has 'frei'"),
        ({"stock_free": ["State=Free"]}, "there is no column 'State'"),
    ],
)
def test_a_wrong_mark_of_free_slots_is_refused(stocked, options, words):
    with pytest.raises(rz.InputError, match=words):
        stocked("01-001-L,a", "01-002-L,", **options)
