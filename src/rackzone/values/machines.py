"""The machines of an aisle: its lifts and its shuttles."""

from typing import Annotated, ClassVar, Literal

from pydantic import BeforeValidator, Field

from rackzone.values.validation import NotNegative, Positive, Section, word


class Lift(Section):
    """The input lift and the output lift, which are alike."""

    place: ClassVar[str] = "lift"
    speed: Positive = Field(description="the top speed, in m/s")
    acceleration: Positive = Field(description="the acceleration, in m/s²")
    transfer_time: Positive = Field(description="loading plus unloading one tote, in s")
    totes: int = Field(1, ge=1, le=2, description="the totes that it carries at once, 1 or 2")


class Shuttle(Section):
    """The shuttle on each tier."""

    place: ClassVar[str] = "shuttle"
    always_stated: ClassVar[tuple[str, ...]] = ("cycle",)
    speed: Positive = Field(description="the top speed, in m/s")
    acceleration: Positive = Field(description="the acceleration, in m/s²")
    transfer_time: NotNegative = Field(description="loading plus unloading one tote, in s")
    cycle: Annotated[Literal["dual", "single"], BeforeValidator(word)] = Field(
        "dual", description="whether it stores and retrieves on one trip, or makes a trip for each"
    )
    depth_time: NotNegative = Field(0.0, description="what each place deeper adds to a pick-up or set-down, in s")
