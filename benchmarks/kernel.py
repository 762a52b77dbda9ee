"""The evaluation of three-zone layouts: against the double sums, on a huge rack, with other lifts, and on two cores."""

import functools
import tracemalloc

import numpy as np

import rackzone as rz
from benchmarks.baselines import Baseline
from benchmarks.timing import Row, best_times, ratio, speed_up
from rackzone.model.tables import build_aisle
from studies.aisles import random_rectangles, reference

_BLAS_BATCH = 2_048  # layouts; more gain nothing


def run(quick: bool) -> list[Row]:
    count, few, repeats = 200_000, 60, 1 if quick else 60  # runs of about 20 ms, some of which meet no disturbance
    random = np.random.default_rng(0)
    small, huge = reference(), reference(tiers=200, columns=20_000)
    corners, huge_corners = (random_rectangles(random, aisle.rack, 3, count) for aisle in (small, huge))
    baseline, sample = Baseline(small).tabulate_pairs(), corners[:few].tolist()
    baselines = {
        "the double sums as batched BLAS products": lambda: baseline.batched(corners[:_BLAS_BATCH]),
        "the literal sums in numba": lambda: baseline.compiled(corners[:few]),
    }
    singles = {
        "BLAS products": lambda: [baseline.numpy(c, blas=True) for c in sample],
        "the double sums in NumPy": lambda: [baseline.numpy(c) for c in sample],
    }
    for job in (*baselines.values(), *singles.values()):
        np.testing.assert_allclose(found := job(), rz.evaluate_batch(small, corners[: len(found)]), rtol=1e-9)
    checked = huge_corners[: 1 if quick else 2]
    error = np.abs(rz.evaluate_batch(huge, checked) / Baseline(huge).compiled(checked) - 1).max()
    assert error < 1e-7
    long = np.tile(corners, (20, 1, 1))
    np.testing.assert_array_equal(rz.evaluate_batch(small, long, jobs=1), rz.evaluate_batch(small, long, jobs=2))

    layouts = [rz.Layout(each) for each in sample]
    ours, on_huge, alone, batched, literal, *theirs = best_times(
        lambda: rz.evaluate_batch(small, corners, jobs=1),
        lambda: rz.evaluate_batch(huge, huge_corners, jobs=1),
        lambda: [rz.evaluate(small, layout).throughput for layout in layouts],
        *baselines.values(),
        *singles.values(),
        repeats=repeats,
    )
    return [
        *(
            (f"a layout in a batch at 40 × 200, one core, against {name}", ratio(seconds, ours / count))
            for name, seconds in zip(baselines, (batched / _BLAS_BATCH, literal / few), strict=True)
        ),
        *(
            (f"one layout by `evaluate`, against {name}", ratio(seconds / few, alone / few))
            for name, seconds in zip(singles, theirs, strict=True)
        ),
        ("a layout in a batch at 200 × 20,000, time against 40 × 200", ratio(on_huge / count, ours / count)),
        ("its relative error against the literal sums", f"{error:.0e}"),
        _hardware(small, corners, repeats),
        *_stations((small, corners), (huge, huge_corners), repeats),
        *_tables(repeats),
        (
            "a batch on two cores against one",
            speed_up(lambda jobs: rz.evaluate_batch(small, long, jobs=jobs), min(repeats, 21)),
        ),
    ]


def _hardware(plain: rz.Scenario, corners: np.ndarray, repeats: int) -> Row:
    values = {"rack.depth": 2, "lift.totes": 2, "rack.io_height": 6.0, "rack.zones_from": "io"}
    jobs = (
        functools.partial(rz.evaluate_batch, aisle, corners, jobs=1) for aisle in (plain.with_values(values), plain)
    )
    times = (seconds / len(corners) for seconds in best_times(*jobs, repeats=repeats))
    return "a layout with depth, two-tote lifts and a raised I/O point, time against the plain aisle", ratio(*times)


def _stations(small: tuple[rz.Scenario, np.ndarray], huge: tuple[rz.Scenario, np.ndarray], repeats: int) -> list[Row]:
    """Each of the two is an aisle with its lifts at the front, and layouts for it."""
    in_the_middle = [(aisle.with_values({"lift.after_columns": "50%"}), layouts) for aisle, layouts in (small, huge)]
    jobs = (functools.partial(rz.evaluate_batch, *each, jobs=1) for each in (small, huge, *in_the_middle))
    front, huge_front, middle, huge_middle = (seconds / len(small[1]) for seconds in best_times(*jobs, repeats=repeats))
    return [
        ("a layout with the lifts in the middle at 40 × 200, time against the front", ratio(middle, front)),
        ("the same at 200 × 20,000", ratio(huge_middle, huge_front)),
        ("a layout with the lifts in the middle at 200 × 20,000, time against 40 × 200", ratio(huge_middle, middle)),
    ]


def _tables(repeats: int) -> list[Row]:
    aisles = [reference(columns=columns) for columns in (20_000, 2_000)]
    times = best_times(*(lambda aisle=aisle: build_aisle.__wrapped__(aisle) for aisle in aisles), repeats=repeats)
    peaks = []
    for aisle in aisles:
        tracemalloc.start()
        build_aisle.__wrapped__(aisle)
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    memory = f"{peaks[0] / peaks[1]:.2f}× ({peaks[0]:.2f} MB against {peaks[1]:.2f} MB)"
    return [
        ("table time, 20,000 columns against 2,000", ratio(*times)),
        ("table memory, the same", memory),
    ]
