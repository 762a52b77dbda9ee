"""Made-up order histories of several trades. Each returns a row per line, with a SKU and a day."""

from collections.abc import Callable

import numpy as np
import pandas as pd

START = pd.Timestamp("2021-01-04")


def _lines(random: np.random.Generator, rates: np.ndarray, days: np.ndarray) -> pd.DataFrame:
    """`rates` holds the expected lines of each step and SKU, and `days` each step's day."""
    counts = random.poisson(rates)
    step, sku = np.nonzero(counts)
    step, sku = (np.repeat(each, counts[step, sku]) for each in (step, sku))
    return pd.DataFrame({"sku": np.char.add("S", sku.astype(str)), "date": START + pd.to_timedelta(days[step], "D")})


def _rates(
    random: np.random.Generator, steps: int, skus: int, lines: float, skew: float, drift: float, turnover: float
) -> np.ndarray:
    """Lognormal popularity with a random walk on top. This share of the SKUs starts late, and as many stop early."""
    rates = np.exp(random.normal(0, skew, skus) + random.normal(0, drift, (steps, skus)).cumsum(axis=0))
    first, last = random.integers(steps, size=(2, skus))
    step = np.arange(steps)[:, None]
    rates *= (step >= first * (random.random(skus) < turnover)) * ((step <= last) | (random.random(skus) > turnover))
    return rates * lines / steps / rates.sum(axis=1, keepdims=True)


def spare_parts(random: np.random.Generator) -> pd.DataFrame:
    """Four years by month, of 2,500 parts that mostly sell less than one a month, and in bursts."""
    rates = _rates(random, 48, 2_500, 60_000, 0.7, 0.15, 0.4) * random.gamma(0.7, 1 / 0.7, (48, 2_500))
    return _lines(random, rates, (pd.date_range("2021-02-01", periods=48, freq="MS") - START).days.to_numpy())


def weekly(random: np.random.Generator) -> pd.DataFrame:
    """A year by week, of 800 SKUs."""
    return _lines(random, _rates(random, 52, 800, 150_000, 1.2, 0.1, 0.1), 7 * np.arange(52))


def small_shop(random: np.random.Generator) -> pd.DataFrame:
    """A year of 150 SKUs, of which one can be over a tenth of the lines."""
    return _lines(random, _rates(random, 364, 150, 15_000, 1.4, 0.03, 0.15), np.arange(364))


def fashion(random: np.random.Generator) -> pd.DataFrame:
    """A year of 3,000 SKUs, most of which come or go."""
    return _lines(random, _rates(random, 364, 3_000, 120_000, 1.2, 0.06, 0.7), np.arange(364))


def noise(random: np.random.Generator) -> pd.DataFrame:
    """Half a year in which 40,000 lines fall evenly on 12,000 SKUs."""
    return _lines(random, _rates(random, 182, 12_000, 40_000, 0, 0, 0), np.arange(182))


# With the days between reviews.
HISTORIES: dict[str, tuple[Callable[[np.random.Generator], pd.DataFrame], int]] = {
    "spare parts": (spare_parts, 91),
    "weekly": (weekly, 28),
    "small shop": (small_shop, 28),
    "fashion": (fashion, 28),
    "noise": (noise, 28),
}
