"""The history in time: where the backtest cuts it, and whether it is long enough to show skew."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rackzone.io.orders.demand import Demand
from rackzone.io.orders.rows import Rows
from rackzone.io.tables.cells import Mask
from rackzone.io.tables.dates import UNDATED, UnusableDatesError, resolve_times
from rackzone.io.tables.remarks import Remarks, counted, quoted
from rackzone.values.history import History

_EARLIER_SHARE, _LEAST_SHARE, _MOST_SHARE = 0.7, 0.4, 0.9
_TOLERATED_UNDATED = 0.1
_FEW_LINES, _FEW_LINES_PER_SKU = 100, 3


def earlier_lines(rows: Rows, demand: Demand, date_order: str | None, remarks: Remarks) -> NDArray[np.float64] | None:
    """Each SKU's lines before the backtest's cut, or None if the dates allow no cut."""
    if rows.stamps is None or "date" not in demand.roles:
        remarks.notes.append("No dates are used, so there is no backtest.")
        return None
    try:
        times, date_order = resolve_times(rows.stamps, date_order)  # dropped rows are evidence too
        times = times[demand.rows]
        undated = _count_undated(rows, demand, times, remarks)
        first, last = times.min(where=times != UNDATED, initial=times.max()), times.max()
        order = f", read {date_order}" if date_order else ""
        remarks.notes.append(f"The dates run from {_shown(first)[:10]} to {_shown(last)[:10]}{order}.")
        if first == last:
            raise UnusableDatesError("all lines share one time. Name another column with --date-column")
        earlier, share = _cut(times, demand.counts)
    except UnusableDatesError as cause:
        title = rows.table.title(rows.columns["date"])
        remarks.warnings.append(f"There is no backtest, as column {title} cannot order the lines: {cause}.")
        return None
    cut = _shown(times.max(where=earlier, initial=first)).removesuffix(" 00:00:00")
    remarks.notes.append(
        f"The backtest learns from the {share:.1%} of lines up to {cut}"
        f"{', the undated ones included,' if undated else ''} and is scored on the rest."
    )
    return demand.per_sku(len(rows.ids), earlier)


def earlier_periods(rows: Rows, demand: Demand, labels: list[str], remarks: Remarks) -> NDArray[np.float64] | None:
    """The same for a table with a column per period."""
    assert demand.periods is not None
    columns = [period.codes[demand.rows] for period in rows.periods]
    try:
        earlier, share = _cut(np.arange(len(columns)), np.array([demand.periods[codes].sum() for codes in columns]))
    except UnusableDatesError:
        remarks.notes.append(f"There is no backtest, as no period ends near {_EARLIER_SHARE:.0%} of the lines.")
        return None
    count = int(earlier.sum())
    remarks.notes.append(
        f"The backtest learns from the {share:.1%} of lines up to {quoted(labels[count - 1])} "
        "and is scored on the rest."
    )
    counts = sum((demand.periods[codes] for codes in columns[:count]), np.zeros(len(demand.sku)))
    lines = replace(demand, counts=counts).per_sku(len(rows.ids))
    return np.minimum(lines, demand.per_sku(len(rows.ids)))  # fractions summed in another order


def dated_history(rows: Rows, demand: Demand, date_order: str | None, number: NDArray[np.int32]) -> History | None:
    """`number` is each SKU's place in the orders."""
    if rows.stamps is None or "date" not in demand.roles:
        return None
    try:
        times = resolve_times(rows.stamps, date_order)[0][demand.rows]
    except UnusableDatesError:
        return None
    dated = times != UNDATED
    return History(number[demand.sku], times // 1000, demand.counts).among(dated) if dated.mean() >= 0.9 else None


def period_history(rows: Rows, demand: Demand, starts: list[int], number: NDArray[np.int32]) -> History:
    """A row for each SKU and period with lines."""
    assert demand.periods is not None
    counts = np.array([demand.periods[period.codes[demand.rows]] for period in rows.periods])
    period, row = np.nonzero(counts > 0)
    return History(number[demand.sku[row]], np.array(starts)[period] * 86_400, counts[period, row])


def _shown(time: np.int64) -> str:
    return str(np.datetime64(int(time) // 1000, "s")).replace("T", " ")


def _count_undated(rows: Rows, demand: Demand, times: NDArray[np.int64], remarks: Remarks) -> int:
    undated = times == UNDATED
    if count := int(np.count_nonzero(undated)):
        row = rows.table.row_number(row_at := np.flatnonzero(demand.rows)[undated.argmax()])
        cause = f"there is no readable date in {count:,} of {counted(len(times), 'row')}, first in row {row:,}"
        if rows.dated[row_at]:
            cause += ", which is no day of the calendar from 1980 to 2099"
        if count > _TOLERATED_UNDATED * len(times):
            raise UnusableDatesError(f"{cause}. Write them as 2024-03-31, or name another with --date-column")
        remarks.warnings.append(
            f"In column {rows.table.title(rows.columns['date'])} {cause}. These rows count as demand, and "
            "the backtest takes them as the earliest."
        )
    return count


def _cut(times: NDArray[np.int64], counts: NDArray[np.float64] | None) -> tuple[Mask, float]:
    """The rows before the change of time nearest to 70% of the lines. Rows of one time stay together."""
    crossing = np.quantile(times, _EARLIER_SHARE, method="inverted_cdf", weights=counts)
    sides = [times < crossing, times <= crossing]
    shares = [round(float(np.average(side, weights=counts)), 9) for side in sides]
    nearest = int(round(shares[0] + shares[1], 9) < 2 * _EARLIER_SHARE)
    if not _LEAST_SHARE <= shares[nearest] <= _MOST_SHARE:
        raise UnusableDatesError(
            f"so many share one time that the cut nearest to {_EARLIER_SHARE:.0%} falls at "
            f"{shares[nearest]:.0%}. Export a longer period, or name a finer column with --date-column"
        )
    return sides[nearest], shares[nearest]


def warn_if_short(lines: NDArray[np.float64], remarks: Remarks) -> None:
    """Equally popular SKUs get Poisson counts, with a variance equal to their mean. Skew must exceed it."""
    ordered = lines[lines > 0]
    if (ordered % 1).any():  # rates or forecasts, which say nothing of the sample behind them
        return
    total, mean = ordered.sum(), ordered.mean()
    size = f"{counted(total, 'line')} over {counted(len(ordered), 'SKU')}"
    if total < _FEW_LINES or mean < _FEW_LINES_PER_SKU:
        remarks.warnings.append(
            f"The history is too short to show skew: with {size}, much of the ranking is chance. "
            "Export a longer period."
        )
    elif ordered.var() < 2 * mean:
        remarks.warnings.append(
            f"The history is too short to show skew, or demand is flat: with {size}, chance explains half or "
            "more of the differences between SKUs. Check the SKU column, or export a longer period."
        )
