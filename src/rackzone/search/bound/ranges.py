"""How far the tiers' order shares can vary within a box.

Demand is a sum of flat layers, one on each rectangle. A zone's density is the slope of F's chord across it, and
the layers inside it together weigh that chord's intercept. F is concave, so as the rectangles grow the slope
falls and the intercept rises: the smallest and the largest sizes give both ranges.
"""

from rackzone.model.rectangles import HEIGHT, LENGTH
from rackzone.model.tables import Aisle, order_share
from rackzone.runtime.jit import inline_kernel
from rackzone.search.bound.boxes import HIGH, LOW, POSITIONS
from rackzone.values.arrays import Floats, Ints

# Ranges are (zones + 1) × these × (LOW, HIGH). Area k is the tiers whose first zone is k.
DENSITY = 0  # orders per position of zone k
INSIDE = 1  # the weight of the layers inside zone k
SHARE = 2  # orders per tier of area k
_ULPS = 2e-15  # the most that rounding adds to a difference of two values of F


@inline_kernel
def fill_ranges(aisle: Aisle, limits: Ints, ranges: Floats) -> None:
    zones = len(limits)
    for side in range(2):
        inner, inner_share = 0, 0.0
        for k in range(zones):
            held = limits[k, POSITIONS, side]
            share = order_share(aisle.demand, held)
            density = max((share - inner_share + (1 - 2 * side) * _ULPS) / (held - inner), 0.0)
            ranges[k, DENSITY, 1 - side], ranges[k, INSIDE, side] = density, inner_share - density * inner
            inner, inner_share = held, share
        ranges[zones, DENSITY, side], ranges[zones, INSIDE, side], ranges[zones, SHARE, side] = 0.0, 1.0, 0.0

    # A tier's share is Σ density step × length, and also Σ weight / height. Each form is the tighter somewhere.
    by_length = by_height = 0.0
    for k in range(zones - 1, -1, -1):
        by_length += (ranges[k, DENSITY, LOW] - ranges[k + 1, DENSITY, LOW]) * limits[k, LENGTH, LOW]
        per_tier = 1 / limits[k, HEIGHT, HIGH]
        least = by_height + (ranges[k + 1, INSIDE, LOW] - ranges[k, INSIDE, HIGH]) * per_tier
        by_height += (ranges[k + 1, INSIDE, LOW] - ranges[k, INSIDE, LOW]) * per_tier
        ranges[k, SHARE, LOW] = max(by_length, least, ranges[k + 1, SHARE, LOW])
    by_length = by_height = 0.0
    for k in range(zones - 1, -1, -1):
        by_length += (ranges[k, DENSITY, HIGH] - ranges[k + 1, DENSITY, HIGH]) * limits[k, LENGTH, HIGH]
        per_tier = 1 / limits[k, HEIGHT, LOW]
        most = by_height + (ranges[k + 1, INSIDE, HIGH] - ranges[k, INSIDE, LOW]) * per_tier
        by_height += (ranges[k + 1, INSIDE, HIGH] - ranges[k, INSIDE, HIGH]) * per_tier
        ranges[k, SHARE, HIGH] = max(min(by_length, most), ranges[k, SHARE, LOW])
