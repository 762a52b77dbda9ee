"""A replayed day's table."""

from rackzone.replays.figures import DayFigures
from rackzone.replays.wording import NAMES, clock, day_name, duration
from rackzone.report.tables import Table


def wait_table(found: DayFigures) -> Table:
    """A row per layout."""
    rows = [
        [
            NAMES[name],
            str(waits.layout) if waits.layout.zones > 1 else "",
            *(duration(seconds) for seconds in (waits.median_wait, waits.p95_wait, waits.overtime)),
            clock(found.last_line + waits.overtime),
        ]
        for name, waits in found.compared.items()
    ]
    title = f"{day_name(found)} {found.day.year}: {found.lines:,} line{'s' * (found.lines > 1)}"
    headings = ["Zoning", "Columns×tiers", "Median wait", "95th percentile", "Overtime", "Last tote"]
    return Table(f"{title}, the last at {clock(found.last_line)}", headings, rows, 2)
