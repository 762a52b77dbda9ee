"""What each row says about demand: it is one order line, or it carries a count of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.kinds import doubt_lines, stock_sign, why_summary
from rackzone.io.orders.names import Role, recognise
from rackzone.io.orders.periods import Periods
from rackzone.io.orders.plan import Plan
from rackzone.io.orders.repeats import merge_lines
from rackzone.io.orders.rows import TableRows
from rackzone.io.tables.column import Mask
from rackzone.io.tables.numbers import is_nil
from rackzone.io.tables.wording import flag, give, listed, quoted, refusal
from rackzone.messages import counted

_TOLERATED_UNREADABLE = 0.05
_BULK = "That overrates SKUs sold in bulk."


@dataclass(frozen=True)
class CountedLines:
    """An entry for each of the `rows` with demand, or for each of their periods with some."""

    kind: str
    assumption: str
    roles: tuple[Role, ...]  # of the columns that were used, beside the SKU's
    rows: Mask
    sku: NDArray[np.int32]
    counts: NDArray[np.float64] | None = None  # None where each entry is one line
    period: NDArray[np.intp] | None = None

    def per_sku(self, skus: int, among: Mask | slice = slice(None)) -> NDArray[np.float64]:
        sku, counts = self.sku[among], None if self.counts is None else self.counts[among]
        if counts is not None and (counts % 1).any():  # summed in the file's order, they could break ties differently
            sku, counts = sku[np.argsort(counts)], np.sort(counts)
        np.add.at(lines := np.zeros(skus), sku, 1.0 if counts is None else counts)  # bincount would copy the SKUs
        return lines


def find_demand(rows: TableRows, plan: Plan, options: OrderOptions, remarks: Remarks) -> CountedLines:
    """Tell the kinds of table apart. Order lines without demand are dropped; a count of 0 still names a SKU."""
    if not rows.kept.any():
        raise refusal(f"no row has a SKU. {rows.tally()}", f"Check {flag('sku_column')}.")
    if plan.line_keys and "lines" in rows.amounts:
        problem = "the rows hold counts of lines, so they cannot be parts of one."
        raise refusal(problem, f"Leave it out, or {give('lines_column', 'none')}.", "line_columns")
    if plan.periods is not None:
        return _summed_periods(rows, plan.periods, remarks)
    if "lines" in rows.columns:
        return _counted_lines(rows, options, remarks)
    if options.lines_column is None and not plan.line_keys:
        if sign := stock_sign(rows, plan.bins):
            remarks.warn(
                f"This seems to be a stock list, which shows no demand: it has no orders or days of picks, and {sign}.",
                f"Name it with {flag('stock')}, beside the picks. If not, say {flag('lines_column', 'none')}.",
            )
        if reason := why_summary(rows, bool(sign), remarks):
            return _quantities(rows, reason, remarks)
        doubt_lines(rows, remarks)
    assumption = "One line is one retrieval. With no quantity column, returns cannot be left out."
    if "quantity" in rows.columns:
        assumption = "One line is one retrieval, whatever its quantity; quantities of zero or less are dropped."
        _drop_by_quantity(rows, remarks)
    merge_lines(rows, plan.line_keys, bool(options.line_columns or options.repeated_rows == "keep"), remarks)
    return CountedLines("order lines", assumption, ("quantity", "date", "time"), rows.kept, rows.sku[rows.kept])


def _drop_by_quantity(rows: TableRows, remarks: Remarks) -> None:
    """Only the sign matters here, so 1.234 needs no decimal mark."""
    column = rows.amounts["quantity"]
    if count := np.count_nonzero(unreadable := column.unreadable & rows.kept):
        first = rows.first(unreadable, column)
        if count > _TOLERATED_UNREADABLE * rows.count:
            remedy = f"Correct the cells, or name another with {flag('quantity_column')}; 'none' counts every row."
            raise refusal(f"{first} is not a usable number ({counted(count, 'such row')}).", remedy)
        remarks.warn(f"Dropped {counted(count, 'row')} whose quantity is not a number, the first at {first}.")
        rows.drop(unreadable, "with a quantity that is not a number")
    rows.drop(column.blank, "with a blank quantity, taken as zero")
    rows.drop(column.where(column.numbers.values <= 0), "with a quantity of zero or less")
    if not rows.kept.any():
        raise _no_demand(rows, "quantity", rows.table.title(column.position), "quantity_column", remarks)


def _no_demand(rows: TableRows, what: str, title: str, option: str, remarks: Remarks) -> InputError:
    problem = f"there is no demand: no row has a {what} above zero in column {title}. {rows.tally()}"
    turn = f"If the picks are the negative numbers, {give('issues', 'negative')}. " * remarks.is_open("issues")
    return refusal(problem, f"{turn}Export the picks, or name another column with {flag(option)}.")


def _counted_lines(rows: TableRows, options: OrderOptions, remarks: Remarks) -> CountedLines:
    columns, title = rows.columns, rows.table.title(rows.columns["lines"])
    repeats = rows.per_sku(rows.kept).max() > 1
    roles: tuple[Role, ...] = ("lines", "date", "time") if repeats else ("lines",)
    # Beside a count per SKU a quantity may be net of returns, or the stock, so it does not undo the picks.
    if "quantity" in columns and (options.quantity_column or "order" in columns):
        _drop_by_quantity(rows, remarks)
        roles += ("quantity",)
    is_sure = recognise(rows.table.headings[columns["lines"]]) == ("lines", 0) and "order" not in columns
    if repeats and options.lines_column is None and not is_sure:
        remedy = f"If each row is one order line, {give('lines_column', 'none')}."
        remarks.warn(f"Column {title} was summed as each row's count of lines.", remedy)
    kind = "counts of lines, several rows per SKU" if repeats else "a row per SKU"
    return _from_counts(rows, roles, kind, f"Each line counted in {title} is one retrieval.", remarks)


def _quantities(rows: TableRows, reason: str, remarks: Remarks) -> CountedLines:
    title = rows.table.title(rows.columns["quantity"])
    remarks.warn(
        f"{reason}, so the quantity in {title} was used as its demand. {_BULK}",
        f"Name a count of picks with {flag('lines_column')}, or {give('lines_column', 'none')} if the rows are lines.",
    )
    assumption = f"There is no count of lines, so each unit of the quantity in {title} is one retrieval."
    return _from_counts(rows, ("quantity",), "a row per SKU", assumption, remarks)


def _from_counts(rows: TableRows, roles: tuple[Role, ...], kind: str, basis: str, remarks: Remarks) -> CountedLines:
    """The first of the roles has the counts."""
    column = rows.amounts[roles[0]]
    counts = rows.exact([column], roles[0] == "lines", remarks)[column.codes]
    if not (positive := rows.kept & (counts > 0)).any():
        raise _no_demand(rows, "number", rows.table.title(column.position), "lines_column", remarks)
    return CountedLines(kind, basis, roles, positive, rows.sku[positive], counts[positive])


def _summed_periods(rows: TableRows, periods: Periods, remarks: Remarks) -> CountedLines:
    """A period in which returns outweigh the picks counts as none."""
    span = f"{quoted(periods.labels[0])} to {quoted(periods.labels[-1])}"
    values = rows.exact(rows.periods, periods.measure == "lines", remarks)
    codes, texts = np.array([period.codes for period in rows.periods]), rows.periods[0].cells
    nil = np.array([bool(text) and is_nil(text) for text in texts])[codes] & rows.kept
    if nil.any():
        found = listed((texts[code] for code in np.unique(codes[nil])), 4)
        remarks.note(f"{found} counts as zero in {counted(np.count_nonzero(nil), 'cell')} of the periods.")
    period, row = np.nonzero((values > 0)[codes] & rows.kept)
    if not len(row):
        raise _no_demand(rows, "number", span, "lines_column", remarks)
    assumption = f"The {counted(len(periods.columns), 'period')} from {span} are summed; each unit is one retrieval."
    if periods.measure in ("quantity", "outgoing", "figure"):
        remarks.warn(f"The periods hold quantities, not picks. {_BULK}", "If you can, export counts of lines.")
    elif periods.measure != "lines":
        assumption += " If they hold pieces rather than picks, SKUs sold in bulk are overrated."
    counts = values[codes[period, row]]
    return CountedLines("a column per period", assumption, (), rows.kept, rows.sku[row], counts, period)
