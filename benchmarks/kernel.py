"""The evaluation of three-zone layouts: against the double sums, on a huge rack, and on two cores."""

import tracemalloc

import numpy as np

import rackzone as rz
from benchmarks.baselines import Baseline
from benchmarks.timing import Row, best_times, ratio, speed_up
from rackzone.model.tables import build_aisle
from studies.aisles import random_rectangles, reference


def run(quick: bool) -> list[Row]:
    count, few, repeats = 200_000, 60, 1 if quick else 200  # runs of about 20 ms, some of which meet no disturbance
    random = np.random.default_rng(0)
    small, huge = reference(), reference(tiers=200, columns=20_000)
    chains, huge_chains = (random_rectangles(random, aisle.rack, 3, count) for aisle in (small, huge))
    baseline, sample = Baseline(small).tabulate_pairs(), chains[:few].tolist()
    baselines = {
        "the double sums in vectorised NumPy": (lambda: [baseline.numpy(c) for c in sample], "3,000×"),
        "the same as BLAS matrix products": (lambda: [baseline.numpy(c, blas=True) for c in sample], "none"),
        "the literal sums in numba": (lambda: baseline.compiled(chains[:few]), "100×"),
    }
    for job, _ in baselines.values():
        np.testing.assert_allclose(job(), rz.evaluate_batch(small, sample), rtol=1e-9)
    checked = huge_chains[: 1 if quick else 5]
    error = np.abs(rz.evaluate_batch(huge, checked) / Baseline(huge).compiled(checked) - 1).max()
    assert error < 1e-7
    long = np.tile(chains, (20, 1, 1))
    np.testing.assert_array_equal(rz.evaluate_batch(small, long, jobs=1), rz.evaluate_batch(small, long, jobs=2))

    ours, on_huge, *theirs = best_times(
        lambda: rz.evaluate_batch(small, chains, jobs=1),
        lambda: rz.evaluate_batch(huge, huge_chains, jobs=1),
        *(job for job, _ in baselines.values()),
        repeats=repeats,
    )
    return [
        *(
            (f"a layout at 40 × 200, one core, against {name}", ratio(seconds / few, ours / count), target)
            for (name, (_, target)), seconds in zip(baselines.items(), theirs, strict=True)
        ),
        ("a layout at 200 × 20,000, time against 40 × 200", ratio(on_huge / count, ours / count), "at most 2×"),
        ("its relative error against the literal sums", f"{error:.0e}", "1e-7"),
        *_tables(repeats),
        (
            "a batch on two cores against one",
            speed_up(lambda jobs: rz.evaluate_batch(small, long, jobs=jobs), min(repeats, 35)),
            "1.8×",
        ),
    ]


def _tables(repeats: int) -> list[Row]:
    aisles = [reference(columns=columns) for columns in (20_000, 2_000)]
    times = best_times(*(lambda aisle=aisle: build_aisle(aisle) for aisle in aisles), repeats=repeats)
    peaks = []
    for aisle in aisles:
        tracemalloc.start()
        build_aisle(aisle)
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    memory = f"{peaks[0] / peaks[1]:.2f}× ({peaks[0]:.2f} MB against {peaks[1]:.2f} MB)"
    return [
        ("table time, 20,000 columns against 2,000", ratio(*times), "linear: about 10× or less"),
        ("table memory, the same", memory, "linear: about 10× or less"),
    ]
