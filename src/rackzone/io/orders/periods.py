"""Tables with a column per month or week: which columns those are, and in which order."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.choosing import chosen_days
from rackzone.io.orders.columns import is_none, named_column
from rackzone.io.orders.names import role_of, says
from rackzone.io.tables.numbers import is_number, readings
from rackzone.io.tables.remarks import Remarks, listed
from rackzone.io.tables.spans import Span, span_of
from rackzone.io.tables.table import Table

_FLAG = "--period-columns"
_LEAST = {"year": 3, "numbered": 4}  # two years side by side are a comparison; other units need two columns
_MEASURES = {"lines": 0, "outgoing": 1, "quantity": 1, "figure": 3}  # the likeliest demand first; unsaid is 2


@dataclass(frozen=True)
class Periods:
    """The columns to sum, earliest first, with their labels. `measure` is what they say they count, or its role."""

    columns: list[int]
    labels: list[str]
    measure: str
    starts: list[int]  # days since 1970


def find_periods(table: Table, options: OrderOptions, taken: Collection[int], remarks: Remarks) -> Periods | None:
    """Those named, else the largest set of headings that name spans of one length. Totals are left out."""
    if is_none(options.period_columns):
        return None
    labels, spans = _spans(table)
    if options.period_columns is None:
        # One column of error cells must not fall out of the sum unseen, so a set is judged as a whole.
        numeric = {
            (span.unit, span.rest)
            for c, span in spans.items()
            if table.header.holds(c, is_number) or not any(map(_is_text, table.header.cells(c)))
        }
        columns = _detected({c: s for c, s in spans.items() if (s.unit, s.rest) in numeric and c not in taken}, labels)
    else:
        columns = _named(table, options.period_columns, taken)
        unit = Counter(spans[c].unit for c in columns if c in spans).most_common(1)
        is_regular = bool(unit) and 2 * unit[0][1] > len(columns)
        sums = _sums(table, columns)
        totals = [
            c
            for c in columns
            if says(labels[c], "total") or (spans[c].unit != unit[0][0] if is_regular and c in spans else c in sums)
        ]
        if totals and len(totals) < len(columns):
            remarks.notes.append(f"Left out of the periods as totals: {listed((labels[c] for c in totals), 5)}.")
            columns = [column for column in columns if column not in totals]
    if not columns:
        return None
    known = _read_days({column: spans[column] for column in columns if column in spans}, labels, options.date_order)
    if len({(span.year, span.number) for span in known.values()}) < len(known):
        known = {column: replace(span, year=None) for column, span in known.items()}  # week 1 of each month, say
    if len(known) == len(columns) and all(span.year for span in known.values()):
        columns.sort(key=lambda column: (known[column].year, known[column].number))
    elif len(known) == len(columns) > 2 and _mostly_falling([known[column].number for column in columns]):
        columns.reverse()
    columns = _within_days(columns, known, labels, options)
    rest = known[columns[0]].rest if columns[0] in known else ""
    return Periods(columns, [labels[c] for c in columns], role_of(rest) or rest, _starts(columns, known, remarks))


def _starts(columns: list[int], spans: dict[int, Span], remarks: Remarks) -> list[int]:
    """Each period's first day. One whose heading does not say it is counted on from the nearest that does."""
    unit = next((spans[column].unit for column in columns if column in spans), "month")
    steps = {"day": (1, "D"), "date": (1, "D"), "week": (7, "D"), "quarter": (3, "M"), "year": (12, "M")}
    length, scale = steps.get(unit, (1, "M"))
    days = {n: np.datetime64(day) for n, c in enumerate(columns) if c in spans and (day := spans[c].first_day)}
    if not days:
        days = {0: np.datetime64("1970-01-01")}
        unit = unit if unit in steps else "month"
        remarks.notes.append(f"The headings name no dates, so each period is taken to be a {unit}, the latest last.")
    nearest = (min(days, key=lambda known: abs(known - n)) if n not in days else n for n in range(len(columns)))
    starts = (days[n] if n == k else days[k].astype(f"M8[{scale}]") + (n - k) * length for n, k in enumerate(nearest))
    return [int(start.astype("M8[D]").astype(int)) for start in starts]


def _sums(table: Table, columns: list[int]) -> list[int]:
    """The first or last of the columns, if it is the sum of the others in every sampled row."""
    values = np.nan_to_num([[np.fmax(*readings(cell)) for cell in table.header.cells(c)] for c in columns])
    is_telling = (np.count_nonzero(values, axis=0) > 2).any()
    return [columns[end] for end in (0, -1) if is_telling and np.allclose(2 * values[end], values.sum(axis=0))]


def _is_text(cell: str) -> bool:
    return any(map(str.isalpha, cell))


def _mostly_falling(numbers: list[int]) -> bool:
    return 2 * sum(later < earlier for earlier, later in pairwise(numbers)) >= len(numbers)


