"""Putting the zones to work in the browser: the moves, the next review and the peak day."""

import random
import re
from itertools import product
from pathlib import Path

from playwright.sync_api import expect

from tests.web.visiting import commands, controller, download, drop, enter, field, go, rows_of

RACK = {"rack.tiers": "8", "rack.columns": "30"}
TODAY = {"layout.rectangles": "14×4, 21×6"}
SKUS = [f"{n:04}" for n in range(80)]


def orders(months):
    draw, weights = random.Random(0), [1 / (1 + n) for n in range(len(SKUS))]
    times = product(range(1, months + 1), range(1, 29), range(40))
    rows = [f"2025-{m:02}-{d:02} 08:{n // 4:02},{draw.choices(SKUS, weights)[0]}\n" for m, d, n in times]
    return ("Picked at,SKU\n" + "".join(rows)).encode()


def stock():
    slots = random.Random(1).sample(list(product(range(1, 9), range(1, 31), "AB")), 400)
    rows = [f"T{tier}.{column:02}{side},{SKUS[n % len(SKUS)]}\n" for n, (tier, column, side) in enumerate(slots)]
    return ("Location,SKU\n" + "".join(rows) + f"DOCK,{SKUS[0]}\n").encode()


def give(tab, target, name, data):
    Path(name).write_bytes(data)
    drop(tab, target, {name: data})


def said(run):
    assert run.code == 0, run.err
    return " ".join(run.out.split())


def test_from_a_stock_export_to_the_second_months_moves(tab, cli):
    enter(tab, RACK | TODAY)
    go(tab, "Put it to work", "Moves")
    tab.get_by_role("button", name="Drop an order export").click()
    give(tab, "#orders-file", "lines.csv", orders(3))
    expect(tab.locator("#demand-words")).to_contain_text("3,360 lines")
    go(tab, "Put it to work", "Moves")
    give(tab, "body", "stock.csv", stock())
    expect(tab.locator("#decoded")).to_contain_text("does not fit the pattern")
    expect(tab.locator("#moves")).to_contain_text(re.compile('Pattern of the locations: stock.csv: .*"T\\d'))
    enter(tab, {"rack.location_code": "T{tier}.{col"})
    expect(field(tab, "rack.location_code-error")).to_contain_text("a brace without its partner")
    expect(field(tab, "rack.location_code")).to_be_focused()
    enter(tab, {"rack.location_code": "T{tier}.{column:02}{side}", "rack.side_codes": "A, B", "most-moves": "25"})
    tier, column, side = re.search(rb"T(\d)\.(\d+)(.)", stock()).groups()
    slot = f"tier {int(tier)}, column {int(column)}, {'left' if side == b'A' else 'right'}"
    expect(tab.locator("#decoded tbody tr").first).to_contain_text(slot)
    expect(tab.locator("#moves .lead")).to_contain_text("25 moves")
    expect(tab.locator("#slot-counts")).to_contain_text("Outside this rack, such as at a dock: 1 row.")
    expect(tab.locator("#moves :is(.chart > svg, canvas)")).to_have_count(4)
    assert "rackzone-page-" not in download(tab, "Download report.html").read_text(encoding="utf-8")
    listed, review = rows_of(download(tab, "Download moves.csv")), download(tab, "Download results.zip")
    download(tab, "Save")
    assert tab.inner_text("#moves .lead") in said(cli(*commands(tab)["reslot"]))
    assert len(listed) == 25 and listed == rows_of(Path("moves/moves.csv"))

    drop(tab, "#overrides-file", {"fixed.csv": b"sku,zone\n0079,A\n"})
    drop(tab, "#previous-file", {review.name: review.read_bytes()})
    go(tab, "Orders")
    give(tab, "#orders-file", "lines.csv", orders(4))
    expect(tab.locator("#demand-words")).to_contain_text("4,480 lines")
    go(tab, "Put it to work", "Moves")
    expect(tab.locator("#moves")).to_contain_text("on the 1,120 lines")
    changes = {row["sku"]: row["new_zone"] for row in rows_of(download(tab, "Download changes.csv"))}
    assert changes["0079"] == "A" and not re.search("--[a-z]", tab.inner_text("#moves"))


def test_the_peak_day_says_what_it_needs_and_gives_the_command_lines_answer(tab, cli):
    enter(tab, RACK | TODAY)
    controller(tab, "wait")
    drop(tab, "body", {"undated.csv": b"SKU\nA\nA\nB\n"})
    expect(tab.locator("#demand-words")).to_contain_text("3 lines")
    go(tab, "Put it to work", "Peak day")
    expect(tab.locator("#peak")).to_contain_text(re.compile("have no dates.*choose the column for “Date”"))
    give(tab, "body", "lines.csv", orders(1))
    expect(tab.locator("#demand-words")).to_contain_text("1,120 lines")
    go(tab, "Put it to work", "Peak day")
    expect(tab.locator("#peak")).to_contain_text("limit of open totes")
    enter(tab, {"lent-totes": "20", "growth": "lots"})
    expect(tab.locator("#peak")).to_contain_text("Growth: 'lots' is not allowed. Give per cent")
    enter(tab, {"growth": "1,000"})
    expect(tab.locator("#peak .lead")).to_contain_text(re.compile("with 1,?000% more lines"))
    enter(tab, {"growth": "400"})
    field(tab, "day").select_option(label="20 Jan 2025: 40 lines")
    expect(tab.locator("#peak .lead")).to_contain_text("On 20 January, with 400% more lines")
    expect(tab.locator("#peak .lead")).to_contain_text(re.compile("^This replay is not for your controller"))
    expect(tab.locator("#peak .chart > svg .line")).to_have_count(2)
    answer = tab.inner_text("#peak .lead")
    download(tab, "Save")
    assert answer in said(cli(*commands(tab)["replay"]))
    assert answer in download(tab, "Download report.html").read_text(encoding="utf-8")
