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
    """One day's waits and overtime in s, beside those of `unzoned` and `today`, and the `headroom` for growth."""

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
            "open_totes": self.scenario.open_totes,
            "day": self.day.isoformat(),
            "growth": self.growth,
            "lines": self.lines,
            "last_line": self.last_line,
            **times(self),
            "headroom": self.headroom,
            "unzoned": times(self.unzoned),
            "today": self.today and times(self.today),
            "layout": self.scenario.rack.layout_dict(self.layout),
            "backlog": {"times": list(self.times)} | {name: w and list(w.backlog) for name, w in backlogs.items()},
            "assumptions": list(wording.assumptions(self)),
            "notes": list(self.scenario.notes),
            "warnings": list(self.warnings),
        }
