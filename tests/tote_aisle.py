"""The order-driven aisle as plain SimPy processes that track every tote in its lane. It shares no code with ours."""

import random
from collections import deque
from dataclasses import dataclass, field
from itertools import product

import simpy

from tests import naive


@dataclass(eq=False)
class Lane:
    tier: int
    column: int
    zone: int
    totes: list = field(default_factory=list)  # from the back
    promised: int = 0  # places kept for totes on their way


@dataclass(eq=False)
class Tote:
    zone: int
    lane: Lane = None
    released: float = 0.0
    sku: int = 0


class Store:
    """Every lane of the rack, and what it takes to put a tote in or get one out."""

    def __init__(self, scenario, layout, seed):
        self.scenario, self.depth, self.random = scenario, scenario.rack.depth, random.Random(seed)
        rack = scenario.rack
        self.at, self.lanes = {}, [[] for _ in range(layout.zones)]
        for tier, column in product(range(rack.tiers), range(1, rack.columns + 1)):
            zone = naive.zone_of(rack, layout, tier + 1, column)
            self.at[tier, column] = [Lane(tier, column, zone), Lane(tier, column, zone)]
            self.lanes[zone] += self.at[tier, column]
        self.stored = [[] for _ in self.lanes]  # those that no line has reserved
        for zone, lanes in enumerate(self.lanes):
            for _ in range(max(round(scenario.fill * len(lanes) * self.depth), 1)):
                self.put(tote := Tote(zone), self.promise(zone))
                self.stored[zone].append(tote)
        self.retrievals = self.relocations = 0

    def has_room(self, lane):
        return len(lane.totes) + lane.promised < self.depth

    def promise(self, zone, usable=lambda tier: True):
        """A random lane with room on a usable tier, or None. Guessing first only saves time."""
        guesses = (self.random.choice(self.lanes[zone]) for _ in range(200))
        lane = next((lane for lane in guesses if self.has_room(lane) and usable(lane.tier)), None)
        if lane is None:
            lanes = [lane for lane in self.lanes[zone] if self.has_room(lane) and usable(lane.tier)]
            lane = self.random.choice(lanes) if lanes else None
        if lane is not None:
            lane.promised += 1
        return lane

    def reserve(self, zone):
        totes = self.stored[zone]
        at = self.random.randrange(len(totes))
        totes[at], totes[-1] = totes[-1], totes[at]
        return totes.pop()

    def reach(self, lane):
        """The extra seconds to the lane's foremost tote."""
        return (self.depth - len(lane.totes)) * self.scenario.shuttle.depth_time

    def put(self, tote, lane):
        lane.promised -= 1
        lane.totes.append(tote)
        tote.lane = lane
        return self.reach(lane)

    def take(self, tote):
        lane, seconds, scenario = tote.lane, 0.0, self.scenario
        while lane.totes[-1] is not tote:
            other = self.nearest(lane, lane.zone) or self.nearest(lane, None)
            if other is None:  # the tier is full for the moment: the tote in front waits on the shuttle
                seconds += scenario.shuttle.transfer_time
                break
            other.promised += 1
            metres = abs(other.column - lane.column) * scenario.rack.column_pitch
            seconds += self.reach(lane) + scenario.shuttle.transfer_time + 2 * naive.ride(metres, scenario.shuttle)
            seconds += self.put(lane.totes.pop(), other)
            self.relocations += 1
        seconds += self.reach(lane)
        lane.totes.remove(tote)
        self.retrievals += 1
        return seconds

    def nearest(self, lane, zone):
        for distance in range(self.scenario.rack.columns):
            near = (
                other
                for column in {lane.column - distance, lane.column + distance}
                for other in self.at.get((lane.tier, column), ())
            )
            if free := [
                other for other in near if other is not lane and self.has_room(other) and zone in (None, other.zone)
            ]:
                return self.random.choice(free)
        return None


