"""An order-driven aisle that is ready to run: saturated, or on lines that arrive at their own times."""

from dataclasses import dataclass

import numpy as np

from rackzone.simulation.lines import Lines, endless_lines, timed_lines
from rackzone.simulation.loop import Loop
from rackzone.simulation.machines import IDLE, Hardware, Machines
from rackzone.simulation.occupancy import fill_rack, fresh, restock
from rackzone.simulation.order_driven import Dispatcher, idle_dispatcher, reserve_again
from rackzone.simulation.records import Record, Stream, blank, record
from rackzone.simulation.settling import alike_tiers, drift
from rackzone.simulation.setup import Seed, Setup
from rackzone.simulation.zones import Zones
from rackzone.values.arrays import Floats, Ints
from rackzone.values.scenario import Scenario

_RANDOM = record(stream=Stream)
_LONGEST_WARM_UP = 200_000
_STEP_CYCLES = 700
# The most steps, and the share of a run's cycles where that is more than the least warm-up. Lanes settle more slowly.
_SETTLING, _SETTLING_LANES = (5, 0.04), (8, 0.07)


@dataclass(frozen=True)
class OrderSetup(Setup):
    """Its `control` is the rack, evenly filled."""

    open_totes: int
    order_shares: Floats
    groups: Floats  # of tiers that are alike

    def deliveries(self, times: Floats, zones: Ints, skus: Ints, totes: Ints, seed: Seed) -> Floats:
        """When each of the `timed_lines` reaches the I/O point, in an aisle that starts idle."""
        machines, streams = self._idle(seed)
        lines = timed_lines(times, zones, skus, totes, streams[0])
        with np.errstate(over="ignore"):
            self.loop(machines, self._dispatcher(lines, blank(_RANDOM, stream=streams[1])), len(times))
        return np.array(lines.lines["delivered_at"][1:])

    def _dispatcher(self, lines: Lines, random: Record) -> Dispatcher:
        rack = fresh(self.control)
        restock(rack, 0, True, random)
        return idle_dispatcher(lines, rack, self.open_totes)

    def _warm_up(self, machines: Machines, cycles: int, streams: list[int]) -> Dispatcher:
        """Each run settles its own stock, so the error of that shows in the spread of the runs."""
        random, tiers = blank(_RANDOM, stream=streams[1]), machines.tiers
        control = self._dispatcher(endless_lines(self.order_shares, streams[0]), random)
        rack = control.rack
        most_steps, share = _SETTLING if rack.lanes is None else _SETTLING_LANES
        budget = max(self.warm_up, int(share * cycles))
        steps = min(budget // _STEP_CYCLES - 1, most_steps) if len(self.groups) > 1 else 0
        part = budget // (max(steps, 0) + 1)
        self.loop(machines, control, part - part // 2)
        for step in range(1, steps + 1):
            rack.stretches["arrivals"] = 0
            self.loop(machines, control, part)
            can_take = tiers["waiting"] < np.maximum(tiers["buffers"], tiers["shuttle"] == IDLE)
            restock(rack, drift(rack, self.groups, step), can_take, random)
            if rack.lanes is not None:
                reserve_again(control, rack.lanes, random)
        self.loop(machines, control, part // 2)
        return control


def order_setup(scenario: Scenario, zones: Zones, loop: Loop, open_totes: int) -> OrderSetup:
    """No more totes than the stock can be open."""
    hardware, shares = Hardware(scenario, zones, open_totes + 1), zones.order_shares
    rack = fill_rack(scenario, zones, hardware.shuttle_rides, open_totes)
    held = rack.stored[:, 1]
    open_totes = min(open_totes, int(held.sum()))
    likely_open = min(open_totes, float((held[shares > 0] / shares[shares > 0]).min()))
    groups = alike_tiers(zones, hardware.shuttle_rides, scenario.shuttle.transfer_time, hardware.tiers["buffers"])
    warm_up = min(200 + int(25 * likely_open) + 4_000 * (len(groups) > 1), _LONGEST_WARM_UP)
    return OrderSetup(hardware, loop, rack, warm_up, 1.0, open_totes, shares, groups)
