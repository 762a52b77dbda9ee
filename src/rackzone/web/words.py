"""The library's sentences name keys and flags. On the page, each of those is a field with a label."""

import re

from rackzone.io.order_options import CHOICES, flag_of
from rackzone.values.scenario import SECTIONS
from rackzone.web.fields import value_label
from rackzone.web.form import OPTION_KEYS
from rackzone.web.reading_fields import option_label

_KEYS = [(section, key) for section, kind in SECTIONS.items() for key in kind.model_fields]
_OPTIONS = {flag_of(key): key for key in OPTION_KEYS}
_LABELS = {f"{section}.{key}": f"“{value_label(key)}”" for section, key in _KEYS}
_LABELS |= {flag_of(key): f"“{option_label(key)}”" for key in OPTION_KEYS} | {"--stock": "a stock file"}
_LABELS |= {
    f"{section}.{key}": f"{section.capitalize()} “{value_label(key)}”"
    for section, key in _KEYS
    if sum(key == other for _, other in _KEYS) > 1
}
_SETTING = rf"(--[a-z-]+) (none|{'|'.join(word for words in CHOICES.values() for word in words)})\b"
_REMEDIES = {
    r", or give --[a-z-]+ beside --lift-policy": "",
    r"--zones 1(?=\.)": "no zoning",
    r"--zones (\d+)(?=\.)": r"\1 zones",
    r'Add zones_from = "io" under \[rack]': "Set rack.zones_from to “I/O point”",
    r' \(zones_from = "io"\)|, or use --no-simulate': "",
    r"`rackzone init` writes one; orders go after --orders": "An order export goes under Orders",
    r"Leave out --out, .*?; or describe": "Describe",
    r"by --(stock-)?where on": "by the filter on",
    r"^demand: ": "Orders: ",
    r"Name it with (?=--[a-z-]+-column)": "Choose it under ",
    rf"give (?={_SETTING})": "set ",
    rf"Give (?={_SETTING})": "Set ",
    _SETTING: r"\1 = \2",
    r"under \[controller]": "under Aisle",
}


def in_page_words(text: str) -> str:
    """What stands in quotes is the user's own, and stays."""
    for pattern, words in _REMEDIES.items():
        text = re.sub(pattern, words, text)
    return re.sub(r"(?<![\w'\"-])(--[a-z-]+|[a-z]+\.[a-z_]+)\b", lambda name: _LABELS.get(name[0], name[0]), text)


def fault(message: str) -> dict[str, str]:
    """An error: the step and the place where it stands, its `text` there, and the `whole` for anywhere else."""
    place, _, text = message.partition(": ")
    whole, step = in_page_words(message), "orders"
    if re.fullmatch(rf"({'|'.join(SECTIONS)}|layout)\.\w+", place):
        step, text = "aisle", text.replace(", without quotes.", ".").replace("without quotes or ", "without ")
    elif part := re.match(r"(demand(?:\.classes|\.curve)?)(?:\[(\d+)])?(?:\.\w+)?$", place):
        place, text = part[1], f"class {part[2]}: {text}" if part[2] else text
    elif option := re.match(r"(?:.*?: )?(--[a-z-]+): (.*)", message):  # perhaps after the file's name
        place, text = option[1], option[2]
        name, text = _LABELS.get(place, place), in_page_words(text[:1].upper() + text[1:])
        return {"step": step, "place": _OPTIONS.get(place, "demand"), "text": text, "whole": f"{name}: {text}"}
    else:  # it begins with a file's name
        return {"step": step, "place": "demand", "text": whole, "whole": whole}
    text = in_page_words(text[:1].upper() + text[1:])
    name = _LABELS.get(place) or ("Today's zones" if step == "aisle" else "Orders")
    return {"step": step, "place": place, "text": text, "whole": f"{name}: {text}"}
