import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx
from rich.console import Console

LAYOUT_KEYS = {"format", "throughput", "unzoned_throughput", "zones", "layout"}


def add_layout(text):
    with Path("aisle.toml").open("a") as file:
        file.write(f"[layout]\n{text}\n")


def test_init_never_overwrites(cli):
    Path("aisle.toml").write_text("mine")
    run = cli("init")
    assert (run.code, Path("aisle.toml").read_text()) == (2, "mine")
    assert cli("init other/new.toml").code == 0
    assert cli("evaluate other/new.toml --json").json["throughput"] == approx(474.1268, abs=1e-4)


def test_evaluate(cli):
    add_layout("rectangles = [[114, 14], [114, 35]]")
    found = cli("evaluate aisle.toml --json").json
    assert found.keys() >= LAYOUT_KEYS and found["format"] == 1
    assert [(zone["name"], zone["slots"]) for zone in found["zones"]] == [("A", 3192), ("B", 4788), ("C", 8020)]
    assert found["layout"]["boundaries"] == [[114, 114]] * 14 + [[0, 114]] * 21 + [[0, 0]] * 5
    run = cli("evaluate aisle.toml")
    assert run.out.startswith("544.8 totes/h") and "Bottleneck: the lift" in run.out
    assert "1 |" + "A" * 34 + "C" * 26 in run.out and "\x1b" not in run.out
    assert "class mix" in run.err


def test_the_answer_of_optimize_fits_one_screen(cli):
    run = cli("optimize aisle.toml")
    assert run.out.startswith("3 zones: about 556 totes/h, 17% more than without zones (474).")
    assert sum(len(line) // 80 + 1 for line in run.out.splitlines()) <= 24
    assert "Next: Ask your controls supplier" in run.out and "--detail" in run.out and "Best for wait" not in run.out
    assert "Searching" in run.err


def test_the_modern_example_goes_from_an_order_export_to_a_report(cli):
    assert cli("init modern.toml --example Modern").code == 0
    run = cli("optimize modern.toml --orders synthetic_orders.csv --zones 1-2 --detail --out results")
    assert run.out.startswith("2 zones: about ") and "reroutes with 40 open totes" in run.out
    assert all(text in run.out for text in ("4 aisles together", "relocations", "likely", "Best horizontal", "| marks"))
    found = json.loads(Path("results/result.json").read_text())
    assert found["system_throughput"] == approx(4 * found["throughput"])
    assert all(length % 5 == 0 for length, _ in found["layout"]["rectangles"])
    slots = pd.read_csv("results/slots.csv")
    assert (
        list(slots) == ["aisle", "tier", "column", "side", "depth", "zone", "location"] and not slots.duplicated().any()
    )
    assert slots["zone"].value_counts().to_dict() == {zone["name"]: zone["slots"] for zone in found["zones"]}
    assert slots.query("tier == 9 and column == 1")["zone"].eq("A").all()  # beside the I/O point
    assert "Lanes are 2 deep" in Path("results/report.html").read_text(encoding="utf-8")
    again = cli("simulate results/scenario.toml --cycles 200000 --json").json
    assert again["throughput"] == approx(found["throughput"], rel=0.005) and again["lead_time"] > 0
    assert cli("evaluate results/scenario.toml --out given").code == 0
    assert "lift policy reroute with 40 open totes" in Path("given/report.html").read_text(encoding="utf-8")


def test_too_many_slots_are_refused_before_the_search(cli):
    Path("big.toml").write_text(
        Path("aisle.toml").read_text().replace("aisles = 1 ", "aisles = 900").replace("depth = 1 ", "depth = 3 ")
    )
    run = cli("optimize big.toml --out results")
    assert run.code == 2 and "43,200,000 rows" in run.err and "Searching" not in run.err


def test_doubts_about_the_input_stand_above_the_answer(cli, monkeypatch):
    Path("fast.toml").write_text(Path("aisle.toml").read_text().replace("speed = 5.0", "speed = 300"))
    lines = []
    monkeypatch.setattr(Console, "print", lambda _, text, **__: lines.append(str(text)))
    cli("evaluate fast.toml")
    assert lines[0].startswith("Warning: lift.speed") and "totes/h" in lines[1]


def test_orders_in_and_files_out(cli):
    run = cli("optimize aisle.toml --orders synthetic_orders.csv --zones 1-2 --no-simulate --out results --json")
    found = run.json
    assert found.keys() >= LAYOUT_KEYS | {"proven_optimal", "by_zone_count"}
    assert [row["zones"] for row in found["backtest"]["rows"]] == [1, 2]
    assert "One line is one retrieval" in run.err
    assert cli("evaluate results/scenario.toml --json").json["throughput"] == approx(found["throughput"])
    assert "is an input" in cli("optimize results/scenario.toml --out results").err


def test_the_wait_policy_is_exported_with_simulated_figures(cli):
    found = cli("optimize aisle.toml --lift-policy wait --zones 2 --out results --json").json
    simulated = cli("simulate results/scenario.toml --lift-policy wait --json").json
    assert found["throughput"] == approx(simulated["throughput"], abs=3 * simulated["half_width"])
    assert found["unzoned_throughput"] == approx(415.1, rel=0.005)
    assert "stands blocked" in cli("simulate results/scenario.toml --lift-policy wait --cycles 1000").out


def test_classify(cli):
    found = cli("classify synthetic_orders.csv --by orders --cuts 70,90 --json").json
    assert sum(row["lines"] for row in found["classes"]) == found["lines"]
    assert found["classes"][0]["order_share"] == approx(0.7, abs=0.005)
    assert "crosses a cut-off" in cli("classify synthetic_orders.csv").out


def test_names_are_not_markup(cli):
    text = Path("aisle.toml").read_text().replace('"A"', '"[/bold] :smile:"')
    Path("aisle.toml").write_text(text)
    add_layout("rectangles = [[114, 14], [114, 35]]")
    assert "1: [/bold] :smile:" in cli("evaluate aisle.toml").out


@pytest.mark.parametrize(
    ("command", "named"),
    [
        ("evaluate nothing.toml", "nothing.toml: there is no such file"),
        ("evaluate .", "cannot be read"),
        ("evaluate synthetic_orders.csv", "--orders"),
        ("evaluate aisle.toml --sku-column x", "--sku-column has no order file"),
        ("optimize aisle.toml --orders nothing.csv", "nothing.csv"),
        ("optimize aisle.toml --zones 4-1", "--zones"),
        ("optimize aisle.toml --zones 1-13", "from 1 to 12"),
        ("optimize aisle.toml --tolerance 0.5", "0.5%"),
        ("optimize aisle.toml --out aisle.toml", "cannot write"),
        ("optimize aisle.toml --storage aisle.toml", "holds something else"),
        ("simulate aisle.toml --lift-policy wiat", "Did you mean 'wait'"),
        ("simulate aisle.toml --lift-policy reroute", "--open-totes"),
        ("init new.toml --example old", "--example"),
        ("study aisle.toml --vary controller.open_totes=5,9 --out s", "--lift-policy reroute"),
        ("classify synthetic_orders.csv --cuts a", "--cuts"),
        ("study aisle.toml --vary rack.tiers --out s", "has no values"),
    ],
)
def test_bad_input_exits_2(cli, command, named):
    run = cli(command)
    assert (run.code, run.out) == (2, "")
    assert named in run.err
