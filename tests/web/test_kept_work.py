"""No work is lost in the browser: not by Save, Optimise, Stop, a reload or a second tab."""

import re
from pathlib import Path

from playwright.sync_api import expect

from tests.web.conftest import Server, ledger
from tests.web.visiting import (
    SMALL,
    commands,
    controller,
    corners,
    download,
    drag,
    drop,
    enter,
    field,
    go,
    optimise,
    rows_of,
    shows,
)

STATE = """() => [
  [...document.querySelectorAll("main :is(input, select, textarea):not([type=file], [name=use])")]
    .map((control) => [control.id, control.value, control.checked].join())
    .sort(),
  [...document.querySelectorAll("#compared button.link")].map((name) => name.textContent),
]"""


def test_one_save_keeps_everything_and_the_command_line_agrees(tab, cli):
    enter(tab, SMALL | {"layout.rectangles": "20×3"})
    controller(tab, "reroute", "20")
    controller(tab, "wait")
    go(tab, "Zones")
    tab.get_by_label("Most zones to allow").select_option("3")
    tab.get_by_role("button", name="Pin this layout").click()
    drag(tab, 0, -200, -90)
    expect(tab.locator("#compared")).to_contain_text("Today")
    before, dragged = tab.evaluate(STATE), corners(tab)
    Path("aisle.toml").unlink()
    saved = download(tab, "Save")

    go(tab, "Aisle")
    tab.get_by_role("button", name="modern").click()
    expect(tab.locator("#compared")).not_to_contain_text(re.compile("Today|Pin 1"))
    tab.get_by_label("Open a scenario").set_input_files(saved)
    expect(tab.locator("#compared")).to_contain_text(re.compile("Today.*Pin 1"))
    assert tab.evaluate(STATE) == before and corners(tab) == dragged
    expect(field(tab, "controller.open_totes")).to_have_value("20")
    expect(tab.locator("#method")).to_contain_text("Simulated")
    simulated = cli(*commands(tab)["simulate"], "--json").json
    assert simulated["layout"]["rectangles"] == [list(corner) for corner in dragged]
    shows(tab, simulated["throughput"])


def test_undo_and_redo_go_through_typing_dragging_and_a_search(tab):
    expect(tab.get_by_role("button", name="Undo")).to_be_disabled()
    field(tab, "rack.columns").select_text()
    tab.keyboard.type("50")
    expect(tab.locator("#rack")).to_contain_text("25.0 m long")
    controller(tab, "turn-away")
    sketch = corners(tab)
    drag(tab, 0, -200, -60)
    dragged = corners(tab)
    optimise(tab)
    best = corners(tab)
    assert len({str(each) for each in (sketch, dragged, best)}) == 3
    expect(tab.locator("#compared")).to_contain_text("Your draft 1")
    tab.reload()
    expect(tab.locator("#answer .lead")).to_be_visible()
    for keys, layout in [
        ("Control+z", dragged),
        ("Control+z", sketch),
        ("Control+Shift+z", dragged),
        ("Control+y", best),
    ]:
        tab.keyboard.press(keys)
        assert corners(tab) == layout
    for _ in range(4):
        tab.get_by_role("button", name="Undo").click()
    expect(field(tab, "rack.columns")).to_have_value("200")
    expect(field(tab, "rack.columns")).to_be_visible()
    expect(tab.get_by_role("button", name="Redo")).to_be_focused()
    for _ in range(2):
        tab.keyboard.press("Enter")
    expect(tab.locator("#answer")).to_contain_text("recommended")  # as its inputs are back
    enter(tab, {"rack.tiers": "30"})
    expect(tab.get_by_role("button", name="Redo")).to_be_disabled()


def test_a_stopped_search_keeps_the_better_earlier_one_and_the_focus(tab, server):
    enter(tab, {"rack.tiers": "20", "rack.columns": "80"})
    controller(tab, "turn-away")
    go(tab, "Orders")
    tab.get_by_text("Curve", exact=True).click()
    answer, best = optimise(tab), corners(tab)
    cards = tab.locator("#answer .counts button").all_inner_texts()
    slow = {"controller.lift_policy": "reroute", "controller.open_totes": "50"}
    other = server.ask("search", form=server.form(slow, kind="curve"), zones=12).json["number"]  # so ours must wait
    tab.get_by_role("button", name="Optimise").click()
    tab.get_by_role("button", name="Stop").click()
    expect(tab.locator("#stage")).to_have_text("Stopping")
    server.ask("search", form=server.form(SMALL | {"controller.lift_policy": "turn-away"}), zones=1, search=other)
    expect(tab.locator("#answer")).to_contain_text("this is the earlier answer")
    assert (tab.inner_text("#answer .lead"), corners(tab)) == (answer, best)
    assert tab.locator("#answer .counts button").all_inner_texts() == cards
    expect(tab.locator("#best-zones")).to_be_focused()

    tab.get_by_label("Most zones to allow").select_option("2")
    assert optimise(tab).startswith("2 zones")
    expect(tab.locator("#answer .counts button")).to_have_count(len(cards))


