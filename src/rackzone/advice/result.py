"""What `optimize` returns: its findings, with their sentences and their JSON."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from rackzone import __version__
from rackzone.advice import wording
from rackzone.advice.findings import Findings, with_layout
from rackzone.advice.overrides import cost_of_fixed
from rackzone.forecast.forecast import forecast
from rackzone.values.orders import Orders
from rackzone.values.scenario import FORMAT
from rackzone.values.validation import plain

if TYPE_CHECKING:
    import pandas as pd

_WITHOUT_STOCK = dict.fromkeys(("first_period", "aisles", "today_system_throughput"))


@dataclass(frozen=True)
class Result(Findings):
    """What `optimize` returns: the recommended zones, their gain, and how sure that is.

    Throughputs are in totes per hour of one aisle, and gains are fractions of the throughput without zones.

    Attributes:
        layout: The recommended zones.
        throughput, unzoned_throughput, gain: What they give on the demand that they were drawn for.
        expected: With orders, the `gain` and `throughput` on orders not yet seen, and the range `low` to `high`.
        system_throughput: The throughput of all aisles together.
        risk: None, or the believable cases in which the zones lose against today's, with a `safe_layout`.
        calibration: With measurements, the gain under each explanation, and its range `low` to `high`.
        by_zone_count: The best layout for each number of zones.
        recommendations: The same answer for each lift policy that was searched, by name.
        proven_optimal, bound: Whether no other rectangles are better, and the throughput that none can pass.
        from_stock: With located stock, the first review period's `throughput` and `gain`, and each aisle's load.
        evaluation: The formula's view of the layout, with its zones and tiers.
        backtest: Zones drawn from the earlier orders and scored on the later ones. It is run when first read.
        warnings: What to know before acting on the result.

    Example:
        >>> result = rz.optimize(rz.load_scenario("aisle.toml"), simulate=False)
        >>> print(result.summary())
        3 zones: about 556 totes/h, 17% more than without zones (474).
        ...
    """

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a planner should know before acting on the result."""
        return tuple(wording.warnings(self))

    def summary(self) -> str:
        """The answer, how sure it is, and which layout suits which controller, in plain sentences."""
        lead = [wording.answer(self), *wording.certainty(self), *wording.measurement(self), wording.refreshing(self)]
        steps = wording.next_steps(self)
        return "\n".join(filter(None, [*lead, *wording.advice(self), *self.warnings, *steps]))

    def to_frame(self) -> "pd.DataFrame":
        """A row per zone count."""
        import pandas as pd

        frame = pd.DataFrame([vars(row) | {"layout": str(row.layout)} for row in self.by_zone_count])
        return frame.assign(gain=frame["throughput"] / self.unzoned_throughput - 1)

    def to_dict(self) -> dict[str, Any]:
        """What `rackzone optimize --json` prints."""
        rack, orders, upkeep = self.scenario.rack, self.scenario.demand, self.scenario.upkeep
        zones = [asdict(zone) for zone in self.evaluation.zones]
        if self._settings.policy.serves_all:
            zones = [zone | {"delivered_share": zone["order_share"]} for zone in zones]
        backtest = self.backtest and vars(self.backtest) | {"rows": [with_layout(r, rack) for r in self.backtest.rows]}
        return {
            "format": FORMAT,
            "version": __version__,
            "seed": self.seed,
            "lift_policy": self.lift_policy,
            "open_totes": self.aisle.open_totes,
            "zones": zones,
            **self.recommendation.to_dict(rack, self.aisles_worth),
            "expected": self.expected and asdict(self.expected),
            "new_sku_zone": self.new_sku_zone,
            "ageing": [asdict(row) for row in self.ageing],
            "half_life_days": forecast(orders, upkeep).half_life_days if isinstance(orders, Orders) else None,
            "cost_of_fixed": cost_of_fixed(self.aisle, self.layout, self.lift_policy),
            "bound": self.bound,
            "recommendations": {
                policy: found.to_dict(rack, self.aisles_worth) for policy, found in self.recommendations.items()
            },
            "by_open_totes": [asdict(row) for row in self.by_open_totes],
            "around_io": self.around_io and vars(self.around_io) | {"rectangles": plain(self.around_io.rectangles)},
            "relocations": self.evaluation.relocations,
            "relocation_time": self.evaluation.relocation_time,
            "backtest": backtest,
            "slots_changed": self.slots_changed,
            "stopped": self.stopped,
            **(self.from_stock.to_dict() if self.from_stock else _WITHOUT_STOCK),
            "calibration": self.calibration and self.calibration.to_dict(),
            "risk": self.risk and self.risk.to_dict(rack),
            "notes": list(map(str, self.scenario.notes)),
            "warnings": list(map(str, self.warnings)),
        }
