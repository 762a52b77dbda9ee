import os
import pickle
import subprocess
import sys
import tracemalloc
import warnings
from dataclasses import asdict, fields, replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import rackzone as rz
from benchmarks.baselines import Baseline
from rackzone.model.tables import build_aisle
from rackzone.policies import PAPER
from studies.aisles import classes, random_rectangles, reference
from tests import naive
from tests.cases import KNOWN, built_aisle, known_scenario, random_layout, small_aisle


@pytest.mark.parametrize("row", KNOWN, ids=str)
def test_known_values_of_the_formula(row):
    assert rz.evaluate(known_scenario(*row[:3])).throughput == approx(row[3], abs=6e-5)


@pytest.mark.parametrize("seed", range(120))
def test_kernels_equal_the_literal_sums(seed):
    scenario = small_aisle(seed)
    rectangles, free = random_layout(scenario, seed), random_layout(scenario, seed, free=True)
    literal = naive.throughput(scenario, rectangles)
    assert rz.evaluate(scenario, rectangles).throughput == approx(literal, rel=1e-9)
    assert rz.evaluate_batch(scenario, [rectangles.rectangles])[0] == approx(literal, rel=1e-9)
    evaluation, odds = rz.evaluate(scenario, free), naive.position_odds(scenario, free)
    assert evaluation.throughput == approx(naive.throughput(scenario, free), rel=1e-9)
    for area in (area for area in evaluation.areas if area.order_share > 1e-9):
        mean, scv = naive.service_moments(scenario, odds[area.first_tier - 1])
        assert (area.service_time, area.service_cv**2) == approx((mean, scv), rel=1e-9, abs=1e-11)


def test_kernels_also_run_as_plain_python():
    code = (
        "import rackzone as rz; from rackzone.policies import PAPER; from tests.cases import small_aisle;"
        "s = small_aisle(4);"
        "r = rz.optimize(s, 2, simulate=False, trials=2);"
        "run = PAPER.set_up(s, r.layout).cycle_time(200, (0,));"
        "print(r.throughput, *rz.evaluate_batch(s, [r.layout.rectangles]), run)"
    )
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    best = rz.optimize(small_aisle(4), 2, simulate=False, trials=2)
    expected = [best.throughput, best.throughput, PAPER.set_up(small_aisle(4), best.layout).cycle_time(200, (0,))]
    assert list(map(float, printed.split())) == approx(expected, rel=1e-9)


def test_a_long_batch_equals_single_evaluations_on_any_number_of_threads():
    scenario = reference(rz.Curve(0.2, 0.8), buffer_places=[1, 2] * 20)
    layouts = random_rectangles(np.random.default_rng(0), scenario.rack, 4, 210_000)
    batch = rz.evaluate_batch(scenario, layouts, jobs=2)
    assert np.array_equal(batch, rz.evaluate_batch(scenario, layouts, jobs=1))
    singles = [rz.evaluate(scenario, rz.Layout(corners)).throughput for corners in layouts[::7_000]]
    assert batch[::7_000] == approx(singles, rel=1e-11)


@pytest.mark.parametrize(
    ("layouts", "named"),
    [([[(5, 5)], [(201, 5)]], r"rectangles\[1\].*leaves the rack"), ([[(1.5, 2)]], "whole numbers"), ([1], "shape")],
)
def test_a_batch_names_its_bad_layout(aisle, layouts, named):
    with pytest.raises(rz.InputError, match=named):
        rz.evaluate_batch(aisle, layouts)


def test_the_largest_rack_is_accurate_in_little_memory():
    scenario, corners = reference(tiers=1000, columns=20_000), np.array([[(19_990, 1000)]])
    rz.evaluate(reference(), rz.Layout([(1, 1)])).to_dict()
    tracemalloc.start()
    evaluation = rz.evaluate(scenario, rz.Layout(corners[0]))
    evaluation.to_dict()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10e6
    assert evaluation.throughput == approx(Baseline(scenario).compiled(corners)[0], rel=1e-7)


def test_areas_split_where_boundaries_or_buffers_change():
    frame = rz.evaluate(reference(buffer_places=[3] * 5 + [1] * 35), rz.Layout([(114, 14), (114, 35)])).to_frame()
    assert frame["last_tier"].tolist() == [5, 14, 35, 40]
    assert frame["blocking_probability"][0] < frame["blocking_probability"][1]
    assert frame["order_share"].sum() == approx(1)


def test_the_bottleneck_and_a_shifted_mix_are_named(aisle):
    assert (rz.evaluate(aisle).bottleneck, rz.evaluate(aisle).warnings) == ("lift", ())
    crowded = rz.evaluate(aisle, rz.Layout([(200, 2)]))
    assert rz.evaluate(reference(tiers=4)).bottleneck == "shuttles"
    assert crowded.zones[0].delivered_share < crowded.zones[0].order_share
    assert "class mix" in crowded.warnings[0]


