"""Exports that overlap: rows that stand in the file twice."""

import numpy as np
import pandas as pd

from rackzone.io.orders.columns import Columns
from rackzone.io.orders.doubts import Doubt, Findings
from rackzone.io.orders.rows import Rows
from rackzone.io.tables.cells import stirred
from rackzone.io.tables.remarks import counted
from rackzone.io.tables.table import Table

_SAMPLED_ROWS = 100_000
_RUN = 20  # so many repeats in a row are no coincidence


def compares_rows(table: Table, columns: Columns, choice: str | None) -> bool:
    """Two equal rows are one line only if they carry its number: within an order, or within the file."""
    if choice is not None or "line" not in columns:
        return choice == "drop"
    numbers, skus = table.header.cells(columns["line"]), table.header.cells(columns["sku"])
    if "order" not in columns:
        return len(set(numbers)) > max(_RUN, len(numbers) / 2)
    # A 'Line' that an order's SKUs share is a production line, say.
    lines = {line for line in zip(table.header.cells(columns["order"]), numbers, skus, strict=True) if all(line)}
    return len({line[:2] for line in lines}) >= 0.9 * len(lines)


def drop_repeats(rows: Rows, choice: str | None, findings: Findings) -> None:
    is_compared = rows.whole is not None
    if count := _drop_equal_rows(rows, choice):
        findings.notes.append(f"Counted {counted(count, 'repeated row')} once; --repeated-rows keep counts them all.")
        findings.doubts.append(_doubt("Some rows repeat earlier ones", is_open=False))
    if choice == "keep" or (stretch := _repeated_stretch(rows)) is None:
        return
    first, again = map(rows.table.row_number, stretch)
    fact = f"The rows from about {again:,} on repeat those from {first:,} on"
    # With only a day to tell them apart, most equal rows are different picks.
    if is_compared or (rows.order is None and rows.stamps is not None and not rows.stamps.clock.any()):
        findings.warnings.append(
            f"{fact}, as when two exports overlap. All were counted, as no column shows which are the same line. "
            "Delete the overlap (or give --repeated-rows keep if they are real)."
        )
    else:
        findings.doubts.append(_doubt(fact, is_open=True))


def _drop_equal_rows(rows: Rows, choice: str | None) -> int:
    keys, rows.whole = rows.whole, None
    if keys is None:
        return 0
    compared = rows.kept & (keys != 0)
    if rows.order is not None:
        keys += rows.order  # its later lines may not state it
        compared &= (rows.order != 0) | (choice == "drop")
    rising = keys[compared]
    rising.sort()
    twice = rising[1:][rising[1:] == rising[:-1]]
    del rising
    if not len(twice):
        return 0
    compared &= pd.Series(keys, copy=False).isin(twice).to_numpy()
    compared[compared.copy()] = pd.Series(keys[compared]).duplicated().to_numpy()
    return rows.drop(compared, "repeating another row whole")


def _repeated_stretch(rows: Rows) -> tuple[int, int] | None:
    """Where a run of varied rows begins, and where it comes once more. What comes more often is a routine.

    A long history is judged by the runs that begin with a sample of its SKUs.
    """
    if rows.order is None and rows.stamps is None:
        return None
    parts = [rows.sku, *(column.codes for column in rows.amounts.values())]
    parts += [] if rows.stamps is None else [rows.stamps.days, rows.stamps.clock]
    parts += [column.codes for column in rows.coded.values()] if rows.order is None else [rows.order]
    every = len(rows.sku) // _SAMPLED_ROWS + 1
    starts = np.flatnonzero(((rows.sku[:-1] + 7 * rows.sku[1:]) % every == 0)[: 2 - _RUN])[: 3 * _SAMPLED_ROWS]
    runs = starts[:, None] + np.arange(_RUN)
    runs = runs[rows.kept[runs].all(axis=1)]
    keys = np.zeros(runs.shape, dtype=np.uint64)
    for part in parts:
        keys = keys * np.uint64(0x9E3779B97F4A7C15) + part[runs].astype(np.uint64)
    codes = pd.factorize(stirred(keys) @ np.arange(1, 2 * _RUN, 2, dtype=np.uint64))[0]
    is_varied = np.count_nonzero(np.diff(np.sort(keys)), axis=1) >= _RUN / 2
    if not (found := is_varied & (np.bincount(codes)[codes] == 2)).any():
        return None
    first, again = runs[codes == codes[found.argmax()], 0].tolist()
    return first, again


def _doubt(fact: str, is_open: bool) -> Doubt:
    fact += ", as when two exports overlap."
    advice = (
        "All were counted. To count each once, give --repeated-rows drop (or --repeated-rows keep if they are real)."
    )
    return Doubt(
        "repeated_rows",
        "",
        f"{fact} Should each count once?",
        f"{fact} {advice}" if is_open else "",
        "Count each row once",
        yes={"repeated_rows": "drop"},
        no={"repeated_rows": "keep"},
    )
