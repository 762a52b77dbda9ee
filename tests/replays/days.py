"""Made-up days, and their replay by the twin that tracks every tote."""

from collections import Counter
from dataclasses import replace

import numpy as np

import rackzone as rz
from rackzone.values.history import DAY, History
from studies.aisles import reference
from tests import tote_aisle

MONDAY = 20_094 * DAY  # 2025-01-06
LAYOUT = rz.Layout([(20, 8)])


def timed_orders(skus, times, totes=None, count=None):
    count = count or max(skus) + 1
    history = History(np.array(skus, np.int32), MONDAY + np.array(times, np.int64))
    totes = None if totes is None else np.broadcast_to(totes, count)
    return rz.Orders([f"S{n:04}" for n in range(count)], history.per_sku(count), totes, history=history)


def bunched_day(lines=1_500, skus=300, seed=0, day=0):
    """Orders of about 25 lines, in the hour from 08:00."""
    random = np.random.default_rng(seed)
    times = np.sort(random.choice(random.integers(8 * 3600, 9 * 3600, max(lines // 25, 1)), lines))
    return (skus * random.random(lines) ** 3).astype(int), times + day * DAY


def small_aisle(orders, **values):
    aisle = reference(tiers=10, columns=60).with_values({key.replace("__", "."): x for key, x in values.items()})
    return replace(aisle, demand=orders, layout=LAYOUT, controller=rz.Controller(lift_policy="reroute", open_totes=20))


class TimedAisle(tote_aisle.Aisle):
    """Lines are (time, zone, SKU). With `totes`, those of a SKU that is all out step aside until one is back."""

    def __init__(self, scenario, layout, lines, totes, seed):
        self.lines, self.totes, self.out, self.waiting = lines, totes, Counter(), []
        super().__init__(scenario, layout, scenario.open_totes, seed)
        self.env.process(self.arrivals())

    def arrivals(self):
        for line in self.lines:
            yield self.env.timeout(line[0] - self.env.now)
            self.waiting.append(line)
            self.wake("controller")

    def controller(self):
        while True:
            line = next((line for line in self.waiting if not self.totes or self.out[line[2]] < self.totes), None)
            if line is None or self.open == self.open_totes:
                yield self.sleep("controller")
                continue
            self.waiting.remove(line)
            tote = self.store.reserve(line[1])
            tote.released, tote.sku = line[0], line[2]
            self.open, self.out[tote.sku] = self.open + 1, self.out[tote.sku] + 1
            self.orders[tote.lane.tier].append(tote)
            self.wake(tote.lane.tier)

    def close(self, tote):
        self.out[tote.sku] -= 1
        super().close(tote)


def plain_replay(scenario, layout, totes=None, runs=3):
    """The median wait, the 95th percentile and the overtime. SKUs take equal space, and are hottest first."""
    orders, ends = scenario.demand, scenario.rack.zone_ends(layout)
    cuts = ends.sum(axis=0) / ends[:, -1].sum()
    zones = np.searchsorted(cuts, (np.arange(len(orders.skus)) + 0.5) / len(orders.skus))
    times, skus = (orders.history.time - MONDAY).tolist(), orders.history.sku.tolist()
    figures = []
    for seed in range(runs):
        twin = TimedAisle(scenario, layout, list(zip(times, zones[skus], skus, strict=True)), totes, seed)
        twin.run(len(times))
        figures.append([*np.percentile(twin.lead_times, [50, 95]), twin.env.now - times[-1]])
    return np.mean(figures, axis=0)
