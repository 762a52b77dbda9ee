"""Columns that are kept in the names of folders, as in date=2025-03-01/part-0.parquet.

Spark, Hive and pandas write a partitioned table in this way, and leave those columns out of the files.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath
from urllib.parse import unquote

from rackzone.io.tables.column import Column
from rackzone.io.tables.spelling import squeezed
from rackzone.io.tables.table import Batch, Part

_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"


def partition_values(file: PurePath) -> dict[str, str]:
    """The value of each column that the folders right above a file name. A year, a month and a day make one date."""
    values: dict[str, str] = {}
    for folder in reversed(file.parent.parts):
        name, equals, value = folder.partition("=")
        if not (name and equals):
            break
        values = {unquote(name): "" if value == _NO_VALUE else unquote(value)} | values
    names = {name.lower(): name for name in values}
    if {"year", "month", "day"} <= names.keys() and "date" not in names:
        parts = [values.pop(names[name]) for name in ("year", "month", "day")]
        values["date"] = "-".join(parts) if all(parts) else ""
    return values


def with_partition_columns(parts: Sequence[Part]) -> list[Part]:
    """The parts, with a column for each name that all their folders have and none of their headings."""
    names = [name for name in parts[0].partition if all(name in part.partition for part in parts)]
    if not names or not any(parts[0].header.headings):
        return list(parts)
    headed = {squeezed(heading) for heading in parts[0].header.headings}
    names = [name for name in names if squeezed(name) not in headed]
    return [_widened(part, names) for part in parts]


def _widened(part: Part, names: list[str]) -> Part:
    width, values = part.header.width, [part.partition[name] for name in names]

    def batches(columns: Collection[int]) -> Iterator[Batch]:
        for batch in part.batches({column for column in columns if column < width} or {0}):
            rows = len(next(iter(batch.values())).codes)
            texts = dict(enumerate(values, start=width))
            yield {c: batch[c] if c < width else Column.constant(texts.get(c, ""), rows) for c in columns}

    sample = [[*row[:width], *[""] * (width - len(row)), *values] for row in part.header.sample]
    header = replace(part.header, headings=[*part.header.headings, *names], sample=sample)
    return replace(part, header=header, batches=batches)
