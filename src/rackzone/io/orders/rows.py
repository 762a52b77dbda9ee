"""The chosen columns of a table in compact form, with a record of the rows dropped."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.names import LABELS, Role
from rackzone.io.tables.column import Codes, Column, Mask, marked_rows
from rackzone.io.tables.dates import Dates
from rackzone.io.tables.numbers import Numbers
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import flag, give, quoted, refusal
from rackzone.messages import counted

_FEW_ROWS = 20  # so many headings and totals are usual in a short report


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
    explained: set[str] = field(default_factory=set)  # the reasons that the planner chose, or is asked about anyway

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
        """The number of rows that are still kept."""
        return int(np.count_nonzero(self.kept))

    def with_id(self, of_ids: Any) -> Mask:
        return marked_rows(self.sku, of_ids)

    def per_sku(self, among: Mask) -> NDArray[np.intp]:
        np.add.at(rows := np.zeros(len(self.ids), np.intp), self.sku[among], 1)  # bincount would copy the SKUs
        return rows

    def by_id(self, counts: NDArray[Any]) -> dict[str, int]:
        return {sku: int(count) for sku, count in zip(self.ids, counts.tolist(), strict=True) if count > 0}

    def drop(self, rows: Mask, reason: str, is_explained: bool = False) -> int:
        """Drop those of the rows that are still kept, and count them under the reason. Returns their number."""
        if is_explained:
            self.explained.add(reason)
        if count := int(np.count_nonzero(rows & self.kept)):
            self.kept &= ~rows
            self.dropped[reason] += count
        return count

    def first(self, rows: Mask, column: NumberColumn) -> str:
        """The place and content of the first of these rows' cells, to begin a message with."""
        row = int(rows.argmax())
        return f"{self.table.place(row, column.position)}: {quoted(column.cells[column.codes[row]])}"

    def exact(self, columns: Sequence[NumberColumn], is_count: bool, remarks: Remarks) -> NDArray[np.float64]:
        """The values of the texts that these columns share. In a kept row, each must be one definite number."""
        numbers, texts = columns[0].numbers, columns[0].cells

        def first(of_texts: Mask) -> tuple[str, int] | None:
            for column in columns if of_texts.any() else ():
                if (found := column.where(of_texts) & self.kept).any():
                    return self.first(found, column), column.codes[found.argmax()]
            return None

        if bad := first(np.isnan(numbers.values)):
            remedy = f"Correct it, or leave it blank for zero; check {flag('decimal')} if you gave it."
            raise refusal(f"{bad[0]} is not a usable number.", remedy)
        if not (doubtful := first(numbers.ambiguous)):
            return numbers.values
        cell, point, comma = doubtful[0], abs(numbers.values[doubtful[1]]), abs(numbers.rivals[doubtful[1]])
        # Beside bare numbers that all stay below 1000, a count of 1.234 is no fraction; nor is a quantity of 1.230.
        is_whole = is_count or any(text.endswith("0") for text in np.array(texts, object)[numbers.ambiguous])
        if not (is_whole and 0 < max((len(text) for text in texts if text.isdigit()), default=0) <= 3):
            raise refusal(
                f"{cell} can mean {point:g} or {comma:g}, and the column does not show which.",
                f"{flag('decimal', 'point', 'Give')} for {point:g} or {flag('decimal', 'comma')} for {comma:g}.",
            )
        remarks.warn(
            f"In {cell} was read as {max(point, comma):g}, as the other cells are whole numbers.",
            f"If it means {min(point, comma):g}, {give('decimal', 'point' if point < comma else 'comma')}.",
        )
        return np.where(np.abs(numbers.values) < np.abs(numbers.rivals), numbers.rivals, numbers.values)

    def warn_if_most_dropped(self, remarks: Remarks) -> None:
        """Warn where rules that nobody asked for have dropped more rows than they have left."""
        reasons = {reason: count for reason, count in self.dropped.items() if reason not in self.explained}
        if (count := sum(reasons.values())) > max(_FEW_ROWS, len(self.kept) / 2):
            why = "; ".join(f"{count:,} {reason}" for reason, count in reasons.items())
            problem = f"Most rows were dropped, {count:,} of {len(self.kept):,}: {why}."
            remarks.warn(problem, f"Check that the {counted(self.count, 'row')} left are all the picks.")

    def describe(self, roles: Collection[str]) -> str:
        titles: dict[str, str] = {role: self.table.title(c) for role, c in self.columns.items() if role in roles}
        return f"Columns: {', '.join(f'{label} = {titles[role]}' for role, label in LABELS.items() if role in titles)}."

    def tally(self) -> str:
        reasons = "; ".join(f"{count:,} {reason}" for reason, count in self.dropped.items()) or "none"
        total = f"{self.dropped.total():,}: " * (len(self.dropped) > 1)
        return f"Read {counted(len(self.kept), 'row')} and dropped {total}{reasons}."
