"""Totes per SKU, and the space that each SKU gets."""

import numpy as np
from numpy.typing import NDArray

from rackzone.io.orders.amounts import exact_values
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.ids import folded
from rackzone.io.orders.rows import TableRows
from rackzone.io.tables.wording import counted, flag, give, listed, quoted, refusal

Totes = dict[str, int]  # by SKU


def whole_totes(rows: TableRows, remarks: Remarks, option: str) -> NDArray[np.float64]:
    """Each kept row's totes, and 0 for the others. A part-filled tote takes a whole slot."""
    column = rows.amounts["totes"]
    totes = np.where(rows.kept, exact_values(rows, [column], True, remarks)[column.codes], 0)
    if (totes < 0).any():
        raise refusal(f"{rows.first(totes < 0, column)} is negative.", "Give 0 totes or more.")
    if not totes.any():
        problem = f"no SKU has any totes in column {rows.table.title(column.position)}."
        raise refusal(problem, f"Name another with {flag(option)}, or {give(option, 'none')}.")
    whole = np.ceil(totes - 1e-9)  # a formula's 3.0000000000000004 is 3
    if parts := np.count_nonzero(whole - totes > 1e-9):
        remarks.note(f"Fractions of a tote were rounded up in {counted(parts, 'row')}.")
    return whole


def stock_in_column(rows: TableRows, remarks: Remarks) -> Totes:
    """The order file states a SKU's stock on each of its rows, so the rows must agree and are not summed."""
    totes, most = whole_totes(rows, remarks, "totes_column"), np.zeros(len(rows.ids))
    np.maximum.at(most, rows.sku, totes)
    if (differs := (totes > 0) & (totes != most[rows.sku])).any():
        sku = rows.sku[differs.argmax()]
        other = rows.table.place(int(((rows.sku == sku) & (totes == most[sku])).argmax()))
        raise refusal(
            f"{rows.first(differs, rows.amounts['totes'])} conflicts with the {most[sku]:,.0f} totes that SKU "
            f"{quoted(rows.ids[sku])} has in {other}.",
            f"Give each SKU one figure, list its locations in {flag('stock')}, or {give('totes_column', 'none')}.",
        )
    if np.count_nonzero(totes) > np.count_nonzero(most):
        remarks.note("Totes repeated on the rows of one SKU count once.")
    return by_id(rows, most)


def describe_space(ordered: list[str], idle: list[str], stock: Totes | None, remarks: Remarks) -> None:
    if stock is None:
        unpicked = f" Those without a pick keep theirs ({len(idle):,} here)." * bool(idle)
        remarks.note(f"SKUs take equal space; {flag('totes_column')} or {flag('stock')} gives each its own.{unpicked}")
        return
    missing = sorted(sku for sku in ordered if sku not in stock)
    remarks.note(
        f"SKUs are ranked by lines per tote, with {sum(stock.values()):,} totes in stock. "
        f"Stocked SKUs with no orders keep their space ({len(idle):,} here); "
        f"ordered SKUs with no stock get one tote ({len(missing):,} here)."
    )
    if len(missing) > len(ordered) / 10:
        which = f"{len(missing):,} of {counted(len(ordered), 'ordered SKU')} ({listed(missing, 3)})"
        remarks.warn(f"No stock is given for {which}. One tote each may rank them too high.", id_remedy(missing, idle))


def id_remedy(ordered: list[str], stocked: list[str]) -> str:
    if set(map(folded, ordered)).isdisjoint(map(folded, stocked)):
        return "Ids must match exactly; check both columns."
    return f"Ids must match exactly, but some differ in letter case or leading zeros: {give('fold_ids', 'true')}."


def by_id(rows: TableRows, totes: NDArray[np.float64] | NDArray[np.intp]) -> Totes:
    return {sku: int(count) for sku, count in zip(rows.ids, totes.tolist(), strict=True) if count > 0}
