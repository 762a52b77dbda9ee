"""What a replayed day showed. Times are in s, and each is the mean of several runs."""

from dataclasses import dataclass, field
from datetime import date

from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario


@dataclass(frozen=True)
class Waits:
    """The day under one layout. A line waits from its own time until its tote is at the I/O point."""

    layout: Layout
    median_wait: float
    p95_wait: float
    overtime: float  # from the last line to the last delivery
    backlog: tuple[float, ...] = field(repr=False)  # the lines that wait, at each of `DayFigures.times`


@dataclass(frozen=True)
class DayFigures(Waits):
    """The day under the layout asked for, beside `unzoned`, and beside `today` where that is a third layout.

    `headroom` is the growth, as a factor, at which its 95th-percentile wait is the unzoned aisle's without growth.
    It is None where no growth from 0.01 to 100 gives that.
    """

    day: date
    growth: float
    lines: int  # after growth, in all aisles
    headroom: float | None
    unzoned: Waits
    today: Waits | None
    times: tuple[float, ...] = field(repr=False)  # from the day's midnight
    last_line: float = field(repr=False)  # the same
    seed: int = field(repr=False)
    scenario: Scenario = field(repr=False)
    _days_before: int = field(repr=False)  # that the orders cover
    _unknown_share: float = field(repr=False)  # of the lines, for SKUs that the ranking had not seen
    _at_once: bool = field(repr=False)  # all lines have one time

    @property
    def compared(self) -> dict[str, Waits]:
        """By name: unzoned, today and zoned, each where it is another layout than those before it."""
        named = {"unzoned": self.unzoned, "today": self.today, "zoned": self if self.layout.zones > 1 else None}
        return {name: waits for name, waits in named.items() if waits is not None}
