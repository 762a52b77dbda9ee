"""The history in time: when its lines were picked, where the backtest cuts it, and whether it can show skew."""

import numpy as np
from numpy.typing import NDArray

from rackzone.io.orders.demand import CountedLines
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.periods import Periods
from rackzone.io.orders.rows import TableRows
from rackzone.io.tables.column import Mask
from rackzone.io.tables.dates import NO_DAY
from rackzone.io.tables.wording import flag
from rackzone.messages import counted
from rackzone.values.history import DAY, History

_EARLIER_SHARE, _LEAST_SHARE, _MOST_SHARE = 0.7, 0.4, 0.9
_TOLERATED_UNDATED = 0.1
_FEW_LINES, _FEW_LINES_PER_SKU = 100, 3
Timed = tuple[History | None, Mask | None]  # and the entries before the backtest's cut


def in_periods(demand: CountedLines, periods: Periods) -> Timed:
    assert demand.period is not None
    times = np.array(periods.starts)[demand.period] * DAY
    return History(demand.sku, times, demand.counts), _cut(demand.period, demand.counts)


def on_dates(rows: TableRows, demand: CountedLines, remarks: Remarks) -> Timed:
    if (dates := rows.dates) is None or "date" not in demand.roles:
        remarks.note("No dates are used.")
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

    dated, times = ~undated[demand.rows], dates.day[demand.rows] * np.int64(1000 * DAY)  # ms, by the site's clock
    times += dates.clock[demand.rows]
    ahead, rows.dates = dates.zone[demand.rows], None  # to make room
    first, last = np.array([times.min(where=dated, initial=times.max()), times.max()], "M8[ms]")
    remarks.note(f"The dates run from {first!s:.10} to {last!s:.10}{f', read {dates.order}' * bool(dates.order)}.")
    if first == last:
        remarks.warn(f"In column {title}, all lines share one time.", f"Export a longer period, or {another}")
    del dates
    earlier = _cut(times - ahead * np.int64(60_000) if ahead.any() else times, demand.counts)
    times //= 1000
    history = History(demand.sku, times, demand.counts)
    return history if dated.all() else history.among(dated), earlier


def _cut(times: NDArray[np.int64], counts: NDArray[np.float64] | None) -> Mask | None:
    """The entries before the change of time nearest to 70% of the lines, unless that is far off."""
    crossing = np.quantile(times, _EARLIER_SHARE, method="inverted_cdf", weights=counts)
    sides = [times < crossing, times <= crossing]
    shares = [round(float(np.average(side, weights=counts)), 9) for side in sides]
    nearest = int(round(shares[0] + shares[1], 9) < 2 * _EARLIER_SHARE)
    return sides[nearest] if _LEAST_SHARE <= shares[nearest] <= _MOST_SHARE else None


def warn_if_short(lines: NDArray[np.float64], remarks: Remarks) -> None:
    """Equally popular SKUs get Poisson counts, with a variance equal to their mean. Skew must exceed it."""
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
