import shutil
from pathlib import Path

import openpyxl
import pytest

import rackzone as rz
from rackzone.io import results_folder
from rackzone.io.export import check_export
from studies.aisles import reference
from tests.test_stored import STORED

NAMES = ["report.html", "result.json", "scenario.toml", "slots.csv", "skus.csv", "skus.xlsx"]


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    monkeypatch.setattr("rackzone.report.page.picture", lambda *_, **__: "")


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


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [("skus.csv", b",A,", b",B,"), ("scenario.toml", b"tiers = 6", b"tiers = 7"), ("report.html", b"Zoning", b"Mine")],
)
def test_an_edited_file_is_kept_under_a_name_that_is_told(tmp_path, caplog, name, old, new):
    rz.export(listed(), tmp_path)
    ours = contents(tmp_path)
    edited, copies = ours[name].replace(old, new, 1), [name.replace(".", f".edited{n}.") for n in ("", "-2")]
    for copy in copies:
        (tmp_path / name).write_bytes(edited)
        rz.export(listed(), tmp_path)
        assert f"kept as {copy}" in caplog.text
    assert edited != ours[name] and contents(tmp_path) == ours | dict.fromkeys(copies, edited)


def test_a_leftover_is_removed_only_if_nobody_changed_it(tmp_path):
    rz.export(listed(), tmp_path)
    book = openpyxl.load_workbook(tmp_path / "skus.xlsx")
    book.active["J1"] = "moved on"
    book.save(tmp_path / "skus.xlsx")
    (tmp_path / "moves.csv").write_text("sku,from,to\n")
    rz.export(evaluated(), tmp_path)
    assert {name for name in contents(tmp_path) if name.startswith(("skus", "moves"))} == {
        "skus.edited.xlsx",
        "moves.csv",
    }


def test_a_folder_of_an_earlier_release_is_replaced_and_its_lists_are_kept(tmp_path):
    folder = shutil.copytree(STORED / "result", tmp_path / "old")
    (folder / "report.html").write_text("<footer>rackzone 0.1.0, seed 0.</footer>")
    before = contents(folder)
    rz.export(evaluated(), folder)
    rz.export(evaluated(), tmp_path / "new")
    kept = {name.replace(".", ".earlier."): before[name] for name in ("scenario.toml", "skus.csv")}
    assert contents(folder) == contents(tmp_path / "new") | kept


@pytest.mark.parametrize("name", ["skus.xlsx", "slots.csv"])
def test_a_list_that_is_open_in_excel_is_refused_before_any_work(tmp_path, monkeypatch, name):
    rz.export(listed(), tmp_path)
    real = Path.open

    def as_on_windows(path, mode="r", *rest, **named):
        if path.name == name and "+" in mode:
            raise PermissionError(13, "Permission denied")
        return real(path, mode, *rest, **named)

    monkeypatch.setattr(Path, "open", as_on_windows)
    with pytest.raises(rz.InputError, match=f"{name}: .* open in another program"):
        check_export(evaluated().scenario, tmp_path)


@pytest.mark.parametrize("name", ["skus.csv", "scenario.toml"])
def test_an_edit_that_is_saved_while_the_new_files_are_written_is_kept(tmp_path, monkeypatch, name):
    rz.export(listed(), tmp_path)
    ours = contents(tmp_path)
    edited = ours[name] + b"# checked\n"
    add_record = results_folder.add_record
    monkeypatch.setattr(
        results_folder, "add_record", lambda *a: (add_record(*a), (tmp_path / name).write_bytes(edited))
    )
    rz.export(listed(), tmp_path)
    assert contents(tmp_path) == ours | {name.replace(".", ".edited."): edited}


def test_a_foreign_file_that_appears_meanwhile_is_not_replaced(tmp_path, monkeypatch):
    monkeypatch.setattr(results_folder, "add_record", lambda *_: (tmp_path / "skus.csv").write_bytes(b"mine"))
    with pytest.raises(rz.InputError, match=r"skus\.csv: this is no earlier result"):
        rz.export(listed(), tmp_path)
    assert contents(tmp_path) == {"skus.csv": b"mine"}
