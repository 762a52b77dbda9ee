import json
import os
import signal
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
import optuna
import pandas as pd
import pytest

import rackzone as rz
from rackzone.runtime.storage import open_storage
from rackzone.studies import run as study_run
from studies.aisles import reference

QUICK = {"simulate": False, "trials": 2, "jobs": 1}
LONG = "study aisle.toml --vary rack.tiers=10,12,14,16,18,20 --vary rack.columns=50,60,70,80 --no-simulate"
LONG += " --no-prove --trials 12"  # a proof would list these few layouts, and end too soon to be killed


def trials(storage):
    with open_storage(storage) as opened:
        names = optuna.get_all_study_names(opened)
        return [trial for name in names for trial in optuna.load_study(study_name=name, storage=opened).trials]


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None, process.communicate()
        time.sleep(0.02)


def finished(storage):
    return {trial.number: trial.datetime_complete for trial in trials(storage) if trial.value is not None}


@pytest.fixture(scope="session")
def tables():
    return {}


@pytest.fixture
def whole_table(cli, tables):
    """results.csv of the LONG study, from a run that nothing disturbs. It is made once."""
    if LONG not in tables:
        assert cli(f"{LONG} --jobs 1 --out whole").code == 0
        tables[LONG] = Path("whole/results.csv").read_bytes()
    return tables[LONG]


@pytest.fixture
def solved(monkeypatch):
    """The cases that are really worked on."""
    cases, real = [], study_run.solve_case
    monkeypatch.setattr(study_run, "solve_case", lambda *given: cases.append(given[-2]) or real(*given))
    return cases


@pytest.mark.parametrize("settings", [QUICK, {"lift_policy": "wait", "zones": 2, "trials": 2, "jobs": 1}])
def test_each_row_is_what_optimize_finds(settings):
    aisle = reference(columns=60)
    table = rz.study(aisle, {"rack.tiers": np.array([10, 20]), "demand.curve.orders": [0.8]}, **settings)
    for row in table.to_dict("records"):
        values = {key: row[key] for key in table.columns[:2]}
        found = rz.optimize(aisle.with_values(values), **settings)
        assert (row["throughput"], rz.Layout(json.loads(row["rectangles"]))) == (found.throughput, found.layout)


def test_an_invalid_case_is_a_row_and_a_misspelt_key_is_refused(cli):
    run = cli("study aisle.toml --vary rack.tiers=0,10,=1+1 --no-simulate --jobs 1 --out s --json")
    table = pd.read_csv("s/results.csv")
    assert table["rack.tiers"].tolist() == ["0", "10", "'=1+1"]
    assert table["throughput"].notna().tolist() == [False, True, False]
    assert "rack.tiers: 0 is not allowed" in table["error"][0]
    assert run.json["cases"][0]["throughput"] is None and "2 of 3 cases are invalid" in run.err
    run = cli("study aisle.toml --vary rack.teirs=10 --out t")
    assert run.code == 2 and "Did you mean 'rack.tiers'" in run.err and not Path("t").exists()


def test_shortening_the_rack_past_a_station_is_refused_before_any_work(aisle, tmp_path, solved):
    middle = aisle.with_values({"lift.after_columns": [100]})
    with pytest.raises(rz.InputError, match=r'rack.columns=80: lift.after_columns: .* outside the rack.*"50%"'):
        rz.study(middle, {"rack.columns": [200, 80]}, out=tmp_path / "s", **QUICK)
    assert not solved and not (tmp_path / "s").exists()
    table = rz.study(aisle, {"rack.columns": [80], "lift.after_columns": [[100], ["50%"]]}, zones=1, **QUICK)
    assert "outside the rack" in table["error"][0] and table["throughput"][1] > 0


def test_more_values_reuse_what_is_finished(aisle, tmp_path, solved):
    rz.study(aisle, {"rack.tiers": [10, 12]}, out=tmp_path, **QUICK)
    wider = rz.study(aisle, {"rack.tiers": [8, 10, 12]}, out=tmp_path, **QUICK)
    assert [case["rack.tiers"] for case in solved] == [10, 12, 8]
    assert wider.equals(rz.study(aisle, {"rack.tiers": [8, 10, 12]}, **QUICK))


