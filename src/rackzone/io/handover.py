"""What one run hands over to the next review: how its files were read, its zones, its location codes and its moves."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rackzone.errors import InputError, located
from rackzone.io.files import reading
from rackzone.io.history_file import OVERRIDES
from rackzone.io.order_options import PATHS, reading_options, reading_table
from rackzone.io.own_files import LOCATIONS, SCENARIO
from rackzone.io.result_files import list_rows, read_files, unpacked
from rackzone.io.scenario_tables import build_layout, build_sections, parse_scenario
from rackzone.values.layout import Layout
from rackzone.values.rack import Rack
from rackzone.values.upkeep import Overrides

if TYPE_CHECKING:
    from rackzone.upkeep.last_review import ListedMove

_OF_ONE_EXPORT = ("orders", "from", "to", *PATHS)  # keys that say nothing about the next export


@dataclass(frozen=True, eq=False)
class Handover:
    """From a folder of results, or a zip of one. If it has no scenario.toml, all but its moves are empty."""

    path: Path
    tables: dict[str, Any]  # those of its scenario.toml, as `parse_scenario` gives them
    files: dict[str, bytes]  # its location master and its overrides, if it has any, by their names in the folder
    reading: dict[str, Any]  # the keys of [demand] by which a new export and a new stock file are to be read
    rack: Rack | None  # with its location codes or its location master
    layout: Layout | None
    overrides: Overrides | None

    @property
    def moves(self) -> "tuple[ListedMove, ...]":
        """Its move list, which is read when asked for. Empty unless it is the folder of a review."""
        from rackzone.io.review_reader import read_moves

        return read_moves(self.path)


def read_handover(path: Path) -> Handover:
    """No file outside the folder or the zip is opened, whatever its scenario names. Raises InputError."""
    with reading(path):
        files = read_files(path, (SCENARIO, LOCATIONS, OVERRIDES))
        if SCENARIO not in files:
            return Handover(path, {}, files, {}, None, None, None)
        with located(OVERRIDES):
            overrides = _overrides(files[OVERRIDES]) if OVERRIDES in files else None
        with located(SCENARIO):
            tables = parse_scenario(files.pop(SCENARIO))
            rules = lasting_rules(tables.get("reading", {}))
            master = {}
            if "locations" in tables.get("rack", {}):
                master = {"locations": _master(path, LOCATIONS in files)}
            rack = build_sections(tables | {"rack": tables.get("rack", {}) | master})["rack"]
            layout = build_layout("layout", tables.get("layout", {}), rack)
    return Handover(path, tables, files, rules, rack, layout, overrides)


def is_sku_list(keys: Mapping[str, Any]) -> bool:
    """Whether these keys of [demand] are those with which a result's scenario reads its own skus.csv."""
    columns = keys.get("sku_column"), keys.get("lines_column"), keys.get("decimal")
    return columns == ("sku", "lines", "point") and keys.get("totes_column") in ("stock", "none")


def about_stock(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Those of these reading keys that apply to a stock file."""
    return {key: value for key, value in keys.items() if key.startswith("stock") or key == "fold_ids"}


def lasting_rules(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Those of these reading keys that hold for next month's files too, checked. Files, days and periods do not."""
    keys = about_stock(keys) if is_sku_list(keys) else keys
    rules = {key: value for key, value in keys.items() if key not in _OF_ONE_EXPORT}
    if rules.get("period_columns") != "none":
        rules.pop("period_columns", None)
    checked = reading_table(reading_options(rules | {"stock": "stock.csv"}))  # its rules need a file to be valid
    return {key: checked[key] for key in rules if key in checked}


def _master(path: Path, is_there: bool) -> object:
    from rackzone.io.location_file import read_locations

    if not is_there:
        raise InputError(f"it names a location master, but {LOCATIONS} is missing. Put that file back.")
    with unpacked(path, [LOCATIONS]) as folder:
        master = read_locations(folder / LOCATIONS)
    return master if path.is_dir() else replace(master, path=None)


def _overrides(data: bytes) -> Overrides:
    rows = list(list_rows(data, "sku", "zone", "like"))
    zones, likes = ({row["sku"]: row[column] for _, row in rows if row[column]} for column in ("zone", "like"))
    return Overrides(zones, likes, {row["sku"]: number for number, row in rows}, OVERRIDES)
