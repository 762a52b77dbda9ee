"""The first aisle from the side, with the zone that each tote belongs in."""

import numpy as np
from numpy.typing import NDArray

from rackzone.upkeep.lanes import EMPTY, slot_numbers
from rackzone.upkeep.review import AisleReview
from rackzone.values.placed_stock import rack_shape


def side_view(found: AisleReview, after: bool) -> NDArray[np.int8]:
    """Rows from the bottom × columns, with -1 for an empty slot. A tier has a row for each side and depth."""
    rack, work = found.scenario.rack, found._workings
    homes = np.full(rack.slots, EMPTY, dtype=np.int8)
    homes[work.slots_after if after else slot_numbers(work.totes, rack)] = work.totes.home
    return homes.reshape(rack_shape(rack))[0].transpose(0, 2, 3, 1).reshape(-1, rack.columns)
