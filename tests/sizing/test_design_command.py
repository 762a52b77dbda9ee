"""`rackzone design` as a buyer uses it: the example, the files, and mistakes in the tender."""

import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import rackzone as rz
from tests.test_docs import keys_of, named_in_reference

SMALLER = {"slots = 48000": "slots = 16000", "= 2600": "= 900", "= 130": "= 70", "= 14 ": "= 8 ", "= 24 ": "= 12 "}


@pytest.fixture
def write(cli):
    """Write the example tender, made smaller and with these further replacements."""
    assert "Next: rackzone design example.toml" in cli("init example.toml --example tender").out

    def write(**changes):
        text = Path("example.toml").read_text("utf-8")
        for old, new in (*SMALLER.items(), *changes.values()):
            assert old in text
            text = text.replace(old, new, 1)
        Path("tender.toml").write_text(text, "utf-8")

    write()
    return write


def test_the_answer_fits_a_screen_and_other_commands_open_the_best_design(cli, write):
    write(name=('"Fast"', '"=<b>$x^$"'))
    run = cli("design tender.toml --out s --jobs 1")
    assert run.code == 0 and len(run.out.splitlines()) <= 18
    stored = json.loads(Path("s/result.json").read_text())
    best = stored["best"]
    assert f"{best['price']:,.0f}" in run.out.splitlines()[0]
    assert cli("evaluate s/scenario.toml --json").json["throughput"] * best["aisles"] == approx(
        best["system_throughput"]
    )
    table = pd.read_csv("s/designs.csv")
    assert table[table["meets"]]["price"].min() == best["price"] and "'=<b>$x^$" in set(table["offer"])
    assert table["on_front"].sum() == len(stored["front"])
    assert "=&lt;b&gt;$x^$" in Path("s/report.html").read_text("utf-8")
    assert keys_of(stored) | set(table.columns) <= named_in_reference()
    found = rz.design(rz.load_scenario("tender.toml"), jobs=1)
    assert found.best.to_dict() == best and list(found.to_frame().columns) == list(table.columns)

    write(need=("throughput = 900", "throughput = 90000"))  # the earlier best design must not stay in the folder
    run = cli("design tender.toml --out s --jobs 1 --detail")
    assert run.code == 0 and "No design that fits the hall gives 90,000" in run.out
    assert not Path("s/scenario.toml").exists()


def test_with_orders_and_stock_the_written_scenario_gives_the_same_figures(cli, write):
    flags = "--zones 1-2 --no-simulate --jobs 1 --json"
    write(slots=("slots = 16000", "slots = 18000"))
    best = cli(f"design tender.toml --orders synthetic_orders.csv --stock synthetic_stock.csv --out s {flags}").json[
        "best"
    ]
    again = cli(f"optimize s/scenario.toml {flags}").json
    assert again["expected"]["throughput"] * best["aisles"] == approx(best["system_throughput"])
    assert rz.load_scenario("s/scenario.toml").stock == 16_200


@pytest.mark.parametrize("command", ["evaluate", "optimize", "simulate", "study --vary lift.speed=3 --out x"])
def test_other_commands_say_that_a_tender_has_no_rack_yet(cli, write, command):
    run = cli(f"{command} tender.toml")
    assert run.code == 2 and "has no rack yet" in run.err and "rackzone design" in run.err


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"Fast"', '"standard"', 'offer "standard": design.offers.name: two offers have this name. Give each'),
        (
            '"shuttle.speed"',
            '"shuttle.sped"',
            "offer \"Fast\": shuttle.sped: unknown key. Did you mean 'shuttle.speed'",
        ),
        ("lift = 70000", "lift = -1", 'offer "Fast": design.offers.prices.lift: -1 is not allowed. Give a price of 0'),
        ("lift = 70000", "lifts = 1", "offer \"Fast\": design.offers.prices.lifts: unknown key. Did you mean 'lift'"),
        ("prices = { aisle = 45000", "# {", 'offer "Double-deep": design.offers.prices: missing, but offer "Standard"'),
        ("width = 3.7", "", 'offer "Double-deep": design.offers.width: missing, but design.max_width limits'),
        ('"rack.depth" = 2', '"rack.depth" = 20', 'offer "Double-deep": rack.depth: 20 is not allowed'),
        ('name = "Fast"', "", "offer 2: design.offers.name: missing"),
        ("buffer_places = 1", "buffer_places = [1, 2]", 'offer "Standard": rack.buffer_places: a list'),
        ('"lift.totes" = 2', '"lift.shared" = true, "controller.lift_policy" = "wait"', 'offer "Double-deep": '),
    ],
)
def test_a_mistake_in_an_offer_is_named_with_its_remedy(cli, write, old, new, said):
    write(mistake=(old, new))
    run = cli("design tender.toml --jobs 1")
    assert run.code == 2 and f"tender.toml: {said}" in run.err


def test_a_scenario_without_a_tender_and_a_folder_with_a_layouts_lists_are_refused(cli, write):
    assert "design: missing. Add a [design] table" in cli("design aisle.toml").err
    assert cli("evaluate aisle.toml --out lists").code == 0
    assert "it holds a layout's lists" in cli("design tender.toml --out lists").err


def test_the_example_of_two_shared_lifts_is_what_it_says(cli):
    Path("new").mkdir()
    assert cli("init new/two.toml --example two-lifts --with-orders").code == 0
    assert rz.load_scenario("new/two.toml").stations.lift_count == 2
