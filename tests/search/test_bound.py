"""The branch and bound against every layout, on aisles small enough to list them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rackzone as rz
from rackzone.model.queue import tier_throughput
from rackzone.model.tables import build_aisle
from rackzone.policies import PAPER
from rackzone.runtime.progress import Watch
from rackzone.search.bound import certificate, tree
from rackzone.search.bound.boxes import HIGH, LOW, tighten
from rackzone.search.bound.shuttles import tangent
from rackzone.search.bound.throughput import box_throughput, new_box_scratch
from rackzone.search.listing import every_layout, workload
from rackzone.search.pool import Pool
from rackzone.search.space import CUT, build_space, repair
from studies.aisles import classes, reference
from tests import naive
from tests.cases import FEATURES, built_aisle

DRIVES = [f"{machine}.{key}" for machine in ("lift", "shuttle") for key in ("speed", "acceleration", "transfer_time")]


def any_aisle(seed, most_tiers=8, most_columns=14):
    """Classes, curves and orders, with any of the hardware. Every fifth has drives that nobody builds."""
    random = np.random.default_rng([seed, 2])
    aisle = built_aisle(seed, [name for name in FEATURES if random.random() < 0.4], most_tiers, most_columns)
    if seed % 7 == 0:
        aisle = replace(aisle, demand=classes(*zip(*random.dirichlet([1] * 7, 2), strict=True)))
    if seed % 5 == 0:
        wild = {key: 10 ** random.uniform(-3, 3) for key in DRIVES}
        aisle = aisle.with_values(wild | {"rack.buffer_places": 10 ** random.integers(0, 5, aisle.rack.tiers) - 1})
    if seed % 4 == 1:  # the other lifts that the bound supports
        anywhere = f"{random.integers(101)}%" if aisle.shuttle.cycle == "single" else "100%"
        aisle = aisle.with_values({"lift.after_columns": anywhere, "lift.shared": bool(random.integers(3))})
    return aisle


def empty_pool(scenario):
    return Pool(build_aisle(scenario), build_space(scenario), PAPER)


def throughputs(scenario, layouts):
    return rz.evaluate_batch(scenario, layouts[..., :CUT], jobs=1)


def coordinates(space, layouts):
    """Where the layouts lie, in the terms of a box."""
    return np.stack([layouts[..., CUT] if space.given_classes else layouts[..., :CUT].prod(axis=2), layouts[..., 1]], 2)


def bound_of(pool, box, floor):
    scratch = new_box_scratch(pool.aisle, len(box) + 1)
    return box_throughput(pool.aisle, scratch, floor) if tighten(pool.space, box, scratch.limits) else 0.0


def test_the_list_of_layouts_is_that_of_a_plain_enumeration():
    for seed in range(60):
        scenario, zones = any_aisle(seed, 5, 8), 2 + seed % 3
        pool = empty_pool(scenario)
        layouts = every_layout(pool.space, zones)
        assert {tuple(map(tuple, c)) for c in layouts[..., :CUT].tolist()} == set(naive.all_layouts(scenario, zones))
        assert len(layouts) <= workload(pool.aisle, pool.space, zones)


@pytest.mark.parametrize("zoning", ["horizontal", "vertical"])
def test_the_list_of_one_way_layouts_holds_just_what_repair_leaves(zoning):
    for seed in range(40):
        space = build_space(any_aisle(seed, 6, 9), zoning)
        layouts = np.random.default_rng(seed).integers(0, (11, 8, 7), (300, 1, 3))
        repaired = {corners.tobytes() for corners in layouts if repair(space, corners)}
        listed = {corners.tobytes() for corners in every_layout(space, 2)}
        assert repaired == listed or (space.least_height == space.tiers == 1) or len(space.lengths) == 2


@pytest.mark.parametrize("first", range(0, 600, 100))
def test_the_bound_is_never_below_the_best_layout_and_closes_on_it(first):
    """From an empty pool, so that the tree has to find the best itself."""
    closed = 0
    for seed in range(first, first + 100):
        scenario, zones = any_aisle(seed), 2 + seed % 3
        pool = empty_pool(scenario)
        best = throughputs(scenario, every_layout(pool.space, zones)).max(initial=0.0)
        boxes, found = tree.Tree(pool.aisle, pool.space, zones, 1), 0.0
        while boxes.top > (floor := found * (1 + certificate.TIE)):
            layouts = boxes.examine(floor, 1 + boxes.examined)
            found = throughputs(scenario, layouts).max(initial=found)
            assert max(boxes.top, floor, found) >= best, seed
        assert found == approx(best, rel=certificate.TIE), seed
        closed += best > 0
    assert closed > 70


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_no_box_has_a_bound_below_a_layout_inside_it(first):
    checked = 0
    for seed in range(first, first + 100):
        scenario, random = any_aisle(seed), np.random.default_rng(seed)
        pool = empty_pool(scenario)
        layouts = every_layout(pool.space, 2 + seed % 3)
        values, points = throughputs(scenario, layouts), coordinates(pool.space, layouts)
        for n in random.integers(0, len(layouts), 25) if len(layouts) else ():
            other = points[random.integers(len(layouts))]
            other = np.where(random.random(other.shape) < random.random(), other, points[n])
            box = np.sort(np.stack([points[n], other], axis=-1)).astype(np.int32)
            best = values[((box[..., LOW] <= points) & (points <= box[..., HIGH])).all(axis=(1, 2))].max()
            for floor in (0.0, 0.9 * best, best * (1 - 1e-12)):
                assert bound_of(pool, box.copy(), floor) >= best, (seed, n)
            checked += 1
    assert checked > 1500


@pytest.mark.parametrize(("tiers", "columns"), [(40, 200), (1000, 20_000), (3, 20_000), (1000, 3)])
def test_rounding_breaks_no_bound_on_a_large_rack(tiers, columns):
    """Boxes of one layout leave no slack, and zones of a position or two lose the most digits."""
    for seed in range(30):
        random = np.random.default_rng(seed)
        rack = {"rack.tiers": tiers, "rack.columns": columns, "rack.buffer_places": seed % 3, "rack.bay_columns": 1}
        scenario = any_aisle(seed).with_values(rack)
        pool = empty_pool(scenario)
        for _ in range(15):
            corners = np.sort(random.integers(0, (columns + 1, tiers + 1, 7), (1 + seed % 5, 3)), axis=0)
            corners = np.maximum.accumulate(corners * (random.random((len(corners), 1)) < 0.6))
            if len(corners) <= (len(pool.space.needs) or 2) and repair(pool.space, corners):
                [value], [point] = throughputs(scenario, corners[None]), coordinates(pool.space, corners[None])
                for reach in (0, 1):
                    box = np.stack([point, point + reach], axis=-1).astype(np.int32)
                    assert value <= bound_of(pool, box, value * (1 - 1e-12)) <= (math.inf if reach else value * 1.001)


def test_a_tier_serves_less_as_its_service_slows_or_varies():
    loads = np.geomspace(1e-3, 1e3, 300)
    for capacity in (1, 2, 3, 10, 1000):
        served = np.array([[tier_throughput(1.0, x, scv, capacity) for x in loads] for scv in (0, 0.1, 0.5, 1, 2, 20)])
        assert (np.diff(served, axis=0) <= 1e-13).all() and (np.diff(served, axis=1) <= 1e-13).all()


def test_a_tangent_lies_above_the_queue_and_touches_it():
    loads = np.geomspace(1e-3, 1e3, 61)
    for places in (1, 1.3, 2, 7.5, 60):
        served = np.array([1 - naive.queue(load, 1.0, places // 1)[1] for load in loads]) if places % 1 == 0 else None
        if served is None:
            served = np.where(loads == 1, places / (places + 1), 1 - (1 - loads) / (1 - loads ** (places + 1) + 1e-300))
        planes = np.array([tangent(load, float(places)) for load in loads]) @ [loads, np.ones_like(loads)]
        assert (planes >= served * (1 - 1e-10)).all()
        assert planes.diagonal() == approx(served, rel=1e-5)


@pytest.fixture
def pool():
    pool = empty_pool(reference(rz.Curve(0.2, 0.7), tiers=20, columns=80))
    for zones in (2, 3, 4):
        pool.split_best(zones, 4)
    return pool


def certify(pool, gap=None, jobs=1, watch=None):
    return certificate.certify(pool, [1, 2, 3, 4], gap, jobs, watch or Watch())


def test_a_smaller_gap_takes_more_boxes_and_ends_in_a_proof(pool):
    wide, narrow, closed = (certify(pool, gap) for gap in (0.05, 0.005, 0.0))
    best = pool.top(4)
    assert best < closed.bound < best * (1 + 1e-8) < narrow.bound <= best * 1.005 < wide.bound <= best * 1.05
    assert wide.boxes < narrow.boxes < closed.boxes
    assert (narrow.proven, closed.proven) == ({1, 2, 3}, {1, 2, 3, 4})


def test_the_effort_is_counted_in_boxes_so_threads_change_nothing(pool, monkeypatch):
    small = certificate.certify(pool, [1, 2, 3], None, 1, Watch())
    monkeypatch.setattr(certificate, "BOXES", 20_000)
    monkeypatch.setattr(certificate, "MOST_BOXES", 20_000)
    monkeypatch.setattr(tree, "_TASK", 50)
    one, three = certify(pool), certify(pool, jobs=3)
    assert one == three and one.boxes == small.boxes + 20_000


def test_a_stop_leaves_a_valid_bound_and_claims_no_proof(pool):
    watch = Watch(lambda stage, done, total: done > 500 and watch.interrupt())
    stopped = certify(pool, 0.0, watch=watch)
    assert pool.top(4) * 1.01 < stopped.bound < math.inf and 4 not in stopped.proven


def test_a_proof_in_little_memory_is_the_same_proof(pool, monkeypatch):
    roomy = certify(pool, 0.0)
    monkeypatch.setattr(tree, "_CROWD", 50_000)
    assert certify(pool, 0.0)[:2] == roomy[:2]
