"""The page in Chromium, as a planner uses it."""

import csv
import re
import shlex
from itertools import product
from pathlib import Path

from playwright.sync_api import expect

import rackzone as rz
from tests.web.conftest import SLOW, ledger

SMALL = {"rack.tiers": "12", "rack.columns": "60"}
HOSTILE = "<img src=x onerror=alert(1)><b>"


def field(tab, key):
    return tab.locator(f'[id="{key}"]')


def enter(tab, values):
    for key, text in values.items():
        if not field(tab, key).is_visible():
            tab.locator("details", has=field(tab, key)).locator("summary").click()
        field(tab, key).fill(text)


def go(tab, step):
    tab.get_by_role("navigation").get_by_role("button", name=step).click()


def drop(tab, target, name, data):
    script = "([name, text]) => { const d = new DataTransfer(); d.items.add(new File([text], name)); return d; }"
    tab.dispatch_event(target, "drop", {"dataTransfer": tab.evaluate_handle(script, [name, data.decode()])})


def corners(tab):
    sizes = [int(box.input_value()) for box in tab.locator("#zones input").all()]
    return list(zip(sizes[::2], sizes[1::2], strict=True))


def hold(tab, corner, right, up):
    """Move a corner by so many pixels, and keep the button down."""
    box = tab.locator(".knob").nth(corner).bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    tab.mouse.move(x, y)
    tab.mouse.down()
    tab.mouse.move(x + right, y - up, steps=4)


def drag(tab, corner, right, up):
    hold(tab, corner, right, up)
    tab.mouse.up()


def shows(tab, throughput):
    expect(tab.locator("#throughput .lead")).to_have_text(f"{throughput:,.1f}")


def download(tab, button):
    with tab.expect_download() as started:
        tab.get_by_role("button", name=button).click()
    started.value.save_as(started.value.suggested_filename)
    return Path(started.value.suggested_filename)


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_from_a_ledger_to_the_files_with_the_command_lines_figures(tab, cli):
    for path in list(Path().iterdir()):
        path.unlink()
    enter(tab, SMALL | {"shuttle.speed": "2,5"})
    go(tab, "Orders")
    drop(tab, "#orders-file", "my ledger.csv", ledger())
    expect(tab.locator("#demand-words")).to_contain_text("480 lines")
    tab.get_by_role("checkbox", name="Issue").check()
    tab.get_by_role("checkbox", name="Receipt").uncheck()
    tab.get_by_role("button", name="Keep the ticked rows", pressed=False).click()
    expect(tab.get_by_role("button", name="Keep the ticked rows", pressed=True)).to_be_visible()
    expect(tab.locator("#demand-words")).to_have_text(re.compile(r"240 lines of 20 SKUs.* 66\.7%"))

    tab.get_by_role("button", name="Optimise").click()
    answer = tab.locator("#answer .lead").inner_text()
    tab.get_by_role("button", name=re.compile("^2 zones")).click()
    best = corners(tab)
    drag(tab, 0, 90, 60)
    [(length, height)] = dragged = corners(tab)
    assert length > best[0][0] and height > best[0][1]
    expect(tab.locator("#from-best")).to_contain_text("−")

    go(tab, "Hand on")
    Path("my ledger.csv").write_bytes(ledger())
    expect(tab.locator("#commands").get_by_text("with my ledger.csv beside it")).to_have_count(2)
    download(tab, "Save aisle.toml")
    files = [download(tab, f"Download {name}") for name in ("scenario.toml", "report.html", "slots.csv", "skus.csv")]
    search, evaluation = (shlex.split(line)[1:] for line in tab.locator("#commands pre").all_inner_texts())
    assert answer in cli(*search).out
    repeated = cli(*evaluation, "--json").json
    assert repeated["layout"]["rectangles"] == [list(corner) for corner in dragged]
    shows(tab, repeated["throughput"])
    assert f"{repeated['throughput']:.1f}" in files[1].read_text(encoding="utf-8")
    assert all(rows_of(path) == rows_of("layout" / path) for path in files[2:])


