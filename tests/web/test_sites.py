"""Stock files as sites export them, in the browser: their codes, taken slots and aisles, and a second review."""

import re
import zipfile
from pathlib import Path

from playwright.sync_api import expect

from tests.web.conftest import visit
from tests.web.visiting import controller, download, drop, enter, field, go, rows_of, unfold

SITES = Path(__file__).parents[1] / "sites"


def give(tab, *names):
    drop(tab, "body", {name: (SITES / name).read_bytes() for name in names})


def free_slots(tab):
    return tab.locator("#slot-counts tr", has_text="Free").locator("td").last


def test_a_sites_own_codes_and_free_slots(tab):
    give(tab, "clean.toml", "orders.csv", "from_zero.csv")
    expect(tab.locator("#decoded")).to_contain_text("Tier codes: 0-11")
    tab.get_by_role("button", name="Use this").click()
    expect(tab.locator("#lift-ends")).to_contain_text(re.compile(r"Nearest the lift: \d+-00-000-L"))
    expect(free_slots(tab)).to_have_text("536")

    give(tab, "clean.toml", "orders.csv", "empty_marker.csv")
    expect(tab.locator("#decoded")).to_contain_text("SKU=<<empty>>")
    tab.get_by_role("button", name="Use this").click()
    expect(field(tab, "demand.stock_free")).to_have_value("SKU=<<empty>>")
    expect(free_slots(tab)).to_have_text("536")

    give(tab, "master.toml", "orders.csv", "master.csv", "master_locations.csv")
    expect(tab.locator("#slot-counts")).to_contain_text(re.compile("Blocked in the location master100.*Free336"))

    give(tab, "clean.toml", "orders.csv", "split_columns.csv")
    expect(tab.locator("#stock-file")).to_contain_text("split_columns.csv")
    unfold(tab, field(tab, "demand.stock_location_column")).select_option("Aisle")
    for place, heading in enumerate(["Tier", "Column", "Side"], 2):
        tab.get_by_label(f"Location: column {place}").select_option(heading)
    expect(free_slots(tab)).to_have_text("536")


def test_uneven_aisles_and_a_review_that_needs_only_the_last_results(tab, browser, server, cli):
    header, *lines = (SITES / "orders.csv").read_text(encoding="utf-8").splitlines()
    export = "\n".join([f"{header},Kind", *(f"{line},pick" for line in lines), *[f"{lines[0]},post"] * 500])
    Path("orders.csv").write_text(export, encoding="utf-8")
    give(tab, "skewed.toml", "skewed.csv")
    drop(tab, "body", {"orders.csv": export.encode()})
    expect(tab.locator("#demand-words")).to_contain_text(f"{len(lines) + 500:,} lines")
    enter(tab, {"demand.where": "Kind!=post"})
    go(tab, "Put it to work", "Moves")
    enter(tab, {"most-moves": "150"})
    expect(tab.locator("#moves")).to_contain_text(re.compile(r"The aisles today: (1,0[0-3]|99)\d totes/h"))
    field(tab, "between-aisles").select_option("yes")
    expect(tab.locator("#moves .lead")).to_contain_text("between aisles: about")
    first = tab.locator("#moves canvas").first.evaluate("(canvas) => canvas.toDataURL()")
    field(tab, "drawn-aisle").select_option("2")
    expect(tab.locator("#moves .marker")).to_have_count(0)
    assert tab.locator("#moves canvas").first.evaluate("(canvas) => canvas.toDataURL()") != first
    review = download(tab, "Download results.zip")
    with zipfile.ZipFile(review) as archive:
        archive.extract("stock_after.csv")

    with visit(browser, server) as fresh:
        drop(fresh, "body", {name: Path(name).read_bytes() for name in ("orders.csv", review.name, "stock_after.csv")})
        expect(fresh.get_by_role("alert")).to_contain_text("its aisle, zones, reading rules and location codes")
        expect(fresh.locator("#moves")).to_contain_text("Since the last review, 0 of")
        in_moves = rows_of(download(fresh, "Download skus.csv"))
        go(fresh, "Put it to work", "Lists")
        in_lists = rows_of(download(fresh, "Download skus.csv"))
        go(fresh, "Aisle")
        controller(fresh, "turn-away")
        field(fresh, "controller.returns_to").select_option("any-aisle")
        saved = download(fresh, "Save").read_text(encoding="utf-8")
    assert 'returns_to = "any-aisle"' in saved and "Kind!=post" in saved.partition("[reading]")[2]
    run = cli("reslot results.zip --previous results.zip --orders orders.csv --stock stock_after.csv --out next")
    assert run.code == 0, run.err
    assert in_moves == in_lists == rows_of(Path("next/skus.csv"))


def test_the_lists_and_the_moves_have_one_sku_list_without_a_review_period_too(server):
    """The commands differ here: `reslot` then forecasts 28 days, and `evaluate` ranks the past."""
    form = server.ask("open?name=clean.toml", (SITES / "clean.toml").read_bytes()).json["form"]
    form["values"] |= {"upkeep.review_days": "", "controller.lift_policy": "turn-away", "controller.open_totes": ""}
    for role, name in (("orders", "orders.csv"), ("stock", "clean.csv")):
        form[role] = server.upload((SITES / name).read_bytes(), name)
    in_lists, in_moves = (server.ask(f"{view}/skus.csv", form=form) for view in ("export", "moves"))
    assert in_lists.status == 200 and in_lists.data == in_moves.data
