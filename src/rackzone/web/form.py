"""What the planner has typed, and its translation to and from the tables of a scenario file."""

import re
from collections.abc import Mapping
from typing import Any, Literal

import tomlkit
from pydantic import BaseModel, ConfigDict

from rackzone.errors import InputError, suggest
from rackzone.io.order_options import READING_KEYS
from rackzone.values.controller import LIFT_POLICIES
from rackzone.values.demand import Classes, Curve, check_keys
from rackzone.values.layout import Layout
from rackzone.values.scenario import CURVE_KEYS, FORMAT, SECTIONS
from rackzone.values.validation import plain, word

LIFT_POLICY = "controller.lift_policy"
FILE_ROLES = ("orders", "stock")
OPTION_KEYS = tuple(key for key in READING_KEYS if key not in FILE_ROLES)
FILTER_KEYS = ("where", "stock_where")
_KINDS = ("classes", "curve", "orders")
_SHARES = ("slots", "orders")
_BLANK_CLASSES = [("A", "20", "60"), ("B", "30", "30"), ("C", "50", "10")]


class Sent(BaseModel):
    """Something that the browser sends."""

    model_config = ConfigDict(frozen=True, strict=True)


class NamedFile(Sent):
    """`name` is only ever shown, or written into a scenario. Without an id, the page waits for the file."""

    name: str
    id: str | None = None


class ClassRow(Sent):
    name: str
    slots: str
    orders: str


class Form(Sent):
    """Every value is text, as typed, and shares are in per cent. All three kinds of demand are kept; `kind` picks."""

    name: str
    values: dict[str, str]  # by their keys in the file, such as "rack.tiers"
    kind: Literal["classes", "curve", "orders"]
    classes: list[ClassRow]
    options: dict[str, str]  # how the files are read; filters go one to a line
    orders: NamedFile | None
    stock: NamedFile | None

    def table(self, name: str) -> dict[str, Any]:
        """A section's values. An empty field is left out, as is one that the chosen controller does not ask for."""
        texts = {key: self.values.get(f"{name}.{key}", "").strip() for key in SECTIONS[name].model_fields}
        if name == "controller":
            asked = ("lift_policy", *LIFT_POLICIES.get(texts["lift_policy"], ()))
            texts = {key: texts[key] for key in asked}
        types = {key: info.annotation for key, info in SECTIONS[name].model_fields.items()}
        return {key: _value(text, types[key]) for key, text in texts.items() if text}

    def layout_table(self) -> dict[str, Any]:
        """Today's layout."""
        rectangles, boundaries = (self.values.get(f"layout.{key}", "").strip() for key in ("rectangles", "boundaries"))
        table: dict[str, Any] = {}
        if rectangles:
            sizes = [int(size) for size in re.findall(r"\d{1,9}", rectangles)]
            if rectangles.lower() != str(Layout()) and (len(sizes) % 2 or re.search(r"[^\d\s,;x×X*\[\]]", rectangles)):
                raise InputError("layout.rectangles: give each zone but the last as columns × tiers: 114×14, 114×35.")
            table["rectangles"] = [sizes[k : k + 2] for k in range(0, len(sizes), 2)]
        if boundaries:
            table["boundaries"] = [_list(tier) for tier in boundaries.strip("; ").split(";")]
        return table

    def demand_table(self) -> dict[str, Any]:
        """With the files by name."""
        if self.kind == "classes":
            rows = [row for row in self.classes if (row.slots + row.orders).strip()]
            return {
                "classes": [{"name": row.name} | {key: _share(getattr(row, key)) for key in _SHARES} for row in rows]
            }
        if self.kind == "curve":
            shares = (_share(self.values.get(key, "")) for key in CURVE_KEYS)
            return {"curve": {key: f"{share}%" for key, share in zip(_SHARES, shares, strict=True)}}
        return {role: file.name for role in FILE_ROLES if (file := getattr(self, role))} | self.reading_table()

    def reading_table(self) -> dict[str, Any]:
        """The options that are set. None of them is a path."""
        keys = [key for key in OPTION_KEYS if self.stock or not key.startswith("stock_")]
        given = {key: text for key in keys if (text := self.options.get(key, "").strip())}
        return {key: re.split(r"\s*\n\s*", text) if key in FILTER_KEYS else text for key, text in given.items()}

    def to_toml(self, layout: Layout | None) -> str:
        """The scenario file, with `layout` in place of today's if one is given."""
        tables = {name: self.table(name) for name in SECTIONS} | {"demand": self.demand_table()}
        tables["layout"] = self.layout_table() if layout is None else layout_table(layout)
        document = tomlkit.document().add("format", FORMAT)
        for name, values in tables.items():
            table = tomlkit.table()
            for key, value in values.items():
                table.add(key, item := tomlkit.item(_item(value)))
                if name in SECTIONS:
                    item.comment(SECTIONS[name].model_fields[key].description or "")
            if values:
                document.add(name, table)
        return tomlkit.dumps(document)