def test_an_error_stands_beside_its_field_and_a_reload_loses_nothing(tab):
    go(tab, "Orders")
    drop(tab, "#orders-file", "lines.csv", ledger())
    tab.get_by_label("Quantity", exact=True).select_option("None")
    go(tab, "Aisle")
    enter(tab, {"rack.columns": "150"})
    expect(tab.locator("#rack")).to_contain_text("75.0 m long")
    enter(tab, {"lift.speed": "fast", "rack.depth": "9"})
    tab.get_by_role("button", name="Pin this layout").click()
    for _ in range(2):
        expect(field(tab, "lift.speed-error")).to_have_text(re.compile("'fast' is not allowed. Give a number"))
        expect(field(tab, "rack.depth-error")).to_be_visible()
        expect(tab.locator("#throughput .lead")).to_have_text("–")
        expect(tab.locator("#rack.behind")).to_contain_text("75.0 m long")  # the last rack without a fault
        tab.reload()
    expect(field(tab, "lift.speed")).to_have_value("fast")
    expect(field(tab, "rack.depth-error")).to_be_visible()
    go(tab, "Zones")
    tab.get_by_role("button", name="Optimise").click()
    expect(field(tab, "rack.depth")).to_be_focused()
    enter(tab, {"lift.speed": "4", "rack.depth": "2"})
    expect(tab.locator("#rack")).to_contain_text("24,000 slots")
    expect(tab.locator("#compared")).to_contain_text("Pin 1")
    expect(tab.locator("#demand-words")).to_contain_text("480 lines")
    expect(field(tab, "quantity_column")).to_have_value("none")


def test_corners_snap_to_bays_and_stay_nested(tab, aisle):
    enter(tab, {"rack.bay_columns": "8"})
    expect(tab.locator("#zones input").first).to_have_attribute("step", "8")
    assert corners(tab) == [(88, 18), (144, 28)]
    drag(tab, 0, 500, 150)
    assert corners(tab)[0][0] % 8 == 0 and corners(tab)[0] != corners(tab)[1] == (144, 28)
    assert all(inner <= outer for inner, outer in zip(*corners(tab), strict=True))
    tab.get_by_label("Columns of zone 1").fill("135")
    tab.get_by_label("Tiers of zone 1").fill("99")
    tab.keyboard.press("Enter")
    assert corners(tab) == [(136, 28), (144, 28)]
    tab.locator(".corner").nth(1).focus()
    for key in ("ArrowRight", "ArrowRight", "Shift+ArrowUp", "ArrowDown"):
        tab.keyboard.press(key)
    assert corners(tab) == [(136, 28), (160, 32)]
    tab.get_by_role("button", name="Remove zone 1").click()
    tab.get_by_role("button", name="Add a zone").click()
    assert corners(tab) == [(80, 16), (160, 32)]
    shows(tab, rz.evaluate(aisle, rz.Layout(corners(tab))).throughput)


def test_zones_around_a_high_io_point_grow_downward(tab, aisle):
    enter(tab, {"rack.io_height": "15.6"})
    field(tab, "rack.zones_from").select_option("io")
    raised = aisle.with_values({"rack.io_height": 15.6, "rack.zones_from": "io"})
    shows(tab, rz.evaluate(raised, rz.Layout(corners(tab))).throughput)
    drag(tab, 0, 0, -40)
    assert corners(tab)[0][0] == 90 and corners(tab)[0][1] > 20


def test_an_estimate_is_marked_and_then_replaced_by_the_simulation(tab, cli):
    held = []
    tab.route("**/api/simulate", lambda route: held.append(route))
    enter(tab, SMALL)
    tab.locator("#controller [value=reroute]").check()
    expect(field(tab, "controller.open_totes-error")).to_have_text(re.compile("^Missing[^-]*$"))
    with tab.expect_request("**/api/simulate"):
        enter(tab, {"controller.open_totes": "20"})
    expect(tab.locator("#figures")).to_contain_text(re.compile("an estimate.*≈"))
    tab.unroute("**/api/simulate")  # which lets the held request go on
    expect(tab.locator("#figures")).to_contain_text(re.compile("simulated.*±"))
    go(tab, "Hand on")
    download(tab, "Download scenario.toml")
    shows(
        tab,
        cli(*shlex.split(tab.locator("#commands pre").inner_text().split("\n")[0])[1:], "--json").json["throughput"],
    )


def test_a_late_reply_never_overwrites_a_newer_one(tab, aisle):
    first, late = corners(tab), []
    tab.route("**/api/layout", lambda route: late.append(route))
    tab.locator(".corner").first.focus()
    with tab.expect_request("**/api/layout"):
        tab.keyboard.press("Shift+ArrowDown")
    tab.keyboard.press("Shift+ArrowUp")
    with tab.expect_response("**/api/layout") as reply:
        tab.unroute("**/api/layout")
    assert abs(reply.value.json()["throughput"] - rz.evaluate(aisle, rz.Layout(first)).throughput) > 1
    tab.evaluate("new Promise((done) => setTimeout(done, 100))")
    assert tab.inner_text("#throughput .lead") == f"{rz.evaluate(aisle, rz.Layout(first)).throughput:.1f}"


