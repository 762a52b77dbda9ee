"""The branch and bound: the gap that it certifies by default, and the cost of a proof."""

from dataclasses import replace
from importlib import resources

import numpy as np

import rackzone as rz
from benchmarks.search import aisles
from benchmarks.timing import Row, duration, ratio, timed
from rackzone.model.tables import build_aisle
from rackzone.policies import PAPER
from rackzone.runtime.progress import Watch
from rackzone.runtime.threads import job_count
from rackzone.search.bound.certificate import Certificate, certify
from rackzone.search.listing import workload
from rackzone.search.pool import Pool
from rackzone.search.space import build_space
from studies.aisles import random_rectangles, reference


def run(quick: bool) -> list[Row]:
    orders = rz.read_orders(str(resources.files("rackzone") / "examples" / "synthetic_orders.csv"))
    smooth = reference(rz.Curve(0.2, 0.8))
    cases = {name: (aisle, 4) for name, aisle in aisles().items()} | {
        "a curve, 1,000 × 20,000": (reference(smooth.demand, tiers=1000, columns=20_000), 4),
        "the example's orders": (replace(smooth, demand=orders), 4),
        "a curve, up to 6 zones": (smooth, 6),
        "a curve, up to 8 zones": (smooth, 8),
    }
    rows = [_gap(name, *case) for name, case in list(cases.items())[: 1 if quick else None]]
    return [*rows, *(_proof(smooth, zones) for zones in ((3,) if quick else (3, 4)))]


def _gap(name: str, aisle: rz.Scenario, most: int) -> Row:
    results = []
    seconds = min(
        timed(lambda: results.append(rz.optimize(aisle, range(1, most + 1), simulate=False))) for _ in range(2)
    )
    best, found = results[0].by_zone_count[-1].throughput, results[0]
    gap = "proven" if found.proven_optimal else f"{found.bound / best - 1:.2%}"
    ceiling = f"{found.recommendation.ceiling / best - 1:.1%}"
    return f"certified gap, ceiling and time: {name}", f"{gap}; {ceiling}; {duration(seconds)}"


def _proof(aisle: rz.Scenario, zones: int) -> Row:
    """Against the batch kernel on every layout, whose time is scaled up from a million."""
    pool, proofs = Pool(build_aisle(aisle), build_space(aisle), PAPER), list[Certificate]()
    for count in range(2, zones + 1):
        pool.split_best(count, 12)
    seconds = timed(lambda: proofs.append(certify(pool, [zones], 0.0, job_count(None), Watch())))
    assert proofs[0].proven
    layouts = workload(pool.aisle, pool.space, zones)
    sample = random_rectangles(np.random.default_rng(0), aisle.rack, zones, 1_000_000)
    listing = min(timed(lambda: rz.evaluate_batch(aisle, sample)) for _ in range(5)) * layouts / len(sample)
    counts = f"{proofs[0].boxes:,} boxes for {layouts:,.0f} layouts"
    return (
        f"a proof of {zones} zones at 40 × 200, against a batch of all layouts",
        f"{ratio(listing, seconds)}; {counts}",
    )
