"""Keep the rows that the planner asks for: by their values, by their day, or as a sheet shows them."""

from collections.abc import Mapping, Sequence

import numpy as np

from rackzone.io.order_options import Filter, OrderOptions, parse_filter
from rackzone.io.orders.columns import named_column
from rackzone.io.orders.dividers import ask_which
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.rows import TableRows
from rackzone.io.orders.values import Values
from rackzone.io.tables.dates import NO_DAY, day_number
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import flag, give, listed, refusal
from rackzone.messages import counted

Filters = Mapping[int, Sequence[Filter]]  # by the position of their column


def place_filters(table: RawTable, texts: Sequence[str] | None, option: str = "where") -> dict[int, list[Filter]]:
    placed: dict[int, list[Filter]] = {}
    for each in map(parse_filter, texts or ()):
        placed.setdefault(named_column(table, each.column, option), []).append(each)
    return placed


def apply_filters(rows: TableRows, filters: Filters, remarks: Remarks, option: str = "where") -> None:
    """A row must pass on every column. Several lists of values to keep in one column add up."""
    before = rows.kept.copy()
    for position, on_column in filters.items():
        values, title = Values(rows.cells[position], before), rows.table.title(position)
        named: dict[bool, set[int]] = {}
        for each in on_column:
            found, unknown = values.named(each.values)
            if unknown:
                problem = f"no row has {listed(text or '(blank)' for text in unknown)} in column {title}."
                # A value that the user has just typed is probably misspelt. An earlier one may simply not occur now.
                if each not in remarks.carried or not (each.excludes or found):
                    raise refusal(problem, f"Its values, with their rows, are {values.listed(30)}.", option)
                remarks.note(f"A filter of the last review names a value that does not occur this time: {problem}")
            named.setdefault(each.excludes, set()).update(found)
        passing = named.get(False, set(values.tally)) - named.get(True, set())
        ask_which(rows.table, position, values, passing, remarks, option)
        rows.drop(~values.rows(passing), f"by {flag(option)} on {title}", is_explained=True)
    if before.any() and not rows.kept.any():
        raise refusal(f"no row passes. {rows.tally()}", "Leave a filter out, or give it more values.", option)


def keep_days(rows: TableRows, options: OrderOptions) -> None:
    """Drop the rows outside --from and --to. A stamp has been moved to the site's clock by now, if that is known."""
    if not (options.from_date or options.to_date) or not rows.kept.any():
        return
    option, (first, last) = "from_date" if options.from_date else "to_date", options.days
    if rows.dates is None:
        raise refusal("no column of dates is used.", f"Name one with {flag('date_column')}.", option)
    days, known = rows.dates.day, rows.kept & (rows.dates.day > NO_DAY)
    if rows.dates.fault or not known.any():
        cause, remedy = rows.dates.fault or ("it holds no readable date", f"Name another with {flag('date_column')}.")
        raise refusal(f"column {rows.table.title(rows.columns['date'])} cannot choose days: {cause}.", remedy, option)
    rows.drop(~known, f"with no date for {flag(option)} to go by")
    rows.drop(days < day_number(first), f"before {first}", is_explained=True)
    rows.drop(days > day_number(last), f"after {last}", is_explained=True)
    if not rows.kept.any():
        earliest, latest = (np.datetime64(int(day), "D") for day in (days[known].min(), days[known].max()))
        raise refusal("no row is left.", f"The dates run from {earliest} to {latest}; give days among them.", option)


def skip_hidden(rows: TableRows, choice: str | None, remarks: Remarks) -> None:
    hidden = rows.table.hidden() & rows.kept
    if count := np.count_nonzero(hidden):
        fact = f"An Excel filter hides {counted(count, 'row')} of {rows.count:,}, or they were hidden by hand."
        yes, no = {"hidden_rows": "skip"} if count < rows.count else {}, {"hidden_rows": "keep"}
        action = "Read only the visible rows" if yes else "no row is left"
        remarks.ask("hidden_rows", fact, "Should they be left out?", action, yes, no, choice is None)
    if choice == "skip" and rows.drop(hidden, "that the sheet hides", is_explained=True) and not rows.kept.any():
        remedy = f"Clear its filter, or {give('hidden_rows', 'keep')}."
        raise refusal("the sheet hides every row.", remedy, "hidden_rows")


def report_parts(table: RawTable, remarks: Remarks, option: str = "sheet") -> None:
    """Warn of the faults that were met in the table's files, and of sheets that were not read."""
    for part in table.parts:
        for fault, remedy in part.faults.items():
            remarks.warn(f"{part.file}: " * table.has_files + fault, remedy)
    if part := next((part for part in table.parts if part.other_sheets), None):  # type: ignore[assignment]
        fact = f"Read sheet {listed([part.sheet])}, but not {listed(part.other_sheets, 12)}."
        if any(part.other_sheets.values()) and remarks.works(yes := {option: "*"}):
            remarks.ask(option, fact, "Do they continue it?", "Read all sheets", yes, {option: str(part.sheet)})
        else:
            remarks.warn(fact, f"If another holds the data, name it with {flag(option)}.")
