"""Tables whose columns have names and types already: DataFrames and Parquet files."""

import math
import numbers
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rackzone.errors import InputError
from rackzone.io.tables import limits
from rackzone.io.tables.cells import Coded, cell_text
from rackzone.io.tables.header import SAMPLE_ROWS, Header
from rackzone.io.tables.remarks import quoted
from rackzone.io.tables.table import CODED, Chunk, Table

_CHUNK_CELLS = 2_000_000


def open_frame(frame: pd.DataFrame) -> Table:
    """A named index counts as columns. Rows are numbered from 1."""
    _check_shape(*frame.shape)
    if named := [level for level, name in enumerate(frame.index.names) if name is not None and name not in frame]:
        frame = frame.reset_index(level=named, allow_duplicates=True)

    def chunks(dtypes: Mapping[int, str]) -> Iterator[Chunk]:
        rows = _chunk_rows(dtypes)
        for start in range(0, len(frame), rows):
            yield {column: _part(frame.iloc[start : start + rows, column], dtype) for column, dtype in dtypes.items()}

    return Table(_header(frame.head(SAMPLE_ROWS)), "held in memory", chunks)


@contextmanager
def open_parquet(path: Path) -> Iterator[Table]:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise InputError(
            "this is a Parquet file, which needs pyarrow. Install rackzone's parquet extra, or: pip install pyarrow"
        ) from None

    def frames(rows: int, names: list[str] | None = None) -> Iterator[pd.DataFrame]:
        for batch in file.iter_batches(rows, columns=names):
            yield batch.to_pandas(integer_object_nulls=True, ignore_metadata=True)  # long ids must not become floats

    def chunks(dtypes: Mapping[int, str]) -> Iterator[Chunk]:
        names = file.schema_arrow.names
        for frame in frames(_chunk_rows(dtypes), [names[column] for column in dtypes]):
            yield {column: _part(frame[names[column]], dtype) for column, dtype in dtypes.items()}

    try:
        with path.open("rb") as source, pyarrow.parquet.ParquetFile(source) as file:
            facts = file.metadata
            _check_shape(facts.num_rows, len(file.schema_arrow))
            if sum(facts.row_group(group).total_byte_size for group in range(facts.num_row_groups)) > limits.FILE_BYTES:
                raise InputError(
                    f"it unpacks to more than the limit of {limits.FILE_BYTES / 1e9:g} GB. {limits.SHORTEN}"
                )
            if len(set(file.schema_arrow.names)) < len(file.schema_arrow):
                raise InputError("two of its columns have one name. Rename one.")
            yield Table(_header(next(frames(SAMPLE_ROWS))), "Parquet", chunks)
    except pyarrow.ArrowException as error:
        raise InputError(f"the Parquet file is damaged ({quoted(error)}). Export it again.") from None


def _check_shape(rows: int, columns: int) -> None:
    if not rows or not columns:
        raise InputError("it has no rows. Export the data again.")
    if rows > limits.ROWS or columns > limits.COLUMNS:
        raise InputError(
            f"it is over the limit of {limits.ROWS:,} rows or {limits.COLUMNS:,} columns. {limits.SHORTEN}"
        )


def _chunk_rows(dtypes: Mapping[int, str]) -> int:
    return max(1, _CHUNK_CELLS // max(len(dtypes), 5))


def _header(top: pd.DataFrame) -> Header:
    def texts(cells: Any) -> list[str]:
        return [cell_text(_plain(cell)).strip() for cell in cells]

    *above, lowest = (texts(top.columns.get_level_values(level)) for level in range(top.columns.nlevels))
    headings = [next(filter(None, reversed(stack)), "") for stack in zip(*above, lowest, strict=True)]
    # These are the names that pandas gives to columns without one.
    numbered = isinstance(top.columns, pd.RangeIndex) and top.columns.start == 0
    headings = ["" if numbered or name.startswith(("Unnamed: ", "__index_level_")) else name for name in headings]
    return Header(headings, 0, 0, [texts(row) for row in top.itertuples(index=False, name=None)], above)


def _part(cells: pd.Series, dtype: str) -> Any:
    if isinstance(cells.dtype, pd.DatetimeTZDtype):
        cells = cells.dt.tz_localize(None)  # the day is the one on the warehouse's clock
    if dtype != CODED and isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "Miu":
        values = cells.to_numpy()
        return np.where(pd.isna(values), b"", values.astype(dtype))
    try:
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    except (TypeError, NotImplementedError):  # cells that are lists
        codes, distinct = pd.factorize(cells.map(str))
    return Coded(codes, [cell if type(cell) is str else _plain(cell) for cell in distinct.tolist()])


def _plain(cell: object) -> object:
    """Text, a number, or "" for any of pandas' missing values."""
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return ""
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    if isinstance(cell, bool) or not isinstance(cell, numbers.Real | Decimal):
        return str(cell)
    number = float(cell)
    if not math.isfinite(number):
        return "" if math.isnan(number) else str(number)
    return int(cell) if number.is_integer() else number  # type: ignore[arg-type]
