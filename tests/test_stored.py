"""What a release stored must open in every later one. The samples in stored/ are never regenerated."""

import json
import shutil
from pathlib import Path

import pytest
from pytest import approx

import rackzone as rz
from rackzone.io.handover import read_handover
from rackzone.io.review_reader import read_review
from rackzone.studies import cases
from rackzone.values.fingerprint import fingerprint
from tests.test_docs import keys_of

STORED = Path(__file__).parent / "stored" / "format1"
RELEASE = STORED.with_name("82ed120")  # written by that commit, from made-up orders
REVIEWED = STORED.with_name("a496b81")  # release 0.2.0: a scenario, its evaluation and a review folder


def test_a_stored_result_evaluates_the_same_and_keeps_its_keys(cli):
    shutil.copytree(STORED, "old")
    stored = json.loads(Path("old/result/result.json").read_text())
    assert cli("evaluate old/result/scenario.toml --json").json["throughput"] == approx(stored["throughput"])
    assert keys_of(cli("optimize old/result/scenario.toml --no-simulate --json").json) >= keys_of(stored)


def test_a_stored_study_resumes_without_any_work(cli, monkeypatch):
    shutil.copytree(STORED, "old")
    monkeypatch.delattr(cases, "best_layout")
    assert cli("study old/aisle.toml --vary rack.tiers=0,4 --no-simulate --out old/study").code == 0
    assert Path("old/study/results.csv").read_bytes() == (STORED / "study" / "results.csv").read_bytes()


@pytest.fixture
def old(cli):
    return Path(shutil.copytree(RELEASE, "old"))


def same_figures(now, then):
    """Every number that was stored is still there, and has not moved. Sentences may change."""
    if isinstance(then, dict):
        return all(same_figures(now[key], then[key]) for key in then.keys() - {"notes", "warnings", "version"})
    if isinstance(then, list):
        return len(now) == len(then) and all(map(same_figures, now, then))
    return now == (approx(then, rel=1e-9) if isinstance(then, float) else then)


@pytest.mark.parametrize("scenario", ["aisles.toml", "evaluation/scenario.toml"])
def test_a_scenario_with_orders_stock_and_a_controller_gives_the_stored_figures(cli, old, scenario):
    stored = json.loads((old / "evaluation" / "result.json").read_text("utf-8"))
    assert same_figures(cli(f"evaluate old/{scenario} --json").json, stored)


@pytest.mark.parametrize("folder", ["result", "free"])
def test_a_stored_recommendation_opens_with_its_layout_and_figure(old, folder):
    stored = json.loads((old / folder / "result.json").read_text("utf-8"))
    found = rz.evaluate(rz.load_scenario(old / folder / "scenario.toml")).to_dict()
    assert found["layout"] == stored["layout"] and found["throughput"] == approx(stored["model_throughput"])


def test_a_simulated_result_keeps_its_keys_and_its_layout(cli, old):
    stored = json.loads((old / "result" / "result.json").read_text("utf-8"))
    found = cli("optimize old/aisles.toml --zones 1-3 --trials 2 --json").json
    assert keys_of(found) >= keys_of(stored) and found["layout"] == stored["layout"]
    for policy in ("turn-away", "wait", "reroute"):
        now, then = found["simulated"][policy], stored["simulated"][policy]
        assert now["throughput"] == approx(then["throughput"], abs=now["half_width"] + then["half_width"])


def test_a_stored_export_is_known_as_ours_and_is_replaced(cli, old):
    assert cli("evaluate old/aisles.toml --out old/evaluation").code == 0
    assert f"rackzone {rz.__version__}" in (old / "evaluation" / "report.html").read_text("utf-8")
    assert not list((old / "evaluation").glob("*.edited.*"))


def test_a_stored_search_resumes_without_a_trial(cli, old):
    stored = json.loads((old / "free" / "result.json").read_text("utf-8"))
    flags = "--zones 2-3 --shape free --no-simulate --no-prove --trials 3 --storage old/search.log --json"
    assert cli(f"optimize old/curve.toml {flags}").json["throughput"] == approx(stored["throughput"])
    added = (old / "search.log").read_bytes().removeprefix((RELEASE / "search.log").read_bytes())
    assert {json.loads(line)["op_code"] for line in added.splitlines()} == {0}  # a study is asked for, and exists


def test_a_study_of_orders_resumes_and_names_each_version_that_worked_on_it(cli, old, monkeypatch):
    monkeypatch.delattr(cases, "best_layout")
    for _ in range(2):
        run = cli(
            "study old/aisles.toml --vary controller.open_totes=6,12 --vary rack.tiers=4,0 --zones 2 --out old/study"
        )
        assert run.code == 0, run.err
        assert (old / "study" / "results.csv").read_bytes() == (RELEASE / "study" / "results.csv").read_bytes()
        stored = json.loads((old / "study" / "study.json").read_text("utf-8"))
        assert (stored["version"], stored["earlier_versions"]) == (rz.__version__, ["0.1.0"])


@pytest.fixture
def reviewed(cli):
    return Path(shutil.copytree(REVIEWED, "old"))


def test_a_scenario_of_release_0_2_keeps_its_figures_and_its_digests(cli, reviewed):
    stored = json.loads((reviewed / "evaluation.json").read_text("utf-8"))
    assert same_figures(cli("evaluate old/site.toml --json").json, stored)
    scenario, from_folder = rz.load_scenario("old/site.toml"), rz.load_scenario("old/review/scenario.toml")
    packed = scenario.with_values({"rack.max_fill": 0.9})
    assert list(map(fingerprint, (scenario, from_folder, packed))) == ["8830ad642927", "8830ad642927", "435e304004e1"]


def test_a_review_of_release_0_2_opens_whole(reviewed):
    handover = read_handover(reviewed / "review")
    rules = {"sku_column": "Ref", "where": ["Kind=pick", "Ref!=POST"], "stock_location_column": "Where"}
    assert handover.reading == rules | {"fold_ids": True} and handover.overrides.zones == {"K130": "A"}
    assert handover.layout == rz.Layout([(3, 4), (6, 4)]) and handover.rack.side_codes == ("A", "B")
    last = read_review(reviewed / "review", handover.rack)
    assert [move.step for move in last.moves] == list(range(1, 13)) and last.moves == handover.moves
    assert (len(last.skus), len(last.stock), last.review_days) == (40, 100, 14) and last.history_end is not None


def test_a_review_of_release_0_2_is_all_that_the_next_one_needs(reviewed):
    stock = rz.OrderOptions(stock="old/stock.csv")
    scenario = rz.load_scenario(None, "old/april.csv", stock, previous="old/review")
    assert scenario.demand.lines.sum() == 56 * 8 and len(scenario.demand.skus) == 40
    found = rz.reslot(scenario, moves=5, previous="old/review", jobs=1).to_dict()
    assert keys_of(found) >= keys_of(json.loads((reviewed / "review" / "result.json").read_text("utf-8")))
    assert found["changes"] is not None and found["promise"] is not None
