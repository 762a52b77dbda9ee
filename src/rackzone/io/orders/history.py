"""The history in time: when its lines were picked, where the backtest cuts it, and whether it can show skew."""

from datetime import date

import numpy as np
from numpy.typing import NDArray

from rackzone.io.orders.demand import CountedLines
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.names import role_of, says
from rackzone.io.orders.periods import Periods
from rackzone.io.orders.rows import TableRows
from rackzone.io.tables.column import Mask
from rackzone.io.tables.dates import BLANK, NO_DAY, day_number
from rackzone.io.tables.numbers import is_number
from rackzone.io.tables.stamps import is_date
from rackzone.io.tables.time_zones import NO_ZONE
from rackzone.io.tables.wording import flag, give
from rackzone.messages import counted
from rackzone.values.history import DAY, History

_EARLIER_SHARE, _LEAST_SHARE, _MOST_SHARE = 0.7, 0.4, 0.9
_TOLERATED_UNDATED = 0.1
_STRAY_SHARE, _LEAST_DATED = 0.05, 10  # at most this share of the rows is stray at either end, among at least so many
_BLOCK = 1 << 16
_FEW_LINES, _FEW_LINES_PER_SKU = 100, 3
Timed = tuple[History | None, Mask | None]  # and the entries before the backtest's cut


def in_periods(demand: CountedLines, periods: Periods) -> Timed:
    assert demand.period is not None
    times = np.array(periods.starts)[demand.period] * DAY
    return History(demand.sku, times, demand.counts), _cut(demand.period, demand.counts)


def on_dates(rows: TableRows, demand: CountedLines, remarks: Remarks) -> Timed:
    if (dates := rows.dates) is None or "date" not in demand.roles:
        remarks.note(f"No dates are used.{_unused_dates(rows)}")
        return None, None
    title, another = rows.table.title(rows.columns["date"]), f"name another column with {flag('date_column')}."
    undated, fault = demand.rows & (dates.day <= NO_DAY), dates.fault
    if not fault and (count := np.count_nonzero(undated)):
        row = int(undated.argmax())
        cause = f"there is no readable date in {count:,} of {counted(len(demand.sku), 'row')}, first in "
        cause += rows.table.place(row) + ", which is no day of the calendar from 1980 to 2099" * bool(rows.dated[row])
        if count > _TOLERATED_UNDATED * len(demand.sku):
            fault = cause, f"Write them as 2024-03-31, or {another}"
        else:
            remarks.warn(f"In column {title} {cause}. These rows count as demand, and as the earliest.")
    if fault:
        remarks.warn(f"No dates are used, as column {title} cannot order the lines: {fault[0]}.", fault[1])
        return None, None

    days = dates.day[demand.rows]
    if (stray := _stray_days(days)).any():
        row, usual = int(np.flatnonzero(demand.rows)[stray.argmax()]), days[~stray & (days > NO_DAY)]
        start, end, odd = (str(np.datetime64(int(day), "D")) for day in (usual.min(), usual.max(), dates.day[row]))
        remarks.warn(
            f"In column {title}, the date of {counted(np.count_nonzero(stray), 'row')} lies far from all the others, "
            f"which run from {start} to {end}. The first is {odd}, in {rows.table.place(row)}. Such rows count as "
            "demand, but their dates are not used.",
            f"Correct the dates, or leave the rows out with {flag('from_date', start)} {flag('to_date', end)}.",
        )
        days[stray] = BLANK
    dated, times = days > NO_DAY, days * np.int64(1000 * DAY)  # ms, by the site's clock
    times += dates.clock[demand.rows]
    zoned = dates.zone != NO_ZONE
    ahead = (dates.zone * zoned)[demand.rows] if zoned.any() else None  # minutes, which give the true order in time
    rows.dates = None  # to make room
    first, last = np.array([times.min(where=dated, initial=times.max()), times.max()], "M8[ms]")
    remarks.note(f"The dates run from {first!s:.10} to {last!s:.10}{f', read {dates.order}' * bool(dates.order)}.")
    if first == last:
        remarks.warn(f"In column {title}, all lines share one time.", f"Export a longer period, or {another}")
    del dates, days, zoned
    earlier = _cut(times if ahead is None else times - ahead * np.int64(60_000), demand.counts)
    times //= 1000
    history = History(demand.sku, times, demand.counts)
    return history if dated.all() else history.among(dated), earlier


