"""In a deep rack, move aside the totes that stand in front of the one that is wanted."""

import numpy as np

from rackzone.advice.stock.totes import Totes
from rackzone.upkeep.lanes import Lanes, Reason, Step
from rackzone.values.arrays import Floats


def make_way(
    totes: Totes, lanes: Lanes, savings: Floats, tote: int, blockers: list[int], zone: int | None, at_stake: float
) -> list[Step] | None:
    """Move the blockers to other lanes of their aisle, and keep a place in `zone` for the tote if it stays there.

    Each blocker goes to its own zone, or else to the zone that it is in, or else to the best one with room.
    Nothing is moved, and None is returned, if room is lacking or if that would lose all the cycles `at_stake`.
    """
    if not blockers:
        return []
    zones: list[int] = []
    for other in blockers:
        home, here = int(totes.home[other]), int(lanes.zone[other])
        own = [home] if totes.fixed[other] or savings[other, home] >= 0 else []
        others = [] if totes.fixed[other] and home == here else np.argsort(-savings[other]).tolist()
        last = [] if zone is None else [zone]
        there = next((each for each in (*own, here, *others) if lanes.has_room(tote, [*zones, each, *last])), None)
        if there is None:
            return None
        zones.append(there)
        at_stake += savings[other, there]
    if at_stake <= 0:
        return None
    return [lanes.move(other, there, Reason.MAKES_WAY) for other, there in zip(blockers, zones, strict=True)]
