"""The model's figures for one layout: per area, per zone and for the aisle."""

from dataclasses import asdict, dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from rackzone.errors import expect
from rackzone.model.depth import handling
from rackzone.model.motion import lift_cycle_time
from rackzone.model.queue import blocking_and_idle, tier_throughput
from rackzone.model.rectangles import HOUR
from rackzone.model.service import density_steps, tier_service
from rackzone.model.tables import Floats, Ints, build_aisle
from rackzone.values.demand import zone_names, zone_order_shares
from rackzone.values.layout import Layout, zone_widths
from rackzone.values.scenario import FORMAT, Scenario

if TYPE_CHECKING:
    import pandas as pd

MIX_SHIFT = 0.01  # a zone's delivered share is worth a remark when it is this far from the demanded one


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


@dataclass(frozen=True)
class Evaluation:
    """What the paper's model, in which the lift turns totes away, says of a layout. Rates are one aisle's totes/h."""

    scenario: Scenario = field(repr=False)
    layout: Layout
    throughput: float
    unzoned_throughput: float
    lift_cycle_time: float
    lift_ceiling: float
    shuttle_ceiling: float
    zones: tuple[Zone, ...]
    areas: tuple[Area, ...] = field(repr=False)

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
    return evaluate_shares(scenario, scenario.layout_or_today(layout), None)


def evaluate_shares(scenario: Scenario, layout: Layout, order_shares: Floats | None) -> Evaluation:
    """`evaluate`, with the zones' order shares given where they do not follow from the demand curve."""
    aisle = build_aisle(scenario)
    ends = scenario.rack.zone_ends(layout)
    widths, buffers = zone_widths(ends), np.array(scenario.rack.buffers)
    sizes = widths.sum(axis=0)
    shares = zone_order_shares(scenario.demand, sizes) if order_shares is None else order_shares
    demanded = widths * (shares / sizes)  # tiers × zones
    cycle = lift_cycle_time(scenario, demanded.sum(axis=1))
    steps = density_steps(shares, sizes)
    _, *unzoned_service = tier_service(aisle.rides, np.array([aisle.columns], dtype=np.int64), np.ones(1))

    changes = np.diff(np.column_stack([ends, buffers]), axis=0).any(axis=1)
    edges = [0, *(np.flatnonzero(changes) + 1).tolist(), aisle.tiers]
    areas, delivered = [], np.zeros(layout.zones)
    for bottom, top in pairwise(edges):
        share, *service = tier_service(aisle.rides, ends[bottom], steps)
        time, scv = service if share else unzoned_service
        area = _area(bottom, top, int(buffers[bottom]), float(share), cycle, float(time), float(scv))
        areas.append(area)
        if share:
            delivered += area.throughput * demanded[bottom] / demanded[bottom].sum()

    throughput = sum(area.throughput for area in areas)
    return Evaluation(
        scenario=scenario,
        layout=layout,
        throughput=throughput,
        unzoned_throughput=throughput if layout.zones == 1 else evaluate(scenario, Layout()).throughput,
        lift_cycle_time=cycle,
        lift_ceiling=HOUR / cycle,
        shuttle_ceiling=sum(HOUR * area.tiers / area.service_time for area in areas if area.order_share),
        zones=describe_zones(scenario, sizes, shares, delivered),
        areas=tuple(areas),
    )


def describe_zones(scenario: Scenario, sizes: Ints, shares: Floats | None, delivered: Floats) -> tuple[Zone, ...]:
    """Name the zones of these sizes, in positions. `delivered` counts their totes, in any unit."""
    shares = zone_order_shares(scenario.demand, sizes) if shares is None else shares
    columns = (sizes * scenario.rack.position_slots, shares, delivered / delivered.sum())
    return tuple(map(Zone, zone_names(scenario.demand, sizes), *(column.tolist() for column in columns)))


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
