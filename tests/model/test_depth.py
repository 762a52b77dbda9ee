import numpy as np
import pytest
from pytest import approx

import rackzone as rz
from rackzone.model.depth import handling
from studies.aisles import reference
from studies.depth_error import deep_aisle, tracked


@pytest.mark.parametrize(
    ("depth", "fill", "relocations", "cycle"),
    [(1, 0.9, "0", 86.7), (2, 0.5, "0.333", 91.1), (2, 0.9, "0.474", 92.8), (4, 0.85, "1.38", 106.0)],
)
def test_known_values(depth, fill, relocations, cycle):
    found = rz.evaluate(deep_aisle(depth, fill))
    assert f"{found.relocations:.3g}" == relocations
    assert found.areas[0].service_time == approx(cycle, rel=0.002)


@pytest.mark.parametrize(("depth", "fill"), [(2, 0.6), (2, 0.95), (3, 0.7), (5, 0.85), (8, 0.5), (8, 0.95)])
def test_agrees_with_the_twin_that_tracks_every_tote(depth, fill):
    scenario = deep_aisle(depth, fill, tiers=1)
    found, (relocations, mean, cv) = rz.evaluate(scenario), tracked(scenario, 40_000)
    assert (found.relocations, found.areas[0].service_time) == approx((relocations, mean), rel=0.015)
    assert found.areas[0].service_cv == approx(cv, rel=0.03)


def test_the_time_of_relocations_is_what_is_left_without_reaching():
    shallow, deep = (rz.evaluate(reference(depth=depth)) for depth in (1, 3))
    assert deep.relocation_time == approx(deep.areas[0].service_time - shallow.areas[0].service_time)
    assert deep.relocation_time > deep.relocations * 8.4


def test_slices_keep_the_mean_and_the_spread():
    fetching = handling(deep_aisle(4, 0.85)).fetching
    assert fetching.slices(256).mean() == approx(fetching.mean)
    assert fetching.slices(256).var() == approx(fetching.variance, rel=0.01)


def test_stock_figures_set_the_fill():
    scenario = reference(rz.Orders(range(100), np.arange(100) + 1, [480] * 100), depth=2, aisles=3, fill=0.8)
    assert (scenario.fill, rz.evaluate(scenario).relocations) == approx((0.5, 1 / 3))
    assert any("rack.fill is not used" in warning for warning in scenario.warnings)


@pytest.mark.parametrize("fill", [1e-9, 0.9978])
def test_extreme_fills_stay_finite(fill):
    found = rz.evaluate(deep_aisle(8, fill))
    assert 0 <= found.relocations <= 3.5 and 86 < found.areas[0].service_time < 400


def test_a_rack_without_room_to_relocate_is_refused():
    with pytest.raises(rz.InputError, match=r"rack\.fill: 1 leaves no room to relocate.*0\.9987 at most"):
        reference(depth=2, fill=1)
    with pytest.raises(rz.InputError, match="32,000 totes leaves no room to relocate"):
        reference(rz.Orders(["a"], [1], [32_000]), depth=2)
    assert reference(fill=1).fill == 1
