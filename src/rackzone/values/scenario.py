"""An aisle and its demand, in the planner's words."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Annotated, Any, ClassVar, Literal, get_args

from pydantic import Field, PlainValidator

from rackzone.errors import InputError, expect, suggest
from rackzone.values.demand import Curve, Demand
from rackzone.values.layout import SIDES, Layout
from rackzone.values.orders import Orders
from rackzone.values.validation import Section

FORMAT = 1
MAX_TIERS = 1_000
MAX_COLUMNS = 20_000
MAX_BUFFER_PLACES = 100_000

# The outer bounds keep every power and square in the model finite.
Positive = Annotated[float, Field(ge=1e-6, le=1e9)]
NotNegative = Annotated[float, Field(ge=0, le=1e9)]


def _buffer_places(given: Any) -> int | tuple[int, ...]:
    places = given if isinstance(given, list) else [given]
    if not all(type(count) is int and 0 <= count <= MAX_BUFFER_PLACES for count in places):
        raise ValueError(f"Give a whole number from 0 to {MAX_BUFFER_PLACES:,}, or a list with one per tier.")
    return tuple(places) if isinstance(given, list) else int(given)


class Rack(Section):
    """The rack of one aisle. Lengths are in metres."""

    place: ClassVar[str] = "rack"
    tiers: int = Field(ge=1, le=MAX_TIERS, description="the number of tiers")
    columns: int = Field(ge=1, le=MAX_COLUMNS, description="the number of columns along the aisle")
    column_pitch: Positive = Field(description="the distance between columns, in m")
    tier_pitch: Positive = Field(description="the distance between tiers, in m")
    buffer_places: Annotated[Any, PlainValidator(_buffer_places)] = Field(
        description="the buffer places per tier and direction"
    )
    io_height: NotNegative = 0.0

    def __init__(self, /, **values: Any) -> None:
        super().__init__(**values)
        if len(self.buffers) != self.tiers:
            raise InputError(
                f"rack.buffer_places: {len(self.buffers)} values for {self.tiers} tiers. "
                "Give one per tier, bottom first, or a single number."
            )

    @property
    def buffers(self) -> tuple[int, ...]:
        """Buffer places of each tier, bottom first."""
        places = self.buffer_places
        return places if isinstance(places, tuple) else (places,) * self.tiers

    @property
    def slots(self) -> int:
        """All slots, on both sides of the aisle."""
        return self.tiers * self.columns * len(SIDES)


class Lift(Section):
    """The input lift and the output lift, which are alike."""

    place: ClassVar[str] = "lift"
    speed: Positive = Field(description="the top speed, in m/s")
    acceleration: Positive = Field(description="the acceleration, in m/s²")
    transfer_time: Positive = Field(description="loading plus unloading one tote, in s")


class Shuttle(Section):
    """The shuttle on each tier."""

    place: ClassVar[str] = "shuttle"
    speed: Positive = Field(description="the top speed, in m/s")
    acceleration: Positive = Field(description="the acceleration, in m/s²")
    transfer_time: NotNegative = Field(description="loading plus unloading one tote, in s")
    cycle: Literal["dual", "single"] = "dual"


SECTIONS: dict[str, type[Section]] = {"rack": Rack, "lift": Lift, "shuttle": Shuttle}
CURVE_KEYS = ("demand.curve.slots", "demand.curve.orders")
VALUE_KEYS = (*(f"{name}.{key}" for name, kind in SECTIONS.items() for key in kind.model_fields), *CURVE_KEYS)
# Beyond these, a value was more likely typed in mm, m/min or ms.
_USUAL = {f"rack.{key}": (10.0, "m") for key in ("column_pitch", "tier_pitch")} | {
    f"{machine}.{key}": limit
    for machine in ("lift", "shuttle")
    for key, limit in {"speed": (20.0, "m/s"), "acceleration": (30.0, "m/s²"), "transfer_time": (300.0, "s")}.items()
}


@dataclass(frozen=True)
class Scenario:
    """An aisle, its demand and, optionally, today's layout. `file` is where it was loaded from."""

    rack: Rack
    lift: Lift
    shuttle: Shuttle
    demand: Demand
    layout: Layout | None = None
    file: str | None = field(default=None, compare=False, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        for name, kind in SECTIONS.items():
            expect(name, getattr(self, name), kind)
        expect("demand", self.demand, *get_args(Demand))
        self.layout_or_today(None)
        if isinstance(self.demand, Orders) and self.demand.totes is not None:
            stock = int(self.demand.totes.sum())
            if stock > self.rack.slots:
                raise InputError(
                    f"demand: the stock is {stock:,} totes, but the rack has {self.rack.slots:,} slots. "
                    "Give the stock of this aisle only, or enlarge the rack."
                )

    @property
    def input_files(self) -> tuple[str, ...]:
        """The files that it was read from, which no result may replace."""
        own = (self.file,) if self.file else ()
        return own + (self.demand.files if isinstance(self.demand, Orders) else ())

    @property
    def notes(self) -> tuple[str, ...]:
        """How the order file was read, and what was assumed."""
        return self.demand.notes if isinstance(self.demand, Orders) else ()

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may be wrong with the values or the orders."""
        rack, found = self.rack, []
        usual = _USUAL | {"rack.io_height": (rack.tiers * rack.tier_pitch + 20, "m")}
        for key, (most, unit) in usual.items():
            if (value := attrgetter(key)(self)) > most:
                found.append(f"{key} is {value:g} {unit}, which is unusually large. Check its unit.")
        if isinstance(self.demand, Orders):
            found += self.demand.warnings
            if len(self.demand.skus) > rack.slots:
                found.append(
                    f"The orders have {len(self.demand.skus):,} SKUs and the rack {rack.slots:,} slots. "
                    "The aisle is taken to hold a fair sample of them."
                )
        return tuple(found)

    def layout_or_today(self, layout: Layout | None) -> Layout:
        """The given layout, else today's, else no zoning; checked against the rack."""
        chosen = layout if layout is not None else self.layout if self.layout is not None else Layout()
        expect("layout", chosen, Layout)
        chosen.ends(self.rack.tiers, self.rack.columns)
        return chosen

    def with_values(self, values: Mapping[str, Any]) -> "Scenario":
        """A copy with some values changed, named as in the file: `{"rack.tiers": 30}`.

        `demand.curve.orders` turns any demand into a curve, through 20% of slots unless that is given too.
        """
        self.check_keys(values)
        changes: dict[str, Any] = {}
        for name, kind in SECTIONS.items():
            own = {key.split(".")[1]: value for key, value in values.items() if key.startswith(f"{name}.")}
            if own:
                changes[name] = kind(**(dict(getattr(self, name)) | own))
        if any(key in values for key in CURVE_KEYS):
            curve = self.demand if isinstance(self.demand, Curve) else Curve(0.2, 0.2)
            slots, orders = values.get(CURVE_KEYS[0], curve.slots), values.get(CURVE_KEYS[1], curve.orders)
            changes["demand"] = Curve(slots, orders)
        return replace(self, **changes)

    def check_keys(self, values: Mapping[str, Any]) -> None:
        """Refuse keys that `with_values` cannot change."""
        for key in values:
            if key not in VALUE_KEYS:
                raise InputError(f"{key}: unknown key. {suggest(key, VALUE_KEYS)}")
        if CURVE_KEYS[0] in values and CURVE_KEYS[1] not in values and not isinstance(self.demand, Curve):
            raise InputError(f"{CURVE_KEYS[0]}: the scenario has no curve. Give {CURVE_KEYS[1]} too.")
