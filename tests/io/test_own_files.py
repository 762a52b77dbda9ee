import shutil

import openpyxl
import pytest

import rackzone as rz
from studies.aisles import reference
from tests.test_stored import STORED

NAMES = ["report.html", "result.json", "scenario.toml", "slots.csv", "skus.csv", "skus.xlsx"]


def evaluated(demand=None):
    return rz.evaluate(reference(demand, tiers=6, columns=20), rz.Layout([(10, 3)]))


def listed():
    return evaluated(rz.Orders(range(60), range(1, 61)))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("theirs", ['{"passed": 3}', '{"format": 1}', "[1]", "", "[" * 100_000])
def test_another_programs_result_does_not_open_the_folder(tmp_path, theirs):
    (tmp_path / "result.json").write_text(theirs)
    (tmp_path / "report.html").write_text("<h1>Tests</h1>")
    before = contents(tmp_path)
    with pytest.raises(rz.InputError, match=r"result\.json: this is no earlier result"):
        rz.export(evaluated(), tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", NAMES)
def test_a_foreign_file_among_ours_is_not_replaced(tmp_path, name):
    rz.export(listed(), tmp_path)
    rz.export(listed(), tmp_path)
    (tmp_path / name).write_text("sku,price\n")
    before = contents(tmp_path)
    with pytest.raises(rz.InputError, match=f"{name}: this is no earlier result"):
        rz.export(listed(), tmp_path)
    assert contents(tmp_path) == before


def test_only_our_own_leftovers_are_removed(tmp_path):
    rz.export(listed(), tmp_path)
    book = openpyxl.load_workbook(tmp_path / "skus.xlsx")
    book.active["H1"] = "moved on"
    book.save(tmp_path / "skus.xlsx")
    rz.export(evaluated(), tmp_path)
    assert sorted(contents(tmp_path)) == ["report.html", "result.json", "scenario.toml", "skus.xlsx", "slots.csv"]


def test_a_stored_folder_is_ours(tmp_path):
    folder = shutil.copytree(STORED / "result", tmp_path / "old")
    (folder / "report.html").write_text("<footer>rackzone 0.1.0, seed 0.</footer>")
    rz.export(evaluated(), folder)
    assert sorted(contents(folder)) == ["report.html", "result.json", "scenario.toml", "slots.csv"]
