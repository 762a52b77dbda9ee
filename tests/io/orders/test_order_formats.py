"""Web pages, Parquet and zips, as their own specifications describe them."""

import base64
import io
import quopri
import uuid
import zipfile
from datetime import datetime

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from rackzone.io.tables import progress, table
from tests.io.orders.ledgers import PICKS, TRUTH, csv, lines_of

SCRIPTS = {
    "windows-1251": "АБ",
    "koi8-r": "АБ",
    "iso-8859-2": "ŁŚ",
    "Shift_JIS": "①②",
    "gb2312": "甲乙",
    "latin1": "Š€",
}
CODECS = {"Shift_JIS": "cp932", "latin1": "cp1252"}


def page(letters, head=""):
    rows = "".join(f"<tr><td>7-{letter}</td><td>{50 + n}</td></tr>" for n, letter in enumerate(letters))
    return f"<html><head>{head}</head><table><tr><td>SKU</td><td>Picks</td></tr>{rows}</table></html>"


def archive(body, charset, transfer):
    body = {"8bit": bytes, "base64": base64.encodebytes, "quoted-printable": quopri.encodestring}[transfer](body)
    top = 'From: <Saved by a browser>\r\nMIME-Version: 1.0\r\nContent-Type: multipart/related;\r\n boundary="b"\r\n\r\n'
    top += f"--b\r\nContent-Transfer-Encoding: {transfer}\r\nContent-Type: text/html{charset}\r\n\r\n"
    return top.encode() + body + b"\r\n--b--\r\n"


@pytest.mark.parametrize("charset", SCRIPTS)
def test_a_declared_character_set_is_heeded(read, charset):
    letters, codec = SCRIPTS[charset], CODECS.get(charset, charset)
    declared = page(letters, f'<meta http-equiv=Content-Type content="text/html; charset={charset}">').encode(codec)
    sources = [declared, page(letters, f"<meta charset='{charset}'>").encode(codec), archive(declared, "", "base64")]
    sources.append(f'<?xml version="1.0" encoding="{charset}"?>{page(letters)}'.encode(codec))
    sources += [archive(page(letters).encode(codec), f'; charset="{charset}"', t) for t in ("8bit", "quoted-printable")]
    for source in sources:
        orders = read(source)
        assert set(orders.skus) == {f"7-{letter}" for letter in letters} and "encoding" not in " ".join(orders.warnings)


def test_a_declaration_gives_way_to_a_mark_to_the_user_and_to_plain_facts(lines):
    text, expected = page("ÄÖ", '<meta charset="iso-8859-1">'), {"7-Ä": 50, "7-Ö": 51}
    assert lines(text.encode("utf-16")) == lines(text.encode()) == expected
    assert lines(text.encode("cp850"), encoding="cp850") == expected
    for wrong in ("utf-8", "utf-16", "unheard-of", "zip"):
        assert lines(page("ÄÖ", f'<meta charset="{wrong}">').encode("cp1252")) == expected


def parquet(columns, **options):
    pq.write_table(pa.table(columns), file := io.BytesIO(), **options)
    return file.getvalue()


def test_binary_ids_stay_apart(lines):
    ids = [b"\x80", b"\x81", b"\x00", b"\x00\x00", b"\t", b"A17", None]
    expected = {"0x80": 1, "0x81": 1, "0x00": 1, "0x0000": 1, "0x09": 1, "A17": 1}
    assert lines(parquet({"Order": range(7), "SKU": ids})) == expected


def test_uuids_are_written_as_usual(lines):
    ids = [uuid.UUID(int=2**127 + number) for number in (1, 2, 2)]
    cells = pa.array([each.bytes for each in ids], pa.binary(16))
    for column in (cells, *([cells.cast(pa.uuid())] if hasattr(pa, "uuid") else [])):
        assert lines(parquet({"Order": range(3), "SKU": column})) == {str(ids[0]): 1, str(ids[1]): 2}


