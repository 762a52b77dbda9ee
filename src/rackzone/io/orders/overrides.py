"""The planner's exceptions: SKUs that are fixed to a zone, or take another's history."""

import difflib
from pathlib import Path

from rackzone.errors import InputError
from rackzone.io.orders.columns import available, choose_columns, matches
from rackzone.io.orders.ids import sku_id
from rackzone.io.orders.names import role_of
from rackzone.io.tables.header import Sought
from rackzone.io.tables.opening import open_table, reading
from rackzone.io.tables.remarks import Remarks, quoted
from rackzone.io.tables.table import CODED
from rackzone.values.upkeep import Overrides


def read_overrides(path: Path, skus: list[str]) -> Overrides:
    known, sought = set(skus), Sought(role_of, "sku", (), ("zone", "like"), None, "--sheet", None)
    found: dict[str, dict[str, str]] = {"zone": {}, "like": {}}
    rows: dict[str, int] = {}
    with reading(path), open_table(path, sought, Remarks()) as table:
        columns = {name: column for name in found for column in matches(table, name)[:1]}
        if not columns:
            raise InputError(f"there is no column 'zone' or 'like'. {available(table)} Add one.")
        columns["sku"] = choose_columns(table, {"sku": None}, Remarks())["sku"]
        cells: dict[str, list[str]] = {name: [] for name in columns}
        for chunk in table.chunks(dict.fromkeys(columns.values(), CODED)):
            for name, column in columns.items():
                cells[name] += [sku_id(chunk[column].cells[code]) for code in chunk[column].codes]  # type: ignore
        for index, sku in enumerate(cells.pop("sku")):
            row, said = table.row_number(index), {name: cells[name][index] for name in cells if cells[name][index]}
            if not sku and not said:
                continue
            if not sku or len(said) != 1:
                raise InputError(f"row {row:,}: give a SKU, and either its zone or the SKU that it is like.")
            if rows.setdefault(sku, row) != row:
                raise InputError(f"row {row:,}: SKU {quoted(sku)} is in row {rows[sku]:,} too. Keep one of them.")
            if (needed := said.get("like", sku)) not in known:
                near = "".join(f" Did you mean {quoted(id_)}?" for id_ in difflib.get_close_matches(needed, skus, 1))
                raise InputError(f"row {row:,}: there is no SKU {quoted(needed)}.{near}")
            for name, value in said.items():
                found[name][sku] = value
    return Overrides(found["zone"], found["like"], rows, str(path))
