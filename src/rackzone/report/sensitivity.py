"""What happens near the recommendation: with another first zone, other open totes or better machines."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from rackzone.advice.findings import Recommendation, compared_layouts
from rackzone.advice.open_totes import counting_policy, open_totes_to_compare, with_open_totes
from rackzone.advice.result import Result
from rackzone.errors import InputError
from rackzone.model.evaluation import evaluate
from rackzone.model.rectangles import HOUR
from rackzone.model.scoring import score_rectangles
from rackzone.model.tables import build_aisle
from rackzone.policies import POLICIES
from rackzone.report.tables import Table
from rackzone.runtime.progress import Watch
from rackzone.runtime.threads import job_count, thread_map
from rackzone.search.long_runs import LongRuns
from rackzone.simulation.runs import half_width
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import Layout, zone_sizes
from rackzone.values.machines import Lift, Shuttle
from rackzone.values.scenario import Scenario

_MOST_LENGTHS, _MOST_HEIGHTS = 200, 80
_FASTER = 1.1
_CURVE_POINTS, _CURVE_CYCLES = 8, 10_000


class FirstZoneMap(NamedTuple):
    """Totes/h, heights × lengths."""

    lengths: Ints
    heights: Ints
    throughputs: Floats
    recommended: tuple[int, int] | None


def first_zone_map(result: Result) -> FirstZoneMap:
    """A free shape is stood in for by rectangles of the same heights and sizes."""
    rack, layout, aisle = result.aisle.rack, result.layout, build_aisle(result.aisle)
    ends = rack.zone_ends(layout)[rack.tier_order]
    enclosed, tops = np.cumsum(zone_sizes(ends)), rack.tiers - (ends[::-1] > 0).argmax(axis=0)
    corners = np.maximum.accumulate(np.column_stack([-(-enclosed // tops), tops]))[:-1].tolist()
    allowed = result.aisle.stations.bay_lengths
    first = corners[0] if corners else (int(allowed[0]), 1)
    lengths = np.union1d(allowed[np.linspace(0, len(allowed) - 1, _MOST_LENGTHS).round().astype(np.int64)], [first[0]])
    heights = np.union1d(np.linspace(1, rack.tiers, _MOST_HEIGHTS).round().astype(np.int64), [first[1]])
    estimate = result._settings.policy.estimate_kernel
    inside_out, whole_rack = (
        [(0, 0), *corners[1:]],
        (rack.columns, rack.tiers),
    )  # the outer zones grow to hold the first

    def throughput(length: int, height: int) -> float:
        distinct = dict.fromkeys([(max(x, length), max(y, height)) for x, y in inside_out])
        distinct.pop(whole_rack, None)
        return score_rectangles(aisle, tuple(distinct), estimate)

    values = np.array([[throughput(x, y) for x in lengths.tolist()] for y in heights.tolist()])
    return FirstZoneMap(lengths, heights, values, (first[0], first[1]) if corners else None)


def open_tote_curves(result: Result) -> tuple[list[int], dict[str, list[float]]]:
    """Counts of open totes, and each compared layout's totes/h at them. One short run each is enough for a plot."""
    scenario, (few, _, many) = result.aisle, open_totes_to_compare(result.aisle)
    stated = [scenario.open_totes] if scenario.open_totes else []
    counts = np.union1d(np.geomspace(max(few / 2, 1), many, _CURVE_POINTS).round(), stated).astype(int).tolist()
    aisles, policy = [with_open_totes(scenario, count) for count in counts], POLICIES[counting_policy(scenario)]

    def curve(layout: Layout) -> list[float]:
        return [HOUR / policy.set_up(aisle, layout).cycle_time(_CURVE_CYCLES, (result.seed,)) for aisle in aisles]

    layouts = compared_layouts(scenario, result.recommendations)
    return counts, dict(zip(layouts, thread_map(curve, list(layouts.values()), job_count(None)), strict=True))


def upgrade_table(result: Result, watch: Watch) -> Table | None:
    """Each lift policy's recommended layout is kept as it is. None if the time to simulate runs out."""
    as_built, rows = _long_runs(result, {}), []
    for label, values in _upgrades(result.aisle):
        if result._settings.simulate and watch.should_stop():
            return None
        try:
            upgraded = _long_runs(result, values)
            rows.append([label, *(_gain(found, as_built, upgraded) for found in result.recommendations.values())])
        except InputError:  # at a limit already
            continue
    headings = [
        "Change",
        *(f"{name.capitalize()}: {found.throughput:,.0f} totes/h" for name, found in result.recommendations.items()),
    ]
    return Table("What better hardware would add", headings, rows)


def _long_runs(result: Result, values: dict[str, Any]) -> LongRuns:
    return LongRuns(result.aisle.with_values(values), result.seed, job_count(None), Watch())


def _gain(found: Recommendation, as_built: LongRuns, upgraded: LongRuns) -> str:
    """One layout on the same random numbers differs little by chance, so brief runs do."""
    policy, noise = POLICIES[found.lift_policy], ""
    if policy.simulated_for(as_built.scenario):
        before, after = (runs.cycle_times(found.layout, policy, brief=True) for runs in (as_built, upgraded))
        gain = before.mean() / after.mean() - 1
        noise = f" ± {found.throughput * half_width(before / after):,.1f}"
    else:
        gain = evaluate(upgraded.scenario, found.layout).throughput / found.throughput - 1
    return f"{gain * found.throughput:+z,.1f}{noise} ({gain:+z.1%})"


def _upgrades(scenario: Scenario) -> Iterator[tuple[str, dict[str, Any]]]:
    yield "One more buffer place", {"rack.buffer_places": [places + 1 for places in scenario.rack.buffers]}
    if scenario.lift.totes == 1:
        yield "Lifts for two totes", {"lift.totes": 2}
    if scenario.open_totes:
        more = math.ceil(1.5 * scenario.open_totes)
        yield f"{more:,} open totes", {"controller.open_totes": more}
    machines: tuple[Lift | Shuttle, ...] = (scenario.lift, scenario.shuttle)
    for machine in machines:
        name = machine.place
        speed = {f"{name}.speed": machine.speed * _FASTER}
        rest = {
            f"{name}.acceleration": machine.acceleration * _FASTER**2,  # every ride then shrinks alike
            f"{name}.transfer_time": machine.transfer_time / _FASTER,
        }
        yield f"A 10% faster {name}: top speed only", speed
        yield f"A 10% faster {name}: every ride and transfer", speed | rest
