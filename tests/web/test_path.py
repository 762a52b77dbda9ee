"""The page in Chromium, from the aisle to the files, as a planner walks it."""

import re
from pathlib import Path

from playwright.sync_api import expect

from tests.web.conftest import ledger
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


def test_from_a_ledger_to_the_files_with_the_command_lines_figures(tab, cli):
    for path in list(Path().iterdir()):
        path.unlink()
    enter(tab, SMALL | {"shuttle.speed": "2,5"})
    controller(tab, "turn-away")
    drop(tab, "#orders-file", {"my ledger.csv": ledger()})
    expect(tab.locator("#demand-words")).to_contain_text("480 lines")
    tab.get_by_role("checkbox", name="Issue").check()
    tab.get_by_role("checkbox", name="Receipt").uncheck()
    tab.get_by_role("button", name="Keep the ticked rows", pressed=False).click()
    expect(tab.get_by_role("button", name="Keep the ticked rows", pressed=True)).to_be_visible()
    expect(tab.locator("#demand-words")).to_have_text(re.compile(r"240 lines of 20 SKUs.* 66\.7%"))

    enter(tab, {"upkeep.review_days": ""})
    answer = optimise(tab)
    tab.get_by_role("button", name=re.compile("^2 zones")).click()
    best = corners(tab)
    drag(tab, 0, 190, 90)
    [(length, height)] = dragged = corners(tab)
    assert length > best[0][0] and height > best[0][1]
    expect(tab.locator("#over-best")).to_contain_text("−")

    go(tab, "Put it to work")
    Path("my ledger.csv").write_bytes(ledger())
    expect(tab.locator("#commands")).to_contain_text("with my ledger.csv beside it")
    enter(tab, {"site": "Hall <2>", "author": "Example Ltd"})
    download(tab, "Save")
    files = [download(tab, f"Download {name}") for name in ("report.html", "slots.csv", "skus.csv")]
    assert answer in " ".join(cli(*commands(tab)["optimize"]).out.split())
    repeated = cli(*commands(tab)["evaluate"], "--json").json
    assert repeated["layout"]["rectangles"] == [list(corner) for corner in dragged]
    shows(tab, repeated["throughput"])
    assert f"{repeated['throughput']:.1f}" in files[0].read_text(encoding="utf-8")
    assert re.search("Hall &lt;2&gt;.*Example Ltd", files[0].read_text(encoding="utf-8"), re.S)
    assert not re.search(
        r"(?<![\w(;{])--[a-z]+", re.sub("(?s)<style.*?</style>", "", files[0].read_text(encoding="utf-8"))
    )
    assert all(rows_of(path) == rows_of("layout" / path) for path in files[1:])


def test_a_new_user_gets_the_expected_gain_first_and_one_figure_for_it(tab):
    expect(field(tab, "rack.max_fill")).to_have_value("0.9")
    controller(tab, "turn-away")
    go(tab, "Orders")
    tab.get_by_role("button", name="Try a synthetic export").click()
    expect(field(tab, "upkeep.review_days")).to_have_value("28")
    expect(tab.locator("#demand-words")).to_contain_text("The zones are drawn for")
    pattern = r"\d zones: about (\d+) totes/h, (\d+%) more than without zones .* likely \d+% to \d+%, if .* 28 days\."
    throughput, gain = re.fullmatch(pattern, optimise(tab)).groups()
    expect(tab.locator("#throughput")).to_have_text(f"Expected throughput{throughput} totes/h")
    expect(tab.locator("#gain dd").first).to_have_text(f"+{gain}")
    expect(tab.locator("#answer [aria-pressed=true]")).to_contain_text(f"recommended+{gain}{throughput} totes/h")
    expect(tab.locator("#ageing")).to_contain_text("Refresh the SKU list every")
    expect(tab.locator("#ageing svg .dot").first).to_be_visible()
    assert not re.search("±|--[a-z]|paper", tab.inner_text("main"))
    expect(tab.locator("#commands a")).to_have_attribute("href", "synthetic_orders.csv")
    go(tab, "Orders")
    enter(tab, {"demand.from": "1 March"})
    expect(tab.locator(".error:visible")).to_contain_text("is not a day")


def test_the_controller_is_asked_first_and_every_gain_has_its_baseline(tab):
    expect(tab.locator("#controller")).to_be_in_viewport(ratio=1)
    enter(tab, {"rack.tiers": "20", "rack.columns": "100", "layout.rectangles": "36×11, 50×20"})
    tab.get_by_role("button", name="Optimise").click()
    expect(tab.locator("#invitation")).to_have_text("Answer one question first.")
    expect(tab.locator("#controller input").first).to_be_focused()
    controller(tab, "unknown")
    tab.get_by_role("button", name="Find the best zones").click()
    expect(tab.locator("#controllers")).to_contain_text("Your controller decides")
    cards = re.findall(r"\+([\d.]+)%\s+(\d+) totes/h, against (\d+) without zones", tab.inner_text("#answer"))
    assert len({unzoned for *_, unzoned in cards}) == 2
    assert all(abs(100 * (int(zoned) / int(unzoned) - 1) - float(gain)) < 0.8 for gain, zoned, unzoned in cards)

    expect(tab.locator("#answer .notice").first).to_contain_text("this layout is worse than today's layout")
    recommended = corners(tab)
    tab.get_by_role("button", name="Loses in no believable case").click()
    assert corners(tab) != recommended

    gain, zoned, unzoned = cards[-1]
    tab.get_by_role("button", name=re.compile("^For a lift that waits")).click()
    expect(tab.locator("#throughput dd")).to_have_text([f"{zoned} totes/h", re.compile("^for a lift that waits")])
    expect(tab.locator("#gain dd")).to_have_text([f"+{gain}%", f"from {unzoned} totes/h"])
    tab.get_by_role("button", name=re.compile("^2 zones")).click()
    expect(tab.locator("#throughput")).to_contain_text("turns totes away")


def test_an_example_opens_and_undo_brings_the_typed_aisle_back(tab):
    enter(tab, {"rack.columns": "150", "rack.fill": "85"})
    expect(field(tab, "rack.fill-error")).to_contain_text("0.85")
    enter(tab, {"rack.fill": "85%"})
    expect(field(tab, "rack.fill-error")).to_be_empty()
    tab.get_by_role("button", name="modern").click()
    expect(tab.locator("#rack")).to_contain_text("2 deep, 46,080 slots in 4 aisles")
    expect(tab.locator("#throughput")).to_contain_text("in all 4 aisles")
    tab.get_by_role("button", name="Undo").click()
    expect(field(tab, "rack.columns")).to_have_value("150")
    expect(tab.locator("#throughput")).to_contain_text("for a lift that turns totes away")


def test_every_step_fits_a_laptop_and_a_tablet(tab):
    drop(tab, "body", {"lines.csv": ledger()})
    expect(tab.locator("#doubts")).to_contain_text("Movement type")
    for width, height in [(1280, 720), (1024, 768), (800, 1000), (768, 1024)]:
        tab.set_viewport_size({"width": width, "height": height})
        for step in (["Aisle"], ["Orders"], ["Zones"], *(["Put it to work", use] for use in ("Lists", "Moves"))):
            go(tab, *step)
            assert tab.evaluate("document.documentElement.scrollWidth") <= width
