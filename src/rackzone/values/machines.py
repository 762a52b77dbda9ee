"""The machines of an aisle: its lifts and its shuttles."""

import re
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field, PlainValidator

from rackzone.values.validation import NotNegative, Positive, Section, word

MAX_LIFT_SETS = 8  # a set is an input lift with its output lift, or one shared lift


def _after_columns(given: Any) -> tuple[int | str, ...]:
    """One entry for each set of lifts. A single entry needs no list."""
    entries = given if isinstance(given, list) else [given]
    if not entries:
        raise ValueError("An aisle needs a lift. Give [0] for lifts at the front.")
    if len(entries) > MAX_LIFT_SETS:
        raise ValueError(f"That is {len(entries)} sets of lifts, and the limit is {MAX_LIFT_SETS}. Give fewer.")
    return tuple(map(_column_or_share, entries))


def _column_or_share(entry: Any) -> int | str:
    if type(entry) is int:
        if entry < 0:
            raise ValueError(f"A lift after column {entry} is outside the rack. Give 0 for the front.")
        return entry
    if isinstance(entry, str) and (share := re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*%\s*", entry, re.ASCII)):
        if float(share[1]) > 100:
            raise ValueError(f'A lift at {share[1]}% is outside the rack. Give "100%" for the far end.')
        return f"{share[1]}%"
    raise ValueError(
        "For each set of lifts, give the column that it stands after, or a share of the rack's length: "
        '[0] is the front, ["50%"] the middle, and [0, "100%"] both ends.'
    )


class Lift(Section):
    """The lifts of one aisle, which are all alike: the `[lift]` table of a scenario.

    By default an aisle has an input lift and an output lift, both at its front.

    Args:
        speed: The top speed, in m/s.
        acceleration: The acceleration and the braking, in m/s².
        transfer_time: The time to load one tote plus the time to unload it, in s.
        totes: The totes that a lift carries at once, 1 or 2.
        after_columns: Where each set of lifts stands, for up to 8 sets. An entry is the column that the set
            stands after, with 0 for the front, or a share of the rack's length such as "50%". An entry given
            twice means two sets at one station.
        shared: Whether a set is one lift for both directions, in place of an input lift and an output lift.

    Raises:
        InputError: If a value is missing, unknown or out of range.

    Example:
        >>> lift = rz.Lift(speed=4, acceleration=3, transfer_time=3, after_columns=["25%", "75%"], shared=True)
        >>> lift.after_columns
        ('25%', '75%')
    """

    place: ClassVar[str] = "lift"
    speed: Positive = Field(description="the top speed, in m/s")
    acceleration: Positive = Field(description="the acceleration, in m/s²")
    transfer_time: Positive = Field(description="loading plus unloading one tote, in s")
    totes: int = Field(1, ge=1, le=2, title="Totes per trip", description="the totes that it carries at once, 1 or 2")
    after_columns: Annotated[Any, PlainValidator(_after_columns)] = Field(
        (0,),
        title="Lifts after column",
        description="the column that each set of lifts stands after: 0 is the front, and 50% the middle",
    )
    shared: bool = Field(
        False, title="Shared lift", description="whether one lift serves both directions, in place of one for each"
    )


class Shuttle(Section):
    """The shuttle on each tier: the `[shuttle]` table of a scenario.

    Args:
        speed: The top speed, in m/s.
        acceleration: The acceleration and the braking, in m/s².
        transfer_time: The time to load one tote plus the time to unload it, in s.
        cycle: "dual" if it stores one tote and retrieves another on the same trip, or "single" if it makes a trip
            for each.
        depth_time: In a rack more than one place deep, what each place deeper adds to a pick-up or set-down, in s.

    Raises:
        InputError: If a value is missing, unknown or out of range.

    Example:
        >>> rz.Shuttle(speed=2, acceleration=1.5, transfer_time=4).cycle
        'dual'
    """

    place: ClassVar[str] = "shuttle"
    always_stated: ClassVar[tuple[str, ...]] = ("cycle",)
    speed: Positive = Field(description="the top speed, in m/s")
    acceleration: Positive = Field(description="the acceleration, in m/s²")
    transfer_time: NotNegative = Field(description="loading plus unloading one tote, in s")
    cycle: Annotated[Literal["dual", "single"], BeforeValidator(word)] = Field(
        "dual", description="whether it stores and retrieves on one trip, or makes a trip for each"
    )
    depth_time: NotNegative = Field(0.0, description="what each place deeper adds to a pick-up or set-down, in s")
