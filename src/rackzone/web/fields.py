"""The form's fields, taken from the scenario's own sections, so that a new value needs no word here."""

import re
from typing import Any, get_args

from rackzone.policies import POLICIES
from rackzone.values.controller import LIFT_POLICIES
from rackzone.values.scenario import MACHINES, SECTIONS
from rackzone.web.form import LIFT_POLICY, NAMING_KEYS, NOT_KNOWN
from rackzone.web.typed import as_text

Field = dict[str, Any]

_LABELS = {  # else the key's words
    "io_height": "I/O height",
    "totes": "Totes per trip",
    "max_fill": "Pack zones to",
    "lift_policy": "Controller",
    "review_days": "Refresh the SKU list every",
    "half_life_days": "Half-life of orders",
    "location_code": "Pattern of the locations",
    "side_codes": "Left and right side",
}
_HINTS = {  # else its meaning, as the section gives it
    "buffer_places": "Per tier and direction",
    "io_height": "Above the bottom tier",
    "zones_from": "Where zones start to grow",
    "depth": "Places behind one another",
    "fill": "Share of slots in use, up to 1",
    "bay_columns": "Zones end at whole bays",
    "aisles": "All alike, sharing the orders",
    "max_fill": "With a stock file: how full, from the lift outward. Empty spreads the stock evenly",
    "location_code": "Built from {aisle}, {tier}, {column}, {side} and {depth}. {tier:02} has two digits",
    "side_codes": "As your codes call them",
    "transfer_time": "To load and unload one tote",
    "totes": "1 or 2",
    "cycle": "Dual: in and out on one trip",
    "depth_time": "Extra for each place deeper",
    "open_totes": "The most that one aisle has on order or on their way, less those at the pick stations",
    "review_days": "Zones are drawn for a forecast of that time. Empty ranks the SKUs by their past lines",
    "half_life_days": "The age at which a line counts half. Empty learns it from the orders",
}
_OBVIOUS = ("tiers", "columns", "column_pitch", "tier_pitch", "speed", "acceleration")


def describe_form() -> dict[str, Any]:
    """A value that has a default is a rare one, and is folded away."""
    answers = [
        {"name": name, "text": policy.when_full, "asks_more": bool(LIFT_POLICIES[name])}
        for name, policy in POLICIES.items()
    ]
    return {
        "sections": [{"title": name.capitalize(), "fields": _fields(name)} for name in MACHINES],
        "controller": {
            "key": LIFT_POLICY,
            "answers": [*answers, {"name": NOT_KNOWN, "text": "I do not know yet. Show me what it would change."}],
            "fields": _fields("controller"),
        },
        "upkeep": {"title": "Keeping the zones fresh", "fields": _fields("upkeep")},
        "naming": [_field(key) | {"wide": True, "full": key == NAMING_KEYS[0]} for key in NAMING_KEYS],
        "today": {
            "title": "Today's zones, if you have any",
            "fields": [
                _layout_field("rectangles", "Columns × tiers", "Such as 114×14, 114×35", rare=False),
                _layout_field("boundaries", "Free shape", "Each tier's last columns: 90, 150; 0, 80; …", rare=True),
            ],
        },
    }


def value_label(name: str) -> str:
    """What the field for a key of some section is called."""
    return _LABELS.get(name, name.replace("_", " ").capitalize())


def _fields(section: str) -> list[Field]:
    keys = (f"{section}.{name}" for name in SECTIONS[section].model_fields)
    return [_field(key) for key in keys if key not in (LIFT_POLICY, *NAMING_KEYS)]


def _field(key: str) -> Field:
    section, _, name = key.partition(".")
    info, label = SECTIONS[section].model_fields[name], value_label(name)
    meaning, unit = [*re.split(r", in (m|s|m/s|m/s²)$", info.description or ""), ""][:2]
    hint = meaning.removeprefix("the ")
    return {
        "key": key,
        "label": label,
        "short": "packing" if name == "max_fill" else label if "/" in label else label.lower(),
        "unit": "days" if name.endswith("_days") else unit,
        "hint": None if name in _OBVIOUS else _HINTS.get(name, hint[:1].upper() + hint[1:]),
        "rare": not info.is_required(),
        "preset": None if info.is_required() else as_text(info.default),
        "choices": [choice for choice in get_args(info.annotation) if isinstance(choice, str)] or None,
    }


def _layout_field(name: str, label: str, hint: str, rare: bool) -> Field:
    names = {"key": f"layout.{name}", "label": label, "short": label.lower(), "hint": hint}
    return names | {"rare": rare, "preset": "", "wide": True}
