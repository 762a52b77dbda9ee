"""One pass over a table, which keeps a few bytes of each row."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.io.orders.columns import Columns
from rackzone.io.orders.ids import sku_id
from rackzone.io.orders.names import Role
from rackzone.io.orders.rows import NumberColumn, Rows
from rackzone.io.orders.total_words import says_total
from rackzone.io.tables import limits
from rackzone.io.tables.cells import Coded, Coder, as_bytes, hashed, is_cut, is_filled, is_negative, of_each, stirred
from rackzone.io.tables.numbers import Numbers, is_number, parse_numbers
from rackzone.io.tables.stamps import CELL, Stamps, split_stamps
from rackzone.io.tables.table import CODED, Chunk, Table

_NUMERIC: tuple[Role, ...] = ("lines", "quantity", "totes")


@dataclass(frozen=True)
class Extras:
    """Columns to load beside those with a role, by position. A `watched` one is let go beyond so many values.

    Of the `signed` ones, only the negative cells are counted. `whole` asks for a hash of each row.
    """

    needed: Sequence[int] = ()
    watched: Mapping[int, int] = field(default_factory=dict)
    periods: Sequence[int] = ()
    signed: Sequence[int] = ()
    whole: bool = False


def load_rows(table: Table, columns: Columns, extras: Extras, decimal: str | None) -> Rows:
    long: set[int] = set()
    while cut := (loader := _Loader(table, columns, extras, long)).load():
        long |= cut
    if not loader.parts:
        raise InputError("there are headings but no rows below them. Export the data again.")
    return loader.finish(decimal)


class _Loader:
    def __init__(self, table: Table, columns: Columns, extras: Extras, long: set[int]) -> None:
        self.table, self.columns, self.extras, self.long = table, columns, extras, long
        header, date = table.header, columns.get("date")
        data = {columns[role] for role in ("sku", *_NUMERIC) if role in columns} | set(extras.periods)
        self.optional = set(extras.watched) - data - set(extras.needed)
        self.coders = {column: Coder() for column in (*data, *extras.needed, *extras.watched)}
        self.coders |= dict.fromkeys(extras.periods, Coder())  # so that one decimal mark holds for all periods
        self.description = _description_column(table, columns, data)
        first = next((column for column in range(len(header.headings)) if any(header.cells(column))), 0)
        self.labels = {column for column in (first, self.description, date) if column is not None} - data
        # A column without a heading may number the rows of the file.
        self.compared = [c for c, name in enumerate(header.headings) if name or c in data] if extras.whole else []
        read = {*self.labels, *self.compared, *extras.signed, *self.coders}
        self.widths = {c: CELL if c in long or not table.is_text else _width(table, c) for c in read}
        self.dtypes = self.widths | {c: CODED for c in self.coders if c in long or not table.is_text}
        self.parts: dict[int | str, list[NDArray[Any]]] = defaultdict(list)
        self.negatives = dict.fromkeys(extras.signed, 0)

    def load(self) -> set[int]:
        """Gives up, and returns their columns, if cells that count whole are too long for their bytes."""
        for chunk in self.table.chunks(self.dtypes):
            exact = {*self.coders, self.columns.get("date", -1)} & chunk.keys() - self.long
            if cut := {c for c in exact if not isinstance(part := chunk[c], Coded) and is_cut(part)}:
                return cut
            self._add(chunk)
        return set()

    def _add(self, chunk: Chunk) -> None:
        def each(column: int, find: Any) -> Any:
            return of_each(chunk[column], self.widths[column], find)

        hashes = cache(lambda column: each(column, hashed))
        parts, columns = self.parts, self.columns
        for column in list(self.coders):
            self._add_codes(column, chunk[column])
        labelled = np.zeros(len(parts[columns["sku"]][-1]), dtype=bool)
        for column in self.labels:
            labelled |= each(column, says_total)
        parts["labelled"].append(labelled)
        parts["described"].append(~labelled & (self.description is not None and each(self.description, is_filled)))
        if "date" in columns:
            stamps = split_stamps(cells := as_bytes(chunk[columns["date"]], self.widths[columns["date"]]))
            parts["days"].append(stamps.days)
            parts["clock"].append(stamps.clock)
            parts["blank_date"].append(~is_filled(cells))
        if "order" in columns:
            parts["order"].append(hashes(columns["order"]))
        if self.compared:
            whole = np.ones(len(labelled), dtype=np.uint64)
            for column in self.compared:
                is_coded = column in self.coders and column not in self.optional  # to the file's end
                whole = stirred(whole + (parts[column][-1].astype(np.uint64) if is_coded else hashes(column)))
            parts["whole"].append(whole * each(columns["line"], is_filled) if "line" in columns else whole)
        for column in self.negatives:
            self.negatives[column] += int(np.count_nonzero(each(column, is_negative)))

    def _add_codes(self, column: int, part: Any) -> None:
        self.parts[column].append(self.coders[column].codes(part))
        known = self.coders[column].known
        if column in self.optional and len(known) > self.extras.watched[column]:
            del self.coders[column], self.parts[column]
        elif len(known) > limits.DISTINCT_VALUES:
            raise InputError(
                f"column {self.table.title(column)} has over {limits.DISTINCT_VALUES:,} different values, "
                "the limit. Check that it is the right column."
            )

    def finish(self, decimal: str | None) -> Rows:
        whole = {key: np.concatenate(self.parts.pop(key)) for key in list(self.parts)}
        columns, extras = self.columns, self.extras
        known = {column: coder.known for column, coder in self.coders.items()}

        def numeric(positions: Sequence[int]) -> list[NumberColumn]:
            cells = list(known[positions[0]]) if positions else []
            numbers = parse_numbers(cells, decimal)
            return [NumberColumn(whole[position], cells, numbers, position) for position in positions]

        amounts: dict[Role, NumberColumn] = {role: numeric([columns[role]])[0] for role in _NUMERIC if role in columns}
        if periods := numeric(extras.periods):
            amounts = {"lines": _row_sums(periods), **amounts}
        ids: dict[str, int] = {}
        merged = np.array([ids.setdefault(sku_id(cell), len(ids)) for cell in known[columns["sku"]]], np.int32)
        sku = whole[columns["sku"]]
        return Rows(
            self.table,
            columns,
            list(ids),
            sku.astype(np.int32, copy=False) if len(ids) == len(merged) else merged[sku],
            amounts,
            periods,
            {c: Coded(whole[c], list(known[c])) for c in (*extras.needed, *extras.watched) if c in known},
            self.negatives,
            Stamps(whole["days"], whole["clock"]) if "date" in columns else None,
            whole.get("blank_date"),
            whole.get("order"),
            whole.get("whole"),
            whole["labelled"],
            whole["described"],
            kept=np.ones(len(sku), dtype=bool),
        )


def _width(table: Table, column: int) -> str:
    """Bytes enough for cells a good deal longer than those sampled. Narrow ones are faster."""
    longest = max((len(cell.encode(errors="replace")) for cell in table.header.cells(column)), default=0)
    return "S16" if 0 < longest <= 6 else "S24" if 0 < longest <= 14 else CELL


def _description_column(table: Table, columns: Columns, data: set[int]) -> int | None:
    """The order number, or else the first unused column that mostly holds text."""
    if "order" in columns:
        return columns["order"]
    for column in range(len(table.header.headings)):
        if column not in data and column not in columns.values():
            cells = table.header.cells(column)
            if 2 * sum(bool(cell) and not is_number(cell) for cell in cells) >= len(cells):
                return column
    return None


def _row_sums(periods: list[NumberColumn]) -> NumberColumn:
    """The periods as one column, by which totals rows are told. It is blank where they all are."""
    values, is_blank = periods[0].numbers.values, np.array([not str(cell).strip() for cell in periods[0].cells])
    sums, blank = np.zeros(len(periods[0].codes)), np.ones(len(periods[0].codes), dtype=bool)
    for period in periods:
        sums += values[period.codes]
        blank &= is_blank[period.codes]
    distinct, codes = np.unique(sums, return_inverse=True)
    codes[blank], numbers = len(distinct), np.append(distinct, 0)
    return NumberColumn(codes, [*distinct.tolist(), ""], Numbers(numbers, numbers), periods[0].position)