def form_of(document: Mapping[str, Any], name: str) -> Form:
    """A parsed scenario file. A wrong value is kept, so that its error can stand beside its field."""
    values = dict(zip(CURVE_KEYS, ("20", "80"), strict=True))
    for section, kind in SECTIONS.items():
        for key, value in document.get(section, {}).items():
            if key not in kind.model_fields:
                raise InputError(f"{section}.{key}: unknown key. {suggest(key, kind.model_fields)}")
            values[f"{section}.{key}"] = as_text(word(value))
    if today := document.get("layout"):
        layout = Layout(**today)
        values["layout.boundaries"] = "; ".join(as_text(list(row)) for row in layout.boundaries or ())
        values["layout.rectangles"] = "" if layout.boundaries and layout.zones > 1 else str(layout)

    demand, classes = dict(document.get("demand", {})), _BLANK_CLASSES
    kinds = [kind for kind in _KINDS if kind in demand] or ["orders"]
    if len(kinds) > 1:
        raise InputError(f"demand: {' and '.join(kinds)} are given together. Keep one.")
    if "classes" in demand:
        given = Classes(demand.pop("classes"))
        classes = list(zip(given.names, map(_per_cent, given.slots), map(_per_cent, given.orders), strict=True))
    if "curve" in demand:
        check_keys("demand.curve", demand["curve"], _SHARES, "{ slots = 0.2, orders = 0.8 }")
        curve = Curve(**demand.pop("curve"))
        values |= zip(CURVE_KEYS, map(_per_cent, (curve.slots, curve.orders)), strict=True)
    files = {role: NamedFile(name=str(demand.pop(role))) if role in demand else None for role in FILE_ROLES}
    rows = [ClassRow(name=title, slots=slots, orders=orders) for title, slots, orders in classes]
    parts = {"name": name, "values": values, "kind": kinds[0], "classes": rows, "options": option_texts(demand)}
    return Form.model_validate(parts | files)


def option_texts(table: Mapping[str, Any]) -> dict[str, str]:
    """The reading options of a [demand] table, as the form has them."""
    given = {key: value if isinstance(value, list | tuple) else [value] for key, value in table.items()}
    return {key: "\n".join(map(as_text, lines)) for key, lines in given.items() if key in OPTION_KEYS}


def layout_table(layout: Layout) -> dict[str, Any]:
    """A layout as the file and the page have it."""
    key = "boundaries" if layout.rectangles is None else "rectangles"
    return {key: plain(getattr(layout, key))}


def as_text(value: Any) -> str:
    """A value as one would type it."""
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return "" if value is None else str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _value(text: str, kind: Any) -> Any:
    """Text that is no number stays text, for the section to refuse."""
    if kind is Any:  # one number, or one for each tier
        return places[0] if len(places := _list(text)) == 1 else places
    if kind is not float and re.fullmatch(r"[1-9]\d{0,2}([,.'\s]\d{3}){1,3}", text):  # 5,000 columns
        return int(re.sub(r"\D", "", text))
    return _number(text)


def _number(text: str) -> int | float | str:
    """With a decimal point or a decimal comma."""
    figures = text.replace(",", ".").replace("−", "-")
    if re.fullmatch(r"[+-]?\d{1,18}", figures):
        return int(figures)
    return float(figures) if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", figures) else text


def _list(text: str) -> list[Any]:
    return [_number(part) for part in re.findall(r"[^\s,;\[\]]+", text)]


def _share(text: str) -> int | float | str:
    return _number(text.strip().removesuffix("%").strip())


def _per_cent(share: float) -> str:
    return f"{100 * share:.14g}"


def _item(value: Any) -> Any:
    """Tables inline, and long lists a row to a line, as in the file that `init` writes."""
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update(value)
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_item, value))
        return array.multiline(len(value) > 2 and isinstance(value[0], dict | list))
    return value
