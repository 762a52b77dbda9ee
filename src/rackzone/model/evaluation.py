"""The model's figures for one layout: per area, per zone and for the aisle."""

import functools
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from rackzone.errors import expect
from rackzone.model.demand_curve import zone_order_shares
from rackzone.model.depth import handling
from rackzone.model.queue import blocking_and_idle
from rackzone.model.rectangles import BUFFER, HOUR, SCV, SERVICE, SHARE, Flow
from rackzone.model.scoring import formula, score_rectangles, score_tiers
from rackzone.model.tables import RECENT, build_aisle
from rackzone.model.tiers import TierTable, tier_table
from rackzone.values.arrays import Floats, Ints
from rackzone.values.demand import zone_names
from rackzone.values.layout import Layout, zone_widths
from rackzone.values.scenario import FORMAT, Scenario

if TYPE_CHECKING:
    import pandas as pd

MIX_SHIFT = 0.01  # a zone's delivered share is worth a remark when it is this far from the demanded one
_NOT_YET = object()  # in place of a figure that has not been worked out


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
class LiftLoad:
    """One lift, and the share of its time that the delivered totes take."""

    name: str
    after_column: int
    role: str  # "input", "output" or "shared"
    utilisation: float


def _later() -> Any:
    return _NOT_YET


@dataclass(frozen=True)
class Evaluation:
    """What the paper's formula says of a layout, for a lift that turns totes away. `evaluate` returns it.

    Rates are in totes/h for one aisle, and a tote counts once for going in and coming out. The figures beyond the
    throughput are worked out when one is first read, so an objective function does not pay for them.

    Attributes:
        scenario: The aisle and its demand.
        layout: The zones.
        throughput: The totes/h delivered.
        unzoned_throughput: The same without zones.
        lift_cycle_time: One lift's mean seconds per tote. A shared lift takes a tote in and a tote out in that time.
        lift_ceiling: The totes/h that the lifts could bring if no tier refused one.
        shuttle_ceiling: The totes/h that the tiers with orders could serve if none of them ever waited.
        zones: Each zone's size and shares, from the lift outward.
        areas: The figures of each run of tiers with the same boundaries and buffer, bottom first.

    Example:
        >>> found = rz.evaluate(rz.load_scenario("aisle.toml"), rz.Layout())
        >>> round(found.throughput), round(found.lift_ceiling), found.bottleneck
        (474, 495, 'lift')
    """

    scenario: Scenario = field(repr=False)
    layout: Layout
    throughput: float = field(default_factory=_later)
    unzoned_throughput: float = field(default_factory=_later)
    lift_cycle_time: float = field(default_factory=_later)
    lift_ceiling: float = field(default_factory=_later)
    shuttle_ceiling: float = field(default_factory=_later)
    zones: tuple[Zone, ...] = field(default_factory=_later)
    areas: tuple[Area, ...] = field(default_factory=_later, repr=False)

    def __post_init__(self) -> None:
        for name in [name for name, value in vars(self).items() if value is _NOT_YET]:
            del vars(self)[name]

    if not TYPE_CHECKING:  # a type checker would take any name for an attribute

        def __getattr__(self, name: str) -> Any:
            """Python calls this for a field that is missing, so fill in all that are."""
            if name in self.__dataclass_fields__ and "layout" in vars(self):
                vars(self).update(_figures(self.scenario, self._tiers) | vars(self))
            return object.__getattribute__(self, name)

    @functools.cached_property
    def _tiers(self) -> TierTable:
        return tier_table(self.scenario, self.layout)

    @property
    def exact(self) -> bool:
        """Whether the formula covers this aisle. If not, it has several sets of lifts and the figures are estimates."""
        return formula_is_exact(self.scenario)

    @property
    def lifts(self) -> tuple[LiftLoad, ...]:
        """Each lift's utilisation, from the front to the back. Trips for totes that are turned away do not count."""
        stations, busy = self.scenario.stations, (self._tiers.station_work * self.throughput / HOUR).tolist()
        return tuple(LiftLoad(name, stations.after[at], role, min(busy[at], 1.0)) for at, role, name in stations.lifts)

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
        # `rz.evaluate` leaves its own cautions here, which name the functions to call instead.
        found = list(vars(self).get("_cautions") or filter(None, [inexact_warning(self.scenario)]))
        zone = max(self.zones, key=lambda zone: zone.order_share - zone.delivered_share)
        if zone.order_share - zone.delivered_share >= MIX_SHIFT:
            found.append(
                f"The lift turns away more totes of zone {zone.name} than of others, which shifts the class mix: it "
                f"has {zone.order_share:.1%} of the orders but {zone.delivered_share:.1%} of the totes delivered. "
                "If every order must be served, the figure is a little hopeful."
            )
        return tuple(found)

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
            "exact": self.exact,
            "lifts": [asdict(lift) for lift in self.lifts],
            "notes": [str(note) for note in self.scenario.notes],
            "warnings": [str(warning) for warning in (*self.scenario.warnings, *self.warnings)],
        }


