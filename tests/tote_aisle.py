"""The order-driven aisle as plain SimPy processes that track every tote in its lane. It shares no code with ours."""

import random
from collections import Counter, defaultdict, deque
from dataclasses import dataclass, field
from itertools import pairwise, product

import simpy

from tests import naive
from tests.simpy_aisle import lift_sets


@dataclass(eq=False)
class Lane:
    tier: int
    column: int  # the real one, from 1
    place: int  # on the rail
    station: int  # the place of its station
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
        for tier, (column, (place, station, rank)) in product(range(rack.tiers), enumerate(naive.rail(scenario), 1)):
            zone = naive.zone_of(rack, layout, tier + 1, rank)
            self.at[tier, place] = [Lane(tier, column, place, station, zone) for _side in range(2)]
            self.lanes[zone] += self.at[tier, place]
        self.stored = [[] for _ in self.lanes]  # those that no line has reserved
        for zone, lanes in enumerate(self.lanes):
            for _ in range(max(round(scenario.fill * len(lanes) * self.depth), 1)):
                self.put(tote := Tote(zone), self.promise(zone))
                self.stored[zone].append(tote)
        self.retrievals = self.relocations = 0

    def has_room(self, lane):
        return len(lane.totes) + lane.promised < self.depth

    def promise(self, zone, usable=lambda lane: True):
        """A random usable lane with room, or None. Guessing first only saves time."""
        guesses = (self.random.choice(self.lanes[zone]) for _ in range(200))
        lane = next((lane for lane in guesses if self.has_room(lane) and usable(lane)), None)
        if lane is None:
            lanes = [lane for lane in self.lanes[zone] if self.has_room(lane) and usable(lane)]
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
            ride = naive.shuttle_ride(scenario, lane.place, other.place)
            seconds += self.reach(lane) + scenario.shuttle.transfer_time + 2 * ride
            seconds += self.put(lane.totes.pop(), other)
            self.relocations += 1
        seconds += self.reach(lane)
        lane.totes.remove(tote)
        self.retrievals += 1
        return seconds

    def nearest(self, lane, zone):
        for distance in range(self.scenario.rack.columns + len(self.scenario.lift.after_columns)):
            near = (
                other
                for place in {lane.place - distance, lane.place + distance}
                for other in self.at.get((lane.tier, place), ())
            )
            if free := [
                other for other in near if other is not lane and self.has_room(other) and zone in (None, other.zone)
            ]:
                return self.random.choice(free)
        return None


