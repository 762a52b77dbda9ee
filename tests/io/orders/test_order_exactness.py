"""Every form of a table gives the counts of a plain Counter, and every row is accounted for."""

import csv
import io
import random
import re
from collections import Counter
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from rackzone.io.orders import loading
from rackzone.io.tables import column, delimited, frames, parquet, sheets
from tests.io.orders.ledgers import lines_of

HEADINGS = ["Order", "Line", "SKU", "Qty", "Date", "Note"]
ALIKE_IDS = ["BBBBBBBBAAAAAAAAAAAAAAAABBBBBBBB", "AAAAAAAABBBBBBBBBBBBBBBBAAAAAAAA"]


def table(seed):
    """Cells grow long only after the rows that are sampled, and some rows come twice."""
    rng, rows, order, line = random.Random(seed), [], 0, 0
    ids = [f"{n}" for n in range(1, 20)] + ["007", "ab-1", "AB-1", "Tür 5", 'a "b", c']
    for number in range(420):
        if number == 330:
            ids += [*ALIKE_IDS, *("é" * 70 + str(n) for n in range(3))]
        order, line = (order, line + 1) if number and rng.random() < 0.7 else (order + 1, 1)
        name = f"{'MARKETPLACE-2025-' * 4}{order}" if order > 100 else f"{1000 + order}"
        quantity = rng.choice([1, 2, 2, 12, 0, -1, 2.5] + [3.0000000000000004] * (number > 330))
        note = rng.choice(["", "ok", "two\nlines", 'say "no"'] if seed % 2 else ["", "ok"])
        rows.append((name, line, rng.choice(ids), quantity, datetime(2025, 1, 1) + timedelta(hours=7 * order), note))
    rows += rng.sample(rows, 9)
    return rng.sample(rows, len(rows)) if seed % 3 == 2 else rows


def as_csv(rows):
    csv.writer(text := io.StringIO()).writerows([HEADINGS, *rows])
    return text.getvalue()


def as_xlsx(rows):
    with xlsxwriter.Workbook(file := io.BytesIO(), {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADINGS, *rows]):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def as_frame(rows):
    return pd.DataFrame(rows, columns=HEADINGS)


@pytest.mark.parametrize("seed", range(6))
def test_any_form_gives_the_plain_count(read, monkeypatch, seed):
    rng, rows = random.Random(seed), table(seed)
    monkeypatch.setattr(delimited, "_BLOCK_CHARACTERS", rng.randint(200, 3000))
    monkeypatch.setattr(sheets, "_BATCH_CELLS", rng.randint(200, 900))
    monkeypatch.setattr(frames, "_BATCH_ROWS", rng.randint(50, 150))
    monkeypatch.setattr(parquet, "_BATCH_ROWS", rng.randint(50, 150))
    monkeypatch.setattr("rackzone.io.tables.table._LEAST_BATCH_ROWS", rng.choice([1, 200]))
    monkeypatch.setattr(loading, "_LOOSE", 10)
    monkeypatch.setattr(column, "_MANY", 5)
    picks = Counter((row[2], row[4]) for row in set(rows) if row[3] > 0)
    for source in (as_csv(rows), as_xlsx(rows), as_frame(rows).to_parquet(), as_frame(rows)):
        orders = read(source)
        assert lines_of(orders) == Counter(sku for sku, _ in picks.elements())
        times = orders.history.time.astype("M8[s]").tolist()
        assert Counter(zip(orders.skus[orders.history.sku], times, strict=True)) == picks
        total, dropped, *reasons = map(int, re.findall(r"\d+", orders.notes[2]))
        assert total == len(rows) == orders.lines.sum() + dropped and dropped == sum(reasons)


def test_one_long_cell_among_periods(lines):
    cells = np.random.default_rng(0).integers(120, size=(500, 3))
    content = "SKU,Jan,Feb,Mar\n" + "".join(f"K{n},{a},{b},{c}\n" for n, (a, b, c) in enumerate(cells))
    expected = {f"K{n}": row.sum() for n, row in enumerate(cells)} | {"Late": 6}
    assert lines(content + "Late,1,3.0000000000000004,2\n") == pytest.approx(expected)


def test_row_keys_stay_exact_beyond_64_bits():
    codes = np.random.default_rng(0).integers(2, size=(7, 300)) * (2**31 - 1)
    seen = set()
    plain = [row in seen or bool(seen.add(row)) for row in map(tuple, codes.T)]
    assert column.repeated(column.row_keys(codes)).tolist() == plain
