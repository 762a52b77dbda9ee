"""Every design that a tender allows, with its size and its price. Both are known without any search."""

import functools
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError, refusal
from rackzone.values.design import PRICED_PARTS, Offer, Tender, naming_offer, tender_rack
from rackzone.values.layout import SIDES
from rackzone.values.orders import Orders
from rackzone.values.rack import MAX_AISLES, MAX_COLUMNS, MAX_TIERS, NAMING_KEYS
from rackzone.values.scenario import Scenario
from rackzone.values.stations import place_stations

# Designs go up to these counts, or further if a limit of the hall says that there is room.
MOST_TIERS, MOST_AISLES = 100, 200
LIMITS = {"max_length": "length", "max_height": "height", "max_width": "width"}  # each with the measure that it limits
ONLY_OFFER = "The scenario"
_OF_ONE_RACK = ("tiers", "columns", "aisles", *NAMING_KEYS)
_DIGITS = 6  # of a length or a price; without rounding, 35 tiers of 0.4 m would be higher than 14 m

Mask = NDArray[np.bool_]
Cost = tuple[float, int, int]


class Candidate(NamedTuple):
    """A design before it is judged. Counts are of all aisles together, and lengths are in metres."""

    offer: int  # an index into `Candidates.systems`
    aisles: int
    tiers: int
    columns: int
    slots: int
    shuttles: int
    lifts: int
    price: float
    length: float
    height: float
    width: float  # 0 if the offer states none

    @property
    def cost(self) -> Cost:
        """What "cheaper" compares: the price, then the shuttles, then the lifts. Without prices, all cost 0."""
        return self.price, self.shuttles, self.lifts


_ROW = np.dtype([(name, kind) for name, kind in Candidate.__annotations__.items()])


@dataclass(frozen=True)
class OfferedSystem:
    """An offer applied to the tender's scenario.

    `largest` is that system in the largest rack there is, where every station and any stock has room. It has
    passed all checks, and it holds the values that do not depend on the size.
    """

    offer: Offer
    largest: Scenario

    @functools.cached_property
    def has_stock(self) -> bool:
        """Whether the demand comes with stock figures."""
        return self.largest.stock is not None

    def sized(self, candidate: Candidate) -> Scenario:
        """The scenario of one design. Raises InputError if it cannot be built, such as a deep rack that is too full."""
        size = {"rack.aisles": candidate.aisles, "rack.tiers": candidate.tiers, "rack.columns": candidate.columns}
        return self.largest.with_values(size)


def naming(offer: Offer) -> AbstractContextManager[None]:
    """Name the offer in any InputError raised inside, unless it only stands in for a tender without offers."""
    return nullcontext() if offer.name == ONLY_OFFER else naming_offer(offer.name)


def offered_system(scenario: Scenario, tender: Tender, offer: Offer) -> OfferedSystem:
    """Apply an offer to what the scenario says about any rack. All that belongs to today's rack is left behind."""
    rack = {name: value for name, value in scenario.rack.stated().items() if name not in _OF_ONE_RACK}
    unbuilt = replace(scenario, rack=tender_rack(**rack), layout=None, proposal=None, measured=None, design=None)
    with naming(offer):
        buffers = offer.values.get("rack.buffer_places", rack["buffer_places"])
        if isinstance(buffers, list | tuple) and "rack.tiers" not in offer.values:
            problem = "a list with a value for each tier cannot serve designs of every height."
            raise refusal("rack.buffer_places", problem, "Give a single number, or set rack.tiers in the offer.")
        values = {"rack.aisles": MAX_AISLES, "rack.tiers": MOST_TIERS, "rack.columns": MAX_COLUMNS} | offer.values
        if isinstance(unbuilt.demand, Orders):  # today's locations must not be read as those of the new rack
            unbuilt = replace(unbuilt, demand=_without_locations(unbuilt.demand))
        largest = unbuilt.with_values(values)
    return OfferedSystem(offer, _filled_as_planned(largest, tender))


def _without_locations(orders: Orders) -> Orders:
    return orders if orders.stock_list is None else orders._changed(stock_list=None, stock_count=None)


def _filled_as_planned(scenario: Scenario, tender: Tender) -> Scenario:
    """Let today's stock grow until it takes `rack.fill` of the slots that the tender asks for.

    A rack is bought to be filled. Judged with a smaller stock, it would relocate less and keep its totes nearer the
    lift than it will on the day that counts. Each SKU keeps its share of the totes.
    """
    if (stock := scenario.stock) is None or not isinstance(scenario.demand, Orders):
        return scenario
    if stock > tender.slots:
        problem = f"it is {tender.slots:,}, but the stock is {stock:,} totes."
        raise refusal("design.slots", problem, "Ask for more slots, or give only the stock that the system will hold.")
    planned = max(stock, round(scenario.rack.fill * tender.slots))
    rack = {name: value for name, value in scenario.rack.stated().items() if name != "fill"}  # the stock now sets it
    return replace(scenario, rack=tender_rack(**rack), demand=scenario.demand._changed(stored=planned))


