"""What each row says about demand: it is one order line, or it carries a count of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.cleaning import exact_values
from rackzone.io.orders.columns import available, is_none
from rackzone.io.orders.names import Role, recognise
from rackzone.io.orders.remarks import Remarks, counted
from rackzone.io.orders.rows import Mask, Rows

_MOSTLY_DISTINCT = 0.9  # so few repeats are duplicates in a table per SKU rather than a history
_TOLERATED_UNREADABLE = 0.05


@dataclass(frozen=True)
class Demand:
    """The rows that hold demand: their SKUs, and their counts unless each is one line."""

    kind: str
    assumption: str
    roles: tuple[Role, ...]
    rows: Mask
    sku: NDArray[np.int32]
    counts: NDArray[np.float64] | None

    def per_sku(self, skus: int, among: Mask | slice = slice(None)) -> NDArray[np.float64]:
        sku = self.sku[among]
        if self.counts is None:
            return np.bincount(sku, minlength=skus).astype(float)
        counts = self.counts[among]
        rising = np.argsort(counts)  # fractions summed in the file's order could break ties differently
        return np.bincount(sku[rising], counts[rising], minlength=skus).astype(float)


def find_demand(rows: Rows, options: OrderOptions, stocked: Mask | None, remarks: Remarks) -> Demand:
    """Tell the kinds of table apart and drop the rows without demand, but for `stocked` ones that count 0."""
    columns, total = rows.columns, int(np.count_nonzero(rows.kept))
    if not total:
        raise InputError(f"no row has a SKU. {rows.tally()} Check --sku-column.")
    seen = np.zeros(len(rows.ids), dtype=bool)
    seen[rows.sku[rows.kept]] = True
    repeats = total - int(seen.sum())

    if "lines" in columns:
        return _counted_lines(rows, options, repeats, stocked, remarks)
    is_history = "order" in columns or "date" in columns or is_none(options.lines_column)
    if not is_history and repeats <= (1 - _MOSTLY_DISTINCT) * total:
        if "quantity" in columns:
            return _quantities(rows, repeats, stocked, remarks)
        if not repeats:
            raise InputError(
                f"each SKU appears once and no column counts its lines, so it shows no demand. "
                f"{available(rows.table)} Name the count with --lines-column, or give order lines."
            )
    return _order_lines(rows, repeats, remarks)


def _order_lines(rows: Rows, repeats: int, remarks: Remarks) -> Demand:
    assumption = "One line is one retrieval. With no quantity column, returns cannot be left out."
    if "quantity" in rows.columns:
        assumption = "One line is one retrieval, whatever its quantity; quantities of zero or less are dropped."
        if "order" not in rows.columns and (not repeats or "period" in rows.columns):
            remarks.warnings.append(
                "Each row was counted as one order line, but the table may hold sums per SKU or period. "
                f"If so, give --lines-column {rows.table.title(rows.columns['quantity'])}."
            )
        _drop_by_quantity(rows, remarks)
    return Demand("order lines", assumption, ("quantity", "date"), rows.kept, rows.sku[rows.kept], None)


def _drop_by_quantity(rows: Rows, remarks: Remarks) -> None:
    """Only the sign matters here, so 1.234 needs no decimal mark."""
    column = rows.amounts["quantity"]
    unreadable = column.where(np.isnan(column.numbers.values)) & rows.kept
    if count := int(np.count_nonzero(unreadable)):
        first = rows.cell(int(unreadable.argmax()), "quantity")
        if count > _TOLERATED_UNREADABLE * np.count_nonzero(rows.kept):
            raise InputError(
                f"{first} is not a usable number ({counted(count, 'such row')}). Correct the cells, or name "
                "another column with --quantity-column; 'none' counts every row."
            )
        remarks.warnings.append(
            f"Dropped {counted(count, 'row')} whose quantity is not a number, the first at {first}."
        )
        rows.drop(unreadable, "with a quantity that is not a number")
    rows.drop(column.blank, "with a blank quantity, taken as zero")
    negative = int(np.count_nonzero(column.where(column.numbers.values < 0) & rows.kept))
    rows.drop(column.where(column.numbers.values <= 0), "with a quantity of zero or less")
    if negative > np.count_nonzero(rows.kept) / 2:
        remarks.warnings.append(
            f"Dropped {counted(negative, 'row')} with a negative quantity. If your system books issues as negative, "
            "these are the orders: export only them, and give --quantity-column none."
        )
    if not rows.kept.any():
        raise InputError(
            f"there is no demand: no row has a quantity above zero in column "
            f"{rows.table.title(rows.columns['quantity'])}. {rows.tally()} Name another column with "
            "--quantity-column; 'none' counts every row."
        )


def _counted_lines(rows: Rows, options: OrderOptions, repeats: int, stocked: Mask | None, remarks: Remarks) -> Demand:
    columns, title = rows.columns, rows.table.title(rows.columns["lines"])
    roles: tuple[Role, ...] = ("lines", "date") if repeats else ("lines",)
    # Beside a count per SKU a quantity may be net of returns, or the stock, so it does not undo the picks.
    if "quantity" in columns and (options.quantity_column or "order" in columns):
        _drop_by_quantity(rows, remarks)
        roles += ("quantity",)
    if not repeats:
        assumption = f"Each line counted in {title} is one retrieval."
        return _from_counts(rows, "lines", "a row per SKU", assumption, roles, stocked, remarks)
    is_sure = recognise(rows.table.header.headings[columns["lines"]]) == ("lines", 0)
    if options.lines_column is None and ("order" in columns or not is_sure):
        remarks.warnings.append(
            f"Column {title} was summed as each row's count of lines. If each row is one order line, give "
            "--lines-column none."
        )
    assumption = f"SKUs repeat, so their counts in {title} are summed; each line counted is one retrieval."
    return _from_counts(rows, "lines", "counts of lines, several rows per SKU", assumption, roles, stocked, remarks)


def _quantities(rows: Rows, repeats: int, stocked: Mask | None, remarks: Remarks) -> Demand:
    title = rows.table.title(rows.columns["quantity"])
    nearly = f"Only {counted(repeats, 'row')} repeat a SKU (summed)" if repeats else "Each SKU appears once"
    remarks.warnings.append(
        f"{nearly}, so the quantity in {title} was used as its demand. That overrates SKUs sold in bulk: "
        "name a count of picks with --lines-column, or give --lines-column none if the rows are order lines."
    )
    assumption = f"There is no count of lines, so each unit of the quantity in {title} is one retrieval."
    return _from_counts(rows, "quantity", "a row per SKU", assumption, ("quantity",), stocked, remarks)


def _from_counts(
    rows: Rows, role: Role, kind: str, assumption: str, roles: tuple[Role, ...], stocked: Mask | None, remarks: Remarks
) -> Demand:
    counts = exact_values(rows, role, remarks)
    positive = rows.kept & (counts > 0)
    idle = ~positive if stocked is None else ~positive & ~stocked
    rows.drop(idle, f"with {'a quantity' if role == 'quantity' else 'a count'} that is blank, zero or less")
    if not positive.any():
        raise InputError(
            f"there is no demand: no row has a number above zero in column "
            f"{rows.table.title(rows.columns[role])}. Name another column with --lines-column."
        )
    return Demand(kind, assumption, roles, positive, rows.sku[positive], counts[positive])
