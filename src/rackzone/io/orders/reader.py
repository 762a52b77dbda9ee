"""From order files, and perhaps a stock file, to lines and totes per SKU."""

import math
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from rackzone.errors import InputError, expect
from rackzone.io.order_options import PATHS, OrderOptions, changed, parse_filter, reading_table
from rackzone.io.orders.choosing import apply_filters, keep_days, report_parts, skip_hidden
from rackzone.io.orders.cleaning import drop_non_data
from rackzone.io.orders.clock import check_times, move_to_site_clock
from rackzone.io.orders.demand import CountedLines, find_demand
from rackzone.io.orders.dividers import notice_areas, notice_dividers
from rackzone.io.orders.doubts import Keys, Remarks
from rackzone.io.orders.groups import fill_order_fields
from rackzone.io.orders.history import in_periods, on_dates, warn_if_short
from rackzone.io.orders.ids import fold_ids, join_variants, notice_charges, notice_shared_ids, notice_variants, sku_id
from rackzone.io.orders.loading import load_rows
from rackzone.io.orders.overrides import read_overrides
from rackzone.io.orders.plan import Plan, header_hints, make_plan
from rackzone.io.orders.repeats import drop_repeats
from rackzone.io.orders.rows import TableRows
from rackzone.io.orders.signs import notice_unused_quantities, orient
from rackzone.io.orders.split_lines import notice_split_lines
from rackzone.io.orders.stock import Totes, describe_space, read_stock, stock_in_column
from rackzone.io.tables.opening import open_table
from rackzone.io.tables.sources import files_of
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import message
from rackzone.messages import counted
from rackzone.values.orders import Orders

if TYPE_CHECKING:
    import pandas as pd

File: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = "list[Path] | pd.DataFrame"


def read_orders(path: "File | Sequence[File] | pd.DataFrame", options: OrderOptions | None = None) -> Orders:
    """Read an order history, and count the lines of each SKU.

    The table may hold order lines, a ledger of stock movements, counts per SKU, or a column for each month or week.
    Its format, headings, dates and numbers are detected. Nothing is printed, so look at the result's `warnings`: each
    says what may have been read wrongly, and which of the `options` settles it.

    Args:
        path: A CSV, TSV, Excel, Parquet or HTML file, perhaps in a .gz or .zip; or a pandas DataFrame. A list of files,
            a folder, or a pattern such as "2025-*.csv" is read as one history.
        options: What to use in place of what is detected, which rows to keep, and a stock file. See `OrderOptions`.

    Returns:
        The `Orders`, hottest SKU first. Its `notes` name the columns that were used and count the rows that were
        dropped, by reason.

    Raises:
        InputError: If the table cannot be read without a guess that matters. The message names the file, the place,
            the cause and the remedy.

    Example:
        >>> orders = rz.read_orders("synthetic_orders.csv")
        >>> orders
        Orders(... SKUs, ... lines)
        >>> orders.warnings
        ()
    """
    return read_with_rules(path, options, ())


def read_with_rules(
    path: "File | Sequence[File] | pd.DataFrame", options: OrderOptions | None, carried: Sequence[str]
) -> Orders:
    """`read_orders`, where the `carried` filters come from an earlier review and may name values that no row has."""
    expect("options", options := options or OrderOptions(), OrderOptions)
    remarks = Remarks(carried=list(map(parse_filter, carried)))
    given: Any = path if isinstance(path, list | tuple) and path else [path]
    if all(isinstance(each, str | os.PathLike) for each in given):
        return read_source(list(map(Path, given)), options, remarks)
    import pandas as pd

    expect("orders", path, str, os.PathLike, pd.DataFrame)
    return read_source(given[0], options, remarks)


def _read(table: RawTable, options: OrderOptions, remarks: Remarks) -> tuple[TableRows, Plan, CountedLines, Totes]:
    """Take a table through every step, up to its count of lines.

    The filters come after the cleaning. A totals row is known by the sum of the rows above it, and a blank order number
    is filled from the row above, so neither would work once some rows were gone.
    """
    remarks.table, plan = table, make_plan(table, options, remarks)
    rows = load_rows(table, plan.columns, options, plan.loaded, plan.periods.columns if plan.periods else ())
    report_parts(table, remarks)
    drop_non_data(rows, remarks)
    fill_order_fields(rows, plan.variants, remarks)
    skip_hidden(rows, options.hidden_rows, remarks)
    drop_repeats(rows, options.repeated_rows, remarks)
    apply_filters(rows, plan.filters, remarks)
    check_times(rows, options.time_column is not None, remarks)
    move_to_site_clock(rows, options.time_zone, remarks)
    if plan.periods is None:
        keep_days(rows, options)
    join_variants(rows, plan.variants, remarks)
    fold_ids(rows, options.fold_ids, remarks)
    totes = stock_in_column(rows, remarks) if "totes" in rows.columns else {}
    negative = orient(rows, options.issues, remarks)
    notice_unused_quantities(rows, plan.figures, remarks)
    demand = find_demand(rows, plan, options, remarks)

    # If the picks may be the negative rows, the other questions are about those, so that all answers fit together.
    likely = rows.kept if negative is None else negative
    variants = notice_variants(rows, likely, plan.watched if options.variant_column is None else (), remarks)
    if not variants and options.variant_column is None and plan.description in rows.cells:
        variants = notice_shared_ids(rows, likely, plan.description, remarks)
    others = [column for column in plan.watched if column not in (*variants, plan.description)]
    notice_dividers(rows, likely, others, remarks, "where")
    if plan.bins is not None and plan.bins in rows.cells:
        notice_areas(rows, likely, plan.bins, remarks)
    if demand.counts is None and options.line_columns is None and options.repeated_rows != "keep":
        notice_split_lines(rows, plan.document, remarks)
    rows.warn_if_most_dropped(remarks)
    return rows, plan, demand, totes


