"""Under a controller that reroutes, does `design` find the design that searching every one would?

On random tenders, each design is optimised in full, from the cheapest up, until the low end of one's interval meets
the need. The dearer ones cannot change that answer. Both ways use their own random numbers.
"""

import time
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from rackzone.search.best import best_layout
from rackzone.search.settings import Settings, Work
from rackzone.sizing.judge import Step, measure
from studies.common import parser, save, show
from studies.tenders import Listed, every_design, random_tender


def by_searching_all(scenario: rz.Scenario, zones: range) -> tuple[Listed | None, dict[Listed, float]]:
    """The cheapest design that passes, and the totes/h of each design that was searched on the way."""
    searched = {}
    for design in every_design(scenario):
        # Without a tolerance, the search returns its fastest layout.
        best = best_layout(design.scenario, Settings(tuple(zones), "reroute", tolerance=0, seed=1))
        figure = best.throughputs.simulated(best.layout)
        searched[design] = design.aisles * figure.throughput
        if design.aisles * (figure.throughput - figure.half_width) >= scenario.design.throughput:
            return design, searched
    return None, searched


def margin_used(searched: dict[Listed, float], zones: range, step: Step) -> float:
    """By how many per cent a full search beats the most that this cheaper step allows for, at worst."""
    settings = Settings(tuple(zones), "reroute")
    found = {design: measure(design.scenario, settings, 0.0, step, Work()) for design in searched}
    return 100 * max(searched[design] / (each.fastest + each.half_width) - 1 for design, each in found.items())


def main() -> None:
    flags = parser("design_search", __doc__)
    flags.add_argument("--tenders", type=int, default=10)
    given = flags.parse_args()
    random, rows, zones = np.random.default_rng(0), [], range(1, 2 if given.quick else 4)
    for _ in range(1 if given.quick else given.tenders):
        scenario = random_tender(random, slots=12_000, offers=1 if given.quick else 3)
        limit = int(random.integers(20, 100))
        scenario = scenario.with_values({"controller.lift_policy": "reroute", "controller.open_totes": limit})
        if given.quick:
            scenario = replace(scenario, design=rz.Tender(**dict(scenario.design) | {"throughput": 100}))
        start = time.process_time()
        found = rz.design(scenario, zones, jobs=1)
        middle = time.process_time()
        plain, searched = by_searching_all(scenario, zones)
        rows.append(
            {
                "open_totes": limit,
                "designs": found.fitting,
                "searched_by_design": sum(each.judged_by == "full search" for each in found.designs),
                "searched_plainly": len(searched),
                "price": found.best.price if found.best else np.nan,
                "plain_price": plain.price if plain else np.nan,
                "reserve_percent": 100 * found.best.reserve if found.best else np.nan,
                "seconds": middle - start,
                "plain_seconds": time.process_time() - middle,
                "above_estimate_percent": margin_used(searched, zones, Step.ESTIMATE),
                "above_short_run_percent": margin_used(searched, zones, Step.SHORT_SIMULATION),
                "above_quick_percent": margin_used(dict(list(searched.items())[-5:]), zones, Step.QUICK_SEARCH),
            }
        )
    table = pd.DataFrame(rows)
    table["dearer_percent"] = 100 * (table["price"] / table["plain_price"] - 1)
    show(table)
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    axes.scatter(table["reserve_percent"], table["dearer_percent"])
    axes.set(xlabel="The reserve of the design found, in %", ylabel="Its price above that of searching all, in %")
    save(given.out, "design_search", table, figure)


if __name__ == "__main__":
    main()
