"""The model as a competent user would write it: the paper's double sums, once per area.

Whatever does not depend on the layout is computed once, outside the timing, as our own tables are.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numba
import numpy as np
from numpy.typing import NDArray

import rackzone as rz
from rackzone.values.arrays import Floats


def ride(metres: Floats, speed: float, acceleration: float) -> Floats:
    slow = metres < speed**2 / acceleration
    return np.where(slow, 2 * np.sqrt(metres / acceleration), metres / speed + speed / acceleration)


def accepted(load: float, scv: float, places: int) -> float:
    """1 − p_K by Eq. 15, with its limit past the pole."""
    shift = math.sqrt(load) * (scv - 1)
    if shift <= -1.99:
        return 1 / load
    power = load ** min((shift + 2 * places) / (2 + shift), 100.0)
    return 1 - power * (load - 1) / (power * load - 1)


_accepted = numba.njit(accepted)


class Baseline:
    """For dual cycles and one buffer size."""

    def __init__(self, scenario: rz.Scenario) -> None:
        rack, lift, shuttle = scenario.rack, scenario.lift, scenario.shuttle
        self.rack, self.demand = rack, scenario.demand
        self.rides = ride(np.arange(rack.columns + 1) * rack.column_pitch, shuttle.speed, shuttle.acceleration)
        self.constant = 2 * shuttle.transfer_time
        heights = np.abs(np.arange(rack.tiers) * rack.tier_pitch - rack.io_height)
        self.lift_cycles = 2 * ride(heights, lift.speed, lift.acceleration) + lift.transfer_time

    def tabulate_pairs(self) -> "Baseline":
        """The service time for every pair of columns, which the NumPy forms need."""
        i = np.arange(1, self.rack.columns + 1)
        self.service = self.rides[i, None] + self.rides[i] + self.rides[np.abs(i[:, None] - i)] + self.constant
        self.service_squared = self.service**2
        return self

    def double_sums(self, odds: Floats) -> tuple[float, float]:
        """Eq. 49 and the variance, as sums over all pairs of columns."""
        weights = np.outer(odds, odds)
        mean = float((weights * self.service).sum())
        return mean, float((weights * self.service_squared).sum()) - mean**2

    def quadratic_forms(self, odds: Floats) -> tuple[float, float]:
        """The same sums as matrix products, which BLAS runs without a temporary array."""
        mean = float(odds @ self.service @ odds)
        return mean, float(odds @ self.service_squared @ odds) - mean**2

    def numpy(self, rectangles: Sequence[Sequence[int]], blas: bool = False) -> float:
        """Totes/h of one layout."""
        lengths, heights = np.array([*rectangles, (self.rack.columns, self.rack.tiers)]).T
        sizes = np.append(0, lengths * heights)
        densities = np.diff(self.demand.order_share(sizes / sizes[-1])) / np.maximum(np.diff(sizes), 1)
        areas, cycle = [], 0.0
        for first, (bottom, top) in enumerate(pairwise([0, *heights.tolist()])):
            if top > bottom:
                odds = np.repeat(densities[first:], np.diff(lengths[first:], prepend=0))
                share = float(odds.sum())
                cycle += share * float(self.lift_cycles[bottom:top].sum())
                areas.append((top - bottom, share, *(self.quadratic_forms if blas else self.double_sums)(odds / share)))
        places = self.rack.buffer_places + 1
        served = (n * share * accepted(share * mean / cycle, var / mean**2, places) for n, share, mean, var in areas)
        return 3600 * sum(served) / cycle

    def batched(self, layouts: NDArray[np.int64], block: int = 256) -> Floats:
        """Totes/h of many layouts: the sums of a block of them, for one area each, are two matrix products."""
        layouts, densities = self._with_densities(layouts)
        lengths, tops, columns = layouts[..., 0], layouts[..., 1], np.arange(1, self.rack.columns + 1)
        steps, tiers = -np.diff(densities, append=0), np.diff(tops, prepend=0)
        shares = np.cumsum((steps * lengths)[:, ::-1], axis=1)[:, ::-1]
        layers = (columns <= np.arange(self.rack.columns + 1)[:, None]).astype(float)  # a flat one of each length
        both, moments = np.hstack([self.service, self.service_squared]), np.empty((*shares.shape, 2))
        for start in range(0, len(layouts), block):
            some, odds = slice(start, start + block), 0.0
            for first in reversed(range(layouts.shape[1])):
                odds = odds + layers[lengths[some, first]] * steps[some, first, None]
                moments[some, first] = np.vecdot((odds @ both).reshape(len(odds), 2, -1), odds[:, None])
        mean, square = moments.transpose(2, 0, 1) / shares**2
        rates = shares / (steps * lengths * np.cumsum(np.append(0, self.lift_cycles))[tops]).sum(axis=1, keepdims=True)
        load, places = rates * mean, self.rack.buffer_places + 1
        shift = np.maximum(np.sqrt(load) * (square / mean**2 - 2), -1.99)
        power = load ** np.minimum((shift + 2 * places) / (2 + shift), 100.0)
        return 3600 * (tiers * rates * (1 - power * (load - 1) / (power * load - 1))).sum(axis=1)

    def compiled(self, layouts: NDArray[np.int64]) -> Floats:
        """Totes/h of many layouts, by the literal sums in numba."""
        places = self.rack.buffer_places + 1
        return _literal(*self._with_densities(layouts), self.rides, self.constant, self.lift_cycles, places)

    def _with_densities(self, layouts: NDArray[np.int64]) -> tuple[NDArray[np.int64], Floats]:
        whole = np.broadcast_to([self.rack.columns, self.rack.tiers], (len(layouts), 1, 2))
        layouts = np.concatenate([layouts, whole], axis=1)
        sizes = np.pad(layouts.prod(axis=2), ((0, 0), (1, 0)))
        return layouts, np.diff(self.demand.order_share(sizes / sizes[0, -1])) / np.diff(sizes)


@numba.njit(fastmath=True)
def _literal(
    layouts: NDArray[np.int64], densities: Floats, rides: Floats, constant: float, lift_cycles: Floats, places: int
) -> Floats:
    out, odds, areas = np.zeros(len(layouts)), np.zeros(len(rides)), np.zeros((layouts.shape[1], 4))
    for n, corners in enumerate(layouts):
        count, bottom, cycle = 0, 0, 0.0
        for first in range(len(corners)):
            top = corners[first, 1]
            if top == bottom:
                continue
            for zone in range(len(corners) - 1, first - 1, -1):
                odds[1 : corners[zone, 0] + 1] = densities[n, zone]
            share, mean, square = odds.sum(), 0.0, 0.0
            for i in range(1, len(rides)):
                for j in range(1, len(rides)):
                    time = rides[i] + rides[j] + rides[abs(i - j)] + constant
                    mean += odds[i] * odds[j] * time
                    square += odds[i] * odds[j] * time * time
            mean, square = mean / share**2, square / share**2
            cycle += share * lift_cycles[bottom:top].sum()
            areas[count] = (float(top - bottom), share, mean, square / mean**2 - 1)
            count, bottom = count + 1, top
        for tiers, share, mean, scv in areas[:count]:
            out[n] += 3600 * tiers * share / cycle * _accepted(share * mean / cycle, scv, places)
    return out
