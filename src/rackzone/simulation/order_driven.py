"""The event loop of an aisle that releases lines against a limit, and sends each tote back to a tier with room."""

import math

import numpy as np

from rackzone.model.tables import Ints
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.simulation import machines as m
from rackzone.simulation.machines import IDLE, RIDING, SHUTTLE, WAITING, Plant, State, uniform
from rackzone.simulation.plant import Rig, Zones, build_plant
from rackzone.simulation.returns import next_return, no_returns, set_return
from rackzone.simulation.stock import (
    NONE,
    Indices,
    OpenTotes,
    Stock,
    add,
    draw_tier,
    draw_zone,
    fill_rack,
    first,
    fresh,
    join,
    leave,
    new_totes,
    offer,
)
from rackzone.values.scenario import Scenario

# Queues: totes not open; on their way to the output lift; at the input lift. Then each tier's lines and its totes.
CLOSED, OUTBOUND, RETURNING, ORDERS, INBOUND = range(5)
STORING, FETCHING = range(2)  # columns of `jobs`: the totes of each shuttle's trip
_LONGEST_WARM_UP = 200_000


def order_driven_rig(scenario: Scenario, zones: Zones, open_totes: int) -> Rig:
    """A line for a zone whose totes are all open holds back those behind it, so no more than the stock can be open."""
    plant, stock = build_plant(scenario, zones), fill_rack(scenario, zones)
    tiers, held, shares = scenario.rack.tiers, stock.stored[:, 1], np.diff(stock.zone_odds)
    open_totes = min(open_totes, int(held.sum()))

    def loop(plant: Plant, state: State, warm_up: int, cycles: int) -> None:
        totes, jobs = new_totes(open_totes, ORDERS + 2 * tiers), np.full((tiers, 2), NONE, dtype=np.uint32)
        _run(plant, state, fresh(stock), totes, jobs, no_returns(tiers), warm_up, cycles)

    likely_open = min(open_totes, float((held[shares > 0] / shares[shares > 0]).min()))
    # Stock drifts away from the busier tiers, which takes about one turn of the rack's free places.
    drift = min(2 * int(stock.room.sum()), 5_000)
    return Rig(plant, loop, min(200 + int(25 * likely_open) + drift, _LONGEST_WARM_UP), open_totes + 1)


@inline_kernel
def _offer(plant: Plant, state: State, stock: Stock, tier: int) -> None:
    """WAITING counts reserved places too. Without a buffer, the shuttle must be idle, and then waits for the tote."""
    idle = state.tiers[tier, SHUTTLE] == IDLE
    offer(stock, tier, state.tiers[tier, WAITING] < max(plant.buffers[tier], int(idle)))


@inline_kernel
def _column(plant: Plant, state: State, totes: OpenTotes, tier: int, tote: int) -> int:
    """A column of the tote's zone, or 0 for no tote."""
    if tote == NONE:
        return 0
    start, end = plant.zone_ends[tier, totes.zone[tote]], plant.zone_ends[tier, totes.zone[tote] + 1]
    return int(start + 1 + int(uniform(state.streams, tier) * (end - start)))


@inline_kernel
def _set_out(plant: Plant, state: State, stock: Stock, totes: OpenTotes, jobs: Indices, tier: int) -> float:
    """Give an idle shuttle its next jobs. The trip's time, or 0 if it stays."""
    stored = leave(totes, INBOUND + 2 * tier)
    expects = plant.buffers[tier] == 0 and state.tiers[tier, WAITING] > 0
    fetches = plant.dual if stored != NONE else not expects
    fetched = leave(totes, ORDERS + 2 * tier) if fetches else NONE
    if stored == NONE and fetched == NONE:
        return 0.0
    jobs[tier, STORING], jobs[tier, FETCHING], state.tiers[tier, SHUTTLE] = stored, fetched, RIDING
    store, fetch = _column(plant, state, totes, tier, stored), _column(plant, state, totes, tier, fetched)
    storing, fetching = m.reach_deep(plant, state.streams, tier)
    time: float = plant.shuttle_rides[store] + plant.shuttle_rides[abs(store - fetch)] + plant.shuttle_rides[fetch]
    if stored != NONE:
        state.tiers[tier, WAITING] -= 1
        time += plant.shuttle_transfer + storing
    if fetched != NONE:
        stock.room[tier, totes.zone[fetched]] += 1
        time += plant.shuttle_transfer + fetching
    m.note_trip(state, tier, time, store, fetch)
    return time


