"""Even the aisles' shares of the lines by moving totes from the busiest aisle to the least busy one."""

from collections.abc import Iterator

import numpy as np

from rackzone.advice.stock.totes import Totes
from rackzone.upkeep.lanes import Lanes, Reason, Step
from rackzone.upkeep.making_way import make_way
from rackzone.values.arrays import Floats

_EVEN_ENOUGH = 0.01  # evening ends once the busiest aisle is within this fraction of an even share


def even_aisles(totes: Totes, lanes: Lanes, savings: Floats) -> Iterator[tuple[list[Step], float]]:
    """Yield each move between aisles with the moves that prepare it, and the lines that it takes off its aisle.

    The tote that shifts the most lines per move goes first, unless it would make its new aisle the busier of the two.
    """
    lines = np.bincount(lanes.aisle, totes.lines, totes.aisles).astype(float)
    order = np.argsort(totes.lines / (1 + lanes.in_front()), kind="stable")
    order = order[lanes.may_move()[order] & (totes.lines[order] > 0)]
    hottest_last = [order[lanes.aisle[order] == aisle].tolist() for aisle in range(totes.aisles)]
    coldest_last: dict[int, list[int]] = {}
    while lines.max() > (1 + _EVEN_ENOUGH) * lines.mean() and hottest_last[busy := int(lines.argmax())]:
        tote, quiet = hottest_last[busy].pop(), int(lines.argmin())
        if lanes.aisle[tote] != busy or totes.lines[tote] > (lines[busy] - lines[quiet]) / 2:
            continue
        if (steps := _move_across(totes, lanes, savings, tote, quiet, coldest_last)) is None:
            continue
        before = lines[busy]
        for step in steps:
            source, target = totes.aisle_of(np.array([step.source, step.target]))
            lines[source] -= totes.lines[step.tote]
            lines[target] += totes.lines[step.tote]
        yield steps, float(before - lines[busy])


def _move_across(
    totes: Totes, lanes: Lanes, savings: Floats, tote: int, aisle: int, coldest_last: dict[int, list[int]]
) -> list[Step] | None:
    """Move a tote to another aisle. If that is full, a colder tote leaves it first. None where neither is possible."""
    if (blockers := lanes.blockers(tote)) is None:
        return None
    if (zone := _zone_with_room(totes, lanes, tote, aisle)) is not None:
        steps = make_way(totes, lanes, savings, tote, blockers, None, np.inf)
        return None if steps is None else [*steps, lanes.move(tote, zone, Reason.EVENS, aisle)]
    own_aisle = int(lanes.aisle[tote])
    if blockers or totes.fixed[tote] or (colder := _tote_to_swap(totes, lanes, tote, aisle, coldest_last)) is None:
        return None
    zone = int(lanes.zone[colder])
    for other in sorted(range(totes.aisles), key=lambda each: each != own_aisle):
        if other != aisle and (there := _zone_with_room(totes, lanes, colder, other, beside=tote)) is not None:
            step = lanes.move(colder, there, Reason.MAKES_ROOM, other, not_before=tote)
            return [step, lanes.move(tote, zone, Reason.EVENS, aisle)]
    return None


def _zone_with_room(totes: Totes, lanes: Lanes, tote: int, aisle: int, beside: int | None = None) -> int | None:
    """The zone of an aisle that a tote goes to: its own, or else the next outward, and failing that inward.

    A fixed tote goes to its own zone only. The lane of the tote named by `beside` is left alone.
    """
    home, zones = int(totes.home[tote]), lanes.room.shape[1]
    for zone in [home] if totes.fixed[tote] else [*range(home, zones), *reversed(range(home))]:
        if beside is not None and lanes.aisle[beside] == aisle:
            if lanes.has_room(beside, [zone]):
                return zone
        elif lanes.room[aisle, zone] > 0:
            return zone
    return None


def _tote_to_swap(totes: Totes, lanes: Lanes, tote: int, aisle: int, coldest_last: dict[int, list[int]]) -> int | None:
    """The coldest tote that can leave a full aisle, if it has under half the lines of the tote that would enter.

    `coldest_last` remembers the candidates of each aisle from one call to the next.
    """
    if aisle not in coldest_last:
        on_short_tier = np.isin(lanes.tier_of(lanes.slot), lanes.short_tiers())
        among = np.flatnonzero((lanes.aisle == aisle) & ~totes.fixed & ~on_short_tier)
        coldest_last[aisle] = among[np.argsort(-totes.lines[among], kind="stable")].tolist()
    left = coldest_last[aisle]
    while left and (lanes.aisle[left[-1]] != aisle or lanes.blockers(left[-1]) != []):
        left.pop()
    return left[-1] if left and totes.lines[left[-1]] < totes.lines[tote] / 2 else None