def test_a_changed_scenario_is_noticed(aisle, tmp_path):
    rz.study(aisle, {"rack.tiers": [10]}, out=tmp_path, **QUICK)
    before = (tmp_path / "results.csv").read_bytes()
    with pytest.raises(rz.InputError, match=r"lift.speed from 5.0 to 4.0"):
        rz.study(aisle.with_values({"lift.speed": 4.0}), {"rack.tiers": [10]}, out=tmp_path, **QUICK)
    with pytest.raises(rz.InputError, match="the demand; seed from 0 to 1"):
        rz.study(aisle.with_values({"demand.curve.orders": 0.7}), {"rack.tiers": [10]}, out=tmp_path, seed=1, **QUICK)
    with pytest.raises(rz.InputError, match="vary from"):
        rz.study(aisle, {"lift.speed": [3]}, out=tmp_path, **QUICK)
    assert (tmp_path / "results.csv").read_bytes() == before


def test_a_journal_cut_anywhere_resumes_to_the_same_table(aisle, tmp_path):
    vary, journal = {"rack.tiers": [4, 0, 5]}, tmp_path / "journal.log"
    whole = rz.study(aisle, vary, out=tmp_path, **QUICK)
    written = journal.read_bytes()
    for cut in range(3, len(written), 211):
        journal.write_bytes(written[:cut])
        assert rz.study(aisle, vary, out=tmp_path, **QUICK).equals(whole)
        assert len(finished(journal)) == 2


def test_a_damaged_journal_is_named(aisle, tmp_path):
    (tmp_path / "journal.log").write_text('{"op_code":0,}\n')
    with pytest.raises(rz.InputError, match=r"journal\.log"):
        rz.study(aisle, {"rack.tiers": [4]}, out=tmp_path, **QUICK)


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_a_killed_study_resumes_and_redoes_nothing(cli, start, whole_table, how):
    journal = Path("killed/journal.log")
    process = start(f"{LONG} --jobs 2 --out killed", start_new_session=True)
    wait_for(lambda: journal.exists() and len(finished(journal)) >= 3, process)
    (os.kill if how == "SIGKILL" else os.killpg)(process.pid, getattr(signal, how))
    errors = process.communicate(timeout=30)[1]  # returns once the workers, who share the pipes, are gone too
    before = finished(journal)
    assert len(before) < 24 and "Traceback" not in errors

    assert cli(f"{LONG} --jobs 1 --out killed").code == 0
    assert Path("killed/results.csv").read_bytes() == whole_table
    assert finished(journal).items() >= before.items()
    assert Counter(trial.state.name for trial in trials(journal)) == {"COMPLETE": 24}


def test_optimize_resumes_its_trials_without_repeats(aisle, tmp_path):
    journal, settings = tmp_path / "trials.log", {"simulate": False, "prove": False}
    scenario = aisle.with_values({"demand.curve.orders": 0.8})
    for count in (4, 4, 9):
        found = rz.optimize(scenario, 4, trials=count, storage=journal, **settings)
    assert len({str(trial.params) for trial in trials(journal)}) == len(trials(journal)) == 9
    assert found.to_dict() == rz.optimize(scenario, 4, trials=9, **settings).to_dict()


def test_the_controller_and_the_hardware_can_be_varied():
    small = reference(tiers=6, columns=30)
    vary = {"controller.lift_policy": ["turn-away", "REROUTE"], "rack.aisles": [3]}
    table = rz.study(small, vary, open_totes=4, zones=1, jobs=1)
    limited = rz.simulate(small, lift_policy="reroute", open_totes=4, cycles=200_000).throughput
    assert table["throughput"].tolist() == pytest.approx([rz.evaluate(small).throughput, limited], rel=0.005)
    assert table["simulated_reroute"].tolist() == pytest.approx([limited] * 2, rel=0.005)
    assert table["system_throughput"].tolist() == (3 * table["throughput"]).tolist()
    table = rz.study(small, {"controller.open_totes": [0, 4]}, lift_policy="reroute", zones=1, jobs=1)
    assert "controller.open_totes" in table["error"][0] and table["throughput"][1] == pytest.approx(limited, rel=0.005)


def test_warnings_about_the_input_are_logged_and_kept(aisle, caplog):
    deep = aisle.with_values({"rack.depth": 2})
    table = rz.study(deep, {"lift.speed": [4, 240]}, zones=1, simulate=False, jobs=1)
    own, varied = table.attrs["warnings"]
    assert own == deep.warnings[0] and varied.startswith("lift.speed is 240")
    assert own in caplog.text and varied in caplog.text


def test_the_command_tells_each_warning_once(cli):
    run = cli("study aisle.toml --vary rack.depth=2 --zones 1 --no-simulate --out sweep --json")
    assert run.err.count("depth_time is 0") == len(run.json["warnings"]) == 1
