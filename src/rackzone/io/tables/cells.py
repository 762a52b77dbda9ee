"""A column kept as its distinct cells and an index per row, so that work on cells is done once for each."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rackzone.io.tables.numbers import readings

Mask = NDArray[np.bool_]
Bytes = NDArray[np.bytes_]


def cell_text(cell: object) -> str:
    """A workbook's cell as a CSV would hold it: 17.0 is 17."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell)


def marked_rows(codes: NDArray[Any], of_cells: Any) -> Mask:
    """The rows whose cell is marked."""
    marked = np.asarray(of_cells, dtype=bool)
    return marked[codes] if marked.any() else np.zeros(len(codes), dtype=bool)


@dataclass(frozen=True)
class Coded:
    """`codes` index `cells`, which are text, or numbers where the source has typed cells."""

    codes: NDArray[Any]
    cells: list[object]

    @staticmethod
    def of(cells: NDArray[Any]) -> "Coded":
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        return Coded(codes, distinct.tolist())

    def where(self, of_cells: Any) -> Mask:
        return marked_rows(self.codes, of_cells)

    @property
    def blank(self) -> Mask:
        return self.where([not str(cell).strip() for cell in self.cells])


def as_bytes(part: Coded | Bytes, dtype: str) -> Bytes:
    """Cells as UTF-8, cut to the dtype's width."""
    if isinstance(part, Coded):
        return np.array([cell_text(cell).encode(errors="replace") for cell in part.cells], dtype=dtype)[part.codes]
    return part.astype(dtype, copy=False)


class Coder:
    """Numbers a column's cells, chunk by chunk, in the order in which they first appear."""

    def __init__(self) -> None:
        self.known: dict[object, int] = {}
        self._hashes: list[NDArray[np.uint64]] = []
        self._index: pd.Index[Any] = pd.Index([], dtype=np.uint64)
        self._missed = 0

    def codes(self, part: Coded | Bytes) -> NDArray[Any]:
        """In the narrowest type that holds them. One coder takes one kind of part."""
        codes = self._of_cells(part.cells)[part.codes] if isinstance(part, Coded) else self._of_bytes(part)
        return codes.astype(np.uint8 if len(self.known) <= 256 else np.int32, copy=False)

    def _of_cells(self, cells: list[object]) -> NDArray[np.int32]:
        return np.array([self.known.setdefault(cell, len(self.known)) for cell in cells], dtype=np.int32)

    def _of_bytes(self, cells: Bytes) -> NDArray[Any]:
        """An index of hashes spares most cells the making of a text. It is renewed once its misses cost as much."""
        hashes = hashed(cells)
        codes = self._index.get_indexer(pd.Index(hashes, copy=False))
        if len(missed := np.flatnonzero(codes < 0)):
            groups, distinct = pd.factorize(hashes[missed])
            rows, before = np.empty(len(distinct), dtype=np.intp), len(self.known)
            rows[groups] = missed
            found = self._of_cells([cell.decode(errors="surrogatepass") for cell in cells[rows].tolist()])
            codes[missed] = found[groups]
            self._hashes.append(distinct[found >= before])
            self._missed += len(missed)
            if 10 * self._missed > len(self.known):
                self._index, self._missed = pd.Index(np.concatenate(self._hashes)), 0
        return codes


def is_cut(cells: Bytes) -> bool:
    """Whether a cell fills the width, and so may be longer."""
    return bool(_letters(cells)[:, -1].any())


def of_each(part: Coded | Bytes, dtype: str, find: Callable[[Bytes], NDArray[Any]]) -> NDArray[Any]:
    """What `find` says of each row's cell. It is asked once for each distinct cell, where those are known."""
    if isinstance(part, Coded):
        return find(as_bytes(Coded(np.arange(len(part.cells)), part.cells), dtype))[part.codes]
    return find(as_bytes(part, dtype))


def _letters(cells: Bytes) -> NDArray[np.uint8]:
    return np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), -1)


def is_filled(cells: Bytes) -> Mask:
    """Text files lose their cells' leading spaces on reading; other sources may keep them."""
    first = _letters(cells)[:, 0]
    filled = first > ord(" ")
    if (spaced := ~filled & (first > 0)).any():
        filled[spaced] = np.strings.strip(cells[spaced]) != b""
    return filled


def is_negative(cells: Bytes) -> Mask:
    """Of a column of numbers: -3, (3), 3- and −3."""
    found = np.isin(_letters(cells)[:, 0], list(b"-(\xe2'")) | np.strings.endswith(cells, b"-")
    distinct, codes = np.unique(cells[found], return_inverse=True)
    found[found] = np.array([np.fmin(*readings(cell.decode(errors="ignore"))) < 0 for cell in distinct], bool)[codes]
    return found


def stirred(bits: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """SplitMix64's last step: each bit changes all others, and 0 stays 0."""
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = bits ^ bits >> np.uint64(shift)
        bits *= np.uint64(factor)
    return bits ^ bits >> np.uint64(31)


def hashed(cells: Bytes) -> NDArray[np.uint64]:
    """64 bits for each cell, 0 for an empty one. The width must be a multiple of 8, and does not change them."""
    found = np.zeros(len(cells), dtype=np.uint64)
    for place, word in enumerate(_letters(cells).view(np.uint64).T):
        if not word.any():
            break
        found += stirred(word) * np.uint64(2 * place + 1)
    return found
