"""The exact mean and variance of a shuttle's service time (Eqs. 6–11, 22–27, 46–49).

A tier's demand per column falls in steps, one at each zone's last column. So it is a sum of flat layers that
all begin at the lift, and each sum over columns, or pairs of them, is a few look-ups per layer.
"""

from typing import NamedTuple

from rackzone.model.tables import BEND, PAIRS, PAIRS_SQUARED, RIDE, RIDE_SQUARED, SECOND_MOMENT, Rides
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.values.arrays import Floats, Ints

NO_ORDERS = 1e-15  # a tier's share below this is rounding


class Layers(NamedTuple):
    """Running sums over a tier's layers, each weighted by its thickness."""

    thickness: float
    share: float  # of the aisle's orders
    ride: float
    ride_squared: float
    pairs: float
    second_moment: float
    pairs_gap: float  # what pairs of unequally long layers lack
    second_moment_gap: float


@inline_kernel
def no_layers() -> Layers:
    return Layers(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@inline_kernel
def add_layer(layers: Layers, rides: Rides, ends: Ints, steps: Floats, zone: int, zones: int) -> Layers:
    """Add the layer that ends at `ends[zone]` to those of the zones behind it."""
    sums, end, step = rides.sums, ends[zone], steps[zone]
    pairs_gap = second_gap = 0.0
    for outer in range(zone + 1, zones):
        far = ends[outer]
        gap = far - end
        # Σ t(i)·(RIDE[far − i] + RIDE[i − end − 1]) over end < i ≤ far: its straight part, then the bend.
        cross = sums[gap, PAIRS] * (2 * rides.intercept + rides.slope * (end + far + 1))
        if end < rides.ramp:
            for i in range(end + 1, min(far, rides.ramp) + 1):
                cross += sums[i, BEND] * (sums[far - i, RIDE] + sums[i - end - 1, RIDE])
        pairs_gap += steps[outer] * sums[gap, PAIRS]
        second_gap += steps[outer] * (sums[gap, PAIRS_SQUARED] + 2 * cross)
    return Layers(
        layers.thickness + step,
        layers.share + step * end,
        layers.ride + step * sums[end, RIDE],
        layers.ride_squared + step * sums[end, RIDE_SQUARED],
        layers.pairs + step * sums[end, PAIRS],
        layers.second_moment + step * sums[end, SECOND_MOMENT],
        layers.pairs_gap + step * pairs_gap,
        layers.second_moment_gap + step * second_gap,
    )


@inline_kernel
def service_moments(layers: Layers, rides: Rides) -> tuple[float, float, float]:
    """The tier's order share, its mean service time t_S in s, and the squared coefficient of variation s²."""
    if layers.share < NO_ORDERS:
        return 0.0, 1.0, 0.0
    scale = 1 / layers.share
    ride, ride_squared = layers.ride * scale, layers.ride_squared * scale  # Eqs. 24, 47
    if rides.dual:
        between = 2 * (layers.thickness * layers.pairs - layers.pairs_gap) * scale * scale  # Eqs. 27, 49
        mixed = 2 * (layers.thickness * layers.second_moment - layers.second_moment_gap) * scale * scale
        travel = 2 * ride + between
        variance = 2 * ride_squared + 2 * ride * ride + mixed - travel * travel
    else:
        travel = 4 * ride
        variance = 8 * (ride_squared - ride * ride)
    mean = travel + rides.handling
    return layers.share, mean, (max(variance, 0.0) + rides.handling_variance) / (mean * mean)


@inline_kernel
def single_trips(layers: Layers, rides: Rides) -> float:
    """The mean seconds of a storage and a retrieval on a trip each (Eq. 8)."""
    return 4 * layers.ride / max(layers.share, NO_ORDERS) + rides.handling


@inline_kernel
def tier_layers(rides: Rides, ends: Ints, steps: Floats) -> Layers:
    """Of a tier with any boundaries."""
    layers = no_layers()
    for zone in range(len(ends) - 1, -1, -1):
        if ends[zone] > 0:
            layers = add_layer(layers, rides, ends, steps, zone, len(ends))
    return layers


@kernel
def tier_service(rides: Rides, ends: Ints, steps: Floats) -> tuple[float, float, float]:
    """`service_moments` of a tier with any boundaries."""
    return service_moments(tier_layers(rides, ends, steps), rides)


def density_steps(order_shares: Floats, sizes: Ints) -> Floats:
    """By how much the order share per position falls behind each zone."""
    steps: Floats = order_shares / sizes
    steps[:-1] -= steps[1:].copy()
    return steps
