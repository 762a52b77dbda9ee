"""The time of each pick by the site's clock: from a time column of its own, and from stamps in another time zone."""

import re
from collections.abc import Collection
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.names import says
from rackzone.io.orders.rows import TableRows
from rackzone.io.tables.column import Column, numbered
from rackzone.io.tables.dates import NO_DATE, NO_DAY, resolve_dates
from rackzone.io.tables.spelling import words
from rackzone.io.tables.stamps import split_stamps
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.time_zones import NO_ZONE, offset_text, offsets_at
from rackzone.io.tables.wording import flag, give, listed, refusal
from rackzone.messages import counted
from rackzone.values.history import DAY

NO_TIME = -1  # in place of a time of day that cannot be read

_HOUR = 3_600_000  # ms
_NEARLY_ALL = 0.9
_BEFORE_ANY_PICK = 19_800_000  # as a day key; databases write a bare time on a day such as 30 December 1899


def times_of_day(column: Column, digits: int) -> tuple[NDArray[np.int32], NDArray[np.int16]]:
    """For each row, the milliseconds since midnight or NO_TIME, and the offset of its zone or NO_ZONE.

    Each form of a time is given a day, so that it can be read as any other stamp. A bare number has `digits` digits,
    some of which may be missing in front: 6 for hours, minutes and seconds, 4 without seconds, and 2 for hours alone.
    """
    zeros, rest = "0" * digits, {2: "00", 4: "", 6: ""}[digits]
    texts = column.texts
    for form, stamp in (
        (rf"^(\d{{1,{digits}}})$", rf"#{zeros}\1"),
        (rf"^#0*(\d{{{digits}}})$", rf"20000101T\1{rest}"),
        (r"^0([.,]\d+\x00?)$", r"36526\1"),  # a spreadsheet's fraction of a day
        (r"^(?:0 days )?(\d\d?)[hH] ?(\d\d)$", r"\1:\2"),
        (r"^(?:0 days )?(\d\d?(?::\d\d|\.\d\d\.| ?[aApP]\.?[mM]).*)$", r"2000-01-01 \1"),
    ):
        texts = pc.replace_substring_regex(texts, form, stamp)
    key, clock, zone = split_stamps(Column(column.codes, texts))
    return np.where(key > NO_DATE, clock, NO_TIME).astype(np.int32), zone


def digits_of_time(table: RawTable, column: int) -> int:
    """How many digits a time has where this column writes it as a bare number, such as 74728 for 07:47:28."""
    longest = max((len(cell) for cell in table.header.cells(column) if cell.isdigit()), default=6)
    return 6 if longest > 4 else 4 if longest > 2 else 2


def find_time_column(table: RawTable, date: int, besides: Collection[int], remarks: Remarks) -> int | None:
    """The column with the time of day, if the dates have none. Of several, the one headed most like the date."""
    if not table.header.sample or np.ptp(split_stamps(Column.of(table.header.cells(date)))[1]):
        return None
    found = [c for c in range(len(table.headings)) if c not in besides and _holds_times(table, c, date)]

    def merit(column: int) -> tuple[int, int, bool]:
        shared = set(words(table.headings[column])) & set(words(table.headings[date]))
        return -len(shared), abs(column - date), column < date

    if not found:
        return None
    best, *others = sorted(found, key=merit)
    if others := [c for c in others if merit(c)[0] == merit(best)[0] and merit(c)[1] <= merit(best)[1] + 1]:
        remarks.warn(
            f"Took {table.title(best)} as the time of day, not {listed(table.headings[c] for c in others)}.",
            f"If the picks were made at the other time, {give('time_column', table.name(others[0]))}.",
        )
    return best


