"""Values as a planner types them, and as a scenario file has them."""

import re
from typing import Any, get_args

from rackzone.errors import InputError
from rackzone.values.layout import Layout
from rackzone.values.validation import plain

TomlTable = dict[str, Any]


def as_text(value: Any) -> str:
    """A value as one would type it."""
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def as_value(text: str, kind: Any, default: Any) -> Any:
    """For a key of this type and default. Text that is no number stays text, for the section to refuse."""
    kinds = (kind, *get_args(kind))
    if isinstance(default, tuple):  # of words, in which 01 is not 1
        return _parts(text)
    if str in kinds:
        return text
    if kind is Any:  # one number, or one for each tier
        return places[0] if len(places := _numbers(text)) == 1 else places
    if float not in kinds and re.fullmatch(r"[1-9]\d{0,2}([,.'\s]\d{3}){1,3}", text):  # 5,000 columns
        return int(re.sub(r"\D", "", text))
    return as_number(text)


def as_number(text: str) -> int | float | str:
    """With a decimal point or a decimal comma."""
    figures = text.replace(",", ".").replace("−", "-")
    if re.fullmatch(r"[+-]?\d{1,18}", figures):
        return int(figures)
    return float(figures) if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", figures) else text


def as_percentage(text: str) -> int | float | str:
    """With or without its sign."""
    return as_number(text.strip().removesuffix("%").strip())


def as_layout(rectangles: str, boundaries: str) -> Layout | None:
    """From "114×14, 114×35", or from each tier's last columns. None if both are empty."""
    table: TomlTable = {}
    if rectangles:
        sizes = [int(size) for size in re.findall(r"\d{1,9}", rectangles)]
        if rectangles.lower() != str(Layout()) and (len(sizes) % 2 or re.search(r"[^\d\s,;x×X*\[\]]", rectangles)):
            raise InputError("Give each zone but the last as columns × tiers: 114×14, 114×35.")
        table["rectangles"] = [sizes[k : k + 2] for k in range(0, len(sizes), 2)]
    if boundaries:
        table["boundaries"] = [_numbers(tier) for tier in boundaries.strip("; ").split(";")]
    return Layout(**table) if table else None


def layout_texts(layout: Layout) -> dict[str, str]:
    """What `as_layout` takes."""
    free = layout.boundaries and layout.zones > 1
    boundaries = "; ".join(map(as_text, layout.boundaries or ()))
    return {"boundaries": boundaries} if free else {"rectangles": str(layout)}


def layout_table(layout: Layout) -> TomlTable:
    """A layout as the file and the browser have it."""
    key = "boundaries" if layout.rectangles is None else "rectangles"
    return {key: plain(getattr(layout, key))}


def _parts(text: str) -> list[str]:
    return re.findall(r"[^\s,;\[\]]+", text)


def _numbers(text: str) -> list[Any]:
    return [as_number(part) for part in _parts(text)]
