"""What `design` returns: its findings, with their sentences, their table and their JSON."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rackzone import __version__
from rackzone.io.export import write_results
from rackzone.messages import Wording
from rackzone.report.byline import Byline
from rackzone.runtime.progress import Watch
from rackzone.sizing import wording
from rackzone.sizing.findings import Findings
from rackzone.sizing.tables import design_records
from rackzone.values.scenario import FORMAT

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Sizing(Findings):
    """The answer to a tender, as `design` returns it. `export` writes its report and its files.

    Attributes:
        tender: The requirements and the offers that it answers.
        best: The cheapest `Design` that does the job, or None.
        best_unzoned: The cheapest that does it without any zones, or None.
        by_offer: The cheapest design of each offer that can do the job, in the order of the offers.
        too_slow: For each other offer, the fastest design that fits the hall, if any does.
        limits: For each limit of the hall: its `key` and `limit`, whether it `binds`, the better design that
            exceeds it least (`first_beyond`), the cheapest design without it (`best_without`), and its `saving`.
        front: The designs that are faster than every cheaper one, up to `front_end`.
        front_end: The price, or without prices the shuttles, from which designs were not examined for the front.
            It is None if all were.
        nearest: If there is no best design, the one that comes nearest. `failing` then names the requirement.
        designs: Every design in the hall that had to be judged, with the cheapest first.
        fitting: How many designs hold the slots and fit the hall.
        stopped: "timeout" if the time ran out, and otherwise None.
        notes, warnings: How the orders were read, and what a buyer should know before acting on the answer.

    >>> from dataclasses import replace
    >>> tender = rz.Tender(slots=4_000, throughput=600, max_length=30, max_height=8)
    >>> sizing = rz.design(replace(rz.load_scenario("aisle.toml"), design=tender))
    >>> sizing.best.shuttles <= sizing.best_unzoned.shuttles
    True
    >>> bool(sizing.to_frame()["meets"].any())
    True
    """

    def summary(self) -> str:
        """The answer in plain sentences: the best design, what zoning saves, the limits and what more money buys."""
        parts = (wording.answer, wording.zoning, wording.limits, wording.less_money, wording.more_money)
        return "\n".join([*(sentence for part in parts for sentence in part(self)), *self.warnings])

    def to_frame(self) -> "pd.DataFrame":
        """A row for each of `designs`, with the columns of designs.csv."""
        import pandas as pd

        headings, records = design_records(self)
        return pd.DataFrame(records, columns=headings).astype({"on_front": "boolean"})

    def to_dict(self) -> dict[str, Any]:
        """What `rackzone design --json` prints."""
        single = {"best": self.best, "best_unzoned": self.best_unzoned, "nearest": self.nearest}
        lists = {"by_offer": self.by_offer, "too_slow": self.too_slow, "front": self.front}
        return {
            "format": FORMAT,
            "version": __version__,
            "seed": self._seed,
            **{name: design and design.to_dict() for name, design in single.items()},
            "failing": self.failing,
            "limits": [limit.to_dict() for limit in self.limits],
            **{name: [design.to_dict() for design in designs] for name, designs in lists.items()},
            "front_end": self.front_end,
            "fitting": self.fitting,
            "stopped": self.stopped,
            "notes": [str(note) for note in self.notes],
            "warnings": [str(warning) for warning in self.warnings],
        }


def _write_sizing(found: Sizing, folder: Path, _: Watch, words: Wording, byline: Byline | None = None) -> list[Path]:
    from rackzone.sizing.files import write_files  # it loads matplotlib, which takes time

    return write_files(found, found.to_dict(), folder, words, byline)


# mypy reaches this line before it knows the function's type, since both modules import the package's version.
write_results.register(Sizing, _write_sizing)  # type: ignore[has-type, unused-ignore]
