"""The planner's work as the browser sends it, and the tables of a scenario that follow from it."""

import re
from typing import Literal

from pydantic import BaseModel, ConfigDict

from rackzone.io.order_options import FILTERS, READING_KEYS
from rackzone.values.layout import Layout
from rackzone.values.scenario import CURVE_KEYS, SECTIONS
from rackzone.web.typed import TomlTable, as_layout, as_percentage, as_value

LIFT_POLICY = "controller.lift_policy"
NOT_KNOWN = "unknown"  # an answer to the controller's question, and no lift policy
FILE_ROLES = ("orders", "stock", "overrides", "history")  # the keys of [demand] that are paths
OPTION_KEYS = tuple(key for key in READING_KEYS if key not in FILE_ROLES)
NAMING_KEYS = ("rack.location_code", "rack.side_codes")  # which decide no figure without a stock file
LAYOUT_KEYS = ("layout.rectangles", "layout.boundaries")
SHARES = ("slots", "orders")


class FromBrowser(BaseModel):
    """Checked strictly, and never changed."""

    model_config = ConfigDict(frozen=True, strict=True)


class NamedFile(FromBrowser):
    """A file or a folder. `name` is only ever shown, or written into a scenario. Without an id, it is awaited."""

    name: str
    id: str | None = None


class ClassRow(FromBrowser):
    name: str
    slots: str
    orders: str


class Form(FromBrowser):
    """Every value is text, as typed, and shares are in per cent. All three kinds of demand are kept; `kind` picks."""

    name: str
    values: dict[str, str]  # by their keys in the file, such as "rack.tiers"
    kind: Literal["classes", "curve", "orders"]
    classes: list[ClassRow]
    options: dict[str, str]  # how the files are read; filters go one to a line
    orders: list[NamedFile]
    stock: list[NamedFile]
    overrides: list[NamedFile]
    history: list[NamedFile]  # the dates of a SKU list in a folder of results

    def text(self, key: str) -> str:
        return self.values.get(key, "").strip()

    def files(self) -> list[NamedFile]:
        """Those that its demand is read from."""
        return [file for role in FILE_ROLES for file in getattr(self, role)] if self.kind == "orders" else []

    def table(self, name: str) -> TomlTable:
        """A section's values. An empty field is left out, as is a controller that is not known."""
        if name == "controller" and self.text(LIFT_POLICY) in ("", NOT_KNOWN):
            return {}
        typed = ((key, self.text(f"{name}.{key}"), info) for key, info in SECTIONS[name].model_fields.items())
        return {key: as_value(text, info.annotation, info.default) for key, text, info in typed if text}

    def today(self) -> Layout | None:
        return as_layout(*map(self.text, LAYOUT_KEYS))

    def demand_table(self, kind: str) -> TomlTable:
        """For this kind of demand, with the files by name."""
        if kind == "classes":
            rows = [row for row in self.classes if (row.slots + row.orders).strip()]
            shares = [{key: as_percentage(getattr(row, key)) for key in SHARES} for row in rows]
            return {"classes": [{"name": row.name} | each for row, each in zip(rows, shares, strict=True)]}
        if kind == "curve":
            point = zip(SHARES, CURVE_KEYS, strict=True)
            return {"curve": {share: f"{as_percentage(self.text(key))}%" for share, key in point}}
        names = {role: [file.name for file in getattr(self, role)] for role in FILE_ROLES}
        return {role: each if each[1:] else each[0] for role, each in names.items() if each} | self.reading_table()

    def reading_table(self) -> TomlTable:
        """The options that are set. None of them is a path."""
        keys = [key for key in OPTION_KEYS if self.stock or not key.startswith("stock_")]
        given = {key: text for key in keys if (text := self.options.get(key, "").strip())}
        return {key: re.split(r"\s*\n\s*", text) if key in FILTERS else text for key, text in given.items()}

    def search_inputs(self) -> str:
        """All that a search's result depends on."""
        idle = () if self.stock else NAMING_KEYS
        values = {key: text for key, text in sorted(self.values.items()) if text and key not in idle}
        return self.model_copy(update={"name": "", "values": values}).model_dump_json()


class DrawnLayout(FromBrowser):
    rectangles: list[list[int]] | None = None
    boundaries: list[list[int]] | None = None

    @property
    def layout(self) -> Layout:
        return Layout(self.rectangles, self.boundaries)


class Pin(FromBrowser):
    name: str
    layout: DrawnLayout


class Work(FromBrowser):
    """All that Save keeps. `layout` is the one on screen, and `settings` are those that no scenario has."""

    form: Form
    layout: DrawnLayout | None = None
    pins: list[Pin] = []
    settings: dict[str, str] = {}
    previous: list[NamedFile] = []  # the last review's folder

    def setting(self, name: str) -> str:
        return self.settings.get(name, "").strip()

    @property
    def shown(self) -> Layout:
        return self.layout.layout if self.layout else Layout()
