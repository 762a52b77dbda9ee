"""An order file as a form shows it: its first rows, the columns chosen and the doubts, even if it is refused."""

from dataclasses import dataclass
from pathlib import Path

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.columns import Columns
from rackzone.io.orders.doubts import Doubt, Findings
from rackzone.io.orders.reader import read_source
from rackzone.values.orders import Orders

_ROWS, _COLUMNS = 8, 200


@dataclass(frozen=True)
class Preview:
    """Either `orders` or `error` is set. `stock` shows a stock file, whose doubts are among these too."""

    orders: Orders | None
    error: str
    headings: list[str]
    rows: list[list[str]]
    columns: Columns
    doubts: tuple[Doubt, ...]
    stock: "Preview | None"


def preview_orders(path: Path, options: OrderOptions) -> Preview:
    findings = Findings()
    try:
        return _preview(findings, read_source(path, options, findings), "")
    except InputError as refusal:
        return _preview(findings, None, str(refusal))


def _preview(findings: Findings, orders: Orders | None, error: str) -> Preview:
    header = findings.table.header if findings.table else None
    headings, sample = (header.headings[:_COLUMNS], header.sample[:_ROWS]) if header else ([], [])
    rows = [[*row, *[""] * len(headings)][: len(headings)] for row in sample]
    columns = {role: column for role, column in findings.columns.items() if column < len(headings)}
    stock = _preview(findings.stock, None, "") if findings.stock else None
    return Preview(orders, error, headings, rows, columns, tuple(findings.doubts), stock)
