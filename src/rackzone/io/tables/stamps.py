"""Date cells taken apart into day and time, before it is known whether the day or the month comes first.

A history has millions of distinct times but few shapes, such as 00/00/0000 0:00. Each shape is matched once,
and the digits of all its cells are then read by position, as arrays.
"""

import re
import tomllib
from functools import lru_cache
from importlib import resources
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rackzone.io.tables.column import Column, as_numpy, strings
from rackzone.io.tables.time_zones import NO_ZONE, OFFSETS_BY_NAME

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
_OFFSET = r"(?P<sign>[+-])(?P<zone_hour>00|0(?!00?0))(?::?(?P<zone_minute>00))?(?: ?\[[\w/+-]+]| [a-z]{3,4})?"
_ZONE = rf"{_SPACE}*(?P<zone_name>[a-z]{{1,4}})? ?(?:{_OFFSET})?"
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
        r"(?P<serial>00000)(?:[.,](?P<part>0{1,9})0*)?\x00?",
        r"(?P<unix>0{10})(?P<milli>000)?",
    )
]
_TO_SHAPE = bytes(range(256)).lower().translate(bytes.maketrans(b"123456789", b"0" * 9))


def split_stamps(column: Column) -> list[NDArray[Any]]:
    """For each row: a day key, the milliseconds since that day began, and the minutes by which its zone is ahead.

    The last is NO_ZONE unless the cell states an offset or a known zone.

    The key is yyyymmdd, 0 for a blank or 1 for other text. Where day and month may be the other way round it is
    as read day first, plus OPEN, and plus SHORT_YEAR too if the year had two digits.
    """
    _, ends, text = column.texts.buffers()
    offsets, data = np.frombuffer(ends, np.int32, len(column.texts) + 1), bytes(text or b"")
    shapes = strings(offsets, data.translate(_TO_SHAPE)).dictionary_encode()
    codes = as_numpy(shapes.indices, np.int32)
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    key, clock, zone = (np.zeros(len(codes), dtype) for dtype in (np.int32, np.int32, np.int16))
    for shape, members in zip(shapes.dictionary.to_pylist(), groups, strict=True):
        match = _form_of(shape.encode())
        parts = _read(match, np.frombuffer(data, np.uint8), offsets[members]) if match else (bool(shape), 0, NO_ZONE)
        key[members], clock[members], zone[members] = parts
    return [part[column.codes] for part in (key, clock, zone)]


def is_date(text: str) -> bool:
    return _form_of(text.encode(errors="replace").translate(_TO_SHAPE)) is not None


@lru_cache(maxsize=4096)
def _form_of(shape: bytes) -> re.Match[str] | None:
    return next(filter(None, (form.fullmatch(shape.decode("latin-1")) for form in _FORMS if len(shape) < 80)), None)


def _read(match: re.Match[str], data: NDArray[np.uint8], starts: NDArray[np.int32]) -> tuple[Any, Any, Any]:
    found = {name: value for name, value in match.groupdict().items() if value is not None}

    def field(name: str) -> NDArray[np.int64]:
        value = np.zeros(len(starts), dtype=np.int64)
        for place in range(*match.span(name)) if name in found else ():
            value = 10 * value + (data[place:].take(starts) & 15)
        return value

    def decimals(name: str, scale: int) -> NDArray[np.int64]:
        return np.asarray(np.rint(field(name) * (scale / 10 ** len(found.get(name, "")))), dtype=np.int64)

    if "serial" in found:
        return _day_keys(field("serial") - _EXCEL_1970), decimals("part", 86_400) * 1000, NO_ZONE
    if "unix" in found:
        days, seconds = np.divmod(field("unix"), 86_400)
        return _day_keys(days), seconds * 1000 + field("milli"), 0  # such a count of seconds is in UTC

    year, hour, minute = field("year"), field("hour"), field("minute")
    if short := len(found["year"]) == 2:
        year += np.where(year < 70, 2000, 1900)
    month = _MONTH_BYTES[found["name"]] if "name" in found else field("month")
    days = year * 10_000 + month * 100 + (field("day") if "day" in found else 1)
    if "open" in found:
        days += OPEN + SHORT_YEAR * short
    days[(hour > 24) | (minute > 59)] = 1
    if "half" in found:
        hour = hour % 12 + 12 * (found["half"] == "p")
    zone: Any = OFFSETS_BY_NAME.get(found.get("zone_name", ""), NO_ZONE)
    if "sign" in found:
        zone = (field("zone_hour") * 60 + field("zone_minute")) * (-1 if found["sign"] == "-" else 1)
    return days, ((hour * 60 + minute) * 60 + field("second")) * 1000 + decimals("milli", 1000), zone


def _day_keys(since_1970: NDArray[np.int64]) -> NDArray[np.int64]:
    days = since_1970.astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    year, month = np.divmod(months.astype(np.int64), 12)
    keys: NDArray[np.int64] = (year + 1970) * 10_000 + (month + 1) * 100 + (days - months).astype(int) + 1
    return keys
