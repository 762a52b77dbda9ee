"""The rack: its size, its buffers and the names of its slots."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, PlainValidator

from rackzone.errors import refusal
from rackzone.messages import key
from rackzone.values.layout import SIDES, Layout
from rackzone.values.location_master import LocationMaster
from rackzone.values.location_table import LocationTable, Naming, location_table
from rackzone.values.rack_codes import RackCodes
from rackzone.values.slots import RackShape
from rackzone.values.validation import Positive, Section, plain, share, word

MAX_TIERS = 1_000
MAX_COLUMNS = 20_000
MAX_BUFFER_PLACES = 100_000
MAX_DEPTH = 8
MAX_AISLES = 1_000
NAMING_KEYS = ("location_code", "side_codes", "codes", "locations")  # they name the slots, and decide no throughput


def _buffer_places(given: Any) -> int | tuple[int, ...]:
    places = given if isinstance(given, list) else [given]
    if not all(type(count) is int and 0 <= count <= MAX_BUFFER_PLACES for count in places):
        raise ValueError(f"Give a whole number from 0 to {MAX_BUFFER_PLACES:,}, or a list with one per tier.")
    return tuple(places) if isinstance(given, list) else int(given)


def _side_codes(given: Any) -> tuple[str, ...]:
    usable = isinstance(given, list) and all(type(code) in (str, int) for code in given)
    codes = tuple(str(code).strip() for code in given) if usable else ()
    if len(codes) != len(SIDES) or len({code.casefold() for code in codes if code}) != len(SIDES):
        raise ValueError('Give two different codes, the left side first, such as ["L", "R"].')
    return codes


def _codes(given: Any) -> RackCodes | None:
    if given is not None and not isinstance(given, RackCodes):
        raise ValueError('Give a table such as { tier = "0-11" }.')
    return given if given is not None and given.stated() else None


def _master(given: Any) -> LocationMaster | None:
    if given is not None and not isinstance(given, LocationMaster):
        raise ValueError("In a scenario file, give the path of a file. In Python, give rz.read_locations(path).")
    return given


class Rack(Section):
    """The rack of one aisle, and how many aisles are like it. It is the [rack] table of a scenario file.

    Args:
        tiers: The number of tiers, each with its own shuttle.
        columns: The number of columns along the aisle. Each has a lane on either side.
        column_pitch, tier_pitch: The distance between columns, and between tiers, in m.
        buffer_places: The buffer places per tier and direction, or a list with one number per tier, bottom first.
        io_height: The height of the I/O point above the bottom tier, in m.
        zones_from: "bottom" if a rectangle covers the lowest tiers, or "io" for those nearest the I/O point.
        depth: The places behind one another in a lane.
        fill: The share of slots that hold a tote. Stock figures take its place.
        bay_columns: The columns in a bay. The search ends zones at whole bays.
        aisles: The number of aisles.
        max_fill: With stock figures, how full the zones are packed from the lift outward. None spreads stock evenly.
        location_code: The pattern of the site's location codes, such as "{aisle:02}-{tier:02}-{column:03}-{side}".
        side_codes: What those codes call the left and the right side.
        codes: The codes of each field that does not count from 1, such as {"tier": "0-11", "column": "200-1"}.
        locations: A location master from `read_locations`, in place of a pattern.

    Raises:
        InputError: If a value is missing or not allowed. The message names the key and says what to give.

    Example:
        >>> size = dict(tiers=12, columns=32, column_pitch=0.5, tier_pitch=0.6, buffer_places=1)
        >>> rack = rz.Rack(**size, location_code="{tier}-{column:03}-{side}", codes={"tier": "A-L"})
        >>> rack.slots, rack.location_table.codes([0, 767])
        (768, ['A-001-L', 'L-032-R'])
    """

    place: ClassVar[str] = "rack"
    always_stated: ClassVar[tuple[str, ...]] = ("io_height",)
    tiers: int = Field(ge=1, le=MAX_TIERS, description="the number of tiers")
    columns: int = Field(ge=1, le=MAX_COLUMNS, description="the number of columns along the aisle")
    column_pitch: Positive = Field(description="the distance between columns, in m")
    tier_pitch: Positive = Field(description="the distance between tiers, in m")
    buffer_places: Annotated[Any, PlainValidator(_buffer_places)] = Field(
        description="the buffer places per tier and direction"
    )
    io_height: float = Field(
        0.0, ge=-1e9, le=1e9, title="I/O height", description="the I/O point's height above the bottom tier, in m"
    )
    zones_from: Annotated[Literal["bottom", "io"], BeforeValidator(word)] = Field(
        "bottom", description="whether a rectangle covers the lowest tiers, or those nearest the I/O point"
    )
    depth: int = Field(1, ge=1, le=MAX_DEPTH, description="the places behind one another on each side of a column")
    fill: Annotated[float, BeforeValidator(share)] = Field(
        0.9, gt=0, le=1, description="the share of slots that hold a tote, such as 0.9"
    )
    bay_columns: int = Field(1, ge=1, le=MAX_COLUMNS, description="the columns in a bay; zones end at whole bays")
    aisles: int = Field(1, ge=1, le=MAX_AISLES, description="the number of aisles, which are alike")
    max_fill: Annotated[float | None, BeforeValidator(share)] = Field(
        None,
        ge=0.01,
        le=1,
        title="Pack zones to",
        description="with stock figures, how full zones are packed from the lift outward",
    )
    location_code: str | None = Field(
        None,
        min_length=1,
        max_length=200,
        title="Pattern of the locations",
        description="a slot's name, such as {aisle:02}-{tier:02}-{column:03}-{side}",
    )
    side_codes: Annotated[Any, PlainValidator(_side_codes)] = Field(
        ("L", "R"), title="Left and right side", description="what location codes call the left and the right side"
    )
    codes: Annotated[Any, PlainValidator(_codes)] = Field(
        None, title="Ranges of the codes", description="the site's own codes, where it does not count from 1"
    )
    locations: Annotated[Any, PlainValidator(_master)] = Field(
        None, title="Location master", description="a file that lists every location code with its slot"
    )

    def __init__(self, /, **values: Any) -> None:
        if isinstance(codes := values.get("codes"), Mapping):
            values["codes"] = RackCodes(**codes)
        super().__init__(**values)
        if len(self.buffers) != self.tiers:
            raise refusal(
                "rack.buffer_places",
                f"{len(self.buffers)} values for {self.tiers} tiers.",
                "Give one per tier, bottom first, or a single number.",
            )
        if self.bay_columns > self.columns:
            raise refusal(
                "rack.bay_columns",
                f"{self.bay_columns:,} is more than the rack's {self.columns:,} columns.",
                "Give the columns in one bay.",
            )
        if self.location_code is not None and self.locations is not None:
            remedy = ("Remove ", key("rack.location_code"), ", since the file lists every code.")
            raise refusal("rack.locations", "a pattern is given too.", remedy)
        location_table(self.naming)  # refuses codes that do not fit the rack

    @property
    def shape(self) -> RackShape:
        """The aisles, tiers, columns, sides and depth, by which the slots are numbered."""
        return RackShape(self.aisles, self.tiers, self.columns, len(SIDES), self.depth)

    @property
    def naming(self) -> Naming:
        """The values that decide which location code names which slot."""
        return Naming(self.shape, self.bay_columns, self.side_codes, self.codes, self.location_code, self.locations)

    @property
    def location_table(self) -> LocationTable | None:
        """The site's location codes and their slots. None without `location_code` or `locations`."""
        return location_table(self.naming)

    @property
    def buffers(self) -> tuple[int, ...]:
        """Buffer places of each tier, bottom first."""
        places = self.buffer_places
        return places if isinstance(places, tuple) else (places,) * self.tiers

    @property
    def position_slots(self) -> int:
        """The slots at one tier and column: on both sides, at every depth and in all aisles."""
        return len(SIDES) * self.depth * self.aisles

    @property
    def slots(self) -> int:
        """All slots of all aisles."""
        return self.tiers * self.columns * self.position_slots

    @property
    def fullest(self) -> float:
        """The highest fill at which a shuttle still has room on its tier to clear the way to the back of a lane."""
        return 1 - (self.depth - 1) / (self.columns * len(SIDES) * self.depth)

    @property
    def tier_order(self) -> NDArray[np.int64]:
        """The tiers, from 0, as a rectangle grows over them. Of two equally near the I/O point, the lower is first."""
        tiers = np.arange(self.tiers, dtype=np.int64)
        if self.zones_from == "bottom":
            return tiers
        level = min(max(self.io_height / self.tier_pitch, 0), self.tiers)
        return np.argsort(np.abs(tiers - round(level, 9)), kind="stable").astype(np.int64)

    def zone_ends(self, layout: Layout) -> NDArray[np.int64]:
        """The last column of every zone, tiers × zones, bottom first. Raises InputError if the layout does not fit."""
        ends = layout.ends(self.tiers, self.columns)
        if layout.rectangles and self.zones_from != "bottom":
            ends[self.tier_order] = ends.copy()
        return ends

    def layout_dict(self, layout: Layout) -> dict[str, Any]:
        """The `layout` object of the JSON output."""
        return {"rectangles": plain(layout.rectangles), "boundaries": self.zone_ends(layout)[:, :-1].tolist()}
