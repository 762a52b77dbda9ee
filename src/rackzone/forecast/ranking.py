"""The SKUs in the order in which they get slots, and the lines that each is expected to bring."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rackzone.forecast.forecast import forecast
from rackzone.values.arrays import Floats
from rackzone.values.demand import Polyline
from rackzone.values.orders import Orders
from rackzone.values.upkeep import Upkeep


@dataclass(frozen=True, eq=False)
class Ranking:
    """Arrays by rank. SKUs without a history are one group, which stands before the SKU at `new_rank`."""

    skus: NDArray[np.object_]
    lines: Floats  # in the history
    space: NDArray[np.int64]  # totes; one each without stock figures
    expected: Floats  # lines in one review period; the history's own without a forecast
    history_of: NDArray[np.int64]  # the SKU of the orders whose history it has: itself, unless it is `like` another
    new_rank: int
    new_space: int = 0  # totes, or SKUs, that room is kept for
    new_lines: float = 0.0

    def curve(self) -> Polyline:
        """The demand curve, with the new SKUs in their place."""
        if not self.new_space:
            return Polyline.through(self.space, self.expected)
        space = np.insert(self.space, self.new_rank, self.new_space)
        return Polyline.through(space, np.insert(self.expected, self.new_rank, self.new_lines))


def rank_skus(orders: Orders, upkeep: Upkeep | None) -> Ranking:
    """Rank by the forecast for one review period, or without `upkeep` by the lines so far. Ties keep their order."""
    heat, expected, new = orders.lines / orders.space, orders.lines, (-1.0, 0, 0.0)
    if upkeep is not None:
        found = forecast(orders, upkeep)
        heat, expected = found.today.heat, found.today.shares * found.period_lines
        new = found.today.new_heat, found.today.new_space, found.today.new_share * found.period_lines
    skus, lines, space, history_of = _with_likes(orders, expected)
    heat = heat[history_of] * (orders.space[history_of] / space)
    rank = np.argsort(-heat, kind="stable")
    history_of, new_rank = history_of[rank], int((heat >= new[0]).sum())
    return Ranking(skus[rank], lines[rank], space[rank], expected[history_of], history_of, new_rank, *new[1:])


def _with_likes(orders: Orders, expected: Floats) -> tuple[NDArray[Any], ...]:
    """The SKUs, their lines and space, and whose history each has, after the overrides that say `like`.

    Such a SKU has the other's history until its own promises more. One that is new takes the other's totes too.
    """
    likes = orders.overrides.likes if orders.overrides else {}
    number = {sku: n for n, sku in enumerate(orders.skus)} if likes else {}
    skus, space, history_of = orders.skus.tolist(), orders.space.tolist(), list(range(len(expected)))
    for heir in likes:
        forebears = [heir]
        while forebears[-1] in likes and likes[forebears[-1]] not in forebears:
            forebears.append(likes[forebears[-1]])
        model = max((number[sku] for sku in forebears if sku in number), key=expected.__getitem__, default=None)
        if model is not None and heir in number:
            history_of[number[heir]] = model
        elif model is not None:
            skus.append(heir)
            space.append(space[model])
            history_of.append(model)
    lines = np.pad(orders.lines, (0, len(skus) - len(expected)))
    return np.array(skus, dtype=object), lines, np.array(space), np.array(history_of)
