"""The aisle as plain SimPy processes. It shares no code with the compiled simulator."""

import random
from itertools import accumulate

import simpy

from tests import naive


class Aisle:
    """For buffers of one place or more."""

    def __init__(self, scenario, layout, lift_policy, seed):
        self.scenario, self.waits, self.random = scenario, lift_policy == "wait", random.Random(seed)
        self.env = env = simpy.Environment()
        odds = naive.position_odds(scenario, layout)
        self.tier_odds = list(accumulate(map(sum, odds)))
        self.column_odds = [list(accumulate(row)) for row in odds]
        self.lift_rides = [naive.lift_hop(scenario, None, tier) for tier in range(len(odds))]
        self.half_transfer = scenario.lift.transfer_time / 2
        self.in_places = [simpy.Container(env, places, places) for places in scenario.rack.buffers]
        self.out_places = [simpy.Container(env, places, places) for places in scenario.rack.buffers]
        self.totes = [simpy.Store(env) for _ in odds]
        self.calls = simpy.Store(env)
        self.blocked = 0.0
        env.process(self.input_lift())
        for tier in range(len(odds)):
            env.process(self.shuttle(tier))

    def input_lift(self):
        env = self.env
        while True:
            [tier] = self.random.choices(range(len(self.totes)), cum_weights=self.tier_odds)
            yield env.timeout(self.half_transfer + self.lift_rides[tier])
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
            yield env.timeout(self.lift_rides[tier])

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
        for _ in range(cycles):
            tier = yield self.calls.get()
            yield self.env.timeout(self.lift_rides[tier] + self.half_transfer)
            self.out_places[tier].put(1)
            yield self.env.timeout(self.lift_rides[tier] + self.half_transfer)

    def run(self, cycles):
        """Totes/h over the next cycles, and the share of that time that the input lift stood blocked."""
        start, self.blocked = self.env.now, 0.0
        self.env.run(self.env.process(self.output_lift(cycles)))
        return 3600 * cycles / (self.env.now - start), self.blocked / (self.env.now - start)
