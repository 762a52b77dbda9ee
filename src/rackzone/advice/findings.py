"""What a search found, in figures."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from rackzone.advice.aisle_wording import AS_MUCH
from rackzone.advice.assignment import SkuList, list_skus
from rackzone.advice.backtest import Backtest
from rackzone.advice.expected import Expected, Review
from rackzone.advice.open_totes import AtOpenTotes
from rackzone.advice.risk import Risk
from rackzone.advice.stock.outlook import StockOutlook
from rackzone.advice.what_if import AroundIO
from rackzone.calibration.robust import RobustZones
from rackzone.model.evaluation import Evaluation
from rackzone.runtime.progress import Stop
from rackzone.search.searcher import ZoneCount
from rackzone.search.settings import Settings
from rackzone.search.throughputs import Figures
from rackzone.values.layout import Layout, zone_grid
from rackzone.values.orders import Orders
from rackzone.values.rack import Rack
from rackzone.values.scenario import Scenario


@dataclass(frozen=True)
class Recommendation:
    """The answer for one lift policy. `comparisons` has unzoned, horizontal, vertical and today, where they exist."""

    lift_policy: str
    quote: Figures
    by_zone_count: tuple[ZoneCount, ...]
    comparisons: Mapping[str, Figures]
    ceiling: float  # totes/h that no layout of any shape can pass

    @property
    def layout(self) -> Layout:
        """The fewest zones within the tolerance of the best."""
        return self.quote.layout

    @property
    def throughput(self) -> float:
        """In totes/h: by the formula for turn-away, and else simulated."""
        return self.quote.throughput(self.lift_policy)

    @property
    def unzoned_throughput(self) -> float:
        """The same with no zoning."""
        return self.comparisons["unzoned"].throughput(self.lift_policy)

    @property
    def gain(self) -> float:
        """The gain over no zoning, as a fraction."""
        return self.throughput / self.unzoned_throughput - 1

    @property
    def proven_optimal(self) -> bool:
        """Whether no rectangles of any allowed zone count beat that count's row."""
        return all(row.proven_optimal for row in self.by_zone_count) and not self.is_compromise

    @property
    def is_compromise(self) -> bool:
        """Whether the layout is not one of the zone counts' best, as it has to suit other explanations too."""
        return self.layout not in (row.layout for row in self.by_zone_count)

    def to_dict(self, rack: Rack, aisles_worth: float | None = None) -> dict[str, Any]:
        """As it appears in the JSON output."""
        return {
            **self.quote.to_dict(rack, self.lift_policy),
            "system_throughput": self.throughput * (aisles_worth or rack.aisles),
            "unzoned_throughput": self.unzoned_throughput,
            "gain": self.gain,
            "proven_optimal": self.proven_optimal,
            "ceiling": self.ceiling,
            "by_zone_count": [with_layout(row, rack) for row in self.by_zone_count],
            "comparisons": {name: quote.to_dict(rack, self.lift_policy) for name, quote in self.comparisons.items()},
        }


