"""A form holds any scenario, and gives it back."""

from dataclasses import replace
from importlib import resources
from pathlib import Path

import pytest

import rackzone as rz
from rackzone.io.scenario_reader import parse_scenario
from rackzone.values.scenario import CURVE_KEYS, VALUE_KEYS
from rackzone.web.checking import check_form
from rackzone.web.fields import describe_form
from rackzone.web.form import OPTION_KEYS, form_of
from rackzone.web.reading_fields import describe_reading
from rackzone.web.words import fault, in_page_words

EXAMPLE = (resources.files("rackzone") / "examples" / "aisle.toml").read_bytes()
UNUSUAL = """
rack = { tiers = 3, columns = 40, column_pitch = 0.55, tier_pitch = 1e-1, buffer_places = [1, 0, 2], io_height = -0.8, zones_from = "IO", depth = 2, fill = 0.85, bay_columns = 4, aisles = 6 }
lift = { speed = 4, acceleration = 3.5, transfer_time = 3, totes = 2 }
shuttle = { speed = 2, acceleration = 1, transfer_time = 0, cycle = "Single", depth_time = 1.5 }
controller = { lift_policy = "reroute", open_totes = 30 }
"""  # noqa: E501
DEMANDS = [
    "demand.curve = { slots = 0.005, orders = 0.009 }\nlayout.boundaries = [[8, 20], [0, 12], [0, 0]]",
    "demand.curve = { slots = 20, orders = 75 }\nlayout.rectangles = []",
    'demand.classes = [{ name = "é \\"1\\"", slots = 25, orders = 75 }, { name = "2", slots = 75, orders = 25 }]',
]


def checked(values):
    form = form_of(parse_scenario(EXAMPLE), "aisle.toml")
    return check_form(form.model_copy(update={"values": form.values | values}), None, "aisle.toml")


def test_every_value_and_reading_option_has_a_field():
    form, reading = describe_form(), describe_reading()
    keys = {field["key"] for part in (*form["sections"], form["controller"]) for field in part["fields"]}
    assert keys | {form["controller"]["key"], *CURVE_KEYS} == set(VALUE_KEYS)
    listed = [f"{role}_column" for role in reading["columns"]["orders"]]
    listed += [f"stock_{role}_column" for role in reading["columns"]["stock"]]
    assert sorted([*listed, *(field["key"] for field in reading["reading"])]) == sorted(OPTION_KEYS)
    units = {field["key"]: field["unit"] for part in form["sections"] for field in part["fields"]}
    assert [units[key] for key in ("rack.io_height", "lift.acceleration", "shuttle.depth_time")] == ["m", "m/s²", "s"]


@pytest.mark.parametrize("data", [EXAMPLE, *((UNUSUAL + demand).encode() for demand in DEMANDS)], ids=len)
def test_a_scenario_is_the_same_on_the_page_and_when_saved(data, tmp_path):
    form = form_of(parse_scenario(data), "a.toml")
    Path(tmp_path / "a.toml").write_bytes(data)
    Path(tmp_path / "saved.toml").write_text(form.to_toml(None), encoding="utf-8")
    original, shown = rz.load_scenario(tmp_path / "a.toml"), check_form(form, None, "a.toml").scenario
    assert shown == rz.load_scenario(tmp_path / "saved.toml")
    assert replace(shown, demand=original.demand) == original
    assert shown.demand.order_share([0.1, 0.6]) == pytest.approx(original.demand.order_share([0.1, 0.6]), rel=1e-12)


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("columns", "5,000", 5000),
        ("columns", " 5 000 ", 5000),
        ("column_pitch", "0,525", 0.525),
        ("column_pitch", "1.250", 1.25),
        ("io_height", "−0.8", -0.8),
        ("io_height", "", 0),
        ("buffer_places", "2", 2),
    ],
)
def test_numbers_are_read_as_planners_type_them(key, typed, value):
    assert getattr(checked({f"rack.{key}": typed}).scenario.rack, key) == value


def test_all_faults_are_found_at_once_and_placed():
    found = checked({"lift.speed": "5 m/s", "shuttle.speed": "", "layout.rectangles": "300×4"})
    assert {error["place"]: error["text"] for error in map(fault, found.faults)} == {
        "lift.speed": "'5 m/s' is not allowed. Give a number, without a unit.",
        "shuttle.speed": "Missing. Add it: the top speed, in m/s.",
        "layout.rectangles": "[300, 4] leaves the rack. Give [length, height] within [200, 40].",
    }
    assert found.rack.tiers == 40 and found.built is None


def test_flags_and_keys_are_called_by_their_labels():
    assert in_page_words("Check lift.speed and rack.depth in a.csv.") == "Check Lift “Speed” and “Depth” in a.csv."
    assert in_page_words("Name it with --sku-column, not '--sheet'.") == "Choose it under “SKU”, not '--sheet'."
    assert in_page_words("Else give --lines-column none.") == "Else set “Count of lines” = none."


def test_a_reading_option_s_error_stands_beside_it():
    for message in ("--from: no row is left.", "a.csv: --from: no row is left."):
        assert [fault(message)[key] for key in ("step", "place", "text")] == ["orders", "from", "No row is left."]
