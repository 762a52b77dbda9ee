"""The source of an order-driven aisle's lines: endless and drawn by order share, or given with their times."""

import math
from typing import NamedTuple

import numpy as np

from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.queues import NONE, QUEUE, Member, join, leave
from rackzone.simulation.records import Record, Records, Stream, blank, record, table, uniform
from rackzone.values.arrays import Floats, Ints

_LINE = record(arrives_at=float, delivered_at=float, zone=Member, sku=Member, behind=Member)
_SOURCE = record(stream=Stream, first=Member, endless=bool)


class Lines(NamedTuple):
    """Line NONE never arrives. An endless source has one other, which is drawn anew once it is released."""

    source: Record  # `first` is the line whose turn it is
    lines: Records
    zone_odds: Floats  # cumulative order shares
    in_rack: Ints  # per SKU: its totes that are not open
    parked: Records  # per SKU: a queue of the lines that wait for one of them


def endless_lines(order_shares: Floats, stream: int) -> Lines:
    """A line is always waiting, and no SKU runs out of totes."""
    odds, lines = np.cumsum(order_shares), table(_LINE, 2, arrives_at=(math.inf, 0), behind=(NONE, 1))
    lines["zone"] = order_shares.argmax()
    source = blank(_SOURCE, stream=stream, first=1, endless=True)
    return Lines(source, lines, odds / odds[-1], np.array([2**62]), table(QUEUE, 1))


def timed_lines(times: Floats, zones: Ints, skus: Ints, totes: Ints, stream: int) -> Lines:
    """Lines in order of arrival, from time 0. `totes` has the stock of each SKU that they name."""
    lines = table(_LINE, len(times) + 1, arrives_at=np.append(math.inf, times))
    lines["zone"][1:], lines["sku"][1:], lines["behind"][1:-1] = zones, skus, np.arange(2, len(lines))
    source = blank(_SOURCE, stream=stream, first=1)
    return Lines(source, lines, np.ones(1), totes.astype(np.int64), table(QUEUE, len(totes)))


@inline_kernel
def take_line(lines: Lines) -> tuple[int, int]:
    """The line whose turn it is, and its zone. If all totes of its SKU are out, it steps aside, and NONE is given."""
    number = leave(lines.source, lines.lines)
    line = lines.lines[number]
    zone = int(line.zone)
    if lines.in_rack[line.sku] == 0:
        join(lines.parked[line.sku], lines.lines, number)
        return NONE, zone
    lines.in_rack[line.sku] -= 1
    if lines.source.endless:
        u, drawn = uniform(lines.source), 0
        for boundary in range(len(lines.zone_odds) - 1):
            drawn += lines.zone_odds[boundary] <= u
        line.zone = drawn
    return number, zone


@inline_kernel
def close_line(lines: Lines, number: int) -> None:
    """Its tote is back in the rack. The oldest line that waits for that SKU is next."""
    sku = lines.lines[number].sku
    lines.in_rack[sku] += 1
    if lines.parked[sku].first != NONE:
        parked = leave(lines.parked[sku], lines.lines)
        lines.lines[parked].behind, lines.source.first = lines.source.first, parked
