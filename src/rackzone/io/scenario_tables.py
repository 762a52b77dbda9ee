"""The tables of a scenario file, however an editor saved it. No other file is read here."""

import re
import tomllib
from contextlib import nullcontext
from typing import Any

from rackzone.errors import InputError, located, refusal, suggest
from rackzone.io.files import marked_encoding
from rackzone.io.order_options import READING_KEYS
from rackzone.messages import Mention, Message
from rackzone.values.design import tender_rack
from rackzone.values.layout import Layout
from rackzone.values.measured import Measured
from rackzone.values.rack import Rack
from rackzone.values.scenario import FORMAT, MACHINES, SECTIONS

MAX_BYTES = 5_000_000
DEMAND_KINDS = ("classes", "curve", "orders")
NO_SCENARIO = Message("this is no scenario file.", Mention("`rackzone init` writes one; orders go after --orders."))
_LAYOUT_KEYS = ("rectangles", "boundaries")
# [reading] records how the export behind a result was read. [page] is the page's own, and decides no figure.
_TABLES = (*SECTIONS, "demand", "layout", "proposal", "design", "measured", "reading", "page")
_TOML_HINTS = {
    "\xa0": "Replace the no-break space with a plain one.",
    r"=.*[“”„‘’]": "Use straight quotes.",
    r"=\s*\"[^\"]*\\": "Write a path with / or in 'single quotes'.",
    r"=\s*-?\d+,\d": "Write numbers with a decimal point, and no thousands separator.",
    r"=\s*[\d.]+\s*%": 'Write a share as 20 or "20%".',
}


def parse_scenario(data: bytes) -> dict[str, Any]:
    """A scenario file's tables. Their values are not checked yet, and no file that they name is read."""
    if len(data) > MAX_BYTES:
        raise InputError(NO_SCENARIO)
    text = re.sub(r"\r+\n?", "\n", _decode(data)).lstrip("\ufeff").rstrip("\x1a")
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        number = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1].strip() if number else ""
        hints = (hint for pattern, hint in _TOML_HINTS.items() if re.search(pattern, line))
        remedy = next(hints, "Write each line as key = value, with text in quotes and numbers without a unit.")
        raise InputError(f"not valid TOML: {error}{f', in {line!r:.80}' if line else ''}. {remedy}") from None
    _check_top_level(document)
    if "reading" not in document and (rules := _rules_in_comments(text)):
        document["reading"] = rules
    refuse_unknown("reading", document.get("reading", {}), ("orders", *READING_KEYS))
    return document


def _rules_in_comments(text: str) -> dict[str, Any]:
    """Release 0.2 wrote the keys of [reading] as comments at the end of a result's scenario."""
    found = re.search(r"^# \S+ holds the rows that these keys chose\..*\n((?:# .*\n?)+)", text, re.MULTILINE)
    try:
        rules = tomllib.loads(re.sub(r"(?m)^# ", "", found[1])) if found else {}
    except (ValueError, RecursionError):  # they are comments, so somebody may have written anything there
        return {}
    return {key: value for key, value in rules.items() if key in ("orders", *READING_KEYS)}


def _decode(data: bytes) -> str:
    unmarked = "utf-16-be" if data[:1] == b"\0" else "utf-16-le" if data[1:2] == b"\0" else "utf-8"
    encoding = marked_encoding(data) or unmarked
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode(encoding, "replace")
    # A legacy code page does no harm in a comment. In a name or a path, it cannot be told which one it is.
    for number, line in enumerate(text.splitlines(), 1):
        if re.match(r"""(?:"[^"]*"|'[^']*'|[^#"'])*?(?:"[^"]*|'[^']*)?\ufffd""", line):
            raise InputError(f"line {number} is not Unicode text. Save the file as UTF-8.")
    return text


def _check_top_level(document: dict[str, Any]) -> None:
    version = document.get("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        newer = type(version) is int and version > FORMAT
        raise InputError(
            f"format: {version!r} is not known to this release. "
            + ("Upgrade rackzone." if newer else f"Write format = {FORMAT}.")
        )
    for key, value in document.items():
        if key not in ("format", "name", *_TABLES):
            raise refusal(key, "unknown key.", _home(key) or suggest(key, ("format", "name", *_TABLES)))
        if key in _TABLES and not isinstance(value, dict):
            raise refusal(key, "not a table.", f"Write [{key}] on a line of its own, above its keys.")


def build_sections(document: dict[str, Any]) -> dict[str, Any]:
    """The rack, the machines and the other tables of single values, by name. All their faults are told at once."""
    built, faults = {}, list[Message]()
    for name, kind in SECTIONS.items():
        try:
            if name not in MACHINES and not document.get(name):
                continue
            if name not in document:
                example = Mention("; `rackzone init` writes an example")
                raise refusal(name, "missing.", (f"Add a [{name}] table", example, "."))
            for key in (key for key in document[name] if key not in kind.model_fields and _home(key)):
                raise refusal(f"{name}.{key}", "unknown key.", _home(key))
            build = tender_rack if name == "rack" and "design" in document else kind
            built[name] = build(**document[name])
        except InputError as error:
            faults += error.messages
    if faults:
        raise InputError(*faults)
    return built


def refuse_unknown(name: str, table: dict[str, Any], known: tuple[str, ...]) -> None:
    """Refuse a key that this table does not have, and say which was probably meant."""
    for key in table:
        if key not in known:
            raise refusal(f"{name}.{key}", "unknown key.", _home(key) or suggest(key, known))


def _home(key: str) -> str:
    """The remedy for a key in the wrong table, as when its heading is still a comment. Empty for any other key."""
    tables = {name: tuple(kind.model_fields) for name, kind in SECTIONS.items()}
    tables |= {"demand": DEMAND_KINDS, "layout": _LAYOUT_KEYS}
    tables["measured"] = tuple(key for key in Measured.model_fields if key != "layout")
    homes = [f"[{name}]" for name, keys in tables.items() if key in keys]
    return f"Put it under {' or '.join(homes)}." if homes else ""


def build_layout(name: str, table: dict[str, Any], rack: Rack) -> Layout | None:
    """The [layout] or the [proposal], checked against the rack. None for an empty table."""
    refuse_unknown(name, table, _LAYOUT_KEYS)
    with nullcontext() if name == "layout" else located(name):
        layout = Layout(**table) if table else None
        if layout is not None:
            rack.zone_ends(layout)
    return layout
