"""DataFrames, Parquet and packed files give what the CSV gives."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from rackzone.io.tables import delimited, limits
from tests.io.orders.ledgers import OPPOSITE, PICKS, TRUTH, counts, csv, lines_of, mixed, movements

ROWS = mixed(PICKS.assign(Plant=7.0), OPPOSITE.assign(Plant=np.nan))
TEXT = csv(ROWS).encode()


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook():
    ROWS.to_excel(file := io.BytesIO(), index=False, engine="xlsxwriter")
    return file.getvalue()


SOURCES = {
    "frame": ROWS.copy,
    "categories": lambda: ROWS.astype("category"),
    "nullable": ROWS.convert_dtypes,
    "arrow": lambda: ROWS.convert_dtypes(dtype_backend="pyarrow"),
    "indexed": lambda: ROWS.set_index(["Date", "SKU"]),
    "zoned": lambda: ROWS.assign(Date=ROWS["Date"].dt.tz_localize("Asia/Tokyo")),
    "parquet": ROWS.to_parquet,
    "gz": lambda: gzip.compress(TEXT),
    "zip": lambda: zipped(**{"a/orders.csv": TEXT, "__MACOSX/._orders.csv": b"\0"}),
    "zipped workbook": lambda: zipped(book=workbook()),
}


@pytest.mark.parametrize("kind", SOURCES)
def test_sources(read, kind):
    options = {"where": "Plant=7", "to_date": "2025-04-30"}
    orders, expected = read(SOURCES[kind](), **options), read(TEXT, **options)
    assert lines_of(orders) == counts(PICKS[PICKS["Date"] <= "2025-04-30"]) and not orders.warnings
    assert list(orders.earlier_lines) == list(expected.earlier_lines)


def test_a_frame_keeps_its_ids_and_is_left_alone(lines, refusal):
    frame = pd.DataFrame({"SKU": [17, 17, np.nan, 18]})
    before = frame.copy()
    assert lines(frame) == {"17": 2, "18": 1} and frame.equals(before)
    assert lines(pd.DataFrame({"SKU": [2**60 + 1] * 2})) == {str(2**60 + 1): 2}
    assert lines(pd.crosstab(PICKS["SKU"], PICKS["Date"].dt.to_period("M"))) == TRUTH
    assert refusal(frame[:0]).startswith("DataFrame: it has no rows")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped(a=gzip.compress(TEXT)), "another archive"),
        (gzip.compress(TEXT)[:-40], "damaged"),
        (ROWS.to_parquet()[:-40], "damaged"),
    ],
    ids=range(3),
)
def test_bad_sources(refusal, content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize("kind", ["gz", "zip"])
def test_the_size_limit_holds_once_unpacked(refusal, monkeypatch, kind):
    monkeypatch.setattr(limits, "FILE_BYTES", len(TEXT) - 1)
    assert "unpacks to more than the limit" in refusal(SOURCES[kind]())


@pytest.mark.parametrize("stem", ["", "é" * 40])
def test_late_and_long_ids_over_many_chunks(lines, monkeypatch, stem):
    monkeypatch.setattr(delimited, "_BLOCK_CHARACTERS", 2000)
    rows = pd.concat([PICKS, movements(5, 3000, np.array([f"{stem}{number}" for number in range(1500)]))])
    assert lines(csv(rows)) == counts(rows)


def test_late_and_long_dates(lines):
    content = "Date,SKU\n" + "2025-01-01,A\n" * 400 + '"Wednesday, 12 February 2025 10:00:00",B\n'
    assert lines(content, from_date="2025-02-12") == {"B": 1}
