"""What free shapes gain over the best rectangles, by rack shape and demand skew, for three zones."""

from itertools import product

import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from studies.aisles import reference
from studies.common import parser, save, show

RACKS = [(10, 800), (20, 400), (40, 200), (80, 100), (160, 50)]  # tiers and columns: 16,000 slots each
SKEWS = [0.4, 0.6, 0.8, 0.9]  # the share of orders that the hottest fifth gets


def gain(tiers: int, columns: int, skew: float, policy: str) -> dict[str, object]:
    aisle = reference(rz.Curve(0.2, skew), tiers=tiers, columns=columns)
    settings = {"zones": 3, "lift_policy": policy, "simulate": policy == "wait", "prove": False}
    rectangles, free = (rz.optimize(aisle, shape=shape, **settings) for shape in ("rectangle", "free"))
    return {
        "lift_policy": policy,
        "tiers": tiers,
        "columns": columns,
        "skew": skew,
        "unzoned": free.unzoned_throughput,
        "rectangles": rectangles.throughput,
        "free": free.throughput,
        "gain_percent": 100 * (free.throughput / rectangles.throughput - 1),
    }


def main() -> None:
    flags = parser("free_shapes", __doc__).parse_args()
    racks, skews = ([(8, 60)], [0.8]) if flags.quick else (RACKS, SKEWS)
    cases = product(("turn-away", "wait"), racks, skews)
    table = pd.DataFrame([gain(*rack, skew, policy) for policy, rack, skew in cases])
    show(table)
    figure = Figure(figsize=(10, 4), layout="constrained")
    top = max(table["gain_percent"].max(), 0.1)
    for ax, (policy, part) in zip(figure.subplots(1, 2), table.groupby("lift_policy"), strict=True):
        gains = part.pivot(index="tiers", columns="skew", values="gain_percent").to_numpy()
        ax.imshow(gains, cmap="Blues", vmin=0, vmax=1.6 * top, aspect="auto")
        for row, column in product(range(len(racks)), range(len(skews))):
            ax.text(column, row, f"{gains[row, column]:+.1f}%", ha="center", va="center")
        ax.set_xticks(range(len(skews)), [f"{skew:.0%}" for skew in skews])
        ax.set_yticks(range(len(racks)), [f"{tiers} × {columns}" for tiers, columns in racks])
        ax.set(
            title=f"Free shapes over rectangles, {policy}",
            xlabel="Orders of the hottest fifth",
            ylabel="Tiers × columns",
        )
    save(flags.out, "free_shapes", table, figure)


if __name__ == "__main__":
    main()
