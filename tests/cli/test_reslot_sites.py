"""Stock files as sites export them give their right lists from the command. All hold clean.csv's totes, or nearly."""

import csv
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import rackzone as rz
from rackzone.io.move_rows import move_rows
from rackzone.upkeep.wording import without_moves

SITES = Path(__file__).parents[1] / "sites"
# Each site's code for aisle a, tier t, column c and side s, where s is 0 on the left.
OWN_CODES = {
    "from_zero": lambda a, t, c, s: f"{a:02}-{t - 1:02}-{c - 1:03}-{'LR'[s]}",
    "far_end": lambda a, t, c, s: f"{a:02}-{t:02}-{33 - c:03}-{'LR'[s]}",
    "aisle_numbers": lambda a, t, c, s: f"{a + 10}-{t:02}-{c:03}-{'LR'[s]}",
    "tier_letters": lambda a, t, c, s: f"{a:02}-{c:03}-{'ABCDEFGHIJKL'[t - 1]}{'LR'[s]}",
    "odd_even": lambda a, t, c, s: f"{a:02}-{2 * c - 1 + s:03}-{t:02}",
    "rack_numbers": lambda a, t, c, s: f"R{2 * a - 1 + s:02}.{c:03}.{t:02}",
    "bay_position": lambda a, t, c, s: f"{a}{'LR'[s]}-{(c + 3) // 4:02}-{t:02}-{(c - 1) % 4 + 1}",
}


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module", autouse=True)
def briefly():
    """These tests are about the lists. They skip pictures, workbooks and the search, and simulate briefly."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("rackzone.report.reslot_page.picture", lambda *_, **__: "")
        patch.setattr("rackzone.io.export.write_xlsx", lambda path, _: path.touch())
        patch.setattr("rackzone.upkeep.review._CYCLES", 20_000)
        patch.setattr("rackzone.upkeep.review.try_redrawing", lambda *_: None)
        yield


@pytest.fixture
def review(cli):
    """Run `reslot` on a case. Returns what it printed, and the rows of moves.csv."""
    shutil.copytree(SITES, ".", dirs_exist_ok=True)

    def run(name, *flags, moves=200):
        scenario = name if Path(f"{name}.toml").exists() else "clean"
        done = cli(f"reslot {scenario}.toml --stock {name}.csv --moves {moves} --out out", *flags)
        assert done.code == 0, done.err
        return done, rows("out/moves.csv")

    return run


@pytest.fixture(scope="module")
def clean(briefly):
    scenario = rz.load_scenario(SITES / "clean.toml", options=rz.OrderOptions(stock=SITES / "clean.csv"))
    header, *moves = move_rows(rz.reslot(scenario, moves=200))
    return [dict(zip(header, map(str, move), strict=True)) for move in moves]


def carry_out(moves, movable, taken):
    """Each move takes a tote that may move to a slot that nothing takes. Returns the SKUs by location afterwards."""
    movable, taken = dict(movable), set(taken)
    for move in moves:
        assert movable.pop(move["from"]) == move["sku"] and move["to"] not in taken
        taken = taken - {move["from"]} | {move["to"]}
        movable[move["to"]] = move["sku"]
    return movable


@pytest.mark.parametrize(
    ("name", "flags", "said"),
    [
        ("empty_totes", [], "250 taken by a row without a SKU"),
        ("blocked_bins", ["--stock-free", "Status=Free"], "250 taken by a row without a SKU"),
        ("held_stock", ["--stock-where", "Stock type=Unrestricted"], "250 taken by a row that a filter leaves out"),
        ("zero_stock", [], "250 taken by a row with a quantity of zero"),
    ],
)
def test_no_move_touches_a_slot_that_another_kind_of_row_takes(review, name, flags, said):
    done, moves = review(name, *flags)
    taken = {row["Location"] for row in rows(f"{name}.csv") if row.get("Status") != "Free"}
    carry_out(moves, {row["Location"]: row["SKU"] for row in rows("clean.csv")}, taken)
    assert len(moves) == 200 and said in done.out and "286 free" in done.out
    assert {row["location"] for row in rows("out/stock_after.csv") if not row["sku"]} == taken - {
        row["Location"] for row in rows("clean.csv")
    }


@pytest.mark.parametrize("name", ["cell_suffix", "compartments"])
def test_a_divided_tote_takes_its_slot_and_moves_whole(review, name):
    held = {}
    moves = review(name)[1]
    for row in rows(f"{name}.csv"):
        held.setdefault(row["Location"][:11], set()).add(row["SKU"])
    for move in moves:
        assert move["to"] not in held
        held[move["to"]] = held.pop(move["from"])
        assert held[move["to"]] == {move["sku"], *filter(None, move["other_skus"].split("; "))}
    assert len(moves) == 200 and any(move["other_skus"] for move in moves)


def test_optimize_takes_a_stock_with_two_skus_in_every_tote(review, cli):
    found = cli(
        "optimize clean.toml --stock compartments.csv --lift-policy turn-away --zones 2 --no-simulate --json"
    ).json
    assert np.mean([aisle["fill"] for aisle in found["aisles"]]) == pytest.approx(1000 / 1536)


@pytest.mark.parametrize(("name", "free"), [("blocked_bins", "Status=Free"), ("empty_marker", "SKU=<<empty>>")])
def test_a_list_of_all_bins_gets_no_move_but_the_flag_that_frees_some(review, name, free):
    done, moves = review(name)
    assert not moves and f'--stock-free "{free}"' in done.err


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("empty_marker", ["--stock-free", "SKU=<<empty>>"]),
        ("two_sites", ["--stock-where", "Plant=North"]),
        ("split_columns", ["--stock-location-column", "Aisle,Tier,Column,Side"]),
    ],
)
def test_other_forms_of_the_same_stock_give_the_same_list(review, clean, name, flags):
    assert review(name, *flags)[1] == clean


@pytest.mark.parametrize("name", OWN_CODES)
def test_a_site_gets_the_same_list_in_its_own_codes(review, clean, name):
    def own(code):
        aisle, tier, column, side = code.split("-")
        return OWN_CODES[name](int(aisle), int(tier), int(column), "LR".index(side))

    done, moves = review(name)
    assert moves == [move | {"from": own(move["from"]), "to": own(move["to"])} for move in clean]
    assert f'"{own("01-01-001-L")}" to be nearest' in done.out and f'"{own("01-12-032-L")}" to be furthest' in done.out


def test_codes_that_count_from_zero_are_refused_until_the_scenario_says_so(review, cli):
    done = cli("reslot clean.toml --stock from_zero.csv --moves 200")
    assert done.code == 2 and "rack.codes" in done.err


def test_no_move_goes_to_a_slot_that_the_master_blocks_or_lacks(review):
    done, moves = review("master")
    stock, master = {row["Location"]: row["SKU"] for row in rows("master.csv")}, rows("master_locations.csv")
    carry_out(moves, stock, stock)
    assert len(moves) == 200 and {move["to"] for move in moves} <= {
        row["location"] for row in master if not row["blocked"]
    }
    assert "100 blocked in the location master; 100 not in the location master" in done.out


def test_the_busiest_aisle_limits_the_system_and_evening_is_the_first_advice(review, cli):
    done, moves = review("skewed")
    assert done.out.startswith("Even the aisles first.") and "give --between-aisles" in done.out
    assert all(move["from"][:2] == move["to"][:2] for move in moves)
    assert len(done.out.splitlines()) <= 10 and "Share of the lines" not in done.out
    found = cli("reslot skewed.toml --stock skewed.csv --moves 0 --json").json
    assert [aisle["line_share"] for aisle in found["aisles"]] == pytest.approx([0.61, 0.20, 0.19], abs=0.01)
    assert [aisle["throughput"] for aisle in found["aisles"]] == pytest.approx([617] * 3, rel=0.02)
    assert found["today_system_throughput"] == pytest.approx(1010, rel=0.025)
    assert found["system_throughput"] == pytest.approx(found["throughput"] / 0.61, rel=0.05)


def test_150_moves_between_aisles_even_them_by_the_orders_themselves(review):
    done, moves = review("skewed", "--between-aisles", "--detail", moves=150)
    stock = {row["Location"]: row["SKU"] for row in rows("skewed.csv")}
    after, lines = carry_out(moves, stock, stock), Counter(row["SKU"] for row in rows("orders.csv"))
    totes, by_aisle = Counter(after.values()), Counter()
    for location, sku in after.items():
        by_aisle[location[:2]] += lines[sku] / totes[sku]
    assert len(moves) == 150 and max(by_aisle.values()) / by_aisle.total() < 0.36
    assert "between aisles: about 2,1" in done.out and "Share after the moves" in done.out


def test_a_second_review_needs_only_the_last_folder_and_the_new_files(review, cli):
    review("far_end", moves=40)
    done = cli("reslot --previous out --orders orders.csv --stock out/stock_after.csv")
    assert "its location codes and its zones" in done.out and "All of the last list's 40 moves were made" in done.out
    assert "SCENARIO is missing" in cli("reslot --stock far_end.csv").err


def test_a_stock_of_one_tote_promises_no_more_than_zones_can_give(review):
    Path("one.csv").write_text("".join(Path("clean.csv").read_text().splitlines(keepends=True)[:2]))
    done, _ = review("one", "--json")
    assert 0 < done.json["gain"] < 0.25 and done.json["unzoned_throughput"] == pytest.approx(617, rel=0.03)
    assert "SKUs without a tote in the rack" in done.err


def test_a_first_review_says_what_to_load_and_which_key_turns_the_rack_round(review, cli):
    done, _ = review("odd_even")
    assert "(the first time, slots.csv too)" in " ".join(done.out.split())
    assert '<code>place = "64-1"</code> under' in Path("out/report.html").read_text("utf-8")
    again = cli("reslot --previous out --stock out/stock_after.csv --moves 0 --out next")
    assert again.code == 0 and "slots.csv" not in again.out
    Path("new.csv").write_text("sku,lines\nA,5\nB,1\n")
    without_stock = cli("reslot --previous out --orders new.csv")
    assert without_stock.code == 2 and "totes_column" not in without_stock.err + without_stock.out


@pytest.mark.parametrize(
    ("without", "words"),
    [(535.4, "535, so they add 19 totes/h."), (554.2, "about the same."), (556.0, "556, so they cost 2 totes/h.")],
)
def test_the_gain_of_the_moves_is_the_difference_of_the_figures_shown(without, words):
    assert without_moves(553.6, without) == f"Without the moves it would be {words}"
