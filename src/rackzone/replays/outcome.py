"""What `replay` returns: a day's figures, with their sentences and their JSON."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from rackzone import __version__
from rackzone.replays import wording
from rackzone.replays.figures import DayFigures, Waits
from rackzone.values.scenario import FORMAT

if TYPE_CHECKING:
    import pandas as pd

_TIMES = ("median_wait", "p95_wait", "overtime")


@dataclass(frozen=True)
class Replay(DayFigures):
    """One day's lines, run through a layout at their own times. `replay` returns it.

    Times are in s, and each figure is the mean of several runs. Pass it to `export` for a report.

    Attributes:
        day: The day that was replayed.
        lines: Its lines in all aisles, after growth.
        median_wait: The median time from a line to its tote's arrival at the I/O point.
        p95_wait: The wait that 19 lines in 20 do not pass.
        overtime: The time from the day's last line to its last delivery.
        unzoned: The same three figures without zones.
        today: The same for today's layout, or None unless that is a third layout.
        headroom: The growth, as a factor, at which `p95_wait` is that of the unzoned aisle without growth. It is None
            if no growth from 0.01 to 100 gives that.
        line_shares: Each aisle's share of the day's lines.
        backlog: The lines that wait at each of `times`, which count from the day's midnight.

    Example:
        >>> scenario = rz.load_scenario("aisle.toml", "synthetic_orders.csv")
        >>> day = rz.replay(scenario, rz.Layout([(115, 14), (160, 25)]), open_totes=50)
        >>> list(day.to_frame().columns)
        ['time', 'unzoned', 'zoned']
    """

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a planner should know before acting on it."""
        return (*self.scenario.warnings, *wording.warnings(self))

    def summary(self) -> str:
        """The answer, the waits and the headroom, in plain sentences."""
        return "\n".join([wording.answer(self), *wording.detail(self), *wording.assumptions(self), *self.warnings])

    def to_frame(self) -> "pd.DataFrame":
        """The backlog: a row per `time`, and a column per layout."""
        import pandas as pd

        times = pd.Timestamp(self.day) + pd.to_timedelta(list(self.times), unit="s")
        return pd.DataFrame({"time": times} | {name: waits.backlog for name, waits in self.compared.items()})

    def to_dict(self) -> dict[str, Any]:
        """What `rackzone replay --json` prints."""

        def times(waits: Waits) -> dict[str, float]:
            return {name: getattr(waits, name) for name in _TIMES}

        backlogs = {"zoned": self, "unzoned": self.unzoned, "today": self.today}
        return {
            "format": FORMAT,
            "version": __version__,
            "seed": self.seed,
            "open_totes": self._open_totes,
            "stated_controller": self._stated and self._stated._asdict(),
            "day": self.day.isoformat(),
            "growth": self.growth,
            "lines": self.lines,
            "line_shares": list(self.line_shares),
            "last_line": self.last_line,
            **times(self),
            "headroom": self.headroom,
            "unzoned": times(self.unzoned),
            "today": self.today and times(self.today),
            "layout": self.scenario.rack.layout_dict(self.layout),
            "backlog": {"times": list(self.times)} | {name: w and list(w.backlog) for name, w in backlogs.items()},
            "assumptions": list(map(str, wording.assumptions(self))),
            "notes": [str(note) for note in (*self.scenario.notes, self._measured) if note],
            "warnings": list(map(str, self.warnings)),
        }
