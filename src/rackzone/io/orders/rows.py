"""The chosen columns of a table in compact form, with a record of the rows dropped."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rackzone.io.orders.columns import Columns
from rackzone.io.orders.names import Role
from rackzone.io.tables.cells import Coded, Mask, cell_text, marked_rows
from rackzone.io.tables.numbers import Numbers
from rackzone.io.tables.remarks import counted, quoted
from rackzone.io.tables.stamps import Stamps
from rackzone.io.tables.table import Table


@dataclass(frozen=True)
class NumberColumn(Coded):
    """The column at `position`, with its distinct cells as numbers."""

    numbers: Numbers
    position: int

    @property
    def unreadable(self) -> Mask:
        return self.where(np.isnan(self.numbers.values))


@dataclass
class Rows:
    """`sku` indexes `ids`, where "" stands for no SKU. `coded` holds filtered and watched columns by position.

    `labelled` marks rows with a word such as 'Total' outside the SKU column. `described` marks those with an
    order number or a description, which a totals row lacks. `order` and `whole` are hashes of each row's order
    number and of all its cells; 0 stands for no order number, and for no line number.
    """

    table: Table
    columns: Columns
    ids: list[str]
    sku: NDArray[np.int32]
    amounts: dict[Role, NumberColumn]
    periods: list[NumberColumn]
    coded: dict[int, Coded]
    negatives: dict[int, int]  # in numeric columns that are not used
    stamps: Stamps | None
    blank_date: Mask | None
    order: NDArray[np.uint64] | None
    whole: NDArray[np.uint64] | None
    labelled: Mask
    described: Mask
    kept: Mask
    is_turned: bool = False  # the signs, so that picks are positive
    dropped: dict[str, int] = field(default_factory=dict)

    @property
    def dated(self) -> Mask:
        return np.zeros(len(self.sku), dtype=bool) if self.stamps is None else self.stamps.days > 0

    @property
    def count(self) -> int:
        """Of those kept."""
        return int(np.count_nonzero(self.kept))

    def with_id(self, of_ids: Any) -> Mask:
        """The rows whose id is marked."""
        return marked_rows(self.sku, of_ids)

    def per_sku(self, among: Mask) -> NDArray[np.intp]:
        return np.bincount(self.sku[among], minlength=len(self.ids))

    def drop(self, rows: Mask, reason: str) -> int:
        """Drop those of the rows that are still kept, and count them under the reason."""
        if count := int(np.count_nonzero(rows & self.kept)):
            self.kept &= ~rows
            self.dropped[reason] = self.dropped.get(reason, 0) + count
        return count

    def cell(self, row: int, column: NumberColumn) -> str:
        """A number cell's place and content, to begin a message with."""
        return f"{self.table.place(row, column.position)}: {quoted(cell_text(column.cells[column.codes[row]]))}"

    def tally(self) -> str:
        read = f"Read {counted(len(self.sku), 'row')}"
        if not self.dropped:
            return f"{read} and dropped none."
        if len(self.dropped) == 1:
            [(reason, count)] = self.dropped.items()
            return f"{read} and dropped {count:,} {reason}."
        reasons = "; ".join(f"{count:,} {reason}" for reason, count in self.dropped.items())
        return f"{read} and dropped {sum(self.dropped.values()):,}: {reasons}."
