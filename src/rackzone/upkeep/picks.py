"""Follow real lines through the rack, tote by tote."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.values.arrays import Floats, Ints

OUTSIDE = -1  # the zone of a tote that comes in just before its first pick
_LOOKS = 32  # at how full the zones are


class Served(NamedTuple):
    lines: Floats  # by zone: half where the tote was, and half where it went
    held: Floats  # totes by zone, on average
    picked: NDArray[np.bool_]  # by tote


def follow_picks(
    zone: Ints, home: Ints, totes_of: Mapping[int, Sequence[int]], skus: Ints, room: Floats, random: np.random.Generator
) -> Served:
    """Each line takes any tote of its SKU. That goes to its own zone, else outward, and failing that inward."""
    zones = len(room)
    turns = [[*range(own, zones), *reversed(range(own))] for own in range(zones)]
    where, homes = zone.tolist(), home.tolist()
    free = (room - np.bincount(zone[zone != OUTSIDE], minlength=zones)).tolist()
    lines, held, picked = [0] * zones, np.zeros(zones), np.zeros(len(zone), dtype=bool)
    for part in np.array_split(skus, _LOOKS):
        totes = [
            (own := totes_of[sku])[int(u * len(own))]
            for sku, u in zip(part.tolist(), random.random(len(part)).tolist(), strict=True)
        ]
        for tote in totes:
            source = where[tote]
            if source != OUTSIDE:
                free[source] += 1
            for target in turns[homes[tote]]:
                if free[target] >= 0.5:
                    break
            else:
                target = source % zones
            free[target] -= 1
            where[tote] = target
            lines[target if source == OUTSIDE else source] += 1
            lines[target] += 1
        picked[totes] = True
        held += (room - free) / _LOOKS
    return Served(np.array(lines, dtype=float) / 2, held, picked)
