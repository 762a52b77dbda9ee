"""What a release stored must open in every later one. The samples in stored/ are never regenerated."""

import json
import shutil
from pathlib import Path

from pytest import approx

from rackzone.studies import workers
from tests.test_docs import keys_of

STORED = Path(__file__).parent / "stored" / "format1"


def test_a_stored_result_evaluates_the_same_and_keeps_its_keys(cli):
    shutil.copytree(STORED, "old")
    stored = json.loads(Path("old/result/result.json").read_text())
    assert cli("evaluate old/result/scenario.toml --json").json["throughput"] == approx(stored["throughput"])
    assert keys_of(cli("optimize old/result/scenario.toml --no-simulate --json").json) >= keys_of(stored)


def test_a_stored_study_resumes_without_any_work(cli, monkeypatch):
    shutil.copytree(STORED, "old")
    monkeypatch.delattr(workers, "solve_case")
    assert cli("study old/aisle.toml --vary rack.tiers=0,4 --no-simulate --out old/study").code == 0
    assert Path("old/study/results.csv").read_bytes() == (STORED / "study" / "results.csv").read_bytes()
