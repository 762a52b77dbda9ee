"""The model's figures for one layout: per area, per zone and for the aisle."""

import functools
from dataclasses import asdict, dataclass
from itertools import accumulate, groupby, pairwise
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeVar

import numpy as np

from rackzone.errors import expect
from rackzone.model.demand_curve import zone_order_shares
from rackzone.model.depth import handling
from rackzone.model.motion import lift_cycle_time
from rackzone.model.queue import blocking_and_idle, tier_throughput
from rackzone.model.rectangles import HOUR
from rackzone.model.screen import formula, score_rectangles
from rackzone.model.service import tier_service
from rackzone.model.tables import RECENT, build_aisle, order_share
from rackzone.values.arrays import Floats, Ints
from rackzone.values.demand import zone_names
from rackzone.values.layout import Layout
from rackzone.values.scenario import FORMAT, Scenario

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T", int, float)
MIX_SHIFT = 0.01  # a zone's delivered share is worth a remark when it is this far from the demanded one
_SHOWN = ("layout", "throughput", "unzoned_throughput", "lift_cycle_time", "lift_ceiling", "shuttle_ceiling", "zones")


@dataclass(frozen=True)
class Zone:
    """A zone's size, the share of orders that asks for it, and its share of the totes delivered."""

    name: str
    slots: int
    order_share: float
    delivered_share: float


@dataclass(frozen=True)
class Area:
    """A run of tiers with the same boundaries and buffer. Times, in s, and probabilities hold for each tier."""

    first_tier: int
    last_tier: int
    buffer_places: int
    order_share: float  # of the whole area
    interarrival_time: float | None  # None for tiers without orders
    service_time: float
    service_cv: float
    utilisation: float  # the offered load ρ, which can pass 1
    blocking_probability: float
    idle_probability: float
    throughput: float  # totes/h, of the whole area

    @property
    def tiers(self) -> int:
        """The number of tiers."""
        return self.last_tier - self.first_tier + 1


class _Breakdown(NamedTuple):
    """What one pass over the tiers gives."""

    lift_cycle_time: float
    zones: tuple[Zone, ...]
    areas: tuple[Area, ...]


@dataclass(frozen=True, repr=False)
class Evaluation:
    """What the paper's model, in which the lift turns totes away, says of a layout. Rates are one aisle's totes/h.

    Each figure is worked out when it is first read, since an objective function reads the throughput alone.
    """

    scenario: Scenario
    layout: Layout
    _order_shares: tuple[float, ...] | None = None  # of the zones, where they do not follow from the demand curve

    def __repr__(self) -> str:
        return f"Evaluation({', '.join(f'{name}={getattr(self, name)!r}' for name in _SHOWN)})"

    @functools.cached_property
    def throughput(self) -> float:
        """The totes/h delivered."""
        if self.layout.rectangles and self._order_shares is None:
            return score_rectangles(build_aisle(self.scenario), self.layout.rectangles, formula)
        return sum(area.throughput for area in self.areas)

    @functools.cached_property
    def unzoned_throughput(self) -> float:
        """The same without zones."""
        return self.throughput if self.layout.zones == 1 else _unzoned_throughput(self.scenario)

    @functools.cached_property
    def _breakdown(self) -> _Breakdown:
        return _break_down(self.scenario, self.layout, self._order_shares)

    @property
    def zones(self) -> tuple[Zone, ...]:
        """From the lift outward."""
        return self._breakdown.zones

    @property
    def areas(self) -> tuple[Area, ...]:
        """Bottom first."""
        return self._breakdown.areas

    @property
    def lift_cycle_time(self) -> float:
        """The lift's mean seconds per tote."""
        return self._breakdown.lift_cycle_time

    @property
    def lift_ceiling(self) -> float:
        """The totes/h that the lift could bring if no tier refused one."""
        return HOUR / self.lift_cycle_time

    @property
    def shuttle_ceiling(self) -> float:
        """The totes/h that the tiers with orders could serve if none ever waited."""
        return sum(HOUR * area.tiers / area.service_time for area in self.areas if area.order_share)

    @property
    def gain(self) -> float:
        """The gain over no zoning, as a fraction."""
        return self.throughput / self.unzoned_throughput - 1

    @property
    def system_throughput(self) -> float:
        """The totes/h of all aisles together."""
        return self.throughput * self.scenario.rack.aisles

    @property
    def relocations(self) -> float:
        """The totes moved aside for each retrieval."""
        return handling(self.scenario).relocations

    @property
    def relocation_time(self) -> float:
        """The seconds that they add to each retrieval."""
        return handling(self.scenario).relocation_time

    @property
    def bottleneck(self) -> Literal["lift", "shuttles"]:
        """The shuttles, if any of them is offered more than it can serve; else the lift."""
        return "shuttles" if max(area.utilisation for area in self.areas) > 1 else "lift"

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a planner should know before relying on the figure."""
        zone = max(self.zones, key=lambda zone: zone.order_share - zone.delivered_share)
        if zone.order_share - zone.delivered_share < MIX_SHIFT:
            return ()
        return (
            f"Refused totes shift the delivered class mix: {zone.name} is {zone.order_share:.1%} of demand "
            f"but {zone.delivered_share:.1%} of the totes delivered.",
        )

    def to_frame(self) -> "pd.DataFrame":
        """A row per area, bottom first."""
        import pandas as pd

        return pd.DataFrame([asdict(area) for area in self.areas]).astype({"interarrival_time": float})

    def to_dict(self) -> dict[str, Any]:
        """What `rackzone evaluate --json` prints."""
        rack = self.scenario.rack
        return {
            "format": FORMAT,
            "throughput": self.throughput,
            "system_throughput": self.system_throughput,
            "unzoned_throughput": self.unzoned_throughput,
            "gain": self.gain,
            "zones": [asdict(zone) for zone in self.zones],
            "layout": rack.layout_dict(self.layout),
            "lift_cycle_time": self.lift_cycle_time,
            "lift_ceiling": self.lift_ceiling,
            "shuttle_ceiling": self.shuttle_ceiling,
            "bottleneck": self.bottleneck,
            "relocations": self.relocations,
            "relocation_time": self.relocation_time,
            "areas": [asdict(area) for area in self.areas],
            "notes": list(self.scenario.notes),
            "warnings": [*self.scenario.warnings, *self.warnings],
        }


def evaluate(scenario: Scenario, layout: Layout | None = None) -> Evaluation:
    """Evaluate a layout by the paper's section 4: the scenario's own by default, or no zoning without one."""
    expect("scenario", scenario, Scenario)
    layout = layout if isinstance(layout, Layout) else scenario.layout_or_today(layout)
    return evaluate_shares(scenario, layout, None)


def evaluate_shares(scenario: Scenario, layout: Layout, order_shares: Floats | None) -> Evaluation:
    """`evaluate`, with the zones' order shares given where they do not follow from the demand curve."""
    aisle = build_aisle(scenario)
    length, height = layout.rectangles[-1] if layout.rectangles else (aisle.columns, aisle.tiers)
    if length > aisle.columns or height > aisle.tiers or (length, height) == (aisle.columns, aisle.tiers):
        scenario.rack.zone_ends(layout)  # refuses a layout that does not fit; most rectangles are seen to at a glance
    return Evaluation(scenario, layout, None if order_shares is None else tuple(order_shares.tolist()))


