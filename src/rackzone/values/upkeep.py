"""How the zones are kept up: how often the SKU list is refreshed, and the planner's exceptions to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from pydantic import Field

from rackzone.values.validation import Section

USUAL_REVIEW_DAYS = 28


class Upkeep(Section):
    """How often the SKU list is refreshed: the `[upkeep]` table of a scenario.

    With it, the orders are taken as a history, and SKUs are ranked on a forecast of the next review period. Without
    it, they are ranked on the lines so far. Demand that is given as classes or as a curve ignores it.

    Args:
        review_days: The days until the SKU list is next refreshed.
        half_life_days: The age in days at which a line counts half. By default it is learnt from the orders.

    Raises:
        InputError: If a value is not allowed.

    Example:
        >>> rz.Upkeep(review_days=28).review_days
        28
    """

    place: ClassVar[str] = "upkeep"
    review_days: int = Field(
        ge=1,
        le=3660,
        title="Refresh the SKU list every",
        description="the time until the SKU list is next refreshed, for which the orders are forecast, in days",
    )
    half_life_days: float | None = Field(
        None,
        gt=0,
        le=1e6,
        title="Half-life of orders",
        description="the age at which a line counts half, if it is not to be learnt from the orders, in days",
    )


@dataclass(frozen=True, eq=False)
class Overrides:
    """The planner's exceptions to the ranking, each by SKU id.

    `zones` gives the zone that a SKU is fixed to, and `likes` the SKU whose history it takes. `rows` gives the row
    of `file` that says so, for error messages.
    """

    zones: Mapping[str, str] = field(default_factory=dict)
    likes: Mapping[str, str] = field(default_factory=dict)
    rows: Mapping[str, int] = field(default_factory=dict)
    file: str = "overrides"
