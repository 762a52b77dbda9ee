"""Values as a planner types them, and as a scenario file has them."""

import re
import tomllib
from contextlib import suppress
from typing import Any, get_args, get_origin

import tomlkit
from pydantic.fields import FieldInfo

from rackzone.errors import InputError
from rackzone.values.layout import Layout
from rackzone.values.validation import plain

TomlTable = dict[str, Any]

_IN_THOUSANDS = r"[+-]?[1-9]\d{0,2}([,.'\s]\d{3}){1,3}"
_LARGE_UNITS = ("totes/h", "days")  # 1,010 of these is a thousand and ten, whereas 1,250 m is a metre and a quarter
_LARGE_TITLES = ("Lead time",)


def unit_of(info: FieldInfo) -> str:
    """The unit with which a value's description ends, or ""."""
    found = re.search(r", in (m|s|m/s|m/s²|days|totes/h)$", info.description or "")
    return found[1] if found else ""


def as_text(value: Any) -> str:
    """A value as one would type it. A table, or a list of tables, is written as in a scenario file."""
    if isinstance(value, dict) or (isinstance(value, list) and any(isinstance(each, dict) for each in value)):
        return " ".join(toml_item(value).as_string().split())
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def as_value(text: str, info: FieldInfo) -> Any:
    """What was typed into the field of this declaration. Text that is no such value stays text, to be refused."""
    kinds = (info.annotation, *get_args(info.annotation))
    if str in kinds and get_origin(info.annotation) is not tuple:
        return text
    if re.match(r"(\[\s*)?\{", text):
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads(f"value = {text}")["value"]
    if bool in kinds:
        return {"true": True, "false": False}.get(text.lower(), text)
    if isinstance(info.default, tuple) or tuple in map(get_origin, kinds):
        of_words = str in kinds or any(isinstance(each, str) for each in info.default or ())  # in which 01 is not 1
        return as_words(text) if of_words else _numbers(re.sub(r"\s+%", "%", text))
    if info.annotation is Any:  # one number, or one for each tier
        return places[0] if len(places := _numbers(text)) == 1 else places
    is_large = float not in kinds or unit_of(info) in _LARGE_UNITS or info.title in _LARGE_TITLES
    if is_large:
        return as_count(text)
    return text.replace(",", ".") if text.endswith("%") else as_number(text)


def as_count(text: str) -> int | float | str:
    """A number that may run into thousands, so that "5,000" and "5.000" are both five thousand."""
    if re.fullmatch(_IN_THOUSANDS, text):
        return int(re.sub(r"[^\d-]", "", text))
    return as_number(text)


def as_words(text: str) -> list[str]:
    """The parts of a list, with commas, semicolons or spaces between them."""
    return re.findall(r"""[^\s,;"\[\]]+""", text)


def as_number(text: str) -> int | float | str:
    """A number with a decimal point or a decimal comma. Any other text is returned as it is."""
    figures = text.replace(",", ".").replace("−", "-")
    if re.fullmatch(r"[+-]?\d{1,18}", figures):
        return int(figures)
    return float(figures) if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", figures) else text


def as_percentage(text: str) -> int | float | str:
    """A number of per cent, with or without the % sign."""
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
    """The text of the field that describes this layout, which `as_layout` reads back."""
    free = layout.boundaries and layout.zones > 1
    boundaries = "; ".join(map(as_text, layout.boundaries or ()))
    return {"boundaries": boundaries} if free else {"rectangles": str(layout)}


def layout_table(layout: Layout) -> TomlTable:
    """A layout as the file and the browser have it."""
    key = "boundaries" if layout.rectangles is None else "rectangles"
    return {key: plain(getattr(layout, key))}


def toml_item(value: Any) -> Any:
    """Tables inline, and long lists a row to a line, as in the file that `init` writes."""
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update(value)
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(toml_item, value))
        return array.multiline(len(value) > 2 and isinstance(value[0], dict | list))
    return value


def _numbers(text: str) -> list[Any]:
    return [as_number(part) for part in as_words(text)]
