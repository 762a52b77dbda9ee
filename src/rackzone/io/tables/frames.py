"""Tables whose columns have names and types already: DataFrames and Parquet files."""

import numbers
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from rackzone.io.tables.column import TYPED, Column, cell_text
from rackzone.io.tables.header import SAMPLE_ROWS, Header
from rackzone.io.tables.limits import Allowance
from rackzone.io.tables.table import Batch, Part
from rackzone.io.tables.wording import quoted, refusal

_BATCH_ROWS = 200_000


def open_frame(frame: pd.DataFrame) -> Part:
    """A named index counts as columns. Rows are numbered from 1."""
    if named := [level for level, name in enumerate(frame.index.names) if name is not None and name not in frame]:
        frame = frame.reset_index(level=named, allow_duplicates=True)

    def batches(columns: Collection[int]) -> Iterator[Batch]:
        for start in range(0, len(frame), _BATCH_ROWS):
            yield {column: _column(frame.iloc[start : start + _BATCH_ROWS, column]) for column in columns}

    return Part(_header(frame.head(SAMPLE_ROWS)), "held in memory", batches)


def open_parquet(path: Path, allowance: Allowance) -> Part:
    def frames(rows: int, wanted: list[str] | None = None) -> Iterator[pd.DataFrame]:
        with _parquet(path) as file:
            for batch in file.iter_batches(rows, columns=wanted):  # long ids must not become floats
                yield batch.to_pandas(integer_object_nulls=True, ignore_metadata=True)

    def batches(columns: Collection[int]) -> Iterator[Batch]:
        for frame in frames(_BATCH_ROWS, [names[column] for column in columns]):
            yield {column: _column(frame[names[column]]) for column in columns}

    with _parquet(path) as file:
        facts, names = file.metadata, file.schema_arrow.names
        unpacked = sum(facts.row_group(group).total_byte_size for group in range(facts.num_row_groups))
    allowance.take(unpacked - path.stat().st_size)
    if len(set(names)) < len(names):
        raise refusal("two of its columns have one name.", "Rename one.")
    return Part(_header(next(frames(SAMPLE_ROWS), pd.DataFrame())), "Parquet", batches)


@contextmanager
def _parquet(path: Path) -> Iterator[Any]:
    try:
        with path.open("rb") as source, pyarrow.parquet.ParquetFile(source) as file:
            yield file
    except pa.ArrowException as error:
        raise refusal(f"the Parquet file is damaged ({quoted(error)}).", "Export it again.") from None


def _header(top: pd.DataFrame) -> Header:
    def texts(cells: Any) -> list[str]:
        return [_text(cell).removesuffix(TYPED).strip() for cell in cells]

    if top.empty:
        raise refusal("it has no rows.", "Export the data again.")
    *above, lowest = (texts(top.columns.get_level_values(level)) for level in range(top.columns.nlevels))
    headings = [next(filter(None, reversed(stack)), "") for stack in zip(*above, lowest, strict=True)]
    # These are the names that pandas gives to columns without one.
    numbered = isinstance(top.columns, pd.RangeIndex) and top.columns.start == 0
    headings = ["" if numbered or name.startswith(("Unnamed: ", "__index_level_")) else name for name in headings]
    return Header(headings, 0, 0, [texts(row) for row in top.itertuples(index=False, name=None)], above)


def _column(cells: pd.Series) -> Column:
    if isinstance(cells.dtype, pd.DatetimeTZDtype):
        cells = cells.dt.tz_localize(None)  # the day is the one on the warehouse's clock
    if isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "Miu":
        return Column.encoded(pa.array(cells).cast(pa.string()).fill_null(""))
    try:
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    except (TypeError, NotImplementedError):  # cells that are lists
        codes, distinct = pd.factorize(cells.map(str))
    texts = Column.of(list(map(_text, distinct.tolist())))
    return Column(texts.codes[codes], texts.texts)


def _text(cell: Any) -> str:
    """Any of pandas' missing values is a blank."""
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return ""
    if not isinstance(cell, str | int) and isinstance(cell, numbers.Real | Decimal):
        number = float(cell)
        return "" if np.isnan(number) else cell_text(int(cell) if number.is_integer() else number)  # type: ignore[arg-type]
    return cell_text(cell.decode(errors="replace") if isinstance(cell, bytes) else cell)
