"""The rows of slots.csv. They can be millions, so each tier's are spelt from pieces that all tiers share."""

from collections.abc import Iterator, Sequence
from itertools import product

from rackzone.io.sheets import Listing, Syntax
from rackzone.values.layout import SIDES, Layout, zone_widths
from rackzone.values.location_code import LocationCode
from rackzone.values.rack import Rack

_STAND_INS = {"aisle": "\ue000", "tier": "\ue001"}  # from Unicode's private use area


def slot_rows(rack: Rack, layout: Layout, zone_names: Sequence[str]) -> Listing:
    """The aisle and the depth are listed where there is more than one, and the location where the rack has a code."""
    deep, several = rack.depth > 1, rack.aisles > 1
    code = LocationCode(rack.location_code, rack.side_codes) if rack.location_code else None
    places = list(product(range(1, rack.columns + 1), range(len(SIDES)), range(1, rack.depth + 1)))
    widths = (zone_widths(rack.zone_ends(layout)) * len(SIDES) * rack.depth).tolist()

    def text(syntax: Syntax) -> Iterator[str]:
        def cells(*values: object) -> str:
            return syntax.between.join(map(syntax.cell, values))

        middles = [cells(column, SIDES[side], *[depth] * deep) + syntax.between for column, side, depth in places]
        tails = [syntax.end] * len(places)
        if code:
            codes = (code.encode((0, 0, *place), **_STAND_INS) for place in places)
            tails = [f"{syntax.between}{cells(location)}{syntax.end}" for location in codes]
        pieces = [piece for middle, tail in zip(middles, tails, strict=True) for piece in ("", middle, "", tail)]
        for aisle, (tier, counts) in product(range(1, rack.aisles + 1), enumerate(widths, 1)):
            pieces[::4] = [syntax.start + cells(*[aisle] * several, tier) + syntax.between] * len(places)
            pieces[2::4] = [zone for name, n in zip(zone_names, counts, strict=True) for zone in [cells(name)] * n]
            rows = "".join(pieces)
            for name, number in (("aisle", aisle), ("tier", tier)) if code else ():
                rows = rows.replace(_STAND_INS[name], code.padded(name, number) if code else "")
            yield rows

    header = [*["aisle"] * several, "tier", "column", "side", *["depth"] * deep, "zone", *["location"] * bool(code)]
    return Listing(header, rack.slots, text)
