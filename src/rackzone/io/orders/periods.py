"""Tables with a column per month or week: which columns those are, and in which order."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.columns import named_column
from rackzone.io.orders.dividers import is_understood
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.names import role_of, says
from rackzone.io.tables.numbers import is_nil, is_number, readings
from rackzone.io.tables.spans import Span, span_of
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import flag, listed, refusal

Spans = dict[int, Span]  # by column

_OPTION = "period_columns"
_LEAST = {"year": 3, "numbered": 4}  # two years side by side are a comparison; other units need two columns
_MEASURES = {"lines": 0, "outgoing": 1, "quantity": 1, "figure": 3}  # the likeliest demand first; unsaid is 2


@dataclass(frozen=True)
class Periods:
    """The columns to sum, earliest first, with their labels. `measure` is what they say they count, or its role."""

    columns: list[int]
    labels: list[str]
    measure: str
    starts: list[int]  # days since 1970


def find_periods(table: RawTable, options: OrderOptions, taken: Collection[int], remarks: Remarks) -> Periods | None:
    """The columns named by the user, or else the largest set headed by spans of one length. Totals are left out."""
    labels, spans = _spans(table)
    figures = [c for c in range(len(labels)) if c not in taken and _holds_figures(table, c)]
    if options.period_columns is None:
        # One column of error cells must not fall out of the sum unseen, so a set is judged as a whole.
        numeric = {(span.unit, span.rest) for c, span in spans.items() if c in figures}
        columns = _detected({c: s for c, s in spans.items() if (s.unit, s.rest) in numeric and c not in taken}, labels)
        columns = columns and _completed(table, columns, spans, figures, remarks)
    else:
        columns = _named(table, options.period_columns, taken)
        unit = Counter(spans[c].unit for c in columns if c in spans).most_common(1)
        is_regular, sums = bool(unit) and 2 * unit[0][1] > len(columns), _sums(table, columns)
        totals = [c for c in columns if (spans[c].unit != unit[0][0] if is_regular and c in spans else c in sums)]
        columns = [c for c in columns if c not in totals and not says(labels[c], "total")] or columns
    if not columns:
        return None
    if left_out := [labels[c] for c in figures if c not in columns and any(table.header.cells(c))]:
        remarks.note(f"Not summed with the periods: {listed(left_out, 12)}. {flag(_OPTION)} changes that.")
    known = _read_days({column: spans[column] for column in columns if column in spans}, labels, options.date_order)
    if len({(span.year, span.number) for span in known.values()}) < len(known):
        known = {column: replace(span, year=None) for column, span in known.items()}  # week 1 of each month, say
    if len(known) == len(columns) and all(span.year for span in known.values()):
        columns.sort(key=lambda column: (known[column].year, known[column].number))
    elif len(known) > 2 and 2 * sum(b.number < a.number for a, b in pairwise(known.values())) >= len(known):
        columns.reverse()
    columns = _within_days(columns, known, labels, options)
    rest = Counter(span.rest for span in known.values()).most_common(1)[0][0] if known else ""
    return Periods(columns, [labels[c] for c in columns], role_of(rest) or rest, _starts(columns, known, remarks))


def _starts(columns: list[int], spans: Spans, remarks: Remarks) -> list[int]:
    """Each period's first day. One whose heading does not say it is counted on from the nearest that does."""
    unit = next((spans[column].unit for column in columns if column in spans), "month")
    steps = {"day": (1, "D"), "date": (1, "D"), "week": (7, "D"), "quarter": (3, "M"), "year": (12, "M")}
    length, scale = steps.get(unit, (1, "M"))
    step = np.array(length).astype(f"m8[{scale}]")
    days = {n: np.datetime64(day) for n, c in enumerate(columns) if c in spans and (day := spans[c].first_day)}
    if not days:
        days = {0: np.datetime64("1970-01-01")}
        unit = unit if unit in steps else "month"
        remarks.note(f"Each period is taken to be a {unit}, the latest last. Dates as headings would say otherwise.")
    nearest = (min(days, key=lambda known: abs(known - n)) if n not in days else n for n in range(len(columns)))
    starts = (days[n] if n == k else days[k].astype(f"M8[{scale}]") + (n - k) * step for n, k in enumerate(nearest))
    return [int(start.astype("M8[D]").astype(int)) for start in starts]