@dataclass(frozen=True)
class Findings:
    """The figures of a `Result`. The sentences are made from these, and `Result` adds them."""

    scenario: Scenario = field(repr=False)
    lift_policy: str
    recommendations: Mapping[str, Recommendation] = field(repr=False)
    evaluation: Evaluation
    backtest: Backtest | None = field(repr=False)
    stopped: Stop | None
    _settings: Settings = field(repr=False)
    by_open_totes: tuple[AtOpenTotes, ...] = field(default=(), repr=False)  # where no limit is stated
    around_io: AroundIO | None = field(default=None, repr=False)
    bound: float = field(default=math.inf, repr=False)  # totes/h by the formula that no allowed rectangles pass
    expected: Expected | None = None  # None without orders
    ageing: tuple[Review, ...] = field(default=(), repr=False)
    today_throughput: float | None = field(default=None, repr=False)  # of today's layout; expected, with orders
    packed: float | None = field(default=None, repr=False)  # totes/h with `rack.max_fill`, where that is not set
    risk: Risk | None = field(default=None, repr=False)  # None unless a believable case loses against today
    calibration: RobustZones | None = field(default=None, repr=False)  # None without [measured]
    from_stock: StockOutlook | None = field(default=None, repr=False)  # None unless the stock file has locations

    @property
    def aisle(self) -> Scenario:
        """The scenario that the figures are for. With `[measured]`, it has the most believable explanation's values."""
        return self.evaluation.scenario

    @property
    def promise(self) -> Expected:
        """The headline's gain, its range and its totes/h. With orders, they are for orders not yet seen."""
        low, high = (self.calibration.low, self.calibration.high) if self.calibration else (self.gain, self.gain)
        return self.expected or Expected(self.gain, self.throughput, low, high)

    @property
    def is_explained(self) -> bool:
        """Whether the figures are for an explanation of a measurement, and not for the data sheet."""
        return self.calibration is not None and self.calibration.changes_advice

    @property
    def is_compromise(self) -> bool:
        """Whether the layout was chosen to hold up under several explanations, and is not the best under the first."""
        return self.recommendation.is_compromise

    @property
    def keeps_today(self) -> bool:
        """Whether today's layout is as good as the best one found, judged by the headline's own figures."""
        if self.today_throughput is None:
            return False
        others = self.calibration.outcomes[1:] if self.calibration else ()
        gains = [self.promise.throughput / self.today_throughput, *(o.throughput / o.today_throughput for o in others)]
        return max(gains) - 1 < AS_MUCH

    @property
    def recommendation(self) -> Recommendation:
        """The one for the chosen lift policy."""
        return self.recommendations[self.lift_policy]

    @property
    def layout(self) -> Layout:
        """The recommended layout."""
        return self.recommendation.layout

    @property
    def throughput(self) -> float:
        """Its totes/h: by the formula for turn-away, and else simulated."""
        return self.recommendation.throughput

    @property
    def system_throughput(self) -> float:
        """The same for all aisles together. Where the stock's locations are known, the busiest aisle limits it."""
        return self.throughput * self.aisles_worth

    @property
    def aisles_worth(self) -> float:
        """How many times one aisle's throughput the system gives: the number of aisles, if they are loaded evenly."""
        return self.scenario.rack.aisles * (self.from_stock.aisles.busiest_factor if self.from_stock else 1)

    @property
    def unzoned_throughput(self) -> float:
        """The same with no zoning."""
        return self.recommendation.unzoned_throughput

    @property
    def gain(self) -> float:
        """The gain over no zoning, as a fraction."""
        return self.recommendation.gain

    @property
    def proven_optimal(self) -> bool:
        """Whether no rectangles of any allowed zone count beat that count's row."""
        return self.recommendation.proven_optimal

    @property
    def by_zone_count(self) -> tuple[ZoneCount, ...]:
        """The best layout for each allowed zone count."""
        return self.recommendation.by_zone_count

    @property
    def slots_changed(self) -> int | None:
        """The slots whose zone, counted from the lift, is not today's. None without a layout for today."""
        rack, today = self.scenario.rack, self.scenario.layout
        if today is None:
            return None
        before, after = (zone_grid(rack.zone_ends(layout)) for layout in (today, self.layout))
        return rack.position_slots * int((before != after).sum())

    @functools.cached_property
    def _sku_list(self) -> SkuList | None:
        return list_skus(self.scenario, self.layout) if isinstance(self.scenario.demand, Orders) else None

    @property
    def new_sku_zone(self) -> str | None:
        """The zone for a SKU without a history. None without orders."""
        return self._sku_list.zone_names[self._sku_list.new_sku_zone] if self._sku_list else None

    @property
    def seed(self) -> int:
        """The seed of the search and its simulations."""
        return self._settings.seed

    @property
    def tolerance(self) -> float:
        """The share of throughput that may be given up for fewer zones."""
        return self._settings.tolerance


class _WorkedOutWhenRead:
    """A dataclass field that may be given as a function without arguments, which is called when it is first read."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, owner: object, _: type | None = None) -> Any:
        if owner is None:
            return self
        values = vars(owner)
        if callable(values[self._name]):
            values[self._name] = values[self._name]()
        return values[self._name]

    def __set__(self, owner: object, value: Any) -> None:
        vars(owner)[self._name] = value


# The backtest is a second search, and most callers never look at it.
Findings.backtest = _WorkedOutWhenRead("backtest")  # type: ignore[assignment]


def compared_layouts(scenario: Scenario, recommendations: Mapping[str, Recommendation]) -> dict[str, Layout]:
    """No zoning, today's layout if there is one, and the best for each lift policy searched."""
    today = {} if scenario.layout is None else {"today": scenario.layout}
    return {"unzoned": Layout(), **today, **{policy: found.layout for policy, found in recommendations.items()}}


def with_layout(row: Any, rack: Rack) -> dict[str, Any]:
    return vars(row) | {"layout": rack.layout_dict(row.layout)}
