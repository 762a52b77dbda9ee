"""Free shapes: from good rectangles, give every tier its own boundaries."""

from collections.abc import Sequence

import numpy as np

from rackzone.model.demand_curve import zone_order_shares
from rackzone.model.rectangles import new_scratch
from rackzone.model.service import density_steps
from rackzone.runtime.progress import Watch, log
from rackzone.search.pool import Pool, to_layout
from rackzone.search.space import CUT, Space, neighbours
from rackzone.search.swaps import AisleState, assess, swap
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import Layout, zone_sizes
from rackzone.values.scenario import Scenario

_STARTS = 8  # a swap seldom opens or closes a tier for a zone, so rectangles of other heights start too
_MOST_SWEEPS = 30
_RESIZES = (0.1, 0.03)  # the shares by which a zone is grown or shrunk, coarse first


def free_shapes(scenario: Scenario, pool: Pool, corners: Ints, watch: Watch) -> list[Layout]:
    """Improved layouts from `corners` and the rectangles near it, best first by the pool's score."""
    near = pool.ranked(near for reach in (0.0, 0.2) for near in neighbours(pool.space, corners, reach))
    by_heights = {start[:, 1:].tobytes(): start for start in reversed([corners, *near])}
    starts = [corners, *(start for start in pool.ranked(by_heights.values()) if start is not corners)]
    shaper = _Shaper(scenario, pool, watch)
    found: list[tuple[float, Ints]] = []
    for number, start in enumerate(starts[:_STARTS]):
        watch.report(f"Shaping {len(corners) + 1} zones tier by tier", number, _STARTS)
        ends = to_layout(start).ends(pool.space.tiers, pool.space.columns)
        exact = not pool.space.given_classes or _resize(pool.space, ends, pool.space.needs[start[:, CUT]])
        if exact and not (found and watch.should_stop()):
            found.append((shaper.settle(ends), ends))
    found.sort(key=lambda shape: -shape[0])
    if found and not pool.space.given_classes:
        found.insert(0, shaper.resize_zones(*found[0]))
    from_floor = np.argsort(scenario.rack.tier_order)
    return list(dict.fromkeys(Layout(boundaries=ends[from_floor, :-1]) for _, ends in found))


class _Shaper:
    """Improves a layout that is given as each zone's end on each tier, with the tiers in the order of `Aisle`."""

    def __init__(self, scenario: Scenario, pool: Pool, watch: Watch) -> None:
        self._scenario, self._aisle, self._watch = scenario, pool.aisle, watch
        self._space, self._policy = pool.space, pool.policy
        self._widths = _swap_widths(pool.space)
        self._scratch, self._gains = new_scratch(pool.aisle), np.zeros((2, pool.aisle.tiers))

    def settle(self, ends: Ints) -> float:
        """Swap in place, widest swaps first, until a sweep gains nothing. Returns the score."""
        sizes = zone_sizes(ends)
        steps = density_steps(zone_order_shares(self._scenario, sizes), sizes)
        now = assess(self._aisle, ends, steps, self._scratch, self._policy)
        for _ in range(_MOST_SWEEPS):
            before = now.throughput
            for width in self._widths:
                for zone in range(len(sizes) - 1):
                    now = self._swap_at(zone, width, ends, steps, now)
            if now.throughput <= before * (1 + 1e-6):
                break
        else:
            log.warning(
                "A free shape was still improving after %d passes over its tiers, so a slightly better one may exist.",
                _MOST_SWEEPS,
            )
        return now.throughput

    def _swap_at(self, zone: int, width: int, ends: Ints, steps: Floats, now: AisleState) -> AisleState:
        """Swap `width` columns between tiers at one zone's boundary, in place, if that gains.

        Swaps are chosen as if the lift's cycle stayed the same. If the aisle as a whole loses by them, fewer are tried.
        """
        most = 2 * self._aisle.tiers
        while most and not self._watch.should_stop():
            trial = ends.copy()
            made = swap(self._aisle, self._space, trial, steps, self._scratch, now, self._gains, (zone, width, most))
            after = assess(self._aisle, trial, steps, self._scratch, self._policy) if made else now
            if after.throughput > now.throughput:
                ends[:] = trial
                return after
            most = made // 4
        return now

    def resize_zones(self, best: float, ends: Ints) -> tuple[float, Ints]:
        """Where class sizes are free, grow or shrink each zone while that gains."""
        for change in _RESIZES:
            for zone in range(ends.shape[1] - 1):
                for factor in (1 + change, 1 - change):
                    while not self._watch.should_stop():
                        trial, totals = ends.copy(), ends[:, :-1].sum(axis=0)
                        totals[zone] = round(totals[zone] * factor)
                        value = self.settle(trial) if _resize(self._space, trial, totals) else 0.0
                        if value <= best * (1 + 1e-5):
                            break
                        best, ends = value, trial
        return best, ends


def _swap_widths(space: Space) -> list[int]:
    """The columns that a swap may move, widest first: each size of step, doubled again and again."""
    sizes = np.diff(space.lengths).tolist()
    steps = set(sizes[:-1] or sizes)  # the last can be a short bay, which nearly no other tier could take
    widths = {step << power for step in steps for power in range((space.columns // step).bit_length())}
    return sorted(widths, reverse=True)


def _resize(space: Space, ends: Ints, totals: Sequence[int] | Ints) -> bool:
    """Move each boundary by whole steps, evenly over its tiers, until it just encloses `totals` positions.

    False if it cannot. A zone never grows into a tier that it is absent from.
    """
    if (np.diff([0, *totals, ends[:, -1].sum()]) <= 0).any():
        return False
    for zone, total in enumerate(totals):
        own = ends[::-1, zone]  # a view, with the top tiers first
        inner, outer = ends[::-1, zone - 1] if zone else np.zeros_like(own), ends[::-1, zone + 1]
        while (missing := total - own.sum()) > 0:
            if not (tiers := np.flatnonzero((own > 0) & (own < outer))).size:
                return False
            stride = max(missing // (len(tiers) * space.widest_step), 1)
            grown = space.lengths[np.minimum(space.steps[own[tiers]] + stride, space.steps[outer[tiers]])]
            needed = np.searchsorted(np.cumsum(grown - own[tiers]), missing) + 1
            own[tiers[:needed]] = grown[:needed]
        while (spare := own.sum() - total) > 0:
            last_step = own - space.lengths[np.maximum(space.steps[own] - 1, 0)]
            if not (tiers := np.flatnonzero((own > inner) & (last_step <= spare))).size:
                break
            stride = max(spare // (len(tiers) * space.widest_step), 1)
            shrunk = space.lengths[np.maximum(space.steps[own[tiers]] - stride, space.steps[inner[tiers]])]
            allowed = np.searchsorted(np.cumsum(own[tiers] - shrunk), spare, side="right")
            own[tiers[:allowed]] = shrunk[:allowed]
    return bool(zone_sizes(ends).all())
