"""Totes per SKU, from a column of the orders or from a stock file, and the space that each SKU gets."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.choosing import Filters, apply_filters, place_filters, report_parts, skip_hidden
from rackzone.io.orders.cleaning import drop_non_data
from rackzone.io.orders.columns import Columns, available, choose_columns, codes_column, is_none, matches, named_columns
from rackzone.io.orders.dividers import notice_dividers, watched_columns
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.ids import fold_ids, folded, join_variants
from rackzone.io.orders.loading import load_rows
from rackzone.io.orders.names import Role, role_of
from rackzone.io.orders.plan import Plan
from rackzone.io.orders.repeats import repeats_among
from rackzone.io.orders.rows import TableRows
from rackzone.io.orders.stock_slots import SlotRows, quantity_columns
from rackzone.io.tables.column import row_keys
from rackzone.io.tables.decoding import needs_code_page
from rackzone.io.tables.header import HeaderHints
from rackzone.io.tables.opening import open_table
from rackzone.io.tables.spelling import words
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import flag, give, listed, quoted, refusal
from rackzone.messages import Message, as_message, counted
from rackzone.values.location_pattern import FIELDS
from rackzone.values.stock_list import SlotState, StockList

Totes = dict[str, int]  # by SKU
_LOCATION_PARTS = frozenset(
    {*FIELDS, "level", "row", "gasse", "ebene", "spalte", "seite", "feld", "fach", "regal", "tiefe", "x", "y", "z"}
)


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
        f"SKUs are ranked by lines per tote. The stock figures list {sum(stock.values()):,} totes in all. "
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
    """The totes of each SKU in a stock file, and its rows by location if it has a column of those.

    `orders` and `plan` are the order file's, whose choices apply here too. `ordered` are the SKUs with lines.
    """

    def told(text: str) -> str:
        return text and Message(as_message(text).problem, as_message(text).remedy, file=f"Stock file {path.name}")

    remarks.stock = own = Remarks(carried=remarks.carried)
    named = options.stock_sku_column or options.sku_column, options.stock_totes_column or options.totes_column
    # --encoding is meant for the order file, and for this one only if it does not show its own.
    codec = options.encoding if options.encoding and needs_code_page(path) else None
    hints = HeaderHints(role_of, "sku", ("totes",), [*filter(None, named)], options.stock_sheet, "stock_sheet", codec)
    try:
        with open_table([path], hints) as table:
            columns = _choose_columns(table, options, orders, plan, own)
            rows, slots = _load(table, columns, options, own)
            if options.fold_ids:
                fold_ids(rows, True, Remarks(), ordered)
            stock, copies = _summed(rows, slots, own)
            if stock.keys().isdisjoint(ordered):
                problem = f"none of its SKUs ({listed(stock, 3)}) is among those ordered ({listed(ordered, 3)})."
                raise refusal(problem, f"{_id_remedy(ordered, [*stock])} {flag('stock_sku_column')} names another.")
    finally:
        doubts = (each for each in own.doubts if each.kind != "variant_column")
        remarks.doubts += [replace(each, question=told(each.question), warning=told(each.warning)) for each in doubts]
    remarks.notes += map(told, own.notes)
    remarks.warnings += map(told, own.warnings)
    if slots is None:
        return stock, None
    stock_list = slots.stock_list(path.name, set(ordered), [*columns.watched, *columns.filters])
    return stock, replace(stock_list, totes=stock, copies=copies if (copies != 1).any() else None)


class _StockColumns(NamedTuple):
    """What each column of a stock file is read for, by its position."""

    roles: Columns
    variants: list[int]
    locations: list[int]
    quantities: list[int]
    filters: Filters
    free: Filters
    watched: dict[int, int]  # columns that may divide the rows, with the most values that are of interest


def _choose_columns(
    table: RawTable, options: OrderOptions, orders: RawTable, plan: Plan, remarks: Remarks
) -> _StockColumns:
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
    locations = named_columns(table, options.stock_location_column, "stock_location_column")
    sku = options.stock_sku_column or here(options.sku_column)
    given: dict[Role, str | None] = {"sku": sku, "totes": options.stock_totes_column or totes}
    if len(locations) <= 1:
        given["location"] = options.stock_location_column
    roles = choose_columns(table, given, remarks, [*variants, *locations], "stock_")
    if options.stock_location_column is None and (found := codes_column(table, "location", roles.values())) is not None:
        roles["location"] = found
    if locations := locations or [roles[role] for role in roles if role == "location"]:
        roles["location"] = locations[0]
        if (found := codes_column(table, "tote", [*roles.values(), *locations])) is not None:
            roles["tote"] = found
    remarks.columns = {**roles, "variant": variants[0]} if variants else roles
    if "totes" not in roles and not locations and table.header.sample:
        problem = f"no column is recognised as a count of totes (not of pieces), or as a location. {available(table)}"
        raise refusal(problem, _location_remedy(table))

    # The orders of one site go with the stock of that site.
    sites = (column for column in plan.filters if role_of(orders.headings[column]) == "site")
    filters = place_filters(table, options.stock_where, "stock_where")
    filters = filters or {found: [*plan.filters[column]] for column in sites for found in same_as(column)}
    free = place_filters(table, options.stock_free, "stock_free")
    if free and not locations and table.header.sample:
        problem = "no column of locations was found, so no row stands for a slot."
        raise refusal(problem, f"Name it with {flag('stock_location_column')}.", "stock_free")
    used = {*roles.values(), *variants, *locations}
    quantities = quantity_columns(table, options.stock_quantity_column, used) if locations else []
    watched = watched_columns(table, {*used, *filters, *quantities})
    return _StockColumns(roles, variants, locations, quantities, filters, free, watched)


def _location_remedy(table: RawTable) -> str:
    """Offers the columns that are headed like the fields of a location, if there are several."""
    parts = [heading for heading in table.headings if not _LOCATION_PARTS.isdisjoint(words(heading))]
    if len(parts) < 3:
        return f"Name it with {flag('stock_totes_column')} or {flag('stock_location_column')}."
    step = give("stock_location_column", ",".join(parts))
    return f"If the location is in several columns, {step}, in the order of the fields of the rack's pattern."


def _load(
    table: RawTable, columns: _StockColumns, options: OrderOptions, remarks: Remarks
) -> tuple[TableRows, SlotRows | None]:
    """The rows that give stock. Where the file has locations, also why each of the others was dropped."""
    wanted = (*columns.filters, *columns.free, *columns.variants, *columns.locations, *columns.quantities)
    rows = load_rows(table, columns.roles, options, {**columns.watched, **dict.fromkeys(wanted, math.inf)})
    report_parts(table, remarks, "stock_sheet")
    slots = SlotRows(rows, columns.locations) if columns.locations else None
    if slots is None:
        drop_non_data(rows, remarks)
        skip_hidden(rows, options.hidden_rows, remarks)
        apply_filters(rows, columns.filters, remarks, "stock_where")
    else:
        _sort_out(slots, columns, options, remarks)
    join_variants(rows, columns.variants, remarks)
    notice_dividers(rows, rows.kept, columns.watched, remarks, "stock_where")
    return rows, slots


def _sort_out(slots: SlotRows, columns: _StockColumns, options: OrderOptions, remarks: Remarks) -> None:
    """Drop the rows that give no stock. Those without a SKU go last, since the filters apply to them too."""
    rows, table = slots.rows, slots.rows.table
    no_sku = slots.without_sku()
    rows.kept &= ~no_sku
    drop_non_data(rows, remarks)
    slots.states[~rows.kept & slots.located] = SlotState.NO_SKU  # whatever else it seemed to be, a row takes its slot
    rows.kept |= no_sku
    data = rows.kept.copy()
    free = slots.free_rows(columns.free, data, remarks) if columns.free else np.zeros_like(data)

    skip_hidden(rows, options.hidden_rows, remarks)
    if (hidden := data & ~rows.kept).any():
        slots.note_filter("the row", False, hidden, None)
    visible = rows.kept.copy()
    apply_filters(rows, columns.filters, remarks, "stock_where")
    for position, on_column in columns.filters.items():
        failing = visible & ~slots.passing({position: on_column}, visible, remarks, "stock_where")
        is_site = role_of(table.headings[position]) == "site"
        slots.note_filter(table.title(position), is_site, failing, rows.cells[position])

    rows.drop(free, f"that {flag('stock_free')} names")
    rows.drop(no_sku, "without a SKU")
    slots.states[no_sku], slots.states[free] = SlotState.NO_SKU, SlotState.FREE
    if not rows.kept.any():
        raise refusal(f"no row is left that gives stock. {rows.tally()}", f"Check {flag('stock_sku_column')}.")
    slots.drop_without_pieces(columns.quantities, options.stock_quantity_column is not None, remarks)


def _summed(rows: TableRows, slots: SlotRows | None, remarks: Remarks) -> tuple[Totes, NDArray[np.int64]]:
    """The totes of each SKU, and how many totes each row that is kept may stand for."""
    if "totes" in rows.columns:
        copies = totes = _whole_totes(rows, remarks, "stock_totes_column")
        if slots is not None:
            slots.states[rows.kept & (totes == 0)] = SlotState.NO_STOCK
        rows.drop(totes == 0, "with no totes")
        if len(np.unique(totes[rows.kept])) == rows.count >= 20:
            problem = f"No two rows have the same number in {rows.table.title(rows.columns['totes'])}."
            remarks.warn(problem, f"If it holds the totes' ids, name a count with {flag('stock_totes_column')}.")
        if rows.per_sku(rows.kept).max() > 1:
            remarks.note("Rows of the same SKU were taken as its locations, and their totes summed.")
    else:
        copies = _drop_further_lots(rows, slots.locations if slots else ())
        totes = rows.kept.astype(float)
    used = rows.describe(rows.columns)
    if slots is not None and len(slots.locations) > 1:
        used += f" The location goes on in {', '.join(map(rows.table.title, slots.locations[1:]))}."
    remarks.note(f"{rows.table.form}. {used} {rows.tally()}")
    return rows.by_id(np.bincount(rows.sku, totes, minlength=len(rows.ids))), copies[rows.kept].astype(np.int64)


def _drop_further_lots(rows: TableRows, locations: Sequence[int]) -> NDArray[np.float64]:
    """Rows with the same SKU, location and tote are one tote. Returns how many such rows each row stands for."""
    places = [rows.cells[position] for position in (*locations, rows.columns.get("tote")) if position is not None]
    named = rows.kept & ~np.logical_and.reduce([place.blank for place in places], initial=True)
    keys, copies = [rows.sku, *(place.codes for place in places)], np.ones(len(rows.kept))
    if (again := repeats_among(named, keys)).any():
        _, group, sizes = np.unique(row_keys(key[named] for key in keys), return_inverse=True, return_counts=True)
        copies[named] = sizes[group]
    rows.drop(again, "for a tote that is listed already")
    return copies
