"""Several aisles share a day's lines, and each SKU's totes, as evenly as whole ones allow."""

import numpy as np

from rackzone.runtime.jit import kernel
from rackzone.values.arrays import Ints


def share_totes(totes: Ints, aisles: int, random: np.random.Generator) -> Ints:
    """Aisles × SKUs. A SKU's odd totes go to neighbouring aisles, from a random one on."""
    turn = (np.arange(aisles)[:, None] - random.integers(aisles, size=len(totes))) % aisles
    return np.asarray(totes // aisles + (turn < totes % aisles), dtype=np.int64)


def share_lines(skus: Ints, totes: Ints | None, aisles: int) -> Ints:
    """Each line's aisle. They take turns, as far as `share_totes` has left them a tote for it."""
    chosen = np.arange(len(skus), dtype=np.int64) % aisles
    if totes is not None and aisles > 1:
        _to_the_totes(skus, totes, np.zeros_like(totes), np.zeros(aisles, dtype=np.int64), chosen)
    return chosen


@kernel
def _to_the_totes(skus: Ints, totes: Ints, asked: Ints, lines: Ints, chosen: Ints) -> None:
    """No tote is asked for again before its SKU's others were. Of those, the aisle with the fewest lines serves."""
    for line in range(len(skus)):
        sku, best, least = skus[line], 0, 2**62
        for aisle in range(len(lines)):
            if totes[aisle, sku] > 0:
                used = asked[aisle, sku] // totes[aisle, sku] * len(skus) + lines[aisle]
                if used < least:
                    best, least = aisle, used
        chosen[line] = best
        asked[best, sku] += 1
        lines[best] += 1
