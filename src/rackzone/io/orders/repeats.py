"""Exports that overlap: rows that stand in the file twice."""

import numpy as np
import pandas as pd

from rackzone.io.orders.columns import Columns
from rackzone.io.orders.doubts import Doubt, Findings
from rackzone.io.orders.rows import Rows
from rackzone.io.tables.cells import stirred
from rackzone.io.tables.remarks import counted
from rackzone.io.tables.table import Table

_SAMPLED_ROWS = 300_000
_RUN = 20  # so many repeats in a row are no coincidence


def compares_rows(table: Table, columns: Columns, choice: str | None) -> bool:
    """Two equal rows are one line only if they carry its number: within an order, or within the file."""
    if choice is not None or "line" not in columns:
        return choice == "drop"
    numbers = table.header.cells(columns["line"])
    return "order" in columns or len(set(numbers)) > max(_RUN, len(numbers) / 2)


def drop_repeats(rows: Rows, choice: str | None, findings: Findings) -> None:
    if rows.whole is None:
        if choice is None and rows.order is not None and _repeats_in_a_run(rows):
            findings.doubts.append(_doubt(is_open=True))
        return
    keys, compared = rows.whole, rows.kept & (rows.whole != 0)
    if rows.order is not None:
        keys += rows.order  # its later lines may not state it
        compared &= (rows.order != 0) | (choice == "drop")
    rising = keys[compared]
    rising.sort()
    if (rising[1:] == rising[:-1]).any():
        del rising
        compared[compared.copy()] = pd.Series(keys[compared]).duplicated().to_numpy()
        count = rows.drop(compared, "repeating another row whole")
        findings.notes.append(f"Counted {counted(count, 'repeated row')} once; --repeated-rows keep counts them all.")
        findings.doubts.append(_doubt(is_open=False))
    rows.whole = None


def _repeats_in_a_run(rows: Rows) -> bool:
    """Without line numbers, an order may well hold a SKU twice; but whole orders do not come twice.

    A long history is judged by a sample of its orders.
    """
    assert rows.order is not None
    every = np.uint64(2 ** (len(rows.sku) // _SAMPLED_ROWS).bit_length() - 1)
    at = np.flatnonzero((rows.order & every == 0) & (rows.order != 0) & rows.kept)
    keys = order = rows.order[at]
    parts = [rows.sku, *(column.codes for column in rows.amounts.values())]
    for part in parts + ([] if rows.stamps is None else [rows.stamps.days, rows.stamps.clock]):
        keys = stirred(keys + part[at].astype(np.uint64))
    visit = pd.Series(np.cumsum(np.append(True, order[1:] != order[:-1])[: len(at)]))
    again = (visit != visit.groupby(keys).transform("first")).to_numpy()
    edges = np.flatnonzero(np.diff(again, prepend=False, append=False))
    return bool((edges[1::2] - edges[::2] >= _RUN).any())


def _doubt(is_open: bool) -> Doubt:
    fact = "A stretch of rows repeats earlier ones, as when two exports overlap."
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
