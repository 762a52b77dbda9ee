"""Measured figures in the browser: their explanations, the sheet of timed cycles, and zones that hold up."""

import re

from playwright.sync_api import expect

from tests.web.visiting import commands, controller, download, drop, enter, field, go, optimise, rows_of, unfold


def test_explanations_narrow_as_figures_are_added(tab, cli):
    controller(tab, "reroute", "50")
    enter(tab, {"measured.throughput": "409"})
    rows = tab.locator("#explanations tbody tr")
    expect(tab.locator("#explanations .lead")).to_contain_text("409")
    expect(tab.locator("#throughput")).to_contain_text("by the likeliest explanation")
    before = rows.count()
    go(tab, "Zones")
    tab.get_by_label("Most zones to allow").select_option("2")
    assert "depending on what explains the measurement" in optimise(tab)
    expect(tab.locator("#answer [aria-pressed=true]")).to_contain_text("Zones that hold uprecommended")
    expect(tab.locator("#gains")).to_contain_text("20 totes are open")
    go(tab, "Aisle")
    enter(tab, {"measured.lift_utilisation": "83%", "measured.shuttle_utilisation": "34%", "measured.lead_time": "94"})
    expect(rows.first).to_contain_text("94")
    assert rows.count() < before and re.search(r"\b(19|20|21)\b.*open|open.*\b(19|20|21)\b", rows.nth(2).inner_text())
    download(tab, "Save")
    assert tab.inner_text("#explanations .lead") in " ".join(cli(*commands(tab)["calibrate"]).out.split())

    unfold(tab, field(tab, "measured.known"))
    cycles = rows_of(download(tab, "Download cycles.csv"))
    timed = [f"{row['machine']},{row['target']},{row['predicted']}" for row in cycles]
    go(tab, "Orders")
    drop(tab, "body", {"times.csv": "\n".join(["machine,target,seconds", *timed]).encode()})
    expect(tab.locator("#cycles-file")).to_contain_text("times.csv")
    expect(tab.locator("#cycles-file")).to_be_visible()
    assert 'cycles = "times.csv"' in download(tab, "Save").read_text(encoding="utf-8")
