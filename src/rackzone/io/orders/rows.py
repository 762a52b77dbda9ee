"""The chosen columns of a table in compact form, with a record of the rows dropped."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rackzone.io.orders.names import Role
from rackzone.io.tables.column import Codes, Column, Mask, marked_rows
from rackzone.io.tables.dates import Dates
from rackzone.io.tables.numbers import Numbers
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import counted, quoted


@dataclass(frozen=True)
class NumberColumn(Column):
    """The column at `position`, with its different texts as numbers."""

    numbers: Numbers
    position: int

    @property
    def unreadable(self) -> Mask:
        return self.where(np.isnan(self.numbers.values))


@dataclass
class TableRows:
    """No row is ever removed: `kept` marks those that still count, and `dropped` counts the others by reason."""

    table: RawTable
    columns: dict[Role, int]
    cells: dict[int, Column]  # by position
    amounts: dict[Role, NumberColumn]
    periods: list[NumberColumn]
    dates: Dates | None
    labelled: Mask  # with a word such as 'Total' outside the SKU column
    described: Mask  # with an order number or a description, which a totals row lacks
    kept: Mask
    ids: list[str] = field(default_factory=list)  # "" stands for no SKU
    sku: NDArray[np.int32] = field(default_factory=lambda: np.zeros(0, np.int32))  # an index into `ids`
    dropped: Counter[str] = field(default_factory=Counter)

    def identify(self, codes: Codes, ids: Sequence[str]) -> None:
        """Give each row the id with its code. Equal ids become one SKU."""
        numbers: dict[str, int] = {}
        self.sku = np.array([numbers.setdefault(sku, len(numbers)) for sku in ids], np.int32)[codes]
        self.ids = list(numbers)

    @property
    def order(self) -> Column | None:
        return self.cells.get(self.columns.get("order", -1))

    @property
    def dated(self) -> Mask:
        return np.zeros_like(self.kept) if self.dates is None else self.dates.written

    @property
    def count(self) -> int:
        """Of those kept."""
        return int(np.count_nonzero(self.kept))

    def with_id(self, of_ids: Any) -> Mask:
        return marked_rows(self.sku, of_ids)

    def per_sku(self, among: Mask) -> NDArray[np.intp]:
        return np.bincount(self.sku[among], minlength=len(self.ids))

    def drop(self, rows: Mask, reason: str) -> int:
        """Drop those of the rows that are still kept, and count them under the reason."""
        if count := int(np.count_nonzero(rows & self.kept)):
            self.kept &= ~rows
            self.dropped[reason] += count
        return count

    def first(self, rows: Mask, column: NumberColumn) -> str:
        """The place and content of the first of these rows' cells, to begin a message with."""
        row = int(rows.argmax())
        return f"{self.table.place(row, column.position)}: {quoted(column.cells[column.codes[row]])}"

    def tally(self) -> str:
        reasons = "; ".join(f"{count:,} {reason}" for reason, count in self.dropped.items()) or "none"
        total = f"{self.dropped.total():,}: " * (len(self.dropped) > 1)
        return f"Read {counted(len(self.kept), 'row')} and dropped {total}{reasons}."
