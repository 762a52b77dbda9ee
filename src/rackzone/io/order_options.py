"""What a user can tell the order reader in place of what it detects."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date
from typing import Any, NamedTuple

from rackzone.errors import InputError, suggest
from rackzone.messages import Mention, Message, Phrase, flag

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


def mention_of(option: str) -> Mention:
    """An option as a message names it."""
    return flag(f"demand.{_KEYS.get(option, option)}")


def flag_of(option: str) -> str:
    """Its name on the command line."""
    return mention_of(option).text


def _fault(option: str, problem: Phrase, remedy: Phrase) -> InputError:
    return InputError(Message(problem, remedy, mention_of(option)))


class Filter(NamedTuple):
    """COLUMN=VALUES or COLUMN!=VALUES. The values are still one text, as a comma may belong to one of them."""

    column: str
    excludes: bool
    values: str


def parse_filter(text: object, option: str = "where") -> Filter:
    match = _FILTER.fullmatch(text) if isinstance(text, str) else None
    if match is None or match[1][-1] in "<>" or match[1] == "!":
        form = 'Write COLUMN=VALUES or COLUMN!=VALUES, such as "Movement type=261,601". Days are chosen with '
        raise _fault(option, f"{text!r} is not allowed.", (form, mention_of("from"), " and ", mention_of("to"), "."))
    return Filter(match[1], match[2] == "!=", match[3].strip())


def filter_text(column: str, values: Sequence[str], excludes: bool = False) -> str:
    """A value is put in quotation marks where it could be taken for several, or for all."""
    texts = ('"' + value.replace('"', '""') + '"' if re.search(r'[,"]|^\*$', value) else value for value in values)
    return f"{column}{'!=' if excludes else '='}{','.join(texts)}"


@dataclass(frozen=True, kw_only=True)
class OrderOptions:
    """Overrides for `read_orders`. Each is the flag of the same name, and a key under `[demand]`.

    A column is given by its heading, or by its position counted from 1. "none" in place of any column but the
    SKU's means that no such column is used. `stock` and `overrides` are paths. `where` holds filters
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
    line_columns: str | None = None
    fold_ids: bool | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            if (given := getattr(self, field.name)) is not None:
                object.__setattr__(self, field.name, value := _checked(field.name, given))
                if value and field.name.startswith("stock_") and self.stock is None:
                    raise _fault(field.name, "there is no stock file.", ("Name one with ", mention_of("stock"), "."))
        if self.from_date and self.to_date and str(self.from_date) > str(self.to_date):
            raise _fault(
                "from", (f"{self.from_date} is after ", flag("demand.to", str(self.to_date)), "."), "Swap them."
            )
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)  # also refuses codecs that are not for text, such as "zip"
            except (LookupError, ValueError):
                remedy = "Give one such as utf-8, utf-16 or cp1252."
                raise _fault("encoding", f"'{self.encoding}' is not known.", remedy) from None

    @property
    def days(self) -> tuple[date, date]:
        """The first and the last to keep."""
        return date.fromisoformat(str(self.from_date or date.min)), date.fromisoformat(str(self.to_date or date.max))


_FIELDS = {_KEYS.get(field.name, field.name): field.name for field in fields(OrderOptions)}
READING_KEYS = tuple(_FIELDS)


def reading_options(table: Mapping[str, Any]) -> OrderOptions:
    """From the keys of a scenario's [demand] table, where a position may be written as a number."""
    given: dict[str, Any] = {_FIELDS[key]: str(value) if type(value) is int else value for key, value in table.items()}
    return OrderOptions(**given)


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


def changed(options: OrderOptions, keys: Mapping[str, str]) -> OrderOptions:
    """With these keys as well."""
    given = {key: [value] if key in FILTERS else value for key, value in keys.items()}
    return reading_options(overridden(reading_table(options), given))


def _checked(name: str, value: Any) -> Any:
    """Text, a bool, or a tuple of texts for filters, so that options can be compared and hashed."""
    if name == "fold_ids":
        if str(value).lower() not in ("true", "false"):
            raise _fault(name, f"{value!r:.80} is not allowed.", "Give true or false.")
        return str(value).lower() == "true"
    if name in FILTERS:
        texts = tuple(value) if isinstance(value, list | tuple) else (value,)
        return texts if [parse_filter(text, name) for text in texts] else None
    if name in _KEYS:
        try:
            return date.fromisoformat(value.isoformat()[:10] if isinstance(value, date) else value.strip()).isoformat()
        except (ValueError, AttributeError, TypeError):
            raise _fault(name, f"{value!r} is not a day.", "Write it as year-month-day: 2025-03-31.") from None
    if name in PATHS and isinstance(value, os.PathLike):
        value = os.fspath(value)
    if not isinstance(value, str) or not value.strip():
        shown = type(value).__name__ if "\n" in repr(value) else f"{value!r:.80}"
        raise _fault(name, f"{shown} is not allowed.", "Give some text, or leave it out.")
    if name in CHOICES and value not in CHOICES[name]:
        raise _fault(name, f"'{value}' is not known.", suggest(value, CHOICES[name]))
    return value