def test_a_late_simulation_is_not_shown_for_another_layout(tab):
    held = []
    tab.route("**/api/simulate", lambda route: held.append(route))
    enter(tab, SMALL)
    with tab.expect_request("**/api/simulate"):
        tab.locator("#controller [value=wait]").check()
    tab.locator(".corner").first.focus()
    with tab.expect_response("**/api/layout"):
        tab.keyboard.press("Shift+ArrowLeft")
    with tab.expect_request("**/api/simulate"):  # the next is sent only once the late one has been dealt with
        held[0].continue_()
    expect(tab.locator("#figures dt").first).to_have_text("Throughput, an estimate")
    tab.unroute_all(behavior="ignoreErrors")


def test_a_finger_drags_a_corner(tab):
    before, box = corners(tab), tab.locator(".knob").first.bounding_box()
    screen = tab.context.new_cdp_session(tab)
    for kind, right in [("touchStart", 0), ("touchMove", 30), ("touchMove", 60)]:
        point = {"x": box["x"] + right, "y": box["y"] + right / 2}
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(tab.get_by_label("Tiers of zone 1")).to_have_value(str(before[0][1] - 4))
    assert corners(tab)[0][0] > before[0][0]


def test_the_examples_open_and_the_typed_aisle_comes_back(tab):
    enter(tab, {"rack.columns": "150"})
    tab.get_by_role("button", name="modern").click()
    expect(tab.locator("#rack")).to_contain_text("2 deep, 46,080 slots in 4 aisles")
    expect(tab.locator("#assumed")).to_be_empty()
    tab.reload()
    tab.get_by_role("button", name="Back to aisle.toml").click()
    expect(field(tab, "rack.columns")).to_have_value("150")
    expect(tab.locator("#assumed")).to_contain_text("For a lift that turns totes away")
    go(tab, "Orders")
    tab.get_by_role("button", name="Try a synthetic export").click()
    expect(tab.locator("#demand-words")).to_contain_text("11,844 lines")
    expect(tab.locator("#commands a")).to_have_attribute("href", "synthetic_orders.csv")
    enter(tab, {"from": "1 March"})
    expect(field(tab, "from-error")).to_contain_text("is not a day")


def test_a_settled_doubt_shows_which_answer_holds(tab):
    signed = re.sub(rb",(\d+),Issue", rb",-\1", ledger()).replace(b",Receipt", b"").replace(b",Movement type", b"")
    drop(tab, "body", "signed.csv", signed)
    for answer, skus in [("Rank the negative rows", 20), ("No, read it as it is", 4)]:
        tab.get_by_role("button", name=answer).click()
        expect(tab.locator("#doubts [aria-pressed=true]")).to_have_text(answer)
        expect(tab.locator("#demand-words")).to_contain_text(f"240 lines of {skus} SKUs")


def test_pins_are_compared_with_today_while_the_pointer_is_down(tab, aisle):
    today = rz.evaluate(aisle, rz.Layout([(114, 14), (114, 35)])).throughput
    enter(tab, {"layout.rectangles": "114x14, 114x35"})
    pinned = rz.evaluate(aisle, rz.Layout(corners(tab))).throughput
    tab.get_by_role("button", name="Pin this layout").click()
    loads = tab.get_attribute("#rack .load", "d")
    hold(tab, 0, -150, -80)
    held = rz.evaluate(aisle, rz.Layout(corners(tab))).throughput
    expect(tab.locator("#on-today")).to_have_text(f"−{1 - held / today:.1%}")
    assert tab.get_attribute("#rack .load", "d") != loads
    tab.mouse.up()
    expect(tab.locator("#compared tr").last).to_contain_text(f"{pinned:.1f}{pinned / today - 1:+.1%}".replace("-", "−"))
    tab.get_by_role("button", name=re.compile("^Pin 1")).click()
    shows(tab, pinned)


def test_stop_keeps_the_best_so_far_and_a_corner_moved_meanwhile(tab):
    tab.locator(f"#controller [value={SLOW['controller.lift_policy']}]").check()
    enter(tab, {"controller.open_totes": SLOW["controller.open_totes"]})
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
    expect(tab.locator("#answer .tag")).to_have_text("recommended")
    assert corners(tab) == moved
    go(tab, "Hand on")
    expect(tab.locator("#commands")).to_contain_text("no command repeats it")


