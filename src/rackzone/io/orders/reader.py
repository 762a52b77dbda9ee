"""From an order file, and perhaps a stock file, to lines and totes per SKU."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rackzone.errors import expect
from rackzone.io.order_options import OrderOptions, reading_table
from rackzone.io.orders.choosing import apply_filters, keep_days, skip_hidden
from rackzone.io.orders.cleaning import drop_non_data
from rackzone.io.orders.columns import describe_columns
from rackzone.io.orders.demand import Demand, find_demand
from rackzone.io.orders.dividers import notice_dividers
from rackzone.io.orders.doubts import Findings
from rackzone.io.orders.groups import fill_order_fields
from rackzone.io.orders.history import dated_history, earlier_lines, earlier_periods, period_history, warn_if_short
from rackzone.io.orders.loading import load_rows
from rackzone.io.orders.overrides import read_overrides
from rackzone.io.orders.plan import Plan, make_plan, sought_for
from rackzone.io.orders.repeats import drop_repeats
from rackzone.io.orders.rows import Rows
from rackzone.io.orders.signs import notice_unused_quantities, orient
from rackzone.io.orders.stock import describe_space, stock_in_column
from rackzone.io.orders.stock_file import read_stock
from rackzone.io.orders.variants import join_variants, notice_variants, with_variant
from rackzone.io.tables.opening import Source, open_table, reading
from rackzone.io.tables.remarks import counted
from rackzone.values.orders import Orders


def read_orders(path: str | os.PathLike[str] | pd.DataFrame, options: OrderOptions | None = None) -> Orders:
    """Read order lines, a stock ledger or a table per SKU, from a DataFrame or a CSV, TSV, Excel or Parquet file.

    Nothing is printed: the result's `notes` say how the file was read, and its `warnings` what may be wrong.
    A file that cannot be read without a guess that matters raises InputError.
    """
    options = options or OrderOptions()
    expect("orders", path, str, os.PathLike, pd.DataFrame)
    expect("options", options, OrderOptions)
    return read_source(path if isinstance(path, pd.DataFrame) else Path(path), options, Findings())


def read_source(source: Source, options: OrderOptions, findings: Findings) -> Orders:
    with reading(source):
        rows, plan = _load(source, options, findings)
        _choose(rows, plan, options, findings)
        stock = stock_in_column(rows, findings) if "totes" in rows.columns else None
        demand = _demand(rows, plan, options, findings)
        lines = demand.per_sku(len(rows.ids))
        if plan.periods is None:
            earlier = earlier_lines(rows, demand, options.date_order, findings)
        else:
            earlier = earlier_periods(rows, demand, plan.periods.labels, findings)
    given = {"orders": source, "stock": options.stock, "overrides": options.overrides}
    files = {key: Path(file) for key, file in given.items() if isinstance(file, str | Path)}
    findings.notes[:0] = _description(
        files["orders"].name if "orders" in files else "the DataFrame", rows, demand, lines
    )
    if not any(map(findings.is_open, ("lines_column", "issues", "variant_column"))):  # else a longer one won't help
        warn_if_short(lines, findings)

    ordered = [sku for sku, count in zip(rows.ids, lines.tolist(), strict=True) if count]
    stock_list, number = None, np.cumsum(lines > 0, dtype=np.int32) - 1
    if "stock" in files:
        stock, stock_list = read_stock(files["stock"], options, rows.table, plan, ordered, findings)
    idle = _unpicked(rows, demand, lines) if stock is None else list(stock.keys() - set(ordered))
    describe_space(ordered, idle, stock, findings)
    skus, no_lines, names = ordered + idle, np.zeros(len(idle)), {key: file.name for key, file in files.items()}
    overrides = read_overrides(files["overrides"], skus) if "overrides" in files else None
    with reading(source):
        return Orders(
            skus,
            np.append(lines[lines > 0], no_lines),
            None if stock is None else [stock.get(sku, 1) for sku in skus],
            earlier_lines=None if earlier is None else np.append(earlier[lines > 0], no_lines),
            history=period_history(rows, demand, plan.periods.starts, number)
            if plan.periods
            else dated_history(rows, demand, options.date_order, number),
            stock_list=stock_list,
            overrides=overrides,
            notes=tuple(findings.notes),
            warnings=findings.all_warnings,
            files=tuple(map(os.path.abspath, files.values())),
            read_with=names | reading_table(options) | names,
        )


def _load(source: Source, options: OrderOptions, findings: Findings) -> tuple[Rows, Plan]:
    with open_table(source, sought_for(options), findings) as table:
        findings.table = table
        if not any(table.header.headings):
            findings.notes.append("The table has no headings, so its first row is data.")
        plan = make_plan(table, options, findings)
        findings.columns = with_variant(plan.columns, plan.variants)
        return load_rows(table, plan.columns, plan.extras, options.decimal), plan


def _choose(rows: Rows, plan: Plan, options: OrderOptions, findings: Findings) -> None:
    """Totals are told by their sums, and an order's fields by their place, so both go before any filter."""
    drop_non_data(rows, findings)
    fill_order_fields(rows, set(plan.finer), findings)
    skip_hidden(rows, options.hidden_rows, findings)
    drop_repeats(rows, options.repeated_rows, findings)
    apply_filters(rows, plan.filters, findings)
    if plan.periods is None:
        keep_days(rows, options)
    join_variants(rows, plan.variants, findings)


def _demand(rows: Rows, plan: Plan, options: OrderOptions, findings: Findings) -> Demand:
    negative = orient(rows, options.issues, findings)
    notice_unused_quantities(rows, findings)
    demand = find_demand(rows, plan.periods, options, findings)
    likely = rows.kept if negative is None else negative  # so that all the flags advised fit together
    variants = notice_variants(rows, likely, options.variant_column, plan.filters, findings)
    notice_dividers(rows, likely, [*plan.filters, *plan.variants, *variants], findings)
    return demand


def _unpicked(rows: Rows, demand: Demand, lines: NDArray[np.float64]) -> list[str]:
    """A table of counts lists what is stored. A return among order lines does not show that its SKU is."""
    if demand.counts is None:
        return []
    return [rows.ids[sku] for sku in np.flatnonzero((rows.per_sku(rows.kept) > 0) & (lines == 0))]


def _description(name: str, rows: Rows, demand: Demand, lines: NDArray[np.float64]) -> list[str]:
    used = {role: column for role, column in rows.columns.items() if role in ("sku", "totes", *demand.roles)}
    return [
        f"Read {name} as {demand.kind} ({rows.table.form}).",
        describe_columns(rows.table, used),
        rows.tally(),
        f"That leaves {counted(lines.sum(), 'line')} of {counted(np.count_nonzero(lines), 'SKU')}.",
        demand.assumption,
    ]
