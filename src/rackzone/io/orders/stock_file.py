"""Totes per SKU from a file of their own."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.io.order_options import Filter, OrderOptions
from rackzone.io.orders.choosing import apply_filters, place_filters, skip_hidden
from rackzone.io.orders.cleaning import drop_non_data
from rackzone.io.orders.columns import choose_columns, describe_columns, is_none, matches, missing_column
from rackzone.io.orders.dividers import notice_dividers, watched_columns
from rackzone.io.orders.doubts import Findings
from rackzone.io.orders.ids import sku_id
from rackzone.io.orders.loading import Extras, load_rows
from rackzone.io.orders.names import Role, role_of, says
from rackzone.io.orders.plan import Plan
from rackzone.io.orders.rows import Rows
from rackzone.io.orders.stock import Stock, by_id, whole_totes
from rackzone.io.orders.variants import join_variants, variant_columns, with_variant
from rackzone.io.tables.decoding import needs_code_page
from rackzone.io.tables.header import Sought
from rackzone.io.tables.opening import open_table, reading
from rackzone.io.tables.remarks import listed
from rackzone.io.tables.table import Table
from rackzone.values.stock_list import StockList


def read_stock(
    path: Path, options: OrderOptions, orders: Table, plan: Plan, ordered: list[str], findings: Findings
) -> tuple[Stock, StockList | None]:
    """A stock file's rows may be locations, so those of one SKU are summed."""
    findings.stock = own = Findings()
    said = f"Stock file {path.name}: "
    name = None if is_none(options.totes_column) else options.totes_column
    in_orders = name is not None and bool(matches(orders, name))
    try:
        with reading(path):
            rows = _load(path, options, orders, plan, name, in_orders, own)
            stock = _summed(rows, own)
            if stock.keys().isdisjoint(ordered):
                raise InputError(
                    f"none of its SKUs ({listed(stock, 3)}) is among those ordered ({listed(ordered, 3)}). Ids must "
                    "match exactly, with leading zeros and letter case; check --stock-sku-column"
                    f"{' and --stock-variant-column' * bool(plan.variants)}."
                )
    finally:
        findings.doubts += [
            replace(each, question=said + each.question, warning=each.warning and said + each.warning)
            for each in own.doubts
        ]
    if in_orders:
        own.warnings.append("Its totes are used, not those in the order file's --totes-column.")
    findings.notes += [said + note for note in own.notes]
    findings.warnings += [said + warning for warning in own.warnings]
    if "location" not in rows.columns:
        return stock, None
    at, table = np.flatnonzero(rows.kept), rows.table
    skus, heading = np.array(rows.ids, object)[rows.sku[at]], table.name(rows.columns["location"])
    totes = _texts(rows, "tote")[at] if "tote" in rows.columns else None
    return stock, StockList(skus, _texts(rows, "location")[at], at + table.row_number(0), str(path), heading, totes)


def _texts(rows: Rows, role: Role) -> NDArray[np.object_]:
    column = rows.coded[rows.columns[role]]
    return np.array(list(map(sku_id, column.cells)), object)[column.codes]


def _codes_column(table: Table, word: str, taken: Collection[int]) -> int | None:
    """The column that is headed with such a word and holds the most different codes."""
    merits = {}
    for column, heading in enumerate(table.header.headings):
        cells = list(filter(None, table.header.cells(column)))
        is_code = table.header.holds(column, lambda cell: len(cell) > 3 and any(map(str.isdigit, cell)))
        if column not in taken and says(heading, word) and is_code and len(set(cells)) > min(12, len(cells) / 3):
            merits[column] = len(set(cells))
    return max(merits, key=merits.__getitem__, default=None)


