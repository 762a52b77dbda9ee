"""The form's fields, taken from the scenario's own sections, so that a new value needs no word here."""

import re
from typing import Any, get_args

from pydantic.fields import FieldInfo

from rackzone.policies import POLICIES
from rackzone.values.controller import LIFT_POLICIES
from rackzone.values.scenario import MACHINES, SECTIONS
from rackzone.web.form import LIFT_POLICY, as_text

_LABELS = {"io_height": "I/O height", "totes": "Totes per trip"}  # else the key's words
_HINTS = {  # else its meaning, as the section gives it
    "buffer_places": "Per tier and direction",
    "io_height": "Above the bottom tier",
    "zones_from": "Where zones start to grow",
    "depth": "Places behind one another",
    "fill": "Share of slots in use, up to 1",
    "bay_columns": "Zones end at whole bays",
    "aisles": "All alike, sharing the orders",
    "transfer_time": "To load and unload one tote",
    "totes": "1 or 2",
    "cycle": "Dual: in and out on one trip",
    "depth_time": "Extra for each place deeper",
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
            "question": "What happens when a tier's buffer is full?",
            "key": LIFT_POLICY,
            "answers": [*answers, {"name": "", "text": "I do not know yet. Show me what it would change."}],
            "fields": [field for field in _fields("controller") if field["key"] != LIFT_POLICY],
        },
        "today": {
            "title": "Today's zones, if you have any",
            "fields": [
                _layout_field("rectangles", "Columns × tiers", "Such as 114×14, 114×35", rare=False),
                _layout_field("boundaries", "Free shape", "Each tier's last columns: 90, 150; 0, 80; …", rare=True),
            ],
        },
    }


def value_label(key: str) -> str:
    """What the field for a key of some section is called."""
    return _LABELS.get(key, key.replace("_", " ").capitalize())


def _fields(section: str) -> list[dict[str, Any]]:
    return [_field(section, key, info) for key, info in SECTIONS[section].model_fields.items()]


def _field(section: str, key: str, info: FieldInfo) -> dict[str, Any]:
    meaning, unit = [*re.split(r", in (m|s|m/s|m/s²)$", info.description or ""), ""][:2]
    hint, label = meaning.removeprefix("the "), value_label(key)
    return {
        "key": f"{section}.{key}",
        "label": label,
        "short": label if label[1].isupper() or "/" in label else label.lower(),
        "unit": unit,
        "hint": None if key in _OBVIOUS else _HINTS.get(key, hint[:1].upper() + hint[1:]),
        "rare": not info.is_required(),
        "preset": None if info.is_required() else as_text(info.default),
        "choices": [choice for choice in get_args(info.annotation) if isinstance(choice, str)] or None,
    }


def _layout_field(key: str, label: str, hint: str, rare: bool) -> dict[str, Any]:
    names = {"key": f"layout.{key}", "label": label, "short": label.lower(), "hint": hint}
    return names | {"rare": rare, "preset": "", "wide": True}
