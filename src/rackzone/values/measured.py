"""What was measured on the real aisle: its figures at full load, and cycles that were timed with a stopwatch."""

import math
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, NamedTuple

from pydantic import BeforeValidator, Field, PlainValidator

from rackzone.errors import InputError, located, refusal, suggest
from rackzone.values.controller import Controller
from rackzone.values.layout import Layout
from rackzone.values.machines import Lift, Shuttle
from rackzone.values.rack import Rack
from rackzone.values.validation import Section, plain, share, word

FIGURES = ("throughput", "lift_utilisation", "shuttle_utilisation", "lead_time")  # as `simulate` names them
TIMED_MACHINES = {"lift": "tier", "shuttle": "column"}  # and what the target of a test cycle is
LONGEST_CYCLE = 3600.0  # s
_CYCLE_EXAMPLE = '{ machine = "lift", target = 12, seconds = 6.4 }'


class TimedCycle(NamedTuple):
    """One stopwatch time. The machine loads a tote, rides to the target, unloads it and rides back."""

    machine: str  # "lift" or "shuttle"
    target: int  # a tier or a column, counted from 1
    seconds: float


@dataclass(frozen=True)
class TimedCycles:
    """The times of a filled-in sheet. `file` is where they were read from, and `warnings` is what reading it found."""

    rows: tuple[TimedCycle, ...]
    file: str | None = field(default=None, compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)


def _known_keys(given: Any) -> tuple[str, ...]:
    names = [given] if isinstance(given, str) else given
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise ValueError('Give a list of keys, such as ["shuttle.speed"].')
    keys = [f"{kind.place}.{key}" for kind in (Lift, Shuttle, Controller, Rack) for key in kind.model_fields]
    for name in map(word, names):
        if name not in keys:
            raise ValueError(suggest(name, keys))
    return tuple(dict.fromkeys(map(word, names)))


def _timed_cycle(given: Any) -> TimedCycle:
    if isinstance(given, dict) and given.keys() == set(TimedCycle._fields):
        given = [given[name] for name in TimedCycle._fields]
    if not isinstance(given, list) or len(given) != len(TimedCycle._fields):
        raise ValueError(f"Write each cycle like {_CYCLE_EXAMPLE}.")
    machine, target, seconds = given
    if not isinstance(machine, str) or word(machine) not in TIMED_MACHINES:
        raise ValueError(f"A cycle's machine is {' or '.join(TIMED_MACHINES)}.")
    if type(target) is not int or target < 1:
        raise ValueError("A cycle's target is a tier or a column: a whole number from 1.")
    if type(seconds) not in (int, float) or not math.isfinite(seconds) or not 0 < seconds <= LONGEST_CYCLE:
        raise ValueError(f"A cycle's time is a number of seconds above 0 and up to {LONGEST_CYCLE:,.0f}.")
    return TimedCycle(word(machine), target, float(seconds))


def _timed_cycles(given: Any) -> TimedCycles | None:
    if given is None or isinstance(given, TimedCycles):
        return given
    if not isinstance(given, list):
        raise ValueError(
            'A scenario file names a sheet, such as "cycles.csv". In Python, give rows such as [("lift", 12, 6.4)].'
        )
    return TimedCycles(tuple(map(_timed_cycle, given)))


def _layout(given: Any) -> Layout | None:
    if given is None or isinstance(given, Layout):
        return given
    if not isinstance(given, dict) or not given.keys() <= {"rectangles", "boundaries"}:
        raise ValueError("Write it like { rectangles = [[114, 14]] }, or { rectangles = [] } for no zoning.")
    try:
        return Layout(**given)
    except InputError as error:
        raise ValueError(str(error)) from None


def _order_shares(given: Any) -> tuple[float, ...] | None:
    if given is None:
        return None
    numbers = isinstance(given, list) and all(type(share) in (int, float) and share >= 0 for share in given)
    if not numbers or not abs(sum(given) - 1) < 0.001:
        raise ValueError("Give a share for each zone, which add up to 1, such as [0.55, 0.3, 0.15].")
    return tuple(map(float, given))


