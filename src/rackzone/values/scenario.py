"""An aisle and its demand, in the planner's words."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError, expect, refusal, suggest
from rackzone.messages import Mention, Message, Phrase, flag, give, key
from rackzone.values.controller import LIFT_POLICIES, PAPERS_POLICY, Controller, check_lift_policy
from rackzone.values.demand import Curve, Demand
from rackzone.values.design import Tender, UnsizedRack, tender_rack
from rackzone.values.layout import Layout, zone_grid
from rackzone.values.location_table import LocationTable
from rackzone.values.machines import Lift, Shuttle
from rackzone.values.measured import FIGURES, Measured
from rackzone.values.orders import Orders
from rackzone.values.rack import Rack
from rackzone.values.stations import Stations, place_stations
from rackzone.values.stock_count import count_stock
from rackzone.values.upkeep import Upkeep
from rackzone.values.validation import Section

FORMAT = 1
_LONGEST_NAME = 120

MACHINES = ("rack", "lift", "shuttle")  # the sections that every scenario has
SECTIONS: dict[str, type[Section]] = {
    "rack": Rack,
    "lift": Lift,
    "shuttle": Shuttle,
    "controller": Controller,
    "upkeep": Upkeep,
}
CURVE_KEYS = ("demand.curve.slots", "demand.curve.orders")
MEASURED_KEYS = tuple(f"measured.{key}" for key in (*FIGURES, "known", "cycles"))
VALUE_KEYS = (
    *(f"{name}.{key}" for name, kind in SECTIONS.items() for key in kind.model_fields),
    *CURVE_KEYS,
    *MEASURED_KEYS,
)
# The rack's sizes, each with the entries of [rack.codes] that have a code for each of its values.
_SIZES = {
    "aisles": {"aisle", "rack"},
    "tiers": {"tier"},
    "columns": {"column", "place", "bay"},
    "depth": {"depth"},
    "bay_columns": {"bay", "position"},
}
# Beyond these, a value was more likely typed in mm, m/min or ms.
_USUAL = {f"rack.{key}": (10.0, "m") for key in ("column_pitch", "tier_pitch")} | {
    f"{machine}.{key}": limit
    for machine in ("lift", "shuttle")
    for key, limit in {"speed": (20.0, "m/s"), "acceleration": (30.0, "m/s²"), "transfer_time": (300.0, "s")}.items()
}
_USUAL["shuttle.depth_time"] = (60.0, "s")


def checked_name(name: Any) -> str | None:
    """A scenario's name without the spaces around it, or None if it is blank."""
    if not isinstance(name, str) or len(name) > _LONGEST_NAME or re.search(r"[\x00-\x1f\x7f-\x9f]", name):
        remedy = f'Give one line of text with up to {_LONGEST_NAME} characters, such as "Hall 2".'
        raise refusal("name", f"{name!r:.60} is not allowed.", remedy)
    return name.strip() or None


