"""How near the recommendation under a simulated controller comes to the best found by simulating every candidate."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations, cycle, product

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from rackzone.policies import POLICIES
from studies.aisles import random_aisle, random_hardware, reference
from studies.common import parser, save, show

OPEN_TOTES = (50, 5, 200, 10, 30, 100, 20)


def candidates(aisle: rz.Scenario) -> Iterator[rz.Layout]:
    """Every layout of the given classes, merged or not."""
    tiers, columns = aisle.rack.tiers, aisle.rack.columns
    needs = aisle.demand.needs(tiers * columns).tolist()
    shapes = [[(math.ceil(need / height), height) for height in range(1, tiers + 1)] for need in needs]
    for count in range(len(needs) + 1):
        for chain in (chain for chosen in combinations(shapes, count) for chain in product(*chosen)):
            try:
                yield aisle.layout_or_today(rz.Layout(chain))
            except rz.InputError:
                continue


def best_by_simulation(aisle: rz.Scenario, cycles: int) -> tuple[rz.Layout, int]:
    """Simulate all candidates, then the best twenty for twenty times as long. Also counts them."""

    def ranked(layouts: list[rz.Layout], cycles: int) -> list[rz.Layout]:
        def throughput(layout: rz.Layout) -> float:
            return 1 / POLICIES[aisle.controller.lift_policy].set_up(aisle, layout).cycle_time(cycles, (cycles,))

        with ThreadPoolExecutor() as pool:
            return [layouts[i] for i in np.argsort(list(pool.map(throughput, layouts)))[::-1]]

    layouts = list(candidates(aisle))
    return ranked(ranked(layouts, cycles)[:20], 20 * cycles)[0], len(layouts)


def compare(name: str, aisle: rz.Scenario, cycles: int) -> dict[str, object]:
    found = rz.optimize(aisle)
    best, count = best_by_simulation(aisle, cycles)
    layouts = (found.layout, found.by_zone_count[-1].layout, best, rz.Layout())
    ours, top, theirs, unzoned = (
        rz.simulate(aisle, layout, cycles=40 * cycles, seed=1).throughput for layout in layouts
    )
    return {
        "aisle": name,
        "open_totes": aisle.open_totes,
        "rack": f"{aisle.rack.tiers}×{aisle.rack.columns}",
        "bottleneck": rz.evaluate(aisle).bottleneck,
        "candidates": count,
        "recommended": str(found.layout),
        "exhaustive": str(best),
        "throughput": ours,
        "gap_percent": 100 * (1 - ours / theirs),
        "gap_without_tolerance_percent": 100 * (1 - top / theirs),
        "gain_percent": 100 * (ours / unzoned - 1),
    }


def main() -> None:
    flags = parser("simulated_search", __doc__)
    flags.add_argument("--lift-policy", choices=["reroute", "wait"], default="reroute")
    given, random = flags.parse_args(), np.random.default_rng(3)
    aisles = {"reference": reference()} | {f"random {n}": random_aisle(random) for n in range(1, 13)}
    aisles |= {f"low {n}": random_aisle(random).with_values({"rack.tiers": n}) for n in (4, 6, 8)}
    aisles |= {f"built {n}": random_hardware(random, random_aisle(random)) for n in range(1, 4)}
    cycles, rows = int(200_000 * POLICIES[given.lift_policy].run_length ** 2), []
    for (name, aisle), count in zip(aisles.items(), cycle(OPEN_TOTES)):
        if name == "low 4" or not given.quick:
            stated = replace(aisle, controller=rz.Controller(lift_policy=given.lift_policy, open_totes=count))
            rows.append(compare(name, stated, 5_000 if given.quick else cycles))
    table = pd.DataFrame(rows)
    show(table)
    figure = Figure(figsize=(7, 5), layout="constrained")
    ax = figure.subplots()
    ax.barh(table["aisle"] + ", " + table["rack"] + ", " + table["bottleneck"], table["gap_percent"], color="#56B4E9")
    ax.axvline(0.5, color="black", linestyle="--")
    ax.invert_yaxis()
    ax.set(xlabel="Recommendation's gap to the best of all candidates (%)", ylabel="Aisle and its bottleneck")
    save(given.out, "simulated_search", table, figure)


if __name__ == "__main__":
    main()
