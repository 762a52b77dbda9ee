"""A pydantic base class whose errors speak the planner's language."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from rackzone.errors import InputError, suggest
from rackzone.messages import Mention, Message, Phrase, key

# The outer bounds keep every power and square in the model finite.
Positive = Annotated[float, Field(ge=1e-6, le=1e9)]
NotNegative = Annotated[float, Field(ge=0, le=1e9)]

_REMEDIES = {
    "greater_than_equal": "Give {ge:,.0f} or more.",
    "less_than_equal": "The limit is {le:,.0f}.",
    "finite_number": "Give a finite number.",
    "literal_error": "Use {expected}.",
    "greater_than": "Give a number above {gt:g}.",
    "value_error": "{error}",
}
_TYPES: dict[str, Phrase] = {  # quotes matter in a file only
    "float_type": ("Give a number, without ", Mention("quotes or "), "a unit."),
    "int_type": ("Give a whole number", Mention(", without quotes"), "."),
    "string_type": ("Give text", Mention(" in quotes"), "."),
}


class Section(BaseModel):
    """One table of the scenario file: frozen, and checked when built."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, strict=True, defer_build=True)
    place: ClassVar[str]
    always_stated: ClassVar[
        tuple[str, ...]
    ] = ()  # keys that count as stated even at their default, as stored digests have them

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**{key: plain(value) for key, value in values.items()})
        except ValidationError as error:
            # A misspelt key also leaves one missing; the misspelling is the cause, so it goes first.
            faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
            raise InputError(*map(self._explain, faults)) from None

    @classmethod
    def table_name(cls) -> str:
        """The table's name in a scenario file."""
        return cls.place

    def stated(self) -> dict[str, Any]:
        """Its keys and values, less those that only repeat a default."""
        fields = type(self).model_fields
        return {key: value for key, value in self if value != fields[key].default or key in self.always_stated}

    @classmethod
    def _explain(cls, fault: Mapping[str, Any]) -> Message:
        name = str(fault["loc"][0])
        field = key(f"{cls.table_name()}.{name}")
        if fault["type"] == "extra_forbidden":
            return Message("unknown key.", suggest(name, cls.model_fields), field)
        if fault["type"] == "missing":
            return Message("missing.", f"Add it: {cls.model_fields[name].description}.", field)
        template = _REMEDIES.get(fault["type"])
        remedy = template.format(**fault.get("ctx", {})) if template else f"{fault['msg']}."
        if 0 < fault.get("ctx", {}).get("ge", 0) < 1:
            remedy = f"Give a number above 0 (at least {fault['ctx']['ge']:f})."
        if fault["type"] == "int_type" and isinstance(fault["input"], float):
            remedy = "Give a whole number. A point is a decimal mark, so write thousands without one, as in 30000."
            return Message(f"{fault['input']!r} is not allowed.", remedy, field)
        return Message(f"{fault['input']!r:.60} is not allowed.", _TYPES.get(fault["type"], remedy), field)


def word(value: Any) -> Any:
    """A choice such as "DUAL", whatever its letter case."""
    return value.strip().lower() if isinstance(value, str) else value


def plain(value: Any) -> Any:
    """NumPy values as Python's own, so that a script may pass either."""
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


def share(given: Any) -> Any:
    """A share written as 0.85 or "85%". A bare 85 is refused, since a mistyped 1.5 would then pass for 1.5%."""
    if isinstance(given, str) and re.fullmatch(r"\s*\d+(\.\d+)?\s*%\s*", given):
        given = float(given.replace("%", "")) / 100
    if isinstance(given, int | float) and given > 1:
        raise ValueError('Give a share up to 1, such as 0.85 or "85%".')
    return given
