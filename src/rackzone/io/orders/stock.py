"""Totes per SKU, from a column of the order file or from a stock file."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.cleaning import drop_non_data, exact_values
from rackzone.io.orders.columns import choose_columns, describe_columns, is_none, matches, missing_column
from rackzone.io.orders.decoding import needs_code_page
from rackzone.io.orders.opening import open_table
from rackzone.io.orders.remarks import Remarks, counted, listed, quoted
from rackzone.io.orders.rows import Rows, load_rows
from rackzone.io.orders.table import SheetChoice, Table

Stock = dict[str, int]


def whole_totes(rows: Rows, remarks: Remarks) -> NDArray[np.float64]:
    """Each kept row's totes, and 0 for the others. A part-filled tote takes a whole slot."""
    totes = np.where(rows.kept, exact_values(rows, "totes", remarks), 0)
    if (negative := totes < 0).any():
        raise InputError(f"{rows.cell(int(negative.argmax()), 'totes')} is negative. Give 0 totes or more.")
    whole = np.ceil(totes - 1e-9)  # a formula's 3.0000000000000004 is 3
    if parts := int(np.count_nonzero(whole - totes > 1e-9)):
        remarks.notes.append(f"Fractions of a tote were rounded up in {counted(parts, 'row')}.")
    return whole


def stock_in_column(rows: Rows, totes: NDArray[np.float64], remarks: Remarks) -> Stock:
    """The order file states a SKU's stock on each of its rows, so the rows must agree and are not summed."""
    most = np.zeros(len(rows.ids))
    np.maximum.at(most, rows.sku, totes)
    stated = totes > 0
    if (differs := stated & (totes != most[rows.sku])).any():
        row = int(differs.argmax())
        sku = rows.sku[row]
        other = int(((rows.sku == sku) & (totes == most[sku])).argmax())
        raise InputError(
            f"{rows.cell(row, 'totes')} conflicts with the {most[sku]:,.0f} totes that SKU "
            f"{quoted(rows.ids[sku])} has in row {rows.table.row_number(other):,}. Give each SKU one figure, "
            "list stock by location in a --stock file, or give --totes-column none."
        )
    if not stated.any():
        raise InputError(
            f"no SKU has any totes in column {rows.table.title(rows.columns['totes'])}. "
            "Name another with --totes-column, or give --totes-column none."
        )
    if np.count_nonzero(stated) > np.count_nonzero(most):
        remarks.notes.append("Totes repeated on the rows of one SKU count once.")
    return _by_id(rows, most)


def read_stock(path: Path, options: OrderOptions, totes_elsewhere: bool, remarks: Remarks) -> Stock:
    """A stock file's rows may be locations, so those of one SKU are summed.

    The order file's column names apply here too where they fit. `totes_elsewhere` says that the order file
    has the column named by `totes_column`; if not, this file must.
    """
    totes_name = None if is_none(options.totes_column) else options.totes_column
    names = (options.stock_sku_column or options.sku_column, options.stock_totes_column or totes_name)
    sheet = SheetChoice(options.stock_sheet, "--stock-sheet", ("totes",))
    # --encoding is meant for the order file, and for this one only if it does not show its own.
    encoding = options.encoding if options.encoding and needs_code_page(path) else None
    table = open_table(path, sheet, encoding, list(filter(None, names)), remarks)
    sku = options.stock_sku_column or _if_present(table, options.sku_column)
    totes = options.stock_totes_column or (_if_present(table, totes_name) if totes_elsewhere else totes_name)
    columns = choose_columns(table, {"sku": sku, "totes": totes}, remarks, "--stock-")
    if "totes" not in columns:
        raise missing_column(table, "a count of totes (not of pieces)", "--stock-totes-column")

    rows = load_rows(table, columns, options.decimal)
    drop_non_data(rows, remarks)
    per_row = whole_totes(rows, remarks)
    rows.drop(per_row == 0, "with no totes")
    stock = _by_id(rows, np.bincount(rows.sku, per_row, minlength=len(rows.ids)))
    if not stock:
        raise InputError(
            f"no SKU has any totes in column {table.title(columns['totes'])}. Name another with --stock-totes-column."
        )
    remarks.notes.insert(0, f"{table.form}. {describe_columns(table, columns)} {rows.tally()}")
    if len(np.unique(per_row[rows.kept])) == np.count_nonzero(rows.kept) >= 20:
        remarks.warnings.append(
            f"No two rows have the same number in {table.title(columns['totes'])}, so it may hold the totes' ids. "
            "It was read as counts; if that is wrong, name a column of counts with --stock-totes-column."
        )
    if np.count_nonzero(rows.kept) > len(stock):
        remarks.notes.append("Rows of the same SKU were taken as its locations, and their totes summed.")
    return stock


def check_overlap(ordered: list[str], stock: Stock) -> None:
    if stock.keys().isdisjoint(ordered):
        raise InputError(
            f"none of its SKUs ({listed(stock, 3)}) is among those ordered ({listed(ordered, 3)}). Ids must "
            "match exactly, with leading zeros and letter case; check --stock-sku-column."
        )


def describe_space(ordered: list[str], stock: Stock, remarks: Remarks) -> None:
    missing = sorted(sku for sku in ordered if sku not in stock)
    idle = len(stock) - (len(ordered) - len(missing))
    remarks.notes.append(
        f"SKUs are ranked by lines per tote, with {sum(stock.values()):,} totes in stock. "
        f"Stocked SKUs with no orders keep their space ({idle:,} here); "
        f"ordered SKUs with no stock get one tote ({len(missing):,} here)."
    )
    if len(missing) > len(ordered) / 10:
        remarks.warnings.append(
            f"No stock is given for {len(missing):,} of {counted(len(ordered), 'ordered SKU')} "
            f"({listed(missing, 3)}). One tote each may rank them too high; check that the ids match."
        )


def _if_present(table: Table, name: str | None) -> str | None:
    return name if name and not name.isdigit() and matches(table, name) else None


def _by_id(rows: Rows, totes: NDArray[np.float64] | NDArray[np.intp]) -> Stock:
    return {sku: int(count) for sku, count in zip(rows.ids, totes.tolist(), strict=True) if count > 0}
