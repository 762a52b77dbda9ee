"""Rows that are one line: those that stand in the file twice, and those for each of its serial numbers or batches."""

from collections.abc import Sequence

import numpy as np

from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.names import says
from rackzone.io.orders.rows import TableRows
from rackzone.io.tables.column import Codes, Mask, numbered, repeated, row_keys, shared
from rackzone.io.tables.wording import flag, give
from rackzone.messages import counted

_SAMPLED_ROWS = 100_000
_RUN = 20  # so many repeats in a row are no coincidence


def _line_numbers(rows: TableRows) -> list[int]:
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


def _keyed(rows: TableRows, positions: Sequence[int]) -> tuple[Mask, list[Codes]]:
    """The kept rows with no blank in these columns, and the codes of the SKU and of them."""
    columns = [rows.cells[position] for position in positions]
    blank = np.logical_or.reduce([column.blank for column in columns], initial=False)
    return rows.kept & ~blank, [rows.sku, *(column.codes for column in columns)]


def drop_repeats(rows: TableRows, choice: str | None, remarks: Remarks) -> None:
    """Unless the planner says so, two equal rows are one line only if they carry its number."""
    numbers = [] if choice else _line_numbers(rows)
    yes, no, is_compared = {"repeated_rows": "drop"}, {"repeated_rows": "keep"}, choice == "drop" or bool(numbers)
    question = "Should each count once?", "Count each row once", yes, no
    if is_compared and (count := rows.drop(_equal_rows(rows, numbers), "repeating another row whole")):
        remarks.note(f"Counted {counted(count, 'repeated row')} once; {flag('repeated_rows', 'keep')} counts them all.")
        remarks.ask("repeated_rows", "Some rows repeat earlier ones.", *question, is_open=False)
    if choice == "keep" or numbers or not (stretch := _repeated_stretch(rows)):
        return
    first, again = map(rows.table.place, stretch)
    fact = f"From about {again} on, rows repeat those from {first} on, as when two exports overlap. All were counted."
    # With only a day to tell them apart, most equal rows are different picks.
    if is_compared or (rows.order is None and rows.dates is not None and not rows.dates.clock.any()):
        remarks.warn(fact, f"Delete the overlap, or {give('repeated_rows', 'keep')} if they are real.")
    else:
        remarks.ask("repeated_rows", fact, *question)


def _equal_rows(rows: TableRows, numbers: list[int]) -> Mask:
    """Further columns are read only for rows that agree in the first. One without a heading may count the rows."""
    table, (among, codes) = rows.table, _keyed(rows, numbers)
    if not (among := among & shared(row_keys(codes[1:] or codes))).any():
        return among
    compared = {c for c, heading in enumerate(table.headings) if heading or c in rows.columns.values()}
    codes += [column.codes for position, column in rows.cells.items() if position in compared]
    codes += [] if rows.dates is None else [rows.dates.day, rows.dates.clock]
    others = table.codes_among(compared - {*rows.cells, rows.columns.get("date")}, among)
    among[among.copy()] = repeated(row_keys([*(each[among] for each in codes), *others]))
    return among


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


def merge_lines(rows: TableRows, given: Sequence[int], is_settled: bool, remarks: Remarks) -> None:
    """Rows that agree in the `given` columns and the SKU are one line. Unless that `is_settled`, ask."""
    keys = given or ([] if is_settled else _line_numbers(rows))
    if not keys and not is_settled and rows.order and any(says(heading, "serial") for heading in rows.table.headings):
        keys = [rows.columns["order"]]
    if not keys:
        return
    among, codes = _keyed(rows, keys)
    found = repeats_among(among, codes)
    if not given and found.any() and rows.dates is not None:  # a part delivered on another day is another pick
        on_one_day = repeats_among(among, [*codes, rows.dates.day])
        keys, found = [*keys, *[rows.columns["date"]] * bool((found != on_one_day).any())], on_one_day
    count, titles = np.count_nonzero(found), " and ".join(map(rows.table.title, keys))
    if given or count >= max(1, rows.count / 200):
        fact = f"In the SKU and {titles}, {counted(count, 'row')} of {rows.count:,} agree with an earlier one, as"
        fact += " where there is a row per serial number or batch, or two exports overlap."
        yes, no = {"line_columns": ",".join(map(rows.table.name, keys))}, {"line_columns": "none"}
        remarks.ask("line_columns", fact, "Are such rows one retrieval?", "Count them once", yes, no, not given)
    if given:
        rows.drop(found, f"for a line that has a row already, by {titles}")