def _holds_figures(table: RawTable, column: int) -> bool:
    texts = (cell for cell in table.header.cells(column) if not is_nil(cell))
    return table.header.holds(column, is_number) or not any(map(str.isalpha, "".join(texts)))


def _sample(table: RawTable, columns: list[int]) -> NDArray[np.float64]:
    return np.nan_to_num(np.array([[np.fmax(*readings(cell)) for cell in table.header.cells(c)] for c in columns]))


def _sums(table: RawTable, columns: list[int]) -> list[int]:
    """The first or last of the columns, if it is the sum or the mean of the others in every sampled row."""
    values, found = _sample(table, columns), []
    for end in (0, -1) if (np.count_nonzero(values, axis=0) > 2).any() else ():
        others = values.sum(axis=0) - values[end]
        is_mean = np.allclose(values[end], others / (len(columns) - 1), atol=0.5) and np.ptp(values, axis=0).max() > 2
        found += [columns[end]] if np.allclose(values[end], others) or is_mean else []
    return found


def _is_like(table: RawTable, column: int, others: list[int]) -> bool:
    """Whether a column is like the other periods: of about their size, and high for the same SKUs."""
    own, usual = _sample(table, [column])[0], _sample(table, others).mean(axis=0)
    is_varied = own.std() > 0 and usual.std() > 0
    return bool(is_varied and usual.sum() / 3 < own.sum() < 3 * usual.sum() and np.corrcoef(own, usual)[0, 1] > 0.5)


def _completed(table: RawTable, columns: list[int], spans: Spans, figures: list[int], remarks: Remarks) -> list[int]:
    """The columns, with the periods added that a heading above does not cover or whose names are not known."""
    first, times = spans[columns[0]], {(spans[c].year, spans[c].number) for c in columns}
    for column, span in ((c, spans[c]) for c in figures if c in spans and spans[c].unit == first.unit):
        own, usual = (getattr(span_of(table.headings[c]), "rest", "") for c in (column, columns[0]))
        is_new = (span.year, span.number) not in times and not says(span.rest, "elsewhere")
        if is_new and own == usual and own in (span.rest, first.rest):
            columns = sorted({*columns, column})
    unknown = [c for c in figures if c not in spans or (spans[c].unit == "year" != first.unit and spans[c].rest)]
    unknown = [c for c in unknown if (heading := table.headings[c]) and not is_understood(heading)]
    unknown = [c for c in unknown if not any(says(table.headings[c], key) for key in ("elsewhere", "other", "total"))]
    for left, right in pairwise(columns):
        between, step = [c for c in unknown if left < c < right], abs(spans[right].number - spans[left].number)
        if len(between) < (step if step < 7 or first.unit != "month" else max(12 - step, step * (step < 11))):
            columns = sorted([*columns, *between])
    year = [columns[0] - first.number + 1 + month for month in range(12)]  # where a whole one would stand
    if first.unit == "month" and set(columns) <= set(year) <= {*columns, *unknown} and not _sums(table, year):
        columns = year
    sure = len(columns)
    for end, step, stop in ((0, -1, 1), (-1, 1, 12)) if first.unit == "month" else ():
        is_open = first.year or (columns[end] in spans and spans[columns[end]].number != stop)
        while is_open and (c := columns[end] + step) in unknown and (first.year or len(columns) < 12):
            if c in _sums(table, sorted([*columns, c])) or not _is_like(table, c, columns):
                break
            columns = sorted([*columns, c])
    if len(columns) > sure:
        guessed = listed(table.headings[column] for column in columns if column in unknown)
        remarks.warn(f"Took {guessed} for months, by their numbers.", f"{flag(_OPTION)} changes that.")
    for column in set(unknown) & spans.keys():
        del spans[column]
    return columns


def likely_periods(table: RawTable, figures: list[int]) -> str:
    """Among columns of numbers, the longest run whose headings differ only in digits, else those that are alike."""
    shapes = groupby(figures, lambda column: re.sub(r"\d+", "0", table.headings[column]))
    run = max(([*columns] for _, columns in shapes), key=len, default=[])
    if len(run) < 3 <= len(figures):
        parts = [column for column in figures if column not in _sums(table, figures)]
        run = [column for column in parts if _is_like(table, column, [c for c in parts if c != column] or parts)]
        run = [column for column in parts if run and run[0] <= column <= run[-1]]
    return _ranges(run) if len(run) >= 3 else ""


