"""The second month: `previous`."""

import csv
import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rackzone as rz
from tests.test_stored import STORED
from tests.upkeep.sites import aisle, random_lines, random_stock, stocked

SKUS, CUT = 300, 20_112
LINES = random_lines(SKUS, np.random.default_rng(1), 300, 140, 0.05)
ROWS = random_stock(aisle().rack, SKUS, 80, np.random.default_rng(1))


def until(day, rows=ROWS, lines=LINES, **more):
    return stocked(aisle(), rows, tuple(each[lines[1] < day] for each in lines), SKUS, **more)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def zones_in(folder):
    return {row["sku"]: row["zone"] for row in rows_of(folder / "skus.csv")}


@pytest.fixture(scope="module", autouse=True)
def no_pictures():
    with pytest.MonkeyPatch.context() as patch:
        for page in ("reslot_page", "page"):
            patch.setattr(f"rackzone.report.{page}.picture", lambda *_, **__: "")
        yield


@pytest.fixture(scope="module")
def first(tmp_path_factory, no_pictures):
    rz.export(rz.reslot(until(CUT), moves=100), folder := tmp_path_factory.mktemp("first"))
    return folder


def test_only_what_changed_is_listed_and_far_less_changes(first, tmp_path):
    fresh, steady = (rz.reslot(until(CUT + 28), previous=previous) for previous in (None, first))
    for found, name in ((fresh, "fresh"), (steady, "steady")):
        rz.export(found, tmp_path / name)
    old, anew, kept = map(zones_in, (first, tmp_path / "fresh", tmp_path / "steady"))
    changes = rows_of(tmp_path / "steady/changes.csv")
    assert {row["sku"]: (row["old_zone"], row["new_zone"]) for row in changes} == {
        sku: (old[sku], zone) for sku, zone in kept.items() if zone != old[sku]
    }
    assert all(row["why"] for row in changes) and not (tmp_path / "fresh/changes.csv").exists()
    assert 0 < len(changes) < 0.6 * sum(zone != old[sku] for sku, zone in anew.items())
    assert steady.settled_throughput > fresh.settled_throughput - 0.004 * fresh.unzoned_throughput
    totes = steady._workings.totes
    assert (np.bincount(totes.home) <= totes.zone_slots).all()


def test_the_same_orders_change_nothing_and_check_no_promise(first):
    found = rz.reslot(until(CUT), previous=first)
    assert found.changes == () and found.promise is None and "cannot be checked" in found.summary()


def test_a_promise_is_kept_unless_demand_changes(first):
    moved = [(row["location"], row["sku"]) for row in rows_of(first / "stock_after.csv")]
    kept = rz.reslot(until(CUT + 28, moved), previous=first).promise
    assert (kept.lines, kept.days) == ((LINES[1] >= CUT).sum(), 28)
    assert kept.delivered == approx(kept.promised, abs=0.02)
    shuffled = np.where(LINES[1] >= CUT, (LINES[0] + 1) % SKUS, LINES[0]), LINES[1]
    broken = rz.reslot(until(CUT + 28, moved, shuffled), previous=first)
    assert broken.promise.delivered < kept.promised / 3 and "Demand changed" in broken.summary()
    assert {change.why.split(":")[0] for change in broken.changes} >= {"hotter", "colder"}
    assert rz.reslot(until(CUT + 28), previous=first, lift_policy="wait").promise is None


def test_the_folder_of_a_layout_or_a_zip_serves_too(first, tmp_path):
    scenario = until(CUT).reviewed(28, None)
    rz.export(rz.evaluate(scenario), tmp_path / "zones")
    found = rz.reslot(until(CUT + 28), previous=shutil.make_archive(tmp_path / "all", "zip", tmp_path, "zones"))
    assert found.promise.promised == rz.evaluate(scenario).gain == approx(found.promise.delivered, abs=0.02)


def test_a_list_that_was_edited_in_a_spreadsheet_counts_as_it_stands(first, tmp_path):
    folder, rows = shutil.copytree(first, tmp_path / "edited"), rows_of(first / "skus.csv")
    rows[0]["zone"] = "c"
    lines = ["SKU;Zone", *(f" {row['sku']} ;{row['zone']}" for row in rows[:-1]), "  "]
    (folder / "skus.csv").write_text("\n".join(lines), encoding="utf-16")
    changes = {change.sku: change for change in rz.reslot(until(CUT), previous=folder).changes}
    assert (changes[rows[0]["sku"]].old_zone, changes[rows[0]["sku"]].new_zone) == ("C", "A")
    assert (changes[rows[-1]["sku"]].old_zone, changes[rows[-1]["sku"]].why) == (None, "new SKU")
    (folder / "skus.csv").write_text("sku,zone\n1,A\n2,B\n")
    assert "lacks 300 of today's 300 SKUs" in rz.reslot(until(CUT), previous=folder).warnings[0]
    (folder / "skus.csv").write_text("sku,zone\nS1,A\nS2,Q\n")
    with pytest.raises(rz.InputError, match=r"edited: skus\.csv: row 3: there is no zone 'Q'"):
        rz.reslot(until(CUT), previous=folder)