def _holds_times(table: RawTable, column: int, date: int) -> bool:
    """Cells such as 07:47 show it. Bare numbers count only under a heading that says that they are times."""
    heading, cells = table.headings[column], table.header.cells(column)
    filled, digits = np.array(list(map(bool, cells))), digits_of_time(table, column)
    is_written = any(re.search(r"\d[:hH]\d", cell) for cell in cells)
    is_headed = says(heading, "time") and (column == date + 1 or len(words(heading)) == 1)
    is_headed &= digits > 2 or says(heading, "hour")
    if not (is_written or is_headed) or not filled.any() or says(heading, "duration") or says(heading, "planned"):
        return False
    clock = times_of_day(texts := Column.of(cells), digits)[0][filled]
    is_rising = len(clock) > 20 and np.ptp(clock) > 0 and (np.diff(clock) >= 0).mean() > _NEARLY_ALL
    is_duration = clock.max() < (1 if is_written else 7) * _HOUR and not is_rising  # a night shift's times do rise
    if (clock != NO_TIME).mean() < _NEARLY_ALL or is_duration:
        return False
    stamps = split_stamps(texts)
    if is_written and (stamps[0] > _BEFORE_ANY_PICK)[filled].mean() > 0.5:  # whole stamps must be of the same days
        days = resolve_dates(split_stamps(Column.of(table.header.cells(date))), None).day
        return bool((resolve_dates(stamps, None).day == days)[filled].all())
    return True


def check_times(rows: TableRows, is_named: bool, remarks: Remarks) -> None:
    """Say so if the time column cannot be read in some of the rows that have a date."""
    if rows.dates is None or "time" not in rows.columns:
        return
    untimed = rows.dates.clock == NO_TIME
    rows.dates.clock[untimed] = 0
    dated, column = rows.kept & (rows.dates.day > NO_DAY), rows.columns["time"]
    if count := np.count_nonzero(untimed := untimed & dated):
        first = rows.table.place(int(untimed.argmax()), column)
        remedy = f"Write them as 07:45:00, or name another column with {flag('time_column')}."
        if is_named and count == np.count_nonzero(dated):
            raise refusal(f"no row has a readable time of day, beginning with {first}.", remedy)
        remarks.warn(f"{counted(count, 'row')} without a readable time count as at midnight, first {first}.", remedy)


def move_to_site_clock(rows: TableRows, time_zone: str | None, remarks: Remarks) -> None:
    """Move the stamps that state their zone to the site's. If that is not given, warn of stamps in UTC."""
    if (dates := rows.dates) is None or dates.fault:
        return
    if (zoned := dates.zone != NO_ZONE).any():
        zoned &= (dates.day > NO_DAY) & rows.kept
    title = rows.table.title(rows.columns["date"])
    if not zoned.any() or not dates.clock.any(where=zoned):  # a day that is written as its midnight is just that day
        if time_zone:
            remarks.note(f"Column {title} has no times with a zone, so {flag('time_zone')} changes nothing.")
    elif time_zone:
        moments = dates.day[zoned] * np.int64(1000 * DAY) + dates.clock[zoned] - dates.zone[zoned] * np.int64(60_000)
        dates.zone[zoned] = offsets = offsets_at(moments // 1000, ZoneInfo(time_zone))
        dates.day[zoned], dates.clock[zoned] = np.divmod(moments + offsets * np.int64(60_000), 1000 * DAY)
        remarks.note(f"The stamps in {title} were moved to the clock of {time_zone}.")
    else:
        _notice_foreign_zones(title, sorted(numbered(dates.zone[zoned])[1].tolist()), remarks)


def _notice_foreign_zones(title: str, offsets: list[int], remarks: Remarks) -> None:
    """One site has one offset, or two that summer time sets an hour apart. So +00:00 beside +01:00 is no UTC."""
    if offsets == [0]:
        fact = f"The stamps in {title} are in UTC, so each day was cut at UTC's midnight, which may not be the site's."
    elif offsets[-1] - offsets[0] > 60:
        span = f"from {offset_text(offsets[0])} to {offset_text(offsets[-1])}"
        fact = f"The stamps in {title} are in several time zones, {span}, and each was read by its own clock."
    else:
        return
    remarks.warn(fact, f"Name the site's zone, as with {flag('time_zone', 'Europe/Berlin')} (or UTC if that is it).")
