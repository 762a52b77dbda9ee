"""What `design` found, in figures."""

from dataclasses import dataclass, field
from typing import Any

from rackzone.runtime.progress import Stop
from rackzone.values.design import Tender
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario


@dataclass(frozen=True)
class Design:
    """An offer in one size, with its best zones. `design` returns these; they are not built by hand.

    Attributes:
        offer: The name of the offer.
        aisles, tiers, columns: The size of the rack.
        slots, shuttles, lifts: How many are built, in all aisles together.
        length, height, width: The size in metres. The width is None if the offer states none.
        price: In the currency of the offers. It is 0 if they have no prices.
        layout: The zones of each aisle.
        system_throughput: The totes/h of all aisles with those zones. With orders, it is what the forecast expects.
        half_width: The half-width of its 95% interval in totes/h if it was simulated, and otherwise 0.
        forecast_range: With orders, the totes/h between which it lies in four periods of five. Otherwise None.
        unzoned_system_throughput: The totes/h of all aisles if the zones gain nothing.
        reserve, unzoned_reserve: By how much the two throughputs exceed the need, as a fraction. It can be negative.
        meets: Whether the design is shown to give the throughput needed.
        judged_by: "estimate", "local search", "short simulation", "quick search" or "full search".
        scenario: The design with its zones, ready for `simulate`, `optimize` or any other function.

    >>> from dataclasses import replace
    >>> tender = rz.Tender(slots=4_000, throughput=600, max_length=30, max_height=8)
    >>> best = rz.design(replace(rz.load_scenario("aisle.toml"), design=tender)).best
    >>> best.scenario.rack.slots >= 4_000 and best.reserve >= 0
    True
    """

    offer: str
    aisles: int
    tiers: int
    columns: int
    slots: int
    shuttles: int
    lifts: int
    length: float
    height: float
    width: float | None
    price: float
    layout: Layout
    system_throughput: float
    half_width: float
    forecast_range: tuple[float, float] | None
    unzoned_system_throughput: float
    reserve: float
    unzoned_reserve: float
    meets: bool
    judged_by: str
    scenario: Scenario = field(repr=False)

    @property
    def _identity(self) -> tuple[str, int, int]:
        """The same for one design with its zones and without."""
        return self.offer, self.aisles, self.tiers

    def to_dict(self) -> dict[str, Any]:
        """The design as it appears in the JSON output."""
        plain = {name: value for name, value in vars(self).items() if name != "scenario"}
        reach = self.forecast_range and list(self.forecast_range)
        return plain | {"layout": self.scenario.rack.layout_dict(self.layout), "forecast_range": reach}


@dataclass(frozen=True)
class HallLimit:
    """One limit of the hall, and what lifting it alone would bring."""

    key: str  # such as "max_length"
    limit: float  # in m
    first_beyond: Design | None  # of the designs that beat all within the limit, the one that exceeds it least
    best_without: Design | None  # and the cheapest of them
    saving: float | None  # on the best design's price; None if there is no best design

    @property
    def binds(self) -> bool:
        """Whether the answer would be better without this limit."""
        return self.best_without is not None

    def to_dict(self) -> dict[str, Any]:
        """The limit as it appears in the JSON output."""
        designs = {name: getattr(self, name) for name in ("first_beyond", "best_without")}
        return vars(self) | {"binds": self.binds} | {name: each and each.to_dict() for name, each in designs.items()}


@dataclass(frozen=True)
class Findings:
    """A `Sizing`, less what is said about it."""

    tender: Tender = field(repr=False)
    best: Design | None
    best_unzoned: Design | None = field(repr=False)
    by_offer: tuple[Design, ...] = field(repr=False)
    too_slow: tuple[Design, ...] = field(repr=False)
    limits: tuple[HallLimit, ...] = field(repr=False)
    front: tuple[Design, ...] = field(repr=False)
    front_end: float | None = field(repr=False)
    nearest: Design | None = field(repr=False)
    designs: tuple[Design, ...] = field(repr=False)
    fitting: int = field(repr=False)
    stopped: Stop | None = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    _systems: dict[str, Scenario] = field(repr=False)  # each offer's values by its name, in a rack of no real size
    _seed: int = field(repr=False)

    def _is_past_front(self, design: Design) -> bool:
        """Whether the design costs too much to have been examined for the front."""
        outlay = design.price if self.tender.priced else design.shuttles
        return self.front_end is not None and outlay >= self.front_end

    @property
    def failing(self) -> str | None:
        """The requirement that no design in the hall meets: "slots" or "throughput". None if there is a best design."""
        if self.best is not None:
            return None
        return "throughput" if self.too_slow else "slots"
