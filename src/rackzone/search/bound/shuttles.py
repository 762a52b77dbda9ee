"""The best that a box allows a tier's shuttle: its fastest and steadiest service, and a plane above its queue.

Ride time is concave in distance, so against any flat layer a cycle takes longer as its other column moves out. If a
share p of the cycles is sure to have the squared variation c, then s² ≥ pc/(1 + c − pc) whatever the others do.
Eq. 15 is M|M|1 with m places. It serves less as s² rises, since m falls, and as service slows, since m grows too slowly
with ρ to make up for the load. With the largest m left, its throughput is concave in (λ, μ), so a tangent caps it.
"""

import math

from rackzone.model.queue import equivalent_places
from rackzone.model.rectangles import LENGTH, Scratch
from rackzone.model.rides import Rides
from rackzone.model.service import add_layer, no_layers, service_moments
from rackzone.runtime.jit import inline_kernel
from rackzone.search.bound.boxes import HIGH, LOW
from rackzone.search.bound.lift import Cycles
from rackzone.search.bound.ranges import DENSITY, SHARE
from rackzone.values.arrays import Floats, Ints

# More columns of the ranges. Their LOW and HIGH are for the lowest and the highest share of the area's tiers.
WORK = 3  # the least share × service time
LEAST_SCV = 4  # LOW only


@inline_kernel
def fill_service(rides: Rides, limits: Ints, ranges: Floats, scratch: Scratch) -> None:
    zones, ends, steps = len(limits), scratch.ends, scratch.steps
    # The mean: service is fastest with short layers, and all orders that are in doubt on the innermost.
    layers = no_layers()
    for k in range(zones - 1, -1, -1):
        ends[k], outer = limits[k, LENGTH, LOW], layers
        for side in range(HIGH, LOW - 1, -1):
            steps[k] = (ranges[k, SHARE, side] - ranges[k + 1, SHARE, LOW]) / ends[k]
            layers = add_layer(outer, rides, rides.shape, ends, steps, k, zones)
            share, service, _ = service_moments(layers, rides)
            ranges[k, WORK, side] = share * service
    # The spread: a part of all cycles is sure to follow the lowest densities, and the rest at best never varies.
    layers = no_layers()
    for k in range(zones - 1, -1, -1):
        steps[k] = ranges[k, DENSITY, LOW] - ranges[k + 1, DENSITY, LOW]
        layers = add_layer(layers, rides, rides.shape, ends, steps, k, zones)
        share, _, scv = service_moments(layers, rides)
        sure = min(share / (ranges[k, SHARE, HIGH] + 1e-300), 1.0) ** 2
        ranges[k, LEAST_SCV, LOW] = sure * scv / (1 + scv - sure * scv)


@inline_kernel
def tangent(load: float, places: float) -> tuple[float, float]:
    """(α, β) such that M|M|1 with these places serves at most α·λ + β·μ, and about that much at this load."""
    ratio = max(min(load, 1 / load, 0.999), 1e-300)  # any load gives a valid plane, and 1 would give 0/0
    power = math.exp(places * math.log(ratio))
    rare = (1 - ratio) * power / (1 - ratio * power)
    slope = (1 - (places + 1) * rare) / (1 - ratio * power)
    intercept = max(ratio * (1 - rare - slope), 0.0)
    return (slope, intercept) if load <= 1 else (intercept, slope)


@inline_kernel
def most_served(area: Floats, buffer: int, cycles: Cycles) -> tuple[float, float, float]:
    """(α, b at the lowest share, b at the highest): a tier serves at most α·λ + b, with b straight in between."""
    if area[WORK, HIGH] == 0:
        return 1.0, 0.0, 0.0
    shares, works, scv = area[SHARE, LOW] + area[SHARE, HIGH], area[WORK, LOW] + area[WORK, HIGH], area[LEAST_SCV, LOW]
    roomiest = area[WORK, HIGH] / cycles.shortest if scv < 1 else area[WORK, LOW] / cycles.longest
    offered, busy = tangent(works / (2 * cycles.typical), equivalent_places(roomiest, scv, buffer + 1.0))
    # μ = share / work is concave in the share, so its own tangent lies above it.
    tilt = 2 * (area[SHARE, HIGH] / shares - area[WORK, HIGH] / works)
    middle = busy * shares / works
    return offered, middle * (1 - tilt), middle * (1 + tilt)
