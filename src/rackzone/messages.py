"""Errors, warnings and advice as data: the setting concerned, the problem and the remedy. Each front end words them."""

import re
import shlex
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, SupportsFloat


@dataclass(frozen=True)
class Mention:
    """A setting that a sentence names. `text` is how the terminal says it.

    `key` is a scenario key such as "rack.fill" or "demand.issues", a table such as "controller", or an argument such
    as "zones". Without one, the words make sense in a terminal only. A step has its verb: "give --issues negative".
    """

    text: str
    key: str | None = None
    value: str | None = None
    is_step: bool = False


Phrase = str | Mention | tuple["Phrase", ...]
Wording = Callable[[Mention], str]


def key(name: str) -> Mention:
    """A scenario key, which the terminal calls by its name."""
    return Mention(name, name)


def flag(name: str, value: str | None = None) -> Mention:
    """A key or argument, which the terminal calls by its flag: "demand.sku_column" is --sku-column."""
    option = "--" + name.rpartition(".")[2].replace("_", "-")
    quoted = f'"{value}"' if value and not value.replace("-", "").replace(",", "").isalnum() else value
    return Mention(option if value is None else f"{option} {quoted}", name, value)


def give(name: str, value: str | None = None, verb: str = "give") -> Mention:
    """The step of setting it, such as "give --issues negative"."""
    return Mention(f"{verb} {flag(name, value).text}", name, value, is_step=True)


def counted(count: SupportsFloat, noun: str) -> str:
    """Such as "1 tote" and "1,200 totes"."""
    return f"{float(count):,.0f} {noun}{'' if count == 1 else 's'}"


def in_terminal(mention: Mention) -> str:
    """The wording of the commands, and of the JSON that they print."""
    return mention.text


def in_python(mention: Mention) -> str:
    """The wording of the API, which names arguments and functions in place of flags and commands."""
    text = re.sub(r"\brackzone (?=(evaluate|optimize|simulate|reslot|replay|calibrate|design)\b)", "rz.", mention.text)
    found = re.search(r"--(no-)?([a-z][a-z-]*)", text)
    if found is None:
        return text
    if mention.key is None:  # such words only say how a flag is written
        return ""
    before, name, after = text[: found.start()], found[2].replace("-", "_"), text[found.end() :]
    name, value = _ARGUMENTS.get(name, name), mention.value
    if found[1] or value == "true":
        return f"{before}{name}={not found[1]}{after}"
    if value is None or not (typed := re.match(f' "?{re.escape(value)}"?| {re.escape(shlex.quote(value))}', after)):
        return before + name + after
    is_number = not mention.key.startswith("demand.") and re.fullmatch(r"[\d.]+", value)
    literal = value if is_number else repr(value) if '"' in value else f'"{value}"'
    return f"{before}{name}={literal}{after[typed.end() :]}"


_ARGUMENTS = {"from": "from_date", "to": "to_date"}  # the flags whose arguments have other names
_front_end: list[Wording] = [in_python]


def in_usual_words(mention: Mention) -> str:
    """The wording of whichever front end is running: the API's, unless a command has said otherwise."""
    return _front_end[-1](mention)


@contextmanager
def speaking(wording: Wording) -> Iterator[None]:
    """Meanwhile, word all new messages in this way, in every thread."""
    _front_end.append(wording)
    try:
        yield
    finally:
        _front_end.pop()


def listed(parts: Iterable[object], last: str = "and") -> str:
    """Such as "1, 2 and 3"."""
    words = list(map(str, parts))
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


class Message(str):
    """A sentence that keeps its parts. As a string it is "file: setting: problem remedy", in the usual words.

    Joining or formatting it gives a plain string, so nest it in another phrase instead.
    """

    problem: Phrase
    remedy: Phrase
    setting: Mention | None
    file: str | None

    def __new__(
        cls, problem: Phrase, remedy: Phrase = "", setting: Mention | None = None, file: str | None = None
    ) -> "Message":
        message = super().__new__(cls, _joined(problem, remedy, setting, file, in_usual_words))
        message.problem, message.remedy, message.setting, message.file = problem, remedy, setting, file
        return message

    def __getnewargs__(self) -> Any:
        return self.problem, self.remedy, self.setting, self.file


def as_message(text: str) -> Message:
    """A plain sentence is all problem."""
    return text if isinstance(text, Message) else Message(text)


def worded(phrase: Phrase, wording: Wording) -> str:
    """A phrase or a whole message in one front end's words."""
    if isinstance(phrase, Message):
        return _joined(phrase.problem, phrase.remedy, phrase.setting, phrase.file, wording)
    if isinstance(phrase, tuple):
        return "".join(worded(part, wording) for part in phrase)
    return wording(phrase) if isinstance(phrase, Mention) else phrase


def mentions(phrase: Phrase) -> Iterator[Mention]:
    """Every setting that it names."""
    if isinstance(phrase, Message):
        yield from mentions((phrase.setting or "", phrase.problem, phrase.remedy))
    elif isinstance(phrase, tuple):
        for part in phrase:
            yield from mentions(part)
    elif isinstance(phrase, Mention):
        yield phrase


def _joined(problem: Phrase, remedy: Phrase, setting: Mention | None, file: str | None, wording: Wording) -> str:
    sentences = " ".join(filter(None, (worded(problem, wording), worded(remedy, wording))))
    return ": ".join(filter(None, (file, wording(setting) if setting else "", sentences)))
