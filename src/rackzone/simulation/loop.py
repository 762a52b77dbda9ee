"""The one event loop. It moves the machines, and asks a policy for every decision."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.events import INPUT_LIFT, LINE, SHUTTLE, next_event, set_return
from rackzone.simulation.lifts import call_output, load_input, load_output, unload_input
from rackzone.simulation.machines import IDLE, NO_TIER, Machines
from rackzone.simulation.shuttles import bring_back

Control = Any  # a policy's own settings and state, which the loop only passes on
Loop = Callable[[Machines, Control, int], None]  # goes on until so many more totes are delivered
TURNED_AWAY = -1.0


class LiftRules(NamedTuple):
    """Kernels that decide for the input lift."""

    route: Callable[[Machines, Control], int]  # the tier for the next tote at the I/O point, or NO_TIER
    hand_over_at: Callable[[Machines, Control], float]  # at the tier: now, later, infinite, or TURNED_AWAY
    resume_at: Callable[[Machines, Control], float]  # when to ask again, after NO_TIER or an infinite time


class ToteFlow(NamedTuple):
    """Kernels that say where the work comes from, and follow it. The integer passed is a tier."""

    release_at: Callable[[Machines, Control], float]  # when the next line can be released, as things stand
    release: Callable[[Machines, Control], int]  # gives the line's tier
    receive: Callable[[Machines, Control, int], None]  # the input lift has handed a tote over
    dispatch: Callable[[Machines, Control, int], None]  # an idle shuttle may set out
    come_back: Callable[[Machines, Control, int], bool]  # whether the shuttle has brought a tote
    deliver: Callable[[Machines, Control, int], None]  # the output lift has loaded a tote


def event_loop(flow: ToteFlow, rules: LiftRules) -> Loop:
    """The loop with these decisions compiled into it. Call it from a kernel of the policy's, which numba can cache."""
    release_at, release, receive, dispatch, come_back, deliver = flow
    route, hand_over_at, resume_at = rules

    def run(machines: Machines, control: Control, cycles: int) -> None:
        lift, totals = machines.input_lift, machines.totals
        while cycles > 0 and not machines.halt[0]:
            line_at, hands_over = release_at(machines, control), False
            event, totals.now, tier = next_event(machines.returns, line_at, lift.next_at, machines.output_lift.next_at)
            if event == LINE:
                tier = release(machines, control)
            elif event == INPUT_LIFT and lift.target == NO_TIER:
                while load_input(machines, route(machines, control)):
                    pass
                if lift.target != NO_TIER:
                    continue
            elif event == INPUT_LIFT:
                tier, when = lift.target, hand_over_at(machines, control)
                if when > totals.now:
                    lift.next_at = when
                    continue
                unload_input(machines, when == TURNED_AWAY)
                if when != TURNED_AWAY:
                    receive(machines, control, tier)
            elif event == SHUTTLE:
                set_return(machines.returns, tier, math.inf)
                machines.tiers[tier].shuttle = IDLE
                hands_over = come_back(machines, control, tier) and bring_back(machines.tiers[tier])
            else:
                tier, hands_over = load_output(machines)
                deliver(machines, control, tier)
                cycles -= 1

            if hands_over:
                call_output(machines, tier)
            if machines.tiers[tier].shuttle == IDLE:
                dispatch(machines, control, tier)
            if lift.next_at == math.inf:
                lift.next_at = resume_at(machines, control)
        totals.elapsed = totals.now - totals.started

    run.__qualname__ += f".{hand_over_at.__module__}"  # numba names a kernel's cache files after it
    return inline_kernel(run)