def _spans(table: Table) -> tuple[list[str], dict[int, Span]]:
    """Each column's label and span. A cell in the rows above holds for the columns up to the next."""
    headings = table.header.headings
    over: list[list[str]] = [[] for _ in headings]
    for row in table.header.above:
        held = ""
        for column, cell in enumerate([*row, *[""] * len(headings)][: len(headings)]):
            held = cell or held
            is_title = bool(row[0]) and not any(row[1:]) if row else True
            over[column] += [held] if held and not is_title else []
    labels, spans = [], {}
    for column, heading in enumerate(headings):
        stack = [cell for cell in over[column] if cell != heading]
        span, label = span_of(heading), heading or (stack[-1] if stack else str(column + 1))
        if span is None or span.year is None:  # the month may be above, or the year, or what is counted
            label = " ".join([*filter(span_of, stack), heading]).strip() or label
            stacked = span_of(label) if heading else None
            span = replace(span, year=stacked.year) if span and stacked else stacked
        if (span is None or span.unit == "year") and re.fullmatch(r"\d{1,3}", heading):
            span = Span("numbered", span.year if span else None, int(heading), "")
        measures = [
            cell for cell in stack if not span_of(cell) and (role_of(cell) in _MEASURES or says(cell, "elsewhere"))
        ]
        labels.append(f"{stack[-1]} {heading}".strip() if stack and says(stack[-1], "total") and not span else label)
        if span is not None and not says(label, "total"):
            spans[column] = replace(span, rest=" ".join([*measures, span.rest]).strip())
    return labels, spans


def _detected(spans: dict[int, Span], labels: list[str]) -> list[int]:
    sets: dict[tuple[str, str], list[int]] = {}
    for column, span in spans.items():
        sets.setdefault((span.unit, span.rest), []).append(column)
    sets = {key: columns for key, columns in sets.items() if len(columns) >= _LEAST.get(key[0], 2)}

    def merit(key: tuple[str, str]) -> tuple[int, int]:
        return _MEASURES.get(role_of(key[1]) or "", 4 if key[1] else 2), -len(sets[key])

    ranked = sorted((key for key in sets if not says(key[1], "elsewhere") or merit(key)[0] < 4), key=merit)
    if len(ranked) > 1 and merit(ranked[0]) == merit(ranked[1]):
        first, second = (sets[key] for key in ranked[:2])
        raise InputError(
            f"the columns like {listed([labels[first[0]]])} and those like {listed([labels[second[0]]])} could each be "
            f"the demand. Choose with {_FLAG} {_ranges(first)} or {_FLAG} {_ranges(second)}."
        )
    return sets[ranked[0]] if ranked else []


def _ranges(columns: list[int]) -> str:
    is_run = columns == list(range(columns[0], columns[-1] + 1))
    return f"{columns[0] + 1}-{columns[-1] + 1}" if is_run else ",".join(str(column + 1) for column in columns)


def _named(table: Table, text: str, taken: Collection[int]) -> list[int]:
    """Positions and ranges of them, or headings."""
    columns: list[int] = []
    width = len(table.header.headings)
    for part in (part.strip() for part in text.split(",")):
        match = re.fullmatch(r"(\d{1,5})(?:\s*(?:-|–|\.\.)\s*(\d{1,5}))?", part)
        if match and 1 <= int(match[1]) <= int(match[2] or match[1]) <= width:
            columns += range(int(match[1]) - 1, int(match[2] or match[1]))
        elif match and part not in table.header.headings:
            raise InputError(
                f"{_FLAG}: '{part}' is not allowed. Give positions from 1 to {width:,}, such as 2-{width}."
            )
        else:
            columns.append(named_column(table, part, _FLAG))
    for column in set(columns) & set(taken):
        raise InputError(
            f"{_FLAG}: column {table.title(column)}, at position {column + 1}, has another use. Leave it out."
        )
    return list(dict.fromkeys(columns))


def _read_days(spans: dict[int, Span], labels: list[str], date_order: str | None) -> dict[int, Span]:
    """Settle what the headings leave open: 03/01/2025 may be month first, and 2025-14 is a week."""
    if any(span.unit == "month" and span.number > 12 for span in spans.values()):
        return {column: replace(span, unit="week") for column, span in spans.items()}
    days = [
        divmod(s.number, 100)
        for c, s in spans.items()
        if s.unit == "date" and not re.search(r"\d{4}\D\d\d?\D", labels[c])
    ]
    months = {month for month, _ in days}
    is_swapped = date_order == "month-first" if date_order else max(months, default=0) > 12 or months == {1}
    if len(days) < len(spans) or not is_swapped or any(day > 12 for _, day in days):
        return spans
    return {c: replace(span, number=100 * (span.number % 100) + span.number // 100) for c, span in spans.items()}


def _within_days(columns: list[int], spans: dict[int, Span], labels: list[str], options: OrderOptions) -> list[int]:
    """A period counts if its first day does."""
    if not (options.from_date or options.to_date):
        return columns
    flag, (first, last) = "--from" if options.from_date else "--to", chosen_days(options)
    days = {column: day for column in columns if column in spans and (day := spans[column].first_day)}
    if len(days) < len(columns):
        raise InputError(f"{flag}: the headings do not say when each period begins. Choose the periods with {_FLAG}.")
    if kept := [column for column in columns if first <= days[column] <= last]:
        return kept
    raise InputError(
        f"{flag}: no period begins in those days. They run from {labels[columns[0]]!r} to {labels[columns[-1]]!r}."
    )
