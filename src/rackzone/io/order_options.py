"""What a user can tell the order reader in place of what it detects."""

import os
from dataclasses import dataclass, fields

from rackzone.errors import InputError, suggest

_CHOICES = {"date_order": ("day-first", "month-first"), "decimal": ("point", "comma")}


def flag_of(option: str) -> str:
    """An option's name on the command line."""
    return "--" + option.replace("_", "-")


@dataclass(frozen=True, kw_only=True)
class OrderOptions:
    """Overrides for `read_orders`. Each is the flag of the same name, and a key under `[demand]`.

    A column is given by its heading, or by its position counted from 1. "none" as the quantity, date, totes
    or lines column means that no such column is used. `stock` is the path of a separate stock file.
    """

    sku_column: str | None = None
    quantity_column: str | None = None
    date_column: str | None = None
    totes_column: str | None = None
    lines_column: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    stock: str | None = None
    stock_sku_column: str | None = None
    stock_totes_column: str | None = None
    stock_sheet: str | None = None

    def __post_init__(self) -> None:
        given: object = self.stock
        if isinstance(given, os.PathLike):
            object.__setattr__(self, "stock", os.fspath(given))
        for field in fields(self):
            value, flag = getattr(self, field.name), flag_of(field.name)
            if value is None:
                continue
            if not isinstance(value, str) or not value.strip():
                raise InputError(f"{flag}: {value!r} is not allowed. Give some text, or leave it out.")
            if field.name in _CHOICES and value not in _CHOICES[field.name]:
                raise InputError(f"{flag}: '{value}' is not known. {suggest(value, _CHOICES[field.name])}")
            if field.name.startswith("stock_") and self.stock is None:
                raise InputError(f"{flag}: there is no stock file. Name one with --stock.")
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)  # also refuses codecs that are not for text, such as "zip"
            except (LookupError, ValueError):
                raise InputError(
                    f"--encoding: '{self.encoding}' is not known. Give one such as utf-8, utf-16 or cp1252."
                ) from None