def test_tiers_without_orders_are_idle():
    top = rz.evaluate(reference(classes((0.5, 1), (0.5, 0))), rz.Layout([(200, 20)])).areas[-1]
    assert (top.interarrival_time, top.idle_probability, top.blocking_probability, top.throughput) == (None, 1, 0, 0)


@pytest.mark.parametrize(("cycle", "formula"), [("dual", rz.approximate_cv_dual), ("single", rz.approximate_cv_single)])
def test_the_approximations_approach_the_exact_variation(cycle, formula):
    long = reference(columns=20_000).with_values({"shuttle.cycle": cycle})
    [area] = rz.evaluate(long).areas
    # Eq. 18 counts the spread of one trip; the two of a reference cycle spread √2 times as much.
    expected = area.service_cv / (2**0.5 if cycle == "single" else 1)
    assert formula(10_000, 2.0, area.service_time) == approx(expected, rel=1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_the_figures_that_are_read_later_fit_the_throughput(seed):
    scenario = built_aisle(seed)
    layout = random_layout(scenario, seed)
    found, sent = rz.evaluate(scenario, layout), pickle.loads(pickle.dumps(rz.evaluate(scenario, layout)))
    before = found.throughput
    assert sum(area.throughput for area in found.areas) == approx(before, rel=1e-12)
    assert found.throughput == before and sent.to_dict() == found.to_dict() and not hasattr(sent, "throughputs")


def test_the_throughput_alone_needs_no_pass_over_the_tiers(aisle, monkeypatch):
    layout = rz.Layout([(114, 14)])
    whole = rz.evaluate(aisle, layout)
    assert f"lift_ceiling={whole.lift_ceiling}" in repr(whole) and whole.areas is whole.areas
    assert rz.evaluate(aisle, layout) == whole
    monkeypatch.delattr("rackzone.model.evaluation.tier_table")
    assert rz.evaluate(aisle, layout).throughput == whole.throughput
    with pytest.raises(AttributeError):
        whole.throughput = 0


@pytest.mark.parametrize(
    "layout", [rz.Layout([(201, 5)]), rz.Layout([(5, 41)]), rz.Layout([(200, 40)]), rz.Layout(boundaries=[[3]] * 39)]
)
def test_a_layout_that_does_not_fit_is_refused_before_any_figure_is_read(aisle, layout):
    with pytest.raises(rz.InputError):
        rz.evaluate(aisle, layout)


@pytest.mark.parametrize("demand", [None, rz.Orders(["a", "b"], [9, 1])], ids=["classes", "orders"])
def test_an_evaluation_is_a_dataclass_of_its_figures(demand):
    scenario, layout = reference(demand), rz.Layout([(114, 14)])
    figures = ["throughput", "unzoned_throughput", "lift_cycle_time", "lift_ceiling", "shuttle_ceiling"]
    found, names = rz.evaluate(scenario, layout), ["scenario", "layout", *figures, "zones", "areas"]
    assert [field.name for field in fields(found)] == names == list(asdict(rz.evaluate(scenario, layout)))
    assert asdict(found)["areas"][0]["last_tier"] == 14
    frame = pd.DataFrame([rz.evaluate(scenario, layout)])
    assert frame.loc[0, figures].tolist() == [getattr(found, name) for name in figures]
    halved = replace(rz.evaluate(scenario, layout), throughput=found.throughput / 2)
    assert (halved.gain, halved.areas) == (approx((found.gain - 1) / 2), found.areas)
    assert rz.Evaluation(scenario, layout).throughput == approx(found.throughput, rel=1e-12)


def test_the_formula_keeps_its_figure_and_warns_of_another_controller(aisle):
    waiting, layout = aisle.with_values({"controller.lift_policy": "wait"}), rz.Layout([(114, 14)])
    with pytest.warns(UserWarning, match=r"controller is wait.*rz\.estimate.*rz\.simulate") as caught:
        found = rz.evaluate(waiting, layout)
    assert caught[0].filename == __file__ and str(caught[0].message) in found.to_dict()["warnings"]
    with pytest.warns(UserWarning, match="controller is wait"):
        assert rz.evaluate_batch(waiting, [layout.rectangles])[0] == approx(found.throughput)
    with warnings.catch_warnings(action="error"):
        paper = rz.evaluate(aisle.with_values({"controller.lift_policy": "turn-away"}), layout)
        best = rz.optimize(waiting, 1, lift_policy="wait", trials=1)
    assert paper.throughput == found.throughput and not any("rz." in text for text in best.evaluation.warnings)


def test_repeated_estimates_reuse_the_tables_of_their_scenario():
    scenario = reference(rz.Orders(range(50), range(50))).with_values({"controller.lift_policy": "wait"})
    built = []
    for seed in range(10):
        rz.estimate(scenario, random_layout(scenario, seed, free=seed % 2))
        built.append(build_aisle.cache_info().misses)
    assert built[-1] == built[1]