def formula_is_exact(scenario: Scenario) -> bool:
    """Whether the formula can judge this aisle: it has one set of lifts, which may stand anywhere and be shared."""
    return scenario.stations.total_sets == 1


def inexact_warning(scenario: Scenario) -> str | None:
    """Why the formula's figures for this aisle are estimates, or None if they are exact."""
    if formula_is_exact(scenario):
        return None
    return (
        f"The paper's formula covers one set of lifts, and this aisle has {scenario.stations.total_sets}, "
        "so the formula's figures are only estimates."
    )


def evaluate(scenario: Scenario, layout: Layout | None = None) -> Evaluation:
    """`rz.evaluate` for use inside the package: it works on every aisle, and gives no Python warning."""
    expect("scenario", scenario, Scenario)
    layout = layout if isinstance(layout, Layout) else scenario.layout_or_today(layout)
    aisle = build_aisle(scenario)
    length, height = layout.rectangles[-1] if layout.rectangles else (aisle.columns, aisle.tiers)
    if length > aisle.columns or height > aisle.tiers or (length, height) == (aisle.columns, aisle.tiers):
        return evaluate_shares(scenario, layout, None)  # no zoning, a free shape, or a layout that is refused there
    # Objective functions come this way, and `__init__` would take longer than the formula.
    found, throughput = object.__new__(Evaluation), score_rectangles(aisle, layout.rectangles or (), formula)
    vars(found).update(scenario=scenario, layout=layout, throughput=throughput)
    return found


def evaluate_shares(scenario: Scenario, layout: Layout, order_shares: Floats | None) -> Evaluation:
    """`evaluate`, with the zones' order shares given where they do not follow from the demand curve."""
    if layout.rectangles and order_shares is None:
        scenario.layout_or_today(layout)  # refuses a layout that does not fit
        return evaluate(scenario, layout)
    tiers = _unzoned_tiers(scenario) if layout == Layout() else tier_table(scenario, layout, order_shares)
    found = Evaluation(scenario, layout, score_tiers(tiers, formula))
    vars(found)["_tiers"] = tiers
    return found


def describe_zones(scenario: Scenario, sizes: Ints, shares: Floats | None, delivered: Floats) -> tuple[Zone, ...]:
    """Name the zones of these sizes, in positions. `delivered` counts their totes, in any unit."""
    shares = zone_order_shares(scenario, sizes) if shares is None else shares
    slots, delivered_shares = sizes * scenario.rack.position_slots, delivered / delivered.sum()
    names = zone_names(scenario.demand, sizes)
    return tuple(map(Zone, names, slots.tolist(), shares.tolist(), delivered_shares.tolist()))


@functools.lru_cache(RECENT)
def _unzoned_tiers(scenario: Scenario) -> TierTable:
    return tier_table(scenario, Layout())


def _figures(scenario: Scenario, tiers: TierTable) -> dict[str, Any]:
    """The fields of an `Evaluation`."""
    flow, starts, unzoned = tiers.flow, tiers.area_starts(), _unzoned_tiers(scenario)
    rows = tiers.rows[starts]
    idle = rows[:, SHARE] == 0  # such tiers are shown with the service time of an unzoned one
    rows[idle, SERVICE], rows[idle, SCV] = unzoned.rows[0, SERVICE], unzoned.rows[0, SCV]
    tops = [*starts[1:].tolist(), len(tiers.rows)]
    areas = tuple(_area(*each, flow) for each in zip(starts.tolist(), tops, rows.tolist(), strict=True))

    # An area delivers the totes of its zones in proportion to their orders there.
    demanded = zone_widths(tiers.ends[starts]) * tiers.order_shares / tiers.sizes
    delivered = np.array([area.throughput for area in areas])[~idle] / rows[~idle, SHARE] @ demanded[~idle]
    return {
        "throughput": score_tiers(tiers, formula),
        "unzoned_throughput": score_tiers(unzoned, formula),
        "lift_cycle_time": flow.cycle * flow.sets * flow.evenness,
        "lift_ceiling": HOUR / flow.cycle,
        "shuttle_ceiling": sum(HOUR * area.tiers / area.service_time for area in areas if area.order_share),
        "zones": describe_zones(scenario, tiers.sizes, tiers.order_shares, delivered),
        "areas": areas,
    }


def _area(bottom: int, top: int, row: list[float], flow: Flow) -> Area:
    rate, service, scv = row[SHARE] / flow.cycle, row[SERVICE], row[SCV]
    capacity = int(row[BUFFER] * flow.sets) + 1
    blocking, idle = blocking_and_idle(rate * service, scv, capacity)
    served = rate * (1 - blocking) if rate * service <= 1 else (1 - idle) / service  # Eq. 12, or its equal Eq. 13
    return Area(
        first_tier=bottom + 1,
        last_tier=top,
        buffer_places=int(row[BUFFER]),
        order_share=row[SHARE] * (top - bottom),
        interarrival_time=1 / rate if rate else None,
        service_time=service,
        service_cv=scv**0.5,
        utilisation=rate * service,
        blocking_probability=blocking,
        idle_probability=idle,
        throughput=HOUR * (top - bottom) * served,
    )
