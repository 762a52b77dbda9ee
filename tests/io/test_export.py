import csv
import json
import os
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import openpyxl
import pytest
from pytest import approx

import rackzone as rz
from rackzone.advice.assignment import assign
from rackzone.io.examples import write_example
from rackzone.io.sheets import as_text
from studies.aisles import reference

AWKWARD = ["=1+1", "@SUM(A1)", "-5", "0017", "17", "NA", "1E5", 'a,"b"', "Größe", "'quoted"]


def optimised(demand=None, **settings):
    scenario = reference(demand, tiers=6, columns=20)
    return rz.optimize(scenario, range(1, 4), simulate=False, trials=2, **settings)


def orders(totes=None):
    return rz.Orders([*AWKWARD, *(f"S{n}" for n in range(50))], 600 // np.arange(1, 61), totes)


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("demand", "shape"),
    [(None, "free"), (rz.Curve(0.2, 0.8), "rectangle"), (orders(), "rectangle"), (orders([1, 7] * 30), "free")],
)
def test_the_exported_scenario_gives_the_same_figure(tmp_path, demand, shape):
    result = optimised(demand, shape=shape)
    rz.export(result, tmp_path / "out")
    folder = (tmp_path / "out").rename(tmp_path / "moved")
    again = rz.load_scenario(folder / "scenario.toml")
    assert rz.evaluate(again).throughput == approx(result.throughput, rel=1e-12)
    assert json.loads((folder / "result.json").read_text()) == result.to_dict()
    if isinstance(demand, rz.Orders):
        assert again.demand.skus.tolist() == demand.skus.tolist()


@pytest.mark.parametrize("exceptions", ["", "sku,zone,like\n{3},B,\nnew,,{0}\n"])
def test_a_forecast_is_made_again_from_the_folder(tmp_path, exceptions):
    path, lines = write_example(tmp_path / "aisle.toml", True, "paper")[:2]
    (overrides := tmp_path / "overrides.csv").write_text(exceptions.format(*rz.read_orders(lines).skus))
    scenario = rz.load_scenario(path, lines, rz.OrderOptions(overrides=overrides if exceptions else None))
    found = rz.evaluate(scenario, rz.Layout([(76, 7), (147, 15)]))
    rz.export(found, tmp_path / "out")
    again = rz.load_scenario((tmp_path / "out").rename(tmp_path / "moved") / "scenario.toml")
    assert rz.evaluate(again).throughput == approx(found.throughput, rel=1e-12)
    rz.export(rz.evaluate(again), tmp_path / "again")
    first, second = (rows(tmp_path / folder / "skus.csv") for folder in ("moved", "again"))
    assert first == second and 0 < sum(float(row["expected_lines"]) for row in first) < scenario.demand.lines.sum()


@pytest.mark.parametrize("pattern", ["{aisle:02}-{tier:02}-{column:03}-{side}{depth}", '={side}<"{tier},{column}'])
def test_slots_have_the_sites_codes_in_both_kinds_of_file(tmp_path, pattern):
    scenario = reference(None, tiers=11, columns=4, depth=2, aisles=2, location_code=pattern)
    rz.export(rz.evaluate(scenario, rz.Layout([(2, 3)])), tmp_path)
    plain = [
        (aisle, tier, column, side, depth, "AB"[tier > 3 or column > 2])
        for aisle, tier, column, side, depth in product((1, 2), range(1, 12), range(1, 5), ("left", "right"), (1, 2))
    ]
    codes = [pattern.format(aisle=a, tier=t, column=c, side=s[0].upper(), depth=d) for a, t, c, s, d, _ in plain]
    header, *sheet = openpyxl.load_workbook(tmp_path / "slots.xlsx").active.values
    assert header == ("aisle", "tier", "column", "side", "depth", "zone", "location")
    assert [(*row[:5], row[6]) for row in sheet] == [(*row[:5], code) for row, code in zip(plain, codes, strict=True)]
    assert [row[5] == sheet[0][5] for row in sheet] == [row[5] == "A" for row in plain]
    assert [list(row.values()) for row in rows(tmp_path / "slots.csv")] == [[str(as_text(c)) for c in r] for r in sheet]


def test_every_slot_and_sku_appears_once_and_no_zone_overflows(tmp_path):
    result = optimised(orders([1, 7] * 30))
    rz.export(result, tmp_path)
    slots, skus = rows(tmp_path / "slots.csv"), rows(tmp_path / "skus.csv")
    assert len({(row["tier"], row["column"], row["side"]) for row in slots}) == len(slots) == 240
    assert len({row["sku"] for row in skus}) == len(skus) == 60
    room = Counter(row["zone"] for row in slots)
    assert room == {zone.name: zone.slots for zone in result.evaluation.zones}
    assert Counter(row["zone"] for row in skus for _ in range(int(row["totes"]))) == room


