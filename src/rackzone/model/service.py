"""The mean and variance of a shuttle's service time (Eqs. 6–11, 22–27, 46–49). With one station they are exact.

A tier's demand per column falls in steps, one where each zone ends. So it is a sum of flat layers, which all begin
at the lift and each cover the columns of the lowest ranks. A sum over columns, or over pairs of columns, then takes a
few look-ups for each layer or pair of layers. rides.py builds the tables.

Take two layers, a short one A and a long one B. The sum over all pairs of a column of A and a column of B equals half
the sum within A, plus half the sum within B, less half the sum within their *gap*: the columns that only B covers.
The first two are tabulated for each length, so that only the gap needs working out.
"""

from typing import NamedTuple

from rackzone.model import rides as table
from rackzone.model.rides import BEND, PAIRS, PAIRS_SQUARED, RIDE, RIDE_SQUARED, SECOND_MOMENT, Rides
from rackzone.runtime.jit import inline_kernel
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
    pairs_gap: float  # to subtract for the gaps between layers
    second_moment_gap: float
    detours: float  # with several stations: the rides that single trips need in order to change station


@inline_kernel
def no_layers() -> Layers:
    return Layers(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@inline_kernel
def add_layer(layers: Layers, rides: Rides, shape: int, ends: Ints, steps: Floats, zone: int, zones: int) -> Layers:
    """Add the layer that ends at `ends[zone]` to those of the zones behind it.

    `shape` is `rides.shape`. A caller that knows it passes the constant, and is spared the code for the others.
    """
    sums, end, step = rides.by_length, ends[zone], steps[zone]
    pairs_gap = second_gap = detours = 0.0
    if shape == table.SEVERAL_STATIONS:
        # Nothing is tabulated for a single layer here, so the whole of each pair's sum is entered as a negative gap.
        for outer in range(zone, zones):
            weight = steps[outer] * end * ends[outer] * (0.5 if outer == zone else 1.0)
            pairs, second, detour = _interpolated_means(rides, end, ends[outer])
            pairs_gap, second_gap = pairs_gap - weight * pairs, second_gap - weight * second
            detours += 2 * weight * detour
    else:
        for outer in range(zone + 1, zones):
            if shape == table.ONE_SIDE:
                pairs, second = _within_run(rides, end, ends[outer])
            else:
                pairs, second = _within_two_runs(rides, end, ends[outer])
            pairs_gap, second_gap = pairs_gap + steps[outer] * pairs, second_gap + steps[outer] * second
    return Layers(
        layers.thickness + step,
        layers.share + step * end,
        layers.ride + step * sums[end, RIDE],
        layers.ride_squared + step * sums[end, RIDE_SQUARED],
        layers.pairs + step * sums[end, PAIRS],
        layers.second_moment + step * sums[end, SECOND_MOMENT],
        layers.pairs_gap + step * pairs_gap,
        layers.second_moment_gap + step * second_gap,
        layers.detours + step * detours,
    )


@inline_kernel
def _within_run(rides: Rides, near: int, far: int) -> tuple[float, float]:
    """PAIRS and SECOND_MOMENT for the columns near < i ≤ far on one side of the station."""
    sums, width = rides.by_distance, far - near
    # Σ t(i)·(RIDE[far − i] + RIDE[i − near − 1]): first the straight part of t(i), and then its bend.
    cross = sums[width, PAIRS] * (2 * rides.intercept + rides.slope * (near + far + 1))
    if near < rides.ramp:
        for i in range(near + 1, min(far, rides.ramp) + 1):
            cross += sums[i, BEND] * (sums[far - i, RIDE] + sums[i - near - 1, RIDE])
    return sums[width, PAIRS], sums[width, PAIRS_SQUARED] + 2 * cross


@inline_kernel
def _within_two_runs(rides: Rides, short: int, long: int) -> tuple[float, float]:
    """The same for the ranks from `short` to `long`, which are a run before the station and a run behind it."""
    sums = rides.by_distance
    near_before = max(min((short + 1) >> 1, rides.before), short - rides.behind)
    far_before = max(min((long + 1) >> 1, rides.before), long - rides.behind)
    near_behind, far_behind = short - near_before, long - far_before
    pairs_before, second_before = _within_run(rides, near_before, far_before)
    pairs_behind, second_behind = _within_run(rides, near_behind, far_behind)

    # Columns i and j on opposite sides are i + j apart.
    if min(near_before, near_behind) >= rides.ramp:
        # All these rides lie on the straight line, where a closed form spares a long rack four distant look-ups.
        width_before, width_behind = float(far_before - near_before), float(far_behind - near_behind)
        mean = rides.slope * (0.5 * (short + long) + 1) + rides.intercept
        variance = rides.slope**2 * (width_before**2 + width_behind**2 - 2) * (1 / 12)
        pairs = width_before * width_behind * mean
        second = width_before * width_behind * (3 * (mean**2 + variance) + 2 * rides.intercept * mean)
    else:
        one, other = near_before + far_behind, far_before + near_behind
        across, straight = table.ACROSS, table.ACROSS_SECOND
        pairs = sums[long, across] - sums[one, across] - sums[other, across] + sums[short, across]
        second = sums[long, straight] - sums[one, straight] - sums[other, straight] + sums[short, straight]
        for i in range(near_before + 1, min(far_before, rides.ramp) + 1):
            second += 2 * sums[i, BEND] * (sums[i + far_behind, RIDE] - sums[i + near_behind, RIDE])
        for j in range(near_behind + 1, min(far_behind, rides.ramp) + 1):
            second += 2 * sums[j, BEND] * (sums[j + far_before, RIDE] - sums[j + near_before, RIDE])
    return pairs_before + pairs_behind + pairs, second_before + second_behind + second


@inline_kernel
def _interpolated_means(rides: Rides, short: int, long: int) -> tuple[float, float, float]:
    """The three means of `Rides.pair_means` for two layers of these lengths, from the four grid points around them."""
    x, y = rides.by_length[short, table.GRID_PLACE], rides.by_length[long, table.GRID_PLACE]
    means, row, column = rides.pair_means, int(x), int(y)
    pairs = second = detour = 0.0
    for i in range(row, row + 2):
        for j in range(column, column + 2):
            weight = (1 - abs(x - i)) * (1 - abs(y - j))
            pairs, second = pairs + weight * means[i, j, 0], second + weight * means[i, j, 1]
            detour += weight * means[i, j, 2]
    return pairs, second, detour


@inline_kernel
def service_moments(layers: Layers, rides: Rides) -> tuple[float, float, float]:
    """The tier's order share, its mean service time t_S in s, and the squared coefficient of variation s²."""
    if layers.share < NO_ORDERS:
        return 0.0, 1.0, 0.0
    scale = 1 / layers.share
    ride, ride_squared = layers.ride * scale, layers.ride_squared * scale  # Eqs. 24, 47
    if rides.paired:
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
    scale = 1 / max(layers.share, NO_ORDERS)
    return (4 * layers.ride + layers.detours * scale) * scale + rides.handling


def density_steps(order_shares: Floats, sizes: Ints) -> Floats:
    """By how much the order share per position falls behind each zone."""
    steps: Floats = order_shares / sizes
    steps[:-1] -= steps[1:].copy()
    return steps
