"""The answer to a tender in tables: those that people read, and the rows of designs.csv."""

import json
from typing import Any

from rackzone.report.tables import Table
from rackzone.sizing.findings import Design, Findings
from rackzone.sizing.wording import metres, money

_FIELDS = (
    *("offer", "aisles", "tiers", "columns", "price", "system_throughput", "half_width", "reserve", "meets"),
    *("unzoned_system_throughput", "unzoned_reserve", "slots", "shuttles", "lifts", "length", "height", "width"),
    "judged_by",
)


def design_records(found: Findings) -> tuple[list[str], list[list[Any]]]:
    """The headings of designs.csv, and a row for each design that was judged."""
    on_front = {design._identity for design in found.front}
    rows = [
        [
            *(getattr(design, name) for name in _FIELDS),
            None if found._is_past_front(design) else design._identity in on_front,
            design.layout.zones,
            None if design.layout.rectangles is None else json.dumps(design.layout.rectangles),
        ]
        for design in found.designs
    ]
    return [*_FIELDS, "on_front", "zones", "rectangles"], rows


def offer_table(found: Findings) -> Table | None:
    """The best design of each offer. None if there is only one offer, since the sentences then say it all."""
    if len(found.tender.offers) < 2:
        return None
    meeting = sorted(found.by_offer, key=lambda design: (design.price, design.shuttles, design.lifts))
    rows = [_row(found, design) for design in (*meeting, *found.too_slow)]
    shown = {design.offer for design in (*meeting, *found.too_slow)}
    headings = _headings(found)
    misfits = [offer.name for offer in found.tender.offers if offer.name not in shown]
    rows += [[name, "none fits", *[""] * (len(headings) - 2)] for name in misfits]
    title = f"Each offer's best{' or fastest' if found.too_slow else ''} design, and its reserve on the need"
    return Table(title, headings, rows, 3) if shown else None


def front_table(found: Findings) -> Table | None:
    """The front, from the cheapest design up."""
    rows = [_row(found, design) for design in found.front]
    return Table("Designs that are faster than every cheaper one", _headings(found), rows, 3) if rows else None


def _headings(found: Findings) -> list[str]:
    cost = "Price" if found.tender.priced else "Shuttles"
    return ["Offer", "Aisles×tiers", "L×H×W in m", cost, "Totes/h", "Reserve", "Unzoned reserve"]


def _row(found: Findings, design: Design) -> list[str]:
    return [
        design.offer,
        f"{design.aisles}×{design.tiers}",
        "×".join(metres(each) for each in (design.length, design.height, design.width) if each is not None),
        money(design.price) if found.tender.priced else f"{design.shuttles:,}",
        f"{design.system_throughput:,.0f}",
        f"{design.reserve:+.1%}",
        f"{design.unzoned_reserve:+.1%}",
    ]


def tender_table(found: Findings) -> Table:
    """The requirements and the offers, as they were given."""

    def listed(values: dict[str, Any]) -> str:
        return ", ".join(
            f"{name} {value:,}" if type(value) is int else f"{name} {value}" for name, value in values.items()
        )

    tender = found.tender
    rows = [["Needed", f"{tender.slots:,} slots and {tender.throughput:,.0f} totes/h"]]
    if found.limits:
        rows.append(
            ["Hall", ", ".join(f"{each.key.replace('_', ' ')} {metres(each.limit)} m" for each in found.limits)]
        )
    for offer in tender.offers:
        width = f"{metres(offer.width)} m wide" if offer.width else ""
        prices = f"prices: {listed(offer.prices)}" if offer.prices else ""
        rows.append([offer.name, "; ".join(filter(None, (width, listed(offer.values), prices)))])
    return Table("The tender", ["Part", "Values"], rows, 2)
