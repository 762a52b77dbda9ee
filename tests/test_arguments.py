"""A wrong argument to the API is named, and a doubtful value gets a warning."""

import pytest

import rackzone as rz


@pytest.mark.parametrize("name", ["evaluate", "simulate", "optimize", "plot_rack", "plot_demand"])
def test_a_path_is_no_scenario(name):
    with pytest.raises(rz.InputError, match="load_scenario"):
        getattr(rz, name)("aisle.toml")


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda aisle: rz.plot_zonings(aisle), "Result"),
        (lambda aisle: rz.plot_tiers(aisle), "Evaluation or Simulation"),
        (lambda aisle: rz.export(aisle, "out"), "what optimize, evaluate"),
        (lambda aisle: rz.evaluate(aisle, [(1, 2)]), "Layout"),
        (lambda aisle: rz.optimize(aisle, progress=True), "progress"),
        (lambda aisle: rz.optimize(aisle, simulate="no"), "simulate"),
        (lambda aisle: rz.optimize(aisle, "1-3"), "range"),
        (lambda aisle: rz.simulate(aisle, cycles=1e3).ride_samples(), "samples="),
        (lambda aisle: rz.approximate_cv_dual(100, 0, 10), "above 0"),
        (lambda aisle: rz.Layout([(5, 1)], [[5], [5]]), "differ"),
    ],
)
def test_a_wrong_argument_is_named(aisle, call, named):
    with pytest.raises(rz.InputError, match=named):
        call(aisle)


def test_a_layout_comes_back_from_json(result):
    assert rz.Layout(**result.to_dict()["layout"]) == result.layout


@pytest.mark.parametrize(
    ("key", "value"), [("shuttle.speed", 120), ("rack.column_pitch", 500), ("rack.io_height", 800)]
)
def test_a_slip_of_units_gets_a_warning(aisle, key, value):
    [warning] = aisle.with_values({key: value}).warnings
    assert warning.startswith(key) and not aisle.warnings
