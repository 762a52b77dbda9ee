"""Day first or month first, decided from the whole column."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rackzone.io.tables.column import Codes, numbered
from rackzone.io.tables.stamps import OPEN, SHORT_YEAR
from rackzone.io.tables.wording import flag

BLANK, NO_DATE, NO_DAY = 0, 1, 2  # in place of a day: nothing, other text, or a date such as 30 February
Fault = tuple[str, str] | None  # the cause and the remedy


@dataclass
class Dates:
    """The date and time of each row. If there is a `fault`, the days tell rows apart but cannot order them."""

    written: NDArray[np.bool_]  # in the form of a date
    day: NDArray[np.int32]  # since 1970
    clock: NDArray[np.int32]  # ms since the day began
    zone: NDArray[np.int16]  # minutes ahead of UTC, or NO_ZONE
    order: str | None  # of day and month, if any cell needed one
    fault: Fault


def resolve_dates(stamps: list[NDArray[Any]], given: str | None) -> Dates:
    """Turn what `split_stamps` found in all rows into days. `given` is the user's order of day and month."""
    row_keys, clock, zone = stamps
    starts = np.flatnonzero(np.append(True, row_keys[1:] != row_keys[:-1]))  # of the runs of one day
    codes, keys = numbered(row_keys[starts])
    parts = [(key % OPEN // 10_000, key // 100 % 100, key % 100) for key in keys.tolist()]
    day_first = np.array([_day(year, second, first) for year, second, first in parts])
    month_first = np.where(keys >= OPEN, [_day(year, first, second) for year, second, first in parts], day_first)
    year_first = np.array([_day(2000 + first, second, year % 100) for year, second, first in parts])
    order, fault = _choose(keys, day_first, month_first, given) if (day_first != month_first).any() else (None, None)
    days = month_first if order == "month-first" else day_first
    fault = fault or _year_first(days[keys >= SHORT_YEAR], year_first[keys >= SHORT_YEAR])
    if fault := fault or _half_converted(keys[days > 0]):
        days = np.where(day_first > 0, day_first, month_first)
    day = np.where(days > 0, days, np.minimum(keys, NO_DAY)).astype(np.int32)[codes]
    day = np.repeat(day, np.diff(starts, append=len(row_keys)))
    return Dates(row_keys > NO_DATE, day, clock, zone, order, fault)


def day_number(day: date) -> int:
    """Days since 1970."""
    return (day - date(1970, 1, 1)).days


def _day(year: int, month: int, day: int) -> int:
    """Days since 1970, or 0 for no date. Years such as 1900 and 9999 are a system's way to say 'none'."""
    try:
        return day_number(date(year, month, day)) if 1980 <= year < 2100 else 0
    except ValueError:
        return 0


def _written(key: int) -> str:
    return f"{key % 100:02}/{key // 100 % 100:02}/{key % OPEN // 10_000}"


def _choose(keys: Codes, day_first: Codes, month_first: Codes, given: str | None) -> tuple[str | None, Fault]:
    is_day, is_month = day_first > 0, month_first > 0
    proof = {"day-first": keys[is_day & ~is_month], "month-first": keys[is_month & ~is_day]}
    shown = {order: _written(examples.min()) for order, examples in proof.items() if len(examples)}
    if len(shown) == 2:
        cause = "it mixes day-first dates ({}) with month-first ones ({})".format(*shown.values())
        return None, (cause, "Export them in one form.")
    for order, example in shown.items():
        fault = f"{example} cannot be {given}", f"{flag('date_order', order, 'Give')}."
        return order, None if given in (None, order) else fault
    cause = f"its dates, such as {_written(keys[day_first != month_first].min())}, can be read day-first or month-first"
    remedy = f"{flag('date_order', 'day-first', 'Give')} or {flag('date_order', 'month-first')}."
    return given, None if given else (cause, remedy)


def _year_first(days: Codes, year_first: Codes) -> Fault:
    """24-03-15 is a date either way, but read from the wrong end a month spreads over decades."""
    if len(days) and days.all() and year_first.all() and np.ptp(days) > max(3 * 366, 2 * int(np.ptp(year_first))):
        return "its two-digit years seem to come first", "Export years with four digits."
    return None


def _half_converted(keys: Codes) -> Fault:
    """A spreadsheet in the other date order swaps day and month where it can, and leaves the rest as text."""
    text, converted = keys[keys >= OPEN], keys[keys < OPEN]
    is_split = len(text) >= 3 and (np.maximum(text % 100, text // 100 % 100) > 12).all() and all(converted % 100 <= 12)
    if is_split and len(np.unique(converted // 100)) > len(np.unique(converted % 100)) + 1:
        return "a spreadsheet seems to have swapped day and month in dates up to the 12th", "Use the original export."
    return None
