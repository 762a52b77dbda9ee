"""What lets a planner see at a glance that an export was read rightly: its hottest SKUs, and its lines over time."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

import numpy as np

from rackzone.values.history import History
from rackzone.values.orders import Orders, line_count

_HOTTEST = 10
_FIRST_MONDAY = 4  # days since 1970


@dataclass(frozen=True)
class HotSku:
    sku: str
    description: str
    lines: float
    order_share: float


@dataclass(frozen=True)
class Period:
    """`start` is its first day, or its number where a table's headings name no dates."""

    start: str
    lines: float


@dataclass(frozen=True)
class Evidence:
    """`periods` are all weeks from the first line to the last, or those of a table that has longer ones."""

    hottest: tuple[HotSku, ...]
    unit: Literal["week", "period"]
    periods: tuple[Period, ...]

    def to_dict(self) -> dict[str, Any]:
        hottest, periods = ([asdict(each) for each in part] for part in (self.hottest, self.periods))
        return {"hottest": hottest, "unit": self.unit, "periods": periods}


def gather_evidence(orders: Orders) -> Evidence:
    """The hottest are those with the most lines, whatever their stock."""
    ranks, total = np.argsort(-orders.lines, kind="stable")[:_HOTTEST], orders.lines.sum()
    hottest = (
        HotSku(sku, orders.descriptions.get(sku, ""), line_count(lines), float(lines / total))
        for sku, lines in zip(orders.skus[ranks], orders.lines[ranks], strict=True)
        if lines
    )
    return Evidence(tuple(hottest), *(_periods(orders.history) if orders.history else ("week", ())))


def _periods(history: History) -> tuple[Literal["week", "period"], tuple[Period, ...]]:
    day = history.day
    first = int(day.min())
    lines = np.bincount(day - first, history.lines)
    days = first + np.flatnonzero(lines)
    is_dated, gap = first >= 3652, np.diff(days).min(initial=366)  # dates begin in 1980
    if history.lines is not None and (gap > 7 or not is_dated):
        if (
            28 <= gap <= 31
            and is_dated
            and (days.astype("M8[D]") == (months := days.astype("M8[D]").astype("M8[M]"))).all()
        ):
            after = months[-1] + np.timedelta64(1, "M")
            days = np.arange(months[0], after).astype("M8[D]").astype(int)  # so that a missing one shows
        starts = days.astype("M8[D]") if is_dated else np.arange(1, len(days) + 1)
        return "period", tuple(map(Period, map(str, starts), map(line_count, lines[days - first])))
    before = (first - _FIRST_MONDAY) % 7
    weeks = np.bincount((np.arange(len(lines)) + before) // 7, lines)
    mondays = (first - before + 7 * np.arange(len(weeks))).astype("M8[D]")
    return "week", tuple(map(Period, map(str, mondays), map(line_count, weeks)))