def _break_down(scenario: Scenario, layout: Layout, order_shares: tuple[float, ...] | None) -> _Breakdown:
    # For a few zones and areas, plain lists beat arrays.
    aisle, ends = build_aisle(scenario), scenario.rack.zone_ends(layout)
    enclosed = [0, *ends.sum(axis=0).tolist()]
    sizes = _rises(enclosed)
    if order_shares is None:
        shares = _rises([0.0, *(order_share(aisle.demand, held) for held in enclosed[1:-1]), 1.0])
    else:
        shares = list(order_shares)
    densities = [share / size for share, size in zip(shares, sizes, strict=True)]
    steps = np.array([density - behind for density, behind in pairwise([*densities, 0.0])])

    runs = [(*same, len(list(run))) for same, run in groupby(zip(ends.tolist(), scenario.rack.buffers, strict=True))]
    edges = [0, *accumulate(tiers for *_, tiers in runs)]
    services = [tier_service(aisle.rides, ends[bottom], steps) for bottom in edges[:-1]]
    cycle = lift_cycle_time(scenario, np.array([share for share, *_ in services]).repeat(_rises(edges)))

    areas, delivered = [], [0.0] * len(sizes)
    for (row, buffer, _), (bottom, top), (share, time, scv) in zip(runs, pairwise(edges), services, strict=True):
        if not share:
            _, time, scv = tier_service(aisle.rides, ends[0, -1:], np.ones(1))  # as on an unzoned tier
        areas.append(area := _area(bottom, top, buffer, share, cycle, time, scv))
        for zone, width in enumerate(_rises([0, *row]) if share else ()):
            delivered[zone] += area.throughput * width * densities[zone] / share

    return _Breakdown(cycle, _zones(scenario, sizes, shares, delivered), tuple(areas))


def describe_zones(scenario: Scenario, sizes: Ints, shares: Floats | None, delivered: Floats) -> tuple[Zone, ...]:
    """Name the zones of these sizes, in positions. `delivered` counts their totes, in any unit."""
    shares = zone_order_shares(scenario, sizes) if shares is None else shares
    return _zones(scenario, sizes.tolist(), shares.tolist(), delivered.tolist())


def _zones(scenario: Scenario, sizes: list[int], shares: list[float], delivered: list[float]) -> tuple[Zone, ...]:
    names, slots, total = zone_names(scenario.demand, np.array(sizes)), scenario.rack.position_slots, sum(delivered)
    return tuple(map(Zone, names, [size * slots for size in sizes], shares, [totes / total for totes in delivered]))


def _rises(totals: list[T]) -> list[T]:
    return [after - before if after > before else 0 * after for before, after in pairwise(totals)]


@functools.lru_cache(RECENT)
def _unzoned_throughput(scenario: Scenario) -> float:
    return Evaluation(scenario, Layout()).throughput


def _area(bottom: int, top: int, buffer: int, share: float, cycle: float, service: float, scv: float) -> Area:
    rate = share / cycle
    blocking, idle = blocking_and_idle(rate * service, scv, buffer + 1)
    return Area(
        first_tier=bottom + 1,
        last_tier=top,
        buffer_places=buffer,
        order_share=share * (top - bottom),
        interarrival_time=1 / rate if rate else None,
        service_time=service,
        service_cv=scv**0.5,
        utilisation=rate * service,
        blocking_probability=blocking,
        idle_probability=idle,
        throughput=HOUR * (top - bottom) * tier_throughput(rate, service, scv, buffer + 1),
    )
