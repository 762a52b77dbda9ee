import re
from dataclasses import replace

import numpy as np
import optuna
import pytest
from pytest import approx

import rackzone as rz
from rackzone.model.tables import build_aisle
from rackzone.policies import PAPER
from rackzone.search import searcher
from rackzone.search.pool import Pool
from rackzone.search.space import build_space
from rackzone.search.trials import START_UP, StartUpSampler
from studies.aisles import classes, random_aisle, reference
from tests import naive
from tests.cases import TWO_CLASSES, small_aisle


def quick(scenario, zones=range(1, 5), **settings):
    return rz.optimize(scenario, zones, **({"simulate": False, "trials": 3} | settings))


def test_the_reference_aisle(result):
    assert result.layout == rz.Layout([(115, 14), (160, 25)])
    assert (result.throughput, result.unzoned_throughput) == approx((556.0769, 474.1268), abs=1e-4)
    assert result.proven_optimal
    assert result.to_frame()["zones"].tolist() == [1, 2, 3]
    assert list(result.recommendation.comparisons) == ["unzoned", "horizontal", "vertical", "today"]
    assert result.slots_changed == 4580


def test_two_classes():
    assert quick(reference(TWO_CLASSES)).layout == rz.Layout([(115, 14)])


@pytest.mark.parametrize("seed", range(40))
def test_a_proof_is_the_best_of_a_plain_enumeration(seed):
    scenario = small_aisle(seed, 6, 9)
    rows, best = quick(scenario, trials=1).by_zone_count, 0.0
    for zones in range(1, 5):
        if layouts := list(naive.all_layouts(scenario, zones)):
            best = max(best, rz.evaluate_batch(scenario, layouts).max())
            [row] = [row for row in rows if row.zones == zones]
            assert row.proven_optimal
            assert row.throughput == approx(best, rel=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_without_enumeration_the_search_finds_the_optimum(seed):
    scenario = random_aisle(np.random.default_rng(seed))
    if seed % 3:
        scenario = replace(scenario, demand=rz.Curve(0.2, 0.5 + seed / 30)).with_values({"rack.columns": 70})
    searched, proven = (rz.optimize(scenario, range(1, 4), simulate=False, prove=prove) for prove in (False, True))
    assert proven.proven_optimal and not searched.proven_optimal
    assert searched.to_frame()["throughput"].tolist() == approx(proven.to_frame()["throughput"].tolist(), rel=1e-9)


def test_the_trials_find_a_peak_that_the_starts_miss(monkeypatch):
    buffers = [4, 0, 0, 0, 1, 4, 1, 0, 1, 1, 4, 4, 4, 0, 4, 0]
    scenario = reference(rz.Curve(0.2, 0.8), tiers=16, columns=100, buffer_places=buffers)
    proven, searched = quick(scenario, 3), rz.optimize(scenario, 3, simulate=False, prove=False)
    assert proven.proven_optimal and searched.layout == proven.layout
    monkeypatch.setattr(searcher, "run_trials", lambda *_: None)
    assert quick(scenario, 3, prove=False).throughput < 0.99 * proven.throughput  # or this case tells nothing


def test_start_up_trials_are_drawn_by_seed_and_every_other_one_lies_near_the_best():
    scenario = reference(rz.Curve(0.2, 0.8))
    pool = Pool(build_aisle(scenario), build_space(scenario), PAPER)
    pool.add(np.array([[100, 20, 0]]))
    drawn, again = ([StartUpSampler(pool, 2, n, n).values for n in range(200)] for _ in range(2))
    assert drawn == again and len(set(map(str, drawn))) > 180
    off = np.abs([values["length_1"] - 100 for values in drawn])
    assert np.median(off[1::2]) < 25 and np.median(off[::2]) > 40


def test_tpe_takes_over_after_the_start_up_and_a_count_that_is_listed_needs_no_trials(monkeypatch):
    made, tpe = [], optuna.samplers.TPESampler
    monkeypatch.setattr(optuna.samplers, "TPESampler", lambda **given: made.append(given) or tpe(**given))
    scenario = reference(rz.Curve(0.2, 0.8))
    assert quick(scenario, 2, trials=START_UP + 2).proven_optimal and not made
    quick(scenario, 2, trials=START_UP + 2, prove=False)
    assert len(made) == 2


def test_only_the_main_search_spends_on_a_bound(cli, monkeypatch):
    calls, certify = [], searcher.certify
    monkeypatch.setattr(searcher, "certify", lambda *arguments: calls.append(arguments) or certify(*arguments))
    dated = rz.load_scenario("aisle.toml", "synthetic_orders.csv")
    found = quick(dated.with_values({"rack.io_height": 8.0, "rack.zones_from": "bottom"}), range(1, 3), gap=0.01)
    assert found.backtest and found.around_io and len(calls) == 1


def test_under_another_policy_a_gap_still_bounds_the_formula():
    scenario = reference(rz.Curve(0.2, 0.8), tiers=6, columns=30)
    found = rz.optimize(scenario, 2, lift_policy="reroute", open_totes=10, trials=1, gap=0)
    assert found.bound == approx(quick(scenario, 2).throughput, rel=1e-8)
    said = re.search(r"By the formula, no layout of 2 rectangles passes (.*) totes/h", found.summary())
    assert 0 <= float(said[1]) - found.bound < 0.1


def test_three_free_zones_are_proven_and_four_get_a_certified_gap():
    found = quick(reference(rz.Curve(0.2, 0.7)))
    assert [row.proven_optimal for row in found.by_zone_count] == [True, True, True, False]
    assert not found.proven_optimal
    assert found.throughput < found.bound == found.to_dict()["bound"] < 1.01 * found.throughput
    said = re.search(r"^No layout of up to 4 rectangles is more than (.*)% better\.$", found.summary(), re.M)
    assert 0 <= float(said[1]) - 100 * (found.bound / found.throughput - 1) < 0.1


@pytest.mark.parametrize("seed", range(6))
def test_one_more_zone_is_never_worse(seed):
    scenario = replace(small_aisle(seed, 20, 100), demand=rz.Curve(0.2, 0.8))
    bests = [quick(scenario, range(1, most + 1), trials=1, prove=False, tolerance=0).throughput for most in range(1, 8)]
    assert bests == sorted(bests)


def test_the_fewest_zones_within_the_tolerance_win(aisle):
    assert [quick(aisle, tolerance=share).layout.zones for share in (0.005, 0.05, 0.2)] == [3, 2, 1]


def test_the_seed_decides_and_the_threads_do_not():
    scenario = reference(rz.Curve(0.2, 0.8), tiers=12, columns=60)
    one, two = (rz.optimize(scenario, range(1, 4), trials=START_UP + 1, seed=5, jobs=jobs).to_dict() for jobs in (1, 2))
    assert one == two


@pytest.mark.parametrize(("tiers", "columns"), [(1, 1), (1, 50), (30, 1), (2, 2)])
@pytest.mark.parametrize("demand", [None, rz.Curve(0.2, 0.8)])
def test_tiny_racks_work(tiers, columns, demand, tmp_path):
    found = rz.optimize(reference(demand, tiers=tiers, columns=columns), range(1, 4), trials=2, shape="free")
    assert found.throughput >= found.unzoned_throughput
    assert rz.export(found, tmp_path)[0].exists()


def test_flat_demand_needs_no_zones():
    assert quick(reference(rz.Curve(0.2, 0.2), tiers=10, columns=30)).layout == rz.Layout()


def test_classes_are_merged_whole():
    found = quick(reference(classes((0.1, 0.4), (0.1, 0.25), (0.3, 0.25), (0.5, 0.1))), 2)
    [(length, height)] = found.layout.rectangles
    assert [zone.name for zone in found.evaluation.zones] == ["A+B", "C+D"]
    assert length == -(-1600 // height)


def test_a_timeout_gives_the_best_so_far():
    found = quick(reference(rz.Curve(0.2, 0.8), tiers=100, columns=2000), trials=10**6, timeout=0.3)
    assert found.stopped == "timeout" and found.gain > 0.1 and not found.proven_optimal


@pytest.mark.parametrize(
    ("bad", "named"),
    [
        ({"zones": 13}, "zones"),
        ({"zones": 4}, "3 classes cannot fill 4 zones"),
        ({"trials": 0}, "trials"),
        ({"timeout": float("nan")}, "timeout"),
        ({"gap": -0.01}, "gap"),
        ({"gap": 0, "prove": False}, "--no-prove"),
        ({"shape": "fre"}, "Did you mean 'free'"),
        ({"lift_policy": "wait"}, "--no-simulate"),
    ],
)
def test_bad_settings_are_named(aisle, bad, named):
    with pytest.raises(rz.InputError, match=named):
        quick(aisle, **bad)


def test_a_raised_io_point_is_remarked_on_and_free_shapes_reach_it():
    scenario = reference(io_height=15.6, zones_from="bottom")
    assert any('zones_from = "io"' in warning for warning in quick(scenario).warnings)
    assert quick(scenario, shape="free").throughput >= 560.9  # the mirror image of the usual aisle


def test_a_better_layout_of_today_is_kept(aisle):
    found = rz.optimize(replace(aisle, layout=rz.Layout([(115, 14), (160, 25)])), 2, trials=2)
    assert "Keep today's layout" in found.summary()
    assert "at a full buffer, keep today's layout" in found.summary()


def test_skus_too_coarse_for_the_zones_get_a_warning():
    orders = rz.Orders(range(5), [90, 4, 3, 2, 1])
    coarse, fine = (reference(demand, tiers=12, columns=50) for demand in (orders, rz.Orders(range(1200), range(1200))))
    assert any("large for their zones" in warning for warning in quick(coarse).warnings)
    assert not any("large for their zones" in warning for warning in quick(fine).warnings)
