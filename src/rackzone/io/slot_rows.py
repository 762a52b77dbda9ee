"""The rows of slots.csv: every slot that exists, with its zone and the site's code for it."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from rackzone.io.sheets import Listing, Syntax
from rackzone.values.layout import SIDES, Layout
from rackzone.values.location_table import MasterTable, PatternTable
from rackzone.values.rack import Rack
from rackzone.values.scenario import Scenario

# Characters from Unicode's private use area hold the place of the fields that differ from tier to tier.
_AISLE, _TIER, _RACKS = "\ue000", "\ue001", ("\ue002", "\ue003")
_CHUNK = 50_000  # rows of a location master that are spelt at once


def slot_rows(scenario: Scenario, layout: Layout, zone_names: Sequence[str]) -> Listing:
    """Columns are the real ones. The aisle and the depth are listed where there is more than one.

    The location is listed where the rack has codes, and a column `blocked` where its location master blocks a slot.
    """
    rack, table, zones = scenario.rack, scenario.location_table, scenario.zone_grid(layout)
    header = [*["aisle"] * (rack.aisles > 1), "tier", "column", "side", *["depth"] * (rack.depth > 1), "zone"]
    header += ["location"] * (table is not None)
    if isinstance(table, MasterTable):
        header += ["blocked"] * bool(len(table.blocked))
        return Listing(header, table.slot_count, lambda syntax: _listed_slots(table, zones, zone_names, header, syntax))
    pattern = table if isinstance(table, PatternTable) else None
    return Listing(header, rack.slots, lambda syntax: _all_slots(rack, pattern, zones, zone_names, syntax))


def _listed_slots(
    table: MasterTable, zones: np.typing.NDArray[np.int8], names: Sequence[str], header: list[str], syntax: Syntax
) -> Iterator[str]:
    for start in range(0, len(table.listed), _CHUNK):
        numbers = table.listed[start : start + _CHUNK]
        aisle, tier, column, side, depth = table.shape.slots_at(numbers).T
        columns = {
            "aisle": aisle.tolist(),
            "tier": tier.tolist(),
            "column": column.tolist(),
            "side": [SIDES[each] for each in side.tolist()],
            "depth": depth.tolist(),
            "zone": [names[zone] for zone in zones[tier - 1, column - 1].tolist()],
            "location": table.codes(numbers),
            "blocked": np.where(np.isin(numbers, table.blocked), "yes", "no").tolist(),
        }
        yield "".join(map(syntax.row, zip(*(columns[name] for name in header), strict=True)))


def _all_slots(
    rack: Rack, table: PatternTable | None, zones: np.typing.NDArray[np.int8], names: Sequence[str], syntax: Syntax
) -> Iterator[str]:
    """The rows can be millions, so each tier's are spelt from pieces that all tiers share."""

    def cells(*values: object) -> str:
        return syntax.between.join(map(syntax.cell, values))

    places = list(product(range(1, rack.columns + 1), SIDES, range(1, rack.depth + 1)))
    middles = [cells(column, side, *[depth] * (rack.depth > 1)) + syntax.between for column, side, depth in places]
    tails, written = [syntax.end] * len(places), {}
    if table is not None:
        stand_ins = {"aisle": [_AISLE], "tier": [_TIER], "rack": _RACKS}
        tails = [syntax.between + cells(code) + syntax.end for code in table.codes(range(len(places)), stand_ins)]
        written = {name: table.written(name) for name in stand_ins if name in table.pattern.names}
    pieces = [piece for middle, tail in zip(middles, tails, strict=True) for piece in ("", middle, "", tail)]
    zone_cells = np.array([cells(name) for name in names], dtype=object)
    for aisle, tier in product(range(rack.aisles), range(rack.tiers)):
        pieces[::4] = [syntax.start + cells(*[aisle + 1] * (rack.aisles > 1), tier + 1) + syntax.between] * len(places)
        pieces[2::4] = zone_cells[np.repeat(zones[tier], len(SIDES) * rack.depth)].tolist()
        rows = "".join(pieces)
        racks = (("rack", stand_in, len(SIDES) * aisle + side) for side, stand_in in enumerate(_RACKS))
        for name, stand_in, index in (("aisle", _AISLE, aisle), ("tier", _TIER, tier), *racks):
            rows = rows.replace(stand_in, written[name][index]) if name in written else rows
        yield rows
