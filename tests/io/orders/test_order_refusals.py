"""Files and options that are refused, each with its cause."""

import gzip
import io
import os
import random
import zipfile

import openpyxl
import pytest

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from rackzone.io.tables import limits

OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
SHEET = "xl/worksheets/sheet1.xml"


def zipped(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def workbook(old=b"", new=b""):
    book = openpyxl.Workbook()
    for row in (["SKU", "Picks"], ["A", 5], ["B", 2]):
        book.active.append(row)
    book.save(content := io.BytesIO())
    with zipfile.ZipFile(content) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[SHEET]
    return zipped({**parts, SHEET: parts[SHEET].replace(old, new)})


BAD_FILES = {
    "empty": (b"", "is empty"),
    "blank": (b"\n \n,,\n", "holds no table"),
    "mark alone": (b"\xef\xbb\xbf", "holds no table"),
    "headings alone": (b"SKU,Qty\n", "no rows below"),
    "no SKUs": (b"SKU,Qty\n,1\n", "no row has a SKU"),
    "only returns": (b"Order,SKU,Qty\n1,A,-1\n2,B,0\n", "no row has a quantity above zero"),
    "no picks": (b"SKU,Picks\nA,0\nB,\n", "no row has a number above zero"),
    "article list": (b"SKU,Price\nA,3\nB,4\n", "shows no demand"),
    "unclosed quote": (b'SKU,Qty\nA,1\n"B,1\nC,1\n', "row 3: a quoted cell never ends"),
    "stray quotes": (b'SKU,Name,Qty\nA,"x,1\nB,y,1\nC,z",1\n', "row 2: a quoted cell runs over 3 lines"),
    "binary": (random.Random(0).randbytes(3000), "binary"),
    "zeros": (bytes(3000), "binary"),
    "one endless line": (b"x" * 2_000_000, "holds no table"),
    "PDF": (b"%PDF-1.7\n", "PDF"),
    "HTML": (b"<html><table><tr><td>SKU", "HTML"),
    "gzip": (gzip.compress(b"SKU\nA\n")[:-9], "damaged"),
    "zip": (zipped({"a.csv": "SKU,Qty\nA,1\n", "b.csv": "SKU,Day\nB,1\n"}), "'a.csv' has 'Qty', but file 'b.csv' has"),
    "cut workbook": (workbook()[:900], "damaged"),
    "broken sheet": (workbook(b"</sheetData>", b"<c"), "damaged"),
    "broken xls": (OLE + bytes(2000), "damaged"),
    "password": (OLE + bytes(1000) + "EncryptedPackage".encode("utf-16-le"), "password"),
    "far cell": (workbook(b'r="B3"', b'r="XFD1048576"'), "1,048,576 rows by 16,384 columns"),
}


@pytest.mark.parametrize("kind", BAD_FILES)
def test_bad_files(refusal, kind):
    content, cause = BAD_FILES[kind]
    message = refusal(content)
    assert "orders.csv: " in message and cause in message and len(message) < 600


def test_a_dimension_of_the_whole_grid_is_only_a_hint(lines):
    assert lines(workbook(b"A1:B3", b"A1:XFD1048576")) == {"A": 5, "B": 2}


def test_missing_file_and_folder(refusal, tmp_path):
    assert "no such file" in refusal(tmp_path / "gone.csv")
    assert "folder" in refusal(tmp_path)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_pipe_is_refused_without_waiting(refusal, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert "pipe or a device" in refusal(tmp_path / "pipe")


@pytest.mark.parametrize("limit", ["FILE_BYTES", "ROWS", "COLUMNS", "DISTINCT_VALUES", "WORKBOOK_BYTES"])
def test_limits(refusal, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    content = workbook() if limit == "WORKBOOK_BYTES" else "SKU,Picks\nA,1\nB,2\n"
    assert "the limit" in refusal(content)


def test_damaged_text_is_read_or_refused(read):
    rng = random.Random(3)
    whole = b'Order;SKU;Qty;Date;Totes\n1;"A";1,5;13.01.2024;2\n2;B;2;14.01.2024 8:00;1\n;Total;3,5;;3\n'
    outcomes = set()
    for _ in range(150):
        content = bytearray(whole)
        for _ in range(rng.randint(1, 5)):
            at = rng.randrange(len(content))
            content[at : at + rng.randint(0, 4)] = rng.choices(b';,"\n\r\0\xfc -9', k=rng.randint(0, 3))
        try:
            outcomes.add(read(bytes(content)).lines.sum() > 0)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"date_order": "dayfirst"}, "--date-order: .* Did you mean 'day-first'"),
        ({"decimal": ","}, "--decimal: .* point, comma"),
        ({"encoding": "zip"}, "--encoding"),
        ({"sku_column": 3}, "--sku-column"),
        ({"sheet": " "}, "--sheet"),
        ({"stock_sheet": "Stock"}, "--stock-sheet: there is no stock file"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        OrderOptions(**options)
