"""Made-up movements whose picks are known, and a planner who pastes what a warning says."""

import re
import shlex

import numpy as np
import pandas as pd

IDS = np.array([f"M{1000 + number}" for number in np.random.default_rng(0).permutation(60)])


def movements(seed, count, ids=IDS, skew=3):
    """About three lines an order, over six months."""
    random = np.random.default_rng(seed)
    order = np.sort(random.integers(count // 3, size=count))
    rows = pd.DataFrame({"Order": 10_000 * seed + order})
    rows["Line"] = rows.groupby("Order").cumcount() + 1
    rows["Date"] = pd.Timestamp("2025-01-01") + pd.to_timedelta(order * 180 // (count // 3), "D")
    rows["SKU"] = ids[(len(ids) * random.random(count) ** skew).astype(int)]
    rows["Qty"] = random.geometric(0.3, count)
    return rows


def counts(rows):
    return rows["SKU"].value_counts().to_dict()


def mixed(*parts):
    return pd.concat(parts).sort_values(["Date", "Order"], kind="stable", ignore_index=True)


def negative(rows):
    return rows.assign(Qty=-rows["Qty"])


def csv(rows, **headings):
    """All columns, or those given, under these headings."""
    return rows.to_csv(index=False, columns=list(headings) or None, header=list(headings.values()) or True)


def lines_of(orders):
    return dict(zip(orders.skus, orders.lines, strict=True))


def advised(orders):
    """The flags that the warnings give first, as options."""
    options = {}
    for warning in orders.warnings:
        flags = re.search(r"(?:give|as with) (--.*?)(?: \(or |; or )", warning)
        words = shlex.split(flags[1]) if flags else []
        words += ["true"] * (words == ["--fold-ids"])
        for flag, value in zip(words[::2], words[1::2], strict=True):
            name = flag[2:].replace("-", "_")
            options[name] = [*options.get(name, []), value] if name.endswith("where") else value
    return options


PICKS, ALIKE = movements(1, 900), movements(2, 300)
EVEN = movements(3, 240, skew=1).eval("Qty = 4 * Qty")
OPPOSITE = movements(4, 600, IDS[::-1])
TRUTH = counts(PICKS)
