"""A site's own names for its slots, read and written by one pattern."""

import re
import string
from collections.abc import Sequence
from typing import NamedTuple

from rackzone.errors import InputError, suggest
from rackzone.messages import Message, key
from rackzone.values.layout import SIDES
from rackzone.values.slots import Slot as Slot

EXAMPLE = "{aisle:02}-{tier:02}-{column:03}-{side}"


class _Field(NamedTuple):
    before: str  # the literal text
    name: str
    width: int  # 0 where a number is not padded


class LocationCode:
    """Reading ignores letter case, and the padding of numbers that a separator sets apart."""

    def __init__(self, pattern: str, side_codes: Sequence[str] = ("L", "R")) -> None:
        self.pattern, self.side_codes = pattern, tuple(side_codes)
        self._fields, self._end = _parts(pattern.strip(), self.side_codes)
        self.names = [field.name for field in self._fields]
        self._sides = {code.casefold(): side for side, code in enumerate(self.side_codes)}
        self._exact = self._expression(None)
        self._near = [(name, self._expression(name)) for name in self.names]
        self._widths = {field.name: field.width for field in self._fields}

    def encode(self, slot: Sequence[int], **texts: str) -> str:
        """The code of a slot, given in the order of `Slot`. `texts` stand in for some of its fields."""
        values = dict(zip(Slot._fields, slot, strict=True))
        texts["side"] = self.side_codes[values["side"]]
        fields = (before + (texts.get(name) or self.padded(name, values[name])) for before, name, _ in self._fields)
        return "".join(fields) + self._end

    def padded(self, name: str, number: int) -> str:
        """One of a code's numbers."""
        return str(number).zfill(self._widths.get(name, 0))

    def decode(self, code: str) -> Slot | None:
        """None if the code does not fit. An aisle or a depth that the pattern lacks is 1."""
        match = self._exact.fullmatch(code.strip())
        if match is None or (side := self._sides.get(match["side"].casefold())) is None:
            return None
        part = match.groupdict()
        return Slot(int(part.get("aisle", 1)), int(part["tier"]), int(part["column"]), side, int(part.get("depth", 1)))

    def wrong_field(self, code: str) -> str | None:
        """Of a code that does not fit: the one field that keeps it from fitting, if there is just one."""
        return next((name for name, near in self._near if near.fullmatch(code.strip())), None)

    def _expression(self, loose: str | None) -> re.Pattern[str]:
        parts = []
        for at, (before, name, width) in enumerate(self._fields):
            if name == loose:
                shape = r"[^\W_]{1,9}"
            elif name == "side":
                shape = "|".join(map(re.escape, self.side_codes))
            elif width and _touches(self._fields, at, self.side_codes) and (at or before or self._is_unpadded()):
                shape = f"[0-9]{{{width}}}"
            else:  # a spreadsheet drops the first number's zeros
                shape = "[0-9]{1,9}"
            parts.append(f"{re.escape(before)}(?P<{name}>{shape})")
        return re.compile("".join(parts) + re.escape(self._end), re.IGNORECASE)

    def _is_unpadded(self) -> bool:
        return any(not field.width and field.name not in ("side", "depth") for field in self._fields)


def describe(slot: Slot, names: Sequence[str]) -> str:
    """Such as "tier 5, column 3, left", with the fields of these names."""
    parts = ((name, number) for name, number in zip(Slot._fields, slot, strict=True) if name in names)
    return ", ".join(SIDES[number] if name == "side" else f"{name} {number}" for name, number in parts)


def bad_pattern(problem: str, remedy: str = f'Write it like "{EXAMPLE}".') -> InputError:
    """An error beside `rack.location_code`."""
    return InputError(Message(problem, remedy, key("rack.location_code")))


def _parts(pattern: str, side_codes: Sequence[str]) -> tuple[list[_Field], str]:
    """The fields, and the text after the last."""
    try:
        parsed = list(string.Formatter().parse(pattern))
    except ValueError:
        raise bad_pattern(f'"{pattern}" has a brace without its partner.') from None
    fields: list[_Field] = []
    text = ""
    for literal, given, padding, conversion in parsed:
        text += literal
        if given is None:
            continue
        name = given.strip().lower()
        if name not in Slot._fields:
            raise bad_pattern(f"{{{given}}} is unknown.", suggest(name, Slot._fields))
        if any(name == field.name for field in fields):
            raise bad_pattern(f"{{{name}}} stands twice.")
        width = re.fullmatch("" if name == "side" else "(?:0?([1-9]))?d?", padding or "")
        if conversion or not width:
            remedy = "Write {side}." if name == "side" else f"Write {{{name}}}, or {{{name}:02}} for two digits."
            raise bad_pattern(f"{{{given}:{padding}}} is not allowed.", remedy)
        fields.append(_Field(text, name, int(width[1]) if width.lastindex else 0))
        text = ""
    if missing := [name for name in ("tier", "column", "side") if all(name != field.name for field in fields)]:
        raise bad_pattern(f'"{pattern}" has no {{{missing[0]}}}, so it cannot name a slot.')
    for at, field in enumerate(fields):
        if field.name == "depth" and not field.width:  # it has one digit
            fields[at] = field._replace(width=1)
    _refuse_run_on_numbers(fields, side_codes)
    return fields, text


def _refuse_run_on_numbers(fields: Sequence[_Field], side_codes: Sequence[str]) -> None:
    unpadded = ""
    for at, field in enumerate(fields):
        unpadded = unpadded if _follows_digits(fields, at, side_codes) else ""
        if field.name != "side" and not field.width:
            if unpadded:
                raise bad_pattern(
                    f"nothing shows where {{{unpadded}}} ends and {{{field.name}}} begins.",
                    f"Give their digits, as in {{{field.name}:03}}, or put a separator between them.",
                )
            unpadded = field.name


def _follows_digits(fields: Sequence[_Field], at: int, side_codes: Sequence[str]) -> bool:
    """Whether this field and the one before it make one run of digits."""
    if not 0 < at < len(fields) or fields[at].before.strip(string.digits):
        return False
    return all(field.name != "side" or "".join(side_codes).isdigit() for field in fields[at - 1 : at + 1])


def _touches(fields: Sequence[_Field], at: int, side_codes: Sequence[str]) -> bool:
    return _follows_digits(fields, at, side_codes) or _follows_digits(fields, at + 1, side_codes)
