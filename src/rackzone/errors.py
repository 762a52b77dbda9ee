"""The one error that bad input raises, and helpers that word it."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rackzone.messages import Message, Phrase, as_message, key


class InputError(ValueError):
    """Bad input. The message names the file, the place, the cause and the remedy.

    It is a `ValueError`, and the only error that rackzone raises on purpose for what a user gives it. `messages` holds
    each fault with its parts: `file`, `setting`, `problem` and `remedy`.

    Example:
        >>> try:
        ...     rz.load_scenario("aisle.toml").with_values({"rack.tier": 30})
        ... except rz.InputError as error:
        ...     print(error)
        rack.tier: unknown key. Did you mean 'rack.tiers'?
    """

    def __str__(self) -> str:
        return "\n".join(map(str, self.args))

    @property
    def messages(self) -> tuple[Message, ...]:
        """Each fault, with its `file`, `setting`, `problem` and `remedy`."""
        faults = ([fault] if isinstance(fault, Message) else str(fault).splitlines() for fault in self.args)
        return tuple(as_message(fault) for lines in faults for fault in lines)


def refusal(setting: str, problem: Phrase, remedy: Phrase) -> InputError:
    """The error for one key of a scenario, or one argument."""
    return InputError(Message(problem, remedy, key(setting)))


def suggest(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else all of them."""
    names = list(known)
    nearest = difflib.get_close_matches(word.lower(), names, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Use one of: {', '.join(names)}."


def whole_number(name: str, value: object, least: int, most: int = 2**62) -> int:
    """Check an integer argument; NumPy's integers and 1e6 pass, booleans do not."""
    value = int(value) if isinstance(value, float) and value.is_integer() else value
    if isinstance(value, bool) or not hasattr(value, "__index__") or not least <= value.__index__() <= most:
        span = f"from {least:,} to {most:,}" if most < 2**62 else f"of {least:,} or more, with up to 18 digits"
        raise refusal(name, f"{value!r} is not allowed.", f"Give a whole number {span}.")
    return int(value.__index__())


def expect(name: str, value: object, *kinds: type) -> None:
    """Refuse an argument of the wrong type."""
    if not isinstance(value, kinds):
        wanted = " or ".join(kind.__name__ for kind in kinds)
        hint = ", as load_scenario returns it" if wanted == "Scenario" else ""
        raise refusal(name, f"{type(value).__name__} is not allowed.", f"Give a value of type {wanted}{hint}.")


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file name in front of each line of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        files = (": ".join(filter(None, (str(place), fault.file))) for fault in error.messages)
        faults = zip(error.messages, files, strict=True)
        raise InputError(
            *(Message(fault.problem, fault.remedy, fault.setting, file) for fault, file in faults)
        ) from None
