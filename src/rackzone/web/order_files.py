"""A form's order files as they were read, and the answers to the reader's doubts."""

import functools
from dataclasses import replace
from pathlib import Path
from typing import Any

from rackzone.advice.evidence import gather_evidence
from rackzone.errors import InputError
from rackzone.io.carried_over import CarriedOver
from rackzone.io.history_file import with_history
from rackzone.io.order_options import PATHS, OrderOptions, reading_options, reading_table
from rackzone.io.orders.doubts import Doubt
from rackzone.io.orders.preview import Preview, preview_orders
from rackzone.values.orders import Orders
from rackzone.web.form import OPTION_KEYS, Form, FromBrowser, option_table
from rackzone.web.saving import option_texts
from rackzone.web.uploads import Uploads
from rackzone.web.wording import sentence, sentences

_CELL_LETTERS = 80
_READINGS_KEPT = 4
_DOUBT_KEYS = ("kind", "column", "values", "ticked", "answered", "warning")


class Answer(FromBrowser):
    """To the doubt of this kind and column: the values to keep, or that the file is right as it was read."""

    kind: str
    column: str
    ticked: list[str] | None
    dismiss: bool


class OrderFiles:
    """Reads the files again only when they, or the way to read them, have changed."""

    def __init__(self, uploads: Uploads) -> None:
        self._uploads = uploads
        self._read = functools.lru_cache(_READINGS_KEPT)(_read)

    def read(self, form: Form) -> Orders:
        """The form's orders. Raises InputError if it has no files, or they cannot be read."""
        preview = self._preview(form)
        if preview.orders is None:
            raise InputError(*preview.faults)
        return preview.orders

    def describe(self, form: Form) -> dict[str, Any] | None:
        """The first rows, the chosen columns and the doubts. They are given even for a file that was refused."""
        try:
            preview = self._preview(form) if form.kind == "orders" else None
        except InputError:  # `read` has told why
            return None
        if preview is None:
            return None
        asked, orders = {doubt.warning for doubt in preview.doubts}, preview.orders
        return {
            "files": {"orders": _first_rows(preview), "stock": preview.stock and _first_rows(preview.stock)},
            "evidence": gather_evidence(orders).to_dict() if orders else None,
            "doubts": [_question(doubt, form) for doubt in preview.doubts],
            "notes": sentences(orders.notes) if orders else [],
            "warnings": sentences(text for text in orders.warnings if text not in asked) if orders else [],
        }

    def answer(self, form: Form, answer: Answer) -> dict[str, str]:
        """The form's options, changed as the doubt itself says."""
        if answer.ticked == [] and not answer.dismiss:
            raise InputError("No value is ticked, so no row would be left. Tick those that are picks from this rack.")
        options = self._options(form)
        for doubt in self._preview(form).doubts:
            if (doubt.kind, doubt.column) == (answer.kind, answer.column):
                settled = doubt.dismiss(options) if answer.dismiss else doubt.answer(options, answer.ticked)
                return option_texts(reading_table(settled))
        return form.options

    def _preview(self, form: Form) -> Preview:
        if not form.orders:
            raise InputError("There is no order export yet. Drop one on the page, or choose classes or a curve.")
        paths = tuple(map(self._uploads.path_of, form.orders))
        history = next(map(self._uploads.path_of, form.history), None)
        rules = tuple(form.rules.items())
        return self._read(paths, self._options(form), rules, history, self._uploads.stamp(form.demand_files()))

    def _options(self, form: Form) -> OrderOptions:
        others = {role: self._uploads.path_of(file) for role in PATHS for file in getattr(form, role)}
        return reading_options(form.reading_table() | others)


def _read(
    paths: tuple[Path, ...],
    options: OrderOptions,
    rules: tuple[tuple[str, str], ...],
    history: Path | None,
    _stamp: str,
) -> Preview:
    """Read the files as a command does. `rules` are the last review's, and hold where `options` say nothing."""
    previews = []

    def read(source: tuple[Path, ...], applied: OrderOptions, carried_filters: list[str]) -> Orders:
        previews.append(preview := preview_orders(source, applied, carried_filters))
        if preview.orders is None:
            raise InputError(*preview.faults)
        return preview.orders

    carried = CarriedOver(None)
    carried.choose_rules(option_table(dict(rules), OPTION_KEYS), reading_table(options), {})
    try:
        orders = carried.read_orders(paths, read)
    except InputError:
        if not previews:
            raise
        return previews[-1]
    return replace(previews[-1], orders=with_history(orders, history) if history else orders)


def _question(doubt: Doubt, form: Form) -> dict[str, Any]:
    """`dismissed` tells which of its two answers holds, since the reader settles some doubts itself."""
    return {key: getattr(doubt, key) for key in _DOUBT_KEYS} | {
        "question": sentence(doubt.question),
        "action": sentence(doubt.action),
        "can_dismiss": bool(doubt.no or doubt.values),
        "dismissed": bool(doubt.no) and option_texts(doubt.no).items() <= form.options.items(),
    }


def _first_rows(preview: Preview) -> dict[str, Any]:
    rows = [[cell[:_CELL_LETTERS] for cell in row] for row in preview.rows]
    return {"headings": preview.headings, "rows": rows, "columns": preview.columns}