@inline_kernel
def _route(plant: Plant, state: State, stock: Stock, totes: OpenTotes, now: float) -> tuple[int, int]:
    """Reserve a lane and a buffer place for the first tote at the input lift. The tote and its tier, or NONE."""
    tote = first(totes, RETURNING)
    if tote == NONE or totes.time[tote] > now or stock.offered[totes.zone[tote], 1] == 0:
        return NONE, NONE
    tier = draw_tier(stock.offered, totes.zone[tote], uniform(state.streams, len(state.streams) - 1))
    stock.room[tier, totes.zone[tote]] -= 1
    state.tiers[tier, WAITING] += 1
    _offer(plant, state, stock, tier)
    return leave(totes, RETURNING), tier


@kernel
def _run(
    plant: Plant, state: State, stock: Stock, totes: OpenTotes, jobs: Indices, returns: Ints, warm_up: int, cycles: int
) -> None:
    """A tote's time is that of its line's release, and from the output lift on, that of its delivery."""
    totals, legs, lines = state.totals, plant.lift_legs, len(state.streams) - 2
    for tier in range(len(legs)):
        _offer(plant, state, stock, tier)
    wanted, where = draw_zone(stock, uniform(state.streams, lines))  # the next line
    output = m.idle_output_lift()
    # The input lift: when it next hands a tote over or can load one, and when it was last back at the I/O point.
    input_at, home_at, blocked = math.inf, 0.0, False
    aboard = target = second = second_target = NONE
    now = started = 0.0
    done = 0

    while done < warm_up + cycles and not plant.halt[0]:
        (back_at, back), hands_over = next_return(returns), False
        if first(totes, CLOSED) != NONE and stock.stored[wanted, 1] > 0:  # release a line
            tote, tier = leave(totes, CLOSED), draw_tier(stock.stored, wanted, where)
            add(stock.stored, wanted, tier, -1)
            totes.zone[tote], totes.time[tote] = wanted, now
            join(totes, ORDERS + 2 * tier, tote)
            wanted, where = draw_zone(stock, uniform(state.streams, lines))
        elif input_at <= back_at and input_at <= output.loaded_at:
            now = input_at
            if aboard == NONE:  # load
                since, there = max(home_at, started), totes.time[first(totes, RETURNING)]
                aboard, target = _route(plant, state, stock, totes, now)
                blocked = aboard == NONE
                input_at = math.inf if blocked else now + legs[target] + plant.lift_handling
                if not blocked:
                    totals[m.STARVED] += max(there - since, 0.0)
                    totals[m.BLOCKED] += now - max(there, since)
                    if plant.lift_totes == 2:
                        second, second_target = _route(plant, state, stock, totes, now)
                continue
            tier = target  # hand over
            join(totes, INBOUND + 2 * tier, aboard)
            m.note_arrival(state, tier, now)
            aboard, target, second = second, second_target, NONE
            home_at = now + legs[tier] - plant.lift_handling
            input_at = now + plant.lift_hops[abs(target - tier)] if aboard != NONE else math.inf
        elif back_at < output.loaded_at:
            now, tier = back_at, back
            set_return(returns, tier, math.inf)
            state.tiers[tier, SHUTTLE] = IDLE
            tote = jobs[tier, STORING]
            if tote != NONE:
                add(stock.stored, totes.zone[tote], tier, 1)
                join(totes, CLOSED, tote)
            hands_over = jobs[tier, FETCHING] != NONE and m.come_back(plant, state, tier)
        else:
            now = output.loaded_at
            output, tier, hands_over = m.load_lift(plant, state, output)
            tote = leave(totes, OUTBOUND)
            state.delivered[totes.zone[tote]] += 1
            totals[m.LEAD_TIMES] += output.home_at - totes.time[tote]
            totes.time[tote] = output.home_at
            join(totes, RETURNING, tote)
            done += 1
            if done == warm_up:
                m.forget_warm_up(state)
                started = now
            totals[m.ELAPSED] = now - started

        if hands_over:
            output = m.call_lift(plant, state, output, tier, now)
            join(totes, OUTBOUND, jobs[tier, FETCHING])
        idle = state.tiers[tier, SHUTTLE] == IDLE
        has_job = (first(totes, ORDERS + 2 * tier) | first(totes, INBOUND + 2 * tier)) != NONE
        if idle & (has_job | (plant.buffers[tier] == 0)):  # one branch, as each is a guess
            time = _set_out(plant, state, stock, totes, jobs, tier)
            if time > 0:
                set_return(returns, tier, now + time)
            if time > 0 or plant.buffers[tier] == 0:
                _offer(plant, state, stock, tier)
        head = first(totes, RETURNING)
        if input_at == math.inf and head != NONE and not (blocked and stock.offered[totes.zone[head], 1] == 0):
            input_at = max(now, home_at, totes.time[head])
