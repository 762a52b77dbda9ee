"""A ledger from the command line to the lists."""

import re
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import rackzone as rz
from rackzone.values.fingerprint import fingerprint
from tests.io.orders.ledgers import EVEN, PICKS, counts, csv, lines_of, mixed, negative

LEDGER = mixed(*(part.assign(Plant=plant) for part in (negative(PICKS), EVEN) for plant in "NS"))
FLAGS = "--where Plant=N --from 2025-02-01 --to 2025-05-31 --issues negative"
CHOSEN = counts(PICKS.query("'2025-02-01' <= Date <= '2025-05-31'"))


def with_demand(keys):
    text = Path("aisle.toml").read_text("utf-8")
    Path("own.toml").write_text(f"{text[: text.index('[demand]')]}[demand]\n{keys}", "utf-8")
    return "own.toml"


def test_doubts_stand_above_the_answer(cli, monkeypatch):
    monkeypatch.setattr(sys, "stderr", sys.stdout)
    Path("ledger.csv").write_text(csv(LEDGER))
    run = cli("evaluate aisle.toml --orders ledger.csv --out results")
    assert run.code == 0 and run.out.index("--issues") < run.out.index("Plant=N") < run.out.index("totes/h")
    report = Path("results/report.html").read_text("utf-8").partition("<body")[2]
    assert report.index("--issues negative") < report.index("--where Plant=N") < report.index("totes/h")


def test_flags_and_keys_choose_the_same_rows(cli):
    Path("ledger.csv").write_text(csv(LEDGER))
    found = cli(f"classify ledger.csv {FLAGS} --json").json
    assert found["lines"] == sum(CHOSEN.values()) and not found["warnings"]
    keys = 'orders = "ledger.csv"\nwhere = ["Plant=N"]\nfrom = 2025-02-01\nto = "2025-05-31"\nissues = "negative"\n'
    assert lines_of(rz.load_scenario(with_demand(keys)).demand) == CHOSEN
    narrowed = rz.load_scenario("own.toml", options=rz.OrderOptions(where=[f"SKU!={next(iter(CHOSEN))}"]))
    assert lines_of(narrowed.demand) == dict([*CHOSEN.items()][1:])


def test_the_written_scenario_keeps_the_rows_and_how_they_were_chosen(cli):
    Path("ledger.csv").write_text(csv(LEDGER))
    assert cli(f"evaluate aisle.toml --orders ledger.csv {FLAGS} --out results").code == 0
    assert lines_of(rz.load_scenario("results/scenario.toml").demand) == CHOSEN
    assert tomllib.loads(Path("results/scenario.toml").read_text("utf-8"))["reading"]["where"] == ["Plant=N"]
    again = rz.load_scenario(
        "results/scenario.toml", "ledger.csv", rz.OrderOptions(from_date="2025-02-01", to_date="2025-05-31")
    )
    assert lines_of(again.demand) == CHOSEN


def test_several_files_with_serials_and_spellings(cli):
    rows = mixed(PICKS, PICKS[::3].assign(SKU=PICKS["SKU"].str.lower(), Qty=99))
    rows["Text"] = "<b>" + rows["SKU"].str.upper()
    Path("a.csv").write_text(csv(rows[:500]))
    Path("b.csv").write_text(csv(rows[500:]))
    flags, (sku, lines) = "--line-columns Order,Line --fold-ids", next(iter(counts(PICKS).items()))
    found = cli(f"classify a.csv b.csv {flags} --json").json
    assert (found["lines"], found["skus"], found["warnings"]) == (900, 60, [])
    assert found["evidence"]["hottest"][0] == {
        "sku": sku,
        "description": f"<b>{sku}",
        "lines": lines,
        "order_share": lines / 900,
    }
    assert re.search(rf"{sku} +<b>{sku} +{lines} .*Lines per week", cli(f"classify a.csv b.csv {flags}").out, re.S)
    assert cli(f"evaluate aisle.toml --orders a.csv --orders b.csv {flags} --out results").code == 0
    assert f"&lt;b&gt;{sku}" in Path("results/report.html").read_text("utf-8")
    rules = tomllib.loads(Path("results/scenario.toml").read_text("utf-8"))["reading"]
    assert rules == {"orders": ["a.csv", "b.csv"], "line_columns": "Order,Line", "fold_ids": True}
    scenario = rz.load_scenario(
        with_demand('orders = ["a.csv", "b.csv"]\nline_columns = "Order,Line"\nfold_ids = true')
    )
    assert lines_of(scenario.demand) == lines_of(rz.load_scenario("results/scenario.toml").demand)
    unfolded = rz.load_scenario("own.toml", options=rz.OrderOptions(fold_ids=False))
    assert len(scenario.demand.skus) == 60 and fingerprint(unfolded) != fingerprint(scenario)


def test_skus_without_a_pick_get_a_zone_and_come_back(cli):
    Path("sums.csv").write_text("SKU,Picks\n" + "".join(f"S{n},{max(0, 20 - n) ** 2}\n" for n in range(40)))
    first = cli("evaluate aisle.toml --orders sums.csv --out results --json").json
    listed = pd.read_csv("results/skus.csv")
    assert len(listed) == 40 and listed["zone"].notna().all() and (listed["lines"] == 0).sum() == 20
    assert len(rz.load_scenario("results/scenario.toml").demand.skus) == 40
    assert cli("evaluate results/scenario.toml --json").json["throughput"] == first["throughput"]


@pytest.mark.parametrize("command", ["", "init", "evaluate", "optimize", "simulate", "classify", "study", "serve"])
def test_help_is_plain(cli, command):
    text = re.sub(r"\x1b\[[\d;]*m", "", cli(f"{command} --help").out)
    usage = text[text.index("Usage:") :].partition("\n")[0]
    assert "--help" in text and "<bool" not in text.lower() and not re.search(r"[{}]|\[\[", usage)
