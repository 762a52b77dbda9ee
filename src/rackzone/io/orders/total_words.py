"""The words that mark a totals row."""

import re

import numpy as np
from numpy.typing import NDArray

from rackzone.io.orders.names import written

_WORDS = written("words", "total")
_ANY = "|".join(map(re.escape, _WORDS))
TOTAL = re.compile(rf"[*\s]*(?:{_ANY})(?:[\s:：(*].*)?", re.I)
BARE_TOTAL = re.compile(rf"[*\s]*(?:{_ANY})[\s:：*]*(?:\(.*)?", re.I)  # unlike Total Care 50ml
SUBTOTAL = re.compile(rf"(.+) (?:{_ANY})", re.I)  # as Excel labels the total of one SKU

_THREE_BYTES, _LOWER_CASE = 0xFFFFFF, 0x202020
_OPENS = np.zeros(_THREE_BYTES + 1, dtype=bool)  # few of its pages are ever touched
_OPENS[[int.from_bytes(w.encode()[:3], "little") | _LOWER_CASE for w in (*_WORDS, *map(str.upper, _WORDS))]] = True


def says_total(cells: NDArray[np.bytes_]) -> NDArray[np.bool_]:
    """Which cells are such a word. Their first three bytes rule nearly all of them out at once."""
    openings = np.ascontiguousarray(cells).view("<u4")[:: cells.itemsize // 4] & _THREE_BYTES | _LOWER_CASE
    found = _OPENS[openings]
    distinct, codes = np.unique(cells[found], return_inverse=True)
    is_word = np.array([bool(TOTAL.fullmatch(cell.decode(errors="ignore"))) for cell in distinct], dtype=bool)
    found[found] = is_word[codes]
    return found
