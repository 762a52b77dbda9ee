"""The simulator keeps its state in NumPy records: a kernel reads their fields by name, and is handed one pointer."""

from typing import Any

import numpy as np

from rackzone.runtime.jit import inline_kernel

Record = Any
Records = Any  # an array of them
Stream = np.uint64  # a field named `stream` holds the state of its owner's random numbers


def record(**fields: type) -> np.dtype[Any]:
    """The type of a record with these fields."""
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


def blank(kind: np.dtype[Any], **values: Any) -> Record:
    """One record, with zeros in all other fields."""
    return table(kind, 1, **values)[0]


def table(kind: np.dtype[Any], shape: int | tuple[int, ...], **columns: Any) -> Records:
    """An array of records, with zeros in all other fields."""
    rows = np.zeros(shape, kind)
    for name, column in columns.items():
        rows[name] = column
    return rows


def copied(rows: Records) -> Records:
    """As bytes, which is many times quicker than NumPy's copy of one field after another."""
    return np.ndarray(rows.shape, rows.dtype, bytearray(rows.tobytes()))


@inline_kernel
def uniform(owner: Record) -> float:
    """SplitMix64. A NumPy generator per tier would cost more to seed than a short run takes."""
    owner.stream += np.uint64(0x9E3779B97F4A7C15)
    bits = owner.stream
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53
