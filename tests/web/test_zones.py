"""Drawing zones in the browser, and the figures that follow them."""

import re

from playwright.sync_api import expect

import rackzone as rz
from rackzone.report.palette import zone_colours
from tests.web.visiting import SMALL, controller, corners, drag, enter, field, go, hold, shows


def test_corners_snap_to_bays_and_stay_nested(tab, aisle):
    enter(tab, {"rack.bay_columns": "8"})
    go(tab, "Zones")
    expect(tab.locator("#zones input").first).to_have_attribute("step", "8")
    assert corners(tab) == [(88, 18), (144, 28)]
    drag(tab, 0, 500, 150)
    assert corners(tab)[0][0] % 8 == 0 and corners(tab)[0] != corners(tab)[1] == (144, 28)
    assert all(inner <= outer for inner, outer in zip(*corners(tab), strict=True))
    for box, typed, note in [
        ("Columns of zone 1", "135", "It is 136, not 135: zones end at whole bays of 8 columns."),
        ("Tiers of zone 1", "99", "It is 28, not 99: the next zone has only 28 tiers. Enlarge that one first."),
        ("Tiers of zone 2", "99", "It is 40, not 99: the rack has only 40 tiers."),
        ("Tiers of zone 2", "28", ""),
    ]:
        tab.get_by_label(box).fill(typed)
        tab.keyboard.press("Enter")
        expect(tab.locator("#zone-note")).to_have_text(note)
    tab.locator(".corner").nth(1).focus()
    for key in ("ArrowRight", "ArrowRight", "Shift+ArrowUp", "ArrowDown"):
        tab.keyboard.press(key)
    assert corners(tab) == [(136, 28), (160, 32)]
    tab.get_by_role("button", name="Remove zone 1").click()
    tab.get_by_role("button", name="Add a zone").click()
    assert corners(tab) == [(80, 16), (160, 32)]
    shows(tab, rz.evaluate(aisle, rz.Layout(corners(tab))).throughput)


def test_the_focus_never_falls_to_the_body(tab):
    def press(control, key="Enter"):
        control.press(key)
        assert tab.evaluate("document.activeElement.matches('main :enabled, main [tabindex], main summary')")

    go(tab, "Zones")
    for name in ("Pin this layout", "Remove Pin 1", "Remove zone 3", "Remove zone 1", "Add a zone"):
        press(tab.get_by_role("button", name=name))
    press(tab.locator(".corner"), "Delete")
    for _ in range(11):
        press(tab.get_by_role("button", name="Add a zone"))
    fills = tab.locator("#rack path[fill]").evaluate_all("(zones) => zones.map((zone) => zone.getAttribute('fill'))")
    assert tuple(reversed(fills)) == zone_colours(12)
    go(tab, "Orders")
    for name in ("Remove class 3", "Next: the zones"):
        press(tab.get_by_role("button", name=name))


def test_zones_around_a_high_io_point_grow_downward(tab, aisle):
    enter(tab, {"rack.io_height": "15.6"})
    field(tab, "rack.zones_from").select_option("io")
    raised = aisle.with_values({"rack.io_height": 15.6, "rack.zones_from": "io"})
    shows(tab, rz.evaluate(raised, rz.Layout(corners(tab))).throughput)
    drag(tab, 0, 0, -40)
    assert corners(tab)[0][0] == 90 and corners(tab)[0][1] > 20


def test_zones_are_dragged_around_lifts_in_the_middle(tab, aisle):
    enter(tab, {"lift.after_columns": "50 %"})
    field(tab, "lift.shared").select_option("yes")
    go(tab, "Zones")
    expect(tab.locator("#zone-columns")).to_contain_text("A reaches over columns 56 to 145")
    lift, knob = (tab.locator(part).first.bounding_box() for part in ("#rack .lift", ".knob"))
    drag(tab, 0, (lift["x"] + lift["width"] - knob["x"] - knob["width"] / 2) * 15 / 45, 0)
    [(length, _), _] = corners(tab)
    assert length in (58, 60, 62)  # a third of the way to the lift, on both of its sides
    expect(tab.locator("#zone-columns")).to_contain_text(f"columns {101 - length // 2} to {100 + length // 2}")
    middle = aisle.with_values({"lift.after_columns": [100], "lift.shared": True})
    shows(tab, rz.evaluate(middle, rz.Layout(corners(tab))).throughput)


