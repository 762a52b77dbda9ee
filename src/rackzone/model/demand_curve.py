"""The demand that a scenario's rack sees: its curve over the slots, and each zone's share of orders and its fill."""

import functools

import numpy as np
from numpy.typing import NDArray

from rackzone.forecast.forecast import rank_skus
from rackzone.forecast.ranking import Ranking
from rackzone.values.demand import DemandCurve
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario

_ranked = functools.lru_cache(4)(rank_skus)


def ranking(scenario: Scenario) -> Ranking:
    """Of a scenario whose demand is orders."""
    assert isinstance(scenario.demand, Orders)
    return _ranked(scenario.demand, scenario.upkeep)


def packed_share(scenario: Scenario) -> float:
    """The share of the slots, from the lift outward, that the stock and the room for new SKUs take."""
    if scenario.rack.max_fill is None or scenario.stock is None:
        return 1.0
    ranked = ranking(scenario)
    return min((int(ranked.space.sum()) + ranked.new_space) / (scenario.rack.max_fill * scenario.rack.slots), 1.0)


@functools.lru_cache(8)
def demand_curve(scenario: Scenario) -> DemandCurve:
    """F over the rack's slots."""
    if isinstance(scenario.demand, Orders):
        return ranking(scenario).curve().squeezed(packed_share(scenario))
    return scenario.demand


def zone_order_shares(scenario: Scenario, sizes: NDArray[np.int64]) -> NDArray[np.float64]:
    """Each zone holds the next-ranked totes that fit in it, and gets their orders."""
    inner = demand_curve(scenario).order_share(np.cumsum(sizes)[:-1] / sizes.sum())
    return np.maximum(np.diff(inner, prepend=0.0, append=1.0), 0.0)


def zone_fills(scenario: Scenario, sizes: NDArray[np.int64]) -> NDArray[np.float64]:
    """The share of each zone's slots that hold a tote. In a packed rack, the far zones may have none."""
    packed = packed_share(scenario)
    held = np.diff(np.minimum(np.cumsum(sizes) / sizes.sum(), packed), prepend=0.0) / packed
    return np.full(len(sizes), scenario.fill) if packed == 1 else scenario.fill * held * sizes.sum() / sizes
