"""Read the columns that are needed in one pass over a table, keeping only a few bytes of each row."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.clock import digits_of_time, times_of_day
from rackzone.io.orders.columns import Columns
from rackzone.io.orders.ids import sku_id
from rackzone.io.orders.names import TOTAL, Role
from rackzone.io.orders.rows import NumberColumn, TableRows
from rackzone.io.tables import limits
from rackzone.io.tables.column import Column
from rackzone.io.tables.dates import resolve_dates
from rackzone.io.tables.numbers import Numbers, is_number, parse_numbers
from rackzone.io.tables.stamps import split_stamps
from rackzone.io.tables.table import Batch, RawTable
from rackzone.io.tables.time_zones import NO_ZONE
from rackzone.io.tables.wording import refusal

_NUMERIC: tuple[Role, ...] = ("lines", "quantity", "totes")
_LOOSE = 500_000  # texts held by a column's batches before they are joined


def load_rows(
    table: RawTable, columns: Columns, options: OrderOptions, others: Mapping[int, float], periods: Sequence[int] = ()
) -> TableRows:
    """Read the columns that have a role, the `periods`, and the `others`.

    `others` gives each column's position and the most different values that are of interest. A column with more is
    let go, to save memory.
    """
    date, data = columns.get("date"), {*(columns[role] for role in ("sku", *_NUMERIC) if role in columns), *periods}
    time, untimed = columns.get("time"), (column for role, column in columns.items() if role not in ("date", "time"))
    most = {**others, **dict.fromkeys((*data, *untimed), math.inf)}
    unused = [column for column in range(len(table.headings)) if column not in (*data, *columns.values())]
    texts = (c for c in unused if table.header.holds(c, lambda cell: not is_number(cell), of_all=True))
    detail = columns.get("order", next(texts, None))
    first = next((column for column in range(len(table.headings)) if any(table.header.cells(column))), 0)
    labels = {column for column in (first, detail, date) if column is not None} - data
    batches: dict[int, list[Column]] = {column: [] for column in most}
    held_texts = dict.fromkeys(most, 0)

    def join(column: int) -> None:
        batches[column] = [whole := Column.joined(batches[column])]
        held_texts[column] = len(whole.texts)
        pa.default_memory_pool().release_unused()
        if len(whole.texts) > most[column]:
            del batches[column]
        elif column in data and len(whole.texts) > limits.DISTINCT_VALUES:
            problem = f"column {table.title(column)} has over {limits.DISTINCT_VALUES:,} different values, the limit."
            raise refusal(problem, "Check that it is the right column.")

    marks: dict[int, bytearray] = defaultdict(bytearray)  # which grow in place
    for batch in table.batches({*batches, *labels, *([] if time is None else [time])}):
        labelled = np.zeros(len(batch[columns["sku"]].codes), dtype=bool)
        for column in labels:
            labelled |= batch[column].matching(TOTAL.pattern)
        described = ~labelled & (detail is not None and ~batch[detail].blank)
        arrays = [labelled, described, *(() if date is None else _stamps(table, batch, date, time))]
        for number, array in enumerate(arrays):
            marks[number] += array.data
        for column, held in list(batches.items()):
            held.append(batch[column])
            held_texts[column] += len(batch[column].texts)
            # Order numbers hardly recur in later batches, so joining them early would save nothing.
            if held_texts[column] > _LOOSE + 4 * len(held[0].texts) and column != columns.get("order"):
                join(column)
    if not marks:
        raise refusal("there are headings but no rows below them.", "Export the data again.")
    labelled, described, *stamps = (np.frombuffer(marks.pop(n), array.dtype) for n, array in enumerate(arrays))
    for column in list(batches):
        join(column)
    cells = {column: held[0] for column, held in batches.items()}

    def numeric(positions: Sequence[int]) -> list[NumberColumn]:
        """These columns as numbers. They share their texts, so that one decimal mark holds for all of them."""
        joined = Column.joined([cells[position] for position in positions])
        numbers = parse_numbers(joined.texts.to_pylist(), options.decimal, bool(periods) and positions is periods)
        parts = zip(np.split(joined.codes, len(positions)), positions, strict=True)
        return [NumberColumn(codes, joined.texts, numbers, position) for codes, position in parts]

    summed = numeric(periods) if periods else []
    amounts: dict[Role, NumberColumn] = {"lines": _row_sums(summed)} if summed else {}
    amounts |= {role: numeric([columns[role]])[0] for role in _NUMERIC if role in columns}
    dates = resolve_dates(stamps, options.date_order) if stamps else None
    apart = {column: each for column, each in cells.items() if column not in periods}
    rows = TableRows(table, columns, apart, amounts, summed, dates, labelled, described, np.ones_like(labelled))
    rows.identify(cells[columns["sku"]].codes, list(map(sku_id, cells[columns["sku"]].cells)))
    return rows


def _stamps(table: RawTable, batch: Batch, date: int, time: int | None) -> list[NDArray[Any]]:
    """What `split_stamps` finds in the date column, with the time of day from its own column if there is one."""
    day, clock, zone = split_stamps(batch[date])
    if time is None:
        return [day, clock, zone]
    clock, own_zone = times_of_day(batch[time], digits_of_time(table, time))
    return [day, clock, np.where(own_zone == NO_ZONE, zone, own_zone)]


def _row_sums(periods: list[NumberColumn]) -> NumberColumn:
    """The periods as one column, by which totals rows are told. It is blank where they all are."""
    sums, codes = np.unique(sum(each.numbers.values[each.codes] for each in periods), return_inverse=True)
    codes[np.logical_and.reduce([each.blank for each in periods])], values = len(sums), np.append(sums, 0)
    return NumberColumn(codes, Column.of([*map(str, sums), ""]).texts, Numbers(values, values), periods[0].position)