@pytest.mark.parametrize("old_style", [False, True])
def test_unused_columns_may_hold_anything(calm, old_style):
    end, count = datetime(9999, 12, 31, 23, 59, 59), len(PICKS)
    odd = {
        "Valid to": pa.array([end] * count),
        "Zoned": pa.array([end] * count, pa.timestamp("us", "Asia/Tokyo")),
        "Fixed": pa.array([None, end] * (count // 2), pa.timestamp("ms", "-03:30")),
        "Beyond": pa.array([5_000_000] * count, pa.date32()),
        "Nested": pa.array([{"to": 5_000_000}] * count, pa.struct([("to", pa.date32())])),
        "Tags": pa.array([["a"]] * count),
        "Nothing": pa.nulls(count),
        "Span": pa.array([1] * count, pa.duration("ns")),
    }
    assert calm(parquet(dict(PICKS.items()) | odd, use_deprecated_int96_timestamps=old_style)) == TRUTH


@pytest.mark.parametrize("folders", ["date=%Y-%m-%d", "dt=%Y%m%d", "site=North/year=%Y/month=%m/day=%d"])
def test_a_partitioned_folder_keeps_its_dates(read, tmp_path, folders):
    rows, root = PICKS[:150], tmp_path / "export"
    for day, part in rows.groupby("Date"):
        (folder := root / day.strftime(folders)).mkdir(parents=True)
        part.drop(columns="Date").to_parquet(folder / "part-0.parquet", index=False)
    rows[:0].drop(columns="Date").to_parquet(folder / "part-1.parquet", index=False)
    for name in ("_common_metadata", "_metadata"):
        (root / name).write_bytes((folder / "part-0.parquet").read_bytes())
    (root / "_SUCCESS").write_text("{}")
    with zipfile.ZipFile(tmp_path / "export.zip", "w") as packed:
        for file in root.rglob("*"):
            packed.write(file, file.relative_to(tmp_path))
    for source in (root, tmp_path / "export.zip"):
        assert read(source).history.day.astype("M8[D]").tolist() == rows["Date"].dt.date.tolist()


def zipped(members, method=zipfile.ZIP_STORED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize("slash", "/\\")
def test_hidden_folders_in_a_zip_are_no_data(read, slash):
    first, second = csv(PICKS[:400]), csv(PICKS[400:])
    members = {"./a/day 10.csv": second, "./a/day 2.csv": first, "a/": "", "a/~$day 2.csv": "x", "a/readme.txt": "x"}
    members |= dict.fromkeys(["a/.ipynb_checkpoints/day.csv", "__MACOSX/a/day.csv", ".git/HEAD"], "SKU,Other\nA,1\n")
    orders = read(zipped({name.replace("/", slash): content for name, content in members.items()}))
    assert lines_of(orders) == TRUTH and "2 files, day 2.csv to day 10.csv" in orders.notes[0]


@pytest.mark.parametrize("method", [zipfile.ZIP_LZMA, zipfile.ZIP_BZIP2, zipfile.ZIP_DEFLATED])
def test_a_damaged_member_is_named(refusal, method):
    content = bytearray(zipped({"a.csv": csv(PICKS)}, method))
    content[60:70] = b"\xff" * 10
    assert "damaged" in refusal(bytes(content))


@pytest.mark.parametrize("batch_rows", [1, 100, 20_000])
def test_many_short_files_give_what_one_file_gives(read, save, monkeypatch, batch_rows):
    monkeypatch.setattr(table, "_LEAST_BATCH_ROWS", batch_rows)
    files = [save(csv(PICKS[start : start + 30]), f"{start}.csv") for start in range(0, len(PICKS), 30)]
    many, one = read(files), read(csv(PICKS))
    assert lines_of(many) == TRUTH and np.array_equal(many.history.time, one.history.time)


def test_slow_reading_reports_its_progress(read, save, monkeypatch):
    files, reports = [save(csv(PICKS[n::3]), f"{n}.csv") for n in range(3)], []
    monkeypatch.setattr(progress, "_SILENT_SECONDS", 1e9)
    with progress.reporting_to(lambda *report: reports.append(report)):
        read(files)
        assert not reports
        monkeypatch.setattr(progress, "_SILENT_SECONDS", 0)
        monkeypatch.setattr(progress, "_SECONDS_BETWEEN_REPORTS", 0)
        read(files)
    assert ("Opening files", 1, 3) in reports and ("Opening files", 3, 3) in reports
    done = [done for stage, done, _ in reports if stage == "Reading rows"]
    assert done == sorted(done) and 300 < done[0] < 370 and done[-1] == 1000
