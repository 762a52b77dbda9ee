"""Helpers that word the reader's messages.

`flag` gives text, so that a sentence is one f-string. It stands between NULs, which `quoted` lets no cell bring in,
and `message` makes a Mention of it.
"""

import json
import re
import shlex
from collections.abc import Iterable

from rackzone.errors import InputError
from rackzone.io.order_options import mention_of
from rackzone.messages import Mention, Message, Phrase


def flag(option: str, value: str | None = None, verb: str = "") -> str:
    """A reading option, perhaps with a value. With a verb it is a step, such as "give --issues negative"."""
    named = mention_of(option)
    switch = {"true": named.text, "false": f"--no-{named.text[2:]}"}.get(str(value)) if option == "fold_ids" else None
    text = " ".join(filter(None, (verb, switch) if switch else (verb, named.text, value and typed(value))))
    return f"\0{json.dumps([text, named.key, value, bool(verb)])}\0"


def give(option: str, value: str | None = None) -> str:
    return flag(option, value, "give")


def message(problem: str, remedy: str = "", option: str | None = None) -> Message:
    def phrase(text: str) -> Phrase:
        return tuple(Mention(*json.loads(part)) if n % 2 else part for n, part in enumerate(text.split("\0")))

    return Message(phrase(problem), phrase(remedy), mention_of(option) if option else None)


def refusal(problem: str, remedy: str = "", option: str | None = None) -> InputError:
    return InputError(message(problem, remedy, option))


def typed(text: str) -> str:
    """A flag's value as any usual shell takes it. Windows knows only double quotes."""
    text = _printable(text)
    if re.fullmatch(r"[\w=./:+-]+|[\w,-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\]|!(?!=)', text) else f'"{text}"'


def quoted(value: object) -> str:
    """A cell as a message shows it: short, and with nothing in it that a terminal would obey."""
    text = _printable(str(value).strip()[:61])
    return f"'{text[:57]}...'" if len(text) > 60 else f"'{text}'"


def listed(values: Iterable[object], most: int = 40) -> str:
    items = list(values)
    return ", ".join(map(quoted, items[:most])) + f" and {len(items) - most:,} more" * (len(items) > most)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
