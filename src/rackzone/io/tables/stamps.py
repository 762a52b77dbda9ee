"""Date cells taken apart into day and time, before it is known whether the day or the month comes first.

A history has millions of distinct times but few shapes, such as 00/00/0000 0:00. Each shape is matched once,
and the digits of all its cells are then read by position, as arrays.
"""

import re
import tomllib
from dataclasses import dataclass
from importlib import resources

import numpy as np
import pandas as pd
from numpy.typing import NDArray

CELL = "S64"
DAY_MS = 86_400_000
OPEN, SHORT_YEAR = 100_000_000, 200_000_000  # added to a day key
_EXCEL_1970 = 25_569

MONTHS = {
    name: number
    for year in tomllib.loads((resources.files(__package__) / "months.toml").read_text("utf-8")).values()
    for number, names in enumerate(year.split(","), start=1)
    for name in names.split()
}
# Shapes are matched as Latin-1, so that a position in the match is a position in the bytes.
_MONTH_BYTES = {name.encode().decode("latin-1"): number for name, number in MONTHS.items()}
_NAME = "(?P<name>" + "|".join(sorted(_MONTH_BYTES, key=len, reverse=True)) + r")\.?"
_SPACE = "(?: |\t|\xc2\xa0|\xe2\x80\xaf)"
_NIAN, _YUE, _RI = (sign.encode().decode("latin-1") for sign in "年月日")
_WEEKDAY = r"(?:(?:mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]*\.?,? +)?"
_DAY, _YEAR = "(?P<day>00?)(?:st|nd|rd|th)?", "(?P<year>0000|00)"
_ZONE = rf"{_SPACE}*(?:[a-z]{{1,4}})? ?(?:(?P<sign>[+-])(?P<zone_hour>00)(?::?(?P<zone_minute>00))?)?"
_TIME = (
    rf"(?:(?:[t_:]|,?{_SPACE}+(?:at |- )?)(?P<hour>00?)"
    r"(?:[:.](?P<minute>00?)(?:[:.](?P<second>00?)(?:[.,:](?P<milli>0{1,3})0*)?)?)?"
    rf"(?:{_SPACE}*(?P<half>[ap])\.?m\.?)?)?{_ZONE}"
)
_FORMS = [
    re.compile(rf"{_SPACE}*'?{_WEEKDAY}{form}{_SPACE}*")
    for form in (
        rf"(?P<year>0000)[-/.](?P<month>00?)[-/.](?P<day>00?){_TIME}",
        rf"(?P<year>0000){_NIAN}(?P<month>00?){_YUE}(?P<day>00?){_RI}{_TIME}",
        rf"(?P<open>)(?P<day>00?)[-/.] ?(?P<month>00?)[-/.] ?{_YEAR}{_TIME}",
        rf"{_DAY}[-/. ]*{_NAME}[-/, ]*{_YEAR}{_TIME}",
        rf"{_NAME}[-/ ]*{_DAY}[-/, ]+{_YEAR}{_TIME}",
        rf"{_NAME} +{_DAY}{_TIME} (?P<year>0000)",
        rf"(?P<year>0000)[-/ ]{_NAME}[-/ ]{_DAY}{_TIME}",
        rf"(?P<year>0000)(?P<month>00)(?P<day>00)(?:\.0|{_TIME})",
        rf"(?P<year>0000)(?P<month>00)(?P<day>00)[t ]?(?P<hour>00)(?P<minute>00)(?P<second>00)?{_ZONE}",
        r"(?P<year>0000)[-/](?P<month>00)",
        r"(?P<serial>00000)(?:[.,](?P<part>0{1,9})0*)?",
        r"(?P<unix>0{10})(?P<milli>000)?",
    )
]
_TO_SHAPE = bytes(range(256)).lower().translate(bytes.maketrans(b"123456789", b"0" * 9))


@dataclass(frozen=True)
class Stamps:
    """Per cell, a day key and the milliseconds since that day began.

    The key is yyyymmdd, or 0 for a cell that is no date. Where day and month may be the other way round it is
    as read day first, plus OPEN, and plus SHORT_YEAR too if the year had two digits.
    """

    days: NDArray[np.int32]
    clock: NDArray[np.int32]


