"""Hide a true aisle behind a wrong data sheet, measure it with noise, and score the advice on the true aisle."""

import sys
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from rackzone.model.motion import ride_time
from studies.aisles import random_aisle, random_hardware, random_rectangles
from studies.common import parser, save, show

SEED = 2027  # the limits and odds of the calibration were chosen on seeds below 10
AISLES = 60
NOISE = 0.02  # the standard deviation of each measured figure
NEAR = 2.0  # points of gain
CYCLES = 300_000
EVIDENCE = {
    "ignored": (),
    "throughput": ("throughput",),
    "throughput and utilisations": ("throughput", "lift_utilisation", "shuttle_utilisation"),
}
DRIVES = [f"{machine}.{key}" for machine in ("lift", "shuttle") for key in ("transfer_time", "speed", "acceleration")]
OTHER_LIFTS = [{"lift.after_columns": ["50%"]}, {"lift.after_columns": [0, "100%"]}, {"lift.shared": True}]


@dataclass(frozen=True)
class Hidden:
    """The data sheet, the true aisle, what was measured on that, and its gain with its own best zones."""

    sheet: rz.Scenario
    true: rz.Scenario
    wrong: tuple[str, ...]
    figures: dict[str, float]
    unzoned: float
    best_gain: float

    def gain(self, layout: rz.Layout) -> float:
        """The true gain on no zoning."""
        return simulated(self.true, layout).throughput / self.unzoned - 1


def simulated(aisle: rz.Scenario, layout: rz.Layout) -> rz.Simulation:
    return rz.simulate(aisle, layout, cycles=CYCLES, seed=99, jobs=1)


def draw_data_sheet(random: np.random.Generator) -> rz.Scenario:
    """Half reroute. A fifth have deep lanes and the like, a fifth other lifts, and a third have zones today."""
    aisle, hardware = random_aisle(random), random.random()
    policy = str(random.choice(["reroute", "reroute", "wait", "turn-away"]))
    open_totes = round(aisle.rack.tiers * random.uniform(0.8, 2.5)) + 4
    if hardware < 0.2:
        aisle = random_hardware(random, aisle)
    elif hardware < 0.4:
        aisle = aisle.with_values(OTHER_LIFTS[random.integers(len(OTHER_LIFTS) - (policy == "wait"))])
    controller = rz.Controller(lift_policy=policy, open_totes=open_totes if policy == "reroute" else None)
    today = rz.Layout(random_rectangles(random, aisle.rack, 2, 1)[0]) if random.random() < 1 / 3 else None
    return replace(aisle, controller=controller, layout=today)


def hide(random: np.random.Generator, sheet: rz.Scenario) -> Hidden:
    """One value is wrong, or two in a third of the aisles: 1.2 to 2.2 times worse, or one time in ten better."""
    keys = DRIVES + ["controller.open_totes"] * (sheet.open_totes is not None)
    wrong, values = tuple(random.choice(keys, 1 + (random.random() < 1 / 3), replace=False).tolist()), {}
    for key in wrong:
        worse = np.exp(random.uniform(*np.log((1.2, 2.2) if random.random() < 0.9 else (0.8, 0.9))))
        value = attrgetter(key)(sheet) * (worse if key.endswith("transfer_time") else 1 / worse)
        values[key] = round(value) if key == "controller.open_totes" else value
    true = sheet.with_values(values)
    today = simulated(true, true.layout or rz.Layout())
    figures = {name: getattr(today, name) * (1 + NOISE * random.normal()) for name in list(EVIDENCE.values())[-1]}
    figures = {name: value if name == "throughput" else min(value, 1.0) for name, value in figures.items()}
    if random.random() < 0.2:  # the planner does not know the controller
        sheet = replace(sheet, controller=None)
    unzoned = simulated(true, rz.Layout()).throughput
    best = simulated(true, rz.optimize(true, jobs=1).layout).throughput
    return Hidden(sheet, true, wrong, figures, unzoned, best / unzoned - 1)


def advice(hidden: Hidden, names: tuple[str, ...]) -> tuple[rz.Layout, float, float, str]:
    """The recommended layout, the range of its gain, and the verdict on the measurement."""
    measured = rz.Measured(**{name: hidden.figures[name] for name in names}) if names else None
    result = rz.optimize(replace(hidden.sheet, measured=measured), jobs=1)
    if (stated := result.to_dict()["calibration"]) is None:  # one figure is promised: allow it two points either way
        return result.layout, result.gain - NEAR / 100, result.gain + NEAR / 100, ""
    return result.layout, stated["low"], stated["high"], stated["verdict"]


