"""A replayed day's table."""

from rackzone.advice.zone_extents import extents
from rackzone.replays.figures import DayFigures
from rackzone.replays.wording import NAMES, clock, day_name, duration
from rackzone.report.tables import Table
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario


def wait_table(found: DayFigures) -> Table:
    """A row per layout."""
    rows = [
        [
            NAMES[name],
            _zones(found.scenario, waits.layout),
            *(duration(seconds) for seconds in (waits.median_wait, waits.p95_wait, waits.overtime)),
            clock(found.last_line + waits.overtime),
        ]
        for name, waits in found.compared.items()
    ]
    title = f"{day_name(found)} {found.day.year}: {found.lines:,} line{'s' * (found.lines > 1)}"
    headings = ["Zoning", "Columns×tiers", "Median wait", "95th percentile", "Overtime", "Last tote"]
    return Table(f"{title}, the last at {clock(found.last_line)}", headings, rows, 2)


def _zones(scenario: Scenario, layout: Layout) -> str:
    """The real columns and tiers of each zone but the last, such as "72-129×1-5; 44-157×1-14"."""
    if layout.zones > 1 and layout.rectangles is None:
        return str(layout)
    return "; ".join(f"{extent.columns}×{extent.tiers}" for extent in extents(scenario, layout)[:-1])
