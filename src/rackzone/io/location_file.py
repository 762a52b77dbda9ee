"""Read a site's location master, and keep a copy of it with a result."""

import math
import os
from pathlib import Path

import numpy as np

from rackzone.errors import expect
from rackzone.io.files import Writer
from rackzone.io.own_files import LOCATIONS
from rackzone.io.sheets import write_csv
from rackzone.values.location_master import LocationMaster
from rackzone.values.rack import Rack
from rackzone.values.slots import Slot

_NEEDED = ("location", "tier", "column", "side")
_COLUMNS = ("location", *Slot._fields, "blocked")
_OPEN = frozenset(("", "no", "n", "false", "0", "0.0", "-", "nein", "falsch", "non", "faux", "nee", "falso"))


def read_locations(path: str | os.PathLike[str]) -> LocationMaster:
    """Read a location master, for `Rack(locations=...)`. In a scenario file, `rack.locations` takes the path itself.

    Args:
        path: A CSV, Excel or Parquet file with a row for each slot. It has the columns `location`, `tier`, `column`
            and `side`, and perhaps `aisle`, `depth` and `blocked`. A slot is blocked unless that cell is blank or
            says no. A slot that the file lacks does not exist.

    Returns:
        The file's contents. They are checked against the rack when a `Rack` is built with them.

    Raises:
        InputError: If the file cannot be read, lacks a column, or has a slot without a code.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("master.csv").write_text("location,tier,column,side\\nA7,1,1,left\\nB3,1,1,right\\n")
        >>> values = {"rack.location_code": None, "rack.locations": rz.read_locations("master.csv")}
        >>> rz.load_scenario("aisle.toml").with_values(values).location_table.codes([0, 1])
        ['A7', 'B3']
    """
    from rackzone.io.order_options import OrderOptions
    from rackzone.io.orders.columns import available, matches
    from rackzone.io.orders.loading import load_rows
    from rackzone.io.orders.names import role_of
    from rackzone.io.orders.stock_slots import cell_texts, field_text
    from rackzone.io.tables.header import HeaderHints
    from rackzone.io.tables.opening import open_table
    from rackzone.io.tables.wording import refusal

    expect("path", path, str, os.PathLike)
    path = Path(path)
    with open_table([path], HeaderHints(role_of, "location", (), _NEEDED, None, "sheet", None)) as table:
        columns = {name: column for name in _COLUMNS for column in matches(table, name)[:1]}
        if lacking := [name for name in _NEEDED if name not in columns]:
            remedy = "Give it the columns location, aisle, tier, column and side, and perhaps depth and blocked."
            raise refusal(f"there is no column '{lacking[0]}'. {available(table)}", remedy)
        loaded = load_rows(
            table, {"sku": columns["location"]}, OrderOptions(), dict.fromkeys(columns.values(), math.inf)
        )
        cells = {name: loaded.cells[column] for name, column in columns.items()}
        # Docks and other locations outside the rack have no tier and no column. A long export may repeat its headings.
        slots = ~(cells["tier"].blank & cells["column"].blank) & ~cells["tier"].matching("tier")
        if not slots.any():
            raise refusal("no row has a tier and a column.", "List each slot of the rack in a row of its own.")
        if (nameless := slots & cells["location"].blank).any():
            place = table.place(int(nameless.argmax()), columns["location"])
            raise refusal(f"{place} is blank.", "Give the slot its code, or delete the row if there is no such slot.")
        texts = {name: cell_texts(column, slots, field_text) for name, column in cells.items()}
        rows = np.fromiter(map(table.row_number, np.flatnonzero(slots).tolist()), np.int64)
    marks = texts.pop("blocked", np.full(len(rows), "", dtype=object))
    blocked = np.array([mark.casefold() not in _OPEN for mark in marks.tolist()], dtype=bool)
    return LocationMaster(texts.pop("location"), texts, blocked, rows, path.name, os.path.abspath(path))


def master_beside(rack: Rack) -> dict[str, Writer]:
    """By file name: the copy of the rack's location master that a folder of results keeps. Empty without one."""
    master: LocationMaster | None = rack.locations
    if master is None:
        return {}
    columns = {"location": master.locations, **master.cells, "blocked": np.where(master.blocked, "yes", "")}

    def write(path: Path) -> None:
        write_csv(path, [list(columns), *zip(*(column.tolist() for column in columns.values()), strict=True)])

    return {LOCATIONS: write}
