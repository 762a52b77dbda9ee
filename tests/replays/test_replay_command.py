import json
from dataclasses import replace
from pathlib import Path

import pytest

import rackzone as rz
from rackzone.report.page import render_report
from tests.replays.days import LAYOUT, bunched_day, small_aisle, timed_orders

COMMAND = "replay zoned.toml --orders synthetic_orders.csv"


@pytest.fixture
def zoned(cli):
    text = Path("aisle.toml").read_text(encoding="utf-8")
    Path("zoned.toml").write_text(f"{text}\n[layout]\nrectangles = [[115, 14], [160, 25]]\n", encoding="utf-8")
    return cli


def test_the_command_leads_with_the_answer_and_writes_its_report(zoned):
    run = zoned(f"{COMMAND} --open-totes 50 --growth +400% --out peak")
    document = json.loads(Path("peak/result.json").read_text(encoding="utf-8"))
    assert run.out.startswith("On ") and "with 400% more lines" in run.out.splitlines()[0]
    assert "Lines waiting through the day" in run.out and "released to the aisle" in run.out
    assert run.out.splitlines()[0] in Path("peak/report.html").read_text(encoding="utf-8")
    assert document == zoned(f"{COMMAND} --open-totes 50 --growth 5 --day {document['day']} --json").json
    assert document["p95_wait"] < document["unzoned"]["p95_wait"] and document["headroom"] > 1


@pytest.mark.parametrize(
    ("flags", "said"), [("", "Give --open-totes"), ("--growth 20%", "+20%"), ("--day 1999-01-01", "no line on")]
)
def test_bad_input_exits_2(zoned, flags, said):
    run = zoned(f"{COMMAND} {flags}")
    assert run.code == 2 and said in run.err


def test_a_replay_does_not_remove_a_layouts_lists(tmp_path):
    scenario = replace(small_aisle(timed_orders([0, 1], [30_000, 30_060])), controller=None)
    rz.export(rz.evaluate(scenario), tmp_path)
    assert "Give --open-totes" in (tmp_path / "report.html").read_text(encoding="utf-8")
    with pytest.raises(rz.InputError, match="another folder"):
        rz.export(rz.replay(scenario, open_totes=5), tmp_path)


@pytest.mark.filterwarnings("ignore:This is the paper's figure")
def test_a_report_compares_the_busiest_day_with_todays_layout():
    scenario = replace(small_aisle(timed_orders(*bunched_day())), layout=rz.Layout([(60, 2)]))
    page = render_report(rz.evaluate(scenario, LAYOUT))
    assert all(
        sentence.replace("'", "&#39;") in page for sentence in rz.replay(scenario, LAYOUT).summary().splitlines()
    )
    assert "earlier than with today&#39;s zones" in page
