"""The table from location codes to slots: patterns, ranges and location masters."""

import csv
import itertools
import pickle
import string
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rackzone as rz
from rackzone.io.location_file import read_locations
from rackzone.io.sheets import write_csv
from rackzone.io.slot_rows import slot_rows
from rackzone.values.fingerprint import fingerprint
from rackzone.values.lift_ends import lift_ends, reversed_codes
from rackzone.values.location_guess import propose
from rackzone.values.location_pattern import FIELDS
from rackzone.values.location_table import Verdict
from rackzone.values.rack_codes import RackCodes
from studies.aisles import reference

PLAIN = "{aisle:02}-{tier:02}-{column:03}-{side}"
PATTERNS = [
    "{aisle:02}{tier:02}{column:03}{side}{depth}",
    "S.{side}/{column}.{tier}({aisle}+{depth})",
    "R{rack:02}.{column:03}.{tier:02}.{depth}",
    "{aisle}-{place:03}-{tier:02}/{depth}",
    "{aisle}-{side}-{bay:02}-{tier:02}-{position}-{depth}",
    "{aisle}:{rack}:{place}:{tier}:{depth}",
]


def plain_codes(rack):
    """The twin of the table: every slot's code in the order of the slot numbers, by Python's own formatting."""
    given_codes = rack.codes.stated() if rack.codes else {}
    for aisle, tier, column, side, depth in itertools.product(*map(range, rack.shape)):
        fields = {"aisle": aisle, "tier": tier, "column": column, "depth": depth, "rack": 2 * aisle + side}
        fields |= {"place": 2 * column + side, "bay": column // rack.bay_columns, "position": column % rack.bay_columns}
        values = {name: int(given_codes[name][at]) if name in given_codes else at + 1 for name, at in fields.items()}
        yield rack.location_code.format(**values, side=rack.side_codes[side])


@st.composite
def coded_aisles(draw):
    size = {name: draw(st.integers(1, most)) for name, most in (("aisles", 3), ("tiers", 4), ("depth", 2))}
    size |= {"columns": draw(st.integers(3, 11)), "bay_columns": draw(st.integers(1, 3))}
    codes, pattern = {}, draw(st.sampled_from(PATTERNS))
    for name, count in (("aisle", size["aisles"]), ("tier", size["tiers"]), ("column", size["columns"])):
        if "{" + name in pattern and draw(st.booleans()):
            codes[name] = list(range(first := draw(st.integers(0, 20)), first + count))[
                :: draw(st.sampled_from([1, -1]))
            ]
    sides = draw(st.sampled_from([["L", "R"], ["1", "2"], ["links", "rechts"]]))
    return reference(**size, fill=0.5, location_code=pattern, side_codes=sides, codes=codes)


@settings(max_examples=60)
@given(coded_aisles())
def test_every_code_is_written_as_the_pattern_says_and_read_back(scenario):
    table, codes = scenario.location_table, list(plain_codes(scenario.rack))
    assert table.codes(range(len(codes))) == codes
    assert table.numbers(f" {code.lower()}" for code in codes).tolist() == list(range(len(codes)))


def listed_slots(scenario, layout, folder):
    listing = slot_rows(scenario, layout, "ABC")
    write_csv(folder / "slots.csv", listing)
    rows = list(csv.DictReader((folder / "slots.csv").read_text("utf-8-sig").splitlines()))
    assert len(rows) == listing.rows
    return rows


@settings(max_examples=15)
@given(coded_aisles())
def test_the_slot_list_has_the_same_codes(tmp_path, scenario):
    assert [row["location"] for row in listed_slots(scenario, rz.Layout(), tmp_path)] == list(
        plain_codes(scenario.rack)
    )


def test_zones_and_the_ends_of_the_rack_follow_the_lifts(tmp_path):
    scenario = reference(tiers=5, columns=10, io_height=1.6, tier_pitch=0.5, location_code=PLAIN)
    scenario = scenario.with_values({"lift.after_columns": [6]})
    hot = {row["location"] for row in listed_slots(scenario, rz.Layout([(3, 1)]), tmp_path) if row["zone"] == "A"}
    assert hot == {f"01-01-{column:03}-{side}" for column in (5, 6, 7) for side in "LR"}
    ends = lift_ends(scenario)
    assert (ends.nearest, ends.furthest) == ("01-04-006-L", "01-01-001-L") and ends.nearest in ends.in_words()
    assert lift_ends(reference()) is None


@pytest.mark.parametrize(
    ("given_codes", "expected"),
    [
        ("0-3", "0 1 2 3"),
        ("04-01", "04 03 02 01"),
        ("G-H, J–K", "G H J K"),
        (["EG", "OG1", 7, "8"], "EG OG1 7 8"),
    ],
)
def test_ranges_and_lists_of_codes(given_codes, expected):
    table = reference(
        tiers=4, columns=1, location_code="{tier}/{column}{side}", codes={"tier": given_codes}
    ).location_table
    codes = [f"{tier}/1L" for tier in expected.split()]
    assert table.codes([0, 2, 4, 6]) == codes and table.numbers(codes).tolist() == [0, 2, 4, 6]


@pytest.mark.parametrize(
    ("code", "verdict"),
    [
        ("1-2-3-l", Verdict.SLOT),
        ("01-02-003-L-A", Verdict.COMPARTMENT),
        ("01-02-003-L2", Verdict.COMPARTMENT),
        ("01-02-003-LI", Verdict.MISTYPED),
        ("01-0x-003-L", Verdict.MISTYPED),
        ("01-00-003-L", Verdict.JUST_OUTSIDE),
        ("01-02-021-L", Verdict.JUST_OUTSIDE),
        ("01-99-999-L", Verdict.FAR_OUTSIDE),
        ("03-07-003-L", Verdict.OTHER_AISLE),
        ("01-02-003-L (damaged)", Verdict.MISTYPED),
        ("０１-０２-００３-Ｌ", Verdict.SLOT),
        ("PAL-02-003-L", Verdict.UNLISTED),
        ("DOCK-3", Verdict.ELSEWHERE),
        ("", Verdict.ELSEWHERE),
    ],
)
def test_what_a_code_turns_out_to_be(code, verdict):
    numbers, verdicts = reference(tiers=6, columns=20, location_code=PLAIN).location_table.decode([code])
    assert verdicts[0] == verdict and numbers[0] == (44 if verdict <= Verdict.COMPARTMENT else -1)


def test_a_spreadsheet_may_drop_the_first_zeros_and_the_last_bay_may_be_short():
    digits = reference(location_code="{aisle:02}{tier:02}{column:03}{side}", side_codes=[1, 2]).location_table
    assert digits.numbers(["1020031", "01020031"]).tolist() == [404, 404]
    bays = reference(columns=10, bay_columns=4, location_code="{tier}-{bay}-{position}{side}").location_table
    assert bays.numbers(["1-3-2R", "1-3-3L"]).tolist() == [19, -1]


@pytest.mark.parametrize(
    ("rack", "words"),
    [
        ({"location_code": "{tier}{column}{side}"}, "nothing shows where"),
        ({"location_code": "{tier}-{colum}-{side}"}, "Did you mean 'column'"),
        ({"location_code": "{tier}-{column}"}, "has no {side}"),
        ({"location_code": "{tier}-{bay}-{side}"}, "has no {position}"),
        ({"location_code": "{tier}-{column}-{side"}, "brace"),
        ({"codes": {"tier": "0-40"}}, "rack.codes.tier: it gives 41 codes, but the rack has 40 tiers"),
        ({"codes": {"rack": "1-1"}}, "has 2 rack rows, two to an aisle"),
        ({"codes": {"tier": "1-L"}}, "rack.codes.tier: '1-L' is not allowed. Give a range"),
        ({"codes": {"tier": "1-999999999"}}, "at most 40,000"),
        ({"codes": {"aisle": ["1", "01"]}}, "each code once"),
        ({"codes": {"tiers": "0-39"}}, "rack.codes.tiers: unknown key. Did you mean 'tier'"),
        ({"codes": "0-39"}, "Give a table"),
        ({"locations": "master.csv"}, "read_locations"),
    ],
)
def test_codes_that_cannot_name_the_slots_are_refused(rack, words):
    with pytest.raises(rz.InputError) as refusal:
        reference(**rack)
    assert words in str(refusal.value)


def test_a_pattern_costs_next_to_nothing_on_a_huge_rack():
    tracemalloc.start()
    table = reference(aisles=50, tiers=100, columns=10_000, location_code=PLAIN).location_table
    found = table.numbers(["50-100-10000-R"]), table.codes([99_999_999])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found[0].tolist() == [99_999_999] and found[1] == ["50-100-10000-R"] and peak < 10e6


def test_codes_decide_no_digest_and_do_not_outlast_the_rack_s_size():
    coded = reference(location_code=PLAIN, codes={"tier": "0-39"})
    assert fingerprint(coded) == fingerprint(reference()) and pickle.loads(pickle.dumps(coded)) == coded
    assert coded.with_values({"rack.columns": 100}).rack.codes == coded.rack.codes
    assert coded.with_values({"rack.tiers": 30}).location_table is None


@pytest.mark.parametrize(
    "site",
    [
        {"location_code": "{aisle:02}{tier:02}{column:03}{side}", "side_codes": ["1", "2"]},
        {"location_code": "AKL{aisle}{column:02}{tier:02}{side}", "codes": {"aisle": "4-6", "tier": "0-7"}},
        {"location_code": "{aisle}.{side}.{tier}.{column:02}", "codes": {"column": "1-12, 14-21"}},
        {"location_code": "{rack}-{bay:02}-{tier}{position}", "codes": {"rack": "A-F", "tier": "A-H"}},
        {"location_code": "{aisle}-{tier}-{column:02}-{side}{depth}", "side_codes": ["LI", "RE"], "depth": 2},
    ],
)
def test_the_proposal_describes_a_site_s_codes(site):
    size = {"aisles": 3, "tiers": 8, "columns": 20, "bay_columns": 4, "depth": site.get("depth", 1)}
    rack = reference(**size | site).rack
    numbers = np.random.default_rng(0).permutation(rack.slots)[: rack.slots // 2]
    codes = rack.location_table.codes(numbers)
    keys = propose([*codes, "DOCK-1"], reference(**size).rack.naming).keys
    ranges = {key.split(".")[2]: value for key, value in keys.items() if key.startswith("rack.codes.")}
    sides = keys.get("rack.side_codes", "L, R").split(", ")
    proposed = reference(**size, location_code=keys["rack.location_code"], codes=ranges, side_codes=sides).rack
    assert proposed.location_table.codes(numbers) == codes
    assert propose(codes, rack.naming) is None


def test_nothing_is_proposed_for_serial_numbers():
    codes = [f"L{500_000 + number}" for number in range(0, 1536, 2)] + list(string.ascii_uppercase)
    assert propose(codes, reference(aisles=2, tiers=12, columns=32).rack.naming) is None


MASTER = "Location;Aisle;Tier;Column;Side;Blocked\n007;1;1;1;left;\nB;1.0;1E+00;2;L;X\nC;1;2;3;Right;no\nDOCK;;;;;\n"


def mastered(folder, text=MASTER, **rack):
    (folder / "master.csv").write_text(text)
    return reference(**{"tiers": 2, "columns": 3, "fill": 0.5} | rack, locations=read_locations(folder / "master.csv"))


def test_a_master_names_its_slots_and_no_others(tmp_path):
    scenario = mastered(tmp_path, MASTER + "Z;2;1;1;left;\n")
    table = scenario.location_table
    assert table.codes([0, 1, 2, 11]) == ["007", "", "B", "C"] and table.blocked.tolist() == [2]
    numbers, verdicts = table.decode(["7", "c", "B-1", "Z", "008", "DOCK"])
    assert numbers.tolist() == [0, 11, 2, -1, -1, -1]
    assert verdicts[2:].tolist() == [Verdict.COMPARTMENT, Verdict.OTHER_AISLE, Verdict.UNLISTED, Verdict.ELSEWHERE]
    rows = [" ".join(row.values()) for row in listed_slots(scenario, rz.Layout([(2, 1)]), tmp_path)]
    assert rows == ["1 1 left A 007 no", "1 2 left A B yes", "2 3 right B C no"]
    assert lift_ends(scenario)[:2] == ("007", "C") and str(tmp_path / "master.csv") in scenario.input_files


def test_a_master_of_lanes_and_one_in_the_site_s_own_ranges(tmp_path):
    lanes = mastered(tmp_path, depth=2).location_table
    assert lanes.names_lanes_only and lanes.codes([4, 5, 6]) == ["B", "B", ""] and lanes.blocked.tolist() == [4, 5]
    assert mastered(tmp_path, codes={"column": "3-1"}).location_table.numbers(["007"]).tolist() == [4]


@pytest.mark.parametrize(
    ("text", "rack", "words"),
    [
        (MASTER.replace("Side", "Face"), {}, "there is no column 'side'"),
        (MASTER + "D;1;0;1;left;\n", {}, 'row 6 has the tier "0", but the rack\'s tier codes are 1 to 2'),
        (MASTER + "D;1;1;1;up;\n", {}, "Write left or right"),
        (MASTER + "D;1;1;1;left;\n", {}, 'rows 2 and 6 ("007" and "D") name the same slot'),
        (MASTER + "b;1;2;1;left;\n", {}, "have the same code"),
        (MASTER + ";1;2;1;left;\n", {}, "is blank"),
        (MASTER + "D;3;1;1;left;\n", {"aisles": 2}, 'has the aisle "3"'),
        (MASTER + "D;n/a;2;1;left;\n", {}, 'has the aisle "n/a"'),
        (MASTER, {"location_code": PLAIN}, "a pattern is given too"),
    ],
)
def test_a_master_that_does_not_fit_is_refused(tmp_path, text, rack, words):
    with pytest.raises(rz.InputError) as refusal:
        mastered(tmp_path, text, **rack)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("pattern", "codes", "remedy"),
    [
        ("{place}-{tier}", {"column": "200-1"}, "Give 400 codes in rack.codes.place instead."),
        (PLAIN, {"place": "400-1"}, "Give 200 codes in rack.codes.column instead."),
        ("{bay}-{position}-{tier}{side}", {"column": "200-1"}, "rack.codes.bay and 1 code in rack.codes.position"),
        (PLAIN, {"rack": "21-22"}, "Give 1 code in rack.codes.aisle instead."),
        (PLAIN, {"depth": "F"}, "has no {depth}, so these codes would have no effect. Remove them."),
    ],
)
def test_codes_for_a_field_that_the_pattern_lacks_are_refused(pattern, codes, remedy):
    with pytest.raises(rz.InputError) as refusal:
        reference(columns=200, location_code=pattern, codes=codes)
    assert remedy in str(refusal.value)


@pytest.mark.parametrize(
    ("pattern", "codes", "nearest"),
    [
        (PLAIN, {"column": "12-1"}, "01-01-012-L"),
        ("{place}-{tier}", {"place": "24-1"}, "24-1"),
        ("{bay}-{position}-{tier}{side}", {"bay": "3-1", "position": "4-1"}, "3-4-1L"),
    ],
)
def test_the_codes_that_are_advised_for_the_far_end_turn_the_rack_round(pattern, codes, nearest):
    rack = {"columns": 12, "bay_columns": 4, "location_code": pattern}
    assert reversed_codes(reference(**rack).rack.naming) == codes
    assert lift_ends(reference(**rack, codes=codes)).nearest == nearest
    assert all(back.startswith("1-") for back in reversed_codes(reference(**rack, codes=codes).rack.naming).values())


@pytest.mark.parametrize("name", sorted({*FIELDS, *RackCodes.model_fields}))
def test_each_field_is_declared_in_every_place(name):
    assert name in FIELDS and (name == "side" or name in RackCodes.model_fields)
    pattern = "-".join(f"{{{field}}}" for field in dict.fromkeys(("tier", "column", "side", name)))
    table = reference(location_code=pattern).location_table
    assert table.numbers(table.codes([0, 7])).tolist() == [0, 7]
