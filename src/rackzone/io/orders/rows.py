"""The chosen columns of a table in compact form, with a record of the rows dropped."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.io.orders import limits
from rackzone.io.orders.columns import Columns
from rackzone.io.orders.names import Role
from rackzone.io.orders.numbers import Numbers, is_number, parse_numbers
from rackzone.io.orders.remarks import counted, quoted
from rackzone.io.orders.stamps import CELL, Stamps, split_stamps
from rackzone.io.orders.table import Table, cell_text
from rackzone.io.orders.total_words import says_total

Mask = NDArray[np.bool_]

_NUMERIC: tuple[Role, ...] = ("lines", "quantity", "totes")
_EDGES = re.compile(r"^[\s\ufeff\u200b\x1a]+|[\s\ufeff\u200b\x1a]+$")
_TEXT_GUARD = re.compile(r"""="(.*)"|'([-=+@'＝＋－＠].*|\d+)""", re.S)  # how a CSV keeps Excel from changing an id


@dataclass(frozen=True)
class NumberColumn:
    """Each row's index into the column's distinct cells, and those as numbers."""

    codes: NDArray[np.int32]
    cells: list[object]
    numbers: Numbers

    def where(self, of_cells: Any) -> Mask:
        """The rows whose cell is marked."""
        marked = np.asarray(of_cells, dtype=bool)
        return marked[self.codes] if marked.any() else np.zeros(len(self.codes), dtype=bool)

    @property
    def blank(self) -> Mask:
        return self.where([not str(cell).strip() for cell in self.cells])


@dataclass
class Rows:
    """`sku` indexes `ids`, where "" stands for no SKU.

    `labelled` marks rows with a word such as 'Total' outside the SKU column. `described` marks those with an
    order number or a description, which a totals row lacks.
    """

    table: Table
    columns: Columns
    ids: list[str]
    sku: NDArray[np.int32]
    amounts: dict[Role, NumberColumn]
    stamps: Stamps | None
    labelled: Mask
    described: Mask
    kept: Mask
    dropped: dict[str, int] = field(default_factory=dict)

    def with_id(self, of_ids: Any) -> Mask:
        """The rows whose id is marked."""
        marked = np.asarray(of_ids, dtype=bool)
        return marked[self.sku] if marked.any() else np.zeros(len(self.sku), dtype=bool)

    def drop(self, rows: Mask, reason: str) -> int:
        """Drop those of the rows that are still kept, and count them under the reason."""
        if count := int(np.count_nonzero(rows & self.kept)):
            self.kept &= ~rows
            self.dropped[reason] = self.dropped.get(reason, 0) + count
        return count

    def cell(self, row: int, role: Role) -> str:
        """A number cell's place and content, to begin a message with."""
        column = self.amounts[role]
        content = quoted(cell_text(column.cells[column.codes[row]]))
        return f"{self.table.place(row, self.columns[role])}: {content}"

    def tally(self) -> str:
        read = f"Read {counted(len(self.sku), 'row')}"
        if not self.dropped:
            return f"{read} and dropped none."
        if len(self.dropped) == 1:
            [(reason, count)] = self.dropped.items()
            return f"{read} and dropped {count:,} {reason}."
        reasons = "; ".join(f"{count:,} {reason}" for reason, count in self.dropped.items())
        return f"{read} and dropped {sum(self.dropped.values()):,}: {reasons}."


def load_rows(table: Table, columns: Columns, decimal: str | None) -> Rows:
    coded = {columns[role] for role in ("sku", *_NUMERIC) if role in columns}
    date = columns.get("date")
    description = _description_column(table, columns)
    first = next((column for column in range(len(table.header.headings)) if any(table.header.cells(column))), 0)
    labels = {first, description, date} - coded - {None}
    dtypes = {
        column: "O" if column in coded else CELL if column == date else "S16"
        for column in coded | labels
        if column is not None
    }
    distinct: dict[int, dict[object, int]] = {column: {} for column in coded}
    parts: dict[int | str, list[NDArray[Any]]] = defaultdict(list)
    for chunk in table.chunks(dtypes):
        for column in coded:
            parts[column].append(_encode(chunk[column], distinct[column]))
            if len(distinct[column]) > limits.DISTINCT_VALUES:
                raise InputError(
                    f"column {table.title(column)} has over {limits.DISTINCT_VALUES:,} different values, "
                    "the limit. Check that it is the right column."
                )
        if date is not None:
            stamps = split_stamps(chunk[date])
            parts["days"].append(stamps.days)
            parts["clock"].append(stamps.clock)
        labelled, described = np.zeros((2, len(chunk[columns["sku"]])), dtype=bool)
        for column in dtypes.keys() - coded:
            labelled |= says_total(chunk[column])
        if description is not None:
            described = (chunk[description].astype("S1").view(np.uint8) > ord(" ")) & ~labelled
        parts["labelled"].append(labelled)
        parts["described"].append(described)
    if not parts:
        raise InputError("there are headings but no rows below them. Export the data again.")

    whole = {key: np.concatenate(parts.pop(key)) for key in list(parts)}
    amounts = {}
    for role in _NUMERIC:
        if role in columns:
            cells = list(distinct[columns[role]])
            amounts[role] = NumberColumn(whole[columns[role]], cells, parse_numbers(cells, decimal))
    ids: dict[str, int] = {}
    merged = [ids.setdefault(_sku_id(cell), len(ids)) for cell in distinct[columns["sku"]]]
    sku = whole[columns["sku"]]
    return Rows(
        table,
        columns,
        list(ids),
        sku if len(ids) == len(merged) else np.array(merged, dtype=np.int32)[sku],
        amounts,
        None if date is None else Stamps(whole["days"], whole["clock"]),
        whole["labelled"],
        whole["described"],
        kept=np.ones(len(sku), dtype=bool),
    )


def _description_column(table: Table, columns: Columns) -> int | None:
    """The order number, or else the first unused column that mostly holds text."""
    if "order" in columns:
        return columns["order"]
    for column in range(len(table.header.headings)):
        if column not in columns.values():
            cells = table.header.cells(column)
            if 2 * sum(bool(cell) and not is_number(cell) for cell in cells) >= len(cells):
                return column
    return None


def _encode(cells: NDArray[np.object_], known: dict[object, int]) -> NDArray[np.int32]:
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    return np.array([known.setdefault(cell, len(known)) for cell in distinct.tolist()], dtype=np.int32)[codes]


def _sku_id(cell: object) -> str:
    text = cell_text(cell).strip()
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _EDGES.sub("", text))
    if guarded := _TEXT_GUARD.fullmatch(text):
        return guarded[2] or guarded[1].replace('""', '"')
    return text
