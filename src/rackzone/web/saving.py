"""The planner's work as one scenario file, and back.

Today's zones are in [layout] and those on screen in [proposal]. [page] has what the command line has no use for. It
never repeats a value of another table, so an edit made to those by hand always counts.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import tomlkit
from pydantic import ValidationError

from rackzone.errors import InputError, located, suggest
from rackzone.values.demand import Classes, Curve, check_keys
from rackzone.values.layout import Layout
from rackzone.values.scenario import CURVE_KEYS, FORMAT
from rackzone.values.validation import word
from rackzone.web.form import (
    CODE_KEYS,
    CODES,
    FILE_ROLES,
    FORM_SECTIONS,
    LAYOUT_KEYS,
    OPTION_KEYS,
    SECTION_FILES,
    SHARES,
    Form,
    Work,
)
from rackzone.web.typed import TomlTable, as_text, layout_table, layout_texts, toml_item

_KINDS = ("classes", "curve", "orders")
_OWN_KEYS = ("format", "name", *FORM_SECTIONS, "demand", "reading", "layout", "proposal", "page")
_FIRST_CURVE = dict(zip(CURVE_KEYS, ("20", "80"), strict=True))
_FIRST_CLASSES = [
    {"name": name, "slots": slots, "orders": orders}
    for name, slots, orders in [("A", "20", "60"), ("B", "30", "30"), ("C", "50", "10")]
]
_COMMENTS = {
    "layout": "the zones that you run today",
    "proposal": "the zones on screen; evaluate, simulate, replay and reslot take these",
    "reading": "how the last review's files were read; a key under [demand] comes first",
    "page": "only the page reads this",
}


def work_to_toml(work: Work) -> str:
    """Any work can be saved. A wrong value is written as it was typed, and the command line names it."""
    form = work.form
    tables = {name: form.table(name) for name in FORM_SECTIONS} | {"demand": _demand(form), "layout": _today(form)}
    shown = layout_table(work.shown) if work.layout else {}
    tables["proposal"] = {} if shown == tables["layout"] else shown
    tables["reading"] = form.rules_table()
    tables["page"] = _page(work, tables)
    document = tomlkit.document().add("format", FORMAT)
    if form.text("name"):
        document.add("name", tomlkit.item(form.text("name")))
    for name, values in tables.items():
        table = tomlkit.table()
        if name in _COMMENTS:
            table.comment(_COMMENTS[name])
        for key, value in values.items():
            table.add(key, item := tomlkit.item(toml_item(value)))
            if name in FORM_SECTIONS:
                item.comment(FORM_SECTIONS[name].model_fields[key].description or "")
        if values:
            document.add(name, table)
    return tomlkit.dumps(document) + (f"\n{form.carried}" if form.carried else "")


def _demand(form: Form) -> TomlTable:
    """The [demand] table. It is empty for classes or a curve with a wrong value, which [page] then keeps."""
    table = form.demand_table(form.kind)
    with suppress(InputError):
        _typed_demand(table)
        return table
    return {}


def _today(form: Form) -> TomlTable:
    try:
        return layout_table(today) if (today := form.today()) else {}
    except InputError:
        return {key.removeprefix("layout."): form.text(key) for key in LAYOUT_KEYS if form.text(key)}


def _page(work: Work, tables: Mapping[str, TomlTable]) -> TomlTable:
    form, demand = work.form, tables["demand"]
    written = {f"{name}.{key}" for name in FORM_SECTIONS for key in tables[name]} | {"name", *LAYOUT_KEYS, *CODE_KEYS}
    written |= set(CURVE_KEYS if "curve" in demand else ())
    values = {key: form.text(key) for key in form.values if key not in written}
    classes = [row.model_dump() for row in form.classes]
    page = {
        "pins": [{"name": pin.name} | layout_table(pin.layout.layout) for pin in work.pins],
        "settings": {key: text for key, text in work.settings.items() if text},
        "previous": [file.name for file in work.previous],
        "kind": None if demand.keys() & {form.kind} else form.kind,
        "values": {key: text for key, text in values.items() if text != _FIRST_CURVE.get(key, "")},
        "classes": None if "classes" in demand or classes == _FIRST_CLASSES else classes,
        "orders": None if form.kind == "orders" else form.demand_table("orders"),
        "found": work.found,
    }
    return {key: value for key, value in page.items() if value or (key, value) == ("classes", [])}


def work_from(document: Mapping[str, Any], name: str) -> Work:
    """A parsed scenario file. A wrong value is kept, so that its error can stand beside its field."""
    page, demand = document.get("page", {}), document.get("demand", {})
    if not document.keys() - {"format", "name"}:
        raise InputError("it holds no scenario, so nothing on the page was changed. Open another file.")
    if is_rescued(document):
        return _rescued(page["rescued"], name)
    kinds = [kind for kind in _KINDS if kind in demand] or [page.get("kind", "orders")]
    if len(kinds) > 1:
        raise InputError(f"demand: {' and '.join(kinds)} are given together. Keep one.")
    for key in demand.keys() - {*_KINDS, *FILE_ROLES, *OPTION_KEYS}:
        raise InputError(f"demand.{key}: unknown key. {suggest(key, (*_KINDS, *FILE_ROLES, *OPTION_KEYS))}")
    curve, classes = _typed_demand(demand)
    today, values = _typed_today(document.get("layout", {})), typed_values(document)
    with located("proposal"):
        proposal = _layout(document.get("proposal", {}))
    try:
        reading = demand if kinds == ["orders"] else page.get("orders", {})
        form = {
            "name": name,
            "values": _FIRST_CURVE | page.get("values", {}) | values | today | curve,
            "kind": kinds[0],
            "classes": classes or page.get("classes", _FIRST_CLASSES),
            "options": option_texts(reading),
            "rules": option_texts(document.get("reading", {})),
            **{role: _named(reading.get(role, [])) for role in FILE_ROLES},
            **{role: _named(_path_in(document, key) or []) for role, key in SECTION_FILES.items()},
            "carried": tomlkit.dumps({key: table for key, table in document.items() if key not in _OWN_KEYS}),
        }
        pins = [{"name": pin["name"], "layout": layout_table(_layout(pin) or Layout())} for pin in page.get("pins", [])]
        others = {"pins": pins, "settings": page.get("settings", {}), "previous": _named(page.get("previous", []))}
        others["found"] = page.get("found", "")
        work = Work.model_validate({"form": form, **others, "layout": proposal and layout_table(proposal)})
    except (ValidationError, InputError, AttributeError, KeyError, TypeError):
        raise InputError("page: this table is not as the page wrote it. Delete it, and open the file again.") from None
    return work


def is_rescued(document: Mapping[str, Any]) -> bool:
    """Whether the browser wrote this file alone, after the server had stopped. It then holds the work as JSON."""
    return "rescued" in document.get("page", {})


def _rescued(text: Any, name: str) -> Work:
    """The ids of its files belonged to the server that stopped, so they are dropped."""
    try:
        work = json.loads(text, object_hook=lambda each: {"name": each["name"]} if "id" in each else each)
        return Work.model_validate(work | {"form": work["form"] | {"name": name}})
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError("page.rescued: this is not as the page wrote it, so the work cannot be read.") from None


def _path_in(document: Mapping[str, Any], key: str) -> str | None:
    section, name = key.split(".")
    value = document.get(section, {}).get(name)
    return value if isinstance(value, str) else None


def option_texts(table: Mapping[str, Any]) -> dict[str, str]:
    """The reading options of a [demand] table, as the form has them."""
    return {
        key: "\n".join(map(as_text, value)) if isinstance(value, list | tuple) else as_text(value)
        for key, value in table.items()
        if key in OPTION_KEYS
    }


def typed_values(document: Mapping[str, Any]) -> dict[str, str]:
    """The name and the sections' values, by their keys, as the form has them."""
    values = {"name": str(document["name"])} if "name" in document else {}
    for section, kind in FORM_SECTIONS.items():
        for key, value in document.get(section, {}).items():
            if key not in kind.model_fields:
                raise InputError(f"{section}.{key}: unknown key. {suggest(key, kind.model_fields)}")
            if f"{section}.{key}" == CODES and isinstance(value, dict):
                values |= _typed_codes(value)
                continue
            if f"{section}.{key}" in SECTION_FILES.values() and isinstance(value, str):
                continue
            is_choice = key == "lift_policy" or isinstance(kind.model_fields[key].default, str)
            values[f"{section}.{key}"] = as_text(word(value) if is_choice else value)
    return values


