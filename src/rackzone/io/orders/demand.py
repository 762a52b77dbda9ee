"""What each row says about demand: it is one order line, or it carries a count of them."""

from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.kinds import doubt_lines, stock_sign, why_summary
from rackzone.io.orders.names import Role, recognise, role_of
from rackzone.io.orders.periods import Periods
from rackzone.io.orders.plan import Plan
from rackzone.io.orders.relations import JUDGED_ROWS
from rackzone.io.orders.rows import TableRows
from rackzone.io.orders.split_lines import merge_lines
from rackzone.io.tables.column import Mask
from rackzone.io.tables.numbers import is_nil, is_number, parse_numbers
from rackzone.io.tables.wording import flag, give, listed, quoted, refusal
from rackzone.messages import counted

_TOLERATED_UNREADABLE = 0.05
_CLOSE_CALL, _FEW_ROWS = 0.2, 5  # the share and the number of rows without a quantity from which it is doubted
_MOST_RIVALS = 40
_NOT_POSITIVE = "with a quantity of zero or less"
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
        if sign := stock_sign(rows, plan.places):
            remarks.warn(
                f"This seems to be a stock list, which shows no demand: {sign}. "
                f"Its {counted(rows.count, 'row')} were read as picks all the same.",
                f"Name it with {flag('stock')}, beside the picks. If not, say {flag('lines_column', 'none')}.",
            )
        if reason := why_summary(rows, bool(sign), remarks):
            return _quantities(rows, reason, remarks)
        doubt_lines(rows, remarks)
    assumption = "One line is one retrieval. With no quantity column, returns cannot be left out."
    if "quantity" in rows.columns:
        assumption = "One line is one retrieval, whatever its quantity; quantities of zero or less are dropped."
        _drop_by_quantity(rows, options, remarks)
    if plan.line_keys:
        merge_lines(rows, plan.line_keys, remarks)
    return CountedLines("order lines", assumption, ("quantity", "date", "time"), rows.kept, rows.sku[rows.kept])


def _drop_by_quantity(rows: TableRows, options: OrderOptions, remarks: Remarks) -> None:
    """Only the sign matters here, so 1.234 needs no decimal mark."""
    column = rows.amounts["quantity"]
    if count := np.count_nonzero(unreadable := column.unreadable & rows.kept):
        first = rows.first(unreadable, column)
        if count > _TOLERATED_UNREADABLE * rows.count:
            remedy = f"Correct the cells, or name another with {flag('quantity_column')}; 'none' counts every row."
            raise refusal(f"{first} is not a usable number ({counted(count, 'such row')}).", remedy)
        remarks.warn(f"Dropped {counted(count, 'row')} whose quantity is not a number, the first at {first}.")
        rows.drop(unreadable, "with a quantity that is not a number")
    before, values = rows.count, column.numbers.values
    is_sign_settled = options.issues is not None or remarks.is_open("issues")
    unpicked = rows.drop(column.blank, "with a blank quantity, taken as zero", is_explained=True)
    unpicked += rows.drop(column.where(values == 0), _NOT_POSITIVE, is_explained=True)
    negative = rows.drop(column.where(values < 0), _NOT_POSITIVE, is_explained=True)
    unpicked += 0 if is_sign_settled else negative
    if not rows.kept.any():
        raise _no_demand(rows, "quantity", rows.table.title(column.position), "quantity_column", remarks)
    if options.quantity_column is None and unpicked >= max(_FEW_ROWS, _CLOSE_CALL * before):
        _doubt_quantity(rows, unpicked, before, remarks)


def _doubt_quantity(rows: TableRows, count: int, before: int, remarks: Remarks) -> None:
    """Ask about the `count` rows without a quantity. Orders may be open, and the column be of what was picked.

    That is a close call if another column has a quantity for them. If they are most rows, it is a warning in any case.
    """
    table, own = rows.table, rows.columns["quantity"]
    rival = _fuller_quantity(rows)
    yes = {"quantity_column": "none" if rival is None else table.name(rival)}
    lines = remarks.works(yes) if rival is not None or 2 * count > before else 0
    if 2 * count <= before and lines < rows.count + count / 2:
        return
    fact = f"{100 * count // before}% of the rows ({count:,} of {before:,}) were dropped, as they have no quantity "
    fact += f"above zero in {table.title(own)}. That leaves {counted(rows.count, 'row')}."
    if lines > rows.count:
        source = "Counting every row" if rival is None else f"The quantity in {table.title(rival)}"
        fact += f" {source} gives {counted(lines, 'line')}."
    yes, action = (yes, "Count them") if lines > rows.count else ({}, "fill in their quantities")
    remarks.ask(
        "quantity_column", fact, "Are those rows demand too?", action, yes, {"quantity_column": table.name(own)}
    )


def _fuller_quantity(rows: TableRows) -> int | None:
    """Another column that looks like the same quantity, and has one in more of the rows at the top of the table.

    It is headed as a quantity, or it mostly has the same number where both have one. Receipts are no such column.
    """
    table, own = rows.table, rows.columns["quantity"]
    others = (c for c in range(len(table.headings)) if c not in rows.columns.values())
    others = (c for c in others if role_of(table.headings[c]) != "incoming" and table.header.holds(c, is_number))
    top = table.first_rows([own, *islice(others, _MOST_RIVALS)], JUDGED_ROWS)
    values = {c: np.abs(parse_numbers(each.texts.to_pylist(), None).values)[each.codes] for c, each in top.items()}
    picked, found = values.pop(own), {}
    for column, figures in values.items():
        both = (figures > 0) & (picked > 0)
        is_same = np.count_nonzero(both) >= 3 and (figures == picked)[both].mean() > 0.7
        is_headed = role_of(table.headings[column]) in ("quantity", "outgoing") and both.any()
        if (is_same or is_headed) and np.count_nonzero(figures > 0) >= np.count_nonzero(picked > 0):
            found[column] = is_headed, is_same, np.count_nonzero(figures > 0)
    return max(found, key=found.__getitem__, default=None)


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
        _drop_by_quantity(rows, options, remarks)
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
