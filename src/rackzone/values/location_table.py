"""The one table from a site's location codes to the rack's slots, and back.

A location master gives the table outright. A pattern generates it, and is never written out: it keeps only the codes
of each field, so it costs the same on a rack of any size.
"""

import copy
import functools
import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rackzone.errors import InputError, refusal
from rackzone.messages import Message, Phrase, counted, key
from rackzone.values.arrays import Bools, Ints
from rackzone.values.layout import SIDES
from rackzone.values.location_master import LocationMaster
from rackzone.values.location_pattern import Pattern, parse_pattern
from rackzone.values.rack_codes import RackCodes, comparable, expand, narrow
from rackzone.values.slots import NO_SLOT, RackShape, Slot

COLUMN_JOINT = " | "  # between the cells of a location that an export gives in several columns
_JUST_OUTSIDE, _FAR_OUTSIDE = -1, -2  # in place of a code's index within its field
_CHUNK = 50_000  # codes that are decoded at once, which bounds the memory
_LETTER, _SIGN, _SEPARATOR = r"[^\W\d_]", r"[^\W_]", r"[\W_]"
_COMPARTMENT = rf"(?:{_SEPARATOR}{{1,3}}{_SIGN}{{1,3}}){{1,2}}"  # such as -A or /2.1 after a slot's code
_NONE = np.zeros(0, dtype=np.int64)


class Verdict(IntEnum):
    """What a code turns out to be."""

    SLOT = 0
    COMPARTMENT = 1  # a slot's code with a suffix
    ELSEWHERE = 2  # such as a dock: it looks nothing like a slot's code
    OTHER_AISLE = 3
    JUST_OUTSIDE = 4  # such as tier 0 of a rack that counts from 1
    FAR_OUTSIDE = 5
    MISTYPED = 6  # it begins like a slot's code, but one field does not fit
    UNLISTED = 7  # it looks like a slot's code, but the master lacks it, or its first field is no code of ours


