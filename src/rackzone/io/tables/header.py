"""Find the row of headings among titles and data."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from rackzone.io.tables.numbers import is_number
from rackzone.io.tables.spans import span_of
from rackzone.io.tables.spelling import squeezed
from rackzone.io.tables.stamps import is_date

SAMPLE_ROWS = 300
_SEARCHED = 60  # rows that are not empty
_STACKED = 3  # rows above the headings that may belong to them


@dataclass(frozen=True)
class HeaderHints:
    """What marks the right table: headings that have a role, the `key` role above all, and those `named`.

    Among sheets, one of the `telling` roles decides too, unless the user named a `sheet` with `sheet_option`.
    """

    role_of: Callable[[str], str | None]
    key: str
    telling: Collection[str]
    named: Collection[str]
    sheet: str | None
    sheet_option: str
    encoding: str | None


@dataclass(frozen=True)
class Header:
    """`rows_before_data` counts titles and the headings. `score` is how many roles the headings name."""

    headings: list[str]
    rows_before_data: int
    score: int
    sample: list[list[str]]
    above: Sequence[list[str]] = ()

    @property
    def width(self) -> int:
        return len(self.headings)

    def cells(self, column: int) -> list[str]:
        """A column of the sampled data rows."""
        return [row[column] if column < len(row) else "" for row in self.sample]

    def holds(self, column: int, test: Callable[[str], bool], of_all: bool = False) -> bool:
        """Whether most of the sampled cells pass the test. Blank ones do not, and count only `of_all`."""
        cells = list(filter(None, self.cells(column)))
        return 2 * sum(map(test, cells)) > len(self.sample if of_all else cells)


def find_header(rows: Sequence[Sequence[str]], hints: HeaderHints) -> Header | None:
    """The row that names the most roles or named headings; None if all rows are empty."""
    cleaned = [[cell.strip().strip("\ufeff\x1a") for cell in row] for row in rows]
    filled = {index: cells for index, row in enumerate(cleaned) if (cells := list(filter(None, row)))}
    if not filled:
        return None
    usual_width = Counter(map(len, filled.values())).most_common(1)[0][0]
    names = {squeezed(name) for name in hints.named if not name.isdigit()} - {""}

    def merit(index: int) -> tuple[int, bool, bool, int]:
        cells = filled[index]
        texts = [cell for cell in cells if not is_value(cell)]
        roles = {role for cell in texts if (role := hints.role_of(cell))}
        named = sum(squeezed(cell) in names for cell in cells) if names else 0
        is_wide = 2 * len(cells) > usual_width
        if not (is_wide or named or hints.key in roles):
            return -2, False, False, 0
        has_values = len(texts) < len(cells) and not _heads_spans(cells)
        if hints.key in roles:  # 2024 may head a column
            has_values &= not all(cell in texts or re.fullmatch(r"20\d\d", cell) for cell in cells)
        score = len(roles) + 2 * named - has_values
        return score, is_wide, not has_values, len(cells) if score > 0 else min(len(cells), usual_width - 1)

    is_plain = merit(top := next(iter(filled)))[0] >= 3 + 2 * len(names) and len(filled[top]) >= usual_width
    best = top if is_plain and hints.key in map(hints.role_of, filled[top]) else max([*filled][:_SEARCHED], key=merit)
    score, headings = merit(best)[0], cleaned[best]
    if score < 0 and not any(map(hints.role_of, headings)):
        # Data from the first row on: columns can only be given by position.
        first = next(index for index, cells in filled.items() if len(cells) >= usual_width)
        sample = [cleaned[index] for index in filled if index >= first]
        return Header([""] * max(map(len, sample)), first, score, sample)
    while _continues(headings, below := cleaned[best + 1] if best + 1 < len(cleaned) else [], hints):
        best, headings = best + 1, [lower or upper for lower, upper in zip_longest(below, headings, fillvalue="")]
    sample, above = [cleaned[index] for index in filled if index > best], cleaned[max(best - _STACKED, 0) : best]
    is_numbered = (len(row) == len(headings) + 1 and row[-1] and row[0] == str(n + 1) for n, row in enumerate(sample))
    if len(sample) > 1 and all(is_numbered):
        headings = ["", *headings]  # R writes row numbers, and no heading over them
    if above and len(filled[best]) == 1 < usual_width and sum(map(bool, map(span_of, above[-1]))) > 1:
        # The key's heading has a row to itself, below those of the periods.
        headings, above = [own or upper for own, upper in zip_longest(headings, above[-1], fillvalue="")], above[:-1]
    for row in reversed(above):  # a heading merged over several rows stands in the first of them
        if hints.key not in map(hints.role_of, headings) and hints.key in map(hints.role_of, row):
            headings = [heading or upper for heading, upper in zip(headings, row + [""] * len(headings), strict=False)]
    return Header(headings, best + 1, score, sample, above)


def _continues(headings: list[str], row: list[str], hints: HeaderHints) -> bool:
    """Whether this row, blank under the key, heads the columns more finely: months below their year, say."""
    keys = [cell for heading, cell in zip(headings, row, strict=False) if hints.role_of(heading) == hints.key]
    cells = list(filter(None, row))
    if not keys or any(keys) or len(cells) < 2:
        return False
    if cells[:4] == ["1", "2", "3", "4"]:
        return True
    if not any(map(is_number, cells)):
        return 2 * sum(map(bool, map(span_of, cells))) > len(cells) or sum(map(bool, map(span_of, headings))) > 1
    return _heads_spans(cells)


def is_value(cell: str) -> bool:
    return len(cell) < 64 and (is_number(cell) or is_date(cell))


def _heads_spans(cells: list[str]) -> bool:
    """Dates are headings where three or more different ones stand beside no other value."""
    values = [cell for cell in cells if is_value(cell)]
    return len(set(values)) >= 3 and all(map(span_of, values))
