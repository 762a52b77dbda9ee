"""Section 5 of Eder (2020), ours beside theirs, with its Figs. 6 to 10 drawn from our simulator.

The drives, the pitches and the two-class split are a reconstruction chosen to fit the paper's results, so
agreement is no independent proof.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import rackzone as rz
from studies.aisles import classes, reference
from studies.common import parser, save, show

THREE, TWO = reference(), reference(classes((0.2, 0.6), (0.8, 0.4)))
VERTICAL, HORIZONTAL = rz.Layout([(200, 8), (200, 20)]), rz.Layout([(40, 40), (100, 40)])
PUBLISHED = [  # totes/h, from section 5.2
    ("no zoning", TWO, [], 473),
    ("horizontal", TWO, [(40, 40)], 482),
    ("vertical", TWO, [(200, 8)], 495),
    ("2D, two zones", TWO, [(110, 15)], 536),
    ("2D, three zones", THREE, [(114, 14), (114, 35)], 1003),
]
COLOURS = ("#D55E00", "#F0E442", "#56B4E9")


def throughputs(cycles: int) -> pd.DataFrame:
    rows = []
    for name, aisle, rectangles, paper in PUBLISHED:
        zoned = replace(aisle, layout=rz.Layout(rectangles))
        formula = rz.evaluate(zoned)
        row = {"zoning": name, "rectangles": str(zoned.layout), "paper": paper, "formula": formula.throughput}
        row |= {p: rz.simulate(zoned, lift_policy=p, cycles=cycles).throughput for p in ("turn-away", "wait")}
        rows.append(row | {"lift_ceiling": formula.lift_ceiling})
    return pd.DataFrame(rows)


def draw_arrivals(per_tier: Axes, histograms: list[Axes], run: rz.Simulation) -> list[tuple[str, float, float]]:
    """Figs. 6 to 9: vertical zoning."""
    arrivals, gaps, rows = run.to_frame()["arrivals"], run.interarrival_samples(), []
    areas = rz.evaluate(THREE, VERTICAL).areas
    for number, (area, ax, paper) in enumerate(zip(areas, histograms, (8.2, 24.5, 124.7), strict=True)):
        tiers, name = np.arange(area.first_tier, area.last_tier + 1), "ABC"[number]
        per_tier.bar(tiers, 100 * arrivals[tiers - 1] / arrivals.sum(), color=COLOURS[number], label=name)
        times, mean = gaps["interarrival_time"][gaps["tier"].isin(tiers)], area.interarrival_time
        seconds = np.linspace(0, 5 * mean, 26)
        ax.hist(times, seconds, density=True, color=COLOURS[number], label="simulated")
        ax.plot(seconds, np.exp(-seconds / mean) / mean, color="black", label="exponential")
        ax.set(title=f"Fig. {7 + number}: a tier of zone {name}", xlabel="Interarrival time (s)", ylabel="Density")
        ax.legend()
        rows.append((f"interarrival time, zone {name}, s", paper, mean))
    per_tier.set(title="Fig. 6: arrivals, vertical zoning", xlabel="Tier", ylabel="Share of arrivals (%)")
    per_tier.legend()
    return rows


def draw_rides(ax: Axes, cycles: int) -> list[tuple[str, float, float]]:
    """Fig. 10: the farther of a dual cycle's two columns."""
    rows = []
    for name, layout, mean, variation in (("unzoned", rz.Layout(), 133, 0.57), ("zoned", HORIZONTAL, 36, 0.78)):
        rides = rz.simulate(THREE, layout, cycles=cycles, samples=cycles // 2).ride_samples()
        farthest = rides[["storage_column", "retrieval_column"]].max(axis=1)
        ax.hist(farthest, np.arange(0.5, 201, 5), density=True, histtype="step", lw=1.5, label=name)
        rows += [(f"mean ride, {name}, columns", mean, farthest.mean())]
        rows += [(f"its coefficient of variation, {name}", variation, farthest.std() / farthest.mean())]
    ax.set(title="Fig. 10: rides, horizontal zoning", xlabel="Farthest column", ylabel="Density")
    ax.legend()
    return rows


def approximations() -> pd.DataFrame:
    """Eqs. 18 and 19 against the exact coefficient of variation of an unzoned tier."""
    rows = []
    for cycle, formula in (("single", rz.approximate_cv_single), ("dual", rz.approximate_cv_dual)):
        for columns in (20, 200, 2000):
            [area] = rz.evaluate(reference(columns=columns).with_values({"shuttle.cycle": cycle})).areas
            rough = formula(columns * THREE.rack.column_pitch, THREE.shuttle.speed, area.service_time)
            rows.append((cycle, columns, area.service_cv, rough, 100 * (rough / area.service_cv - 1)))
    return pd.DataFrame(rows, columns=["cycle", "columns", "exact", "approximation", "error_percent"])


def main() -> None:
    flags = parser("section5", __doc__).parse_args()
    cycles = 20_000 if flags.quick else 5_000_000
    figure = Figure(figsize=(12, 7), layout="constrained")
    figure.suptitle("Eder (2020), section 5, on a reconstruction of the paper's aisle")
    (per_tier, rides, bars), histograms = figure.subplots(2, 3)
    run = rz.simulate(THREE, VERTICAL, cycles=cycles, samples=cycles // 2)
    details = draw_arrivals(per_tier, list(histograms), run) + draw_rides(rides, cycles)
    table = throughputs(cycles)
    greys = ["black", "#C4C4C4", "#777777"]
    table.plot.barh(x="zoning", y=["paper", "formula", "wait"], color=greys, ax=bars, title="Section 5.2")
    bars.set(xlabel="Totes/h", ylabel="")

    print(__doc__)
    show(table, 1)
    show(pd.DataFrame(details, columns=["section 5.1", "paper", "ours"]))
    show(approximations(), 3)
    save(flags.out, "section5", table, figure)


if __name__ == "__main__":
    main()
