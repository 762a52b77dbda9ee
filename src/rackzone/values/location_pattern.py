"""The syntax of `rack.location_code`: a pattern of fields such as {tier:02}, with literal text between them."""

import re
import string
from collections.abc import Collection, Sequence
from typing import NamedTuple

from rackzone.errors import InputError, suggest
from rackzone.messages import Message, key

EXAMPLE = "{aisle:02}-{tier:02}-{column:03}-{side}"
FIELDS = ("aisle", "tier", "column", "side", "depth", "rack", "place", "bay", "position")


class PatternField(NamedTuple):
    """One field of a pattern, with the literal text before it."""

    before: str
    name: str
    width: int  # the digits to which a number is padded, or 0


class Pattern(NamedTuple):
    """The fields of a pattern, and the literal text after the last."""

    fields: tuple[PatternField, ...]
    end: str

    @property
    def names(self) -> list[str]:
        """The names of the fields, in their order."""
        return [field.name for field in self.fields]

    def touches(self, at: int, numeric: Collection[str]) -> bool:
        """Whether this field makes one run of digits with a neighbour. `numeric` names the fields of numbers."""
        return self._follows_digits(at, numeric) or self._follows_digits(at + 1, numeric)

    def check_numbers_apart(self, numeric: Collection[str]) -> None:
        """Refuse a run of digits that holds two numbers of unknown length."""
        unpadded = ""
        for at, field in enumerate(self.fields):
            unpadded = unpadded if self._follows_digits(at, numeric) else ""
            if field.name in numeric and field.name != "side" and not field.width:
                if unpadded:
                    raise bad_pattern(
                        f"nothing shows where {{{unpadded}}} ends and {{{field.name}}} begins.",
                        f"Give their digits, as in {{{field.name}:03}}, or put a separator between them.",
                    )
                unpadded = field.name

    def _follows_digits(self, at: int, numeric: Collection[str]) -> bool:
        if not 0 < at < len(self.fields) or self.fields[at].before.strip(string.digits):
            return False
        return all(field.name in numeric for field in self.fields[at - 1 : at + 1])

    def __str__(self) -> str:
        def literal(text: str) -> str:
            return text.replace("{", "{{").replace("}", "}}")

        fields = (
            f"{literal(before)}{{{name}{f':0{width}' if width > 1 else ''}}}" for before, name, width in self.fields
        )
        return "".join(fields) + literal(self.end)


def bad_pattern(problem: str, remedy: str = f'Write it like "{EXAMPLE}".') -> InputError:
    """An error beside `rack.location_code`."""
    return InputError(Message(problem, remedy, key("rack.location_code")))


def parse_pattern(text: str) -> Pattern:
    """Raises InputError for a pattern that cannot name a slot."""
    try:
        parsed = list(string.Formatter().parse(text.strip()))
    except ValueError:
        raise bad_pattern(f'"{text}" has a brace without its partner.') from None
    fields: list[PatternField] = []
    before = ""
    for literal, given, padding, conversion in parsed:
        before += literal
        if given is None:
            continue
        name = given.strip().lower()
        if name not in FIELDS:
            raise bad_pattern(f"{{{given}}} is unknown.", suggest(name, FIELDS))
        if any(name == field.name for field in fields):
            raise bad_pattern(f"{{{name}}} stands twice.")
        width = re.fullmatch("" if name == "side" else "(?:0?([1-9]))?d?", padding or "")
        if conversion or not width:
            remedy = "Write {side}." if name == "side" else f"Write {{{name}}}, or {{{name}:02}} for two digits."
            raise bad_pattern(f"{{{given}:{padding}}} is not allowed.", remedy)
        # No rack is more than 9 deep, so a depth has one digit unless the pattern says otherwise.
        fields.append(PatternField(before, name, int(width[1]) if width.lastindex else int(name == "depth")))
        before = ""
    if lacking := lacking_field([field.name for field in fields]):
        raise bad_pattern(f'"{text}" has no {{{lacking}}}, so it cannot name a slot.')
    return Pattern(tuple(fields), before)


def lacking_field(names: Sequence[str]) -> str | None:
    """A field that these need before they give a tier, a column and a side. None if they give all three."""
    if "tier" not in names:
        return "tier"
    if "column" not in names and "place" not in names:
        if "bay" not in names:
            return "bay" if "position" in names else "column"
        if "position" not in names:
            return "position"
    return None if {"side", "rack", "place"} & set(names) else "side"
