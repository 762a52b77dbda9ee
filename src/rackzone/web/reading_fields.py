"""The options for reading orders, in the page's words."""

from typing import Any

from rackzone.io.order_options import CHOICES
from rackzone.web.form import FILTER_KEYS, OPTION_KEYS

_COLUMNS = {"sku": "SKU", "variant": "Variant", "quantity": "Quantity", "date": "Date"}
_COLUMNS |= {"lines": "Count of lines", "totes": "Totes in stock"}
_STOCK_COLUMNS = {role: _COLUMNS[role] for role in ("sku", "variant", "totes")}
_TYPED = {  # a label, and an example; any other option is called by its key
    "where": ("Keep only these rows", "Status!=Cancelled"),
    "from": ("First day", "2025-03-01"),
    "to": ("Last day", "2025-03-31"),
    "issues": ("Sign of the picks", ""),
    "period_columns": ("Columns of periods", "10-65"),
    "stock_where": ("Keep only these stock rows", "Warehouse=North"),
}
_LISTED = {f"{role}_column": label for role, label in _COLUMNS.items()}
_LISTED |= {f"stock_{role}_column": label for role, label in _STOCK_COLUMNS.items()}


def describe_reading() -> dict[str, Any]:
    """The columns that are picked from a list, and the options that are folded away, filters first."""
    keys = [*_TYPED, *(key for key in OPTION_KEYS if key not in _TYPED and key not in _LISTED)]
    return {"columns": {"orders": _COLUMNS, "stock": _STOCK_COLUMNS}, "reading": [_field(key) for key in keys]}


def option_label(key: str) -> str:
    """What an option's field is called."""
    return _LISTED.get(key) or (_TYPED[key][0] if key in _TYPED else key.replace("_", " ").capitalize())


def _field(key: str) -> dict[str, Any]:
    example = _TYPED.get(key, ("", ""))[1]
    hint = example and f"{'One to a line, such' if key in FILTER_KEYS else 'Such'} as {example}"
    kind = {"choices": CHOICES.get(key), "lines": key in FILTER_KEYS, "wide": True}
    return {"key": key, "label": option_label(key), "hint": hint} | kind
