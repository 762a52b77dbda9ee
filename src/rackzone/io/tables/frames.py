"""Tables in pandas DataFrames."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from rackzone.io.tables.column import TYPED, Column
from rackzone.io.tables.header import SAMPLE_ROWS, Header
from rackzone.io.tables.table import Batch, Part
from rackzone.io.tables.typed_cells import stamps_with_offsets, typed_text
from rackzone.io.tables.wording import refusal

_BATCH_ROWS = 200_000


def open_frame(frame: pd.DataFrame) -> Part:
    """A named index counts as columns. Rows are numbered from 1."""
    if named := [level for level, name in enumerate(frame.index.names) if name is not None and name not in frame]:
        frame = frame.reset_index(level=named, allow_duplicates=True)

    def batches(columns: Collection[int]) -> Iterator[Batch]:
        for start in range(0, len(frame), _BATCH_ROWS):
            yield {column: _column(frame.iloc[start : start + _BATCH_ROWS, column]) for column in columns}

    return Part(_header(frame.head(SAMPLE_ROWS)), "held in memory", batches, expected_rows=len(frame))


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
        local = cells.dt.tz_localize(None)
        offsets = (local - cells.dt.tz_convert(None)).dt.total_seconds().fillna(0) // 60
        return stamps_with_offsets(pa.array(local), offsets.to_numpy())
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
    return "" if cell is pd.NA or cell is pd.NaT else typed_text(cell)
