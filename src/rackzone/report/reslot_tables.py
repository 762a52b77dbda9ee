"""A review's tables as text, for the terminal, the report and the page alike."""

import numpy as np

from rackzone.report.stock_aisles import aisle_table
from rackzone.report.tables import Table
from rackzone.upkeep.review import AisleReview

_WEEKS = 8  # rows at most


def week_table(found: AisleReview) -> Table:
    """The gain week by week. A long review period shows only some of its weeks."""
    shown = np.unique(np.linspace(0, len(found.weeks) - 1, min(len(found.weeks), _WEEKS)).round().astype(int))
    weeks = [found.weeks[number] for number in shown]
    rows = [[f"{week.week}", f"{week.with_moves:+z.1%}", f"{week.without_moves:+z.1%}"] for week in weeks]
    title = f"Gain over no zoning ({found.unzoned_throughput:,.0f} totes/h)"
    return Table(title, ["Week", "With the moves", "Without"], rows)


def move_table(found: AisleReview, first: int = 10) -> Table | None:
    """The first moves, or None without any."""
    moves = found.moves[:first]
    rows = [[f"{m.step}", m.sku, m.source, m.target, f"{m.from_zone} to {m.to_zone}", m.why] for m in moves]
    title = "The moves" if len(moves) == len(found.moves) else f"The first {len(moves)} of {len(found.moves):,} moves"
    return Table(title, ["Step", "SKU", "From", "To", "Zone", "Why"], rows, 6) if rows else None


def change_table(found: AisleReview, first: int = 10) -> Table | None:
    """The first changes of zone, or None without any."""
    changes = (found.changes or ())[:first]
    rows = [[change.sku, change.old_zone or "", change.new_zone, change.why] for change in changes]
    total = len(found.changes or ())
    title = "Changes of zone" if len(rows) == total else f"The first {len(rows)} of {total:,} changes of zone"
    return Table(title, ["SKU", "Old zone", "New zone", "Why"], rows, 4) if rows else None


def stock_table(found: AisleReview) -> Table:
    """How far each zone is from holding its own totes, today and after the moves."""
    totes, rows = found._workings.totes, []
    places = (totes.today.zone, found._workings.after.zone)
    for number, zone in enumerate(found.zones):
        own = totes.home == number
        there = [(own & (where == number)).sum() for where in places]
        free = [totes.usable_slots[number] - (where == number).sum() for where in places]
        rows.append([zone.name, *(f"{count:,}" for count in (own.sum(), *there, *free))])
    headings = ["Zone", "Belong there", "Of them there", "After the moves", "Free slots", "After the moves"]
    return Table("Totes", headings, rows)


def aisles_table(found: AisleReview) -> Table | None:
    """Each aisle today, and its share of the lines after any moves between aisles. None for a single aisle."""
    return aisle_table(found._workings.aisles, shares_after(found))


def shares_after(found: AisleReview) -> tuple[float, ...] | None:
    """The aisles' shares of the lines after the moves, if those change them."""
    return found.line_shares_after_moves if found.moves_between_aisles else None
