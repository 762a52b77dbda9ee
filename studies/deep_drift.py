"""How near short and long runs of a deep rack under reroute come to a long one in which every tote is tracked."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from studies.aisles import reference
from studies.common import parser, save, show
from tests import tote_aisle

RACKS = (  # tiers, columns, depth, fill and open totes
    (4, 8, 3, 0.6, 12),
    (12, 80, 2, 0.3, 60),
    (12, 80, 2, 0.9, 30),
    (12, 60, 3, 0.55, 100),
    (10, 60, 4, 0.85, 50),
    (10, 40, 6, 0.4, 60),
    (8, 40, 8, 0.7, 30),
)
CYCLES = (200_000, 5_000_000)


def deep_aisle(tiers: int, columns: int, depth: int, fill: float, open_totes: int) -> rz.Scenario:
    values = {"shuttle.depth_time": 1, "controller.lift_policy": "reroute", "controller.open_totes": open_totes}
    return reference(tiers=tiers, columns=columns, depth=depth, fill=fill).with_values(values)


def compare(aisle: rz.Scenario, batch: int, lengths: tuple[int, ...]) -> dict[str, object]:
    """The hot zone lies on the lower tiers. The twin first turns the stock over eight times."""
    rack = aisle.rack
    layout = rz.Layout([(rack.columns // 2, rack.tiers // 2)])
    twin = tote_aisle.Aisle(aisle, layout, aisle.open_totes, 0)
    twin.run(8 * round(rack.slots * rack.fill))
    tracked = np.array([twin.run(batch)[0] for _ in range(10)])
    ours = {cycles: rz.simulate(aisle, layout, cycles=cycles).throughput for cycles in lengths}
    return {
        "rack": f"{rack.tiers}×{rack.columns}, {rack.depth} deep, {rack.fill:.0%} full",
        "tracked": tracked.mean(),
        "standard_error_percent": 100 * tracked.std(ddof=1) / len(tracked) ** 0.5 / tracked.mean(),
        **{f"{cycles:,} cycles": 100 * (figure / tracked.mean() - 1) for cycles, figure in ours.items()},
    }


def main() -> None:
    flags = parser("deep_drift", __doc__).parse_args()
    racks, batch, lengths = (RACKS[:1], 100, (2_000,)) if flags.quick else (RACKS, 12_000, CYCLES)
    table = pd.DataFrame([compare(deep_aisle(*rack), batch, lengths) for rack in racks])
    show(table)
    figure = Figure(figsize=(7, 4), layout="constrained")
    table.plot.barh("rack", list(table.columns[3:]), ax=figure.subplots(), xlabel="Error (%)", ylabel="")
    save(flags.out, "deep_drift", table, figure)


if __name__ == "__main__":
    main()
