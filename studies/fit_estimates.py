"""Fit the constants of each controller's estimate to the simulator, and test them on aisles that the fit has not seen.

The script prints the fitted constants beside those in use, which are the `TERMS` of each file in rackzone/policies.
After a change to an estimate or to the simulator's rules, run it, copy the fitted values there, and run it again.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.optimize import least_squares

import rackzone as rz
from rackzone.model.rectangles import HOUR, WORK_SIZE, Flow
from rackzone.model.tiers import tier_table
from rackzone.policies import POLICIES, reroute, turn_away, wait
from rackzone.search.best import best_layout
from rackzone.search.settings import Effort, Settings
from studies.aisles import random_aisle, random_hardware, random_lifts, random_rectangles
from studies.common import parser, save, show

MODULES = {"turn-away": turn_away, "wait": wait, "reroute": reroute}
FIT_SEED, TEST_SEED = 1, 2
ARRANGEMENTS = ("one set", "one shared lift", "several sets", "several shared lifts")


class Case(NamedTuple):
    """One layout of one aisle under one controller: what an estimate is given, and what it should give."""

    policy: str
    arrangement: str
    kind: str  # of layout
    areas: np.ndarray
    flow: Flow
    simulated: float


def random_aisles(random: np.random.Generator, count: int) -> Iterator[tuple[str, rz.Scenario]]:
    """Half of them have deep lanes, two-tote lifts or a raised I/O point. All have from 5 to 200 open totes a set."""
    for number in range(count):
        aisle = random_hardware(random, random_aisle(random)) if random.random() < 0.5 else random_aisle(random)
        arrangement = ARRANGEMENTS[(0, 2, 1, 3, 0, 2)[number % 6]]
        sets = 1 if arrangement.startswith("one") else int(random.choice([2, 2, 2, 3, 4]))
        controller = rz.Controller(lift_policy="reroute", open_totes=round(5 * 40 ** random.random() * sets))
        yield arrangement, replace(random_lifts(random, aisle, sets, "shared" in arrangement), controller=controller)


def simulate_cases(seed: int, aisles: int, cycles: int) -> list[Case]:
    """Each aisle under each controller that can drive it: unzoned, in random zones, and in the estimate's best."""
    random, cases = np.random.default_rng(seed), []
    for arrangement, aisle in random_aisles(random, aisles):
        drawn = rz.Layout(random_rectangles(random, aisle.rack, 3, 1)[0])
        for name, policy in POLICIES.items():
            if policy.can_run(aisle):
                best = best_layout(aisle, Settings(zones=(1, 2, 3), lift_policy=name), Effort.ESTIMATE).layout
                for kind, layout in {"unzoned": rz.Layout(), "random": drawn, "best": best}.items():
                    tiers, setup = tier_table(aisle, layout), policy.set_up(aisle, layout)
                    simulated = HOUR / setup.cycle_time(int(cycles / max(setup.trips / 2, 1)), (seed, len(cases)))
                    cases.append(Case(name, arrangement, kind, tiers.areas(), tiers.flow, simulated))
    return cases


def errors(cases: list[Case], terms: tuple[float, ...]) -> np.ndarray:
    """In per cent, for cases of one controller."""
    estimate, work = MODULES[cases[0].policy].estimate_with, np.zeros(WORK_SIZE)
    found = [estimate(terms, case.areas, len(case.areas), case.flow, work) / case.simulated for case in cases]
    return 100 * (np.array(found) - 1)


def fit(cases: list[Case]) -> tuple[float, ...]:
    """Least squares, in which errors beyond 2% count less, so that a few hopeless layouts do not decide the fit."""
    kind = type(MODULES[cases[0].policy].TERMS)
    start = np.full(len(kind._fields), 0.3)  # not the values in use, so that the fit owes nothing to them

    def residuals(values: np.ndarray) -> np.ndarray:
        return errors(cases, kind(*values.tolist()))

    found = least_squares(residuals, start, loss="soft_l1", f_scale=2, diff_step=1e-3, ftol=1e-5)
    if not found.success:
        raise RuntimeError(f"The fit for {cases[0].policy} did not converge: {found.message}")
    return kind(*found.x.round(2).tolist())


def summary(table: pd.DataFrame) -> pd.DataFrame:
    """The size of the error for each controller and arrangement."""
    sizes = table["error_percent"].abs().groupby([table["policy"], table["arrangement"]], sort=False)
    columns = {"layouts": sizes.size(), "median": sizes.median(), "19 in 20": sizes.quantile(0.95)}
    return pd.DataFrame(columns | {"largest": sizes.max()}).reset_index()


def plot(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(12, 4), layout="constrained")
    for ax, name in zip(figure.subplots(1, len(MODULES), sharey=True), MODULES, strict=True):
        for arrangement, marker in zip(ARRANGEMENTS, "o^sv", strict=True):
            part = table[(table["policy"] == name) & (table["arrangement"] == arrangement)]
            ax.scatter(part["lift_load"], part["error_percent"], s=9, marker=marker, alpha=0.6, label=arrangement)
        ax.axhline(0, color="black", lw=0.8)
        ax.set(title=name.capitalize(), xlabel="Simulated throughput, as a share of the lifts' ceiling")
    figure.axes[0].set(ylabel="The estimate's error (%)")
    figure.axes[0].legend(title="Lifts")
    return figure


def main() -> None:
    flags = parser("fit_estimates", __doc__).parse_args()
    aisles, cycles = (4, 3_000) if flags.quick else (300, 60_000)
    seen, unseen = (simulate_cases(seed, aisles, cycles) for seed in (FIT_SEED, TEST_SEED))
    constants, rows = [], []
    for name, module in MODULES.items():
        fitted = fit([case for case in seen if case.policy == name])
        constants += [(name, *row) for row in zip(module.TERMS._fields, fitted, module.TERMS, strict=True)]
        cases = [case for case in unseen if case.policy == name]
        for case, error in zip(cases, errors(cases, module.TERMS), strict=True):
            rows.append((name, case.arrangement, case.kind, case.simulated * case.flow.cycle / HOUR, error))
    show(pd.DataFrame(constants, columns=["policy", "constant", "fitted", "in use"]))
    table = pd.DataFrame(rows, columns=["policy", "arrangement", "layout", "lift_load", "error_percent"])
    print("The size of the error in per cent, with the constants in use, on aisles that the fit has not seen\n")
    show(summary(table), 1)
    print("The same for the layouts that are best by the estimate\n")
    show(summary(table[table["layout"] == "best"]), 1)
    save(flags.out, "fit_estimates", table, plot(table))


if __name__ == "__main__":
    main()
