"""The days of an order history: which can be replayed, their lines, and what was known on their morning."""

import contextlib
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.messages import Mention, Message, Phrase, flag, give
from rackzone.values.arrays import Floats, Ints
from rackzone.values.history import DAY, History
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario

MAX_LINES = 10_000_000
_EPOCH = date(1970, 1, 1)
_UPKEEP = Mention("[upkeep]", "upkeep")


class Day(NamedTuple):
    """Its lines, in order of arrival."""

    date: date
    times: Floats  # s from midnight
    skus: Ints  # an index into `ids`
    ids: NDArray[np.object_]


def replay_days(scenario: Scenario) -> dict[date, int]:
    """The days that can be replayed, in order, with their lines. Empty where the orders have no times of day."""
    history = scenario.demand.history if isinstance(scenario.demand, Orders) else None
    if history is None or not len(history.time):
        return {}
    first = int(history.day.min())
    days = history.day - first
    lines = np.round(np.bincount(days, history.lines))
    timed = (np.bincount(days, history.time % DAY) > 0) & (lines > 0)
    timed[0] &= scenario.upkeep is None  # nothing is known before it
    return {_EPOCH + timedelta(first + day): int(lines[day]) for day in np.flatnonzero(timed).tolist()}


def lines_of(scenario: Scenario, day: str | date | None) -> Day:
    """By default, of the busiest day that can be replayed."""
    wanted, (orders, history), days = _as_date(day), _timed(scenario), replay_days(scenario)
    wanted = wanted or (_busiest(days) if days else _EPOCH + timedelta(int(history.day.min())))
    rows = history.among(history.day == (wanted - _EPOCH).days)
    if wanted not in days:
        raise InputError(_why_not(wanted, rows, days))
    if days[wanted] > MAX_LINES:
        problem = f"{wanted} has {days[wanted]:,} lines, and the limit is {MAX_LINES:,}."
        raise InputError(Message(problem, "Check that the file counts lines, and not pieces.", flag("day")))
    order = np.argsort(rows.time, kind="stable")
    if rows.lines is not None:  # a row of several lines, or of a share of one
        order = order.repeat(np.diff(np.floor(np.cumsum(rows.lines[order]) + 0.5), prepend=0).astype(np.int64))
        order = order if len(order) else np.zeros(1, np.int64)
    named, skus = np.unique(rows.sku[order], return_inverse=True)
    return Day(wanted, (rows.time[order] % DAY).astype(float), skus.astype(np.int64), orders.skus[named])


def known_before(scenario: Scenario, day: date) -> Scenario:
    """With an upkeep, the scenario whose orders end on the evening before."""
    assert isinstance(scenario.demand, Orders)
    earlier = scenario.upkeep and scenario.demand._before((day - _EPOCH).days)
    return replace(scenario, demand=earlier) if earlier else scenario


def days_before(scenario: Scenario, day: date) -> int:
    """From the orders' first day to this one."""
    return (day - _EPOCH).days - int(_timed(scenario)[1].time.min()) // DAY


def _busiest(days: dict[date, int]) -> date:
    """Of two, the later: more is known before it."""
    return max(reversed(days), key=days.__getitem__)


def _as_date(day: object) -> date | None:
    if isinstance(day, str | np.datetime64):
        with contextlib.suppress(ValueError):
            day = datetime.fromisoformat(str(day).strip())
    if day is None or (isinstance(day, date) and day == day):  # pandas' NaT is a date too
        return day.date() if isinstance(day, datetime) else day
    raise InputError(Message(f"{day!r} is no date.", "Write it as year-month-day, such as 2025-11-29.", flag("day")))


def _timed(scenario: Scenario) -> tuple[Orders, History]:
    orders, example = scenario.demand, "such as 2025-11-29 14:05"
    if not isinstance(orders, Orders):
        problem = "A replay runs real order lines, and this scenario has none."
        remedy = (give("demand.orders", verb="Give"), f" with an export that has each line's date and time, {example}.")
        raise InputError(Message(problem, remedy))
    if orders.history is None or not (orders.history.time % DAY).any():
        lack = "no dates" if orders.history is None else "dates, but no times of day"
        problem = f"A replay needs the time of each line, and the orders have {lack}."
        export = f"Export a column with the date and the time, {example}. If there is one, "
        raise InputError(Message(problem, (export, give("demand.date_column"), " with its heading.")))
    return orders, orders.history


def _why_not(day: date, rows: History, days: dict[date, int]) -> Message:
    others: Phrase = "Give orders of more days"
    if days:
        nearest = give("day", str(min(days, key=lambda other: abs(other - day))), "Give")
        others = (nearest, f", the nearest day that can be replayed, or {_busiest(days)}, the busiest")
    if round(len(rows.time) if rows.lines is None else rows.lines.sum()) == 0:
        return Message(f"The orders have no line on {day}.", (others, "."))
    if not (rows.time % DAY).any():
        return Message(f"The lines of {day} have no times of day.", (others, "."))
    problem = ("With ", _UPKEEP, f", SKUs are ranked on the days before {day}, and the orders have none.")
    return Message(problem, (others, ". Or remove ", _UPKEEP, " to rank them on all orders, which flatters the zones."))
