"""What a user can tell the order reader in place of what it detects."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date
from typing import Any, NamedTuple

from rackzone.errors import InputError, suggest

CHOICES = {
    "date_order": ("day-first", "month-first"),
    "decimal": ("point", "comma"),
    "issues": ("negative", "positive"),
    "hidden_rows": ("skip", "keep"),
    "repeated_rows": ("drop", "keep"),
}
FILTERS = ("where", "stock_where")
PATHS = ("stock", "overrides")
_KEYS = {"from_date": "from", "to_date": "to"}  # `from` cannot be an argument's name
_FILTER = re.compile(r"\s*(.*?\S)\s*(!=|==?)(.*)", re.S)


def flag_of(option: str) -> str:
    """An option's name on the command line."""
    return "--" + _KEYS.get(option, option).replace("_", "-")


class Filter(NamedTuple):
    """COLUMN=VALUES or COLUMN!=VALUES. The values are still one text, as a comma may belong to one of them."""

    column: str
    excludes: bool
    values: str


def parse_filter(text: object, flag: str = "--where") -> Filter:
    match = _FILTER.fullmatch(text) if isinstance(text, str) else None
    if match is None or match[1][-1] in "<>" or match[1] == "!":
        raise InputError(
            f'{flag}: {text!r} is not allowed. Write COLUMN=VALUES or COLUMN!=VALUES, such as "Movement type=261,601". '
            "Days are chosen with --from and --to."
        )
    return Filter(match[1], match[2] == "!=", match[3].strip())


@dataclass(frozen=True, kw_only=True)
class OrderOptions:
    """Overrides for `read_orders`. Each is the flag of the same name, and a key under `[demand]`.

    A column is given by its heading, or by its position counted from 1. "none" in place of any column but the
    SKU's means that no such column is used. `stock` is the path of a separate stock file. `where` holds filters
    such as "Status!=Cancelled". `from_date` and `to_date` are `--from` and `--to`.
    """

    sku_column: str | None = None
    quantity_column: str | None = None
    date_column: str | None = None
    totes_column: str | None = None
    lines_column: str | None = None
    variant_column: str | None = None
    period_columns: str | None = None
    where: Sequence[str] | None = None
    from_date: str | date | None = None
    to_date: str | date | None = None
    issues: str | None = None
    hidden_rows: str | None = None
    repeated_rows: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    stock: str | None = None
    stock_sku_column: str | None = None
    stock_totes_column: str | None = None
    stock_variant_column: str | None = None
    stock_where: Sequence[str] | None = None
    stock_sheet: str | None = None
    stock_location_column: str | None = None
    overrides: str | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            if (given := getattr(self, field.name)) is not None:
                object.__setattr__(self, field.name, value := _checked(field.name, given))
                if value and field.name.startswith("stock_") and self.stock is None:
                    raise InputError(f"{flag_of(field.name)}: there is no stock file. Name one with --stock.")
        if self.from_date and self.to_date and str(self.from_date) > str(self.to_date):
            raise InputError(f"--from: {self.from_date} is after --to {self.to_date}. Swap them.")
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)  # also refuses codecs that are not for text, such as "zip"
            except (LookupError, ValueError):
                raise InputError(
                    f"--encoding: '{self.encoding}' is not known. Give one such as utf-8, utf-16 or cp1252."
                ) from None


_FIELDS = {_KEYS.get(field.name, field.name): field.name for field in fields(OrderOptions)}
READING_KEYS = tuple(_FIELDS)


def reading_options(table: Mapping[str, Any]) -> OrderOptions:
    """From the keys of a scenario's [demand] table, where a position may be written as a number."""
    return OrderOptions(**{_FIELDS[key]: str(value) if type(value) is int else value for key, value in table.items()})


def reading_table(options: OrderOptions) -> dict[str, Any]:
    """The options that are set, as such keys."""
    values = {key: getattr(options, name) for key, name in _FIELDS.items()}
    return {key: list(value) if key in FILTERS else value for key, value in values.items() if value is not None}


def overridden(stated: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Flags over keys. A filter replaces those on its own column only, so that one can be added to a scenario's."""
    table = {**stated, **given}
    for key in set(FILTERS) & stated.keys() & given.keys():
        columns = {parse_filter(text).column.casefold() for text in given[key]}
        others = [
            text for text in _checked(key, stated[key]) or () if parse_filter(text).column.casefold() not in columns
        ]
        table[key] = [*others, *given[key]]
    return table


def _checked(name: str, value: Any) -> Any:
    """Text, or a tuple of it for filters, so that options can be compared and hashed."""
    flag = flag_of(name)
    if name in FILTERS:
        texts = tuple(value) if isinstance(value, list | tuple) else (value,)
        return texts if [parse_filter(text, flag) for text in texts] else None
    if name in _KEYS:
        try:
            return date.fromisoformat(value.isoformat()[:10] if isinstance(value, date) else value.strip()).isoformat()
        except (ValueError, AttributeError, TypeError):
            raise InputError(f"{flag}: {value!r} is not a day. Write it as year-month-day: 2025-03-31.") from None
    if name in PATHS and isinstance(value, os.PathLike):
        value = os.fspath(value)
    if not isinstance(value, str) or not value.strip():
        shown = type(value).__name__ if "\n" in repr(value) else f"{value!r:.80}"
        raise InputError(f"{flag}: {shown} is not allowed. Give some text, or leave it out.")
    if name in CHOICES and value not in CHOICES[name]:
        raise InputError(f"{flag}: '{value}' is not known. {suggest(value, CHOICES[name])}")
    return value
