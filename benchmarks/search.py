"""What each stage of the search adds, and the default run against plain Optuna."""

import itertools
import time
from collections.abc import Iterator
from contextlib import contextmanager
from unittest import mock

import numpy as np
import optuna

import rackzone as rz
from benchmarks.baselines import Baseline
from benchmarks.timing import Row, ratio, timed
from rackzone.model.tables import build_aisle
from rackzone.policies import PAPER
from rackzone.search import searcher, trials
from rackzone.search.best import best_layout
from rackzone.search.pool import Pool
from rackzone.search.settings import Settings
from rackzone.search.space import build_space, repair
from studies.aisles import classes, reference

NEAR = 1e-4
LONG_RUN = 240  # improved starts: ten times the default trials
SPLITS = [(24, 2, 0), (21, 1, 3), (14, 1, 6), (5, 1, 10)]  # start-up trials, starts in each, TPE's trials; ours first


def aisles() -> dict[str, rz.Scenario]:
    """Two smooth ones, and five whose throughput has many local peaks."""
    random, curve = np.random.default_rng(0), rz.Curve(0.2, 0.8)
    slots = random.dirichlet([2] * 20)
    orders = slots * 0.75 ** np.arange(20)
    twenty = classes(*zip(slots, orders / orders.sum(), strict=True))
    lines = rz.Orders(range(3000), random.lognormal(1, 1.5, 3000).round() + 1)
    buffers = random.choice([0, 1, 4], 30)
    hardware = {"rack.depth": 2, "shuttle.depth_time": 1.2, "lift.totes": 2, "rack.io_height": 4.0}
    return {
        "a curve, 40 × 200": reference(curve),
        "a curve, 200 × 5,000": reference(curve, tiers=200, columns=5000),
        "20 classes": reference(twenty),
        "unequal buffers": reference(curve, tiers=30, buffer_places=buffers),
        "bays of 20 columns, orders": reference(lines, bay_columns=20),
        "double-deep, two totes, raised I/O point": reference(lines, tiers=30).with_values(hardware),
        "all of these": reference(twenty, tiers=30, buffer_places=buffers, bay_columns=10, zones_from="io").with_values(
            hardware
        ),
    }


def run(quick: bool) -> list[Row]:
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    cases = list(aisles().items())[-1 if quick else 0 :]
    stages = [row for name, aisle in cases for row in _stages(name, aisle, quick)]
    return [*stages, *splits_of_the_trials(quick), _against_plain_tpe(quick)]


@contextmanager
def without_trials() -> Iterator[None]:
    with mock.patch.object(searcher, "run_trials"):
        yield


@contextmanager
def _random_proposals() -> Iterator[None]:
    with mock.patch.multiple(trials, _REDRAWN=1.0, START_UP=LONG_RUN):
        yield


def _stages(name: str, aisle: rz.Scenario, quick: bool) -> Iterator[Row]:
    """Gaps to the best known: the worst over the zone counts and seeds, and how many are within NEAR."""
    zones, seeds = range(2, 4 if quick else 7), range(1 if quick else 3)

    def found(seed: int = 0, prove: bool = False) -> list[float]:
        result = rz.optimize(aisle, zones, simulate=False, seed=seed, prove=prove)
        return [row.throughput for row in result.by_zone_count]

    with without_trials():
        stages = {"starts alone": [found()]}
    with _random_proposals():
        stages["with random proposals"] = [found(seed) for seed in seeds]
    stages["with Optuna"] = [found(seed) for seed in seeds]
    stages["with the bound too"] = [found(seed, prove=True) for seed in seeds]
    longer = [_best_known(aisle, count, 20 if quick else LONG_RUN)[0] for count in zones]
    known = np.maximum.accumulate(np.vstack([longer, *stages.values()]).max(axis=0))
    gaps = {stage: 1 - np.array(runs) / known for stage, runs in stages.items()}
    cells = (f"{stage} {gap.max():.3%}, {(gap < NEAR).mean():.0%}" for stage, gap in gaps.items())
    yield f"worst gap, and share within {NEAR:.2%}: {name}", "; ".join(cells)


def splits_of_the_trials(quick: bool) -> Iterator[Row]:
    """Each way to divide about the same time between start-up trials and TPE, on the aisles with many local peaks."""
    hard = list(aisles().values())[-1 if quick else 2 :]
    zones, seeds = range(2, 4 if quick else 7), range(1 if quick else 8)
    found, seconds = {split: [] for split in SPLITS}, dict.fromkeys(SPLITS, 0.0)
    for aisle, seed, split in itertools.product(hard, seeds, SPLITS):
        start_up, starts, by_tpe = split
        started = time.process_time()
        with mock.patch.multiple(trials, START_UP=start_up, STARTS=starts):
            settings = Settings(tuple(zones), simulate=False, prove=False, trials=start_up + by_tpe, seed=seed)
            rows = best_layout(aisle, settings).by_zone_count
        seconds[split] += time.process_time() - started
        found[split].append([row.throughput for row in rows])
    runs = np.array(list(found.values())).reshape(len(SPLITS), len(hard), len(seeds), -1)
    gaps = 1 - runs / runs.max(axis=(0, 2), keepdims=True)
    for split, gap in zip(SPLITS, gaps, strict=True):
        cost = seconds[split] / seconds[SPLITS[0]]
        figures = f"mean gap {gap.mean():.4%}, worst {gap.max():.3%}, {(gap < NEAR).mean():.0%} within {NEAR:.2%}"
        yield (
            "{} start-up trials of {} starts, and {} by TPE".format(*split),
            f"{figures}; {cost:.2f} times the first row's time",
        )


def _best_known(aisle: rz.Scenario, zones: int, starts: int) -> tuple[float, list[list[int]]]:
    """A far longer run: improve random layouts and, every other time, a shaken copy of the best."""
    random, pool = np.random.default_rng(zones), Pool(build_aisle(aisle), build_space(aisle), PAPER)
    most = (aisle.rack.columns, aisle.rack.tiers, len(pool.space.needs) + 1)
    for start in range(starts):
        corners = random.integers(0, most, (zones - 1, 3))
        if start % 2 and pool.best(zones):
            shaken = (pool.best(zones)[0] * random.lognormal(0, 0.15, corners.shape)).round().astype(np.int64)
            corners = np.where(random.random((zones - 1, 1)) < 0.2, corners, shaken)
        if repair(pool.space, corners := np.sort(corners, axis=0)):
            pool.improve(corners)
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


def _against_plain_tpe(quick: bool) -> Row:
    """Ours is a whole default call of `optimize`, bound included. TPE is told the goal, and stops there."""
    aisle, cap, seeds = reference(rz.Curve(0.2, 0.7)), 0.5 if quick else 15, range(1 if quick else 3)
    known, rectangles = _best_known(aisle, 4, LONG_RUN)
    baseline, goal = Baseline(aisle).tabulate_pairs(), known * (1 - NEAR)
    np.testing.assert_allclose(baseline.numpy(rectangles), known, rtol=1e-9)

    def ours(seed: int) -> None:
        assert rz.optimize(aisle, 4, simulate=False, seed=seed, jobs=1).throughput >= goal

    times, bests = np.array([_plain_tpe(baseline, goal, cap, seed) for seed in seeds]).T
    default = np.median([timed(lambda seed=seed: ours(seed)) for seed in seeds])
    capped = f"TPE hit its {cap} s cap on {(bests < goal).sum()} of {len(seeds)} seeds"
    what = f"plain TPE to within {NEAR:.2%} of the best 4 zones, against our default run"
    return what, f"{ratio(np.median(times), default)}; {capped}"