def test_an_override_is_named_as_the_cause(first):
    sku = rows_of(first / "skus.csv")[0]["sku"]
    changes = rz.reslot(until(CUT, fixed={sku: "B"}), previous=first).changes
    assert (changes[0].sku, changes[0].new_zone, changes[0].why) == (sku, "B", "fixed by an override")


def test_another_folder_is_refused(first, tmp_path):
    for folder, words in (
        (tmp_path, "there is no result.json"),
        (tmp_path / "none", "no such folder"),
        (first / "skus.csv", "neither a folder nor a zip"),
        (STORED / "result", "for another rack"),
    ):
        with pytest.raises(rz.InputError, match=words):
            rz.reslot(until(CUT), previous=folder)
    with pytest.raises(rz.InputError, match="this is an input"):
        rz.export(rz.reslot(until(CUT), previous=first), first)


def test_only_zones_that_no_longer_fit_are_worth_redrawing():
    poor = replace(until(CUT), layout=rz.Layout([(1, 1), (2, 1)]))
    found = rz.reslot(poor)
    better = rz.reslot(poor, found.redraw.layout)
    assert "worth redrawing" in found.summary() and better.redraw is None
    gained = (better.settled_throughput - found.settled_throughput) / found.unzoned_throughput
    assert found.redraw.gain == approx(gained, abs=0.01)


def after_some_moves(folder, count, picked=()):
    """The stock once the first moves are made. The totes of the moves in `picked` have since gone to other slots."""
    stock, moves = dict(ROWS), rows_of(folder / "moves.csv")
    for move in moves[:count]:
        stock[move["to"]] = stock.pop(move["from"])
    for number in picked:
        stock.pop(moves[number]["to" if number < count else "from"])
    return list(stock.items())


@pytest.mark.parametrize(
    ("count", "picked", "shown", "words"),
    [
        (100, (), (100, 0, 1.0), "All of the last list's 100 moves were made"),
        (0, (), (0, 100, 0.0), "None of the last list's 100 moves were made"),
        (40, range(0, 30), (10, 60, 0.4), "About 40% of the last list's 100 moves were made"),
        (100, range(95), (5, 0, None), "no longer shows how many"),
    ],
)
def test_the_new_stock_shows_how_much_of_the_list_was_carried_out(first, count, picked, shown, words):
    found = rz.reslot(until(CUT + 28, after_some_moves(first, count, picked)), previous=first, moves=0)
    assert found.to_dict()["carried_out"] == dict(
        zip(("listed", "made", "not_made", "share"), (100, *shown), strict=True)
    )
    assert words in found.summary() and "Simulated on the" in found.summary()


def test_moves_that_were_not_made_deliver_nothing(first):
    made, skipped = (rz.reslot(until(CUT + 28, after_some_moves(first, n)), previous=first, moves=0) for n in (100, 0))
    then = json.loads((first / "result.json").read_text())
    bought = (then["throughput"] - then["throughput_without_moves"]) / then["unzoned_throughput"]
    assert made.promise.delivered - skipped.promise.delivered == approx(bought, rel=0.5) and bought > 0.005
    assert "without its moves" in skipped.summary()


def test_the_last_zones_apply_unless_others_are_given_and_then_the_answer_says_so(first):
    assert rz.reslot(replace(until(CUT), layout=None), previous=first, moves=0).layout == aisle().layout
    text = rz.reslot(until(CUT), rz.Layout([(14, 6), (32, 6)]), previous=first, moves=0).summary()
    assert "not the last review's zones: 24 slots change zone" in text and "not worth redrawing" not in text


def test_a_review_and_a_layouts_folder_have_the_same_sku_list(tmp_path):
    scenario = until(CUT).reviewed(28, None)
    for name, found in (("review", rz.reslot(scenario, moves=5)), ("layout", rz.evaluate(scenario))):
        rz.export(found, tmp_path / name)
    assert (tmp_path / "review/skus.csv").read_bytes() == (tmp_path / "layout/skus.csv").read_bytes()
    assert "Load this SKU list" in rz.reslot(until(CUT), moves=0).summary()
