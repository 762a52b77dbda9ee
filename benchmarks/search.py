"""The search: its speed against plain Optuna, its gap to the best known, and the three-zone proof."""

import time

import numpy as np
import optuna

import rackzone as rz
from benchmarks.baselines import Baseline
from benchmarks.timing import Row, best_times, duration, ratio
from rackzone.model.tables import build_aisle
from rackzone.search.pool import Pool
from rackzone.search.space import build_space, repair
from studies.aisles import classes, reference

NEAR = 1e-4
LONG_RUN = 2_400  # polished starts: a hundred times the default trials


def racks() -> list[rz.Scenario]:
    """From 10 × 50 to 200 × 5,000: lift-bound and shuttle-bound, on curves, classes and orders."""
    lines = np.random.default_rng(0).lognormal(1, 1.5, 3000).round() + 1
    eight = classes(*zip([0.03, 0.05, 0.07, 0.1, 0.15, 0.15, 0.2, 0.25], [25, 20, 15, 13, 12, 7, 5, 3], strict=True))
    return [
        reference(rz.Curve(0.2, 0.8), tiers=10, columns=50),
        reference(rz.Curve(0.2, 0.7)),
        reference(eight, tiers=30, columns=300, buffer_places=2),
        reference(rz.Orders(range(3000), lines), tiers=25, columns=120, io_height=3.0),
        reference(rz.Curve(0.2, 0.85), tiers=12, columns=800).with_values({"shuttle.cycle": "single"}),
        reference(rz.Curve(0.2, 0.75), tiers=100, columns=1000, buffer_places=3),
        reference(rz.Curve(0.2, 0.8), tiers=200, columns=5000),
    ]


def run(quick: bool) -> list[Row]:
    return [*_time_to_near_best(quick), *_quality(quick), _proof()]


def _best_known(aisle: rz.Scenario, zones: int, starts: int) -> tuple[float, list[list[int]]]:
    """A far longer run, without Optuna: polish random chains and, every other time, a shaken copy of the best."""
    random, pool = np.random.default_rng(zones), Pool(build_aisle(aisle), build_space(aisle), waits=False)
    most = (aisle.rack.columns, aisle.rack.tiers, len(pool.space.needs) + 1)
    for start in range(starts):
        chain = random.integers(0, most, (zones - 1, 3))
        if start % 2 and pool.best(zones):
            shaken = (pool.best(zones)[0] * random.lognormal(0, 0.15, chain.shape)).round().astype(np.int64)
            chain = np.where(random.random((zones - 1, 1)) < 0.2, chain, shaken)
        if repair(pool.space, chain := np.sort(chain, axis=0)):
            pool.polish(chain)
    best = pool.best(zones)[0]
    return pool.score(best), best[:, :2].tolist()


def _plain_tpe(baseline: Baseline, goal: float, cap: float, seed: int) -> tuple[float, float]:
    """Seconds until TPE reaches the goal or the cap, and its best by then."""
    rack, start = baseline.rack, time.perf_counter()

    def objective(trial: optuna.Trial) -> float:
        lengths = sorted(trial.suggest_int(f"length_{k}", 1, rack.columns) for k in range(3))
        heights = sorted(trial.suggest_int(f"height_{k}", 1, rack.tiers) for k in range(3))
        value = baseline.numpy(list(zip(lengths, heights, strict=True)), blas=True)
        if value >= goal:
            trial.study.stop()
        return value

    study = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=seed))
    study.optimize(objective, timeout=cap)
    return time.perf_counter() - start, study.best_value


def _time_to_near_best(quick: bool) -> list[Row]:
    """Ours is a whole call of `optimize`, with the fewest trials that reach the goal, doubling from one."""
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    aisle, cap, seeds = reference(rz.Curve(0.2, 0.7)), 1 if quick else 60, range(1 if quick else 5)
    known, rectangles = _best_known(aisle, 4, LONG_RUN)
    baseline, goal = Baseline(aisle).tabulate_pairs(), known * (1 - NEAR)
    np.testing.assert_allclose(baseline.numpy(rectangles), known, rtol=1e-9)

    def ours(seed: int) -> float:
        for trials in (1 << power for power in range(12)):
            start = time.perf_counter()
            if rz.optimize(aisle, 4, simulate=False, trials=trials, seed=seed, jobs=1).throughput >= goal:
                return time.perf_counter() - start
        return float("inf")

    times, bests = np.array([_plain_tpe(baseline, goal, cap, seed) for seed in seeds]).T
    capped = f"TPE hit its {cap} s cap on {(bests < goal).sum()} of {len(seeds)} seeds"
    default = best_times(lambda: rz.optimize(aisle, 4, simulate=False, jobs=1), repeats=3)[0]
    what = "median time to within 0.01% of the best known, 4 zones, against plain TPE"
    return [
        (what, f"{ratio(np.median(times), np.median([ours(seed) for seed in seeds]))}; {capped}", "100×"),
        ("the same, if we run all default trials before we stop", ratio(np.median(times), default), "none"),
    ]


def _quality(quick: bool) -> list[Row]:
    """The best known is the proven optimum, or else the best of the long run and all seeds."""
    zones, seeds, rows = range(2, 5 if quick else 9), range(1 if quick else 10), []
    for aisle in racks()[: 1 if quick else None]:
        results = [rz.optimize(aisle, zones, simulate=False, seed=seed) for seed in seeds]
        found = np.array([[row.throughput for row in result.by_zone_count] for result in results])
        longer = [_best_known(aisle, count, 50 if quick else LONG_RUN)[0] for count in zones]
        gap = (1 - found / np.vstack([found, longer]).max(axis=0)).max()
        what = f"worst gap, {aisle.rack.tiers} × {aisle.rack.columns:,}, {zones[0]} to {zones[-1]} zones"
        rows.append((f"{what}, {len(seeds)} seeds", f"{gap:.4%}", "0.05%"))
    return rows


def _proof() -> Row:
    aisle = reference(rz.Curve(0.2, 0.7))
    start = time.perf_counter()
    assert rz.optimize(aisle, 3, simulate=False).proven_optimal
    return "proof of 3 zones at 40 × 200 (16 million layouts)", duration(time.perf_counter() - start), "a few seconds"