class Aisle:
    """For buffers of one place or more."""

    def __init__(self, scenario, layout, open_totes, seed):
        self.scenario, self.open_totes, self.store = scenario, open_totes, Store(scenario, layout, seed)
        self.env = env = simpy.Environment()
        tiers, buffers = range(scenario.rack.tiers), scenario.rack.buffers
        odds = naive.position_odds(scenario, layout)
        self.shares = [sum(odds[lane.tier][lane.column - 1] for lane in lanes) for lanes in self.store.lanes]
        self.orders, self.inbound = [deque() for _ in tiers], [deque() for _ in tiers]
        self.in_places = list(buffers)
        self.out_places = [simpy.Container(env, places, places) for places in buffers]
        self.calls, self.returning = simpy.Store(env), deque()
        self.sleeping, self.open, self.lead_times = {}, 0, []
        env.process(self.controller())
        env.process(self.input_lift())
        for tier in tiers:
            env.process(self.shuttle(tier))

    def sleep(self, who):
        self.sleeping[who] = self.env.event()
        return self.sleeping[who]

    def wake(self, who):
        if who in self.sleeping:
            self.sleeping.pop(who).succeed()

    def lift_move(self, start, end):
        """Ride between two tiers, or the I/O point for None, and then load or unload."""
        return self.env.timeout(naive.lift_hop(self.scenario, start, end) + self.scenario.lift.transfer_time / 2)

    def controller(self):
        while True:
            [zone] = self.store.random.choices(range(len(self.shares)), self.shares)
            while self.open == self.open_totes or not self.store.stored[zone]:
                yield self.sleep("controller")
            tote = self.store.reserve(zone)
            self.open, tote.released = self.open + 1, self.env.now
            self.orders[tote.lane.tier].append(tote)
            self.wake(tote.lane.tier)

    def input_lift(self):
        while True:
            load = []
            while self.returning and len(load) < self.scenario.lift.totes:
                lane = self.store.promise(self.returning[0].zone, lambda tier: self.in_places[tier] > 0)
                if lane is None:
                    break
                self.in_places[lane.tier] -= 1
                load.append((self.returning.popleft(), lane))
            if not load:
                yield self.sleep("lift")
                continue
            at = None
            yield self.lift_move(None, None)
            for tote, lane in load:
                yield self.lift_move(at, at := lane.tier)
                self.inbound[at].append((tote, lane))
                self.wake(at)
            yield self.env.timeout(naive.lift_hop(self.scenario, at, None))

    def shuttle(self, tier):
        scenario, store, pitch = self.scenario, self.store, self.scenario.rack.column_pitch
        while True:
            while not (self.inbound[tier] or self.orders[tier]):
                yield self.sleep(tier)
            stored = fetched = None
            stops, seconds = [], 0.0
            if self.inbound[tier]:
                stored, lane = self.inbound[tier].popleft()
                self.in_places[tier] += 1
                stops.append(lane.column)
                seconds += store.put(stored, lane)
            if self.orders[tier] and (stored is None or scenario.shuttle.cycle == "dual"):
                fetched = self.orders[tier].popleft()
                stops.append(fetched.lane.column)
                seconds += store.take(fetched)
            self.wake("lift")
            seconds += sum(
                naive.ride(abs(a - b) * pitch, scenario.shuttle) for a, b in zip([0, *stops], [*stops, 0], strict=True)
            )
            yield self.env.timeout(seconds + len(stops) * scenario.shuttle.transfer_time)
            if stored:
                self.close(stored)
            if fetched:
                yield self.out_places[tier].get(1)
                self.calls.put((tier, fetched))

    def close(self, tote):
        self.store.stored[tote.zone].append(tote)
        self.open -= 1
        self.wake("controller")

    def output_lift(self, cycles):
        while len(self.lead_times) < cycles:
            at, load = None, []
            while not load or (len(load) < self.scenario.lift.totes and self.calls.items):
                tier, tote = yield self.calls.get()
                yield self.lift_move(at, at := tier)
                self.out_places[tier].put(1)
                load.append(tote)
            yield self.lift_move(at, None)
            self.lead_times += [self.env.now - tote.released for tote in load]
            self.returning += load
            self.wake("lift")

    def run(self, cycles):
        """Totes/h over the next cycles, and the mean seconds from a line's release to its delivery."""
        start, self.lead_times = self.env.now, []
        self.env.run(self.env.process(self.output_lift(cycles)))
        return 3600 * len(self.lead_times) / (self.env.now - start), sum(self.lead_times) / len(self.lead_times)