def test_a_search_outlasts_a_reload_and_leaves_a_corner_that_was_moved_meanwhile(tab):
    controller(tab, "reroute", "50")
    go(tab, "Orders")
    tab.get_by_text("Curve", exact=True).click()
    go(tab, "Zones")
    tab.get_by_label("Most zones to allow").select_option("12")
    tab.get_by_role("button", name="Optimise").click()
    expect(tab.locator("#progress")).to_be_visible()
    drag(tab, 1, 200, 50)
    moved = corners(tab)
    tab.reload()
    tab.get_by_role("button", name="Stop").click()
    expect(tab.locator("#answer")).to_contain_text("best so far")
    assert corners(tab) == moved and "optimize" not in commands(tab)


def test_tabs_are_independent(tab, server, cli):
    drop(tab, "body", {"lines.csv": ledger()})
    expect(tab.locator("#demand-words")).to_contain_text("of 20 SKUs")
    tab.reload()
    other = tab.context.new_page()
    other.goto(server.address)
    expect(other.locator("#demand-words")).to_contain_text("of 20 SKUs")
    drop(other, "body", {"lines.csv": b"SKU\nX\nX\nY\nZ\n"})
    expect(other.locator("#demand-words")).to_contain_text("of 3 SKUs")
    other.reload()
    tab.reload()
    expect(other.locator("#demand-words")).to_contain_text("of 3 SKUs")
    expect(tab.locator("#demand-words")).to_contain_text("of 20 SKUs")
    go(tab, "Put it to work")
    assert {row["sku"] for row in rows_of(download(tab, "Download skus.csv"))} == {f"P{n:02}" for n in range(20)}


def test_an_order_file_that_changes_on_disk_is_read_again(browser, cli, tmp_path):
    machines = Path("aisle.toml").read_text(encoding="utf-8").partition("\n[demand]")[0]
    Path("own.toml").write_text(f'{machines}\n[demand]\norders = "lines.csv"', encoding="utf-8")
    Path("lines.csv").write_text("SKU\nX\nX\nY\n")
    with Server(tmp_path, tmp_path / "own.toml", "--no-browser") as server, browser.new_context() as context:
        tab = context.new_page()
        tab.goto(server.address)
        expect(tab.locator("#demand-words")).to_contain_text("3 lines of 2 SKUs")
        Path("lines.csv").write_text("SKU\nX\nX\nY\nZ\n")
        expect(tab.locator("#demand-words")).to_contain_text("4 lines of 3 SKUs")


def test_an_error_stands_beside_its_field_and_a_reload_loses_nothing(tab):
    drop(tab, "#orders-file", {"lines.csv": ledger()})
    tab.get_by_label("Quantity", exact=True).select_option("None")
    go(tab, "Zones")
    tab.get_by_role("button", name="Pin this layout").click()
    go(tab, "Aisle")
    enter(tab, {"rack.columns": "150"})
    expect(tab.locator("#rack")).to_contain_text("75.0 m long")
    enter(tab, {"lift.speed": "fast", "rack.depth": "9"})
    for _ in range(2):
        expect(field(tab, "lift.speed-error")).to_have_text(re.compile("'fast' is not allowed. Give a number"))
        expect(field(tab, "rack.depth-error")).to_be_visible()
        expect(tab.locator("#throughput .lead")).to_have_text("–")
        expect(tab.locator("#rack.behind")).to_contain_text("75.0 m long")  # the last rack without a fault
        tab.reload()
    expect(field(tab, "lift.speed")).to_have_value("fast")
    go(tab, "Zones")
    expect(tab.locator("#warnings")).to_contain_text("Lift speed: 'fast' is not allowed")
    tab.get_by_role("button", name="Optimise").click()
    expect(field(tab, "rack.depth")).to_be_focused()
    enter(tab, {"lift.speed": "4", "rack.depth": "2"})
    expect(tab.locator("#rack")).to_contain_text("24,000 slots")
    expect(tab.locator("#compared")).to_contain_text("Pin 1")
    expect(tab.locator("#demand-words")).to_contain_text("480 lines")
    expect(field(tab, "demand.quantity_column")).to_have_value("none")


def test_a_scenario_opens_and_asks_for_its_files(tab, cli):
    machines = Path("aisle.toml").read_text(encoding="utf-8").partition("\n[demand]")[0]
    demand = '[demand]\norders = "lines.csv"\nstock = "stock.csv"\nwhere = ["Movement type=Issue"]'
    Path("own.toml").write_text(f"{machines}\n{demand}\n[layout]\nrectangles = [[50, 9]]", encoding="utf-8")
    Path("lines.csv").write_bytes(ledger())
    Path("stock.csv").write_text("SKU,Totes\n" + "".join(f"P{sku:02},{10 + sku}\n" for sku in range(20)))
    tab.get_by_label("Open a scenario").set_input_files("own.toml")
    expect(tab.locator("#warnings")).to_contain_text("'lines.csv', which the page has not got")
    drop(tab, "body", {name: Path(name).read_bytes() for name in ("stock.csv", "lines.csv")})
    shows(tab, cli("evaluate own.toml --json").json["throughput"])
