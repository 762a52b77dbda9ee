"""Rows that stand in the table twice, as when two exports overlap."""

from collections.abc import Sequence

import numpy as np

from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.rows import TableRows
from rackzone.io.tables.column import Codes, Mask, numbered, repeated, row_keys, shared
from rackzone.io.tables.wording import flag, give
from rackzone.messages import counted

_SAMPLED_ROWS = 100_000
_RUN = 20  # so many repeats in a row are no coincidence


def line_numbers(rows: TableRows) -> list[int]:
    """The columns that number a line: within an order, or within the file."""
    columns, cells = rows.columns, rows.table.header.cells
    if "line" not in columns:
        return []
    numbers = cells(columns["line"])
    if "order" not in columns:
        return [columns["line"]] * (len(set(numbers)) > max(_RUN, len(numbers) / 2))
    # A 'Line' that an order's SKUs share is a production line, say.
    lines = {line for line in zip(cells(columns["order"]), numbers, cells(columns["sku"]), strict=True) if all(line)}
    return [columns["order"], columns["line"]] * (len({line[:2] for line in lines}) >= 0.9 * len(lines))


def repeats_among(among: Mask, codes: Sequence[Codes]) -> Mask:
    """Those of the rows that agree with an earlier one in all these codes."""
    found = np.zeros_like(among)
    found[among] = repeated(row_keys(each[among] for each in codes))
    return found


def keyed_rows(rows: TableRows, positions: Sequence[int]) -> tuple[Mask, list[Codes]]:
    """The kept rows with no blank in these columns, and the codes of the SKU and of them."""
    columns = [rows.cells[position] for position in positions]
    blank = np.logical_or.reduce([column.blank for column in columns], initial=False)
    return rows.kept & ~blank, [rows.sku, *(column.codes for column in columns)]


def drop_repeats(rows: TableRows, choice: str | None, remarks: Remarks) -> None:
    """Drop the rows that stand in the table twice.

    Two equal rows that carry a line number are one line. Without one they may be two picks, so the planner is asked.
    """
    numbers, is_split = [] if choice == "keep" else line_numbers(rows), len(rows.table.parts) > 1
    yes, no = {"repeated_rows": "drop"}, {"repeated_rows": "keep"}
    question = "Should each count once?", "Count each row once", yes, no
    again = _equal_rows(rows, numbers, by_part=False) if numbers else np.zeros_like(rows.kept)
    if choice == "drop":
        again |= _equal_rows(rows, [], by_part=is_split)
    before = rows.count
    if count := rows.drop(again, "repeating another row whole", is_explained=True):
        remarks.note(f"Counted {counted(count, 'repeated row')} once; {flag('repeated_rows', 'keep')} counts them all.")
        fact = f"Of {before:,} rows, {count:,} repeat an earlier one whole, which leaves {before - count:,}."
        remarks.ask("repeated_rows", fact, *question, is_open=choice is None and 2 * count > before)
    if choice == "drop" and is_split and not numbers:
        remarks.note("Only rows that repeat those of an earlier file or sheet count once. Equal rows within one stay.")
    if choice == "keep" or numbers or not (stretch := _repeated_stretch(rows)):
        return
    first, second = map(rows.table.place, stretch)
    fact = f"From about {second} on, rows repeat those from {first} on, as when two exports overlap. All were counted."
    # With only a day to tell them apart, most equal rows are different picks, unless they are in different files.
    is_vague = rows.order is None and rows.dates is not None and not rows.dates.clock.any()
    is_across = np.ptp(np.searchsorted(rows.table.starts, stretch, side="right")) > 0
    if choice == "drop" or (not is_across and (is_vague or is_split)):
        remarks.warn(fact, f"Delete the overlap, or {give('repeated_rows', 'keep')} if they are real.")
    else:
        remarks.ask("repeated_rows", fact, *question)


def _equal_rows(rows: TableRows, numbers: list[int], by_part: bool) -> Mask:
    """The rows that equal an earlier one in every column, among those that have these line `numbers`.

    With `by_part`, a row counts only as a copy from an earlier file or sheet. So a row that one file has three times
    and another twice is kept three times.
    """
    table, (among, codes) = rows.table, keyed_rows(rows, numbers)
    if not (among := among & shared(row_keys(codes[1:] or codes))).any():
        return among
    compared = {c for c, heading in enumerate(table.headings) if heading or c in rows.columns.values()}  # not a counter
    codes += [column.codes for position, column in rows.cells.items() if position in compared]
    codes += [] if rows.dates is None else [rows.dates.day, rows.dates.clock - rows.dates.clock.min()]
    # The other columns were not loaded. They are read now, and only for the rows that agree so far.
    others = table.codes_among(compared - {*rows.cells, rows.columns.get("date"), rows.columns.get("time")}, among)
    keys = row_keys([*(each[among] for each in codes), *others])
    if by_part:
        part = np.searchsorted(table.starts, np.flatnonzero(among), side="right")
        keys = row_keys([numbered(keys)[0], _earlier_equals(row_keys([numbered(keys)[0], part]))])
    among[among.copy()] = repeated(keys)
    return among


def _earlier_equals(keys: Codes) -> Codes:
    """For each row, how many earlier rows have its key."""
    rising = np.argsort(keys, kind="stable")
    earlier = np.empty(len(keys), np.intp)
    earlier[rising] = np.arange(len(keys)) - np.searchsorted(keys[rising], keys[rising])
    return earlier


def _repeated_stretch(rows: TableRows) -> list[int]:
    """Where a run of varied rows begins, and where it comes once more. What comes more often is a routine.

    A long history is judged by the rows of a sample of its SKUs.
    """
    at = np.flatnonzero(rows.kept & rows.with_id(np.arange(len(rows.ids)) % (len(rows.sku) // _SAMPLED_ROWS + 1) == 0))
    if (rows.order is None and rows.dates is None) or len(at := at[: 3 * _SAMPLED_ROWS]) < 2 * _RUN:
        return []
    codes = [rows.sku, *(column.codes for column in rows.amounts.values())]
    codes += [] if rows.dates is None else [rows.dates.day, rows.dates.clock]
    codes += [rows.order.codes] if rows.order else [c.codes for c in rows.cells.values() if len(c.texts) < len(at) / 2]
    keys = numbered(row_keys(each[at] for each in codes))[0]
    starts = np.flatnonzero(np.convolve(shared(keys), np.ones(_RUN), "valid") == _RUN)
    runs = keys[starts[:, None] + np.arange(_RUN)]
    same = numbered(row_keys(runs.T))[0]
    found = (np.count_nonzero(np.diff(np.sort(runs)), axis=1) >= _RUN / 2) & (np.bincount(same)[same] == 2)
    return at[starts[same == same[found.argmax()]]].tolist() if found.any() else []
