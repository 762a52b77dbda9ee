"""The demand that a scenario's rack sees: its curve over the slots, and each zone's share of orders and its fill."""

import functools

import numpy as np
from numpy.typing import NDArray

from rackzone.forecast.ranking import Ranking, rank_skus
from rackzone.values.demand import DemandCurve
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario

_ranked = functools.lru_cache(4)(rank_skus)


def ranking(scenario: Scenario) -> Ranking:
    """The SKUs from the hottest to the coldest. The scenario's demand must be orders."""
    assert isinstance(scenario.demand, Orders)
    return _ranked(scenario.demand, scenario.upkeep)


def packed_share(scenario: Scenario) -> float:
    """The share of the slots, from the lift outward, that the stock and the room for new SKUs take."""
    if (max_fill := scenario.rack.max_fill) is None or scenario.stock is None:
        return 1.0
    rack = scenario.rack
    return min((scenario.stock + ranking(scenario).new_space) / (min(max_fill, rack.fullest) * rack.slots), 1.0)


@functools.lru_cache(8)
def demand_curve(scenario: Scenario) -> DemandCurve:
    """The curve F, which gives the share of the orders that the hottest share of the rack's slots gets."""
    if isinstance(scenario.demand, Orders):
        return ranking(scenario).curve().squeezed(packed_share(scenario))
    return scenario.demand


def zone_order_shares(scenario: Scenario, sizes: NDArray[np.int64]) -> NDArray[np.float64]:
    """Each zone's share of the orders. A zone holds the hottest totes that the zones before it have no room for."""
    inner = demand_curve(scenario).order_share(np.cumsum(sizes)[:-1] / sizes.sum())
    return np.maximum(np.diff(inner, prepend=0.0, append=1.0), 0.0)


def zone_cuts(scenario: Scenario, sizes: NDArray[np.int64]) -> NDArray[np.float64]:
    """The share of the totes that lies in the first zone, in the first two, and so on, less the last."""
    return np.minimum(np.cumsum(sizes)[:-1] / sizes.sum() / packed_share(scenario), 1.0)


def zone_fills(scenario: Scenario, sizes: NDArray[np.int64]) -> NDArray[np.float64]:
    """The share of each zone's slots that hold a tote. In a packed rack, the far zones may have none."""
    if packed_share(scenario) == 1:
        return np.full(len(sizes), scenario.fill)
    return scenario.fill * np.diff(zone_cuts(scenario, sizes), prepend=0.0, append=1.0) * sizes.sum() / sizes
