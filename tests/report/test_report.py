import base64
import os
import re
import shutil
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import rackzone as rz
from rackzone.report.axes import legend_above
from rackzone.report.page import render_report
from rackzone.report.rendering import picture
from rackzone.report.sensitivity import first_zone_map, open_tote_curves, upgrade_table
from rackzone.runtime.progress import Watch
from studies.aisles import reference

HOSTILE = "<script>$\\x{$&"


@pytest.fixture(scope="module")
def page(result):
    return render_report(result)


def test_the_page_opens_with_the_answer_and_ends_with_its_origin(page, result):
    text = re.sub(r"<style>.*</style>|<[^>]*>", "", page, flags=re.S)
    assert text.index("about 556 totes/h, 17% more") < text.index("What to do next") < text.index("Proven optimal")
    assert f"rackzone {rz.__version__}, seed 0" in text
    assert page == render_report(result)


def test_users_text_stays_text():
    demand = rz.Classes([{"name": HOSTILE, "slots": 20, "orders": 80}, {"name": "_冷", "slots": 80, "orders": 20}])
    scenario = replace(reference(demand, tiers=6, columns=30), file="<b>.toml")
    page = render_report(rz.optimize(scenario, simulate=False, trials=1))
    assert "<script" not in page and "<b>" not in page and "&lt;script&gt;" in page
    rack = ElementTree.fromstring(base64.b64decode(re.search(r'base64,([^"]+)', page)[1]))
    assert all(f"{name}: columns 1-" in "".join(rack.itertext()) for name in (HOSTILE, "_冷"))


@pytest.mark.parametrize("policy", ["turn-away", "wait"])
def test_a_given_layout_is_compared_with_todays(aisle, policy):
    today = replace(aisle, layout=rz.Layout([(115, 14)]), controller=rz.Controller(lift_policy=policy))
    before = (rz.simulate if policy == "wait" else rz.evaluate)(today).throughput
    assert f"layout ({before:.1f}) is -" in render_report(rz.evaluate(today, rz.Layout()))


def test_plots_take_and_return_axes(result):
    scenario, simulation = result.scenario, rz.simulate(result.scenario, cycles=1000)
    plots = [(rz.plot_rack, scenario), (rz.plot_demand, scenario), (rz.plot_tiers, result.evaluation)]
    plots += [
        (rz.plot_tiers, simulation),
        *((p, result) for p in (rz.plot_zonings, rz.plot_zone_counts, rz.plot_first_zone, rz.plot_open_totes)),
    ]
    for plot, subject in plots:
        ax = Figure().subplots()
        assert plot(subject, ax=ax) is ax and ax.has_data()


def test_the_heat_map_holds_the_models_figures(result):
    found = first_zone_map(result)
    assert found.recommended == (115, 14)
    for length, height, outer in [(115, 14, (160, 25)), (50, 30, (160, 30))]:
        expected = rz.evaluate(result.scenario, rz.Layout([(length, height), outer])).throughput
        assert found.throughputs[height - 1, length - 1] == approx(expected)


def test_the_heat_map_follows_the_io_point_and_the_bays():
    found = rz.optimize(reference(io_height=8.0, zones_from="io", bay_columns=7), simulate=False, trials=1)
    heat = first_zone_map(found)
    assert heat.recommended == found.layout.rectangles[0] and set(heat.lengths % 7) == {0, 200 % 7}
    length, height = heat.recommended
    assert heat.throughputs[height - 1, length // 7 - 1] == approx(found.throughput)


def test_the_curves_of_open_totes_pass_through_the_quoted_figures(result):
    counts, curves = open_tote_curves(result)
    last = result.by_open_totes[-1]
    assert counts[-1] == last.open_totes
    assert {name: curve[-1] for name, curve in curves.items()} == approx(
        {name: figure.throughput for name, figure in last.simulated.items()}, rel=0.01
    )


def test_upgrades_are_the_models_differences(result):
    gain = rz.evaluate(reference(buffer_places=2), result.layout).throughput - result.throughput
    assert upgrade_table(result, Watch()).rows[0][1].startswith(f"+{gain:.1f} ")


def test_a_page_out_of_time_simulates_nothing_and_says_so(result, page, tmp_path, monkeypatch):
    monkeypatch.setattr(np.random, "SeedSequence", None)  # every run starts from one
    rz.export(result, tmp_path, timeout=0)
    hurried = (tmp_path / "report.html").read_text(encoding="utf-8")
    for part in ("What better hardware would add", "Throughput by open totes"):
        assert part in page and part not in hurried
    assert "556.1 totes/h" in hurried and "time limit" in hurried and "time limit" not in page


@pytest.mark.parametrize("width", [1280, 360])
def test_the_page_fits_a_browser_and_needs_no_network(page, tmp_path, width):
    from playwright.sync_api import sync_playwright

    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None and not os.environ.get("RACKZONE_TEST_ALL"):
        pytest.skip("no Chromium is on the PATH, so the report is not tested in a browser")
    (tmp_path / "report.html").write_text(page, encoding="utf-8")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])
        tab, requests, messages = browser.new_page(viewport={"width": width, "height": 800}, offline=True), [], []
        tab.on("request", lambda request: requests.append(request.url))
        tab.on("console", messages.append)
        tab.goto((tmp_path / "report.html").as_uri())
        assert [url for url in requests if not url.startswith("data:")] == [tab.url] and not messages
        assert tab.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 9
        assert tab.evaluate("document.documentElement.scrollWidth") <= width
        assert 2 <= len(re.findall(rb"/Type\s*/Page\b", tab.pdf(format="A4"))) <= 5


def test_a_picture_holds_a_legend_that_is_taller_and_wider_than_its_margins():
    def plot(*, ax):
        for number in range(5):
            ax.plot([0, 1], color="#123456", label=f"{number} " + "long " * 30)
        legend_above(ax, 1)
        return ax

    svg = base64.b64decode(picture(plot).split(",")[1]).decode()
    assert float(re.search(r'viewBox="\S+ \S+ (\S+)', svg)[1]) > 500
    assert len(re.findall(r'<path d="M[^>]*stroke: #123456', svg)) == 10
