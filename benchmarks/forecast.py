"""The forecast's time and memory as a history grows, and its share of a whole run."""

import tracemalloc
from dataclasses import replace

import numpy as np

import rackzone as rz
from benchmarks.timing import Row, best_times, ratio, timed
from rackzone.advice.expected import ageing, expect_gain
from rackzone.values.history import DAY, History
from studies.aisles import reference

_LAYOUT = rz.Layout([(76, 7), (147, 15), (200, 24)])


def _orders(lines: int, skus: int, days: int) -> rz.Orders:
    """Skewed lines in random order, over a range of SKUs that moves on with time."""
    random = np.random.default_rng(0)
    time = random.integers(days * DAY, size=lines)
    sku = (skus * (0.7 * random.random(lines) ** 3 + 0.3 * time / (days * DAY))).astype(np.int32)
    return rz.Orders(np.arange(skus), np.bincount(sku, minlength=skus), history=History(sku, time + 19_000 * DAY))


def _forecast(orders: rz.Orders) -> None:
    """All that a run does for it: the ranking, the expected gain with its range, and the ageing."""
    scenario = replace(reference(), demand=orders, upkeep=rz.Upkeep(review_days=28))
    ageing(scenario, _LAYOUT, "turn-away", expect_gain(scenario, _LAYOUT))


def _measured(lines: int, skus: int, days: int) -> tuple[float, float]:
    """Seconds, and the peak of new memory in MB. Each has orders of its own, as a forecast is cached."""
    first, second = _orders(lines, skus, days), _orders(lines, skus, days)
    seconds = timed(lambda: _forecast(first))
    tracemalloc.start()
    _forecast(second)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return seconds, peak


def run(quick: bool) -> list[Row]:
    lines, skus = (50_000, 2_000) if quick else (5_000_000, 200_000)
    _forecast(year := _orders(lines // 10, skus // 50, 365))
    large, small, short = (
        _measured(*size) for size in [(lines, skus, 1095), (lines // 10, skus // 10, 1095), (lines, skus, 365)]
    )
    aisle = replace(reference(), demand=year)
    search, own = best_times(
        lambda: rz.optimize(aisle, lift_policy="reroute", open_totes=50),
        lambda: _forecast(year._changed()),
        repeats=1 if quick else 2,
    )
    what = f"{lines:,} lines of {skus:,} SKUs over three years"
    return [
        (
            f"{what}, against a tenth of the lines and SKUs",
            f"{ratio(large[0], small[0])}; {large[1]:.0f} MB against {small[1]:.0f}",
        ),
        ("… against one year", f"{ratio(large[0], short[0])}; {large[1]:.0f} MB against {short[1]:.0f}"),
        (f"a year of {lines // 10:,} lines, against `optimize` under reroute", ratio(own, search)),
    ]
