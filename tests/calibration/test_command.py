"""What `rackzone calibrate` prints, and that the guide shows it."""

import re
from pathlib import Path

import pytest

import rackzone as rz
from tests.calibration.aisles import TURN_AWAY, measured

GUIDE = (Path(__file__).parents[2] / "docs" / "guides" / "measuring-your-aisle.md").read_text(encoding="utf-8")


@pytest.fixture
def measured_cli(cli):
    """With the tables that the guide adds to the example."""
    with Path("aisle.toml").open("a") as file:
        file.write("\n" + re.search(r"```toml\n(.*?)```", GUIDE, re.S)[1])
    return cli


def test_the_answer_fits_one_screen(measured_cli):
    brief, full = measured_cli("calibrate aisle.toml").out, measured_cli("calibrate aisle.toml --detail").out
    assert sum(len(line.strip()) // 81 + 1 for line in brief.splitlines()) <= 24
    assert "20 totes are open, not 50" in brief and "outside the believable" not in brief
    assert "outside the believable" in full


def test_the_guide_shows_what_is_printed(measured_cli):
    def without_figures(text):  # which may move within their simulation's error
        return {re.sub(r"[\s\d.+─]+", " ", line).strip() for line in text.splitlines()}

    shown = re.findall(r"```sh\nrackzone (.*)\n```\n\n```console\n((?s:.*?))```", GUIDE)
    assert len(shown) == 2
    for command, output in shown:
        assert without_figures(output) - {"…"} <= without_figures(measured_cli(command).out)


@pytest.mark.parametrize(("throughput", "other_slips"), [(1422, "would lower it"), (60, "would raise it")])
def test_the_slips_that_fit_the_direction_come_first(throughput, other_slips):
    (warning,) = rz.calibrate(measured(TURN_AWAY, throughput=throughput)).warnings
    assert (warning.index("in plus out") < warning.index("without enough orders")) == (throughput == 1422)
    assert other_slips in warning and "all aisles together" in warning