def _spans(table: RawTable) -> tuple[list[str], Spans]:
    """Each column's label and span. A cell in the rows above holds for the columns up to the next."""
    headings = table.headings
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
        measures = [c for c in stack if not span_of(c) and (role_of(c) in _MEASURES or says(c, "elsewhere"))]
        labels.append(f"{stack[-1]} {heading}".strip() if stack and says(stack[-1], "total") and not span else label)
        if span is not None and not says(label, "total"):
            spans[column] = replace(span, rest=" ".join([*measures, span.rest]).strip())
    return labels, spans


def _detected(spans: Spans, labels: list[str]) -> list[int]:
    sets: dict[tuple[str, str], list[int]] = {}
    for column, span in spans.items():
        sets.setdefault((span.unit, span.rest), []).append(column)
    sets = {key: columns for key, columns in sets.items() if len(columns) >= _LEAST.get(key[0], 2)}

    def merit(key: tuple[str, str]) -> tuple[int, int]:
        return _MEASURES.get(role_of(key[1]) or "", 4 if key[1] else 2), -len(sets[key])

    ranked = sorted((key for key in sets if not says(key[1], "elsewhere") or merit(key)[0] < 4), key=merit)
    if len(ranked) > 1 and merit(ranked[0]) == merit(ranked[1]):
        names = listed(labels[sets[key][0]] for key in ranked[:2])
        flags = " or ".join(flag(_OPTION, _ranges(sets[key])) for key in ranked[:2])
        raise refusal(f"the columns like {names} could each be the demand.", f"Choose with {flags}.")
    return sets[ranked[0]] if ranked else []


def _ranges(columns: list[int]) -> str:
    is_run = columns == list(range(columns[0], columns[-1] + 1))
    return f"{columns[0] + 1}-{columns[-1] + 1}" if is_run else ",".join(str(column + 1) for column in columns)


def _named(table: RawTable, text: str, taken: Collection[int]) -> list[int]:
    """The columns that the user named, by their headings, positions or ranges of positions."""
    columns: list[int] = []
    width = len(table.headings)
    for part in (part.strip() for part in text.split(",")):
        match = re.fullmatch(r"(\d{1,5})(?:\s*(?:-|–|\.\.)\s*(\d{1,5}))?", part)
        if match and 1 <= int(match[1]) <= int(match[2] or match[1]) <= width:
            columns += range(int(match[1]) - 1, int(match[2] or match[1]))
        elif match and part not in table.headings:
            raise refusal(f"{listed([part])} is not allowed.", f"Give positions from 1 to {width:,}.", _OPTION)
        else:
            columns.append(named_column(table, part, _OPTION))
    for column in set(columns) & set(taken):
        raise refusal(f"{table.title(column)}, at position {column + 1}, has another use.", "Leave it out.", _OPTION)
    return list(dict.fromkeys(columns))


def _read_days(spans: Spans, labels: list[str], date_order: str | None) -> Spans:
    """Settle what the headings leave open: 03/01/2025 may be month first, and 2025-14 is a week."""
    if any(span.unit == "month" and span.year and span.number > 13 for span in spans.values()):
        return {column: replace(span, unit="week") for column, span in spans.items()}
    dates = (span for c, span in spans.items() if span.unit == "date" and not re.search(r"\d{4}\D\d\d?\D", labels[c]))
    days = [divmod(span.number, 100) for span in dates]
    months = {month for month, _ in days}
    is_swapped = date_order == "month-first" if date_order else max(months, default=0) > 12 or months == {1}
    if len(days) < len(spans) or not is_swapped or any(day > 12 for _, day in days):
        return spans
    return {c: replace(span, number=100 * (span.number % 100) + span.number // 100) for c, span in spans.items()}


def _within_days(columns: list[int], spans: Spans, labels: list[str], options: OrderOptions) -> list[int]:
    """A period counts if its first day does."""
    if not (options.from_date or options.to_date):
        return columns
    option, (first, last) = "from_date" if options.from_date else "to_date", options.days
    days = {column: day for column in columns if column in spans and (day := spans[column].first_day)}
    if len(days) < len(columns):
        raise refusal("the headings do not say when each period begins.", f"Choose with {flag(_OPTION)}.", option)
    if kept := [column for column in columns if first <= days[column] <= last]:
        return kept
    remedy = f"They run from {listed([labels[columns[0]]])} to {listed([labels[columns[-1]]])}."
    raise refusal("no period begins in those days.", remedy, option)
