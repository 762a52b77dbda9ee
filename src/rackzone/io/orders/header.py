"""Find the row of headings among titles and data."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from rackzone.io.orders.names import recognise, squeezed
from rackzone.io.orders.numbers import is_number
from rackzone.io.orders.stamps import is_date

SAMPLE_ROWS = 300
_SEARCHED = 60  # rows that are not empty


@dataclass(frozen=True)
class Header:
    """`rows_before_data` counts titles and the headings. `score` is how many roles the headings name."""

    headings: list[str]
    rows_before_data: int
    score: int
    sample: list[list[str]]

    def cells(self, column: int) -> list[str]:
        """A column of the sampled data rows."""
        return [row[column] if column < len(row) else "" for row in self.sample]


def find_header(rows: Sequence[Sequence[str]], wanted: Collection[str]) -> Header | None:
    """The row that names the most roles or `wanted` headings; None if all rows are empty."""
    cleaned = [[cell.strip().strip("\ufeff\x1a") for cell in row] for row in rows]
    filled = {index: cells for index, row in enumerate(cleaned) if (cells := list(filter(None, row)))}
    if not filled:
        return None
    usual_width = Counter(map(len, filled.values())).most_common(1)[0][0]
    names = {squeezed(name) for name in wanted if not name.isdigit()} - {""}

    def merit(index: int) -> tuple[int, bool, bool, int]:
        cells = filled[index]
        texts = [cell for cell in cells if not _is_value(cell)]
        known = {cell: found[0] for cell in texts if (found := recognise(cell))}
        named = sum(squeezed(cell) in names for cell in cells)
        is_wide = 2 * len(cells) > usual_width
        if not (is_wide or named or "sku" in known.values()):
            return -2, False, False, 0
        has_values = len(texts) < len(cells)
        score = len(set(known.values())) + 2 * named - has_values
        return score, is_wide, not has_values, len(cells) if score > 0 else min(len(cells), usual_width - 1)

    best = max(list(filled)[:_SEARCHED], key=merit)
    score, headings = merit(best)[0], cleaned[best]
    if score < 0 and not any(recognise(cell) for cell in headings):
        # Data from the first row on: columns can only be given by position.
        first = next(index for index, cells in filled.items() if len(cells) >= usual_width)
        sample = [cleaned[index] for index in filled if index >= first]
        return Header([""] * max(map(len, sample)), first, score, sample)
    sample = [cleaned[index] for index in filled if index > best]
    if len(sample) > 1 and all(
        len(row) == len(headings) + 1 and row[-1] and row[0] == str(number)
        for number, row in enumerate(sample, start=1)
    ):
        headings = ["", *headings]  # R writes row numbers, and no heading over them
    return Header(headings, best + 1, score, sample)


def _is_value(cell: str) -> bool:
    return len(cell) < 64 and (is_number(cell) or is_date(cell))
