"""From an order file to lines per SKU."""

import os

import pandas as pd

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from rackzone.orders import Orders


def read_orders(path: str | os.PathLike[str], options: OrderOptions | None = None) -> Orders:
    """Read a plain CSV of order lines, or of lines per SKU."""
    options = options or OrderOptions()
    try:
        table = pd.read_csv(path, dtype=str, na_filter=False, encoding=options.encoding or "utf-8-sig")
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({error}). Give a CSV file.") from None

    def column(given: str | None, *usual: str) -> str | None:
        return next((name for name in table if name == given or (not given and name.lower() in usual)), None)

    sku = column(options.sku_column, "sku", "stockcode")
    if sku is None:
        raise InputError(f"{path}: no SKU column among {', '.join(table)}. Name it with --sku-column.")
    rows = len(table)
    if quantity := column(options.quantity_column, "quantity", "pcs"):
        table = table[table[quantity].astype(float) > 0]
    count, space = column(options.lines_column, "lines"), column(options.totes_column, "totes")
    weight = table[count].astype(float) if count else pd.Series(1.0, table.index)
    lines = weight.groupby(table[sku]).sum()
    totes = table[space].astype(float).groupby(table[sku]).max() if space else None
    earlier = None
    if date := column(options.date_column, "date", "invoicedate"):
        time = pd.to_datetime(table[date])
        earlier = (weight * (time <= time.quantile(0.7))).groupby(table[sku]).sum()
    notes = (f"Read {rows:,} rows and dropped {rows - len(table):,} with a quantity of zero or less.",)
    return Orders(
        lines.index, lines, totes, earlier_lines=earlier, notes=notes, files=(os.path.abspath(path),)
    )
