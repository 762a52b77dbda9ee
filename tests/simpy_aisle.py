"""The saturated aisle as plain SimPy processes. It shares no code with the compiled simulator."""

import random
from collections import Counter, defaultdict, deque
from itertools import accumulate, product

import simpy

from tests import naive

LEAD = 50  # the totes of the whole aisle by which one station may be ahead of another


def lift_sets(scenario):
    """The place on the rail of each set of lifts, from the front."""
    stations = scenario.stations
    return [after + n for n, after in enumerate(stations.after) for _ in range(stations.sets[n])]


class Aisle:
    """For a single-deep rack. A station goes by its place on the rail, and a buffer by (tier, station).

    Where a tier has no buffer, its idle shuttle stands for the one place in each direction.
    """

    def __init__(self, scenario, layout, lift_policy, seed):
        self.scenario, self.waits, self.random = scenario, lift_policy == "wait", random.Random(seed)
        self.env = env = simpy.Environment()
        odds, sets = naive.position_odds(scenario, layout), Counter(lift_sets(scenario))
        self.station_of = [station for _, station, _ in naive.rail(scenario)]
        self.column_odds = {(tier, None): list(accumulate(row)) for tier, row in enumerate(odds)}
        self.in_places, self.out_places = {}, {}
        for tier, station in product(range(len(odds)), sets):
            own = (share * (each == station) for share, each in zip(odds[tier], self.station_of, strict=True))
            self.column_odds[tier, station] = list(accumulate(own))
            places = max(scenario.rack.buffers[tier] * sets[station], 1)
            self.in_places[tier, station] = simpy.Container(env, places, places)
            self.out_places[tier, station] = simpy.Container(env, places, places)
        self.tier_odds = {s: list(accumulate(self.column_odds[t, s][-1] for t in range(len(odds)))) for s in sets}
        self.totes, self.calls = [simpy.Store(env) for _ in odds], defaultdict(deque)
        self.half_transfer, self.taken, self.parked = scenario.lift.transfer_time / 2, Counter(), []
        self.blocked, self.delivered, self.wanted, self.done = 0.0, 0, 0, env.event()
        for station in lift_sets(scenario):
            for brings, collects in [(True, True)] if scenario.lift.shared else [(True, False), (False, True)]:
                env.process(self.lift(station, brings, collects))
        for tier in range(len(odds)):
            env.process(self.shuttle(tier, min(sets)))

    def hop(self, start, end, transfer=0.0):
        """Between two tiers, or the I/O point for None."""
        return self.env.timeout(naive.lift_hop(self.scenario, start, end) + transfer)

    def wake_lifts(self):
        while self.parked:
            self.parked.pop(0).succeed()

    def has_turn(self, station):
        turns = {each: (self.taken[each] + 1) / odds[-1] for each, odds in self.tier_odds.items() if odds[-1] > 0}
        return station in turns and turns[station] <= min(turns.values()) + LEAD

    def lift(self, station, brings, collects):
        carried, calls = self.scenario.lift.totes, self.calls[station] if collects else ()
        while True:
            up, down, at = [], 0, None
            while brings and len(up) < carried and self.has_turn(station):
                self.taken[station] += 1
                up += self.random.choices(range(len(self.totes)), cum_weights=self.tier_odds[station])
            if not up and not calls:
                self.parked.append(self.env.event())
                yield self.parked[-1]
                continue
            if up:
                self.wake_lifts()
                yield self.env.timeout(self.half_transfer)
            for tier in up:
                yield self.hop(at, at := tier)
                yield from self.unload(tier, station)
            while calls and down < carried:
                tier = calls.popleft()
                yield self.hop(at, at := tier, self.half_transfer)
                self.out_places[tier, station].put(1)
                down += 1
            yield self.hop(at, None, self.half_transfer if down else 0.0)
            self.delivered += down
            if self.delivered >= self.wanted and not self.done.triggered:
                self.done.succeed()

    def unload(self, tier, station):
        places, arrived = self.in_places[tier, station], self.env.now
        if self.waits:
            yield places.get(1)
            self.blocked += self.env.now - arrived
        yield self.env.timeout(self.half_transfer)
        if not self.waits:
            if not places.level:
                return
            places.get(1)
        self.totes[tier].put(station)

    def shuttle(self, tier, station):
        columns, buffered = range(1, self.scenario.rack.columns + 1), self.scenario.rack.buffers[tier] > 0
        while True:
            source = yield self.totes[tier].get()
            if source != station:
                yield self.env.timeout(naive.shuttle_ride(self.scenario, station, source))
            if buffered:
                self.in_places[tier, source].put(1)
            [store] = self.random.choices(columns, cum_weights=self.column_odds[tier, source])
            [fetch] = self.random.choices(columns, cum_weights=self.column_odds[tier, None])
            yield self.env.timeout(naive.service_time(self.scenario, store, fetch))
            station = self.station_of[fetch - 1]
            yield self.out_places[tier, station].get(1)
            self.calls[station].append(tier)
            self.wake_lifts()
            if not buffered:  # it is free again once the lift has the tote
                yield self.out_places[tier, station].get(1)
                self.out_places[tier, station].put(1)
                self.in_places[tier, station].put(1)

    def run(self, cycles):
        """Totes/h over the next cycles, and the mean share of that time that an input lift stood blocked."""
        start, self.blocked, self.delivered = self.env.now, 0.0, 0
        self.wanted, self.done = cycles, self.env.event()
        self.env.run(self.done)
        elapsed = self.env.now - start
        return 3600 * self.delivered / elapsed, self.blocked / elapsed / len(lift_sets(self.scenario))
