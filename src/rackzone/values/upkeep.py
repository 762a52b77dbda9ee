"""How the zones are kept up: how often the SKU list is refreshed, and the planner's exceptions to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from pydantic import Field

from rackzone.values.validation import Section

USUAL_REVIEW_DAYS = 28


class Upkeep(Section):
    """With it, orders are a history from which the next period is forecast. Classes and curves ignore it."""

    place: ClassVar[str] = "upkeep"
    review_days: int = Field(ge=1, le=3660, description="the days until the SKU list is next refreshed, such as 28")
    half_life_days: float | None = Field(
        None, gt=0, le=1e6, description="the age in days at which a line counts half; else it is learnt from the orders"
    )


@dataclass(frozen=True, eq=False)
class Overrides:
    """By SKU id: the zone that it is fixed to, or the SKU whose history it takes. `rows` are those of `file`."""

    zones: Mapping[str, str] = field(default_factory=dict)
    likes: Mapping[str, str] = field(default_factory=dict)
    rows: Mapping[str, int] = field(default_factory=dict)
    file: str = "overrides"
