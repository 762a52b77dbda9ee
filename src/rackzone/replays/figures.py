"""What a replayed day showed. Times are in s, and each is the mean of several runs."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario


class StatedController(NamedTuple):
    """The scenario's own controller, where the day was replayed under another lift policy."""

    lift_policy: str
    gain: float | None  # of the layout over no zoning under that controller, in steady running; None without zones


@dataclass(frozen=True)
class Waits:
    """The day under one layout. A line waits from its own time until its tote is at the I/O point.

    Attributes:
        layout: The zones.
        median_wait: The median of the lines' waits, in s.
        p95_wait: The wait that 19 lines in 20 do not pass, in s.
        overtime: The time from the day's last line to its last delivery, in s.
        backlog: The lines that wait in all aisles, at each of the replay's `times`.
    """

    layout: Layout
    median_wait: float
    p95_wait: float
    overtime: float
    backlog: tuple[float, ...] = field(repr=False)


@dataclass(frozen=True)
class DayFigures(Waits):
    """A replay's findings. `Replay` adds their sentences, and describes them."""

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
    line_shares: tuple[float, ...] = field(default=(), repr=False)  # by aisle
    _located: bool = field(default=False, repr=False)  # the lines went to the aisles that hold their SKUs
    _stated: StatedController | None = field(default=None, repr=False)
    _measured: str | None = field(default=None, repr=False)  # a sentence on the measurements that were heeded
    _open_totes: int | None = field(default=None, repr=False)  # as replayed; a measurement may have corrected them

    @property
    def compared(self) -> dict[str, Waits]:
        """The waits named "unzoned", "today" and "zoned". A layout that repeats an earlier one is left out."""
        named = {"unzoned": self.unzoned, "today": self.today, "zoned": self if self.layout.zones > 1 else None}
        return {name: waits for name, waits in named.items() if waits is not None}
