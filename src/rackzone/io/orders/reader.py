"""From an order file, and perhaps a stock file, to lines and totes per SKU."""

import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import expect
from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.cleaning import drop_non_data
from rackzone.io.orders.columns import choose_columns, describe_columns, is_none, matches
from rackzone.io.orders.demand import find_demand
from rackzone.io.orders.history import earlier_lines, warn_if_short
from rackzone.io.orders.names import Role
from rackzone.io.orders.opening import open_table, reading
from rackzone.io.orders.remarks import Remarks, counted
from rackzone.io.orders.rows import Rows, load_rows
from rackzone.io.orders.stock import (
    Stock,
    check_overlap,
    describe_space,
    read_stock,
    stock_in_column,
    whole_totes,
)
from rackzone.io.orders.table import SheetChoice, Table
from rackzone.values.orders import Orders


def read_orders(path: str | os.PathLike[str], options: OrderOptions | None = None) -> Orders:
    """Read order lines, or a table with a row per SKU, from a CSV, TSV, xlsx or xls file.

    Nothing is printed: the result's `notes` say how the file was read, and its `warnings` what may be wrong.
    A file that cannot be read without a guess that matters raises InputError.
    """
    options = options or OrderOptions()
    expect("orders", path, str, os.PathLike)
    expect("options", options, OrderOptions)
    files, remarks = [Path(path)], Remarks()
    with reading(files[0]):
        rows = _load(files[0], options, remarks)
        drop_non_data(rows, remarks)
        totes = whole_totes(rows, remarks) if "totes" in rows.columns else None
        stock = None if totes is None else stock_in_column(rows, totes, remarks)
        demand = find_demand(rows, options, None if totes is None else totes > 0, remarks)
        lines = demand.per_sku(len(rows.ids))
        earlier = earlier_lines(rows, demand, options.date_order, remarks)
    ordered = [sku for sku, count in zip(rows.ids, lines.tolist(), strict=True) if count]
    used = {role: column for role, column in rows.columns.items() if role in ("sku", "totes", *demand.roles)}
    remarks.notes[:0] = [
        f"Read {files[0].name} as {demand.kind} ({rows.table.form}).",
        describe_columns(rows.table, used),
        rows.tally(),
        f"That leaves {counted(lines.sum(), 'line')} of {counted(len(ordered), 'SKU')}.",
        demand.assumption,
    ]
    warn_if_short(lines, remarks)

    if options.stock is not None:
        files.append(Path(options.stock))
        stock = _stock_file(files[1], options, rows.table, ordered, remarks)
    if stock is None:
        remarks.notes.append("SKUs take equal space; --totes-column or --stock gives each its own.")
    else:
        describe_space(ordered, stock, remarks)
    with reading(files[0]):
        return _assemble(ordered, lines, earlier, stock, remarks, files)


def _load(path: Path, options: OrderOptions, remarks: Remarks) -> Rows:
    given: dict[Role, str | None] = {
        "sku": options.sku_column,
        "lines": options.lines_column,
        "quantity": options.quantity_column,
        "totes": options.totes_column if options.stock is None else "none",
        "date": options.date_column,
        "order": None,
        "period": None,
    }
    wanted = [name for name in given.values() if name and not is_none(name)]
    sheet = SheetChoice(options.sheet, "--sheet", ("lines", "quantity", "date", "order"))
    table = open_table(path, sheet, options.encoding, wanted, remarks)
    if not any(table.header.headings):
        remarks.notes.append("The table has no headings, so its first row is data.")
    return load_rows(table, choose_columns(table, given, remarks), options.decimal)


def _stock_file(path: Path, options: OrderOptions, orders: Table, ordered: list[str], remarks: Remarks) -> Stock:
    name, own = options.totes_column, Remarks()
    in_orders = name is not None and not is_none(name) and bool(matches(orders, name))
    with reading(path):
        stock = read_stock(path, options, in_orders, own)
        check_overlap(ordered, stock)
    if in_orders:
        own.warnings.append("Its totes are used, not those in the order file's --totes-column.")
    remarks.notes += [f"Stock file {path.name}: {note}" for note in own.notes]
    remarks.warnings += [f"Stock file {path.name}: {warning}" for warning in own.warnings]
    return stock


def _assemble(
    ordered: list[str],
    lines: NDArray[np.float64],
    earlier: NDArray[np.float64] | None,
    stock: Stock | None,
    remarks: Remarks,
    files: list[Path],
) -> Orders:
    idle = [] if stock is None else list(stock.keys() - set(ordered))
    skus, no_lines = ordered + idle, np.zeros(len(idle))
    return Orders(
        skus,
        np.append(lines[lines > 0], no_lines),
        None if stock is None else [stock.get(sku, 1) for sku in skus],
        earlier_lines=None if earlier is None else np.append(earlier[lines > 0], no_lines),
        notes=tuple(remarks.notes),
        warnings=tuple(remarks.warnings),
        files=tuple(os.path.abspath(file) for file in files),
    )