def test_users_text_stays_text(tab):
    go(tab, "Orders")
    tab.get_by_label("Class 1: name").fill(HOSTILE)
    expect(tab.locator("#zones")).to_contain_text(HOSTILE)
    data = ledger().replace(b"Receipt", HOSTILE.encode()).replace(b"Date", b"<b>Date").replace(b"P00", b"<b>")
    drop(tab, "#orders-file", "<b>.csv", data)
    for part in ("#orders-file", "#orders-rows", "#doubts", "#orders-columns"):
        expect(tab.locator(part)).to_contain_text("<b>")
    drop(tab, "body", "a.toml", f'"{HOSTILE}" = 1'.encode())
    expect(tab.get_by_role("alert")).to_contain_text(HOSTILE)
    assert tab.locator("main img, b").count() == 0


def test_a_scenario_opens_and_asks_for_its_files(tab, cli):
    machines = Path("aisle.toml").read_text(encoding="utf-8").partition("\n[demand]")[0]
    demand = '[demand]\norders = "lines.csv"\nstock = "stock.csv"\nwhere = ["Movement type=Issue"]'
    Path("own.toml").write_text(f"{machines}\n{demand}\n[layout]\nrectangles = [[50, 9]]", encoding="utf-8")
    Path("lines.csv").write_bytes(ledger())
    Path("stock.csv").write_text("SKU,Totes\n" + "".join(f"P{sku:02},{10 + sku}\n" for sku in range(20)))
    tab.get_by_label("Open a scenario").set_input_files("own.toml")
    expect(tab.locator("#warnings")).to_contain_text("'lines.csv', which the page has not got")
    go(tab, "Orders")
    tab.get_by_label("Choose the orders file").set_input_files("lines.csv")
    tab.get_by_label("Choose the stock file").set_input_files("stock.csv")
    shows(tab, cli("evaluate own.toml --json").json["throughput"])


def test_a_file_beyond_the_limit_is_not_sent(tab, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(500_000_001)
    go(tab, "Orders")
    expect(tab.locator("#orders-file")).to_contain_text("up to 500 MB")
    tab.route("**/api/upload/**", lambda route: route.abort())
    tab.get_by_label("Choose the orders file").set_input_files(tmp_path / "huge.csv")
    expect(tab.get_by_role("alert")).to_contain_text("huge.csv: It is larger than the page's limit of 500 MB")


def test_every_step_fits_a_laptop_and_a_tablet(tab):
    drop(tab, "body", "lines.csv", ledger())
    expect(tab.locator("#doubts")).to_contain_text("Movement type")
    for width, height in [(1280, 720), (1024, 768), (768, 1024)]:
        tab.set_viewport_size({"width": width, "height": height})
        for step in ("Aisle", "Orders", "Zones", "Hand on"):
            go(tab, step)
            assert tab.evaluate("document.documentElement.scrollWidth") <= width


def test_ticks_outlast_the_answer_to_another_question(tab):
    rows = product(range(20), ["Leeds", "Leeds", "Bristol"], ["Shipped", "Shipped", "Cancelled"])
    lines = [f"{order},S{sku},{site},{status},1" for order, (sku, site, status) in enumerate(rows)]
    go(tab, "Orders")
    drop(tab, "#orders-file", "two sites.csv", "\n".join(["Order,SKU,Site,Status,Qty", *lines]).encode())
    site, status = (tab.locator("#doubts .notice", has_text=name) for name in ("'Site'", "'Status'"))
    site.get_by_role("checkbox", name="Bristol").check()
    site.get_by_role("checkbox", name="Leeds").uncheck()
    status.get_by_role("button", name="Keep the ticked rows").click()
    expect(tab.locator("#demand-words")).to_contain_text("120 lines")
    expect(tab.locator("#doubts .notice").first).to_contain_text("'Site'")
    site.get_by_role("button", name="Keep the ticked rows").click()
    expect(tab.locator("#demand-words")).to_contain_text("40 lines")


def test_a_fill_in_per_cent_needs_its_sign(tab):
    enter(tab, {"rack.fill": "85"})
    expect(tab.locator("[id='rack.fill-error']")).to_contain_text("0.85")
    enter(tab, {"rack.fill": "85%"})
    expect(tab.locator("[id='rack.fill-error']")).to_be_empty()
