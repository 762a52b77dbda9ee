"""Bring the stock of an order-driven aisle to its steady state in a few thousand cycles.

Totes drift between docks until the lanes with room, which attract them, balance the picks. That takes several turns of
the stock: millions of cycles in a large rack. So the warm-up watches which way they drift, and moves them there at
once, in ever smaller steps (Robbins and Monro's method).
"""

import numpy as np

from rackzone.simulation.machines import Hardware
from rackzone.simulation.occupancy import Occupancy
from rackzone.simulation.zones import Zones
from rackzone.values.arrays import Floats, Ints

_ALIKE = 0.1  # tiers whose work differs by less than this share are watched together
_GAIN = 1.2  # above 1, since lanes with room answer a change of fill more weakly in a deep rack


def alike_docks(zones: Zones, hardware: Hardware, transfer_time: float) -> Floats:
    """Groups × docks: 1 where a dock belongs to the group. Its docks share a station, a buffer size and a load."""
    at_docks = zones.odds.sum(axis=1) * (3 * zones.mean_rides(hardware.shuttle_rides) + 2 * transfer_time)
    work = at_docks.reshape(-1, zones.stations).sum(axis=1).repeat(zones.stations)
    kinds = np.round(np.log(np.maximum(work / work.max(), 1e-3)) / _ALIKE)
    kinds += 1_000 * np.minimum(hardware.docks["buffer_places"], 4) + 10_000 * hardware.docks["station"]
    return np.asarray(np.unique(kinds)[:, None] == kinds, dtype=float)


def drift(rack: Occupancy, groups: Floats, step: int) -> Ints:
    """Docks × zones: the totes to add, given the arrivals since the last step. Each zone's add up to 0."""
    stored, room = rack.unreserved, rack.stretches["room"]
    held, free, arrivals = groups @ stored, groups @ room, groups @ rack.stretches["arrivals"]
    picks = held * (arrivals.sum(axis=0) / np.maximum(held.sum(axis=0), 1))  # to be expected
    # In the steady state, a group's held ÷ free is in proportion to how readily it takes totes.
    surplus = (arrivals - picks) / (picks + 2) if step > 2 else np.log((arrivals + 2) / (picks + 2))
    odds = (held + 1e-9) / (free + 1e-9) * np.exp((_GAIN / step * surplus).clip(-1, 1))
    # Newton's method finds the factor that keeps each zone's stock. It need not converge: `moved` is the lesser of the
    # gains and the losses, so what it leaves over only makes this step smaller.
    for _ in range(3):
        fills = odds / (1 + odds)
        change = (held + free) * fills - held
        odds *= np.exp((-change.sum(axis=0) / (((held + change) * (1 - fills)).sum(axis=0) + 1e-9)).clip(-1, 1))
    gains, losses = change.clip(0), (-change).clip(0)
    moved = np.floor(np.minimum(gains.sum(axis=0), losses.sum(axis=0)))
    coming = room * (groups.T @ (gains / np.maximum(free, 1)))
    going = stored * (groups.T @ (losses / np.maximum(held, 1)))
    return _share_out(moved, coming) - _share_out(moved, going)


def _share_out(totes: Floats, weights: Floats) -> Ints:
    """Whole totes for each dock, in proportion to the weights."""
    below = np.cumsum(weights, axis=0)
    counts = np.floor(below * (totes / np.maximum(below[-1], 1e-300)) + 0.5).astype(np.int64)
    counts[1:] -= counts[:-1].copy()
    return counts
