"""What `reslot` returns: a review's findings, with their sentences and their JSON."""

from dataclasses import asdict, dataclass
from typing import Any

from rackzone import __version__
from rackzone.advice.overrides import cost_of_fixed
from rackzone.upkeep import wording
from rackzone.upkeep.review import AisleReview
from rackzone.upkeep.warnings import review_warnings
from rackzone.values.lift_ends import lift_ends
from rackzone.values.scenario import FORMAT


@dataclass(frozen=True, eq=False)
class Reslotting(AisleReview):
    """The moves from today's stock into a layout's zones, and what they buy. `reslot` returns it.

    Throughputs are in totes/h. They are those of the average aisle, unless their name has "system" in it. Gains are
    fractions, over no zoning. Pass it to `export` for the report and the lists.

    Attributes:
        moves: The moves in the order in which they are to be made, the most useful first.
        gain: The gain until the next review, with the moves.
        throughput: The throughput until the next review, with the moves.
        throughput_without_moves: The same if picks alone sort the rack.
        system_throughput: What all aisles give until the next review, at the pace of the busiest.
        today_throughput: The throughput from where the totes are today.
        settled_throughput: The throughput if every tote were in its zone.
        unzoned_throughput: The throughput without zones.
        aisles: Each aisle's `line_share`, `fill` and `throughput` today.
        weeks: The gain in each of the coming weeks, with the moves and without.
        by_moves: The gain for shorter and longer lists.
        move_hours: The hours of aisle time that the moves take, added up over the aisles.
        hours_saved: The hours that they save until the next review.
        payback_days: The days until they have saved as much as they took, or None.
        changes: The SKUs that change zone since the last review, or None without one.
        carried_out: How much of the last review's list was carried out, or None.
        promise: The last review's promised gain beside a simulation of the lines since, or None.
        redraw: Other zones that would add at least 2 points of gain, or None.

    Example:
        >>> options = rz.OrderOptions(stock="synthetic_stock.csv")
        >>> scenario = rz.load_scenario("aisle.toml", "synthetic_orders.csv", options)
        >>> found = rz.reslot(scenario, rz.Layout([(97, 10), (199, 20)]), moves=50)
        >>> found.throughput > found.throughput_without_moves
        True
    """

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a planner should know before handing the list on."""
        return tuple(review_warnings(self))

    def summary(self) -> str:
        """The answer, its grounds and the warnings, in plain sentences."""
        return "\n".join([wording.answer(self), *wording.details(self), *self.warnings])

    def to_dict(self) -> dict[str, Any]:
        """What `rackzone reslot --json` prints. The lists themselves are files, which `export` writes."""
        work, rack, redraw, ends = self._workings, self.scenario.rack, self.redraw, lift_ends(self.scenario)
        return {
            "format": FORMAT,
            "version": __version__,
            "seed": self.seed,
            "lift_policy": self.lift_policy,
            "open_totes": work.judged.open_totes,
            "review_days": self.review_days,
            "zones": [asdict(zone) for zone in self.zones],
            "layout": rack.layout_dict(self.layout),
            "new_sku_zone": self.new_sku_zone,
            "moves": len(self.moves),
            "moves_between_aisles": self.moves_between_aisles,
            "gain": self.gain,
            "throughput": self.throughput,
            "system_throughput": self.system_throughput,
            "throughput_without_moves": self.throughput_without_moves,
            "system_throughput_without_moves": self.system_throughput_without_moves,
            "today_throughput": self.today_throughput,
            **work.aisles.to_dict(),
            "line_shares_after_moves": list(self.line_shares_after_moves),
            "settled_throughput": self.settled_throughput,
            "unzoned_throughput": self.unzoned_throughput,
            "slots": work.stock.counts_dict(),
            "nearest_location": ends and ends.nearest,
            "furthest_location": ends and ends.furthest,
            "weeks": [asdict(week) for week in self.weeks],
            "by_moves": [asdict(budget) for budget in self.by_moves],
            "move_hours": self.move_hours,
            "hours_saved": self.hours_saved,
            "payback_days": self.payback_days,
            "changes": None if self.changes is None else len(self.changes),
            "carried_out": self.carried_out and self.carried_out.to_dict(),
            "promise": self.promise and asdict(self.promise),
            "redraw": redraw and {"layout": rack.layout_dict(redraw.layout), "gain": redraw.gain},
            "cost_of_fixed": cost_of_fixed(work.judged, self.layout, self.lift_policy),
            "notes": [str(note) for note in (*self.scenario.notes, work.measured) if note],
            "warnings": list(map(str, self.warnings)),
        }
