"""What a measurement adds to the time of `optimize`."""

import functools
import itertools
from dataclasses import replace

import rackzone as rz
from benchmarks.timing import Row, best_times, ratio
from studies.aisles import reference

REROUTE = {"controller.lift_policy": "reroute", "controller.open_totes": 50}
THROUGHPUT = {"throughput": 409.0}
ALL_THREE = THROUGHPUT | {"lift_utilisation": 0.99, "shuttle_utilisation": 0.33}
CASES = {
    "under reroute, from the throughput": (REROUTE, THROUGHPUT),
    "under reroute, with both utilisations": (REROUTE, ALL_THREE),
    "under turn-away, from the throughput": ({"controller.lift_policy": "turn-away"}, THROUGHPUT),
    "without a stated controller, from the throughput": ({}, THROUGHPUT),
    "without a stated controller, with both utilisations": ({}, ALL_THREE),
}
_nudges = itertools.count(1)


def optimize_anew(aisle: rz.Scenario, figures: dict[str, float]) -> None:
    """A calibration is remembered, so each call gets a throughput that differs in its ninth digit."""
    nudged = figures | {"throughput": figures["throughput"] + next(_nudges) * 1e-6}
    rz.optimize(replace(aisle, measured=rz.Measured(**nudged)))


def run(quick: bool) -> list[Row]:
    rows = []
    for name, (controller, figures) in list(CASES.items())[: 1 if quick else None]:
        aisle = reference().with_values(controller)
        jobs = functools.partial(optimize_anew, aisle, figures), functools.partial(rz.optimize, aisle)
        times = best_times(*jobs, repeats=1 if quick else 5)
        rows.append((f"`optimize` with a measurement against without: {name}", ratio(*times)))
    return rows