def _unused_dates(rows: TableRows) -> str:
    """A sentence on any dates under an unknown heading. Only the planner knows whether they are the picks'."""
    table = rows.table
    for column, heading in enumerate(table.headings) if rows.dates is None else ():
        is_unknown = column not in rows.columns.values() and role_of(heading) is None and not says(heading, "expiry")
        if is_unknown and table.header.holds(column, lambda cell: is_date(cell) and not is_number(cell)):
            return f" If {table.title(column)} holds the days of the picks, {give('date_column', table.name(column))}."
    return ""


def _stray_days(days: NDArray[np.int32]) -> Mask:
    """The few rows that a long gap cuts off from the bulk, as a slip of the keyboard or a stand-in such as 2099 does.

    A gap is long if it exceeds a year, or exceeds both a quarter and the time that the bulk itself spans.
    """
    rows = np.zeros(days.max(initial=0) + 1, np.intp)
    for start in range(0, len(days), _BLOCK):  # all at once, bincount would make a wide copy of the days
        rows += np.bincount(days[start : start + _BLOCK], minlength=len(rows))
    rows[: NO_DAY + 1] = 0
    if rows.sum() < _LEAST_DATED:
        return np.zeros(len(days), dtype=bool)
    used = np.flatnonzero(rows)
    running, outer = np.cumsum(rows[used]), max(1, int(_STRAY_SHARE * rows.sum()))
    low, high = np.searchsorted(running, [outer + 1, running[-1] - outer])  # the bulk, as places in `used`
    gaps = np.flatnonzero(np.diff(used) > np.clip(used[high] - used[low], 92, 366))
    first, last = used[gaps[gaps < low].max(initial=-1) + 1], used[gaps[gaps >= high].min(initial=len(used) - 1)]
    future = np.flatnonzero((np.diff(used) > 366) & (used[1:] > day_number(date.today())))
    if len(future) and running[future[0]] > rows.sum() / 2:  # a stand-in for "not yet" may be in many rows
        last = min(last, used[future[0]])
    return (days > last) | ((days < first) & (days > NO_DAY))


def _cut(times: NDArray[np.int64], counts: NDArray[np.float64] | None) -> Mask | None:
    """The entries before the change of time nearest to 70% of the lines, unless that is far off."""
    crossing = np.quantile(times, _EARLIER_SHARE, method="inverted_cdf", weights=counts)
    sides = [times < crossing, times <= crossing]
    shares = [round(_share(side, counts), 9) for side in sides]
    nearest = int(round(shares[0] + shares[1], 9) < 2 * _EARLIER_SHARE)
    return sides[nearest] if _LEAST_SHARE <= shares[nearest] <= _MOST_SHARE else None


def _share(entries: Mask, counts: NDArray[np.float64] | None) -> float:
    return float(np.count_nonzero(entries) / len(entries) if counts is None else np.average(entries, weights=counts))


def warn_if_short(lines: NDArray[np.float64], remarks: Remarks) -> None:
    """Warn if the differences between the SKUs could be mostly chance.

    Equally popular SKUs would get Poisson counts, whose variance equals their mean. Real skew must exceed that.
    """
    if ((ordered := lines[lines > 0]) % 1).any():  # rates or forecasts, which say nothing of the sample behind them
        return
    short, size = "The history is too short to show skew", f"{counted(lines.sum(), 'line')} over {len(ordered):,} SKUs"
    if lines.sum() < _FEW_LINES or ordered.mean() < _FEW_LINES_PER_SKU:
        remarks.warn(f"{short}: with {size}, much of the ranking is chance.", "Export a longer period.")
    elif ordered.var() < 2 * ordered.mean():
        remarks.warn(
            f"{short}, or demand is flat: with {size}, chance explains half or more of the differences between SKUs.",
            "Check the SKU column, or export a longer period.",
        )
