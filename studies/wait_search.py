"""How near the recommendation for a lift that waits comes to the best found by simulating every candidate."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, product

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from studies.aisles import random_aisle, reference
from studies.common import parser, save, show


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
    """Simulate all candidates, then the best twenty for twenty times as long. Also counts the candidates."""

    def ranked(layouts: list[rz.Layout], cycles: int) -> list[rz.Layout]:
        def throughput(layout: rz.Layout) -> float:
            return rz.simulate(aisle, layout, lift_policy="wait", cycles=cycles, seed=cycles, jobs=1).throughput

        with ThreadPoolExecutor() as pool:
            return [layouts[i] for i in np.argsort(list(pool.map(throughput, layouts)))[::-1]]

    layouts = list(candidates(aisle))
    return ranked(ranked(layouts, cycles)[:20], 20 * cycles)[0], len(layouts)


def compare(name: str, aisle: rz.Scenario, cycles: int) -> dict[str, object]:
    found = rz.optimize(aisle, lift_policy="wait")
    best, count = best_by_simulation(aisle, cycles)
    layouts = (found.layout, found.by_zone_count[-1].layout, best, rz.Layout())
    ours, top, theirs, unzoned = (
        rz.simulate(aisle, layout, lift_policy="wait", cycles=40 * cycles, seed=1).throughput for layout in layouts
    )
    return {
        "aisle": name,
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
    flags = parser("wait_search", __doc__).parse_args()
    random = np.random.default_rng(3)
    aisles = {"reference": reference()} | {f"random {n}": random_aisle(random) for n in range(1, 13)}
    aisles |= {f"low {n}": random_aisle(random).with_values({"rack.tiers": n}) for n in (4, 6, 8)}
    names = list(aisles)[-1:] if flags.quick else aisles
    table = pd.DataFrame([compare(name, aisles[name], 10_000 if flags.quick else 200_000) for name in names])
    show(table)
    figure = Figure(figsize=(7, 5), layout="constrained")
    ax = figure.subplots()
    ax.barh(table["aisle"] + ", " + table["rack"] + ", " + table["bottleneck"], table["gap_percent"], color="#56B4E9")
    ax.axvline(0.5, color="black", linestyle="--")
    ax.invert_yaxis()
    ax.set(xlabel="Recommendation's gap to the best of all candidates (%)", ylabel="Aisle and its bottleneck")
    save(flags.out, "wait_search", table, figure)


if __name__ == "__main__":
    main()
