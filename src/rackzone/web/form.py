"""The planner's work as the browser sends it, and the tables of a scenario that follow from it."""

import re
from collections.abc import Iterable
from typing import Literal

from pydantic import BaseModel, ConfigDict
from pydantic.fields import FieldInfo

from rackzone.io.order_options import FILTERS, READING_KEYS
from rackzone.report.byline import Byline
from rackzone.values.layout import Layout
from rackzone.values.measured import Measured
from rackzone.values.rack_codes import RackCodes
from rackzone.values.scenario import CURVE_KEYS, SECTIONS
from rackzone.values.validation import Section
from rackzone.web.typed import TomlTable, as_layout, as_percentage, as_value

FORM_SECTIONS: dict[str, type[Section]] = {**SECTIONS, "measured": Measured}
LIFT_POLICY = "controller.lift_policy"
NOT_KNOWN = "unknown"  # an answer to the controller's question, and no lift policy
FILE_ROLES = ("orders", "stock", "overrides", "history")  # the keys of [demand] that are paths
OPTION_KEYS = tuple(key for key in READING_KEYS if key not in FILE_ROLES)
SECTION_FILES = {"locations": "rack.locations", "cycles": "measured.cycles"}  # the other keys that are paths
CODES = "rack.codes"  # a table, which has a field for each of its keys
CODE_KEYS = tuple(f"{CODES}.{name}" for name in RackCodes.model_fields)
NAMING_KEYS = ("rack.location_code", "rack.side_codes", *CODE_KEYS)  # which decide no figure without a stock file
_DECLARED = [f"{section}.{name}" for section, kind in FORM_SECTIONS.items() for name in kind.model_fields]
TYPED_KEYS = (*(key for key in _DECLARED if key not in (CODES, *SECTION_FILES.values())), *CODE_KEYS)
LAYOUT_KEYS = ("layout.rectangles", "layout.boundaries")
SHARES = ("slots", "orders")


def declaration(key: str) -> FieldInfo:
    """How its section declares a key such as "rack.fill"."""
    table, _, name = key.rpartition(".")
    return (RackCodes if table == CODES else FORM_SECTIONS[table]).model_fields[name]


class FromBrowser(BaseModel):
    """A part of a request. Its types are checked strictly, and it cannot be changed."""

    model_config = ConfigDict(frozen=True, strict=True)


class NamedFile(FromBrowser):
    """A file or a folder. Its `name` is shown and saved, but never opened.

    The `id` is that of its upload. A file has none if a scenario names it and the planner has not yet given it.
    """

    name: str
    id: str | None = None


class ClassRow(FromBrowser):
    name: str
    slots: str
    orders: str


class Form(FromBrowser):
    """Every value is text, as typed, and shares are in per cent. All three kinds of demand are kept; `kind` picks."""

    name: str  # of the scenario's file
    values: dict[str, str]  # by their keys in the file, such as "rack.tiers"
    kind: Literal["classes", "curve", "orders"]
    classes: list[ClassRow]
    options: dict[str, str]  # how the files are read; filters go one to a line
    rules: dict[str, str] = {}  # the same for the last review's files. They hold where `options` say nothing
    orders: list[NamedFile]
    stock: list[NamedFile]
    overrides: list[NamedFile]
    history: list[NamedFile]  # the dates of a SKU list in a folder of results
    locations: list[NamedFile] = []  # a location master
    cycles: list[NamedFile] = []  # a sheet of timed cycles
    carried: str = ""  # as TOML, the tables that the page has no fields for. They are saved as they came

    def text(self, key: str) -> str:
        return self.values.get(key, "").strip()

    def demand_files(self) -> list[NamedFile]:
        """Those that its demand is read from."""
        return [file for role in FILE_ROLES for file in getattr(self, role)] if self.kind == "orders" else []

    def files(self) -> list[NamedFile]:
        """All that its scenario is read from."""
        return [*self.demand_files(), *self.locations, *self.cycles]

    def table(self, section: str) -> TomlTable:
        """A section as a scenario file has it. An empty field is left out, as is a controller that is not known."""
        if section == "controller" and self.text(LIFT_POLICY) in ("", NOT_KNOWN):
            return {}
        table: TomlTable = {}
        for name, info in FORM_SECTIONS[section].model_fields.items():
            key = f"{section}.{name}"
            if files := self.file_for(key):
                table[name] = files[0].name
            elif key == CODES:
                table |= {name: codes} if (codes := self._codes()) else {}
            elif text := self.text(key):
                table[name] = as_value(text, info)
        return table

    def file_for(self, key: str) -> list[NamedFile]:
        """The file that this key of a section names, if there is one."""
        return [file for role, its_key in SECTION_FILES.items() if its_key == key for file in getattr(self, role)]

    def _codes(self) -> TomlTable:
        return {key.rpartition(".")[2]: self.text(key) for key in CODE_KEYS if self.text(key)}

    def today(self) -> Layout | None:
        return as_layout(*map(self.text, LAYOUT_KEYS))

    def demand_table(self, kind: str) -> TomlTable:
        """The [demand] table for this kind of demand, which gives the files by their names."""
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
        return option_table(self.options, keys)

    def rules_table(self) -> TomlTable:
        """The last review's reading rules, as a scenario's [reading] has them."""
        return option_table(self.rules, OPTION_KEYS)


def option_table(texts: dict[str, str], keys: Iterable[str]) -> TomlTable:
    """Those of these reading options that are set, as a scenario file has them."""
    given = {key: text for key in keys if (text := texts.get(key, "").strip())}
    return {key: re.split(r"\s*\n\s*", text) if key in FILTERS else text for key, text in given.items()}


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
    found: str = ""  # the last search's answer, as the browser's own JSON

    def setting(self, name: str) -> str:
        return self.settings.get(name, "").strip()

    @property
    def byline(self) -> Byline:
        """Whom the reports are for, and who signs them."""
        return Byline(self.setting("site") or None, self.setting("author") or None)

    @property
    def shown(self) -> Layout:
        """The layout on screen. Until one is chosen, that is today's."""
        return self.layout.layout if self.layout else self.form.today() or Layout()
