"""A column's values as a filter sees them: 7, 7.0 and "7" are one, as are North and NORTH."""

import re
from collections.abc import Collection

import numpy as np

from rackzone.io.orders.ids import sku_id
from rackzone.io.tables.column import Codes, Column, Mask
from rackzone.io.tables.spelling import wildcard
from rackzone.io.tables.wording import quoted

BLANK = "(blank)"
_ZEROS = re.compile(r"([-+]?\d+)[.,]0{1,2}|([-+]?\d+\.\d*?[1-9])0+")  # 7.000 may be 7000
_PIECE = re.compile(r',(?:\s*"((?:[^"]|"")*)"\s*(?=,|$)|([^,]*))')


def _key(cell: str) -> str:
    text = sku_id(cell)
    if len(text) > 1 and text[0] == text[-1] in "\"'":
        text = text[1:-1]
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    number = _ZEROS.fullmatch(text)
    return (number[1] or number[2]) if number else " ".join(text.split()).casefold()


class Values:
    """A column's different values, each known by a number.

    `texts` has each value as it was first written. `tally` counts the rows of each value within `among`, most frequent
    first, and leaves out values without a row.
    """

    def __init__(self, column: Column, among: Mask) -> None:
        keys: dict[str, int] = {}
        self.column, self.among = column, among
        self._of_cell = np.array([keys.setdefault(_key(cell), len(keys)) for cell in column.cells], dtype=np.int32)
        self.texts = [sku_id(column.cells[cell]) for cell in np.unique(self._of_cell, return_index=True)[1].tolist()]
        counts = np.bincount(self._of_cell, np.bincount(column.codes[among], minlength=len(column.cells))).astype(int)
        self.tally = {value: int(counts[value]) for value in np.argsort(-counts, stable=True).tolist() if counts[value]}
        self._keys = {key: value for key, value in keys.items() if value in self.tally}

    @property
    def codes(self) -> Codes:
        """Of the rows that are tallied."""
        return self._of_cell[self.column.codes[self.among]]

    def rows(self, values: Collection[int]) -> Mask:
        return self.column.where(np.isin(self._of_cell, list(values)))

    def listed(self, most: int = 12) -> str:
        top = ((self.texts[value], rows) for value, rows in [*self.tally.items()][:most])
        shown = (f"{quoted(text) if text else BLANK} ({rows:,})" for text, rows in top)
        return ", ".join(shown) + f" and {len(self.tally) - most:,} more" * (len(self.tally) > most)

    def named(self, given: str) -> tuple[set[int], list[str]]:
        """The values in a list with commas, and the parts of it that are none. A value may hold commas itself."""
        if given == "*":  # always all; a cell that is a star is named in quotation marks
            return set(self.tally), []
        pieces = [inner.replace('""', '"') or bare for inner, bare in _PIECE.findall("," + given)]
        found, unknown = set(), []
        while pieces:
            length = next((length for length in range(min(len(pieces), 6), 1, -1) if self._joins(pieces[:length])), 1)
            text, pieces = ",".join(pieces[:length]), pieces[length:]
            found |= (same := self._matching(_key(text)))
            unknown += [] if same else [text.strip()]
        return found, unknown

    def _joins(self, pieces: list[str]) -> bool:
        """Whether these pieces of a list are one value with commas in it. The list 7,0 is still two values."""
        key = _key(",".join(pieces))
        return "," in key and key in self._keys and not all(_key(piece) in self._keys for piece in pieces)

    def _matching(self, key: str) -> set[int]:
        """The value itself if a row has it. Else * is any text, and leading zeros do not count."""
        if (key := "" if key == BLANK and key not in self._keys else key) in self._keys:
            return {self._keys[key]}
        pattern = re.compile(f"0*{key.lstrip('0') or 0}" if key.isdigit() else wildcard(key))
        return {value for text, value in self._keys.items() if pattern.fullmatch(text)}
