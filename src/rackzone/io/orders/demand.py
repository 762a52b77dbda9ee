"""What each row says about demand: it is one order line, or it carries a count of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.amounts import exact_cells, exact_values
from rackzone.io.orders.doubts import Findings
from rackzone.io.orders.names import Role, recognise
from rackzone.io.orders.periods import Periods
from rackzone.io.orders.rows import Rows
from rackzone.io.orders.summaries import doubt_lines, why_summary
from rackzone.io.tables.cells import Mask
from rackzone.io.tables.remarks import Remarks, counted, quoted

_TOLERATED_UNREADABLE = 0.05
_BULK = "That overrates SKUs sold in bulk"


@dataclass(frozen=True)
class Demand:
    """The rows that hold demand: their SKUs, and their counts unless each is one line.

    `periods` has the count that each of the period columns' distinct cells stands for.
    """

    kind: str
    assumption: str
    roles: tuple[Role, ...]
    rows: Mask
    sku: NDArray[np.int32]
    counts: NDArray[np.float64] | None
    periods: NDArray[np.float64] | None = None

    def per_sku(self, skus: int, among: Mask | slice = slice(None)) -> NDArray[np.float64]:
        sku = self.sku[among]
        if self.counts is None:
            return np.bincount(sku, minlength=skus).astype(float)
        counts = self.counts[among]
        rising = np.argsort(counts)  # fractions summed in the file's order could break ties differently
        return np.bincount(sku[rising], counts[rising], minlength=skus).astype(float)


def find_demand(rows: Rows, periods: Periods | None, options: OrderOptions, findings: Findings) -> Demand:
    """Tell the kinds of table apart. Order lines without demand are dropped; a count of 0 still names a SKU."""
    if not rows.kept.any():
        raise InputError(f"no row has a SKU. {rows.tally()} Check --sku-column.")
    if periods is not None:
        return _summed_periods(rows, periods, findings)
    if "lines" in rows.columns:
        return _counted_lines(rows, options, findings)
    if options.lines_column is None:
        if reason := why_summary(rows):
            return _quantities(rows, reason, findings)
        doubt_lines(rows, findings)
    assumption = "One line is one retrieval. With no quantity column, returns cannot be left out."
    if "quantity" in rows.columns:
        others = "zero or more" if rows.is_turned else "zero or less"
        assumption = f"One line is one retrieval, whatever its quantity; quantities of {others} are dropped."
        _drop_by_quantity(rows, findings)
    return Demand("order lines", assumption, ("quantity", "date"), rows.kept, rows.sku[rows.kept], None)


def _drop_by_quantity(rows: Rows, remarks: Remarks) -> None:
    """Only the sign matters here, so 1.234 needs no decimal mark."""
    column = rows.amounts["quantity"]
    unreadable = column.unreadable & rows.kept
    if count := int(np.count_nonzero(unreadable)):
        first = rows.cell(int(unreadable.argmax()), column)
        if count > _TOLERATED_UNREADABLE * rows.count:
            raise InputError(
                f"{first} is not a usable number ({counted(count, 'such row')}). Correct the cells, or name "
                "another column with --quantity-column; 'none' counts every row."
            )
        remarks.warnings.append(
            f"Dropped {counted(count, 'row')} whose quantity is not a number, the first at {first}."
        )
        rows.drop(unreadable, "with a quantity that is not a number")
    rows.drop(column.blank, "with a blank quantity, taken as zero")
    has_negative = (column.where(column.numbers.values < 0) & rows.kept).any()
    rows.drop(
        column.where(column.numbers.values <= 0), f"with a quantity of zero or {'more' if rows.is_turned else 'less'}"
    )
    if not rows.kept.any():
        raise InputError(
            f"there is no demand: no row has a quantity above zero in column {rows.table.title(column.position)}. "
            f"{rows.tally()} {_if_negative(has_negative)}Name another column with --quantity-column; 'none' counts "
            "every row."
        )


def _if_negative(found: object) -> str:
    return "If the picks are the negative numbers, give --issues negative. " if found else ""


def _counted_lines(rows: Rows, options: OrderOptions, remarks: Remarks) -> Demand:
    columns, title = rows.columns, rows.table.title(rows.columns["lines"])
    repeats = rows.per_sku(rows.kept).max() > 1
    roles: tuple[Role, ...] = ("lines", "date") if repeats else ("lines",)
    # Beside a count per SKU a quantity may be net of returns, or the stock, so it does not undo the picks.
    if "quantity" in columns and (options.quantity_column or "order" in columns):
        _drop_by_quantity(rows, remarks)
        roles += ("quantity",)
    counts = exact_values(rows, rows.amounts["lines"], True, remarks)
    if not repeats:
        return _from_counts(
            rows, counts, title, "a row per SKU", f"Each line counted in {title} is one retrieval.", roles
        )
    is_sure = recognise(rows.table.header.headings[columns["lines"]]) == ("lines", 0)
    if options.lines_column is None and ("order" in columns or not is_sure):
        remarks.warnings.append(
            f"Column {title} was summed as each row's count of lines. If each row is one order line, give "
            "--lines-column none."
        )
    assumption = f"SKUs repeat, so their counts in {title} are summed; each line counted is one retrieval."
    return _from_counts(rows, counts, title, "counts of lines, several rows per SKU", assumption, roles)


def _quantities(rows: Rows, reason: str, remarks: Remarks) -> Demand:
    title = rows.table.title(rows.columns["quantity"])
    remarks.warnings.append(
        f"{reason}, so the quantity in {title} was used as its demand. {_BULK}: "
        "name a count of picks with --lines-column, or give --lines-column none if the rows are order lines."
    )
    assumption = f"There is no count of lines, so each unit of the quantity in {title} is one retrieval."
    counts = exact_values(rows, rows.amounts["quantity"], False, remarks)
    return _from_counts(rows, counts, title, "a row per SKU", assumption, ("quantity",))


def _summed_periods(rows: Rows, periods: Periods, remarks: Remarks) -> Demand:
    """A period in which returns outweigh the picks counts as none."""
    span = f"{quoted(periods.labels[0])} to {quoted(periods.labels[-1])}"
    cells = exact_cells(rows, rows.periods, periods.measure == "lines", remarks)
    picks = np.fmax(cells, 0)
    counts = sum((picks[period.codes] for period in rows.periods), np.zeros(len(rows.sku)))
    assumption = f"The {counted(len(periods.columns), 'period')} from {span} are summed; each unit is one retrieval."
    if periods.measure in ("quantity", "outgoing", "figure"):
        remarks.warnings.append(f"The periods hold quantities, not picks. {_BULK}: if you can, export counts of lines.")
    elif periods.measure != "lines":
        assumption += " If they hold pieces rather than picks, SKUs sold in bulk are overrated."
    return _from_counts(rows, counts, span, "a column per period", assumption, (), picks)


def _from_counts(
    rows: Rows,
    counts: NDArray[np.float64],
    title: str,
    kind: str,
    assumption: str,
    roles: tuple[Role, ...],
    periods: NDArray[np.float64] | None = None,
) -> Demand:
    positive = rows.kept & (counts > 0)
    if not positive.any():
        raise InputError(
            f"there is no demand: no row has a number above zero in column {title}. "
            f"{_if_negative(any((each.numbers.values < 0).any() for each in rows.amounts.values()))}"
            "Name another column with --lines-column."
        )
    return Demand(kind, assumption, roles, positive, rows.sku[positive], counts[positive], periods)