def test_an_estimate_gives_way_to_the_simulation_which_names_the_bottleneck(tab):
    held = []
    tab.route("**/api/settle", lambda route: held.append(route))
    enter(tab, SMALL)
    controller(tab, "reroute")
    expect(field(tab, "controller.open_totes-error")).to_have_text(re.compile("^Missing[^-]*$"))
    with tab.expect_request("**/api/settle"):
        enter(tab, {"controller.open_totes": "2"})
    expect(tab.locator("#throughput")).to_contain_text(re.compile("A first estimate.*≈"))
    tab.unroute("**/api/settle")  # which lets the held request go on
    expect(tab.locator("#method")).to_contain_text(re.compile("Simulated.*±"))
    expect(tab.locator("#throughput")).to_have_text(re.compile(r"^Throughput\d+ totes/h$"))
    expect(tab.locator("#bottleneck")).to_have_text("The limit of open totes is the bottleneck.")
    enter(tab, {"controller.open_totes": "50", "shuttle.transfer_time": "1"})
    expect(tab.locator("#bottleneck")).to_have_text("The lift is the bottleneck.")
    expect(tab.locator("#lift-busy dd").first).to_have_text(re.compile("^(9[0-9]|100)%$"))


def test_a_late_reply_never_overwrites_a_newer_one(tab, aisle):
    first, late = rz.evaluate(aisle, rz.Layout(corners(tab))).throughput, []
    tab.route("**/api/layout", lambda route: late.append(route))
    tab.locator(".corner").first.focus()
    with tab.expect_request("**/api/layout"):
        tab.keyboard.press("Shift+ArrowDown")
    tab.keyboard.press("Shift+ArrowUp")
    with tab.expect_response("**/api/layout") as reply:
        tab.unroute("**/api/layout")
    assert abs(reply.value.json()["throughput"] - first) > 1
    tab.evaluate("new Promise((done) => setTimeout(done, 100))")
    assert tab.inner_text("#throughput .lead") == f"{first:.0f}"


def test_a_late_simulation_is_not_shown_for_another_layout(tab):
    held = []
    tab.route("**/api/settle", lambda route: held.append(route))
    enter(tab, SMALL)
    with tab.expect_request("**/api/settle"):
        controller(tab, "wait")
    tab.locator(".corner").first.focus()
    with tab.expect_response("**/api/layout"):
        tab.keyboard.press("Shift+ArrowLeft")
    with tab.expect_request("**/api/settle"):  # the next is sent only once the late one has been dealt with
        held[0].continue_()
    expect(tab.locator("#throughput dt")).to_have_text("A first estimate")
    tab.unroute_all(behavior="ignoreErrors")


def test_a_finger_drags_a_corner(tab):
    before, box = corners(tab), tab.locator(".knob").first.bounding_box()
    screen = tab.context.new_cdp_session(tab)
    for kind, right in [("touchStart", 0), ("touchMove", 30), ("touchMove", 60)]:
        point = {"x": box["x"] + right, "y": box["y"] + right / 2}
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(tab.get_by_label("Tiers of zone 1")).not_to_have_value(str(before[0][1]))
    assert corners(tab)[0][0] > before[0][0] and corners(tab)[0][1] < before[0][1]


def test_pins_are_compared_with_today_while_the_pointer_is_down(tab, aisle):
    today = rz.evaluate(aisle, rz.Layout([(114, 14), (114, 35)])).throughput
    enter(tab, {"layout.rectangles": "114x14, 114x35"})
    go(tab, "Zones")
    expect(tab.locator("#compared")).to_contain_text("Today")
    tab.locator(".corner").first.press("Shift+ArrowUp")
    pinned = rz.evaluate(aisle, rz.Layout(corners(tab))).throughput
    tab.get_by_role("button", name="Pin this layout").click()
    loads = tab.get_attribute("#rack .load", "d")
    hold(tab, 0, -300, -110)
    held = rz.evaluate(aisle, rz.Layout(corners(tab))).throughput
    expect(tab.locator("#over-today dd")).to_have_text([f"−{1 - held / today:.0%}", f"from {today:.0f} totes/h"])
    assert tab.get_attribute("#rack .load", "d") != loads
    tab.mouse.up()
    expect(tab.locator("#compared tr").last).to_contain_text(f"{pinned:.0f}{pinned / today - 1:+.1%}".replace("-", "−"))
    tab.get_by_role("button", name=re.compile("^Pin 1")).click()
    shows(tab, pinned)
