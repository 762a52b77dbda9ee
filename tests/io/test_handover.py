"""A next review needs only the last folder, new orders and new stock."""

import shutil
import zipfile
from pathlib import Path

import pytest

import rackzone as rz
from rackzone.io.handover import read_handover
from rackzone.io.result_files import is_review
from rackzone.io.scenario_tables import parse_scenario

SITES = Path(__file__).parents[1] / "sites"
RULES = {"sku_column": "Ref", "where": ["Ref!=POST"], "fold_ids": True, "stock_free": ["Status=Free"]}


def export_of(heading="Ref", postage=600):
    """The site's orders under a heading of its own, with postage lines and some ids in lower case."""
    rows = (SITES / "orders.csv").read_text().splitlines()[1:]
    rows = [row.lower() if number % 7 == 0 else row for number, row in enumerate(rows)]
    return "\n".join([f"{heading},Date", *rows, *["POST,2025-04-01"] * postage]) + "\n"


def zipped(folder, inner=""):
    with zipfile.ZipFile(folder.with_suffix(".zip"), "w") as archive:
        for path in folder.iterdir():
            archive.write(path, inner + path.name)
            archive.writestr(f"__MACOSX/{inner}._{path.name}", "resource fork")
        archive.writestr(f"{inner}replay/result.json", "{}")
    return folder.with_suffix(".zip")


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A folder with the files of a site that counts from the far end, and its first result in `last`."""
    folder = tmp_path_factory.mktemp("site")
    (folder / "export.csv").write_text(export_of())
    (folder / "overrides.csv").write_text("sku,zone,like\nP2720,A,\nNEW1,,P2072\n")
    shutil.copy(SITES / "blocked_bins.csv", folder / "stock.csv")
    files = {"stock": folder / "stock.csv", "overrides": folder / "overrides.csv"}
    options = rz.OrderOptions(**RULES, **files, from_date="2025-03-10")
    rz.export(rz.evaluate(without_controller("far_end.toml", folder, options)), folder / "last")
    return folder


def without_controller(name, folder, options):
    """The report of an aisle without a controller needs little simulation."""
    text = (SITES / name).read_text().replace('lift_policy = "reroute"\nopen_totes = 30', "")
    (folder / "site.toml").write_text(text)
    return rz.load_scenario(folder / "site.toml", folder / "export.csv", options)


@pytest.fixture
def site(first, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(first, tmp_path / "site"))
    return Path.cwd()


def next_month(path, previous, orders="export.csv", **options):
    return rz.load_scenario(path, orders, rz.OrderOptions(stock="stock.csv", **options), previous=previous)


@pytest.mark.parametrize("packing", ["folder", "zip", "zip with a folder", "zip from Windows"])
def test_the_last_folder_brings_its_rules_overrides_zones_and_codes(site, packing):
    inner = {"zip": "", "zip with a folder": "last/", "zip from Windows": "last\\"}.get(packing)
    last = site / "last" if inner is None else zipped(site / "last", inner)
    scenario = next_month(None, last)
    orders = scenario.demand
    assert is_review(last) and "POST" not in orders.skus and "p2072" not in orders.skus
    assert orders.lines.sum() == 9000  # the days of last month's export are no rule
    assert scenario.layout == rz.Layout([(24, 4), (28, 8)]) and scenario.location_table.codes([0]) == ["01-01-032-L"]
    assert (orders.overrides.zones, orders.overrides.likes) == ({"P2720": "A"}, {"NEW1": "P2072"})
    assert "286 free" in " ".join(scenario.notes) and not scenario.warnings
    for words in ('--where "Ref!=POST"', "--fold-ids", "its zones", "its location codes", "2 overrides"):
        assert words in scenario.carried_over[0]


def test_a_scenario_without_zones_or_ranges_takes_them_and_its_own_win(site):
    text = (site / "site.toml").read_text()
    bare = text.replace('codes = { column = "32-1" }', "").replace("rectangles = [[24, 4], [28, 8]]", "")
    (site / "bare.toml").write_text(bare)
    assert next_month("bare.toml", "last").rack == next_month("site.toml", "last").rack
    assert next_month("bare.toml", "last").layout == rz.Layout([(24, 4), (28, 8)])

    (site / "own.toml").write_text(text.replace("32-1", "1-32").replace("[24, 4], ", ""))
    own = next_month("own.toml", "last", where=["Ref=*"], fold_ids=False)
    assert own.layout == rz.Layout([(28, 8)]) and own.location_table.codes([0]) == ["01-01-001-L"]
    assert {"POST", "p2072"} <= set(own.demand.skus) and "own location codes and zones" in own.carried_over[1]


def test_a_rule_that_finds_nothing_is_kept_and_one_that_no_longer_fits_is_named(site):
    (site / "no_postage.csv").write_text(export_of(postage=0))
    scenario = next_month(None, "last", "no_postage.csv")
    assert scenario.demand.read_with["where"] == ["Ref!=POST"] and not scenario.warnings

    (site / "renamed.csv").write_text(export_of("SKU"))
    warnings = " ".join(next_month(None, "last", "renamed.csv").warnings)
    assert "--sku-column Ref, which was not applied" in warnings and '"Ref!=POST", which was not applied' in warnings


def test_the_rules_outlast_a_run_from_the_folder_s_own_list(site):
    again = rz.load_scenario("last", options=rz.OrderOptions(stock="stock.csv"))
    assert "286 free" in " ".join(again.notes)
    rz.export(rz.evaluate(again), "second")
    assert read_handover(site / "second").reading == read_handover(site / "last").reading == RULES


def test_the_stock_s_rules_outlast_a_month_without_stock(site):
    orders = rz.load_scenario("last/scenario.toml", "export.csv").demand
    assert "POST" not in orders.skus and orders.export_read_with["stock_free"] == ["Status=Free"]


def test_a_folder_keeps_its_location_master_and_no_file_outside_it_is_opened(site):
    shutil.copy(SITES / "master_locations.csv", site)
    shutil.copy(SITES / "master.csv", site / "stock.csv")
    scenario = without_controller("master.toml", site, rz.OrderOptions(sku_column="Ref", stock="stock.csv"))
    rz.export(rz.evaluate(scenario), "mastered")
    (site / "master_locations.csv").rename(site / "elsewhere.csv")
    assert next_month(None, zipped(site / "mastered")).rack == scenario.rack == rz.load_scenario("mastered.zip").rack

    kept = site / "mastered" / "scenario.toml"
    kept.write_text(kept.read_text().replace("locations_used.csv", "../elsewhere.csv"))
    (site / "mastered" / "locations_used.csv").unlink()
    with pytest.raises(rz.InputError, match=r"locations_used\.csv is missing"):
        read_handover(site / "mastered")


def test_a_misspelt_rule_and_a_missing_folder_are_refused(site):
    with pytest.raises(rz.InputError, match=r"reading\.fold_id: unknown key\. Did you mean 'fold_ids'"):
        parse_scenario(b"[reading]\nfold_id = true")
    with pytest.raises(rz.InputError, match="there is no such folder"):
        next_month("site.toml", "lost")
