"""Say what a file holds, so that a front end can put a dropped file in the right place."""

import re
import zipfile
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Literal

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.cleaning import drop_non_data
from rackzone.io.orders.columns import codes_column
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.kinds import stock_sign
from rackzone.io.orders.loading import load_rows
from rackzone.io.orders.names import role_of
from rackzone.io.orders.plan import header_hints, make_plan
from rackzone.io.orders.relations import JUDGED_ROWS
from rackzone.io.own_files import RESULT, holds_results
from rackzone.io.tables.opening import open_table
from rackzone.io.tables.sources import files_of
from rackzone.io.tables.spelling import squeezed
from rackzone.io.tables.table import Batch, Part, RawTable

FileKind = Literal["orders", "stock", "overrides", "locations", "cycles", "review"]


def kind_of_file(path: Path) -> FileKind | None:
    """What a file or folder holds, judged by its first rows. It is None if they do not show it or cannot be read.

    "locations" is a location master, "cycles" a sheet of timed cycles, and "review" a folder of results or its zip.
    """
    with suppress(InputError, OSError):
        if _is_review(path):
            return "review"
        with open_table(files_of([path]), header_hints(OrderOptions())) as table:
            return _own_sheet(table) or _orders_or_stock(_top_of(table))
    return None


def _is_review(path: Path) -> bool:
    if path.is_dir():
        return holds_results(path)
    with suppress(zipfile.BadZipFile, ValueError, NotImplementedError), zipfile.ZipFile(path) as archive:
        return any(re.split(r"[/\\]", name)[-1] == RESULT for name in archive.namelist())
    return False


def _own_sheet(table: RawTable) -> FileKind | None:
    """The tables whose form rackzone itself lays down."""
    header, names = table.header, set(map(squeezed, table.headings))
    roles = set(map(role_of, table.headings))
    if "sku" in roles:
        has_demand = not roles.isdisjoint(("lines", "quantity", "outgoing", "date", "order", "totes"))
        is_placed = any(codes_column(table, word, ()) is not None for word in ("location", "tote"))
        return "overrides" if names & {"zone", "like"} and not (has_demand or is_placed) else None
    if any(header.holds(column, lambda cell: cell.lower() in ("lift", "shuttle")) for column in range(header.width)):
        return "cycles"
    return "locations" if {"location", "tier", "column"} <= names else None


def _top_of(table: RawTable) -> RawTable:
    def batches(columns: Collection[int]) -> Iterator[Batch]:
        yield table.first_rows(columns, JUDGED_ROWS)

    return RawTable([Part(table.header, "", batches)])


def _orders_or_stock(table: RawTable) -> FileKind | None:
    if not table.header.sample:
        return None
    plan = make_plan(table, OrderOptions(), Remarks())
    if plan.periods is not None or "lines" in plan.columns:
        return "orders"
    rows = load_rows(table, plan.columns, OrderOptions(), plan.loaded)
    drop_non_data(rows, Remarks())
    if not rows.kept.any():
        return None
    if stock_sign(rows, plan.places):
        return "stock"
    if rows.dated.any() or (rows.order is not None and not rows.order.blank.all()):
        return "orders"
    # A short list, or one with its location in several columns, still has a tote or a place of its own in most rows.
    places = (codes_column(table, "tote", plan.columns.values()), plan.places)
    cells = (table.header.cells(column) for column in places if column is not None)
    has_slots = {"tier", "column"} <= set(map(squeezed, table.headings))
    if "totes" in plan.columns or has_slots or any(len(set(each)) > 0.9 * len(each) for each in cells):
        return "stock"
    return "orders" if rows.per_sku(rows.kept).max() > 1 and 2 * len(rows.ids) < rows.count else None