def _typed_codes(table: Mapping[str, Any]) -> dict[str, str]:
    for key in {f"{CODES}.{name}" for name in table} - set(CODE_KEYS):
        raise InputError(f"{key}: unknown key. {suggest(key, CODE_KEYS)}")
    return {f"{CODES}.{name}": as_text(codes) for name, codes in table.items()}


def _typed_today(table: Mapping[str, Any]) -> dict[str, str]:
    mistyped = all(isinstance(text, str) for text in table.values())
    texts = table if mistyped else layout_texts(_layout(table) or Layout())
    return {f"layout.{key}": text for key, text in texts.items()}


def _typed_demand(demand: Mapping[str, Any]) -> tuple[dict[str, str], list[dict[str, str]]]:
    """The curve's fields and the rows of classes in a [demand] table. Each is empty if the table lacks it."""
    if "curve" in demand:
        check_keys("demand.curve", demand["curve"], SHARES, "{ slots = 0.2, orders = 0.8 }")
        curve = Curve(**demand["curve"])
        return dict(zip(CURVE_KEYS, map(_per_cent, (curve.slots, curve.orders)), strict=True)), []
    if "classes" not in demand:
        return {}, []
    given = Classes(demand["classes"])
    shares = dict(zip(given.names, zip(given.slots, given.orders, strict=True), strict=True))
    names = [row["name"] for row in demand["classes"]]  # in the user's order
    return {}, [{"name": name} | dict(zip(SHARES, map(_per_cent, shares[name]), strict=True)) for name in names]


def _layout(table: Mapping[str, Any]) -> Layout | None:
    keys = ("rectangles", "boundaries")
    for key in table.keys() - {*keys, "name"}:
        raise InputError(f"layout.{key}: unknown key. {suggest(key, keys)}")
    return Layout(*map(table.get, keys)) if table else None


def _named(names: Any) -> list[dict[str, str]]:
    return [{"name": str(name)} for name in (names if isinstance(names, list) else [names])]


def _per_cent(share: float) -> str:
    return f"{100 * share:.14g}"