@dataclass(frozen=True)
class Scenario:
    """An aisle and its demand: all that a question is asked about. `load_scenario` reads one from a file.

    A scenario never changes. `with_values` and `dataclasses.replace` give a changed copy, which is checked anew.

    Args:
        rack, lift, shuttle: The hardware.
        demand: `Classes`, a `Curve`, or the `Orders` of an order file.
        layout: Today's zones, if there are any.
        controller: How the aisle is run, if that is known.
        upkeep: How often the SKU list is refreshed. With it, zones are drawn for a forecast of the orders.
        proposal: A layout under consideration, beside today's.
        file: The path that it was loaded from. No result may overwrite that file.
        design: What a new system must do, and the offers, for `design`. With it, the rack may lack its size.
        measured: What the real aisle does, for `calibrate`. The other values stay those of the data sheet.
        name: What people call it, such as "Hall 2". It decides no figure.
        carried_over: Sentences on what `load_scenario` took from the last run.

    Raises:
        InputError: If the parts do not fit together, such as a layout that leaves the rack, or more totes than slots.

    Example:
        >>> scenario = rz.Scenario(
        ...     rz.Rack(tiers=12, columns=60, column_pitch=0.5, tier_pitch=0.6, buffer_places=1),
        ...     rz.Lift(speed=4, acceleration=5, transfer_time=2.8),
        ...     rz.Shuttle(speed=2, acceleration=2, transfer_time=6),
        ...     rz.Curve(slots=0.2, orders=0.8),
        ... )
        >>> scenario.with_values({"rack.tiers": 20}).rack.slots
        2400
    """

    rack: Rack
    lift: Lift
    shuttle: Shuttle
    demand: Demand
    layout: Layout | None = None
    controller: Controller | None = None
    upkeep: Upkeep | None = field(default=None, kw_only=True)
    proposal: Layout | None = field(default=None, kw_only=True)
    file: str | None = field(default=None, compare=False, repr=False, kw_only=True)
    design: Tender | None = field(default=None, kw_only=True)
    measured: Measured | None = field(default=None, kw_only=True)
    name: str | None = field(default=None, compare=False, kw_only=True)
    carried_over: tuple[str, ...] = field(default=(), compare=False, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        for name, kind in SECTIONS.items():
            if name in MACHINES or getattr(self, name) is not None:
                expect(name, getattr(self, name), kind)
        if self.name is not None:
            object.__setattr__(self, "name", checked_name(self.name))
        expect("demand", self.demand, *get_args(Demand))
        if self.design is not None:
            expect("design", self.design, Tender)
            self.design.check_offers(self.check_keys)
        if isinstance(self.rack, UnsizedRack):  # the checks below need its size, and run once it has one
            return
        place_stations(self.rack, self.lift)  # refuses a station outside the rack or inside a bay
        if self.measured is not None:
            expect("measured", self.measured, Measured)
            self.measured.check_against(self.rack)
        if isinstance(self.demand, Orders):
            object.__setattr__(self, "demand", count_stock(self.demand, self.rack))
        for layout in (self.layout, self.proposal):
            self.layout_or_today(layout)
        rack, stock = self.rack, self.stock
        if stock is not None and stock > rack.slots:
            raise refusal(
                "demand",
                f"the stock is {stock:,} totes, but the rack has {rack.slots:,} slots.",
                (
                    ("If the stock file holds other sites too, keep this one with ", flag("demand.stock_where")),
                    (". Else set ", key("rack.aisles"), " to the aisles that share the stock, or enlarge the rack."),
                ),
            )
        if self.fill > rack.fullest + 1e-12:
            given = f"{rack.fill:g}" if stock is None else f"a stock of {stock:,} totes"
            less: Phrase = "Enlarge the rack, or give less stock."
            if isinstance(self.demand, Orders) and self.demand.stock_list and self.demand.stock_list.free_hint:
                offer = give("demand.stock_free", self.demand.stock_list.free_hint.filter)
                less = ("If the stock file lists the free slots too, ", offer, ". Else enlarge the rack.")
            raise refusal(
                "rack.fill" if stock is None else "demand",
                f"{given} leaves no room to relocate. To reach the back of a lane {rack.depth} deep, a tier needs "
                f"{rack.depth - 1} free, so the fill can be {math.floor(rack.fullest * 1e4) / 1e4:g} at most.",
                ("Lower it, or ", key("rack.depth"), ".") if stock is None else less,
            )

    @property
    def sections(self) -> dict[str, Section]:
        """The tables of single values that it has, by name."""
        return {name: section for name in SECTIONS if (section := getattr(self, name)) is not None}

    @property
    def stations(self) -> Stations:
        """Where the lifts stand, and each column's place, station and rank."""
        return place_stations(self.rack, self.lift)

    @property
    def location_table(self) -> LocationTable | None:
        """The rack's location codes, spelt as the stock file spells them. None where the rack has none."""
        count = self.demand.stock_count if isinstance(self.demand, Orders) else None
        return (count and count.table) or self.rack.location_table

    def zone_grid(self, layout: Layout) -> NDArray[np.int8]:
        """The zone of each position as it stands in the rack: tiers from the bottom × columns from the front."""
        return zone_grid(self.rack.zone_ends(layout))[:, self.stations.rank]

    @property
    def stock(self) -> int | None:
        """The totes in all aisles, where the orders come with stock figures."""
        if not isinstance(self.demand, Orders) or self.demand.totes is None:
            return None
        return int(self.demand.totes.sum()) if self.demand.stored is None else self.demand.stored

    @property
    def fill(self) -> float:
        """The share of slots that hold a tote: from the stock figures, or else `rack.fill`."""
        return self.rack.fill if (stock := self.stock) is None else stock / self.rack.slots

    @property
    def open_totes(self) -> int | None:
        """The controller's limit, if its lift policy counts open totes."""
        counted = self.controller is not None and "open_totes" in LIFT_POLICIES[self.controller.lift_policy]
        return self.controller.open_totes if counted and self.controller else None

    @property
    def input_files(self) -> tuple[str, ...]:
        """The files that it was read from, which no result may replace."""
        own: tuple[str, ...] = (self.file,) if self.file else ()
        own += (self.rack.locations.path,) if self.rack.locations and self.rack.locations.path else ()
        own += self.measured.files if self.measured else ()
        return own + (self.demand.files if isinstance(self.demand, Orders) else ())

    @property
    def notes(self) -> tuple[str, ...]:
        """What was taken from the last run, how the files were read, and what was assumed."""
        return (*self.carried_over, *(self.demand.notes if isinstance(self.demand, Orders) else ()))

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may be wrong with the values or the orders."""
        rack, found = self.rack, list[str]()
        usual = _USUAL | {"rack.io_height": (rack.tiers * rack.tier_pitch + 20, "m")}
        for name, (most, unit) in usual.items():
            if abs(value := attrgetter(name)(self)) > most:
                large = f" is {value:g} {unit}, which is unusually large."
                found.append(Message((key(name), large), "Check its unit."))
        if rack.depth > 1 and not self.shuttle.depth_time:
            deep = f"The rack is {rack.depth} deep, but "
            found.append(Message((deep, key("shuttle.depth_time"), " is 0, so deeper places cost no time.")))
        if "fill" in rack.stated() and abs(self.fill - rack.fill) > 0.005:
            unused = f" is not used: the stock figures fill the rack to {self.fill:.1%}."
            found.append(Message((key("rack.fill"), unused)))
        found += self.stations.warnings
        if self.measured and self.measured.cycles:
            found += self.measured.cycles.warnings
        if isinstance(self.demand, Orders):
            found += self.demand.warnings
            if len(self.demand.skus) > rack.slots:
                problem = (
                    f"The orders have {len(self.demand.skus):,} SKUs and the rack {rack.slots:,} slots. "
                    "The rack is taken to hold a fair sample of them."
                )
                found.append(Message(problem, ("If several aisles share them, set ", key("rack.aisles"), ".")))
        return tuple(found)

    def layout_or_today(self, layout: Layout | None) -> Layout:
        """The given layout, else the proposal, else today's, else no zoning; checked against the rack."""
        chosen = next(each for each in (layout, self.proposal, self.layout, Layout()) if each is not None)
        expect("layout", chosen, Layout)
        self.rack.zone_ends(chosen)
        return chosen

    def with_values(self, values: Mapping[str, Any]) -> "Scenario":
        """A copy with some values changed. They are named as in the file, such as `{"rack.tiers": 30}`.

        `demand.curve.orders` turns any demand into a curve, through 20% of the slots unless that is given too. If the
        rack's slots change, a stock with locations is counted anew. Location codes that were listed for the old size,
        in `rack.codes` or `rack.locations`, are dropped. Raises InputError for an unknown key or a bad value.
        """
        self.check_keys(values)
        changes: dict[str, Any] = {}
        for name, kind in (SECTIONS | {"measured": Measured}).items():
            own = {key.split(".")[1]: value for key, value in values.items() if key.startswith(f"{name}.")}
            if own:
                build = tender_rack if name == "rack" and self.design else kind
                outgrown = self._outgrown_names(own) if name == "rack" else {}
                changes[name] = build(**(dict(getattr(self, name) or {}) | outgrown | own))
        if any(key in values for key in CURVE_KEYS):
            curve = self.demand if isinstance(self.demand, Curve) else Curve(0.2, 0.2)
            slots, orders = values.get(CURVE_KEYS[0], curve.slots), values.get(CURVE_KEYS[1], curve.orders)
            changes["demand"] = Curve(slots, orders)
        return replace(self, **changes)

    def _outgrown_names(self, changes: Mapping[str, Any]) -> dict[str, None]:
        """The rack's keys to clear if these changes resize what its own codes or its location master describe.

        A rack of another size is another rack, and the site's codes do not name its slots.
        """
        rack, old = self.rack, dict(self.rack)
        resized = {name for name in _SIZES if name in changes and changes[name] != old.get(name)}
        coded = rack.codes.stated().keys() if rack.codes else set()
        is_outgrown = bool(resized - {"bay_columns"}) if rack.locations else any(_SIZES[n] & coded for n in resized)
        if not is_outgrown or not changes.keys().isdisjoint(("codes", "locations")):
            return {}
        return dict.fromkeys(("location_code", "codes", "locations"))

    def under(self, lift_policy: str | None, open_totes: int | None) -> tuple["Scenario", str]:
        """The scenario with these values in its controller, and the name of the lift policy that then applies.

        Naming a policy that needs no further value gives a scenario no controller. It only chooses which of the
        policies' answers comes first.
        """
        given = {"controller.lift_policy": lift_policy, "controller.open_totes": open_totes}
        name = PAPERS_POLICY if lift_policy is None else check_lift_policy(lift_policy)
        if self.controller is None and open_totes is None and not LIFT_POLICIES[name]:
            return self, name
        if self.controller is None and lift_policy is None:
            needing = " or ".join(policy for policy, keys in LIFT_POLICIES.items() if "open_totes" in keys)
            step = Mention(f"Add --lift-policy {needing}", "controller.lift_policy", needing, is_step=True)
            setting = Mention("open totes", "controller.open_totes")
            raise InputError(Message("no lift policy is given that counts them.", (step, "."), setting))
        changes = {key: value for key, value in given.items() if value is not None}
        scenario = self.with_values(changes) if changes else self
        return scenario, scenario.controller.lift_policy if scenario.controller else name

    def reviewed(self, review_days: int | None, half_life_days: float | None) -> "Scenario":
        """The scenario with these values in its upkeep. None keeps its own."""
        given = {"upkeep.review_days": review_days, "upkeep.half_life_days": half_life_days}
        changes = {key: value for key, value in given.items() if value is not None}
        return self.with_values(changes) if changes else self

    def check_keys(self, values: Mapping[str, Any]) -> None:
        """Refuse keys that `with_values` cannot change."""
        for name in values:
            if name not in VALUE_KEYS:
                raise refusal(name, "unknown key.", suggest(name, VALUE_KEYS))
        if CURVE_KEYS[0] in values and CURVE_KEYS[1] not in values and not isinstance(self.demand, Curve):
            raise refusal(CURVE_KEYS[0], "the scenario has no curve.", f"Give {CURVE_KEYS[1]} too.")
