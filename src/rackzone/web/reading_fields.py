"""The page's fields for reading order files and stock files. They are derived from the reading options."""

from typing import Any

from rackzone.io.order_options import GROUPS, READING_OPTIONS, STOCK, ReadingOption


def describe_reading() -> dict[str, Any]:
    """For the order file and the stock file: the columns that are picked from a list, and the other options."""
    options = sorted((each for each in READING_OPTIONS if each.kind != "file"), key=lambda o: GROUPS.index(o.group))
    described = {}
    for file in ("orders", "stock"):
        own = [each for each in options if (each.group == STOCK) == (file == "stock")]
        described[file] = {
            "columns": [_column(each) for each in own if each.key.endswith("_column")],
            "others": [_field(each) for each in sorted(own, key=_filters_first) if not each.key.endswith("_column")],
        }
    return {"reading": described}


def _filters_first(option: ReadingOption) -> bool:
    return option.kind != "filter"


def _column(option: ReadingOption) -> dict[str, Any]:
    """`role` is what the reader's preview calls the column. With `several`, more than one column may be chosen."""
    role = option.key.removeprefix("stock_").removesuffix("_column")
    return {"option": option.key, "role": role, "label": option.label, "several": option.kind == "columns"}


def _field(option: ReadingOption) -> dict[str, Any]:
    is_filter = option.kind == "filter"
    example = f" {'One to a line, such' if is_filter else 'Such'} as {option.example}" if option.example else ""
    return {
        "key": f"demand.{option.key}",
        "option": option.key,
        "label": option.label,
        "hint": option.help + example,
        "choices": ("true", "false") if option.kind == "switch" else option.choices or None,
        "lines": is_filter,
        "full": is_filter,
        "wide": True,
    }
