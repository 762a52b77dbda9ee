"""Day first or month first, decided from the whole column."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from rackzone.io.tables.column import numbered
from rackzone.io.tables.stamps import OPEN, SHORT_YEAR
from rackzone.io.tables.wording import flag

BLANK, NO_DATE, NO_DAY = 0, 1, 2  # in place of a day: nothing, other text, or a date such as 30 February
_EPOCH = date(1970, 1, 1)


@dataclass
class Dates:
    """Of each row. With a `fault`, which gives its cause and remedy, the days tell rows apart but do not order them."""

    written: NDArray[np.bool_]  # in the form of a date
    day: NDArray[np.int32]  # since 1970
    clock: NDArray[np.int32]  # ms since the day began
    zone: NDArray[np.int16]  # minutes ahead of UTC, where the cell says so
    order: str | None  # of day and month, if any cell needed one
    fault: tuple[str, str] | None


class _UnusableDatesError(Exception):
    """The cause and the remedy."""


def resolve_dates(
    row_keys: NDArray[np.int32], clock: NDArray[np.int32], zone: NDArray[np.int16], given: str | None
) -> Dates:
    """From what `split_stamps` found in all rows."""
    codes, keys = numbered(row_keys)
    parts = [(key % OPEN // 10_000, key // 100 % 100, key % 100) for key in keys.tolist()]
    days = day_first = np.array([_day(year, second, first) for year, second, first in parts])
    month_first = np.where(keys >= OPEN, [_day(year, first, second) for year, second, first in parts], day_first)
    order, fault = None, None
    try:
        if (day_first != month_first).any():
            order = _choose(keys, day_first, month_first, given)
            days = day_first if order == "day-first" else month_first
        if (keys >= SHORT_YEAR).any():
            year_first = np.array([_day(2000 + first, second, year % 100) for year, second, first in parts])
            _refuse_year_first(days[keys >= SHORT_YEAR], year_first[keys >= SHORT_YEAR])
        _refuse_half_converted(keys[days > 0])
    except _UnusableDatesError as error:
        days, fault = np.where(day_first > 0, day_first, month_first), error.args
    day = np.where(days > 0, days, np.minimum(keys, NO_DAY)).astype(np.int32)[codes]
    return Dates(row_keys > NO_DATE, day, clock, zone, order, fault)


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
        first, second = (_written(examples.min()) for examples in proof.values())
        cause = (
            f"it mixes day-first dates ({first}) with month-first ones ({second}), which no {flag('date_order')} fits"
        )
        raise _UnusableDatesError(cause, "Export them in one form.")
    if shown and given not in (None, shown[0]):
        cause = f"{_written(proof[shown[0]].min())} cannot be {given}"
        raise _UnusableDatesError(cause, f"{flag('date_order', shown[0], 'Give')}.")
    if shown or given:
        return given or shown[0]
    raise _UnusableDatesError(
        f"its dates, such as {_written(keys[day_first != month_first].min())}, can be read day-first or month-first",
        f"{flag('date_order', 'day-first', 'Give')} or {flag('date_order', 'month-first')}.",
    )


def _refuse_year_first(days: NDArray[np.int64], year_first: NDArray[np.int64]) -> None:
    """24-03-15 is a date either way, but read from the wrong end a month spreads over decades."""
    if days.all() and year_first.all() and np.ptp(days) > max(3 * 366, 2 * int(np.ptp(year_first))):
        raise _UnusableDatesError("its two-digit years seem to come first", "Export years with four digits.")


def _refuse_half_converted(keys: NDArray[np.int32]) -> None:
    """A spreadsheet in the other date order swaps day and month where it can, and leaves the rest as text."""
    text, converted = keys[keys >= OPEN], keys[keys < OPEN]
    if (
        len(text) >= 3
        and (np.maximum(text % 100, text // 100 % 100) > 12).all()
        and (converted % 100 <= 12).all()
        and len(np.unique(converted // 100)) > len(np.unique(converted % 100)) + 1
    ):
        raise _UnusableDatesError(
            "a spreadsheet seems to have swapped day and month in the dates up to the 12th", "Use the original export."
        )
