"""Slow, obvious twins of the kernels: the paper's sums, column by column and tier by tier."""

import math
from decimal import Decimal, localcontext
from itertools import combinations, product

import rackzone as rz
from rackzone.model.depth import handling


def ride(metres, drive):
    """Eqs. 3 and 4."""
    if metres < drive.speed**2 / drive.acceleration:
        return 2 * math.sqrt(metres / drive.acceleration)
    return metres / drive.speed + drive.speed / drive.acceleration


def zone_of(rack, layout, tier, column):
    """Tiers and columns count from 1."""
    if layout.rectangles is None:
        return sum(column > end for end in layout.boundaries[tier - 1])
    if rack.zones_from == "io":
        away = [(round(abs(t * rack.tier_pitch - rack.io_height), 9), t) for t in range(rack.tiers)]
        tier = sum(other <= away[tier - 1] for other in away)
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
    zones = [[zone_of(rack, layout, t, c) for c in range(1, rack.columns + 1)] for t in range(1, rack.tiers + 1)]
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
    variance = math.fsum(p * (time - mean) ** 2 for p, time in times)
    storing, fetching, *_ = handling(scenario)  # independent of the columns; tests/model/test_depth.py checks them
    mean += storing.mean + fetching.mean
    return mean, (variance + storing.variance + fetching.variance) / mean**2


def queue(load, scv, capacity):
    """Eqs. 15 and 20 as printed, in 60 digits: (p_K, p_0)."""
    with localcontext(prec=60, Emax=10**17, Emin=-(10**17)):
        rho = Decimal(load) if load != 1 else 1 + Decimal("1e-25")
        shift = rho.sqrt() * Decimal(scv) - rho.sqrt()
        if shift <= -2 and capacity > 1:
            return 1 - 1 / load, 0.0
        below = rho ** (2 * (shift + capacity + 1) / (2 + shift)) - 1
        return float(rho ** ((shift + 2 * capacity) / (2 + shift)) * (rho - 1) / below), float((rho - 1) / below)


def lift_hop(scenario, start, end):
    """Eq. 31, between two tiers that count from 0. None is the I/O point."""
    rack = scenario.rack
    low, high = (rack.io_height if tier is None else tier * rack.tier_pitch for tier in (start, end))
    return ride(abs(high - low), scenario.lift)


def lift_cycle(scenario, shares):
    """Seconds per tote."""
    tiers, transfer = list(enumerate(shares)), scenario.lift.transfer_time
    if scenario.lift.totes == 1:
        return transfer + sum(2 * share * lift_hop(scenario, None, tier) for tier, share in tiers)
    rides = (
        p * q * (lift_hop(scenario, None, a) + lift_hop(scenario, a, b) + lift_hop(scenario, b, None))
        for (a, p), (b, q) in product(tiers, repeat=2)
    )
    return (sum(rides) + 1.5 * transfer) / 2


def throughput(scenario, layout):
    """Eq. 51, in totes/h."""
    odds = position_odds(scenario, layout)
    cycle = lift_cycle(scenario, [sum(row) for row in odds])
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
    lengths = [n for n in range(1, columns + 1) if n % scenario.rack.bay_columns == 0 or n == columns]
    if isinstance(demand, rz.Classes):
        needs = [math.ceil(round(sum(demand.slots[:k]) * tiers * columns, 9)) for k in range(1, len(demand.slots))]
        choices = [
            [(min(n for n in lengths if n * h >= need), h) for h in heights if need <= h * columns] for need in needs
        ]
        chains = (chain for chosen in combinations(choices, zones - 1) for chain in product(*chosen))
    else:
        chains = combinations(product(lengths, heights), zones - 1)
    for chain in chains:
        outer = [*chain[1:], (columns, tiers)]
        if all(a != b and a[0] <= b[0] and a[1] <= b[1] for a, b in zip(chain, outer, strict=False)):
            yield chain