class Aisle:
    """Any arrangement of lifts. A station goes by its place on the rail, and a buffer by (tier, station)."""

    def __init__(self, scenario, layout, open_totes, seed):
        self.scenario, self.open_totes, self.store = scenario, open_totes, Store(scenario, layout, seed)
        self.env = env = simpy.Environment()
        tiers, self.sets = range(scenario.rack.tiers), Counter(lift_sets(scenario))
        odds = naive.position_odds(scenario, layout)
        self.shares = [sum(odds[lane.tier][lane.column - 1] for lane in lanes) for lanes in self.store.lanes]
        self.orders, self.inbound = [deque() for _ in tiers], [deque() for _ in tiers]
        self.coming_in, self.going_out = Counter(), Counter()  # the places that are taken in each buffer
        self.calls, self.returning = defaultdict(deque), deque()
        self.sleeping, self.parked, self.open, self.lead_times, self.busy = {}, [], 0, [], []
        self.wanted, self.done = 0, env.event()
        env.process(self.controller())
        for station in lift_sets(scenario):
            for brings, collects in [(True, True)] if scenario.lift.shared else [(True, False), (False, True)]:
                env.process(self.lift(len(self.busy), station, brings, collects))
                self.busy.append(0.0)
        for tier in tiers:
            env.process(self.shuttle(tier))

    def sleep(self, who):
        self.sleeping[who] = self.env.event()
        return self.sleeping[who]

    def wake(self, who):
        if who in self.sleeping:
            self.sleeping.pop(who).succeed()

    def wake_lifts(self):
        """In the order in which they were parked."""
        while self.parked:
            self.parked.pop(0).succeed()

    def places(self, tier, station):
        return self.scenario.rack.buffers[tier] * self.sets[station]

    def can_take(self, tier, station):
        """Without a buffer, the shuttle must be idle, and have no other tote coming."""
        return self.coming_in[tier, station] < (self.places(tier, station) or tier in self.sleeping)

    def controller(self):
        while True:
            [zone] = self.store.random.choices(range(len(self.shares)), self.shares)
            while self.open == self.open_totes or not self.store.stored[zone]:
                yield self.sleep("controller")
            tote = self.store.reserve(zone)
            self.open, tote.released = self.open + 1, self.env.now
            self.orders[tote.lane.tier].append(tote)
            self.wake(tote.lane.tier)

    def lift_move(self, start, end):
        """Ride between two tiers, or the I/O point for None, and then load or unload."""
        return self.env.timeout(naive.lift_hop(self.scenario, start, end) + self.scenario.lift.transfer_time / 2)

    def load_lift(self, station):
        """The first totes at the I/O point, as far as this station has a lane and a buffer place for each."""
        load = []
        while self.returning and len(load) < self.scenario.lift.totes:
            if not any(self.can_take(tier, station) for tier in range(self.scenario.rack.tiers)):
                break
            zone = self.returning[0].zone
            lane = self.store.promise(zone, lambda lane: lane.station == station and self.can_take(lane.tier, station))
            if lane is None:
                break
            self.coming_in[lane.tier, station] += 1
            load.append((self.returning.popleft(), lane))
        return load

    def lift(self, number, station, brings, collects):
        calls = self.calls[station] if collects else ()
        while True:
            up, down, at, left_at = self.load_lift(station) if brings else [], [], None, self.env.now
            if not up and not calls:
                self.parked.append(self.env.event())
                yield self.parked[-1]
                continue
            if up:
                self.wake_lifts()  # another tote is first now
                yield self.lift_move(None, None)
            for tote, lane in up:
                yield self.lift_move(at, at := lane.tier)
                self.inbound[at].append((tote, lane))
                self.wake(at)
            while calls and len(down) < self.scenario.lift.totes:
                tier, tote = calls.popleft()
                yield self.lift_move(at, at := tier)
                self.going_out[tier, station] -= 1
                self.wake(("holding", tier))
                down.append(tote)
            yield self.lift_move(at, None) if down else self.env.timeout(naive.lift_hop(self.scenario, at, None))
            self.busy[number] += self.env.now - left_at
            if down:
                self.deliver(down)
                yield self.env.timeout(0)  # the lifts that were parked go first

    def deliver(self, totes):
        self.lead_times += [self.env.now - tote.released for tote in totes]
        self.returning += totes
        self.wake_lifts()
        if len(self.lead_times) >= self.wanted and not self.done.triggered:
            self.done.succeed()

    def shuttle(self, tier):
        scenario, store, env, station = self.scenario, self.store, self.env, min(self.sets)
        buffered, inbound, orders = scenario.rack.buffers[tier] > 0, self.inbound[tier], self.orders[tier]
        while True:
            while not (inbound or (orders and (buffered or not self.coming_in[tier, station]))):
                asleep = self.sleep(tier)
                if not buffered:
                    self.wake_lifts()
                yield asleep
            if inbound and inbound[0][1].station != station:
                yield env.timeout(naive.shuttle_ride(scenario, station, station := inbound[0][1].station))
            stored = fetched = None
            stops, seconds = [station], 0.0
            if inbound:
                stored, lane = inbound.popleft()
                self.coming_in[tier, station] -= 1
                stops.append(lane.place)
                seconds += store.put(stored, lane) + scenario.shuttle.transfer_time
            if orders and (stored is None or scenario.shuttle.cycle == "dual"):
                fetched = orders.popleft()
                stops.append(fetched.lane.place)
                station = fetched.lane.station
                seconds += store.take(fetched) + scenario.shuttle.transfer_time
            self.wake_lifts()
            yield env.timeout(seconds + sum(naive.shuttle_ride(scenario, *leg) for leg in pairwise([*stops, station])))
            if stored:
                self.close(stored)
            if fetched:
                while self.going_out[tier, station] >= max(self.places(tier, station), 1):
                    yield self.sleep(("holding", tier))
                self.going_out[tier, station] += 1
                self.calls[station].append((tier, fetched))
                self.wake_lifts()
                if not buffered:
                    yield self.sleep(("holding", tier))

    def close(self, tote):
        self.store.stored[tote.zone].append(tote)
        self.open -= 1
        self.wake("controller")

    def run(self, cycles):
        """Totes/h over the next cycles, and the mean seconds from a line's release to its delivery.

        It also leaves each lift's `utilisations` over that time.
        """
        start, self.lead_times, self.busy = self.env.now, [], [0.0] * len(self.busy)
        self.wanted, self.done = cycles, self.env.event()
        self.env.run(self.done)
        self.utilisations = [busy / (self.env.now - start) for busy in self.busy]
        return 3600 * len(self.lead_times) / (self.env.now - start), sum(self.lead_times) / len(self.lead_times)