@dataclass(frozen=True)
class Naming:
    """All that decides which code names which slot. Racks that differ in nothing else share one table."""

    shape: RackShape
    bay_columns: int
    side_codes: tuple[str, ...]
    codes: RackCodes | None
    pattern: str | None
    master: LocationMaster | None

    def size(self, name: str) -> int:
        """How many codes this field has."""
        aisles, _, columns, sides, _ = self.shape
        sizes = {"rack": aisles * sides, "place": columns * sides, "position": self.bay_columns}
        sizes |= {"bay": -(-columns // self.bay_columns), **dict(zip(Slot._fields, self.shape, strict=True))}
        return sizes[name]

    def field_codes(self, name: str) -> tuple[str, ...]:
        """The codes of this field in the rack's order: those of [rack.codes], or else the numbers from 1."""
        if name == "side":
            return self.side_codes
        given = getattr(self.codes, name, None)
        return expand(given) if given else tuple(map(str, range(1, self.size(name) + 1)))

    def used_fields(self) -> list[str] | None:
        """The fields of the pattern, or the columns of the master. None where the rack has neither."""
        if self.master is not None:
            return list(self.master.cells)
        return None if self.pattern is None else parse_pattern(self.pattern).names

    def fields_telling(self, part: str) -> list[str]:
        """The fields in use that tell this part of a `Slot`. The column may be told by {place}, for example."""
        return [name for name in self.used_fields() or () if _TELLS.get(name, name) == part]

    def check_codes(self) -> None:
        """Refuse an entry of [rack.codes] that would have no effect, or has too few or too many codes for this rack."""
        used = self.used_fields()
        for name in self.codes.stated() if self.codes else ():
            # The aisles' codes always have a use: the reports call the aisles by them.
            if used is not None and name not in (*used, "aisle"):
                raise self._unused_codes(name)
            if (count := len(self.field_codes(name))) != self.size(name):
                wanted = counted(self.size(name), _COUNTED_AS.get(name, name))
                wanted += _COUNTED_BY.get(name, "")
                raise refusal(
                    f"rack.codes.{name}",
                    f"it gives {counted(count, 'code')}, but the rack has {wanted}.",
                    "Give one code for each, or correct the rack's size.",
                )

    def _unused_codes(self, name: str) -> InputError:
        lack = f'the pattern "{self.pattern}" has no {{{name}}}'
        if self.master is not None:
            lack = f"the location master gives no {name}"
        remedy: Phrase = "Remove them."
        for at, other in enumerate(self.fields_telling(_TELLS.get(name, name))):
            codes = (f"{counted(self.size(other), 'code')} in ", key(f"rack.codes.{other}"))
            remedy = (remedy, " and ", codes) if at else ("Give ", codes)
        if not isinstance(remedy, str):
            remedy = (remedy, " instead.")
        return refusal(f"rack.codes.{name}", f"{lack}, so these codes would have no effect.", remedy)


# The part of a `Slot` along which each of the other fields counts.
_TELLS = {"rack": "aisle", "place": "column", "bay": "column", "position": "column"}
_COUNTED_AS = {"depth": "depth", "rack": "rack row"}
_COUNTED_BY = {
    "rack": ", two to an aisle",
    "place": ", two to a column",
    "bay": " by rack.bay_columns",
    "position": " in a bay by rack.bay_columns",
}


class _FieldCodes:
    """The codes of one field, with a look-up that ignores letter case and padding."""

    def __init__(self, codes: Sequence[str]) -> None:
        self.codes = codes
        self.is_numeric = all(code.isascii() and code.isdigit() for code in codes)
        self._index = {comparable(code): index for index, code in enumerate(codes)}
        ordinals = [ordinal for code in codes if (ordinal := _ordinal(code)) is not None]
        self._near = range(min(ordinals) - 1, max(ordinals) + 2) if ordinals else range(0)

    def indices(self, texts: Sequence[str]) -> Ints:
        """Each text's index among the codes, or how far outside them it lies."""
        found = {text: self._index_of(text) for text in set(texts)}
        return np.fromiter(map(found.__getitem__, texts), np.int64, len(texts))

    def _index_of(self, text: str) -> int:
        if (index := self._index.get(comparable(text))) is not None:
            return index
        ordinal = _ordinal(text)
        return _JUST_OUTSIDE if ordinal is not None and ordinal in self._near else _FAR_OUTSIDE

    def in_words(self) -> str:
        return self.codes[0] if len(self.codes) == 1 else f"{self.codes[0]} to {self.codes[-1]}"


def _ordinal(code: str) -> int | None:
    """A number's value, or a single letter's place in the alphabet."""
    if code.isascii() and code.isdigit():
        return int(code[:18])
    return ord(code.upper()[0]) if len(code) == 1 else None


class LocationTable(ABC):
    """Location codes to slot numbers and back. Get it from `Scenario.location_table` or `Rack.location_table`.

    Some deep racks have a code for each lane only. Such a code stands for the lane's front place when it is read,
    and is written for every place of the lane.
    """

    naming: Naming
    fields: Sequence[str]  # those of `Slot` that the codes tell
    blocked: Ints = _NONE  # the slots that may take no tote, rising
    listed: Ints | None = None  # the slots that exist, rising; None where they all do

    @property
    def shape(self) -> RackShape:
        """The size of the rack."""
        return self.naming.shape

    @property
    def slot_count(self) -> int:
        """The number of slots that exist."""
        return math.prod(self.shape) if self.listed is None else len(self.listed)

    @property
    def names_lanes_only(self) -> bool:
        """Whether the rack is deep, but its codes do not tell the depth."""
        return self.shape.depth > 1 and "depth" not in self.fields

    @abstractmethod
    def codes(self, numbers: ArrayLike) -> list[str]:
        """The site's code for each of these slot numbers, and "" for a slot that does not exist."""

    @abstractmethod
    def _decode(self, codes: list[str]) -> tuple[Ints, NDArray[np.int8]]: ...

    def decode(self, codes: Iterable[str]) -> tuple[Ints, NDArray[np.int8]]:
        """Each code's slot number, or NO_SLOT, and its `Verdict`."""
        texts = list(codes)
        parts = [self._decode(texts[start : start + _CHUNK]) for start in range(0, len(texts), _CHUNK)]
        numbers, verdicts = zip(*parts or [(_NONE, np.zeros(0, np.int8))], strict=True)
        return np.concatenate(numbers), np.concatenate(verdicts)

    def numbers(self, codes: Iterable[str]) -> Ints:
        """Each code's slot number, or NO_SLOT (-1) where it names no slot of this rack."""
        return self.decode(codes)[0]

    def exists(self, numbers: Ints) -> Bools:
        """Whether the rack really has each of these slots."""
        return np.ones(len(numbers), dtype=bool) if self.listed is None else np.isin(numbers, self.listed)

    def joined(self, locations: Sequence[str]) -> list[str]:
        """Whole codes from locations that an export gives in several columns, with COLUMN_JOINT between the cells.

        The cells are joined by whichever usual separator gives the most codes of this rack.
        """
        sample = locations[:: max(len(locations) // 200, 1)]

        def hits(joint: str) -> int:
            return int((self.numbers(text.replace(COLUMN_JOINT, joint) for text in sample) != NO_SLOT).sum())

        best = max(("-", "", ".", " ", "/", "_"), key=hits)
        return [text.replace(COLUMN_JOINT, best) for text in locations]

    def spelt_like(self, codes: Sequence[str], numbers: Ints) -> "LocationTable":
        """A table that writes these slots as these codes, if another padding or letter case achieves that."""
        return self


class PatternTable(LocationTable):
    """The table that `rack.location_code` and `[rack.codes]` generate.

    Reading ignores letter case, and the padding of numbers that a separator sets apart.
    """

    def __init__(self, naming: Naming) -> None:
        self.naming, self.pattern = naming, parse_pattern(naming.pattern or "")
        names = self.pattern.names
        self._codes = {name: _FieldCodes(naming.field_codes(name)) for name in names}
        self._numeric = [name for name in names if self._codes[name].is_numeric]
        self.pattern.check_numbers_apart(self._numeric)
        told = {"tier", "column", "side", *names, *["aisle"] * ("rack" in names)}
        self.fields = [name for name in Slot._fields if name in told]
        self._case: Callable[[str], str] = str
        self._exact = re.compile(f"{self._expression()}({self._suffix()})?", re.IGNORECASE)
        self._near = {name: re.compile(self._expression(name), re.IGNORECASE) for name in names}

    def codes(self, numbers: ArrayLike, stand_ins: Mapping[str, Sequence[str]] | None = None) -> list[str]:
        """The site's code for each of these slot numbers. `stand_ins` replace the codes of some fields."""
        indices = self._field_indices(*np.unravel_index(np.asarray(numbers, dtype=np.int64), self.shape))
        pieces = []
        for field in self.pattern.fields:
            written = (stand_ins or {}).get(field.name) or self.written(field.name)
            ending = self.pattern.end if field is self.pattern.fields[-1] else ""
            texts = np.array([self._case(field.before) + code + self._case(ending) for code in written], dtype=object)
            pieces.append(texts[indices[field.name]].tolist())
        return list(map("".join, zip(*pieces, strict=True)))

    def written(self, name: str) -> list[str]:
        """The codes of one field of the pattern, as they stand in a location."""
        width = next(field.width for field in self.pattern.fields if field.name == name)
        return [code.zfill(width) if code.isdigit() else self._case(code) for code in self._codes[name].codes]

    def joined(self, locations: Sequence[str]) -> list[str]:
        """With a column for each field, the cells take the fields' places. One more column is the compartment."""
        fields, sides = self.pattern.fields, dict(zip(SIDES, self.naming.side_codes, strict=True))
        if not locations or locations[0].count(COLUMN_JOINT) + 1 not in (len(fields), len(fields) + 1):
            return super().joined(locations)

        @functools.cache
        def piece(at: int, cell: str) -> str:
            if at >= len(fields):
                return cell and f"-{cell}"
            before, name, width = fields[at]
            cell = sides.get(cell.lower(), cell) if name == "side" else cell
            text = comparable(cell).zfill(width) if cell.isdigit() and name != "side" else cell
            return before + text + self.pattern.end * (at == len(fields) - 1)

        return ["".join([piece(*cell) for cell in enumerate(text.split(COLUMN_JOINT))]) for text in locations]

    def spelt_like(self, codes: Sequence[str], numbers: Ints) -> "PatternTable":
        """Codes of digits alone keep the pattern's padding, since a spreadsheet drops their leading zeros."""
        if self.codes(numbers) == list(codes) or all(code.isdigit() for code in codes):
            return self
        columns = zip(*(match.groups() for match in map(self._exact.fullmatch, codes) if match), strict=True)
        fields = []
        for field, texts in zip(self.pattern.fields, columns, strict=False):
            shortest = min(map(len, texts))
            is_padded = any(len(text) > 1 and text.startswith("0") for text in texts)
            width = shortest if is_padded else field.width if shortest >= field.width else 0
            fields.append(field._replace(width=width))
        for case in (str, str.upper, str.lower):
            respelt = copy.copy(self)
            respelt.pattern, respelt._case = Pattern(tuple(fields), self.pattern.end), case
            if respelt.codes(numbers) == list(codes):
                return respelt
        return self

    def wrong_field(self, code: str) -> str | None:
        """Of a code that does not fit: the one field that keeps it from fitting, if there is just one."""
        return next((name for name, near in self._near.items() if near.fullmatch(code.strip())), None)

    def outside_in_words(self, code: str) -> str:
        """Why a code that fits the pattern names no slot, such as "tier 00, but the rack's tiers are 1 to 12"."""
        match = self._exact.fullmatch(code.strip())
        for name, text in zip(self.pattern.names, match.groups() if match else (), strict=False):
            if self._codes[name].indices([text])[0] < 0:
                return f"{name} {text}, but the rack's {name} codes are {self._codes[name].in_words()}"
        return "fields that name no slot together"

    def suffix(self, code: str) -> str:
        """What follows the slot's own code in that of a compartment."""
        match = self._exact.fullmatch(code.strip())
        return (match and match.groups()[-1]) or ""

    def _decode(self, codes: list[str]) -> tuple[Ints, NDArray[np.int8]]:
        matches = list(map(self._exact.fullmatch, map(str.strip, codes)))
        matches = [match or self._exact.fullmatch(narrow(codes[row]).strip()) for row, match in enumerate(matches)]
        fits = np.fromiter(map(bool, matches), bool, len(codes))
        numbers, verdicts = np.full(len(codes), NO_SLOT), np.full(len(codes), Verdict.ELSEWHERE, np.int8)
        for row in np.flatnonzero(~fits).tolist():
            if (wrong := self.wrong_field(codes[row])) is not None:
                # If only the first field is wrong, this may be another area's code, such as PAL-01-001-L.
                verdicts[row] = Verdict.UNLISTED if wrong == self.pattern.names[0] else Verdict.MISTYPED
        if fits.any():
            *texts, suffixes = zip(*(match.groups() for match in matches if match), strict=True)
            given = {name: self._codes[name].indices(own) for name, own in zip(self.pattern.names, texts, strict=True)}
            numbers[fits], verdicts[fits] = self._locate(given, np.fromiter(map(bool, suffixes), bool, len(suffixes)))
        return numbers, verdicts

    def _locate(self, given: dict[str, Ints], has_suffix: Bools) -> tuple[Ints, NDArray[np.int8]]:
        """From the index of each field to the slot's number and the verdict."""
        zeros, sides = np.zeros(len(has_suffix), dtype=np.int64), len(SIDES)
        derived = {"aisle": zeros, "depth": zeros}
        if "bay" in given and "position" in given:
            derived["column"] = given["bay"] * self.naming.bay_columns + given["position"]
        if "rack" in given:
            derived["aisle"], derived["side"] = np.divmod(given["rack"], sides)
        if "place" in given:
            derived["column"], derived["side"] = np.divmod(given["place"], sides)
        slot = [(derived | given)[name] for name in Slot._fields]

        # Two fields may tell the same thing and disagree, and the last bay may be shorter than the others.
        implied = self._field_indices(*slot)
        is_odd = np.logical_or.reduce([implied[name] != own for name, own in given.items()])
        is_odd |= slot[Slot._fields.index("column")] >= self.shape.columns
        worst = np.minimum.reduce(list(given.values()))
        other_aisle = (given.get("aisle", zeros) < 0) | (given.get("rack", zeros) < 0)
        verdicts = np.select(
            [other_aisle, worst == _FAR_OUTSIDE, (worst == _JUST_OUTSIDE) | is_odd, has_suffix],
            [Verdict.OTHER_AISLE, Verdict.FAR_OUTSIDE, Verdict.JUST_OUTSIDE, Verdict.COMPARTMENT],
            Verdict.SLOT,
        ).astype(np.int8)
        numbers = np.ravel_multi_index(slot, self.shape, mode="clip")
        return np.where(verdicts <= Verdict.COMPARTMENT, numbers, NO_SLOT), verdicts

    def _field_indices(self, *slot: NDArray[np.integer]) -> dict[str, NDArray[np.integer]]:
        """The index of every field that a pattern may have, from those of `Slot`, all counted from 0."""
        aisle, _, column, side, _ = slot
        bay, position = np.divmod(column, self.naming.bay_columns)
        both_sides = {"rack": aisle * len(SIDES) + side, "place": column * len(SIDES) + side}
        return {**dict(zip(Slot._fields, slot, strict=True)), **both_sides, "bay": bay, "position": position}

    def _expression(self, loose: str | None = None) -> str:
        """A group for each field. The `loose` field may hold anything."""
        fields, parts = self.pattern.fields, []
        all_padded = all(field.width or field.name == "side" for field in fields if field.name in self._numeric)
        for at, (before, name, width) in enumerate(fields):
            codes = self._codes[name].codes
            # A spreadsheet drops the zeros of the first number, which the others' widths then make up for.
            may_lose_zeros = not at and not before and all_padded
            if name == loose:
                shape = ".{0,12}"
            elif name != "side" and name in self._numeric:
                is_fixed = width and self.pattern.touches(at, self._numeric) and not may_lose_zeros
                shape = f"[0-9]{{{width}}}" if is_fixed else "[0-9]{1,9}"
            elif name != "side" and all(map(str.isalpha, codes)):
                shape = f"{_LETTER}{{{min(map(len, codes))},{max(map(len, codes))}}}"
            else:
                shape = "|".join(map(re.escape, sorted(codes, key=len, reverse=True)))
            parts.append(f"{re.escape(before)}({shape})")
        return "".join(parts) + re.escape(self.pattern.end)

    def _suffix(self) -> str:
        """A compartment follows a separator, or is a letter after a digit, or a digit after a letter."""
        return rf"{_COMPARTMENT}|(?<=\d){_LETTER}{{1,2}}|(?<={_LETTER})\d{{1,2}}"


class MasterTable(LocationTable):
    """The table that `rack.locations` gives outright. A slot that the master lacks does not exist."""

    listed: Ints

    def __init__(self, naming: Naming) -> None:
        assert naming.master is not None
        self.naming, self._master = naming, naming.master
        self.fields = [name for name in Slot._fields if name in self._master.cells]
        rows, numbers = self._rows_in_the_rack()
        codes = self._master.locations[rows].tolist()
        self._refuse_repeats(rows, numbers.tolist(), "name the same slot")
        self._refuse_repeats(rows, keys := list(map(comparable, codes)), "have the same code")
        self._numbers = dict(zip(keys, numbers.tolist(), strict=True))
        self._other_aisles = set(map(comparable, np.delete(self._master.locations, rows).tolist()))
        self._looks = set(map(_look, codes[:: max(len(codes) // 1000, 1)]))

        places = self.shape.depth if self.names_lanes_only else 1
        order = np.argsort(numbers)
        self.listed = (numbers[order, None] + np.arange(places)).ravel()
        self._codes = np.append(np.repeat(self._master.locations[rows[order]], places), "")
        self.blocked = self.listed[np.repeat(self._master.blocked[rows[order]], places)]

    def codes(self, numbers: ArrayLike) -> list[str]:
        """The master's code for each of these slot numbers, and "" for a slot that it lacks."""
        wanted = np.asarray(numbers, dtype=np.int64)
        at = np.minimum(np.searchsorted(self.listed, wanted), len(self.listed) - 1)
        codes: list[str] = self._codes[np.where(self.listed[at] == wanted, at, -1)].tolist()
        return codes

    def _decode(self, codes: list[str]) -> tuple[Ints, NDArray[np.int8]]:
        numbers = np.array([self._numbers.get(comparable(code.strip()), NO_SLOT) for code in codes], dtype=np.int64)
        verdicts = np.full(len(codes), Verdict.SLOT, np.int8)
        for row in np.flatnonzero(numbers == NO_SLOT).tolist():
            numbers[row], verdicts[row] = self._unlisted(codes[row].strip())
        return numbers, verdicts

    def _unlisted(self, code: str) -> tuple[int, Verdict]:
        """A code that the master lacks may be that of a compartment in a slot that it has."""
        if comparable(code) in self._other_aisles:
            return NO_SLOT, Verdict.OTHER_AISLE
        if _look(code) in self._looks:
            return NO_SLOT, Verdict.UNLISTED
        for cut in range(len(code) - 1, max(len(code) - 9, 0), -1):
            slot, suffix = comparable(code[:cut]), code[cut:]
            is_apart = len(suffix) <= 2 and suffix.isalnum() and suffix[0].isdigit() != code[cut - 1].isdigit()
            if slot in self._numbers and (is_apart or re.fullmatch(_COMPARTMENT, suffix)):
                return self._numbers[slot], Verdict.COMPARTMENT
        return NO_SLOT, Verdict.ELSEWHERE

    def _rows_in_the_rack(self) -> tuple[Ints, Ints]:
        """The master's rows and their slot numbers. Rows of other aisles are left out, if each of ours has some."""
        master, aisles = self._master, self.shape.aisles
        if aisles > 1 and "aisle" not in master.cells:
            raise self._fault(f"there is no column 'aisle', but the rack has {aisles} aisles.", "Add it.")
        slot = {name: np.zeros(len(master.rows), dtype=np.int64) for name in Slot._fields}
        for name, cells in master.cells.items():
            slot[name] = _FieldCodes(self.naming.field_codes(name)).indices(cells.tolist())
        for words in (SIDES, ("L", "R")):  # as slots.csv writes them, whatever the site's own codes are
            slot["side"] = np.where(
                slot["side"] < 0, _FieldCodes(words).indices(master.cells["side"].tolist()), slot["side"]
            )
        ours = slot["aisle"] >= 0
        checked = np.ones(len(ours), dtype=bool)
        if not ours.all() and len(np.unique(slot["aisle"][ours])) == aisles:
            usual = set(map(_form, self.naming.field_codes("aisle")))
            checked[~ours] = [_form(cell) not in usual for cell in master.cells["aisle"][~ours].tolist()]
        for name in master.cells:
            if (outside := checked & (slot[name] < 0)).any():
                row, known = int(outside.argmax()), _FieldCodes(self.naming.field_codes(name)).in_words()
                problem = f'row {master.rows[row]:,} has the {name} "{master.cells[name][row]}"'
                if name == "side":
                    remedy = ("Write left or right, or give your own two codes in ", key("rack.side_codes"), ".")
                    raise self._fault(f"{problem}.", remedy)
                remedy = ("Correct the rack's size, or give the site's own codes in ", key(f"rack.codes.{name}"), ".")
                raise self._fault(f"{problem}, but the rack's {name} codes are {known}.", remedy)
        rows = np.flatnonzero(ours)
        return rows, np.ravel_multi_index([slot[name][rows] for name in Slot._fields], self.shape).astype(np.int64)

    def _refuse_repeats(self, rows: Ints, values: Sequence[object], fault: str) -> None:
        if len(set(values)) == len(values):
            return
        first_row: dict[object, int] = {}
        for row, value in zip(rows.tolist(), values, strict=True):
            if (other := first_row.setdefault(value, row)) != row:
                numbers, codes = self._master.rows[[other, row]], self._master.locations[[other, row]]
                both = f'rows {numbers[0]:,} and {numbers[1]:,} ("{codes[0]}" and "{codes[1]}")'
                raise self._fault(f"{both} {fault}.", "List each slot once. In a deep rack, add a column 'depth'.")

    def _fault(self, problem: str, remedy: Phrase) -> InputError:
        return InputError(Message(problem, remedy, key("rack.locations"), self._master.file))


def _form(code: str) -> str:
    """What all codes of one field have in common: they are numbers, or else have the same look."""
    return "9" if code.isdigit() else re.sub(_LETTER, "a", _look(code))


def _look(code: str) -> str:
    """A code with every digit as 9, which shows its form."""
    return re.sub(r"\d", "9", code.casefold())


@functools.lru_cache(8)
def location_table(naming: Naming) -> LocationTable | None:
    """None where the rack names no slots. Raises InputError if the codes or the master do not fit the rack."""
    naming.check_codes()
    if naming.master is not None:
        return MasterTable(naming)
    return None if naming.pattern is None else PatternTable(naming)
