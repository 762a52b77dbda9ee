"""A form's order file as it was read, and the answers to the reader's doubts."""

import functools
from pathlib import Path
from typing import Any

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions, reading_options, reading_table
from rackzone.io.orders.doubts import Doubt
from rackzone.io.orders.preview import Preview, preview_orders
from rackzone.values.orders import Orders
from rackzone.web.form import Form, Sent, option_texts
from rackzone.web.uploads import Uploads
from rackzone.web.words import in_page_words

_CELL_LETTERS = 80
_DOUBT_KEYS = ("kind", "column", "question", "values", "ticked", "answered", "action", "warning")


class Answer(Sent):
    """To the doubt of this kind and column: the values to keep, or that the file is right as it was read."""

    kind: str
    column: str
    ticked: list[str] | None
    dismiss: bool


class OrderFiles:
    """Reads a file again only when it, or the way to read it, has changed."""

    def __init__(self, uploads: Uploads) -> None:
        self._uploads = uploads
        self._read = functools.lru_cache(maxsize=2)(preview_orders)

    def read(self, form: Form) -> Orders:
        """Raises InputError if there are none."""
        preview = self._preview(form)
        if preview.orders is None:
            raise InputError(preview.error)
        return preview.orders

    def describe(self, form: Form) -> dict[str, Any] | None:
        """As much as can be shown, also of a file that was refused."""
        try:
            preview = self._preview(form) if form.kind == "orders" else None
        except InputError:  # `read` has told why
            return None
        if preview is None:
            return None
        asked, orders = {doubt.warning for doubt in preview.doubts}, preview.orders
        return {
            "files": {"orders": _first_rows(preview), "stock": preview.stock and _first_rows(preview.stock)},
            "doubts": [_question(doubt, form) for doubt in preview.doubts],
            "notes": [in_page_words(note) for note in orders.notes] if orders else [],
            "warnings": [in_page_words(text) for text in orders.warnings if text not in asked] if orders else [],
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
        if form.orders is None:
            raise InputError("demand: there is no order export yet. Drop one here, or choose classes or a curve.")
        return self._read(self._uploads.path_of("orders", form.orders), self._options(form))

    def _options(self, form: Form) -> OrderOptions:
        stock: dict[str, Path] = {"stock": self._uploads.path_of("stock", form.stock)} if form.stock else {}
        return reading_options(form.reading_table() | stock)


def _question(doubt: Doubt, form: Form) -> dict[str, Any]:
    """`dismissed` tells which of its two answers holds, since the reader settles some doubts itself."""
    dismissed = bool(doubt.no) and doubt.no.items() <= form.options.items()
    return {key: getattr(doubt, key) for key in _DOUBT_KEYS} | {"dismissed": dismissed}


def _first_rows(preview: Preview) -> dict[str, Any]:
    rows = [[cell[:_CELL_LETTERS] for cell in row] for row in preview.rows]
    return {"headings": preview.headings, "rows": rows, "columns": preview.columns}
