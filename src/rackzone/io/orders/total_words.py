"""The words that mark a totals row."""

import re

import numpy as np
from numpy.typing import NDArray

_WORDS = [
    *["total", "totals", "grand total", "subtotal", "sub total", "sub-total", "sum"],
    *["summe", "summen", "gesamt", "gesamtsumme", "gesamtergebnis", "zwischensumme", "ergebnis", "insgesamt"],
]
TOTAL = re.compile(rf"[*\s]*(?:{'|'.join(_WORDS)})(?:[\s:(*].*)?", re.I)
BARE_TOTAL = re.compile(rf"[*\s]*(?:{'|'.join(_WORDS)})[\s:*]*(?:\(.*)?", re.I)  # unlike Total Care 50ml
SUBTOTAL = re.compile(r"(.+) (?:total|ergebnis|summe)", re.I)  # as Excel labels the total of one SKU

_THREE_LETTERS, _LOWER_CASE = 0xFFFFFF, 0x202020
_OPENINGS = sorted({int.from_bytes(word[:3].encode(), "little") for word in _WORDS})


def says_total(cells: NDArray[np.bytes_]) -> NDArray[np.bool_]:
    """Which cells are such a word. Their first three letters rule nearly all of them out at once."""
    openings = np.ascontiguousarray(cells).view("<u4")[:: cells.itemsize // 4] & _THREE_LETTERS | _LOWER_CASE
    found = np.zeros(len(cells), dtype=bool)
    for opening in _OPENINGS:
        found |= openings == opening
    distinct, codes = np.unique(cells[found], return_inverse=True)
    is_word = np.array([bool(TOTAL.fullmatch(cell.decode(errors="ignore"))) for cell in distinct], dtype=bool)
    found[found] = is_word[codes]
    return found
