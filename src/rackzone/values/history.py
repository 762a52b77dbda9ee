"""When an order history's lines were picked."""

from dataclasses import dataclass, field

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
    # The ids and lines of the Orders that hold it. With these, `dataclasses.replace(orders, skus=...)` keeps it right.
    _owner: tuple[NDArray[np.object_], NDArray[np.float64]] | None = field(default=None, init=False, repr=False)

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

    def owned_by(self, skus: NDArray[np.object_], lines: NDArray[np.float64]) -> "History":
        """The same rows, which now remember the ids that `sku` points into, and the lines of those SKUs."""
        owned = History(self.sku, self.time, self.lines)
        object.__setattr__(owned, "_owner", (skus, lines))
        return owned

    def carried_to(self, skus: list[str], lines: NDArray[np.float64]) -> "History | None":
        """The history of these SKUs, with `sku` pointing into them. None if it no longer describes their lines.

        SKUs are matched by id, and the rows of a SKU that is gone are dropped. If the lines are just as before and
        no id has changed its place, the SKUs were only renamed.
        """
        if self._owner is None:
            return self
        old_skus, old_lines = self._owner
        number = {sku: at for at, sku in enumerate(skus)}
        new = np.array([number.get(sku, -1) for sku in old_skus.tolist()], dtype=np.int32)
        stays = new >= 0
        if np.array_equal(lines, old_lines) and np.array_equal(new[stays], np.flatnonzero(stays)):
            return self
        if not np.array_equal(lines[new[stays]], old_lines[stays]) or not stays[self.sku].any():
            return None
        return History(new[self.sku], self.time, self.lines).among(stays[self.sku])

    def per_sku(self, skus: int) -> NDArray[np.float64]:
        """The lines of each SKU."""
        return np.bincount(self.sku, self.lines, skus).astype(float)
