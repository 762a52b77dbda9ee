"""The one event loop. It moves the lifts and the shuttles, and asks a lift policy for every decision."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.events import LINE, SHUTTLE, next_event, set_return
from rackzone.simulation.lifts import call_lift, collect, has_call, load, park, set_out_to_call, unload
from rackzone.simulation.machines import (
    BLOCKED,
    BRINGING,
    COLLECTING,
    IDLE,
    NO_TIER,
    PARKED,
    RETURNING,
    RIDING,
    Index,
    Machines,
)
from rackzone.simulation.records import Record
from rackzone.simulation.shuttles import bring_back

Control = Any  # a policy's own settings and state, which the loop only passes on
Loop = Callable[[Machines, Control, int], None]  # goes on until so many more totes are delivered, or no event is left
TURNED_AWAY = -1.0


class LiftRules(NamedTuple):
    """Kernels that decide for a lift that takes totes in. The record passed is that lift."""

    load_at: Callable[[Machines, Control, Record], float]  # when it can load a tote, as things stand; may be infinite
    route: Callable[[Machines, Control, Record], int]  # loads that tote, and gives the tier for it
    unload_at: Callable[[Machines, Control, Record], float]  # at the tier: now, later, infinite, or TURNED_AWAY


class ToteFlow(NamedTuple):
    """Kernels that say where the work comes from, and follow it. The integer passed is a tier, the record a lift."""

    release_at: Callable[[Machines, Control], float]  # when the next line can be released, as things stand
    release: Callable[[Machines, Control], int]  # releases it, and gives its tier
    receive: Callable[[Machines, Control, Record, int], None]  # a lift has handed a tote over
    dispatch: Callable[[Machines, Control, int], bool]  # an idle shuttle may set out; gives whether it does
    come_back: Callable[[Machines, Control, int], bool]  # a shuttle is back; gives whether it has brought a tote
    deliver: Callable[[Machines, Control, Record, int], None]  # a lift has collected a tote


def event_loop(flow: ToteFlow, rules: LiftRules) -> Loop:
    """The loop with these decisions compiled into it. Call it from a kernel of the policy's, which numba can cache."""
    release_at, release, receive, dispatch, come_back, deliver = flow
    load_at, route, unload_at = rules

    def start_cycle(machines: Machines, control: Control, lift: Record) -> None:
        """At the I/O point, a lift takes up what it can. With nothing to take up, it goes to the oldest call."""
        while lift.carries_in and load_at(machines, control, lift) <= machines.totals.now:
            if not load(machines, lift, route(machines, control, lift)):
                break
        if lift.task != BRINGING:
            if has_call(machines, lift):
                set_out_to_call(machines, lift)
            else:
                park(lift)

    def wake_lift(machines: Machines, control: Control) -> bool:
        """Of the lifts that wait for a tote or a place, schedule the one that can go on first.

        In a tie that is the one that has waited longest. Returns whether to ask again after the next event. That is
        needless if no lift waits, or if the aisle's only set of lifts has its answer, which nothing can then change.
        """
        lifts, waiting, count, sets = machines.lifts, machines.waiting_lifts, 0, 0
        for number in range(len(lifts)):  # listing them first spares a branch for each lift that works
            lift, waiting[Index(count)] = lifts[number], number
            count += (lift.task == BLOCKED) | ((lift.task == PARKED) & lift.carries_in)
            sets += lift.carries_in
        chosen, first, since = 0, math.inf, math.inf
        for each in range(count):
            lift = lifts[waiting[each]]
            if lift.task == BLOCKED:
                when = unload_at(machines, control, lift)
            else:
                when = max(load_at(machines, control, lift), lift.home_at)
            lift.next_at = math.inf
            goes_first = (when < first) | ((when == first) & (lift.home_at < since))
            chosen, first, since = (each, when, lift.home_at) if goes_first else (chosen, first, since)
        if count > 0:
            lifts[waiting[Index(chosen)]].next_at = first
        return count > 0 and (sets > 1 or first == math.inf)

    start_cycle, wake_lift = _compiled_for(rules, start_cycle), _compiled_for(rules, wake_lift)

    def run(machines: Machines, control: Control, cycles: int) -> None:
        totals, lift_waits = machines.totals, True
        while cycles > 0 and not machines.halt[0]:
            if lift_waits:
                lift_waits = wake_lift(machines, control)
            event, totals.now, number = next_event(machines, release_at(machines, control))
            if totals.now == math.inf:
                break

            tier, hands_over = NO_TIER, False  # the tier at which something happens, and whether its shuttle unloads
            if event == LINE:
                tier = release(machines, control)
            elif event == SHUTTLE:
                tier = number
                ends_trip = machines.tiers[Index(tier)].shuttle == RIDING
                machines.tiers[Index(tier)].shuttle = IDLE
                hands_over = ends_trip and come_back(machines, control, tier) and bring_back(machines, tier)
            else:
                lift = machines.lifts[Index(number)]
                is_home = (event == RETURNING) | (event == PARKED)
                if event == COLLECTING:
                    tier = lift.target
                    hands_over = collect(machines, lift)
                    deliver(machines, control, lift, tier)
                    cycles -= 1
                elif not is_home:
                    when = unload_at(machines, control, lift)
                    if when > totals.now:
                        lift.task, lift_waits = BLOCKED, True
                        continue
                    tier = lift.target
                    unload(machines, lift, when == TURNED_AWAY)
                    if when != TURNED_AWAY:
                        receive(machines, control, lift, tier)
                if is_home or (lift.plans_ahead and lift.task == RETURNING):
                    start_cycle(machines, control, lift)
                    lift_waits |= lift.carries_in and lift.task == PARKED

            if hands_over:
                call_lift(machines, tier)
            sets_out = (
                tier != NO_TIER and machines.tiers[Index(tier)].shuttle == IDLE and dispatch(machines, control, tier)
            )
            if event == SHUTTLE and not sets_out:
                set_return(machines.returns, tier, math.inf)
        totals.elapsed = totals.now - totals.started

    loop: Loop = _compiled_for(rules, run)
    return loop


def _compiled_for(rules: LiftRules, function: Callable[..., Any]) -> Any:
    """Numba names a kernel's cache files after it, so each policy's version of one needs a name of its own."""
    function.__qualname__ += f".{rules.unload_at.__module__}"
    return inline_kernel(function)
