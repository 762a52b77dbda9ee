"""When an order history's lines were picked."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

DAY = 86_400  # s


@dataclass(frozen=True, eq=False)
class History:
    """The dated rows of demand, in the file's order. Rows without a date are in `Orders.lines` only.

    A table of periods has a row for each SKU and period with lines, at the period's start. Where its headings name no
    dates, the periods are laid out evenly from 1970.
    """

    sku: NDArray[np.int32]  # an index into Orders.skus
    time: NDArray[np.int64]  # s since 1970, by the site's clock
    lines: NDArray[np.float64] | None = None  # None where each row is one line

    @property
    def day(self) -> NDArray[np.int64]:
        """Days since 1970."""
        return self.time // DAY

    @property
    def has_clock(self) -> bool:
        """Whether the rows have times of day, and not all the same."""
        return len(self.time) > 0 and bool(np.ptp(self.time % DAY))

    def among(self, rows: NDArray[np.bool_]) -> "History":
        """Only these rows."""
        return History(self.sku[rows], self.time[rows], None if self.lines is None else self.lines[rows])

    def per_sku(self, skus: int) -> NDArray[np.float64]:
        """The lines of each SKU."""
        return np.bincount(self.sku, self.lines, skus).astype(float)