def split_stamps(cells: NDArray[np.bytes_]) -> Stamps:
    """Take apart cells whose width is a multiple of 8."""
    words = np.ascontiguousarray(cells).view(np.uint64).reshape(len(cells), -1)
    used = 1
    while used < words.shape[1] and words[:, used].any():
        used += 1
    # The lines of one order share a time and follow each other, so each run is read once.
    starts = _changes(words[:, :used])
    text = words[starts, :used].view(np.uint8)
    days, clock = np.zeros((2, len(text)), dtype=np.int32)
    for shape, members in _by_shape(text):
        match = next(filter(None, (form.fullmatch(shape) for form in _FORMS)), None)
        if match:
            days[members], clock[members] = _read(match, text[members])
    run = np.cumsum(starts) - 1
    return Stamps(days[run], clock[run])


def is_date(text: str) -> bool:
    shape = text.encode(errors="replace")[:64].translate(_TO_SHAPE).decode("latin-1")
    return any(form.fullmatch(shape) for form in _FORMS)


def _changes(words: NDArray[np.uint64]) -> NDArray[np.bool_]:
    changed = np.zeros(len(words), dtype=bool)
    changed[0] = True
    for column in words.T:
        changed[1:] |= column[1:] != column[:-1]
    return changed


def _by_shape(text: NDArray[np.uint8]) -> list[tuple[str, NDArray[np.intp] | slice]]:
    shapes = np.frombuffer(text.tobytes().translate(_TO_SHAPE), dtype=np.uint64).reshape(len(text), -1)

    def spelt(row: int) -> str:
        return str(shapes[row].tobytes().rstrip(b"\0"), "latin-1")

    if not _changes(shapes)[1:].any():
        return [(spelt(0), slice(None))]
    group = np.zeros(len(text), dtype=np.intp)
    for column in shapes.T:
        codes, distinct = pd.factorize(column)
        group = pd.factorize(group * len(distinct) + codes)[0]
    members = np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))[:-1])
    return [(spelt(rows[0]), rows) for rows in members]


def _read(match: re.Match[str], text: NDArray[np.uint8]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    found = {name: value for name, value in match.groupdict().items() if value is not None}

    def field(name: str) -> NDArray[np.int64]:
        value = np.zeros(len(text), dtype=np.int64)
        for place in range(*match.span(name)) if name in found else ():
            value *= 10
            value += text[:, place] & 15
        return value

    def decimals(name: str, scale: int) -> NDArray[np.int64]:
        return np.asarray(np.rint(field(name) * (scale / 10 ** len(found.get(name, "")))), dtype=np.int64)

    if "serial" in found:
        return _day_keys(field("serial") - _EXCEL_1970), decimals("part", 86_400) * 1000
    if "unix" in found:
        days, seconds = np.divmod(field("unix"), 86_400)
        return _day_keys(days), seconds * 1000 + field("milli")

    year, hour, minute = field("year"), field("hour"), field("minute")
    if short := len(found["year"]) == 2:
        year += np.where(year < 70, 2000, 1900)
    month = _MONTH_BYTES[found["name"]] if "name" in found else field("month")
    days = year * 10_000 + month * 100 + (field("day") if "day" in found else 1)
    if "open" in found:
        days += OPEN + SHORT_YEAR * short
    days[(hour > 24) | (minute > 59)] = 0
    if "half" in found:
        hour = hour % 12 + 12 * (found["half"] == "p")
    if "sign" in found:
        minute -= (field("zone_hour") * 60 + field("zone_minute")) * (1 if found["sign"] == "+" else -1)
    clock = ((hour * 60 + minute) * 60 + field("second")) * 1000
    return days, clock + decimals("milli", 1000) if "milli" in found else clock


def _day_keys(since_1970: NDArray[np.int64]) -> NDArray[np.int64]:
    days = since_1970.astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    year, month = np.divmod(months.astype(np.int64), 12)
    keys: NDArray[np.int64] = (year + 1970) * 10_000 + (month + 1) * 100 + (days - months).astype(int) + 1
    return keys
