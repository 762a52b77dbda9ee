"""Free shapes: from good rectangles, give every tier its own boundaries."""

from collections.abc import Sequence

import numpy as np

from rackzone.model.demand_curve import zone_order_shares
from rackzone.model.rectangles import new_scratch
from rackzone.model.service import density_steps
from rackzone.runtime.progress import Watch
from rackzone.search.pool import Pool, to_layout
from rackzone.search.space import CUT, neighbours
from rackzone.search.swaps import assess, swap
from rackzone.values.arrays import Ints
from rackzone.values.layout import Layout, zone_sizes, zone_widths
from rackzone.values.scenario import Scenario

_STARTS = 8  # a swap seldom opens or closes a tier for a zone, so rectangles of other heights start too
_MOST_SWEEPS = 30
_RESIZES = (0.1, 0.03)


def free_shapes(scenario: Scenario, pool: Pool, chain: Ints, watch: Watch) -> list[Layout]:
    """Improved layouts from `chain` and the rectangles near it, best first by the pool's kind of score."""
    near = pool.ranked(near for reach in (0.0, 0.2) for near in neighbours(pool.space, chain, reach))
    by_heights = {start[:, 1:].tobytes(): start for start in reversed([chain, *near])}
    starts = [chain, *(start for start in pool.ranked(by_heights.values()) if start is not chain)]
    shaper = _Shaper(scenario, pool, watch)
    found: list[tuple[float, Ints]] = []
    for number, start in enumerate(starts[:_STARTS]):
        watch.report(f"Shaping {len(chain) + 1} zones tier by tier", number, _STARTS)
        ends = to_layout(start).ends(pool.space.tiers, pool.space.columns)
        exact = not pool.space.given_classes or _resize(ends, pool.space.needs[start[:, CUT]], pool.space.bay)
        if exact and not (found and watch.should_stop()):
            found.append((shaper.settle(ends), ends))
    found.sort(key=lambda shape: -shape[0])
    if found and not pool.space.given_classes:
        found.insert(0, shaper.resize_zones(*found[0]))
    from_floor = np.argsort(scenario.rack.tier_order)
    return list(dict.fromkeys(Layout(boundaries=ends[from_floor, :-1]) for _, ends in found))


class _Shaper:
    def __init__(self, scenario: Scenario, pool: Pool, watch: Watch) -> None:
        self._scenario, self._aisle, self._watch = scenario, pool.aisle, watch
        self._bay, self._costs = pool.space.bay, np.zeros((2, pool.aisle.tiers))
        self._pointers = pool.policy.screen_pointer(), pool.policy.margin_pointers()
        self._scratch, self._gains = new_scratch(pool.aisle), np.zeros((2, pool.aisle.tiers))

    def settle(self, ends: Ints) -> float:
        """Swap in place, widest swaps first, until a sweep gains nothing. Returns the score."""
        aisle, scratch, bay, (costs, new_costs) = self._aisle, self._scratch, self._bay, self._costs
        sizes = zone_sizes(ends)
        steps = density_steps(zone_order_shares(self._scenario, sizes), sizes)
        now = assess(aisle, ends, steps, scratch, *self._pointers, costs)
        widths = [bay << power for power in reversed(range((aisle.columns // bay).bit_length()))]
        for _ in range(_MOST_SWEEPS):
            before = now.throughput
            for width, zone in ((width, zone) for width in widths for zone in range(len(sizes) - 1)):
                most = 2 * aisle.tiers
                while most and not self._watch.should_stop():
                    trial = ends.copy()
                    most = swap(aisle, trial, steps, scratch, now, costs, self._gains, (zone, width, bay, most))
                    # Swaps are priced at a fixed lift cycle. Keep them only if the whole aisle agrees.
                    if (
                        most
                        and (after := assess(aisle, trial, steps, scratch, *self._pointers, new_costs)).throughput
                        > now.throughput
                    ):
                        ends[:], costs[:], now = trial, new_costs, after
                        break
                    most //= 4
            if now.throughput <= before * (1 + 1e-6):
                break
        return now.throughput

    def resize_zones(self, best: float, ends: Ints) -> tuple[float, Ints]:
        """Where class sizes are free, grow or shrink each zone while that gains."""
        for change in _RESIZES:
            for zone in range(ends.shape[1] - 1):
                for factor in (1 + change, 1 - change):
                    while not self._watch.should_stop():
                        trial, totals = ends.copy(), ends[:, :-1].sum(axis=0)
                        totals[zone] = round(totals[zone] * factor)
                        if not _resize(trial, totals, self._bay) or (value := self.settle(trial)) <= best * (1 + 1e-5):
                            break
                        best, ends = value, trial
        return best, ends


def _resize(ends: Ints, totals: Sequence[int] | Ints, bay: int) -> bool:
    """Move each boundary by whole bays, evenly over its tiers, until it just encloses `totals` positions.

    False if it cannot. A boundary at the end of the rack's short last bay stays.
    """
    if (np.diff([0, *totals, ends[:, -1].sum()]) <= 0).any():
        return False
    for zone, total in enumerate(totals):
        while missing := -(-int(total - ends[:, zone].sum()) // bay):
            widths = zone_widths(ends) // bay * (ends[:, [zone]] % bay == 0)
            room = widths[:, zone + 1] * (ends[:, zone] > 0) if missing > 0 else widths[:, zone]
            tiers = np.flatnonzero(room)[::-1][: abs(missing)]
            if not tiers.size:
                return False
            ends[tiers, zone] += np.sign(missing) * np.minimum(room[tiers], abs(missing) // len(tiers)) * bay
    return bool(zone_sizes(ends).all())
