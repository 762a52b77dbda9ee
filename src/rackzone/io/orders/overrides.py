"""The planner's exceptions: SKUs that are fixed to a zone, or take another's history."""

import difflib
import math
from pathlib import Path

from rackzone.io.order_options import OrderOptions
from rackzone.io.orders.columns import available, choose_columns, matches
from rackzone.io.orders.doubts import Remarks
from rackzone.io.orders.ids import folded, sku_id
from rackzone.io.orders.loading import load_rows
from rackzone.io.orders.names import role_of
from rackzone.io.tables.header import HeaderHints
from rackzone.io.tables.opening import open_table
from rackzone.io.tables.wording import quoted, refusal
from rackzone.values.upkeep import Overrides


def read_overrides(path: Path, skus: list[str], folds: bool) -> Overrides:
    spelling, places = folded if folds else str, dict[str, int]()
    known, found = {spelling(sku): sku for sku in skus}, {"zone": dict[str, str](), "like": {}}
    with open_table([path], HeaderHints(role_of, "sku", (), ("zone", "like"), None, "sheet", None)) as table:
        columns = {name: column for name in found for column in matches(table, name)[:1]}
        if not columns or "sku" not in map(role_of, table.headings):
            raise refusal(available(table), "Give it a column 'sku', and one 'zone' or 'like'.")
        if not table.header.sample:
            return Overrides({}, {}, {}, path.name)
        roles = choose_columns(table, {"sku": None}, Remarks(), ())
        rows = load_rows(table, roles, OrderOptions(), dict.fromkeys(columns.values(), math.inf))
        for index, sku in enumerate(known.get(spelling(rows.ids[code]), rows.ids[code]) for code in rows.sku):
            cells = {name: sku_id(rows.cells[c].cells[rows.cells[c].codes[index]]) for name, c in columns.items()}
            row, said = table.row_number(index), {name: cell for name, cell in cells.items() if cell}
            if not sku and not said:
                continue
            if not sku or len(said) != 1:
                raise refusal(f"row {row:,}: give a SKU, and either its zone or the SKU that it is like.")
            if places.setdefault(sku, row) != row:
                raise refusal(f"row {row:,}: SKU {quoted(sku)} is in row {places[sku]:,} too.", "Keep one of them.")
            if spelling(needed := said.get("like", sku)) not in known:
                near = "".join(f"Did you mean {quoted(id_)}?" for id_ in difflib.get_close_matches(needed, skus, 1))
                raise refusal(f"row {row:,}: there is no SKU {quoted(needed)}.", near)
            found[next(iter(said))][sku] = said.get("zone") or known[spelling(needed)]
    return Overrides(found["zone"], found["like"], places, path.name)
