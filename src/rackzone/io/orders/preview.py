"""An order file as a form shows it: its first rows, the columns chosen and the doubts, even if it is refused."""

from dataclasses import dataclass
from pathlib import Path

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.columns import Columns
from rackzone.io.orders.doubts import Doubt
from rackzone.io.orders.reader import Reader
from rackzone.values.orders import Orders

_ROWS, _COLUMNS = 8, 200


@dataclass(frozen=True)
class Preview:
    """Either `orders` or `error` is set."""

    orders: Orders | None
    error: str
    headings: list[str]
    rows: list[list[str]]
    columns: Columns
    doubts: tuple[Doubt, ...]


def preview_orders(path: Path, options: OrderOptions) -> Preview:
    reader, orders, error = Reader(path, options), None, ""
    try:
        orders = reader.read()
    except InputError as refusal:
        error = str(refusal)
    headings = reader.table.header.headings[:_COLUMNS] if reader.table else []
    rows = (
        [[*row, *[""] * len(headings)][: len(headings)] for row in reader.table.header.sample[:_ROWS]]
        if reader.table
        else []
    )
    chosen = reader.plan.columns if reader.plan else {}
    columns = {role: column for role, column in chosen.items() if column < len(headings)}
    return Preview(orders, error, headings, rows, columns, tuple(reader.findings.doubts))
