"""A column as its different texts and a code per row, so that work on a text is done once.

Arrays pass between Arrow and NumPy as buffers, since pyarrow's own conversions import pandas.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Codes = NDArray[Any]
TYPED = "\0"  # ends a fraction that its source holds as a number, so that no decimal mark has to be guessed
_MANY = 1000  # texts, from which a short cut pays


def cell_text(cell: object) -> str:
    """A typed cell as a CSV would hold it: 17.0 is 17."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell}{TYPED}"
    return str(cell).replace(TYPED, " ")


@dataclass(frozen=True)
class Column:
    codes: Codes
    texts: pa.StringArray

    @staticmethod
    def of(cells: Sequence[str]) -> "Column":
        data = [cell.encode(errors="replace") for cell in cells]
        return Column.encoded(strings(np.cumsum([0, *map(len, data)], dtype=np.int32), b"".join(data)))

    @staticmethod
    def constant(text: str, rows: int) -> "Column":
        return Column(np.zeros(rows, np.uint8), Column.of([text]).texts)

    @staticmethod
    def encoded(cells: pa.StringArray) -> "Column":
        """A column from Arrow's strings. One text may have several codes, until the column has been `joined`."""
        if len(cells) > _MANY and 2 * pc.equal(cells[1:], cells[:-1]).true_count > len(cells):
            runs = pc.run_end_encode(cells)  # as orders and times come, which saves looking each one up
            lengths, texts = np.diff(as_numpy(runs.run_ends, np.int32), prepend=0), runs.values
            codes = np.repeat(np.arange(len(texts), dtype=np.min_scalar_type(len(texts))), lengths)
        else:
            codes, texts = _distinct(cells)
        return Column(codes, pc.utf8_trim_whitespace(texts))

    @staticmethod
    def joined(parts: Sequence["Column"]) -> "Column":
        """The parts, one below the other, as one column in which equal texts have one code."""
        codes, texts = _distinct(pa.concat_arrays([part.texts for part in parts]))
        renumbered = zip(np.split(codes, np.cumsum([len(part.texts) for part in parts])), parts, strict=False)
        return Column(np.concatenate([new[part.codes] for new, part in renumbered]), texts)

    @cached_property
    def cells(self) -> list[str]:
        """The texts as Python's strings. For a column with few of them."""
        return [text.removesuffix(TYPED) for text in self.texts.to_pylist()]

    def where(self, of_texts: Any) -> Mask:
        return marked_rows(self.codes, of_texts)

    def matching(self, pattern: str) -> Mask:
        """The rows whose whole text fits this regular expression, in any letter case."""
        found = pc.match_substring_regex(self.texts, f"(?is)^(?:{pattern})$")
        return self.where(as_numpy(found.cast(pa.uint8()), np.uint8))

    def rewritten(self, pattern: str, replacement: str) -> "Column":
        texts = pc.replace_substring_regex(self.texts, f"(?s){pattern}", replacement)
        return Column.joined([Column(self.codes, texts)])

    @property
    def blank_texts(self) -> Mask:
        return as_numpy(pc.binary_length(self.texts), np.int32) == 0

    @property
    def blank(self) -> Mask:
        """The rows with an empty cell."""
        return self.where(self.blank_texts)


def _distinct(cells: pa.StringArray) -> tuple[Codes, pa.StringArray]:
    """Texts that nearly all rise, as order numbers do, are sorted faster than they are looked up."""
    if len(cells) > _MANY and pc.less(cells[:-1], cells[1:]).true_count > 0.9 * len(cells):
        codes = as_numpy(pc.rank(cells, tiebreaker="dense"), np.uint64).astype(np.int32) - 1
        one_each = np.empty(codes.max() + 1, np.int32)
        one_each[codes] = np.arange(len(codes))
        texts = cells.take(as_arrow(one_each))
    else:
        codes, texts = as_numpy((coded := cells.dictionary_encode()).indices, np.int32), coded.dictionary
    return codes.astype(np.min_scalar_type(len(texts))), texts


def marked_rows(codes: Codes, of_texts: Any) -> Mask:
    """The rows whose text is marked."""
    marked = np.asarray(of_texts, dtype=bool)
    return marked[codes] if marked.any() else np.zeros(len(codes), dtype=bool)


def as_numpy(array: pa.Array, dtype: Any) -> NDArray[Any]:
    return np.frombuffer(array.buffers()[1] or b"", dtype)[array.offset : array.offset + len(array)]


def strings(offsets: NDArray[np.int32], data: bytes) -> pa.StringArray:
    return pa.StringArray.from_buffers(len(offsets) - 1, pa.py_buffer(offsets), pa.py_buffer(data))


def as_arrow(numbers: NDArray[Any]) -> pa.Array:
    data = pa.py_buffer(np.ascontiguousarray(numbers))
    return pa.Array.from_buffers(pa.from_numpy_dtype(numbers.dtype), len(numbers), [None, data])


def numbered(numbers: NDArray[Any]) -> tuple[Codes, NDArray[Any]]:
    """A code for each number, and the different numbers in the order in which they first come."""
    coded = as_arrow(numbers).dictionary_encode()
    return as_numpy(coded.indices, np.int32), as_numpy(coded.dictionary, numbers.dtype)


def row_keys(columns: Iterable[Codes]) -> Codes:
    """A number per row that two rows share only if they agree in all these codes, which are its digits."""
    rest = iter(columns)
    keys = next(rest).astype(np.int64)
    for codes in rest:
        base = int(codes.max(initial=0)) + 1
        if (int(keys.max(initial=0)) + 1) * base >= 2**63:
            keys = numbered(keys)[0].astype(np.int64)
        keys *= base
        keys += codes
    return keys.astype(np.min_scalar_type(keys.max(initial=0)), copy=False)


def shared(keys: Codes) -> Mask:
    """The rows whose key another row has too."""
    rising = np.sort(keys)
    rising = rising[1:][rising[1:] == rising[:-1]]
    found = pc.is_in(as_arrow(keys), as_arrow(rising))
    return as_numpy(found.cast(pa.uint8()), np.bool_)


def repeated(keys: Codes) -> Mask:
    """The rows whose key an earlier row has."""
    at = np.flatnonzero(found := shared(keys).copy())
    found[at[np.unique(keys[at], return_index=True)[1]]] = False
    return found
