"""The library's messages mention settings. The terminal calls each by its key or flag, and the page by its label."""

from collections.abc import Iterable
from typing import NamedTuple

from rackzone.io.order_options import OPTION_BY_KEY
from rackzone.messages import Mention, Message, worded
from rackzone.web.fields import value_label
from rackzone.web.form import FORM_SECTIONS, OPTION_KEYS, TYPED_KEYS

CHOICE_WORDS = {"io": "I/O point", "true": "yes", "false": "no"}  # any other choice is shown as the file has it
_VALUES = [(section, name) for section, kind in FORM_SECTIONS.items() for name in kind.model_fields]
_FILES = {
    "demand.orders": "an order export",
    "demand.stock": "a stock file",
    "demand.overrides": "a list of exceptions",
    "demand.history": "the SKU list's dates",
    "rack.locations": "a list of all locations",
    "measured.cycles": "a sheet of timed cycles",
    "previous": "the last review",
}
_LABELS = {
    **{section: section.capitalize() for section in FORM_SECTIONS},
    **{key: value_label(key) for key in TYPED_KEYS},
    **{f"{machine}.{name}": f"{machine.capitalize()} {name.replace('_', ' ')}" for machine in ("lift", "shuttle")
       for name in ("speed", "acceleration", "transfer_time")},
    **{f"demand.{key}": OPTION_BY_KEY[key].label for key in OPTION_KEYS},
    "upkeep": value_label("upkeep.review_days"),
    "rack.codes": "How your codes count",
    "name": "Name",
    "demand": "Orders",
    "demand.classes": "Classes",
    "demand.curve": "Curve",
    "layout": "Zones",
    "layout.rectangles": "Today's zones",
    "layout.boundaries": "Today's zones",
    "proposal": "The zones on screen",
    "zones": "Up to",
    "day": "Day",
    "growth": "Growth",
    "measured": "Measured on your aisle",
    "moves": "Most moves",
    "between_aisles": "Move totes between aisles",
}  # fmt: skip
_KEYS_OF_FLAGS = {name: f"{section}.{name}" for section, name in _VALUES if section in ("controller", "upkeep")}


class Fault(NamedTuple):
    """An error: the key of the field where it stands, its `text` there, and the `whole` for anywhere else."""

    place: str
    text: str
    whole: str


def in_page_words(mention: Mention) -> str:
    """A mention of a setting, by its field's label. One without a key is for a terminal only, and is dropped."""
    if mention.key is None:
        return ""
    key, value = _KEYS_OF_FLAGS.get(mention.key, mention.key), mention.value
    label = f"“{label_of(key)}”"
    if key in _FILES:
        name, step = _FILES[key], f"add {_FILES[key]}"
    elif key == "layout":
        name, step = label, "draw some"
    elif value is None:
        name, step = label, f"choose the column for {label}" if key.endswith("_column") else f"set {label}"
    elif key == "zones":
        name = _zone_limit(value)
        step = f"allow {name}"
    else:
        value = CHOICE_WORDS.get(value, value)
        name, step = f"{label} set to “{value}”", f"set {label} to “{value}”"
    has_verb = mention.is_step and not mention.text.startswith(mention.key)  # "give --from", but not "rack.fill = 1"
    words = step if has_verb else name
    return _capital(words) if mention.text[:1].isupper() else words


def sentence(text: str) -> str:
    """A message, or any other text, as the page says it."""
    if isinstance(text, Message) and text.setting:
        return fault(text, "").whole
    return worded(text, in_page_words).strip()


def sentences(texts: Iterable[str]) -> list[str]:
    """These texts as the page says them. Those that make sense only in a terminal are left out."""
    return [words for words in map(sentence, texts) if words]


def fault(message: Message, part: str) -> Fault:
    """An error, placed at the field that it names. If it names none, it goes to the `part` that was being checked."""
    key = message.setting and message.setting.key
    text = _capital(worded(Message(message.problem, message.remedy), in_page_words).strip())
    file = f"{message.file}: " if message.file else ""
    if not key:
        return Fault(part, file + text, file + text)
    if (message.file or "").endswith(".toml"):  # whoever mends that file needs its own key
        return Fault(key, text, f"{file}{key}: {text}")
    key = _KEYS_OF_FLAGS.get(key, key)
    return Fault(key, file + text, f"{_capital(_FILES.get(key) or label_of(key))}: {file}{text}")


def label_of(key: str) -> str:
    """What the page calls a setting. A part of a setting, such as one class's slots, goes by the whole."""
    known = [whole for whole in _LABELS if key == whole or key.startswith((f"{whole}.", f"{whole}["))]
    return _LABELS[max(known, key=len)] if known else _capital(key.replace("_", " "))


def _zone_limit(counts: str) -> str:
    most = counts.replace(",", "-").split("-")[-1]
    return "no zones" if most == "1" else f"up to {most} zones"


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
