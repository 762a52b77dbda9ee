"""The options for reading orders, in the page's words."""

from typing import Any

from rackzone.io.order_options import CHOICES, FILTERS
from rackzone.web.form import OPTION_KEYS

_COLUMNS = {"sku": "SKU", "variant": "Variant", "quantity": "Quantity", "date": "Date"}
_COLUMNS |= {"lines": "Count of lines", "totes": "Totes in stock"}
_STOCK_COLUMNS = {role: _COLUMNS[role] for role in ("sku", "variant", "totes")} | {"location": "Location"}
_TYPED = {  # a label and a hint; any other option is called by its key
    "where": ("Keep only these rows", "One to a line, such as Status!=Cancelled or Bin=AKL*"),
    "from": ("First day", "Such as 2025-03-01"),
    "to": ("Last day", "Such as 2025-03-31"),
    "issues": ("Sign of the picks", ""),
    "line_columns": ("Columns that make a line", "With a row per batch, such as Order,Line"),
    "fold_ids": ("Merge like ids", "That differ in letter case or leading zeros"),
    "period_columns": ("Columns of periods", "Such as 10-65"),
    "sheet": ("Sheet", "* takes all of them"),
    "stock_where": ("Keep only these stock rows", "One to a line, such as Warehouse=North"),
}
_CHOICES = CHOICES | {"fold_ids": ("true", "false")}
_LISTED = {f"{role}_column": label for role, label in _COLUMNS.items()}
_LISTED |= {f"stock_{role}_column": label for role, label in _STOCK_COLUMNS.items()}


def describe_reading() -> dict[str, Any]:
    """The columns that are picked from a list, and the options that are folded away, filters first."""
    keys = [key for key in dict.fromkeys([*_TYPED, *OPTION_KEYS]) if key in OPTION_KEYS and key not in _LISTED]
    return {"columns": {"orders": _COLUMNS, "stock": _STOCK_COLUMNS}, "reading": [_field(key) for key in keys]}


def option_label(key: str) -> str:
    """What an option's field is called."""
    return _LISTED.get(key) or (_TYPED[key][0] if key in _TYPED else key.replace("_", " ").capitalize())


def _field(key: str) -> dict[str, Any]:
    _, hint = _TYPED.get(key, ("", ""))
    kind = {"choices": _CHOICES.get(key), "lines": key in FILTERS, "full": key in FILTERS, "wide": True}
    return {"key": f"demand.{key}", "option": key, "label": option_label(key), "hint": hint} | kind
