"""Generate the synthetic order file that ships for the tutorial, and plot its demand curve."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from studies.common import parser, save

SEED = 2024
WORKING_DAYS = 60
LINES_PER_ORDER = 3
RETURN_SHARE = 0.015


def order_lines(lines: int, skus: int) -> pd.DataFrame:
    """Lognormal popularity that drifts from day to day, so that a backtest loses a little, as in life."""
    random = np.random.default_rng(SEED)
    orders = lines // LINES_PER_ORDER
    order = np.sort(random.integers(orders, size=lines))
    day, minute = np.divmod(np.sort(random.integers(WORKING_DAYS * 600, size=orders))[order], 600)

    drift = random.normal(0, 0.08, (WORKING_DAYS, skus)).cumsum(axis=0)
    popularity = np.exp(random.normal(0, 1.3, skus) + drift)
    popularity /= popularity.sum(axis=1, keepdims=True)
    sku = np.concatenate([random.choice(skus, np.sum(day == d), p=popularity[d]) for d in range(WORKING_DAYS)])

    time = pd.bdate_range("2025-01-06", periods=WORKING_DAYS)[day] + pd.to_timedelta(7 * 60 + minute, "min")
    quantity = random.geometric(0.3, lines) * np.where(random.random(lines) < RETURN_SHARE, -1, 1)
    return pd.DataFrame(
        {
            "order": 10_001 + np.unique(order, return_inverse=True)[1],
            "sku": [f"SYN-{number + 1:04}" for number in sku],
            "quantity": quantity,
            "date": time.strftime("%Y-%m-%d %H:%M"),
        }
    )


def demand_curve(orders: rz.Orders) -> Figure:
    figure = Figure(figsize=(6, 4.5), layout="constrained")
    axes = figure.subplots()
    slots, lines = orders.knots()
    axes.plot(100 * slots, 100 * lines, label=f"top 20% of SKUs: {orders.order_share(0.2):.1%} of lines")
    axes.plot([0, 100], [0, 100], ":", color="grey", label="flat demand")
    axes.set(title="Synthetic orders", xlabel="SKUs, hottest first (%)", ylabel="Order lines (%)")
    axes.legend(loc="lower right")
    return figure


def main() -> None:
    flags = parser("synthetic_orders", __doc__).parse_args()
    table = order_lines(1_200, 85) if flags.quick else order_lines(12_000, 850)
    lines = table.loc[table["quantity"] > 0, "sku"].value_counts()
    save(flags.out, "synthetic_orders", table, demand_curve(rz.Orders(lines.index, lines)))


if __name__ == "__main__":
    main()
