"""What `reslot` returns: a review, with its sentences and its JSON."""

from dataclasses import asdict, dataclass
from typing import Any

from rackzone import __version__
from rackzone.advice.overrides import cost_of_fixed
from rackzone.upkeep import wording
from rackzone.upkeep.review import AisleReview
from rackzone.values.scenario import FORMAT


@dataclass(frozen=True, eq=False)
class Reslotting(AisleReview):
    """The moves into a layout's zones, best first, and what they buy."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a planner should know before handing the list on."""
        return tuple(wording.warnings(self))

    def summary(self) -> str:
        """The answer and its grounds, in plain sentences."""
        return "\n".join([wording.answer(self), *wording.details(self), *self.warnings])

    def to_dict(self) -> dict[str, Any]:
        """What `rackzone reslot --json` prints. The lists themselves are files."""
        scenario, rack, redraw = self.scenario, self.scenario.rack, self.redraw
        return {
            "format": FORMAT,
            "version": __version__,
            "seed": self.seed,
            "lift_policy": self.lift_policy,
            "open_totes": scenario.open_totes,
            "review_days": self.review_days,
            "zones": [asdict(zone) for zone in self.zones],
            "layout": rack.layout_dict(self.layout),
            "new_sku_zone": self.new_sku_zone,
            "moves": len(self.moves),
            "gain": self.gain,
            "throughput": self.throughput,
            "system_throughput": self.throughput * rack.aisles,
            "throughput_without_moves": self.throughput_without_moves,
            "today_throughput": self.today_throughput,
            "settled_throughput": self.settled_throughput,
            "unzoned_throughput": self.unzoned_throughput,
            "weeks": [asdict(week) for week in self.weeks],
            "by_moves": [asdict(budget) for budget in self.by_moves],
            "move_hours": self.move_hours,
            "hours_saved": self.hours_saved,
            "payback_days": self.payback_days,
            "changes": None if self.changes is None else len(self.changes),
            "promise": self.promise and asdict(self.promise),
            "redraw": redraw and {"layout": rack.layout_dict(redraw.layout), "gain": redraw.gain},
            "cost_of_fixed": cost_of_fixed(scenario, self.layout, self.lift_policy),
            "notes": list(scenario.notes),
            "warnings": list(self.warnings),
        }
