"""The [rack.codes] table: what a site calls its aisles, tiers and columns, where it does not count them from 1."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field, PlainValidator

from rackzone.values.validation import Section

_MOST_CODES = 40_000  # two places for each column of the longest rack
_RANGE = re.compile(r"([0-9]{1,9}|[A-Z]|[a-z])\s*(?:-|–|\.\.|\sto\s)\s*([0-9]{1,9}|[A-Z]|[a-z])")
_CODE = re.compile(r"[^\W_]{1,9}")
_FORM = 'Give a range such as "0-11", "200-1" or "A-L", or a list such as ["A", "B", "D"].'


def narrow(code: str) -> str:
    """A code with plain digits and letters in place of the full-width ones that East Asian keyboards type."""
    return code if code.isascii() else unicodedata.normalize("NFKC", code)


def comparable(code: str) -> str:
    """A code without what reading ignores: its letter case, and the zeros that pad a number."""
    code = narrow(code)
    return code.lstrip("0") or "0" if code.isascii() and code.isdigit() else code.casefold()


def expand(given: str | Sequence[str]) -> tuple[str, ...]:
    """Every code of a text such as "1-12, 14-20", or of a list. Raises ValueError with the remedy."""
    codes: list[str] = []
    for piece in (piece.strip() for piece in (given.split(",") if isinstance(given, str) else given)):
        if ends := _RANGE.fullmatch(piece):
            codes += _between(*ends.groups())
        elif _CODE.fullmatch(piece):
            codes.append(piece)
        else:
            raise ValueError(_FORM)
        if len(codes) > _MOST_CODES:
            raise ValueError(f"Give at most {_MOST_CODES:,} codes.")
    if not codes:
        raise ValueError(_FORM)
    if len(set(map(comparable, codes))) < len(codes):
        raise ValueError("Give each code once.")
    return tuple(codes)


def _between(first: str, last: str) -> list[str]:
    """Both ends count. Numbers are padded if an end is, as in "01-12"."""
    if first.isdigit() != last.isdigit() or first.isupper() != last.isupper():
        raise ValueError(_FORM)
    start, end = (int(code) if code.isdigit() else ord(code) for code in (first, last))
    step = 1 if start <= end else -1
    values = range(start, end + step, step)[: _MOST_CODES + 1]
    width = max((len(code) for code in (first, last) if code.startswith("0")), default=0)
    return [str(value).zfill(width) if first.isdigit() else chr(value) for value in values]


def _checked(given: Any) -> str | tuple[str, ...] | None:
    """The codes stay as they were given, so that a range is written as a range again."""
    if given is None:
        return None
    items = given if isinstance(given, list) else [given]
    if not all(type(item) in (str, int) for item in items):
        raise ValueError(_FORM)
    codes = tuple(map(str, items)) if isinstance(given, list) else str(given)
    expand(codes)
    return codes


Codes = Annotated[Any, PlainValidator(_checked)]


class RackCodes(Section):
    """The codes of each field of a location, in the rack's order: from the floor, from the front and from the aisle."""

    aisle: Codes = Field(None, title="Aisle codes", description="such as 11-14")
    tier: Codes = Field(None, title="Tier codes", description="from the floor up, such as 0-11 or A-L")
    column: Codes = Field(None, title="Column codes", description="from the front, such as 0-199 or 200-1")
    depth: Codes = Field(None, title="Depth codes", description="from the aisle inward, such as F, B")
    rack: Codes = Field(None, title="Rack codes", description="for {rack}: the left and right of each aisle in turn")
    bay: Codes = Field(None, title="Bay codes", description="for {bay}: from the front")
    position: Codes = Field(None, title="Position codes", description="for {position}: from the front of a bay")
    place: Codes = Field(  # type: ignore[misc]  # other sections hold their table's name here; see `table_name`
        None, title="Place codes", description="for {place}: the left and right of each column in turn"
    )

    @classmethod
    def table_name(cls) -> str:
        """The table's name in a scenario file."""
        return "rack.codes"

    def __str__(self) -> str:
        shown = (f"{name} {codes if isinstance(codes, str) else ' '.join(codes)}" for name, codes in self if codes)
        return f"({', '.join(shown)})"
