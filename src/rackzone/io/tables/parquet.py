"""Tables in Parquet files."""

import uuid
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, tzinfo
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from rackzone.io.tables.column import Column, as_arrow, as_numpy
from rackzone.io.tables.header import SAMPLE_ROWS, Header
from rackzone.io.tables.limits import Allowance
from rackzone.io.tables.table import Batch, Part
from rackzone.io.tables.time_zones import offsets_at
from rackzone.io.tables.typed_cells import stamps_with_offsets, typed_text
from rackzone.io.tables.wording import quoted, refusal

_BATCH_ROWS = 200_000
_TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}  # in a second


def open_parquet(path: Path, allowance: Allowance) -> list[Part]:
    """The file's table. A file without rows, as a partitioned export may have, gives none."""

    def batches(columns: Collection[int], rows: int | None = None) -> Iterator[Batch]:
        with _opened(path) as file:
            for batch in file.iter_batches(rows or _BATCH_ROWS, columns=[names[c] for c in columns if c < len(names)]):
                cells = {c: _column(batch[names[c]], names[c] in uuids) for c in columns if c < len(names)}
                yield dict.fromkeys(columns, Column.constant("", len(batch))) | cells

    with _opened(path) as file:
        facts, names = file.metadata, file.schema_arrow.names
        uuids = {column.path for column in file.schema if column.logical_type.type == "UUID"}
        unpacked = sum(facts.row_group(group).total_byte_size for group in range(facts.num_row_groups))
    allowance.take(unpacked - path.stat().st_size)
    if len(set(names)) < len(names):
        raise refusal("two of its columns have one name.", "Rename one.")
    if not (top := next(batches(range(len(names)), SAMPLE_ROWS), None) if facts.num_rows else None):
        return []
    cells = ([column.cells[code] for code in column.codes.tolist()] for column in top.values())
    # These are the names that pandas gives to columns without one.
    headings = ["" if name.startswith(("Unnamed: ", "__index_level_")) else name.strip() for name in names]
    header = Header(headings, 0, 0, list(map(list, zip(*cells, strict=True))))
    return [Part(header, "Parquet", batches, expected_rows=facts.num_rows)]


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    try:
        # In nanoseconds, the default, an old-style stamp in the year 9999 would wrap round to a plausible date.
        with path.open("rb") as source, pyarrow.parquet.ParquetFile(source, coerce_int96_timestamp_unit="ms") as file:
            yield file
    except (pa.ArrowException, UnicodeError, OSError) as error:
        if isinstance(error, OSError) and error.errno is not None:
            raise
        raise refusal(f"the Parquet file is damaged ({quoted(error)}).", "Export it again.") from None


def _column(cells: pa.Array, is_uuid: bool = False) -> Column:
    """Dates and times are written by Arrow, since Python's own cannot hold all of them."""
    kind, types = cells.type, pa.types
    if isinstance(kind, pa.BaseExtensionType):
        return _of_periods(cells) if kind.extension_name == "pandas.period" else _column(cells.storage, is_uuid)
    if types.is_dictionary(kind):
        return _column(cells.dictionary_decode(), is_uuid)
    if types.is_timestamp(kind) and kind.tz:
        return _of_zoned_stamps(cells)
    if types.is_string(kind) or types.is_large_string(kind):
        cells.validate(full=True)
        return Column.encoded(cells.cast(pa.string()).fill_null("")).rewritten(r"\x00", " ")
    if types.is_integer(kind) or types.is_timestamp(kind) or types.is_date(kind) or types.is_time(kind):
        return Column.encoded(cells.cast(pa.string()).fill_null(""))
    return _cell_by_cell(cells, _uuid_text if is_uuid else typed_text)


def _cell_by_cell(cells: pa.Array, text_of: Callable[[Any], str]) -> Column:
    try:
        coded = cells.dictionary_encode(null_encoding="encode")
        distinct, codes = coded.dictionary, as_numpy(coded.indices, np.int32)
    except pa.ArrowNotImplementedError:  # lists and records
        distinct, codes = cells, np.arange(len(cells))
    try:
        texts = Column.of(list(map(text_of, distinct.to_pylist())))
    except (OverflowError, ValueError):  # a record with a date that Python cannot hold, which no role could use
        return Column.constant("", len(cells))
    return Column(texts.codes[codes], texts.texts)


def _uuid_text(data: bytes | None) -> str:
    return "" if data is None else str(uuid.UUID(bytes=data))


def _of_periods(cells: pa.Array) -> Column:
    """pandas stores a month or a day as its number since 1970, and only pandas knows which."""
    return Column.of([str(period).replace("NaT", "") for period in cells.to_pandas()])


def _of_zoned_stamps(cells: pa.TimestampArray) -> Column:
    """They are stored in UTC, with the name of the zone whose clock was meant."""
    ticks = _TICKS[cells.type.unit]
    moments = as_numpy(cells.view(pa.int64()).fill_null(0), np.int64)
    offsets = offsets_at(moments // ticks, _zone(cells.type.tz))
    local = as_arrow(moments + offsets * np.int64(60 * ticks)).view(pa.timestamp(cells.type.unit))
    return stamps_with_offsets(pc.if_else(cells.is_valid(), local, None), offsets)


def _zone(name: str) -> tzinfo:
    try:
        return (datetime.strptime(name, "%z").tzinfo or UTC) if name.startswith(("+", "-")) else ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return UTC
