"""Generate the synthetic order file that ships for the tutorial, and plot its demand curve."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from studies.common import parser, save

SEED = 2024
BUNDLED = (36_000, 1_200)  # lines, SKUs
WORKING_DAYS = 125
LINES_PER_ORDER = 3
RETURN_SHARE = 0.015
LAUNCHED, RETIRED = 0.25, 0.2  # shares of the SKUs that start, or stop, within the half year
PEAK_DAY, PEAK = 115, 9  # a sale, with nine times the usual orders
WAVES = (7 * 60, 9 * 60 + 30, 12 * 60, 14 * 60)  # minutes of the day after which orders are released


def order_lines(lines: int, skus: int) -> pd.DataFrame:
    """Lognormal popularity that drifts from day to day. SKUs come and go, and orders are released in waves."""
    random, days = np.random.default_rng(SEED), np.arange(WORKING_DAYS)
    orders, busy = lines // LINES_PER_ORDER, np.where(days == PEAK_DAY, PEAK, 1.0)
    order = np.sort(random.integers(orders, size=lines))
    released = 1440 * random.choice(days, orders, p=busy / busy.sum()) + random.choice(WAVES, orders)
    day, minute = np.divmod(np.sort(released + random.integers(45, size=orders))[order], 1440)

    drift = random.normal(0, 0.07, (WORKING_DAYS, skus)).cumsum(axis=0)
    first, last = random.integers(WORKING_DAYS, size=(2, skus))
    first, last = first * (random.random(skus) < LAUNCHED), last + WORKING_DAYS * (random.random(skus) > RETIRED)
    popularity = np.exp(random.normal(0, 1.2, skus) + drift) * (days[:, None] >= first) * (days[:, None] <= last)
    popularity /= popularity.sum(axis=1, keepdims=True)
    sku = np.concatenate([random.choice(skus, np.sum(day == d), p=popularity[d]) for d in days])

    time = pd.bdate_range("2025-01-06", periods=WORKING_DAYS)[day] + pd.to_timedelta(minute, "min")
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
    table = order_lines(1_200, 85) if flags.quick else order_lines(*BUNDLED)
    lines = table.loc[table["quantity"] > 0, "sku"].value_counts()
    save(flags.out, "synthetic_orders", table, demand_curve(rz.Orders(lines.index, lines)))


if __name__ == "__main__":
    main()
