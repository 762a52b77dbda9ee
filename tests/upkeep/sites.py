"""Small made-up warehouses, with their stock as a WMS would export it."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

import rackzone as rz
from rackzone.values.history import DAY, History
from rackzone.values.stock_list import StockList
from rackzone.values.upkeep import Overrides
from studies.aisles import reference

CODE = "{aisle}-{tier:02}-{column:03}-{side}{depth}"
ZONES = rz.Layout([(12, 6), (32, 6)])


def aisle(layout=ZONES, **rack):
    return replace(reference(**{"tiers": 6, "columns": 60, "location_code": CODE} | rack), layout=layout)


def lanes(rack):
    """Each one's locations, from the aisle inward."""
    places = product(range(1, rack.aisles + 1), range(1, rack.tiers + 1), range(1, rack.columns + 1), "LR")
    return [
        [CODE.format(aisle=a, tier=t, column=c, side=s, depth=d) for d in range(1, rack.depth + 1)]
        for a, t, c, s in places
    ]


def random_stock(rack, skus, free, random, shared=0):
    """Rows of a location and a SKU. Lanes fill from the back, and `shared` totes hold a second SKU."""
    every = lanes(rack)
    empty = np.bincount(random.permutation(rack.slots)[:free] // rack.depth, minlength=len(every))
    places = [place for lane, count in zip(every, empty, strict=True) for place in lane[count:]]
    held = random.permutation(len(places)) % skus
    rows = [(place, f"S{sku}") for place, sku in zip(places, held, strict=True)]
    return rows + [(place, f"S{(sku + 1) % skus}") for place, sku in zip(places[:shared], held, strict=False)]


def random_lines(skus, random, a_day=150, days=112, drift=0.03):
    """SKU numbers and days."""
    rates = np.exp(random.normal(0, 1.1, skus) + random.normal(0, drift, (days, skus)).cumsum(axis=0))
    counts = random.poisson(a_day * rates / rates.sum(axis=1, keepdims=True))
    day, sku = (np.repeat(each, counts[counts > 0]) for each in np.nonzero(counts))
    return sku, day + 20_000


def stocked(scenario, rows, lines, skus, fixed=None):
    """The scenario as `load_scenario` gives it for such files."""
    places, held = np.array(rows, dtype=object).T
    orders = rz.Orders(
        [f"S{n}" for n in range(skus)],
        np.bincount(lines[0], minlength=skus),
        np.ones(skus),
        history=History(lines[0].astype(np.int32), lines[1] * DAY),
        stock_list=StockList(held, places, np.arange(len(rows)) + 2, "stock.csv", "location"),
        overrides=fixed and Overrides(fixed),
    )
    return replace(scenario, demand=orders)


def site(seed=0, free=70, skus=200, a_day=400, fixed=None, shared=0, **rack):
    """A scenario, and its stock's rows."""
    random, scenario = np.random.default_rng(seed), aisle(**rack)
    rows = random_stock(scenario.rack, skus, free, random, shared)
    return stocked(scenario, rows, random_lines(skus, random, a_day), skus, fixed), rows


def write_lines(path, lines):
    table = pd.DataFrame({"sku": [f"S{n}" for n in lines[0]], "date": pd.to_datetime(lines[1], unit="D")})
    table.to_csv(path, index=False)
