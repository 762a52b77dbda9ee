"""An aisle from the side, with the zone that each tote belongs in."""

import numpy as np
from numpy.typing import NDArray

from rackzone.upkeep.lanes import CLOSED, FREE
from rackzone.upkeep.review import AisleReview
from rackzone.values.placed_stock import SlotState


def side_view(found: AisleReview, after: bool, aisle: int = 0) -> NDArray[np.int8]:
    """One aisle, counted from 0, before or after the moves: rows from the bottom × real columns.

    A tier has a row for each side and depth. A cell holds the zone that its tote belongs in, -1 for a free slot, and
    -2 for one that is blocked, missing, or taken by something else.
    """
    rack, work = found.scenario.rack, found._workings
    usable = np.isin(work.stock.states(), (SlotState.FREE.value, SlotState.TOTE.value))
    homes = np.where(usable, np.int8(FREE), np.int8(CLOSED))
    homes[(work.after if after else work.totes.today).slot] = work.totes.home
    return homes.reshape(rack.shape)[aisle].transpose(0, 2, 3, 1).reshape(-1, rack.columns)
