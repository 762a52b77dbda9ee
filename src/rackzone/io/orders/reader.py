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
from rackzone.io.orders.history import earlier_lines, earlier_periods, warn_if_short
from rackzone.io.orders.loading import load_rows
from rackzone.io.orders.plan import Plan, make_plan, sought_for
from rackzone.io.orders.repeats import drop_repeats
from rackzone.io.orders.rows import Rows
from rackzone.io.orders.signs import notice_unused_signs, orient
from rackzone.io.orders.stock import Stock, describe_space, stock_in_column
from rackzone.io.orders.stock_file import read_stock
from rackzone.io.orders.variants import join_variants, notice_variants
from rackzone.io.tables.opening import Source, open_table, reading
from rackzone.io.tables.remarks import counted
from rackzone.io.tables.table import Table
from rackzone.values.orders import Orders


def read_orders(path: str | os.PathLike[str] | pd.DataFrame, options: OrderOptions | None = None) -> Orders:
    """Read order lines, a stock ledger or a table per SKU, from a DataFrame or a CSV, TSV, Excel or Parquet file.

    Nothing is printed: the result's `notes` say how the file was read, and its `warnings` what may be wrong.
    A file that cannot be read without a guess that matters raises InputError.
    """
    options = options or OrderOptions()
    expect("orders", path, str, os.PathLike, pd.DataFrame)
    expect("options", options, OrderOptions)
    return Reader(path if isinstance(path, pd.DataFrame) else Path(path), options).read()


class Reader:
    """What it has found so far stays at hand if the file is refused."""

    def __init__(self, source: Source, options: OrderOptions) -> None:
        self.source, self.options, self.findings = source, options, Findings()
        self.table: Table | None = None
        self.plan: Plan | None = None

    def read(self) -> Orders:
        options, findings = self.options, self.findings
        with reading(self.source):
            rows, plan = self._load()
            self._choose(rows, plan)
            stock = stock_in_column(rows, findings) if "totes" in rows.columns else None
            demand = self._demand(rows, plan)
            lines = demand.per_sku(len(rows.ids))
            if plan.periods is None:
                earlier = earlier_lines(rows, demand, options.date_order, findings)
            else:
                earlier = earlier_periods(rows, demand, plan.periods.labels, findings)
        ordered = [sku for sku, count in zip(rows.ids, lines.tolist(), strict=True) if count]
        self._describe(rows, demand, lines)
        if not findings.is_open("lines_column"):
            warn_if_short(lines, findings)

        if options.stock is not None:
            stock = read_stock(Path(options.stock), options, rows.table, plan, ordered, findings)
        if stock is None:
            listed = rows.per_sku(rows.kept) > 0 if demand.counts is not None else lines > 0
            idle = [rows.ids[sku] for sku in np.flatnonzero(listed & (lines == 0))]
        else:
            idle = list(stock.keys() - set(ordered))
        describe_space(ordered, idle, stock, findings)
        with reading(self.source):
            return self._assemble(ordered + idle, lines, earlier, stock)

    def _load(self) -> tuple[Rows, Plan]:
        with open_table(self.source, sought_for(self.options), self.findings) as self.table:
            if not any(self.table.header.headings):
                self.findings.notes.append("The table has no headings, so its first row is data.")
            self.plan = plan = make_plan(self.table, self.options, self.findings)
            return load_rows(self.table, plan.columns, plan.extras, self.options.decimal), plan

    def _choose(self, rows: Rows, plan: Plan) -> None:
        """Totals are told by their sums, and an order's fields by their place, so both go before any filter."""
        options, findings = self.options, self.findings
        drop_non_data(rows, findings)
        fill_order_fields(rows, set(plan.extras.needed) - set(plan.filters), findings)
        skip_hidden(rows, options.hidden_rows, findings)
        drop_repeats(rows, options.repeated_rows, findings)
        apply_filters(rows, plan.filters, findings)
        if plan.periods is None:
            keep_days(rows, options)
        join_variants(rows, plan.variants, findings)

    def _demand(self, rows: Rows, plan: Plan) -> Demand:
        options, findings = self.options, self.findings
        negative = orient(rows, options.issues, findings)
        notice_unused_signs(rows, findings)
        demand = find_demand(rows, plan.periods, options, findings)
        likely = demand.rows if negative is None else negative  # so that all the flags advised fit together
        notice_dividers(rows, likely, [*plan.filters, *plan.variants], findings)
        notice_variants(rows, likely, options.variant_column, plan.filters, findings)
        return demand

    def _describe(self, rows: Rows, demand: Demand, lines: NDArray[np.float64]) -> None:
        used = {role: column for role, column in rows.columns.items() if role in ("sku", "totes", *demand.roles)}
        name = self.source.name if isinstance(self.source, Path) else "the DataFrame"
        self.findings.notes[:0] = [
            f"Read {name} as {demand.kind} ({rows.table.form}).",
            describe_columns(rows.table, used),
            rows.tally(),
            f"That leaves {counted(lines.sum(), 'line')} of {counted(np.count_nonzero(lines), 'SKU')}.",
            demand.assumption,
        ]

    def _assemble(
        self, skus: list[str], lines: NDArray[np.float64], earlier: NDArray[np.float64] | None, stock: Stock | None
    ) -> Orders:
        no_lines = np.zeros(len(skus) - np.count_nonzero(lines))
        files = [file for file in (self.source, self.options.stock) if isinstance(file, str | Path)]
        return Orders(
            skus,
            np.append(lines[lines > 0], no_lines),
            None if stock is None else [stock.get(sku, 1) for sku in skus],
            earlier_lines=None if earlier is None else np.append(earlier[lines > 0], no_lines),
            notes=tuple(self.findings.notes),
            warnings=self.findings.all_warnings,
            files=tuple(map(os.path.abspath, files)),
            read_with=self._keys(),
        )

    def _keys(self) -> dict[str, object]:
        own = {"orders": os.path.abspath(self.source)} if isinstance(self.source, Path) else {}
        stock = {"stock": os.path.abspath(self.options.stock)} if self.options.stock else {}
        return {**own, **reading_table(self.options), **stock}
