"""Slips and mishaps in the browser that must cost the planner nothing, and must not change a figure unnoticed."""

import re
import tomllib
from pathlib import Path

from playwright.sync_api import expect

from tests.web.conftest import SLOW, Server, ledger, visit
from tests.web.test_at_work import RACK, orders, stock
from tests.web.visiting import controller, corners, download, drop, enter, field, go, optimise


def saved(tab):
    return tomllib.loads(download(tab, "Save").read_text(encoding="utf-8"))


def test_a_mistyped_value_or_an_empty_file_changes_nothing_else(tab, cli):
    enter(tab, {"rack.columns": "120", "layout.rectangles": "30×9"})
    expect(tab.locator("#compared")).to_contain_text("Today")
    tab.keyboard.press("Tab")  # which ends that edit
    enter(tab, {"layout.rectangles": "30×9x?"})
    expect(field(tab, "layout.rectangles-error")).to_contain_text("Give each zone")
    assert corners(tab) == [(30, 9)] and "proposal" not in saved(tab)

    text = Path("aisle.toml").read_text(encoding="utf-8") + "[proposal]\nrectangles = [[25, 14], [60, 18]]"
    drop(tab, "body", {"aisle.toml": text.encode()})
    expect(tab.locator("#zones input")).to_have_count(4)
    field(tab, "rack.columns").select_text()
    tab.keyboard.type("12")
    expect(tab.locator("#rack")).to_contain_text("6.0 m long")
    tab.keyboard.type("O")
    expect(field(tab, "rack.columns-error")).to_contain_text("'12O' is not allowed")
    assert corners(tab) == [(25, 14), (60, 18)]
    assert saved(tab)["proposal"] == {"rectangles": [[25, 14], [60, 18]]}

    drop(tab, "body", {"empty.toml": b"# nothing yet"})
    expect(tab.get_by_role("alert")).to_contain_text("empty.toml: it holds no scenario")
    expect(field(tab, "rack.columns")).to_have_value("12O")

    enter(tab, {"rack.columns": "120", "rack.bay_columns": "4"})
    expect(tab.locator("#rack-hint")).to_contain_text("These zones end inside a bay of 4 columns, at 25.")

    tab.set_viewport_size({"width": 900, "height": 500})
    field(tab, "rack.columns").evaluate("(box) => { box.focus(); scrollBy(0, box.getBoundingClientRect().top - 40); }")
    tab.keyboard.press("Shift+Tab")
    header = tab.locator("header").bounding_box()
    assert field(tab, "rack.tiers").bounding_box()["y"] >= header["y"] + header["height"]


def test_the_answer_outlasts_saving_and_even_the_end_of_the_server(browser, server, tab, cli, tmp_path):
    with Server(tmp_path, "--no-browser") as own, visit(browser, own) as first:
        enter(first, RACK | {"name": "Hall 2/north"})
        controller(first, "turn-away")
        drop(first, "body", {"lines.csv": orders(1)})
        expect(first.locator("#demand-words")).to_contain_text("1,120 lines")
        untouched = saved(first)
        assert "proposal" not in untouched and untouched["name"] == "Hall 2/north"
        answer, best = optimise(first), corners(first)
        go(first, "Aisle")
        with first.expect_response("**/api/aisle"):
            enter(first, {"rack.column_pitch": "0,50"})
        go(first, "Zones")
        expect(first.locator("#answer .lead")).to_have_text(answer)

        own.process.kill()
        own.process.wait()
        first.get_by_role("button", name="Pin this layout").click()
        rescued = download(first, "Save")
        assert rescued.name == "Hall 2 north.toml"
        expect(first.get_by_role("alert")).to_contain_text("rackzone has stopped")

    drop(tab, "body", {rescued.name: rescued.read_bytes(), "lines.csv": orders(1)})
    expect(tab.locator("#answer .lead")).to_have_text(answer)
    expect(tab.locator("#compared")).to_contain_text("Pin 1")
    assert corners(tab) == best
    go(tab, "Put it to work")
    assert "Best layout for each zone count" in download(tab, "Download report.html").read_text(encoding="utf-8")
    again = server.ask("open?name=a.toml", download(tab, "Save").read_bytes()).json
    assert answer in again["found"] and again["form"]["values"]["rack.column_pitch"] == "0.5"


def test_a_duplicated_tab_leaves_the_first_tabs_search_alone_and_pins_keep_their_limit(tab, server, cli):
    pins = ", ".join(f'{{ name = "Pin {n}", rectangles = [[{n}, 2]] }}' for n in range(1, 13))
    text = (
        Path("aisle.toml").read_text(encoding="utf-8") + f"[proposal]\nrectangles = [[20, 3]]\n[page]\npins = [{pins}]"
    )
    drop(tab, "body", {"aisle.toml": text.encode()})
    expect(tab.locator("#compared")).to_contain_text("Pin 12")
    enter(tab, RACK)
    controller(tab, "turn-away")
    blocking = server.ask("search", form=server.form(SLOW, kind="curve"), zones=12).json["number"]  # so ours must wait
    tab.get_by_role("button", name="Optimise").click()
    expect(tab.locator("#progress")).to_be_visible()
    tab.evaluate("dispatchEvent(new Event('blur'))")
    with tab.expect_popup() as opened:
        tab.evaluate("void open(location.href)")  # which copies the tab's storage, as "Duplicate tab" does
    copy = opened.value
    expect(copy.locator("#compared")).to_contain_text("Pin 12")
    with copy.expect_response("**/api/search"):
        copy.get_by_role("button", name="Optimise").click()
    server.ask("search", form=server.form(RACK | {"controller.lift_policy": "turn-away"}), zones=1, search=blocking)
    expect(tab.locator("#progress")).to_be_hidden()
    assert "zones: about" in tab.inner_text("#answer")
    expect(tab.get_by_role("alert")).to_contain_text("your draft was not pinned")
    expect(tab.get_by_role("button", name=re.compile("^Remove (Pin|Your draft)"))).to_have_count(12)


def test_a_file_goes_by_what_it_holds_and_replaces_none_unasked(tab):
    enter(tab, RACK | {"rack.tiers": "8"})
    go(tab, "Put it to work", "Moves")
    drop(tab, "body", {"a.csv": orders(1)})
    expect(tab.locator("#orders-file")).to_contain_text("a.csv")
    go(tab, "Put it to work", "Peak day")
    field(tab, "day").select_option(label="20 Jan 2025: 40 lines")
    go(tab, "Orders")
    drop(tab, "body", {"a.csv": ledger()})
    expect(tab.locator("#demand-words")).to_contain_text("480 lines")
    expect(field(tab, "day")).to_have_value("")

    second = {"name": "a.csv", "mimeType": "text/csv", "buffer": ledger().replace(b"2025-03", b"2025-04")}
    tab.get_by_label("Add more orders").set_input_files(second)
    expect(tab.get_by_role("alert")).to_contain_text("A second a.csv was added as a (2).csv")
    expect(tab.locator("#demand-words")).to_contain_text("960 lines")

    drop(tab, "body", {"b.csv": stock()})
    expect(tab.locator("#stock-file")).to_contain_text("b.csv")
    expect(tab.locator("#orders-file strong")).to_have_text(["a.csv", "a (2).csv"])