@pytest.mark.parametrize("seed", range(40))
def test_assignment_places_every_tote_within_the_room(seed):
    random = np.random.default_rng(seed)
    stock = rz.Orders(range(30), random.integers(1, 99, 30), random.geometric(0.1, 30))
    total = int(stock.totes.sum() + random.choice([0, 0, 3, 200]))
    slots = np.diff([0, *np.sort(random.choice(np.arange(1, total), 3, replace=False)), total])
    placed = assign(stock.space, slots)
    used = np.bincount(placed.zones, stock.totes, 4)
    for sku, parts in placed.overflow.items():
        for zone, totes in parts.items():
            used[zone] += totes
            used[placed.zones[sku]] -= totes
    assert (used <= slots).all() and used.sum() == stock.totes.sum()
    assert len(placed.overflow) < 4


def test_a_sku_is_split_only_where_nothing_else_fits():
    stock = rz.Orders(list("abcd"), [40, 30, 20, 1], [4, 4, 4, 2])
    whole, split = (assign(stock.space, np.array(slots)) for slots in ([6, 8], [7, 7]))
    assert (whole.zones.tolist(), whole.overflow) == ([0, 1, 1, 0], {})
    assert (split.zones.tolist(), split.overflow) == ([0, 0, 1, 1], {1: {1: 1}})


def test_a_sku_larger_than_its_zone_is_spread_from_the_lift_outwards():
    placed = assign(rz.Orders(["big", "x", "y"], [9000, 50, 40], [70, 15, 15]).space, [20, 40, 40])
    assert (placed.zones.tolist(), placed.overflow) == ([0, 2, 2], {0: {1: 40, 2: 10}})


def test_a_layout_of_ones_own_gets_its_lists(tmp_path):
    result = optimised(orders())
    rz.export(result, tmp_path)
    rz.export(rz.evaluate(result.scenario, rz.Layout([(10, 3)])), tmp_path)
    assert Counter(row["zone"] for row in rows(tmp_path / "slots.csv")) == {"A": 60, "B": 180}
    assert Counter(row["zone"] for row in rows(tmp_path / "skus.csv")) == {"A": 15, "B": 45}
    assert "columns 1 to 10, tiers 1 to 3" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_ids_stay_text(tmp_path):
    rz.export(optimised(orders()), tmp_path)
    assert (tmp_path / "skus.csv").read_bytes().startswith(b"\xef\xbb\xbfsku,zone,")
    assert [row["sku"] for row in rows(tmp_path / "skus.csv")][:4] == ["'=1+1", "'@SUM(A1)", "'-5", "0017"]
    cells = [row[0] for row in openpyxl.load_workbook(tmp_path / "skus.xlsx").active.iter_rows(2, 11)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(sku, "s") for sku in AWKWARD]


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failure_leaves_the_earlier_results_whole(tmp_path, monkeypatch, failure, step):
    rz.export(optimised(), tmp_path)
    before, real, calls = contents(tmp_path), getattr(os, step), []

    def fail_the_fifth(*arguments):
        calls.append(arguments)
        if len(calls) == 5:
            raise failure
        return real(*arguments)

    monkeypatch.setattr(os, step, fail_the_fifth)
    with pytest.raises((rz.InputError, KeyboardInterrupt)):
        rz.export(optimised(orders()), tmp_path)
    assert contents(tmp_path) == before


def test_sku_lists_of_an_earlier_layout_are_removed(tmp_path):
    rz.export(optimised(orders()), tmp_path)
    rz.export(optimised(), tmp_path)
    assert sorted(contents(tmp_path)) == ["report.html", "result.json", "scenario.toml", "slots.csv", "slots.xlsx"]


def test_inputs_and_foreign_files_are_never_overwritten(tmp_path):
    result = optimised()
    rz.export(result, tmp_path)
    before = contents(tmp_path)
    with pytest.raises(rz.InputError, match="this is an input"):
        rz.export(replace(result, scenario=rz.load_scenario(tmp_path / "scenario.toml")), tmp_path)
    assert contents(tmp_path) == before
    (tmp_path / "result.json").unlink()
    with pytest.raises(rz.InputError, match="no earlier result"):
        rz.export(result, tmp_path)


def test_more_skus_than_slots_cannot_be_listed(tmp_path):
    with pytest.raises(rz.InputError, match=r"241 SKUs.*240 slots"):
        rz.export(optimised(rz.Orders(range(241), range(241))), tmp_path)
