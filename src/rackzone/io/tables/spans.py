"""Headings that name a span of time: Jan 25, 2025-W07, Q3, Picks 03/2025."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from rackzone.io.tables.spelling import squeezed, words
from rackzone.io.tables.stamps import MONTHS

_MONTHS = {squeezed(name): number for name, number in MONTHS.items()}
_YEAR = r"(?:fy ?)?(?P<year>(?:19|20)\d\d)"
_MARKS = {
    "week": "w wk week kw cw woche s sem semaine semana settimana tydz tydzien",
    "month": "m month monat mois mes mese maand miesiac p per period periode periodo",
    "day": "d day tag",
    "quarter": "q qtr quarter quartal t trim trimestre kwartal",
}
_UNITS = {mark: unit for unit, marks in _MARKS.items() for mark in marks.split()}
_UNITS |= {"周": "week", "月": "month", "季度": "quarter"}
# Matched in turn, on a heading's words parted by single spaces.
_FORMS = [
    re.compile(rf"(?<![^\W_]){form}(?![^\W_])")
    for form in (
        rf"{_YEAR} ?(?P<month>[01]\d) ?(?P<day>[0-3]\d)(?:[ t]00 00(?: 00)?)?",
        rf"{_YEAR} (?P<month>\d\d?) (?P<day>\d\d?)",
        r"(?P<day>\d\d?) (?P<month>\d\d?) (?P<year>(?:19|20)?\d\d)",
        rf"(?P<name>{'|'.join(_MONTHS)})(?: ?(?P<year>(?:19|20)?\d\d))?",
        rf"(?:{_YEAR} ?)?(?P<mark>{'|'.join(_UNITS)}) ?(?P<number>\d{{1,4}})",
        rf"(?:{_YEAR} ?年 ?)?第?(?P<number>\d\d?) ?(?P<mark>周|月|季度)份?",
        rf"{_YEAR} ?(?P<month>\d\d)",
        rf"{_YEAR} (?P<month>\d)",
        rf"(?P<month>\d\d?) {_YEAR}",
        rf"{_YEAR}年?",
    )
]


@dataclass(frozen=True)
class Span:
    """`number` rises within a year. `rest` is what else the heading says, such as 'picks'."""

    unit: str
    year: int | None
    number: int
    rest: str

    @property
    def first_day(self) -> date | None:
        """None where the heading does not say."""
        try:
            if self.year is None or self.unit in ("day", "numbered"):
                return None
            if self.unit == "week":
                return date.fromisocalendar(self.year, 1, 1) + timedelta(weeks=self.number - 1)
            if self.unit == "date":
                return date(self.year, *divmod(self.number, 100))
            return date(self.year, 3 * self.number - 2 if self.unit == "quarter" else self.number, 1)
        except ValueError:
            return None


@lru_cache(maxsize=4096)
def span_of(heading: str) -> Span | None:
    """The span that a heading names, if any. Day and month are as written, and taken day first where that is open."""
    text = " ".join(words(heading[:120]))
    match = next(filter(None, (form.search(text) for form in _FORMS)), None)
    if match is None:
        return None
    found = {name: value for name, value in match.groupdict().items() if value}
    rest = f"{text[: match.start()]} {text[match.end() :]}"
    if "year" not in found and (apart := re.search(rf"\b{_YEAR}\b", rest)):
        found["year"], rest = apart["year"], rest.replace(apart[0], "", 1)
    year = int(found["year"]) + 2000 * (len(found["year"]) == 2) if "year" in found else None
    if "day" in found:
        unit, number = "date", 100 * int(found["month"]) + int(found["day"])
    elif "mark" in found:
        unit, number = _UNITS[found["mark"]], int(found["number"])
    elif "name" in found:
        unit, number = "month", _MONTHS[found["name"]]
    elif "month" in found:
        unit, number = "month", int(found["month"])  # or a week, which shows once a number passes 12
    else:
        unit, number = "year", 1
    return Span(unit, year, number, " ".join(rest.split()))
