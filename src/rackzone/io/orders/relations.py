"""How the values of two columns go together, which shows what they mean whatever their headings say."""

import re
from typing import NamedTuple

import numpy as np

from rackzone.io.tables.column import Codes, Column, numbered, row_keys
from rackzone.io.tables.header import Header, is_value

JUDGED_ROWS = 20_000  # from the top of a table; in these, even a large assortment repeats its hot SKUs

_LEAST_REPEATS = 5
_FEW_EXCEPTIONS, _MANY_EXCEPTIONS = 0.1, 0.3  # of the repeats
_CODE = re.compile(r"\d+\.0|\d{1,3}(\s\d{3})+|(?![-+]?\d*[.,]\d{1,2}$)\S{1,40}")  # one word or number, but no price
_BIN = re.compile(r"(?!\d+\.\d+$)[A-Z0-9]{1,3}[-.][A-Z0-9]{1,3}|[A-Z0-9]{1,4}([-./_ ][A-Z0-9]{1,4}){2,5}")


class Dependence(NamedTuple):
    """How far the value in one column settles that in another."""

    values: int  # different ones in the first column
    repeats: int  # rows whose value in the first column has come before; only these can show anything
    exceptions: int  # rows that do not have the usual partner of their value

    @property
    def holds(self) -> bool:
        return self.repeats >= _LEAST_REPEATS and self.exceptions <= _FEW_EXCEPTIONS * self.repeats

    @property
    def fails(self) -> bool:
        return self.repeats >= 2 * _LEAST_REPEATS and self.exceptions > _MANY_EXCEPTIONS * self.repeats


def dependence(first: Codes, second: Codes) -> Dependence:
    """Of the second column on the first. Both hold a code for each row."""
    if not len(first):
        return Dependence(0, 0, 0)
    value, values = numbered(first)
    pair = numbered(row_keys([value, second]))[0]
    np.maximum.at(usual := np.zeros(len(values), np.intp), value, np.bincount(pair)[pair])
    return Dependence(len(values), len(first) - len(values), len(first) - int(usual.sum()))


def both_ways(first: Column, second: Column) -> tuple[Dependence, Dependence]:
    """The dependence of the second on the first, and the reverse, in the rows in which neither is blank."""
    filled = ~first.blank & ~second.blank
    one, other = first.codes[filled], second.codes[filled]
    return dependence(one, other), dependence(other, one)


def holds_codes(header: Header, column: int) -> bool:
    """Whether a column's first rows look like ids: filled, varied, and single words."""
    return len(set(header.cells(column))) >= 3 and header.holds(column, lambda c: bool(_CODE.fullmatch(c)), of_all=True)


def holds_phrases(header: Header, column: int) -> bool:
    """Whether they look like descriptions: several words, or a script that sets no spaces between them."""

    def is_phrase(cell: str) -> bool:
        return not is_value(cell) and bool(re.search(r"[^\W\d]{3}.* | .*[^\W\d]{3}|[\u0e00-\ud7ff]{2}", cell[:200]))

    return header.holds(column, is_phrase, of_all=True)


def holds_bins(header: Header, column: int) -> bool:
    """Whether they look like storage bins: short parts with separators, as in 01-07-115."""
    return header.holds(column, lambda cell: bool(_BIN.fullmatch(cell)) and not is_value(cell), of_all=True)
