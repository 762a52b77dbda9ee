"""Slow, obvious twins of the kernels: the paper's sums, column by column and tier by tier."""

import functools
import math
from collections import Counter
from decimal import Decimal, localcontext
from itertools import combinations, pairwise, product

import rackzone as rz
from rackzone.model.depth import handling


def ride(metres, drive):
    """Eqs. 3 and 4."""
    if metres < drive.speed**2 / drive.acceleration:
        return 2 * math.sqrt(metres / drive.acceleration)
    return metres / drive.speed + drive.speed / drive.acceleration


def rail(scenario):
    """For each column: its place on the rail, its station's place, and its rank from 1."""
    return _rail(scenario.stations.after, range(1, scenario.rack.columns + 1))


@functools.lru_cache(16)
def _rail(after, columns):
    stations = [column + earlier for earlier, column in enumerate(after)]
    places = [column - 1 + sum(each < column for each in after) for column in columns]
    nearest = [min(stations, key=lambda station: abs(station - place)) for place in places]
    ranked = sorted(range(len(places)), key=lambda n: abs(places[n] - nearest[n]))
    return [(places[n], nearest[n], ranked.index(n) + 1) for n in range(len(places))]


def zone_of(rack, layout, tier, column):
    """Tiers count from 1, and so do columns, in the order of their rank."""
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
    zones = [[zone_of(rack, layout, t, c) for *_, c in rail(scenario)] for t in range(1, rack.tiers + 1)]
    density, before = [], 0
    for zone in range(layout.zones):
        size, whole = sum(row.count(zone) for row in zones), rack.tiers * rack.columns
        share = curve(scenario.demand, (before + size) / whole) - curve(scenario.demand, before / whole)
        density.append(max(share, 0) / size)
        before += size
    return [[density[zone] for zone in row] for row in zones]


def service_time(scenario, store, fetch):
    """Eqs. 8 and 11, for one storage column and one retrieval column, from the station of the tote to store."""
    columns = rail(scenario)
    (stored, start, _), (fetched, end, _) = columns[store - 1], columns[fetch - 1]
    stops = [start, stored, fetched, end] if scenario.shuttle.cycle == "dual" else [start, stored, start, fetched, end]
    return sum(shuttle_ride(scenario, a, b) for a, b in pairwise(stops)) + 2 * scenario.shuttle.transfer_time


def shuttle_ride(scenario, start, end):
    return ride(abs(start - end) * scenario.rack.column_pitch, scenario.shuttle)


def service_with_several_stations(scenario, odds):
    """The mean and the squared coefficient of variation, with the empty ride from the last retrieval's station."""
    columns, ended_at, times = list(enumerate(odds, 1)), Counter(), []
    for (_, station, _), share in zip(rail(scenario), odds, strict=True):
        ended_at[station] += share
    for (i, p), (j, q), (last, r) in product(columns, columns, ended_at.items()):
        empty = shuttle_ride(scenario, last, rail(scenario)[i - 1][1])
        times.append((p * q * r / sum(odds) ** 3, empty + service_time(scenario, i, j)))
    mean = math.fsum(p * time for p, time in times)
    return mean, math.fsum(p * (time - mean) ** 2 for p, time in times) / mean**2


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
    """Seconds per tote: over every trip, which stops once for each tote that it takes in or, if shared, out."""
    lift, seconds = scenario.lift, 0.0
    directions = 2 if lift.shared else 1
    for stops in product(range(len(shares)), repeat=lift.totes * directions):
        rides = sum(lift_hop(scenario, a, b) for a, b in pairwise([None, *stops, None]))
        seconds += math.prod(shares[tier] for tier in stops) * rides
    return (seconds + directions * (lift.totes + 1) * lift.transfer_time / 2) / lift.totes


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
    """Every layout of rectangles that model and demand allow."""
    tiers, columns, demand = scenario.rack.tiers, scenario.rack.columns, scenario.demand
    heights = range(1, tiers + 1)
    ranks, bay = [rank for *_, rank in rail(scenario)], scenario.rack.bay_columns
    bays = [ranks[start : start + bay] for start in range(0, columns, bay)]
    lengths = [n for n in range(1, columns + 1) if not any(min(ranks) <= n < max(ranks) for ranks in bays)]
    if isinstance(demand, rz.Classes):
        needs = [math.ceil(round(sum(demand.slots[:k]) * tiers * columns, 9)) for k in range(1, len(demand.slots))]
        choices = [
            [(min(n for n in lengths if n * h >= need), h) for h in heights if need <= h * columns] for need in needs
        ]
        layouts = (corners for chosen in combinations(choices, zones - 1) for corners in product(*chosen))
    else:
        layouts = combinations(product(lengths, heights), zones - 1)
    for corners in layouts:
        outer = [*corners[1:], (columns, tiers)]
        if all(a != b and a[0] <= b[0] and a[1] <= b[1] for a, b in zip(corners, outer, strict=False)):
            yield corners
