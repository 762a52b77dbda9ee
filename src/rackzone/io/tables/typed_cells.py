"""Cells that have a type, as in a DataFrame or a Parquet file, written as the text that a CSV would hold."""

import math
import numbers
import uuid
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from rackzone.io.tables.column import Column, as_arrow, cell_text
from rackzone.io.tables.time_zones import offset_text


def typed_text(cell: Any) -> str:
    """None and NaN are blanks, and a whole number has no decimals."""
    if cell is None:
        return ""
    if not isinstance(cell, str | int) and isinstance(cell, numbers.Real | Decimal):
        number = float(cell)
        return "" if math.isnan(number) else cell_text(int(cell) if number.is_integer() else number)  # type: ignore[arg-type]
    return _binary_text(bytes(cell)) if isinstance(cell, bytes | bytearray) else cell_text(cell)


def _binary_text(data: bytes) -> str:
    """Bytes that spell a text are that text. Any others are written in hexadecimal, so that ids stay apart."""
    with suppress(UnicodeDecodeError):
        text = (data.rstrip(b"\0") if data.endswith(b"\0") else data.rstrip(b" ")).decode()  # less its padding
        if text.isprintable() and text == text.strip() and (text or not data.strip(b" ")):
            return text
    return str(uuid.UUID(bytes=data)) if len(data) == 16 else f"0x{data.hex()}"


def stamps_with_offsets(local: pa.TimestampArray, offsets: NDArray[Any]) -> Column:
    """Stamps by their own zone's clock, each followed by its offset from UTC, which is given in minutes."""
    distinct, codes = np.unique(offsets, return_inverse=True)
    endings = pa.array([offset_text(int(minutes)) for minutes in distinct], pa.string()).take(as_arrow(codes))
    return Column.encoded(pc.binary_join_element_wise(local.cast(pa.string()), endings, "").fill_null(""))
