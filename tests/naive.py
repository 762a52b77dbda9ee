"""Slow, obvious twins of the kernels: the paper's sums, column by column and tier by tier."""

import math
from decimal import Decimal, localcontext
from itertools import combinations, product

import rackzone as rz


def ride(metres, drive):
    """Eqs. 3 and 4."""
    if metres < drive.speed**2 / drive.acceleration:
        return 2 * math.sqrt(metres / drive.acceleration)
    return metres / drive.speed + drive.speed / drive.acceleration


def zone_of(layout, tier, column):
    """Tiers and columns count from 1."""
    if layout.rectangles is None:
        return sum(column > end for end in layout.boundaries[tier - 1])
    return sum(column > length or tier > height for length, height in layout.rectangles)


def curve(demand, share):
    if isinstance(demand, rz.Curve):
        if demand.slots == demand.orders:
            return share
        s = demand.slots * (1 - demand.orders) / (demand.orders - demand.slots)
        return (1 + s) * share / (s + share)
    spaces, orders = (demand.slots, demand.orders) if isinstance(demand, rz.Classes) else (demand.space, demand.lines)
    left, total = share * sum(spaces), 0.0
    for space, order in sorted(zip(spaces, orders, strict=True), key=lambda part: -part[1] / part[0]):
        total += order * max(min(left / space, 1), 0)
        left -= space
    return total / sum(orders)


def position_odds(scenario, layout):
    """The share of orders of each tier and column."""
    rack = scenario.rack
    zones = [[zone_of(layout, t, c) for c in range(1, rack.columns + 1)] for t in range(1, rack.tiers + 1)]
    density, before = [], 0
    for zone in range(layout.zones):
        size, whole = sum(row.count(zone) for row in zones), rack.tiers * rack.columns
        share = curve(scenario.demand, (before + size) / whole) - curve(scenario.demand, before / whole)
        density.append(max(share, 0) / size)
        before += size
    return [[density[zone] for zone in row] for row in zones]


def service_time(scenario, store, fetch):
    """Eqs. 8 and 11, for one storage column and one retrieval column."""
    out, back, between = (
        ride(columns * scenario.rack.column_pitch, scenario.shuttle) for columns in (store, fetch, abs(store - fetch))
    )
    rides = out + between + back if scenario.shuttle.cycle == "dual" else 2 * out + 2 * back
    return rides + 2 * scenario.shuttle.transfer_time


def service_moments(scenario, odds):
    """The mean and the squared coefficient of variation over all pairs of columns (Eqs. 46 to 49)."""
    pairs, share = product(enumerate(odds, 1), repeat=2), sum(odds)
    times = [(p * q / share**2, service_time(scenario, i, j)) for (i, p), (j, q) in pairs]
    mean = math.fsum(p * time for p, time in times)
    return mean, math.fsum(p * (time - mean) ** 2 for p, time in times) / mean**2


def queue(load, scv, capacity):
    """Eqs. 15 and 20 as printed, in 60 digits: (p_K, p_0)."""
    with localcontext(prec=60, Emax=10**17, Emin=-(10**17)):
        rho = Decimal(load) if load != 1 else 1 + Decimal("1e-25")
        shift = rho.sqrt() * Decimal(scv) - rho.sqrt()
        if shift <= -2 and capacity > 1:
            return 1 - 1 / load, 0.0
        below = rho ** (2 * (shift + capacity + 1) / (2 + shift)) - 1
        return float(rho ** ((shift + 2 * capacity) / (2 + shift)) * (rho - 1) / below), float((rho - 1) / below)


def lift_ride(scenario, tier):
    """Eq. 31; tiers count from 0."""
    return ride(abs(tier * scenario.rack.tier_pitch - scenario.rack.io_height), scenario.lift)


def throughput(scenario, layout):
    """Eq. 51, in totes/h."""
    odds = position_odds(scenario, layout)
    cycle = scenario.lift.transfer_time + sum(2 * sum(row) * lift_ride(scenario, t) for t, row in enumerate(odds))
    moments = {row: service_moments(scenario, row) for row in set(map(tuple, odds)) if sum(row) > 1e-14}
    total = 0.0
    for row, places in zip(map(tuple, odds), scenario.rack.buffers, strict=True):
        if row in moments:
            rate, (mean, scv) = sum(row) / cycle, moments[row]
            total += rate * (1 - queue(rate * mean, scv, places + 1)[0])
    return 3600 * total


def all_layouts(scenario, zones):
    """Every chain of rectangles that model and demand allow."""
    tiers, columns, demand = scenario.rack.tiers, scenario.rack.columns, scenario.demand
    heights = range(1, tiers + 1)
    if isinstance(demand, rz.Classes):
        needs = [math.ceil(round(sum(demand.slots[:k]) * tiers * columns, 9)) for k in range(1, len(demand.slots))]
        choices = [[(math.ceil(need / height), height) for height in heights] for need in needs]
        chains = (chain for chosen in combinations(choices, zones - 1) for chain in product(*chosen))
    else:
        chains = combinations(product(range(1, columns + 1), heights), zones - 1)
    for chain in chains:
        outer = [*chain[1:], (columns, tiers)]
        if all(a != b and a[0] <= b[0] and a[1] <= b[1] for a, b in zip(chain, outer, strict=False)):
            yield chain