def read_source(given: Source, options: OrderOptions, remarks: Remarks) -> Orders:
    """Read files or a DataFrame. What there is to say is collected in `remarks`, even if the table is then refused."""

    def works(keys: Keys) -> int:
        with suppress(InputError), open_table(source, header_hints(tried := changed(options, keys))) as table:
            demand = _read(table, tried, Remarks(carried=remarks.carried))[2]
            return len(demand.sku) if demand.counts is None else math.ceil(demand.counts.sum())
        return 0

    others = {key: file for key in PATHS if (file := getattr(options, key))}
    source, remarks.works = files_of(given, others.values()) if isinstance(given, list) else given, works
    with open_table(source, header_hints(options)) as table:
        rows, plan, demand, totes = _read(table, options, remarks)
    lines, descriptions = demand.per_sku(len(rows.ids)), _descriptions(rows, plan.description)
    rows.cells, rows.amounts = {}, {}  # frees their memory
    if plan.columns["sku"] not in plan.filters and not plan.variants:
        notice_charges(rows, lines, descriptions, remarks)
    history, earlier = in_periods(demand, plan.periods) if plan.periods else on_dates(rows, demand, remarks)
    remarks.notes[:0] = map(message, _account(rows, demand, lines))
    # While one of these questions is open, a longer history would not be the remedy.
    if not remarks.is_open("lines_column", "issues", "variant_column", "fold_ids", "quantity_column"):
        warn_if_short(lines, remarks)

    ordered, stock_list = [rows.ids[sku] for sku in np.flatnonzero(lines)], None
    if options.stock:
        totes, stock_list = read_stock(Path(options.stock), options, table, plan, ordered, remarks)
    # A table of counts lists what is stored. A return among order lines does not show that its SKU is.
    listed = [] if demand.counts is None else [rows.ids[sku] for sku in np.flatnonzero(rows.per_sku(rows.kept))]
    idle = list({*(totes or listed)} - set(ordered))
    describe_space(ordered, idle, totes, remarks)
    skus, no_lines, number = ordered + idle, np.zeros(len(idle)), np.cumsum(lines > 0, dtype=np.int32) - 1
    before = None if earlier is None else np.minimum(demand.per_sku(len(lines), earlier), lines)
    names: dict[str, Any] = {key: Path(file).name for key, file in others.items()}
    if isinstance(given, list):
        called = [Path(os.path.abspath(path)).name for path in given]
        names = {"orders": called if len(called) > 1 else called[0]} | names
    return Orders(
        skus,
        np.append(lines[lines > 0], no_lines),
        [totes.get(sku, 1) for sku in skus] if totes else None,
        earlier_lines=None if before is None else np.append(before[lines > 0], no_lines),
        history=history and replace(history, sku=number[history.sku]),
        stock_list=stock_list,
        overrides=read_overrides(Path(options.overrides), skus, bool(options.fold_ids)) if options.overrides else None,
        descriptions=descriptions,
        in_stock=sum(totes.values()) if totes else None,
        notes=tuple(remarks.notes),
        warnings=(*filter(None, (doubt.warning for doubt in remarks.doubts)), *remarks.warnings),
        files=tuple(map(os.path.abspath, [*(source if isinstance(source, list) else ()), *others.values()])),
        read_with=names | reading_table(options) | names,
    )


def _descriptions(rows: TableRows, position: int | None) -> dict[str, str]:
    """Each SKU's most frequent description, since some rows may hold a remark in its place."""
    if position is None or (column := rows.cells.get(position)) is None:
        return {}
    among, size = rows.kept & ~column.blank, len(column.texts)
    pairs, counts = np.unique(rows.sku[among] * np.int64(size) + column.codes[among], return_counts=True)
    rising = pairs[np.argsort(counts, stable=True)].tolist()
    return {rows.ids[pair // size]: sku_id(column.cells[pair % size]) for pair in rising}


def _account(rows: TableRows, demand: CountedLines, lines: np.typing.NDArray[np.float64]) -> list[str]:
    bare = " It has no headings, so its first row is data." * (not any(rows.table.headings))
    return [
        f"Read {rows.table.name_of_all} as {demand.kind} ({rows.table.form}).{bare}",
        rows.describe(("sku", "totes", *demand.roles)),
        rows.tally(),
        f"That leaves {counted(lines.sum(), 'line')} of {counted(np.count_nonzero(lines), 'SKU')}.",
        demand.assumption,
    ]
