"""Totes per SKU, from a column of the orders or from a stock file, and the space that each SKU gets."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.choosing import apply_filters, place_filters, report_parts, skip_hidden
from rackzone.io.orders.cleaning import drop_non_data
from rackzone.io.orders.columns import available, choose_columns, codes_column, is_none, matches, named_columns
from rackzone.io.orders.dividers import notice_dividers, watched_columns
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.ids import fold_ids, folded, join_variants, sku_id
from rackzone.io.orders.loading import load_rows
from rackzone.io.orders.names import Role, role_of
from rackzone.io.orders.plan import Plan
from rackzone.io.orders.repeats import repeats_among
from rackzone.io.orders.rows import TableRows
from rackzone.io.tables.decoding import needs_code_page
from rackzone.io.tables.header import HeaderHints
from rackzone.io.tables.opening import open_table
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import flag, give, listed, quoted, refusal
from rackzone.messages import Message, as_message, counted
from rackzone.values.stock_list import StockList

Totes = dict[str, int]  # by SKU


def _whole_totes(rows: TableRows, remarks: Remarks, option: str) -> NDArray[np.float64]:
    """Each kept row's totes, and 0 for the others. A part-filled tote takes a whole slot."""
    column = rows.amounts["totes"]
    totes = np.where(rows.kept, rows.exact([column], True, remarks)[column.codes], 0)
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
    totes, most = _whole_totes(rows, remarks, "totes_column"), np.zeros(len(rows.ids))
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
    return rows.by_id(most)


def describe_space(ordered: list[str], idle: list[str], stock: Totes, remarks: Remarks) -> None:
    if not stock:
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
        remarks.warn(f"No stock is given for {which}. One tote each may rank them too high.", _id_remedy(missing, idle))


def _id_remedy(ordered: list[str], stocked: list[str]) -> str:
    if set(map(folded, ordered)).isdisjoint(map(folded, stocked)):
        return "Ids must match exactly; check both columns."
    return f"Ids must match exactly, but some differ in letter case or leading zeros: {give('fold_ids', 'true')}."


def read_stock(
    path: Path, options: OrderOptions, orders: RawTable, plan: Plan, ordered: list[str], remarks: Remarks
) -> tuple[Totes, StockList | None]:
    """A stock file's rows may be locations, so those of one SKU are summed."""

    def told(text: str) -> str:
        return text and Message(as_message(text).problem, as_message(text).remedy, file=f"Stock file {path.name}")

    remarks.stock = own = Remarks()
    named = options.stock_sku_column or options.sku_column, options.stock_totes_column or options.totes_column
    # --encoding is meant for the order file, and for this one only if it does not show its own.
    codec = options.encoding if options.encoding and needs_code_page(path) else None
    hints = HeaderHints(role_of, "sku", ("totes",), [*filter(None, named)], options.stock_sheet, "stock_sheet", codec)
    try:
        with open_table([path], hints) as table:
            rows = _load(table, options, orders, plan, own)
            if options.fold_ids:
                fold_ids(rows, True, Remarks(), ordered)
            if (stock := _summed(rows, own)).keys().isdisjoint(ordered):
                problem = f"none of its SKUs ({listed(stock, 3)}) is among those ordered ({listed(ordered, 3)})."
                raise refusal(problem, f"{_id_remedy(ordered, [*stock])} {flag('stock_sku_column')} names another.")
    finally:
        doubts = (each for each in own.doubts if each.kind != "variant_column")
        remarks.doubts += [replace(each, question=told(each.question), warning=told(each.warning)) for each in doubts]
    remarks.notes += map(told, own.notes)
    remarks.warnings += map(told, own.warnings)
    if "location" not in rows.columns:
        return stock, None

    def texts(role: Role) -> NDArray[np.object_]:
        column = rows.cells[rows.columns[role]]
        return np.array(list(map(sku_id, column.cells)), object)[column.codes[rows.kept]]

    skus, heading = np.array(rows.ids, object)[rows.sku[rows.kept]], table.name(rows.columns["location"])
    numbers = np.array(list(map(table.row_number, np.flatnonzero(rows.kept).tolist())))
    totes = texts("tote") if "tote" in rows.columns else None
    return stock, StockList(skus, texts("location"), numbers, path.name, heading, totes)