class Measured(Section):
    """What one real aisle does at full load: the `[measured]` table of a scenario. Every value is optional.

    The figures are those of today's layout, in hours when the aisle has enough orders.

    Args:
        throughput: The totes/h of one aisle. One tote in and one tote out count as one.
        lift_utilisation: The share of the time that the input lift moves or transfers, such as 0.83 or "83%".
        shuttle_utilisation: The same for the average shuttle.
        lead_time: The mean seconds from the release of an order line until its tote leaves the aisle.
        known: The keys of the scenario whose values are certain, such as "shuttle.speed".
        cycles: Stopwatch times, as rows of a machine, a target and seconds. A scenario file names a sheet instead.
        layout: The layout in which the figures were measured, if that is no longer today's. A result's scenario
            has it, and with it `order_shares` and `placement`, which describe the stock of that time.

    Raises:
        InputError: If a value is not allowed.

    Example:
        >>> rz.Measured(throughput=409, lift_utilisation="83%", cycles=[("lift", 12, 6.4)]).figures
        {'throughput': 409.0, 'lift_utilisation': 0.83}
    """

    place: ClassVar[str] = "measured"
    throughput: float | None = Field(
        default=None,
        gt=0,
        le=1e9,
        title="Throughput",
        description="what one aisle does at full load, with one tote in and one out counted as one, in totes/h",
    )
    lift_utilisation: Annotated[float | None, BeforeValidator(share)] = Field(
        default=None,
        gt=0,
        le=1,
        title="Lift works",
        description="the share of the time that the input lift moves or transfers",
    )
    shuttle_utilisation: Annotated[float | None, BeforeValidator(share)] = Field(
        default=None,
        gt=0,
        le=1,
        title="Shuttles work",
        description="the share of the time that the average shuttle moves or transfers",
    )
    lead_time: float | None = Field(
        default=None,
        gt=0,
        le=1e9,
        title="Lead time",
        description="the mean time from a line's release until its tote leaves the aisle, in s",
    )
    known: Annotated[tuple[str, ...], PlainValidator(_known_keys)] = Field(
        default=(), title="Certain values", description='the values that are certain, such as ["shuttle.speed"]'
    )
    cycles: Annotated[TimedCycles | None, PlainValidator(_timed_cycles)] = Field(
        default=None, description='a filled-in sheet of timed cycles, such as "cycles.csv"'
    )
    layout: Annotated[Layout | None, PlainValidator(_layout)] = Field(
        default=None, description="the layout in which the figures were measured, if that is no longer today's"
    )
    order_shares: Annotated[tuple[float, ...] | None, PlainValidator(_order_shares)] = Field(
        default=None, description="each zone's share of the lines in that layout, where totes were outside their zones"
    )
    placement: float = Field(
        default=1.0, ge=0.1, le=10, description="the factor on the throughput from the totes' places within those zones"
    )

    @property
    def figures(self) -> dict[str, float]:
        """The figures that are given, by name."""
        return {name: float(value) for name in FIGURES if (value := getattr(self, name)) is not None}

    @property
    def timed(self) -> tuple[TimedCycle, ...]:
        """The stopwatch times, if there are any."""
        return self.cycles.rows if self.cycles else ()

    @property
    def files(self) -> tuple[str, ...]:
        """The sheet that it was read from, which no result may replace."""
        return (self.cycles.file,) if self.cycles and self.cycles.file else ()

    def stated(self) -> dict[str, Any]:
        """Its keys and values as a scenario file holds them. The timed cycles are listed, so no sheet is needed."""
        listed: dict[str, Any] = {"known": list(self.known), "cycles": [cycle._asdict() for cycle in self.timed]}
        if self.layout is not None:
            listed["layout"] = {key: plain(rows) for key, rows in vars(self.layout).items() if rows is not None}
            listed["order_shares"] = plain(self.order_shares)
            listed["placement"] = None if self.placement == 1 else self.placement
        return self.figures | {key: values for key, values in listed.items() if values}

    def check_against(self, rack: Rack) -> None:
        """Refuse a layout, or the target of a timed cycle, that lies outside this rack."""
        with located("measured"):
            rack.zone_ends(self.layout or Layout())
        if self.order_shares and len(self.order_shares) != (self.layout.zones if self.layout else 0):
            raise refusal(
                "measured.order_shares", "they do not fit measured.layout.", "Give one for each of its zones."
            )
        for machine, target, _ in self.timed:
            noun = TIMED_MACHINES[machine]
            if target > (last := rack.tiers if noun == "tier" else rack.columns):
                raise refusal(
                    "measured.cycles",
                    f"the {machine} was timed to {noun} {target:,}, but the rack ends at {noun} {last:,}.",
                    f"Count the {noun}s from 1, and check that the sheet belongs to this aisle.",
                )
