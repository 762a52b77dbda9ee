"""Where a stock export says that the totes are."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class StockList:
    """An entry for each row of the export that names a SKU, with the location as it is written there, or ""."""

    skus: NDArray[np.object_]  # ids as in Orders.skus
    locations: NDArray[np.object_]
    rows: NDArray[np.int64]  # as a spreadsheet numbers them
    file: str
    heading: str  # of the locations' column
    tote_ids: NDArray[np.object_] | None = None  # where a column names the tote itself


@dataclass(frozen=True)
class StockCount:
    """For which rack a stock list was last counted, and what that added to the orders' notes and warnings."""

    table: object  # the rack's LocationTable, or None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
