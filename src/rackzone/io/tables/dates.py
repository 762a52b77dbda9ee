"""Day first or month first, decided from the whole column."""

from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rackzone.io.tables.stamps import DAY_MS, OPEN, SHORT_YEAR, Stamps

UNDATED = 0  # sorts before every real time
_EPOCH = date(1970, 1, 1)


class UnusableDatesError(Exception):
    """The cause and the remedy. Reading goes on without dates."""


def resolve_times(stamps: Stamps, date_order: str | None) -> tuple[NDArray[np.int64], str | None]:
    """Milliseconds since 1970 for each cell, and the order of day and month if any cell needed one."""
    codes, keys = pd.factorize(stamps.days)
    is_open = keys >= OPEN
    parts = [(key % OPEN // 10_000, key // 100 % 100, key % 100) for key in keys.tolist()]
    day_first = np.array([_day(year, second, first) for year, second, first in parts])
    month_first = np.where(is_open, [_day(year, first, second) for year, second, first in parts], day_first)

    if (day_first == month_first).all():
        days, date_order = day_first, None
    else:
        date_order = _choose(keys, day_first, month_first, date_order)
        days = day_first if date_order == "day-first" else month_first
    if (keys >= SHORT_YEAR).any():
        year_first = np.array([_day(2000 + first, second, year % 100) for year, second, first in parts])
        _refuse_year_first(days[keys >= SHORT_YEAR], year_first[keys >= SHORT_YEAR])
    _refuse_half_converted(keys[days > 0])

    times = (days * DAY_MS)[codes]
    np.add(times, stamps.clock, out=times, where=times != UNDATED)
    return times, date_order


def day_number(day: date) -> int:
    """Days since 1970."""
    return (day - _EPOCH).days


def _day(year: int, month: int, day: int) -> int:
    """Days since 1970, or 0 for no date. Years such as 1900 and 9999 are a system's way to say 'none'."""
    try:
        return day_number(date(year, month, day)) if 1980 <= year < 2100 else 0
    except ValueError:
        return 0


def _written(key: int) -> str:
    return f"{key % 100:02}/{key // 100 % 100:02}/{key % OPEN // 10_000}"


def _choose(
    keys: NDArray[np.int32], day_first: NDArray[np.int64], month_first: NDArray[np.int64], given: str | None
) -> str:
    proof = {
        "day-first": keys[(day_first > 0) & (month_first == 0)],
        "month-first": keys[(month_first > 0) & (day_first == 0)],
    }
    shown = [order for order, examples in proof.items() if len(examples)]
    if len(shown) == 2:
        raise UnusableDatesError(
            f"it mixes day-first dates ({_written(proof['day-first'].min())}) with month-first ones "
            f"({_written(proof['month-first'].min())}), which no --date-order fits. Export them in one form"
        )
    if shown and given not in (None, shown[0]):
        example = _written(proof[shown[0]].min())
        raise UnusableDatesError(f"{example} cannot be {given}. Give --date-order {shown[0]}")
    if shown or given:
        return given or shown[0]
    raise UnusableDatesError(
        f"its dates, such as {_written(keys[day_first != month_first].min())}, can be read day-first or "
        "month-first. Give --date-order day-first or --date-order month-first"
    )


def _refuse_year_first(days: NDArray[np.int64], year_first: NDArray[np.int64]) -> None:
    """24-03-15 is a date either way, but read from the wrong end a month spreads over decades."""
    if days.all() and year_first.all() and np.ptp(days) > max(3 * 366, 2 * int(np.ptp(year_first))):
        raise UnusableDatesError("its two-digit years seem to come first. Export years with four digits")


def _refuse_half_converted(keys: NDArray[np.int32]) -> None:
    """A spreadsheet in the other date order swaps day and month where it can, and leaves the rest as text."""
    text, converted = keys[keys >= OPEN], keys[keys < OPEN]
    if (
        len(text) >= 3
        and (np.maximum(text % 100, text // 100 % 100) > 12).all()
        and (converted % 100 <= 12).all()
        and len(np.unique(converted // 100)) > len(np.unique(converted % 100)) + 1
    ):
        raise UnusableDatesError(
            "a spreadsheet seems to have swapped day and month in the dates up to the 12th. Use the original export"
        )
