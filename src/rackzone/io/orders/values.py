"""A column's values as a filter sees them: 7, 7.0 and "7" are one, as are North and NORTH."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rackzone.io.orders.ids import sku_id
from rackzone.io.tables.cells import Coded, Mask
from rackzone.io.tables.remarks import quoted

BLANK = "(blank)"
_ZEROS = re.compile(r"([-+]?\d+)[.,]0{1,2}|([-+]?\d+\.\d*?[1-9])0+")  # 7.000 may be 7000
_PIECE = re.compile(r'\s*"((?:[^"]|"")*)"\s*(?:,|$)|([^,]*)(?:,|$)')


def key_of(cell: object) -> str:
    text = sku_id(cell)
    if len(text) > 1 and text[0] == text[-1] in "\"'":
        text = text[1:-1]
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    number = _ZEROS.fullmatch(text)
    return (number[1] or number[2]) if number else " ".join(text.split()).casefold()


@dataclass(frozen=True)
class Values:
    """`texts` are the different values, each as first written. `of_cell` indexes them for each distinct cell."""

    column: Coded
    texts: list[str]
    of_cell: NDArray[np.int32]
    keys: dict[str, int]

    @staticmethod
    def of(column: Coded) -> "Values":
        keys: dict[str, int] = {}
        of_cell = np.array([keys.setdefault(key_of(cell), len(keys)) for cell in column.cells], dtype=np.int32)
        firsts = np.unique(of_cell, return_index=True)[1].tolist()
        return Values(column, [sku_id(column.cells[cell]) for cell in firsts], of_cell, keys)

    def codes(self, among: Mask) -> NDArray[np.int32]:
        return self.of_cell[self.column.codes[among]]

    def tally(self, among: Mask) -> dict[int, int]:
        """The rows of each value that has some, most first."""
        cells = np.bincount(self.column.codes[among], minlength=len(self.of_cell))
        counts = np.bincount(self.of_cell, cells).astype(int)
        return {value: int(counts[value]) for value in np.argsort(-counts, kind="stable").tolist() if counts[value]}

    def listed(self, tally: dict[int, int], most: int = 12) -> str:
        shown = [
            f"{quoted(self.texts[v]) if self.texts[v] else BLANK} ({rows:,})" for v, rows in [*tally.items()][:most]
        ]
        return ", ".join(shown) + (f" and {len(tally) - most:,} more" if len(tally) > most else "")

    def named(self, given: str) -> tuple[set[int], list[str]]:
        """The values in a list with commas, and the parts of it that are none. A value may hold commas itself."""
        matches = list(_PIECE.finditer(given))
        if len(matches) > 1 and not given.endswith(","):
            matches.pop()  # the empty match at the very end
        pieces = [match[2] if match[1] is None else match[1].replace('""', '"') for match in matches]
        found, unknown = set(), []
        while pieces:
            runs = (length for length in range(min(len(pieces), 6), 1, -1) if self._joins(pieces[:length]))
            length = next(runs, 1)
            text, pieces = ",".join(pieces[:length]), pieces[length:]
            found |= (same := self._matching(key_of(text)))
            unknown += [] if same else [text.strip()]
        return found, unknown

    def _joins(self, pieces: list[str]) -> bool:
        """7,0 is two values, though a cell of that text would be 7."""
        key = key_of(",".join(pieces))
        return "," in key and key in self.keys and not all(key_of(piece) in self.keys for piece in pieces)

    def _matching(self, key: str) -> set[int]:
        """Leading zeros count only where the column has the value both with and without them."""
        if (key := "" if key == BLANK and key not in self.keys else key) in self.keys:
            return {self.keys[key]}
        return self._unpadded.get(key.lstrip("0"), set()) if key.isdigit() else set()

    @cached_property
    def _unpadded(self) -> dict[str, set[int]]:
        found: dict[str, set[int]] = {}
        for key, value in self.keys.items():
            if key.isdigit():
                found.setdefault(key.lstrip("0"), set()).add(value)
        return found
