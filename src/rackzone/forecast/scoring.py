"""The share of lines that each zone gets from a SKU list: as expected, and as it turned out.

A zone is a share of the SKUs' space. `cuts` holds the share up to the end of each zone but the last.
"""

import numpy as np
from numpy.typing import NDArray

from rackzone.forecast.forecast import Outlook
from rackzone.values.arrays import Floats, Ints


def zones_by_rank(space: NDArray[np.int64], cuts: Floats) -> Ints:
    """The zone of each ranked SKU. Spare slots are spread evenly, so it is the zone of the middle of its share."""
    return np.searchsorted(cuts, (np.cumsum(space) - space / 2) / space.sum()).astype(np.int64)


def zone_for_new(room: Floats) -> int:
    """The hottest zone with a real part of the room kept for new SKUs. They overflow outward into the rest of it."""
    return int(np.searchsorted(np.cumsum(room), 0.15 * room.sum()))


def expected_shares(outlook: Outlook, space: Ints, cuts: Floats) -> Floats:
    """Each zone's expected share of the lines. No SKU is split between two zones."""
    ranked, zones, room = _listed(outlook, space, cuts)
    return np.bincount(zones, outlook.shares[ranked], len(room)) + outlook.new_share * room / room.sum()


def achieved_shares(outlook: Outlook, later: Floats, space: Ints, cuts: Floats) -> Floats:
    """Each zone's share of the `later` lines.

    A zone has room for its share of all SKUs, the new ones included. What does not fit goes to the next zone outward.
    """
    ranked, zones, kept = _listed(outlook, space, cuts)
    new = ~outlook.listed & (later > 0)
    ends, new_space = np.cumsum(space[ranked]), float(space[new].sum())
    rooms = np.diff(cuts, prepend=0.0, append=1.0) * (ends[-1] + new_space)
    rooms[-1], served = np.inf, np.append(0.0, np.cumsum(later[ranked]))
    lines, placed, waiting = np.zeros(len(rooms)), 0, new_space
    for zone, room in enumerate(rooms):
        before, due = ends[placed - 1] if placed else 0, np.searchsorted(zones, zone, side="right")
        upto = max(min(due, np.searchsorted(ends - space[ranked] / 2, before + room, side="right")), placed)
        free = room - ((ends[upto - 1] if upto else 0) - before)
        taken = np.clip(free, 0, waiting) if zone >= zone_for_new(kept) else 0.0
        lines[zone] = served[upto] - served[placed] + later[new].sum() * taken / max(new_space, 1)
        placed, waiting = int(upto), waiting - taken
    return lines / lines.sum()


def _listed(outlook: Outlook, space: Ints, cuts: Floats) -> tuple[Ints, Ints, Floats]:
    """The listed SKUs by rank, their zones, and how the room for new ones is spread over the zones."""
    # SKUs are numbered by all their lines, held-out ones too, so ties must not keep that order.
    listed = np.random.default_rng(0).permutation(np.flatnonzero(outlook.listed))
    ranked = listed[np.argsort(-outlook.heat[listed], kind="stable")]
    at = int((outlook.heat[ranked] >= outlook.new_heat).sum())
    totes = np.insert(space[ranked], at, outlook.new_space)
    start = min(totes[:at].sum() / totes.sum(), 1 - 1e-9)
    room = np.diff(np.clip([0, *cuts, 1], start, start + max(outlook.new_space / totes.sum(), 1e-10)))
    return ranked, np.delete(zones_by_rank(totes, cuts), at), room
