"""The SKUs in the order in which they get slots, and the lines that each is expected to bring."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rackzone.values.demand import Polyline

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Ranking:
    """Arrays by rank. SKUs without a history are one group, which stands before the SKU at `new_rank`."""

    skus: NDArray[np.object_]
    lines: Floats  # in the history
    space: NDArray[np.int64]  # totes; one each without stock figures
    expected: Floats  # lines in one review period; the history's own without a forecast
    new_rank: int
    new_space: int = 0
    new_lines: float = 0.0
    half_life_days: float | None = None  # None where old lines count as much as new ones
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def curve(self) -> Polyline:
        """F, with the new SKUs in their place."""
        if not self.new_space:
            return Polyline.through(self.space, self.expected)
        return Polyline.through(
            np.insert(self.space, self.new_rank, self.new_space),
            np.insert(self.expected, self.new_rank, self.new_lines),
        )
