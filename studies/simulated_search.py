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
from studies.aisles import random_aisle, random_hardware, random_lifts, reference
from studies.common import parser, save, show

OPEN_TOTES = (50, 5, 200, 10, 30, 100, 20)


def candidates(aisle: rz.Scenario) -> Iterator[rz.Layout]:
    """Every layout of the given classes, merged or not."""
    tiers, columns = aisle.rack.tiers, aisle.rack.columns
    needs = aisle.demand.needs(tiers * columns).tolist()
    shapes = [[(math.ceil(need / height), height) for height in range(1, tiers + 1)] for need in needs]
    for count in range(len(needs) + 1):
        for corners in (corners for chosen in combinations(shapes, count) for corners in product(*chosen)):
            try:
                yield aisle.layout_or_today(rz.Layout(corners))
            except rz.InputError:
                continue


def best_by_simulation(aisle: rz.Scenario, cycles: int) -> tuple[rz.Layout, int]:
    """The best of all candidates, and their number. All are simulated, and the best of them ever longer."""

    def ranked(layouts: list[rz.Layout], cycles: int) -> list[rz.Layout]:
        def throughput(layout: rz.Layout) -> float:
            return 1 / POLICIES[aisle.controller.lift_policy].set_up(aisle, layout).cycle_time(cycles, (cycles,))

        with ThreadPoolExecutor() as pool:
            return [layouts[i] for i in np.argsort(list(pool.map(throughput, layouts)))[::-1]]

    layouts = list(candidates(aisle))
    return ranked(ranked(ranked(layouts, cycles)[:25], 6 * cycles)[:5], 30 * cycles)[0], len(layouts)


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
        "lifts": f"{list(aisle.lift.after_columns)}{' shared' * aisle.lift.shared}",
        "candidates": count,
        "recommended": str(found.layout),
        "exhaustive": str(best),
        "throughput": ours,
        "gap_percent": 100 * (1 - ours / theirs),
        "gap_without_tolerance_percent": 100 * (1 - top / theirs),
        "gain_percent": 100 * (ours / unzoned - 1),
    }


def papers_lifts(random: np.random.Generator) -> dict[str, rz.Scenario]:
    aisles = {"reference": reference()} | {f"random {n}": random_aisle(random) for n in range(1, 13)}
    aisles |= {f"low {n}": random_aisle(random).with_values({"rack.tiers": n}) for n in (4, 6, 8)}
    return aisles | {f"built {n}": random_hardware(random, random_aisle(random)) for n in range(1, 4)}


def other_lifts(random: np.random.Generator) -> dict[str, rz.Scenario]:
    """One to four sets of lifts. Every third aisle has shared lifts, and every fourth has deep lanes or the like."""
    aisles = {}
    for n, sets in enumerate([2, 3, 1, 4, 2, 2, 1, 2, 3, 4, 2, 2], 1):
        aisle = random_aisle(random) if n % 4 else random_hardware(random, random_aisle(random))
        aisles[f"lifts {n}"] = random_lifts(random, aisle, sets, shared=n % 3 == 0)
    return aisles


def main() -> None:
    flags = parser("simulated_search", __doc__)
    flags.add_argument("--lift-policy", choices=POLICIES, default="reroute")
    flags.add_argument("--lifts", action="store_true", help="aisles with shared lifts or several, not the paper's")
    given, random, rows = flags.parse_args(), np.random.default_rng(3), []
    policy, aisles = POLICIES[given.lift_policy], other_lifts(random) if given.lifts else papers_lifts(random)
    cycles = 5_000 if given.quick else int(50_000 * policy.run_length)
    if given.quick:
        aisles = {"low": random_lifts(random, reference(tiers=4), 1 + given.lifts, shared=False)}
    for (name, aisle), count in zip(aisles.items(), cycle(OPEN_TOTES)):
        controller = rz.Controller(lift_policy=policy.name, open_totes=count * aisle.stations.total_sets)
        stated = replace(aisle, controller=controller)
        if policy.can_run(stated) and policy.simulated_for(stated):
            rows.append(compare(name, stated, cycles))
    if not rows:
        flags.error("the formula judges all these aisles, so nothing is simulated. Add --lifts.")
    table = pd.DataFrame(rows)
    show(table)
    figure = Figure(figsize=(9, 5), layout="constrained")
    ax = figure.subplots()
    ax.barh(table["aisle"] + ", " + table["rack"] + ", " + table["lifts"], table["gap_percent"], color="#56B4E9")
    ax.axvline(0.5, color="black", linestyle="--")
    ax.invert_yaxis()
    ax.set(xlabel="Recommendation's gap to the best of all candidates (%)", ylabel="Aisle and its lifts")
    save(given.out, "simulated_search", table, figure)


if __name__ == "__main__":
    main()
