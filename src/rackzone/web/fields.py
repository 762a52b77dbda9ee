"""The form's fields. They are derived from the scenario's sections, so a new value appears on the page by itself.

A field's label is the `title` of its declaration, or else the words of its key. Its hint is the `description`, and
a unit at the end of that, such as ", in m", stands beside the field.
"""

import re
from typing import Any, get_args

from rackzone.policies import POLICIES
from rackzone.values.controller import LIFT_POLICIES
from rackzone.values.measured import FIGURES
from rackzone.values.scenario import MACHINES
from rackzone.web.form import CODE_KEYS, LIFT_POLICY, NAMING_KEYS, NOT_KNOWN, TYPED_KEYS, declaration
from rackzone.web.typed import as_text, unit_of

Field = dict[str, Any]

_OBVIOUS = ("tiers", "columns", "column_pitch", "tier_pitch", "speed", "acceleration")  # these need no hint


def describe_form() -> dict[str, Any]:
    """All fields, in their groups. One that has a default is marked as rare, and the page folds it away."""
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
        "measured": [field | {"rare": field["key"].partition(".")[2] not in FIGURES} for field in _fields("measured")],
        "naming": [
            _field(key) | {"wide": True, "full": key == NAMING_KEYS[0]} for key in NAMING_KEYS if key not in CODE_KEYS
        ],
        "codes": [_field(key) | {"wide": True} for key in CODE_KEYS],
        "today": {
            "title": "Today's zones, if you have any",
            "fields": [
                _layout_field("rectangles", "Columns × tiers", "Such as 114×14, 114×35", rare=False),
                _layout_field("boundaries", "Free shape", "Each tier's last columns: 90, 150; 0, 80; …", rare=True),
            ],
        },
    }


def value_label(key: str) -> str:
    """What the field for a scenario key, such as "rack.fill", is called."""
    name = key.rpartition(".")[2]
    return declaration(key).title or name.replace("_", " ").capitalize()


def _fields(section: str) -> list[Field]:
    elsewhere = (LIFT_POLICY, *NAMING_KEYS)
    return [_field(key) for key in TYPED_KEYS if key.startswith(f"{section}.") and key not in elsewhere]


def _field(key: str) -> Field:
    info, label = declaration(key), value_label(key)
    unit = unit_of(info)
    hint = re.sub(
        rf"^the ({re.escape(label.lower())} (?=per ))?", "", (info.description or "").removesuffix(f", in {unit}")
    )
    choices = [choice for choice in get_args(info.annotation) if isinstance(choice, str)]
    return {
        "key": key,
        "label": label,
        "short": label if "/" in label else label.lower(),
        "unit": unit,
        "hint": None if key.rpartition(".")[2] in _OBVIOUS else hint[:1].upper() + hint[1:],
        "rare": not info.is_required(),
        "preset": None if info.is_required() else as_text(info.default),
        "choices": ["false", "true"] if info.annotation is bool else choices or None,
    }


def _layout_field(name: str, label: str, hint: str, rare: bool) -> Field:
    names = {"key": f"layout.{name}", "label": label, "short": label.lower(), "hint": hint}
    return names | {"rare": rare, "preset": "", "wide": True}
