"""The location codes nearest to the lift and furthest from it.

A stock file cannot show that a site counts its columns from the far end. These two codes let a planner check it.
"""

from typing import NamedTuple

import numpy as np

from rackzone.values.location_guess import as_ranges
from rackzone.values.location_table import Naming
from rackzone.values.scenario import Scenario
from rackzone.values.slots import Slot


class LiftEnds(NamedTuple):
    """Two slots of the first aisle, each with its code."""

    nearest: str
    furthest: str
    nearest_slot: Slot
    furthest_slot: Slot

    def in_words(self) -> str:
        """The sentence that goes with every move list."""
        return (
            f'We take "{self.nearest}" to be nearest the lift and its I/O point, and "{self.furthest}" to be furthest. '
            "Check that before any tote is moved."
        )


def lift_ends(scenario: Scenario) -> LiftEnds | None:
    """The slots with the shortest and the longest rides, by shuttle and by lift.

    None where the rack has no location codes.
    """
    rack, table = scenario.rack, scenario.location_table
    if table is None:
        return None
    rank, climb = scenario.stations.rank, np.abs(np.arange(rack.tiers) * rack.tier_pitch - rack.io_height)
    if table.listed is None:
        nearest = Slot(1, int(climb.argmin()) + 1, int(rank.argmin()) + 1, 0, 1)
        furthest = Slot(1, int(climb.argmax()) + 1, int(rank.argmax()) + 1, 0, 1)
    else:  # a rack with holes may lack those slots
        slots = rack.shape.slots_at(table.listed)
        slots = slots[slots[:, 0] == slots[0, 0]]
        ranks, climbs = rank[slots[:, 2] - 1], climb[slots[:, 1] - 1]
        nearest, furthest = (Slot(*slots[np.lexsort((way * climbs, way * ranks))[0]].tolist()) for way in (1, -1))
    near_code, far_code = table.codes(rack.shape.numbers_of([nearest, furthest]))
    return LiftEnds(near_code, far_code, nearest, furthest)


def reversed_codes(naming: Naming) -> dict[str, str]:
    """The entries of [rack.codes] that count the rack from its other end, such as {"place": "200-1"}."""
    return {name: _backwards(naming.field_codes(name)) for name in naming.fields_telling("column")}


def _backwards(codes: tuple[str, ...]) -> str:
    """These codes from the last to the first, as ranges. `as_ranges` finds only those that rise."""
    falling = ", ".join("-".join(run.split("-")[::-1]) for run in as_ranges(codes).split(", ")[::-1])
    return min(falling, as_ranges(codes[::-1]), key=len)