def _load(table: RawTable, options: OrderOptions, orders: RawTable, plan: Plan, remarks: Remarks) -> TableRows:
    """What was said of the order file applies here too where it fits. A totes column must be in one of the two."""

    def here(name: str | None) -> str | None:
        return name if name and not name.isdigit() and matches(table, name) else None

    def same_as(column: int) -> list[int]:
        return matches(table, name)[:1] if (name := here(orders.headings[column])) else []

    remarks.table, totes = table, None if is_none(options.totes_column) else options.totes_column
    if totes and matches(orders, totes):
        remarks.warn(f"Its totes are used, not those in the order file's {flag('totes_column')}.")
        totes = here(totes)
    variants = named_columns(table, options.stock_variant_column, "stock_variant_column")
    if options.stock_variant_column is None:
        variants = [found for column in plan.variants for found in same_as(column)]
    sku, location = options.stock_sku_column or here(options.sku_column), options.stock_location_column
    given: dict[Role, str | None] = {"sku": sku, "totes": options.stock_totes_column or totes, "location": location}
    columns = choose_columns(table, given, remarks, variants, "stock_")
    if location is None and (found := codes_column(table, "location", columns.values())) is not None:
        columns["location"] = found
    if "location" in columns and (found := codes_column(table, "tote", columns.values())) is not None:
        columns["tote"] = found
    remarks.columns = {**columns, "variant": variants[0]} if variants else columns
    if "totes" not in columns and "location" not in columns and table.header.sample:
        problem = f"no column is recognised as a count of totes (not of pieces), or as a location. {available(table)}"
        raise refusal(problem, f"Name it with {flag('stock_totes_column')} or {flag('stock_location_column')}.")
    # The orders of one site go with the stock of that site.
    sites = (column for column in plan.filters if role_of(orders.headings[column]) == "site")
    filters = place_filters(table, options.stock_where, "stock_where")
    filters = filters or {found: [*plan.filters[column]] for column in sites for found in same_as(column)}
    watched = watched_columns(table, {*columns.values(), *filters, *variants})
    rows = load_rows(table, columns, options, {**watched, **dict.fromkeys((*filters, *variants), math.inf)})
    report_parts(table, remarks, "stock_sheet")
    drop_non_data(rows, remarks)
    skip_hidden(rows, options.hidden_rows, remarks)
    apply_filters(rows, filters, remarks, "stock_where")
    join_variants(rows, variants, remarks)
    notice_dividers(rows, rows.kept, watched, remarks, "stock_where")
    return rows


def _summed(rows: TableRows, remarks: Remarks) -> Totes:
    if "totes" in rows.columns:
        totes = _whole_totes(rows, remarks, "stock_totes_column")
        rows.drop(totes == 0, "with no totes")
        if len(np.unique(totes[rows.kept])) == rows.count >= 20:
            problem = f"No two rows have the same number in {rows.table.title(rows.columns['totes'])}."
            remarks.warn(problem, f"If it holds the totes' ids, name a count with {flag('stock_totes_column')}.")
        if rows.per_sku(rows.kept).max() > 1:
            remarks.note("Rows of the same SKU were taken as its locations, and their totes summed.")
    else:
        places = [rows.cells[rows.columns[role]] for role in ("location", "tote") if role in rows.columns]
        again = repeats_among(rows.kept & ~(places[0].blank & places[-1].blank), [rows.sku, *(p.codes for p in places)])
        rows.drop(again, "for a tote that is listed already")
        totes = rows.kept.astype(float)
    remarks.note(f"{rows.table.form}. {rows.describe(rows.columns)} {rows.tally()}")
    return rows.by_id(np.bincount(rows.sku, totes, minlength=len(rows.ids)))