def _load(
    path: Path, options: OrderOptions, orders: Table, plan: Plan, totes: str | None, in_orders: bool, findings: Findings
) -> Rows:
    """What was said of the order file applies here too where it fits. A `totes` column must be in one of the two."""
    names = (options.stock_sku_column or options.sku_column, options.stock_totes_column or totes)
    # --encoding is meant for the order file, and for this one only if it does not show its own.
    encoding = options.encoding if options.encoding and needs_code_page(path) else None
    sought = Sought(
        role_of, "sku", ("totes",), list(filter(None, names)), options.stock_sheet, "--stock-sheet", encoding
    )
    with open_table(path, sought, findings) as table:
        findings.table = table
        sku = options.stock_sku_column or _if_present(table, options.sku_column)
        totes = options.stock_totes_column or (_if_present(table, totes) if in_orders else totes)
        variants = variant_columns(table, options.stock_variant_column, "--stock-variant-column")
        if options.stock_variant_column is None:
            variants = [found for column in plan.variants for found in _same_heading(table, orders, column)]
        given: dict[Role, str | None] = {"sku": sku, "totes": totes, "location": options.stock_location_column}
        columns = choose_columns(table, given, findings, "--stock-", variants)
        if given["location"] is None and (found := _codes_column(table, "location", columns.values())) is not None:
            columns["location"] = found
        if "location" in columns and (found := _codes_column(table, "tote", columns.values())) is not None:
            columns["tote"] = found
        findings.columns = with_variant(columns, variants)
        if "totes" not in columns and "location" not in columns:
            raise missing_column(table, "a count of totes (not of pieces)", "--stock-totes-column")
        filters = place_filters(table, options.stock_where, "stock_where")
        needed = [*filters, *variants, *(columns[role] for role in ("location", "tote") if role in columns)]
        sites = _site_filters(table, orders, plan) if options.stock_where is None else {}
        watched = watched_columns(table, {*columns.values(), *needed, *sites})
        rows = load_rows(table, columns, Extras([*needed, *sites], watched), options.decimal)
    drop_non_data(rows, findings)
    skip_hidden(rows, options.hidden_rows, findings)
    apply_filters(rows, filters | sites, findings, "stock_where")
    join_variants(rows, variants, findings)
    notice_dividers(rows, rows.kept, [*needed, *sites], findings, "stock_where")
    return rows


def _site_filters(table: Table, orders: Table, plan: Plan) -> dict[int, list[Filter]]:
    """The orders of one site go with the stock of that site."""
    sites = (column for column in plan.filters if role_of(orders.header.headings[column]) == "site")
    return {found: plan.filters[column] for column in sites for found in _same_heading(table, orders, column)}


def _same_heading(table: Table, orders: Table, column: int) -> list[int]:
    name = _if_present(table, orders.header.headings[column])
    return matches(table, name)[:1] if name else []


def _if_present(table: Table, name: str | None) -> str | None:
    return name if name and not name.isdigit() and matches(table, name) else None


def _summed(rows: Rows, findings: Findings) -> Stock:
    table = rows.table
    if "totes" not in rows.columns:
        first: dict[object, int] = {}
        places = [_texts(rows, role) for role in ("location", "tote") if role in rows.columns]
        keys = enumerate(zip(rows.sku.tolist(), *places, strict=True))
        again = [rows.kept[row] and any(key[1:]) and first.setdefault(key, row) != row for row, key in keys]
        rows.drop(np.array(again, bool), "for a tote that is listed already")
        findings.notes.insert(0, f"{table.form}. {describe_columns(table, rows.columns)} {rows.tally()}")
        return by_id(rows, rows.per_sku(rows.kept))
    title = table.title(rows.columns["totes"])
    per_row = whole_totes(rows, findings)
    rows.drop(per_row == 0, "with no totes")
    stock = by_id(rows, np.bincount(rows.sku, per_row, minlength=len(rows.ids)))
    if not stock:
        raise InputError(f"no SKU has any totes in column {title}. Name another with --stock-totes-column.")
    findings.notes.insert(0, f"{table.form}. {describe_columns(table, rows.columns)} {rows.tally()}")
    if len(np.unique(per_row[rows.kept])) == rows.count >= 20:
        findings.warnings.append(
            f"No two rows have the same number in {title}, so it may hold the totes' ids. "
            "It was read as counts; if that is wrong, name a column of counts with --stock-totes-column."
        )
    if rows.count > len(stock):
        findings.notes.append("Rows of the same SKU were taken as its locations, and their totes summed.")
    return stock
