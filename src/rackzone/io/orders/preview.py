"""An order file as a form shows it: its first rows, the columns chosen and the doubts, even if it is refused."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions, parse_filter
from rackzone.io.orders.columns import Columns
from rackzone.io.orders.doubts import Doubt, Remarks
from rackzone.io.orders.reader import read_source
from rackzone.messages import Message
from rackzone.values.orders import Orders

_ROWS, _COLUMNS = 8, 200


@dataclass(frozen=True)
class Preview:
    """Either `orders` or `faults` is set. `stock` shows a stock file, whose doubts are among these too."""

    orders: Orders | None
    faults: tuple[Message, ...]
    headings: list[str]
    rows: list[list[str]]
    columns: Columns
    doubts: tuple[Doubt, ...]
    stock: "Preview | None"


def preview_orders(paths: Path | Sequence[Path], options: OrderOptions, carried: Sequence[str] = ()) -> Preview:
    """Read the files as `read_with_rules` does, but return a refusal as the preview's `faults`."""
    remarks = Remarks(carried=list(map(parse_filter, carried)))
    try:
        return _preview(remarks, read_source([paths] if isinstance(paths, Path) else [*paths], options, remarks))
    except InputError as refusal:
        return _preview(remarks, None, refusal.messages)


def _preview(remarks: Remarks, orders: Orders | None = None, faults: tuple[Message, ...] = ()) -> Preview:
    table = remarks.table
    headings, sample = (table.headings[:_COLUMNS], table.header.sample[:_ROWS]) if table else ([], [])
    columns = {role: column for role, column in remarks.columns.items() if column < len(headings)}
    rows, stock = [row[:_COLUMNS] for row in sample], _preview(remarks.stock) if remarks.stock else None
    return Preview(orders, faults, headings, rows, columns, tuple(remarks.doubts), stock)
