"""A table of cells, whatever holds it. Several files or sheets are its parts, one below the other."""

from bisect import bisect_right
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from rackzone.errors import located
from rackzone.io.tables import limits
from rackzone.io.tables.column import Codes, Column, Mask
from rackzone.io.tables.header import SAMPLE_ROWS, Header
from rackzone.io.tables.progress import Stage
from rackzone.io.tables.spelling import squeezed
from rackzone.io.tables.wording import listed, quoted, refusal

Batch = dict[int, Column]  # some rows, by the columns' positions

_LEAST_BATCH_ROWS = 20_000
_PROGRESS_STEPS = 1000


@dataclass
class Part:
    """A file or sheet. `batches` yields all its data rows, in the columns asked for."""

    header: Header
    form: str
    batches: Callable[[Collection[int]], Iterator[Batch]]
    file: str = ""
    sheet: str | None = None
    guessed_encoding: str | None = None
    hidden: Collection[int] = ()  # data rows, from 0
    other_sheets: dict[str, bool] = field(default_factory=dict)  # could be meant too; True if with the same columns
    faults: dict[str, str] = field(default_factory=dict)  # to warn of, with their remedies
    expected_rows: int = 0  # roughly, to show progress
    partition: dict[str, str] = field(default_factory=dict)  # the columns that its folders name, with their values


class RawTable:
    """The columns are the first part's. Data rows count from 0 through all parts."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts, self.starts = parts, [0]  # each part's first row and the end, once they are read
        self.has_files = len({part.file for part in parts}) > 1
        self._positions = [self._aligned(part) for part in parts]
        sample: list[list[str]] = []
        for part, positions in zip(parts, self._positions, strict=True):
            rows = part.header.sample[: SAMPLE_ROWS - len(sample)]
            sample += ([row[own] if own < len(row) else "" for own in positions] for row in rows)
        self.header = replace(parts[0].header, sample=sample)
        self.headings = self.header.headings

    def _aligned(self, part: Part) -> list[int]:
        """Where the part has each of the first part's columns. One without headings has them in the same order."""
        if part.header.headings == self.parts[0].header.headings:
            return list(range(part.header.width))
        first, own = ([squeezed(h) or h for h in each.header.headings] for each in (self.parts[0], part))
        if first == own or (not any(own) and len(own) == len(first)):
            return list(range(len(first)))
        if sorted(filter(None, first)) == sorted(filter(None, own)) and any(own):
            places = {name: iter([c for c, each in enumerate(own) if each == name]) for name in first}
            return [next(places[name], len(own)) for name in first]
        sides = []
        for each, names, others in ((self.parts[0], first, own), (part, own, first)):
            only = [heading for heading, name in zip(each.header.headings, names, strict=True) if name not in others]
            sides.append(f"{self._called(each)} has {listed(only, 6) or 'no other'}")
        problem = f"the columns disagree: beside those that they share, {', but '.join(sides)}."
        raise refusal(problem, "Export them alike, or leave one out.")

    def _called(self, part: Part) -> str:
        names = [f"file {quoted(part.file)}"] * self.has_files + [f"sheet {quoted(part.sheet)}"] * bool(part.sheet)
        return ", ".join(names)

    def batches(self, columns: Collection[int]) -> Iterator[Batch]:
        """All data rows, in the columns asked for. Short files are put together, as each batch has a fixed cost."""
        held: list[Batch] = []
        rows, held_rows, expected = 0, 0, max(1, sum(part.expected_rows for part in self.parts))
        with Stage("Reading rows", _PROGRESS_STEPS) as stage:
            for batch in self._batches_of_parts(columns):
                held.append(batch)
                rows, held_rows = rows + _length(batch), held_rows + _length(batch)
                stage.reach(_PROGRESS_STEPS * rows / expected)
                if held_rows >= _LEAST_BATCH_ROWS:
                    yield _stacked(held)
                    held, held_rows = [], 0
            if held:
                yield _stacked(held)

    def _batches_of_parts(self, columns: Collection[int]) -> Generator[Batch, None, None]:
        starts, rows = [0], 0
        for part, positions in zip(self.parts, self._positions, strict=True):
            with located(part.file) if self.has_files else nullcontext():
                for batch in part.batches({positions[column] for column in columns}):
                    if (rows := rows + _length(batch)) > limits.ROWS:
                        raise refusal(f"there are over {limits.ROWS:,} rows, the limit.", limits.SHORTEN)
                    yield {column: batch[positions[column]] for column in columns}
            starts.append(rows)
        self.starts = starts

    def first_rows(self, columns: Collection[int], count: int) -> Batch:
        """At most `count` rows from the top, in which equal texts have one code. The rest of the table is not read."""
        held, rows = [dict.fromkeys(columns, Column.constant("", 0))], 0
        with closing(self._batches_of_parts(columns)) as batches:
            for batch in batches:
                held.append(batch)
                if (rows := rows + _length(batch)) >= count:
                    break
        return {column: Column(each.codes[:count], each.texts) for column, each in _stacked(held).items()}

    def codes_among(self, columns: Collection[int], rows: Mask) -> list[Codes]:
        """The codes of these columns in the marked rows. This reads the table once more."""
        start, parts = 0, {column: list[Column]() for column in columns}
        for batch in self.batches(columns) if columns else ():
            among = rows[start : (start := start + len(next(iter(batch.values())).codes))]
            for column, each in batch.items() if among.any() else ():
                parts[column].append(Column(each.codes[among], each.texts))
        return [Column.joined(each).codes for each in parts.values()]

    def hidden(self) -> Mask:
        found = np.zeros(self.starts[-1], dtype=bool)
        for part, (start, end) in zip(self.parts, pairwise(self.starts), strict=True):
            found[[start + row for row in part.hidden if start + row < end]] = True
        return found

    @property
    def name_of_all(self) -> str:
        first, *rest = dict.fromkeys(part.file for part in self.parts)
        return f"{len(rest) + 1:,} files, {first} to {rest[-1]}," if rest else first or "the DataFrame"

    @property
    def form(self) -> str:
        forms = list(dict.fromkeys(part.form for part in self.parts))
        return "; ".join(forms[:4]) + f"; and {len(forms) - 4:,} more" * (len(forms) > 4)

    def title(self, column: int) -> str:
        return quoted(self.headings[column]) if self.headings[column] else f"{column + 1}"

    def name(self, column: int) -> str:
        """What a flag can call this column: its heading, or its position where that is missing or misleads."""
        heading = self.headings[column]
        is_plain = heading.isprintable() and heading.lower() not in ("", "none") and not {"=", ","} & set(heading)
        return heading if is_plain and self.headings.count(heading) == 1 else str(column + 1)

    def row_number(self, row: int) -> int:
        """The number that a spreadsheet shows beside this row."""
        part = bisect_right(self.starts, row) - 1
        return self.parts[part].header.rows_before_data + int(row) - self.starts[part] + 1

    def place(self, row: int, column: int | None = None) -> str:
        """Such as "sheet 'May', row 5, column 'SKU'"."""
        part = self._called(self.parts[bisect_right(self.starts, row) - 1])
        cell = "" if column is None else f", column {self.title(column)}"
        return f"{part}{', ' * bool(part)}row {self.row_number(row):,}{cell}"


def _length(batch: Batch) -> int:
    return len(next(iter(batch.values())).codes)


def _stacked(batches: list[Batch]) -> Batch:
    if len(batches) == 1:
        return batches[0]
    return {column: Column.joined([batch[column] for batch in batches]) for column in batches[0]}