class Candidates:
    """All designs that hold the slots, whether or not they fit the hall, with the cheapest first."""

    def __init__(self, scenario: Scenario, tender: Tender) -> None:
        self.tender = tender
        offers = tender.offers or (Offer(name=ONLY_OFFER),)
        self.systems = [offered_system(scenario, tender, offer) for offer in offers]
        rows = np.concatenate([_sizes(number, system, tender) for number, system in enumerate(self.systems)])
        self._rows = rows[np.lexsort((rows["lifts"], rows["shuttles"], rows["price"]))]
        self.limits = {name: limit for name in LIMITS if (limit := getattr(tender, name)) is not None}

    def __getitem__(self, field: str) -> NDArray[Any]:
        """One field of `Candidate` for all designs."""
        return self._rows[field]

    def fit(self, ignoring: str | None = None) -> Mask:
        """Which designs fit the hall, if one of its limits may be ignored."""
        fit = np.ones(len(self._rows), dtype=bool)
        for name, limit in self.limits.items():
            if name != ignoring:
                fit &= self[LIMITS[name]] <= limit
        return fit

    def cheaper_than(self, other: Candidate) -> Mask:
        """Which designs cost less: in money or, without prices, in shuttles and then in lifts."""
        if self.tender.priced:
            return self["price"] < other.price
        as_many = self["shuttles"] == other.shuttles
        return np.asarray((self["shuttles"] < other.shuttles) | (as_many & (self["lifts"] < other.lifts)))

    def excess(self) -> NDArray[np.float64]:
        """For each design, the greatest ratio of one of its measures to the hall's limit on that measure."""
        ratios = [self[LIMITS[name]] / limit for name, limit in self.limits.items()]
        return np.asarray(np.max([np.zeros(len(self._rows)), *ratios], axis=0))

    def limits_exceeded(self) -> NDArray[np.int64]:
        """For each design, how many limits of the hall it exceeds."""
        exceeded = (self[LIMITS[name]] > limit for name, limit in self.limits.items())
        return sum(exceeded, np.zeros(len(self._rows), dtype=np.int64))

    def among(self, chosen: Mask | NDArray[np.intp]) -> "Selection":
        """The designs that a mask or a list of indices chooses."""
        return Selection(self._rows[chosen])


class Selection:
    """Some designs in order. A search often stops early, so each becomes a `Candidate` only when it is reached."""

    def __init__(self, rows: NDArray[Any]) -> None:
        self._rows = rows

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Candidate]:
        return (Candidate(*row.item()) for row in self._rows)


def _sizes(number: int, system: OfferedSystem, tender: Tender) -> NDArray[Any]:
    """One offer's designs. An offer that sets its own aisles, tiers or columns comes in that size only."""
    offer, rack = system.offer, system.largest.rack

    def counts(name: str, usual: int, limit: float | None, pitch: float | None, most: int) -> NDArray[np.int64]:
        if f"rack.{name}" in offer.values:
            return np.array([getattr(rack, name)])
        room = int(round(limit / pitch, _DIGITS)) if limit and pitch else 0
        return np.arange(1, min(max(usual, room), most) + 1)

    every_aisles = counts("aisles", MOST_AISLES, tender.max_width, offer.width, MAX_AISLES)
    every_tiers = counts("tiers", MOST_TIERS, tender.max_height, rack.tier_pitch, MAX_TIERS)
    aisles, tiers = (grid.ravel() for grid in np.meshgrid(every_aisles, every_tiers, indexing="ij"))
    column_slots = aisles * tiers * len(SIDES) * rack.depth
    columns = -(-tender.slots // (column_slots * rack.bay_columns)) * rack.bay_columns
    if "rack.columns" in offer.values:
        columns = np.full_like(columns, rack.columns)
    distinct, which = np.unique(columns, return_inverse=True)
    pitches = np.array([_pitches(system.largest, count) for count in distinct.tolist()])[which]

    rows = np.zeros(len(aisles), _ROW)
    rows["offer"], rows["aisles"], rows["tiers"], rows["columns"] = number, aisles, tiers, columns
    rows["slots"], rows["shuttles"] = column_slots * columns, aisles * tiers
    rows["lifts"] = aisles * system.largest.stations.lift_count
    price = sum(rows[f"{part}s"] * float(offer.prices.get(part, 0)) for part in PRICED_PARTS)
    rows["price"] = np.round(price, _DIGITS)
    rows["length"] = np.round(pitches * rack.column_pitch, _DIGITS)
    rows["height"] = np.round(tiers * rack.tier_pitch, _DIGITS)
    rows["width"] = np.round(aisles * (offer.width or 0), _DIGITS)
    return np.asarray(rows[(pitches > 0) & (rows["slots"] >= tender.slots)])


def _pitches(scenario: Scenario, columns: int) -> int:
    """The rack's length in column pitches, with the stations between its columns. It is 0 if there is no such rack."""
    if columns > MAX_COLUMNS:
        return 0
    try:
        stations = place_stations(scenario.rack.model_copy(update={"columns": columns}), scenario.lift)
    except InputError:  # the rack would end before a station
        return 0
    return columns + sum(0 < after < columns for after in stations.after)
