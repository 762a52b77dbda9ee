"""Send each line to an aisle that holds its SKU, where the stock file shows the totes' locations."""

import numpy as np

from rackzone.values.arrays import Ints
from rackzone.values.placed_stock import PlacedStock


def totes_by_aisle(stock: PlacedStock, aisles: int, ids: list[str]) -> Ints:
    """Aisles × SKUs: the totes that each aisle holds of the SKUs with these ids."""
    number = {sku: n for n, sku in enumerate(ids)}
    skus = np.array([number.get(sku, -1) for sku in stock.sku.tolist()], dtype=np.int64)
    cells = (stock.slots[stock.tote, 0] - 1) * len(ids) + skus
    return np.bincount(cells[skus >= 0], minlength=aisles * len(ids)).reshape(aisles, -1).astype(np.int64)


def aisles_holding(skus: Ints, totes: Ints, any_aisle: bool, random: np.random.Generator) -> Ints:
    """Each line's aisle. A SKU's totes take turns in a random order, so all are picked equally often.

    `totes` is aisles × SKUs, with at least one for each SKU. With `any_aisle`, a tote that has been picked returns to
    the aisles that have the fewest of the day's lines, and its further lines go there.
    """
    aisles, counts = len(totes), totes.sum(axis=0)
    sku_of, aisle_of = np.divmod(np.repeat(np.arange(totes.size), totes.T.ravel()), aisles)  # by tote
    aisle_of = aisle_of[np.lexsort((random.random(len(sku_of)), sku_of))]
    by_sku, turn = np.argsort(skus, kind="stable"), np.empty_like(skus)
    turn[by_sku] = np.arange(len(skus)) - np.searchsorted(skus[by_sku], skus[by_sku])  # its SKU's earlier lines
    chosen: Ints = aisle_of[(np.cumsum(counts) - counts)[skus] + turn % counts[skus]]
    if any_aisle and (again := turn >= counts[skus]).any():
        first_picks = np.bincount(chosen[~again], minlength=aisles)
        # The further lines fill the least loaded aisles up to one level.
        level = ((again.sum() + np.cumsum(np.sort(first_picks))) / np.arange(1, aisles + 1)).min()
        lacking = np.maximum(level - first_picks, 0)
        chosen[again] = random.choice(aisles, int(again.sum()), p=lacking / lacking.sum())
    return chosen
