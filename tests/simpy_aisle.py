"""The aisle as plain SimPy processes. It shares no code with the compiled simulator."""

import random
from itertools import accumulate

import simpy

from tests import naive


class Aisle:
    """For a single-deep rack with buffers of one place or more."""

    def __init__(self, scenario, layout, lift_policy, seed):
        self.scenario, self.waits, self.random = scenario, lift_policy == "wait", random.Random(seed)
        self.env = env = simpy.Environment()
        odds = naive.position_odds(scenario, layout)
        self.tier_odds = list(accumulate(map(sum, odds)))
        self.column_odds = [list(accumulate(row)) for row in odds]
        self.carried = scenario.lift.totes
        self.half_transfer = scenario.lift.transfer_time / 2
        self.in_places = [simpy.Container(env, places, places) for places in scenario.rack.buffers]
        self.out_places = [simpy.Container(env, places, places) for places in scenario.rack.buffers]
        self.totes = [simpy.Store(env) for _ in odds]
        self.calls = simpy.Store(env)
        self.blocked = 0.0
        env.process(self.input_lift())
        for tier in range(len(odds)):
            env.process(self.shuttle(tier))

    def hop(self, start, end):
        """Between two tiers, or the I/O point for None."""
        return self.env.timeout(naive.lift_hop(self.scenario, start, end))

    def input_lift(self):
        env = self.env
        while True:
            at = None
            yield env.timeout(self.half_transfer)
            for tier in self.random.choices(range(len(self.totes)), cum_weights=self.tier_odds, k=self.carried):
                yield self.hop(at, at := tier)
                if self.waits:
                    arrived = env.now
                    yield self.in_places[tier].get(1)
                    self.blocked += env.now - arrived
                yield env.timeout(self.half_transfer)
                if self.waits:
                    self.totes[tier].put(None)
                elif self.in_places[tier].level:
                    self.in_places[tier].get(1)
                    self.totes[tier].put(None)
            yield self.hop(at, None)

    def shuttle(self, tier):
        columns = range(1, self.scenario.rack.columns + 1)
        while True:
            yield self.totes[tier].get()
            self.in_places[tier].put(1)
            store, fetch = self.random.choices(columns, cum_weights=self.column_odds[tier], k=2)
            yield self.env.timeout(naive.service_time(self.scenario, store, fetch))
            yield self.out_places[tier].get(1)
            self.calls.put(tier)

    def output_lift(self, cycles):
        self.delivered = 0
        while self.delivered < cycles:
            at, load = None, 0
            while not load or (load < self.carried and self.calls.items):
                tier = yield self.calls.get()
                yield self.env.timeout(naive.lift_hop(self.scenario, at, at := tier) + self.half_transfer)
                self.out_places[tier].put(1)
                load += 1
            yield self.env.timeout(naive.lift_hop(self.scenario, at, None) + self.half_transfer)
            self.delivered += load

    def run(self, cycles):
        """Totes/h over the next cycles, and the share of that time that the input lift stood blocked."""
        start, self.blocked = self.env.now, 0.0
        self.env.run(self.env.process(self.output_lift(cycles)))
        return 3600 * self.delivered / (self.env.now - start), self.blocked / (self.env.now - start)
