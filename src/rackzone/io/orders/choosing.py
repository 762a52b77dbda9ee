"""Keep the rows that the planner asks for: by their values, by their day, or as a sheet shows them."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np

from rackzone.errors import InputError
from rackzone.io.order_options import Filter, OrderOptions, flag_of, parse_filter
from rackzone.io.orders.columns import named_column
from rackzone.io.orders.dividers import filter_doubt
from rackzone.io.orders.doubts import ALL, Doubt, Findings
from rackzone.io.orders.rows import Rows
from rackzone.io.orders.values import Values
from rackzone.io.tables.dates import UNDATED, UnusableDatesError, day_number, resolve_times
from rackzone.io.tables.remarks import counted, listed
from rackzone.io.tables.stamps import DAY_MS, Stamps
from rackzone.io.tables.table import Table

Filters = Mapping[int, Sequence[Filter]]


def place_filters(table: Table, texts: Sequence[str] | None, kind: str = "where") -> dict[int, list[Filter]]:
    """By the position of their column."""
    placed: dict[int, list[Filter]] = {}
    for each in map(parse_filter, texts or ()):
        placed.setdefault(named_column(table, each.column, flag_of(kind)), []).append(each)
    return placed


def apply_filters(rows: Rows, filters: Filters, findings: Findings, kind: str = "where") -> None:
    """A row must pass on every column. Several lists of values to keep in one column add up."""
    before, flag = rows.kept.copy(), flag_of(kind)
    for position, on_column in filters.items():
        values, title = Values.of(rows.coded[position]), rows.table.title(position)
        tally = values.tally(before)
        named: dict[bool, set[int]] = {}
        for each in on_column:
            found, unknown = (set(tally), []) if each.values == ALL and not each.excludes else values.named(each.values)
            if unknown := unknown or [values.texts[value] for value in found - tally.keys()]:
                raise InputError(
                    f"{flag}: no row has {listed(text or '(blank)' for text in unknown)} in column {title}. "
                    f"Its values, with their rows, are {values.listed(tally, 30)}."
                )
            named.setdefault(each.excludes, set()).update(found)
        passing = named.get(False, set(tally)) - named.get(True, set())
        findings.doubts += filter_doubt(rows.table, position, values, tally, passing, kind)
        rows.drop(values.column.where(~np.isin(values.of_cell, list(passing))), f"by {flag} on {title}")
    if before.any() and not rows.kept.any():
        raise InputError(f"{flag}: no row passes. {rows.tally()} Leave a filter out, or give it more values.")


def keep_days(rows: Rows, options: OrderOptions) -> None:
    """The day is the one written, whatever time zone follows it."""
    first, last = chosen_days(options)
    if not (options.from_date or options.to_date) or not rows.kept.any():
        return
    flag = "--from" if options.from_date else "--to"
    if rows.stamps is None:
        raise InputError(f"{flag}: no column of dates is used. Name one with --date-column, or leave {flag} out.")
    try:
        midnight = Stamps(rows.stamps.days, np.zeros(1, dtype=np.int32))
        days = resolve_times(midnight, options.date_order)[0] // DAY_MS
        if not (known := rows.kept & (days != UNDATED)).any():
            raise UnusableDatesError("it holds no readable date. Name another with --date-column")
    except UnusableDatesError as cause:
        raise InputError(
            f"{flag}: column {rows.table.title(rows.columns['date'])} cannot choose days: {cause}."
        ) from None
    rows.drop(~known, f"with no date for {flag} to go by")
    rows.drop(days < day_number(first), f"before {first}")
    rows.drop(days > day_number(last), f"after {last}")
    if not rows.kept.any():
        earliest, latest = (np.datetime64(int(day), "D") for day in (days[known].min(), days[known].max()))
        raise InputError(f"{flag}: no row is left. The dates run from {earliest} to {latest}; give days among them.")


def chosen_days(options: OrderOptions) -> tuple[date, date]:
    first, last = options.from_date or date.min, options.to_date or date.max
    return date.fromisoformat(str(first)), date.fromisoformat(str(last))


def skip_hidden(rows: Rows, choice: str | None, findings: Findings) -> None:
    hidden = np.zeros_like(rows.kept)
    hidden[[row for row in rows.table.hidden if row < len(hidden)]] = True
    if not (count := np.count_nonzero(hidden & rows.kept)):
        return
    fact = f"An Excel filter hides {counted(count, 'row')} of the sheet's {rows.count:,}, or they were hidden by hand."
    advice = "They were read too. To read only the visible ones, give --hidden-rows skip; or say --hidden-rows keep."
    findings.doubts.append(
        Doubt(
            "hidden_rows",
            "",
            f"{fact} Should they be left out?",
            "" if choice else f"{fact} {advice}",
            "Read only the visible rows",
            yes={"hidden_rows": "skip"},
            no={"hidden_rows": "keep"},
        )
    )
    if choice == "skip" and rows.drop(hidden, "that the sheet hides") and not rows.kept.any():
        raise InputError("--hidden-rows: the sheet hides every row. Clear its filter, or give --hidden-rows keep.")
