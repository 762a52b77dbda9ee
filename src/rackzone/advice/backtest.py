"""Zone by the earlier orders, and score that on the later ones."""

from dataclasses import dataclass, replace

import numpy as np

from rackzone.forecast.scoring import zones_by_rank
from rackzone.runtime.progress import Watch
from rackzone.search.best import best_layout
from rackzone.search.long_runs import BRIEF, CYCLES
from rackzone.search.settings import Effort, Settings, Work
from rackzone.search.throughputs import Throughputs
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import Layout, zone_sizes
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario


@dataclass(frozen=True)
class BacktestRow:
    """The best layout for the earlier lines: its totes/h on those, and on the later ones."""

    zones: int
    layout: Layout
    promised: float
    achieved: float


@dataclass(frozen=True)
class Backtest:
    """How much of the gain survives new orders. Shares are fractions of lines."""

    earlier_share: float  # of all lines, used to choose
    unseen_share: float  # of the later lines, for SKUs with no earlier one
    top20_promised: float  # what the hottest fifth by the earlier lines gets of those
    top20_achieved: float  # and of the later ones
    rows: tuple[BacktestRow, ...]


def run_backtest(scenario: Scenario, settings: Settings, jobs: int, timeout: float | None) -> Backtest | None:
    """Search on the earlier lines within `timeout` seconds. The result is None where the demand has no dates."""
    orders = scenario.demand
    if not isinstance(orders, Orders) or orders.earlier_lines is None or (earlier := orders._earlier()) is None:
        return None
    later_by_sku = dict(zip(orders.skus, orders.lines - orders.earlier_lines, strict=True))
    later = np.array([later_by_sku[sku] for sku in earlier.skus]) * (earlier.lines > 0)
    later /= orders.lines.sum() - earlier.lines.sum()
    unseen = max(1 - float(later.sum()), 0.0)

    def later_shares(sizes: Ints) -> Floats:
        shares = np.bincount(
            zones_by_rank(earlier.space, np.cumsum(sizes)[:-1] / sizes.sum()), later, len(sizes)
        ).astype(float)
        shares[-1] += unseen
        return shares

    past = replace(scenario, demand=earlier, layout=None, upkeep=None, proposal=None, measured=None)
    throughputs = Throughputs(past, settings, Work(jobs, Watch(timeout=timeout)), int(BRIEF * CYCLES))
    rows = []
    for row in best_layout(past, settings, Effort.QUICK, throughputs=throughputs).by_zone_count:
        shares = later_shares(zone_sizes(past.rack.zone_ends(row.layout)))
        rows.append(BacktestRow(row.zones, row.layout, row.throughput, throughputs.of(row.layout, order_shares=shares)))
    return Backtest(
        earlier_share=float(earlier.lines.sum() / orders.lines.sum()),
        unseen_share=unseen,
        top20_promised=float(earlier.order_share(0.2)),
        top20_achieved=float(later_shares(np.array([1, 4]))[0]),
        rows=tuple(rows),
    )
