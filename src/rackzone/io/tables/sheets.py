"""Which of a workbook's sheets hold the table."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any

from rackzone.io.tables.column import TYPED, Column, cell_text
from rackzone.io.tables.header import SAMPLE_ROWS, Header, HeaderHints, find_header, is_value
from rackzone.io.tables.spelling import squeezed, wildcard
from rackzone.io.tables.table import Batch, Part
from rackzone.io.tables.wording import flag, listed, quoted, refusal

_BATCH_CELLS = 500_000


@dataclass
class Sheet:
    """`rows` gives the cells from A1 on. `hidden` rows count from 0."""

    name: str
    rows: Callable[[], Iterator[list[Any]]]
    hidden: set[int] = field(default_factory=set)
    is_visible: bool = True
    height: Callable[[], int] = int  # the number of rows, to show progress

    def top(self) -> list[list[str]]:
        return [[cell_text(cell).removesuffix(TYPED) for cell in row] for row in islice(self.rows(), SAMPLE_ROWS)]


def choose_sheets(sheets: Sequence[Sheet], hints: HeaderHints, form: str) -> list[Part]:
    """The sheet whose headings fit best. If a pattern such as "*" is given, also the sheets that continue it."""

    def fit(name: str) -> tuple[bool, bool, bool, int]:
        header = headers[name]
        roles = set(map(hints.role_of, header.headings))
        named = any(heading in hints.named for heading in header.headings)
        return bool(header.sample), named or hints.key in roles, named or bool(roles & set(hints.telling)), header.score

    named = {sheet.name: sheet for sheet in _named(sheets, hints)}
    headers = {name: header for name, sheet in named.items() if (header := find_header(sheet.top(), hints))}
    if not headers:
        remedy = f"Name the right one with {flag(hints.sheet_option)}."
        raise refusal(f"nothing is in the sheets read ({listed(named)}).", remedy)
    best = max(headers, key=fit)
    others = {name: _is_alike(headers[name], headers[best]) for name in headers if name != best and all(fit(name)[:3])}
    for name in [*headers][[*headers].index(best) + 1 :]:
        top = [row for row in named[name].top() if any(row)]
        kinds = [list(map(is_value, row)) for row in headers[best].sample[:20]]
        if not fit(name)[1] and list(map(is_value, top[0])) in kinds:  # it goes on without headings
            headers[name], others[name] = Header([""] * headers[best].width, 0, 0, top), True
    parts = []
    for name in (name for name in headers if name == best or (hints.sheet and others.pop(name, False))):
        header, sheet = headers[name], named[name]
        hidden = [row - header.rows_before_data for row in sheet.hidden if row >= header.rows_before_data]
        within = f"sheet {quoted(name)} of " * bool(name)
        batches = partial(_batches, sheet, header)
        parts.append(Part(header, within + form, batches, sheet=name, hidden=hidden, expected_rows=sheet.height()))
    left_out = {name: False for name in headers if all(fit(name)[:3]) and name not in (part.sheet for part in parts)}
    parts[0].other_sheets = left_out | others
    return parts


def _is_alike(header: Header, other: Header) -> bool:
    """A sheet that lacks a column or two is meant to continue the other. A summary or a stock list is not."""
    own, others = ({squeezed(heading) for heading in each.headings} - {""} for each in (header, other))
    return len(own & others) > len(own | others) / 2


def _named(sheets: Sequence[Sheet], hints: HeaderHints) -> Sequence[Sheet]:
    visible = [sheet for sheet in sheets if sheet.is_visible] or sheets
    if hints.sheet is None:
        return visible
    given = hints.sheet.strip().casefold()
    found = (
        [sheet for sheet in sheets if sheet.name.strip().casefold() == given][:1]
        or [sheet for number, sheet in enumerate(sheets, start=1) if str(number) == given]
        or [sheet for sheet in visible if re.fullmatch(wildcard(given), sheet.name.strip().casefold())]
    )
    if not found:
        remedy = f"{flag(hints.sheet_option, verb='Give')} one of: {listed(sheet.name for sheet in sheets)}."
        raise refusal(f"there is no sheet {quoted(hints.sheet)}.", remedy)
    return found


def _batches(sheet: Sheet, header: Header, columns: Collection[int]) -> Iterator[Batch]:
    rows = islice(sheet.rows(), header.rows_before_data, None)
    while part := list(islice(rows, max(1, _BATCH_CELLS // header.width))):
        yield {c: Column.of([cell_text(row[c]) if c < len(row) else "" for row in part]) for c in columns}
