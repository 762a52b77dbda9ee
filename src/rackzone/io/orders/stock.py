"""Totes per SKU, and the space that each SKU gets."""

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.io.orders.amounts import exact_values
from rackzone.io.orders.rows import Rows
from rackzone.io.tables.remarks import Remarks, counted, listed, quoted

Stock = dict[str, int]


def whole_totes(rows: Rows, remarks: Remarks) -> NDArray[np.float64]:
    """Each kept row's totes, and 0 for the others. A part-filled tote takes a whole slot."""
    totes = np.where(rows.kept, exact_values(rows, rows.amounts["totes"], True, remarks), 0)
    if (negative := totes < 0).any():
        raise InputError(
            f"{rows.cell(int(negative.argmax()), rows.amounts['totes'])} is negative. Give 0 totes or more."
        )
    whole = np.ceil(totes - 1e-9)  # a formula's 3.0000000000000004 is 3
    if parts := int(np.count_nonzero(whole - totes > 1e-9)):
        remarks.notes.append(f"Fractions of a tote were rounded up in {counted(parts, 'row')}.")
    return whole


def stock_in_column(rows: Rows, remarks: Remarks) -> Stock:
    """The order file states a SKU's stock on each of its rows, so the rows must agree and are not summed."""
    totes, most = whole_totes(rows, remarks), np.zeros(len(rows.ids))
    np.maximum.at(most, rows.sku, totes)
    stated = totes > 0
    if (differs := stated & (totes != most[rows.sku])).any():
        row = int(differs.argmax())
        sku = rows.sku[row]
        other = int(((rows.sku == sku) & (totes == most[sku])).argmax())
        raise InputError(
            f"{rows.cell(row, rows.amounts['totes'])} conflicts with the {most[sku]:,.0f} totes that SKU "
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
    return by_id(rows, most)


def describe_space(ordered: list[str], idle: list[str], stock: Stock | None, remarks: Remarks) -> None:
    if stock is None:
        unpicked = f" Those without a pick keep theirs ({len(idle):,} here)." * bool(idle)
        remarks.notes.append(f"SKUs take equal space; --totes-column or --stock gives each its own.{unpicked}")
        return
    missing = sorted(sku for sku in ordered if sku not in stock)
    remarks.notes.append(
        f"SKUs are ranked by lines per tote, with {sum(stock.values()):,} totes in stock. "
        f"Stocked SKUs with no orders keep their space ({len(idle):,} here); "
        f"ordered SKUs with no stock get one tote ({len(missing):,} here)."
    )
    if len(missing) > len(ordered) / 10:
        remarks.warnings.append(
            f"No stock is given for {len(missing):,} of {counted(len(ordered), 'ordered SKU')} "
            f"({listed(missing, 3)}). One tote each may rank them too high; check that the ids match."
        )


def by_id(rows: Rows, totes: NDArray[np.float64] | NDArray[np.intp]) -> Stock:
    return {sku: int(count) for sku, count in zip(rows.ids, totes.tolist(), strict=True) if count > 0}
