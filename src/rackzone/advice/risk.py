"""Whether the recommended zones lose against today's in a case that may well be the user's, and what is safe then."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from rackzone.calibration.robust import RobustZones
from rackzone.policies.policy import Policy
from rackzone.search.throughputs import Throughputs
from rackzone.values.layout import Layout
from rackzone.values.rack import Rack

_CHECKED = 4  # candidates for a safe layout that are simulated, the most promising first


@dataclass(frozen=True)
class Loss:
    """A case in which the recommended layout gives fewer totes/h than today's. `case` completes "If …"."""

    case: str
    throughput: float
    today_throughput: float


@dataclass(frozen=True)
class Risk:
    """The believable cases that lose, the worst first, and a layout that loses in none.

    That layout is today's own where no other was found. Its gain on today's runs from `safe_low` to `safe_high` over
    all the cases. Where the scenario has no layout, today's is no zoning.
    """

    losses: tuple[Loss, ...]
    safe_layout: Layout
    safe_low: float
    safe_high: float

    @classmethod
    def of(cls, losses: Iterable[Loss], safe_layout: Layout, safe_gains: Sequence[float]) -> "Risk":
        worst_first = sorted(losses, key=lambda loss: loss.throughput / loss.today_throughput)
        return cls(tuple(worst_first), safe_layout, min(safe_gains), max(safe_gains))

    def to_dict(self, rack: Rack) -> dict[str, Any]:
        """As it appears in the JSON output."""
        return vars(self) | {
            "losses": list(map(asdict, self.losses)),
            "safe_layout": rack.layout_dict(self.safe_layout),
        }


class ControllerCase(NamedTuple):
    """One controller that the aisle may have."""

    policy: Policy
    throughputs: Throughputs

    @property
    def words(self) -> str:
        """They complete "If …"."""
        limit = self.throughputs.scenario.open_totes
        return (
            f"your controller {self.policy.does}, with {limit:,} open totes"
            if limit
            else f"your lift {self.policy.does}"
        )

    def loss(self, layout: Layout, today: Layout) -> Loss | None:
        """None unless the layout falls short by more than the simulations' noise."""
        own, before = (self.throughputs.simulated(each, self.policy, brief=True) for each in (layout, today))
        loses = before.throughput - own.throughput > math.hypot(own.half_width, before.half_width)
        return Loss(self.words, own.throughput, before.throughput) if loses else None

    def gain(self, layout: Layout, today: Layout) -> float:
        own, before = (self.throughputs.simulated(each, self.policy, brief=True) for each in (layout, today))
        return own.throughput / before.throughput - 1

    def estimated_gain(self, layout: Layout, today: Layout) -> float:
        own, before = (self.policy.estimate(self.throughputs.scenario, each) for each in (layout, today))
        return own / before - 1


def controller_risk(
    cases: Sequence[ControllerCase], layout: Layout, today: Layout, candidates: Iterable[Layout]
) -> Risk | None:
    """The risk of drawing `layout` without knowing the controller. None if it loses under none of the cases."""
    losses = [loss for case in cases if (loss := case.loss(layout, today))]
    if not losses:
        return None
    others = [other for other in dict.fromkeys(candidates) if other not in (layout, today)]
    others.sort(key=lambda other: min(case.estimated_gain(other, today) for case in cases), reverse=True)
    for other in others[:_CHECKED]:
        if cases[0].throughputs.work.watch.should_stop():
            break
        if not any(case.loss(other, today) for case in cases):
            gains = [case.gain(other, today) for case in cases]
            if max(gains) > cases[0].throughputs.settings.tolerance:
                return Risk.of(losses, other, [max(gain, 0.0) for gain in gains])  # a shortfall left is noise
    return Risk.of(losses, today, [0.0])


def explanation_risk(zones: RobustZones) -> Risk | None:
    """The risk of drawing the zones without knowing what explains a measurement. None if they lose in no case."""
    if zones.safe_layout is None:
        return None
    losing = (each for each in zones.outcomes if each.loses)
    losses = [Loss(each.explanation.in_words(), each.throughput, each.today_throughput) for each in losing]
    gains = [max(each.throughput / each.today_throughput - 1, 0.0) for each in zones.safe_outcomes]
    return Risk.of(losses, zones.safe_layout, gains)
