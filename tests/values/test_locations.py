import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rackzone as rz
from rackzone.values.location_code import LocationCode, Slot
from rackzone.values.placed_stock import place_stock, sample_codes
from rackzone.values.stock_list import StockList
from studies.aisles import reference

RACK = reference(tiers=6, columns=20, location_code="{tier:02}-{column:03}-{side}").rack


def stock(*rows):
    places, skus = np.array([row.split() for row in rows], dtype=object).T
    return StockList(skus, places, np.arange(len(rows)) + 2, "stock.csv", "Bin")


@settings(max_examples=40)
@given(
    st.sampled_from(["{aisle:02}{tier:02}{column:03}{side}{depth}", "S.{side}/{column}.{tier}({aisle}+{depth})"]),
    st.sampled_from([("L", "R"), ("1", "2"), ("links", "rechts")]),
    st.builds(Slot, st.integers(1, 99), st.integers(1, 99), st.integers(1, 999), st.integers(0, 1), st.integers(1, 8)),
)
def test_a_code_is_read_as_it_is_written(pattern, sides, slot):
    code = LocationCode(pattern, sides)
    assert code.encode(slot) == pattern.format(**slot._asdict() | {"side": sides[slot.side]})
    assert code.decode(f" {code.encode(slot).lower()}") == slot


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        ("{tier}{column}{side}", "nothing shows where"),
        ("{tier}-{colum}-{side}", "Did you mean 'column'"),
        ("{tier}-{column}", "has no {side}"),
        ("{tier}-{column}-{side", "brace"),
    ],
)
def test_a_pattern_that_cannot_name_a_slot_is_refused(pattern, words):
    with pytest.raises(rz.InputError) as refusal:
        reference(location_code=pattern)
    assert words in str(refusal.value)


def test_docks_are_counted_and_two_skus_in_a_slot_are_one_tote():
    rows = stock("01-001-L a", "01-001-L b", "02-020-R a", "03-001-L c", "03-002-L c", "DOCK d", "70-001-L e")
    placed = place_stock(rows, RACK)
    assert placed.slots[:2].tolist() == [[1, 1, 1, 0, 1], [1, 2, 20, 1, 1]] and placed.tote.tolist() == [0, 0, 1, 2, 3]
    assert '2 rows, such as "DOCK"' in placed.notes[0] and "compartments (1 here" in placed.notes[0]
    assert '"70-001-L" in row 8 has tier 70' in placed.warnings[0]
    assert dict(sample_codes(rows, RACK, 7))["02-020-R"] == "tier 2, column 20, right"


def test_a_mistyped_slot_is_refused_and_a_repeated_one_is_told():
    with pytest.raises(rz.InputError, match=r'row 3 has the location "01-002-X".*rack.side_codes \(now L and R\)'):
        place_stock(stock("01-001-L a", "01-002-X b"), RACK)
    assert "is used twice" in place_stock(stock("01-001-L a", "01-001-L a"), RACK).warnings[0]


def test_swapped_fields_are_refused(cli, tmp_path):
    text = (tmp_path / "aisle.toml").read_text(encoding="utf-8")
    swapped = text.replace("{tier:02}-{column:03}", "{column:02}-{tier:03}")
    (tmp_path / "aisle.toml").write_text(swapped + "\n[proposal]\nrectangles = [[100, 10]]\n", encoding="utf-8")
    run = cli("reslot aisle.toml --orders synthetic_orders.csv --stock synthetic_stock.csv")
    assert run.code == 2 and "{tier:02}-{column:03}-{side}" in " ".join(run.err.split())
