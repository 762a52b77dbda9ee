"""Numbers as people write them, read with a decimal point and with a decimal comma."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from rackzone.io.tables.column import TYPED

_UNIT = re.compile(r"\s*(pcs?|pieces?|ea|each|units?|st|stk|stck|stück|x|kg|totes?|picks?|lines?)\.?$", re.I)
_GAP = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_ZERO = {"", "-", "–", "—"}
_NIL = re.compile(r"n[./]? ?[ad]\.?|k\. ?a\.|null|nan|none|nil|[-–—]*", re.I)


def _form(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_POINT, _COMMA = _form(".", ","), _form(",", ".")


def readings(cell: str) -> tuple[float, float]:
    """A cell's value if the decimal mark is a point, and if it is a comma; NaN where it has none."""
    if cell.endswith(TYPED):
        return float(cell[:-1]), float(cell[:-1])
    text = cell.strip().removeprefix("'").replace("−", "-")
    if text.startswith('="'):
        text = text[1:].strip('"')
    if text in _ZERO:
        return 0.0, 0.0
    text, sign = _UNIT.sub("", text), 1
    if text.startswith("(") and text.endswith(")"):
        text, sign = text[1:-1], -1
    elif text.startswith("-"):
        text, sign = text[1:], -1
    elif text.endswith("-"):
        text, sign = text[:-1], -1
    text, gaps = _GAP.subn("", text.removeprefix("+").strip())
    point = float(text.replace(",", "")) if _POINT.fullmatch(text) else math.nan
    comma = float(text.replace(".", "").replace(",", ".")) if _COMMA.fullmatch(text) else math.nan
    if gaps and "," in text:
        point = math.nan
    return sign * point, sign * comma


def is_nil(text: str) -> bool:
    """Such as n/a. Excel's #N/A is a formula's failure instead."""
    return bool(_NIL.fullmatch(text))


@lru_cache(maxsize=4096)
def is_number(text: str) -> bool:
    return text.strip() not in _ZERO and not all(map(math.isnan, readings(text)))


@dataclass(frozen=True)
class Numbers:
    """The distinct cells of a column as numbers.

    `values` is NaN for a cell that is no number. Where the column does not show its decimal mark, a cell such
    as 1.234 has a second reading in `rivals`; elsewhere the two arrays agree.
    """

    values: NDArray[np.float64]
    rivals: NDArray[np.float64]

    @property
    def ambiguous(self) -> NDArray[np.bool_]:
        return np.abs(self.values - self.rivals) > 0

    def __neg__(self) -> "Numbers":
        return Numbers(-self.values, -self.rivals)


def parse_numbers(cells: Sequence[str], decimal: str | None, nil_is_zero: bool = False) -> Numbers:
    """Read distinct cells. One that allows a single decimal mark, such as 2,5, settles it for the rest."""
    both = np.array([readings("" if nil_is_zero and is_nil(cell) else cell) for cell in cells], float).reshape(-1, 2)
    both[~(np.abs(both) < 1e12)] = np.nan
    point, comma = both[:, 0], both[:, 1]
    if decimal is not None:
        values = point if decimal == "point" else comma
        return Numbers(values, values)
    only_point, only_comma = np.isnan(comma) & ~np.isnan(point), np.isnan(point) & ~np.isnan(comma)
    by_point, by_comma = np.where(only_comma, comma, point), np.where(only_point, point, comma)
    if only_point.any() == only_comma.any():
        return Numbers(by_point, by_comma)
    values = by_point if only_point.any() else by_comma
    return Numbers(values, values)
