"""The lists as a real spreadsheet opens them."""

import os
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import rackzone as rz
from rackzone.io.sheets import as_text
from studies.aisles import reference

IDS = [
    "00123",
    "=1+1",
    "Größe 5 µm",
    "螺丝-Ж",
    "1E5",
    "3/4",
    "2025-03-01",
    "+49",
    "@A1",
    "12345678901234567890",
    "TRUE",
]
TABLE, OFFICE = ("{urn:oasis:names:tc:opendocument:xmlns:" + name + ":1.0}" for name in ("table", "office"))


def cells_by_heading(path):
    """Each cell's type, its text and its formula, from LibreOffice's own flat format."""
    rows = []
    for row in ElementTree.parse(path).iter(f"{TABLE}table-row"):
        rows.append([])
        for cell in row:
            facts = cell.get(f"{OFFICE}value-type"), "".join(cell.itertext()).strip(), cell.get(f"{TABLE}formula")
            rows[-1] += [facts] * min(int(cell.get(f"{TABLE}number-columns-repeated", 1)), 20)
    top, *body = (row for row in rows if row[0][0])
    return {heading: [row[n] for row in body] for n, (_, heading, _) in enumerate(top) if heading}


def test_ids_stay_text_in_libreoffice(tmp_path, monkeypatch):
    soffice = shutil.which("soffice")
    if soffice is None and not os.environ.get("RACKZONE_TEST_ALL"):
        pytest.skip("LibreOffice's soffice is not on the PATH, so the lists are not tested in a spreadsheet")
    monkeypatch.setattr("rackzone.report.page.picture", lambda *_, **__: "")
    aisle = reference(rz.Orders(IDS, range(len(IDS), 0, -1)), tiers=6, columns=20)
    aisle = aisle.with_values({"rack.location_code": "{tier:02}{column:03}{side}", "rack.side_codes": ["1", "2"]})
    rz.export(rz.evaluate(aisle, rz.Layout([(10, 3)])), tmp_path)
    shutil.copy(tmp_path / "skus.csv", tmp_path / "plain.csv")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    # Without its dialog, LibreOffice has to be told that a CSV has commas (44), quotation marks (34) and UTF-8 (76).
    for files in (["skus.xlsx", "slots.xlsx"], ["--infilter=CSV:44,34,76", "plain.csv"]):
        command = [soffice, profile, "--headless", "--convert-to", "fods", *files]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=600)

    skus, slots, plain = (cells_by_heading(tmp_path / f"{name}.fods") for name in ("skus", "slots", "plain"))
    assert skus["sku"] == [("string", sku, None) for sku in IDS]
    assert skus["lines"] == [("float", str(lines), None) for lines in range(len(IDS), 0, -1)]
    assert len(slots["location"]) == 240 and slots["location"][0] == ("string", "010011", None)
    # A CSV cannot say that 00123 is text. But nothing in it may run, and its letters must survive.
    assert not any(formula for _, _, formula in plain["sku"])
    assert plain["sku"][1:4] == [("string", as_text(sku), None) for sku in IDS[1:4]]
