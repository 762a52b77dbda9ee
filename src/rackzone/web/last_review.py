"""What the results of the last review bring into the form, as `--previous` brings them into a scenario."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from rackzone.errors import InputError
from rackzone.io.handover import read_handover
from rackzone.io.history_file import OVERRIDES
from rackzone.io.own_files import LOCATIONS, SCENARIO
from rackzone.io.review_reader import read_review
from rackzone.messages import listed
from rackzone.values.layout import Layout
from rackzone.values.scenario import MACHINES
from rackzone.web.checking import CheckedForm
from rackzone.web.figures import Reply
from rackzone.web.form import FORM_SECTIONS, LAYOUT_KEYS, NAMING_KEYS, Form, NamedFile
from rackzone.web.saving import option_texts, typed_values
from rackzone.web.typed import layout_table, layout_texts


def review_reply(path: Path, checked: CheckedForm, example: Form, keep: Callable[[str, bytes], NamedFile]) -> Reply:
    """The parts of the form that change, the review's layout, and a remark that says what was taken.

    What the planner has entered stays. The example's values are nobody's, so the review's take their place.
    `keep` turns a file of the review into an upload.
    """
    form, last = checked.form, read_handover(path)
    if last.layout is None:
        raise InputError(f"{path.name}: it has no zones in a {SCENARIO}. Give the results.zip of the last run.")
    changes: dict[str, Any] = {"rules": option_texts(last.reading)}
    taken = ["zones", *(["reading rules"] if last.reading else [])]
    values, earlier = dict(form.values), typed_values(last.tables)

    def is_unstated(keys: list[str]) -> bool:
        return all(form.text(key) in ("", example.text(key)) for key in keys)

    if is_unstated([key for key in values if key.partition(".")[0] in MACHINES and key not in NAMING_KEYS]):
        typed = {key: text for key, text in values.items() if not is_unstated([key])}
        others = {key: text for key, text in values.items() if key.partition(".")[0] not in FORM_SECTIONS}
        values = others | {key: text for key, text in earlier.items() if key not in NAMING_KEYS} | typed
        taken.insert(0, "aisle")
    elif checked.rack:
        read_review(path, checked.rack)  # which refuses the review of another rack

    has_codes = last.rack is not None and last.rack.location_table is not None
    if has_codes and is_unstated(list(NAMING_KEYS)) and not form.locations:
        values |= {key: earlier.get(key, "") for key in NAMING_KEYS}
        changes["locations"] = [keep(LOCATIONS, last.files[LOCATIONS]).model_dump()] if LOCATIONS in last.files else []
        taken.append("location codes")
    else:
        values |= {key: form.text(key) for key in NAMING_KEYS}
    if OVERRIDES in last.files and not form.overrides:
        changes["overrides"] = [keep(OVERRIDES, last.files[OVERRIDES]).model_dump()]
        taken.append("exceptions")
    if not any(map(form.text, LAYOUT_KEYS)):
        values |= _as_today(last.layout)
    return {
        "changes": changes | {"values": values},
        "layout": layout_table(last.layout),
        "remark": f"Taken from the last review: its {listed(taken)}. You can change any of them.",
    }


def _as_today(layout: Layout) -> dict[str, str]:
    return {f"layout.{key}": text for key, text in layout_texts(layout).items()}
