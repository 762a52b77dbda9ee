"""Totes per SKU from a file of their own."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.choosing import apply_filters, place_filters, report_parts, skip_hidden
from rackzone.io.orders.cleaning import drop_non_data
from rackzone.io.orders.columns import (
    choose_columns,
    codes_column,
    describe_columns,
    is_none,
    matches,
    missing_column,
    named_columns,
)
from rackzone.io.orders.dividers import notice_dividers, watched_columns
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.ids import fold_ids, join_variants, sku_id
from rackzone.io.orders.loading import load_rows
from rackzone.io.orders.names import Role, role_of
from rackzone.io.orders.plan import Plan
from rackzone.io.orders.repeats import repeats_among
from rackzone.io.orders.rows import TableRows
from rackzone.io.orders.stock import Totes, by_id, id_remedy, whole_totes
from rackzone.io.tables.decoding import needs_code_page
from rackzone.io.tables.header import HeaderHints
from rackzone.io.tables.opening import open_table
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import flag, listed, refusal
from rackzone.messages import Message, as_message
from rackzone.values.stock_list import StockList


def read_stock(
    path: Path, options: OrderOptions, orders: RawTable, plan: Plan, ordered: list[str], remarks: Remarks
) -> tuple[Totes, StockList | None]:
    """A stock file's rows may be locations, so those of one SKU are summed."""

    def told(text: str) -> str:
        return text and Message(as_message(text).problem, as_message(text).remedy, file=f"Stock file {path.name}")

    remarks.stock = own = Remarks()
    names = (options.stock_sku_column or options.sku_column, options.stock_totes_column or options.totes_column)
    # --encoding is meant for the order file, and for this one only if it does not show its own.
    encoding = options.encoding if options.encoding and needs_code_page(path) else None
    hints = HeaderHints(
        role_of, "sku", ("totes",), [*filter(None, names)], options.stock_sheet, "stock_sheet", encoding
    )
    try:
        with open_table([path], hints) as table:
            rows = _load(table, options, orders, plan, own)
            if options.fold_ids:
                fold_ids(rows, True, Remarks(), ordered)
            if (stock := _summed(rows, own)).keys().isdisjoint(ordered):
                problem = f"none of its SKUs ({listed(stock, 3)}) is among those ordered ({listed(ordered, 3)})."
                raise refusal(
                    problem, f"{id_remedy(ordered, [*stock])} {flag('stock_sku_column')} names another column."
                )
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
    return stock, StockList(skus, texts("location"), numbers, str(path), heading, totes)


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
    if "totes" not in columns and "location" not in columns:
        raise missing_column(table, "a count of totes (not of pieces)", "stock_totes_column")
    # The orders of one site go with the stock of that site.
    sites = (column for column in plan.filters if role_of(orders.headings[column]) == "site")
    filters = place_filters(table, options.stock_where, "stock_where")
    filters = filters or {found: [*plan.filters[column]] for column in sites for found in same_as(column)}
    watched = watched_columns(table, {*columns.values(), *filters, *variants})
    rows = load_rows(table, columns, options, [*filters, *variants], watched)
    report_parts(table, remarks, "stock_sheet")
    drop_non_data(rows, remarks)
    skip_hidden(rows, options.hidden_rows, remarks)
    apply_filters(rows, filters, remarks, "stock_where")
    join_variants(rows, variants, remarks)
    notice_dividers(rows, rows.kept, watched, remarks, "stock_where")
    return rows


def _summed(rows: TableRows, remarks: Remarks) -> Totes:
    if "totes" in rows.columns:
        totes = whole_totes(rows, remarks, "stock_totes_column")
        rows.drop(totes == 0, "with no totes")
        if len(np.unique(totes[rows.kept])) == rows.count >= 20:
            remarks.warn(
                f"No two rows have the same number in {rows.table.title(rows.columns['totes'])}, so it may hold the "
                "totes' ids. It was read as counts.",
                f"If that is wrong, name a column of counts with {flag('stock_totes_column')}.",
            )
        if rows.per_sku(rows.kept).max() > 1:
            remarks.note("Rows of the same SKU were taken as its locations, and their totes summed.")
    else:
        places = [rows.cells[rows.columns[role]] for role in ("location", "tote") if role in rows.columns]
        placed = rows.kept & ~(places[0].blank & places[-1].blank)
        rows.drop(
            repeats_among(placed, [rows.sku, *(each.codes for each in places)]), "for a tote that is listed already"
        )
        totes = rows.kept.astype(float)
    remarks.note(f"{rows.table.form}. {describe_columns(rows.table, rows.columns)} {rows.tally()}")
    return by_id(rows, np.bincount(rows.sku, totes, minlength=len(rows.ids)))