def score(hidden: Hidden, evidence: str) -> dict[str, object]:
    layout, low, high, verdict = advice(hidden, EVIDENCE[evidence])
    gain = hidden.gain(layout)
    return {
        "evidence": evidence,
        "lift_policy": hidden.true.controller.lift_policy,
        "controller_stated": hidden.sheet.controller is not None,
        "wrong": " and ".join(hidden.wrong),
        "wrong_values": len(hidden.wrong),
        "verdict": verdict,
        "low": 100 * low,
        "high": 100 * high,
        "true_gain": 100 * gain,
        "below_best": 100 * max(hidden.best_gain - gain, 0.0),
    }


def error_of_timed_cycles(hidden: Hidden) -> float:
    """In per cent of the true throughput, when the sheet is filled in with the true times, rounded to 0.1 s."""
    true, times = hidden.true, []
    sheet = replace(hidden.sheet, controller=true.controller)  # a stopwatch says nothing about the controller
    for cycle in rz.calibrate(sheet).cycles:
        machine, rack = getattr(true, cycle.machine), true.rack
        if cycle.machine == "lift":
            metres = (cycle.target - 1) * rack.tier_pitch - rack.io_height
        else:
            metres = true.stations.distance[cycle.target - 1] * rack.column_pitch
        seconds = 2 * float(ride_time(metres, machine.speed, machine.acceleration)) + machine.transfer_time
        times.append((cycle.machine, cycle.target, round(seconds, 1)))
    found = rz.calibrate(replace(sheet, measured=rz.Measured(cycles=times)))
    fitted, today = found.explanations[0].scenario if found.explanations else sheet, true.layout or rz.Layout()
    return 100 * (simulated(fitted, today).throughput / simulated(true, today).throughput - 1)


def summary(table: pd.DataFrame, *by: str) -> pd.DataFrame:
    scored = table.assign(
        in_range=table["true_gain"].between(table["low"], table["high"]),
        width=table["high"] - table["low"],
        near_best=table["below_best"] <= NEAR,
    )
    return (
        scored.groupby(["evidence", *by], sort=True)
        .agg(
            aisles=("in_range", "size"),
            gain_in_range=("in_range", "sum"),
            median_width=("width", "median"),
            within_2_points=("near_best", "sum"),
            mean_below_best=("below_best", "mean"),
            most_below_best=("below_best", "max"),
        )
        .round(1)
        .reset_index()
    )


def plot(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(12, 4), layout="constrained")
    axes = figure.subplots(1, len(EVIDENCE), sharex=True, sharey=True)
    for ax, (evidence, rows) in zip(axes, table.groupby("evidence", sort=False), strict=True):
        held = rows["true_gain"].between(rows["low"], rows["high"])
        ax.vlines(rows["true_gain"], rows["low"], rows["high"], colors=np.where(held, "tab:blue", "tab:red"), lw=1.2)
        ax.axline((0, 0), slope=1, color="black", lw=0.8)
        ax.set(title=f"Measurement: {evidence}", xlabel="True gain of the recommended zones (%)")
    axes[0].set_ylabel("Stated range (%); red misses the true gain")
    return figure


def main() -> None:
    arguments = parser("hidden_aisles", __doc__)
    arguments.add_argument("--seed", type=int, default=SEED)
    arguments.add_argument("--aisles", type=int, default=AISLES)
    flags, rows, errors = arguments.parse_args(), [], []
    for number in range(1 if flags.quick else flags.aisles):
        random = np.random.default_rng((flags.seed, number))
        if flags.quick:  # the paper's formula keeps the searches short
            sheet = replace(random_aisle(random), controller=rz.Controller(lift_policy="turn-away"))
            hidden = replace(hide(random, sheet), sheet=sheet)
        else:
            hidden = hide(random, draw_data_sheet(random))
        errors.append(error_of_timed_cycles(hidden))
        rows += [{"aisle": number, **score(hidden, evidence), "timed_error": errors[-1]} for evidence in EVIDENCE]
        print(f"Aisle {number + 1} is scored.", file=sys.stderr)
    table = pd.DataFrame(rows)
    for by in ((), ("wrong_values",), ("controller_stated",), ("verdict",)):
        show(summary(table, *by))
    sizes = np.abs(errors)
    print(
        f"Timed cycles give the throughput to {np.median(sizes):.2f}% in the median, and {sizes.max():.2f}% at worst."
    )
    save(flags.out, "hidden_aisles", table, plot(table))


if __name__ == "__main__":
    main()
