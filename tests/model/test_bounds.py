import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import rackzone as rz
from rackzone.policies import POLICIES
from studies.aisles import reference
from tests.cases import random_layout, small_aisle

anything = st.floats(1e-6, 1e9)
DRIVES = ("speed", "acceleration", "transfer_time")
KEYS = ["rack.column_pitch", "rack.tier_pitch", *(f"{m}.{key}" for m in ("lift", "shuttle") for key in DRIVES)]


@settings(max_examples=300)
@given(st.integers(0, 10**6), st.dictionaries(st.sampled_from(KEYS), anything), st.integers(0, 100_000), st.booleans())
def test_no_input_breaks_a_ceiling_or_a_probability(seed, values, places, free):
    scenario = small_aisle(seed, 30, 300).with_values(values | {"rack.buffer_places": places})
    found = rz.evaluate(scenario, random_layout(scenario, seed, free))
    assert 0 < found.throughput <= min(found.lift_ceiling, found.shuttle_ceiling) * (1 + 1e-9)
    json.dumps(found.to_dict(), allow_nan=False)
    for area in found.areas:
        assert 0 <= area.blocking_probability <= 1 and 0 <= area.idle_probability <= 1
        assert area.utilisation * (1 - area.blocking_probability) == approx(
            1 - area.idle_probability, abs=1e-12 * max(area.utilisation, 1)
        )


@pytest.mark.parametrize("seed", range(30))
def test_no_layout_of_any_shape_passes_the_ceiling(seed):
    scenario = replace(small_aisle(seed, 12, 40), demand=rz.Curve(0.2, 0.2 + seed / 40))
    best = rz.optimize(scenario, range(1, 7), shape="free", simulate=False, trials=1, prove=False, tolerance=0)
    others = [rz.evaluate(scenario, random_layout(scenario, n, free=True)).throughput for n in range(10)]
    assert max(best.throughput, *others) <= POLICIES["turn-away"].ceiling(scenario)
    waiting = rz.simulate(scenario, best.layout, lift_policy="wait", cycles=50_000)
    assert waiting.throughput - 2 * waiting.half_width <= POLICIES["wait"].ceiling(scenario)


@pytest.mark.parametrize(
    ("values", "rectangles"),
    [
        ({"rack.columns": 10, "shuttle.transfer_time": 1}, [(10, 8), (10, 20)]),
        ({"rack.tiers": 3, "shuttle.cycle": "single", "demand.curve.orders": 0.2}, []),
    ],
    ids=["the lift binds", "the shuttles bind"],
)
def test_with_ample_buffers_a_waiting_lift_reaches_the_ceiling(values, rectangles):
    scenario = reference(buffer_places=200).with_values(values)
    found = rz.simulate(scenario, rz.Layout(rectangles), lift_policy="wait", cycles=200_000)
    assert found.throughput - 2 * found.half_width <= POLICIES["wait"].ceiling(scenario) < 1.015 * found.throughput
