"""A form holds any scenario, and gives it back."""

import tomllib
from dataclasses import replace
from importlib import resources
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rackzone as rz
from rackzone.messages import Mention, Message, flag, give, key
from rackzone.values.scenario import CURVE_KEYS, VALUE_KEYS
from rackzone.web.backend import open_work
from rackzone.web.checking import check_form
from rackzone.web.fields import describe_form
from rackzone.web.form import CODES, OPTION_KEYS, SECTION_FILES, Work
from rackzone.web.reading_fields import describe_reading
from rackzone.web.saving import work_to_toml
from rackzone.web.wording import fault

EXAMPLE = (resources.files("rackzone") / "examples" / "aisle.toml").read_bytes()
UNUSUAL = """
name = "Hall 2"
rack = { tiers = 3, columns = 40, column_pitch = 0.55, tier_pitch = 1e-1, buffer_places = [1, 0, 2], io_height = -0.8, zones_from = "IO", depth = 2, fill = 0.85, bay_columns = 4, aisles = 6 }
lift = { speed = 4, acceleration = 3.5, transfer_time = 3, totes = 2, after_columns = ["50%"], shared = true }
shuttle = { speed = 2, acceleration = 1, transfer_time = 0, cycle = "Single", depth_time = 1.5 }
controller = { lift_policy = "reroute", open_totes = 30 }
measured = { throughput = 1010, known = ["lift.speed"], cycles = [{ machine = "lift", target = 2, seconds = 6.4 }], layout = { rectangles = [[8, 2]] } }
"""  # noqa: E501
DEMANDS = [
    "demand.curve = { slots = 0.005, orders = 0.009 }\nlayout.boundaries = [[8, 20], [0, 12], [0, 0]]",
    "demand.curve = { slots = 20, orders = 75 }\nlayout.rectangles = []",
    'demand.classes = [{ name = "é \\"1\\"", slots = 25, orders = 75 }, { name = "2", slots = 75, orders = 25 }]',
]


def checked(values):
    form = Work(**open_work(EXAMPLE, "aisle.toml")).form
    return check_form(form.model_copy(update={"values": form.values | values}), None, None, "aisle.toml")


def test_every_value_and_reading_option_has_a_field():
    form, reading = describe_form(), describe_reading()
    fields = [field for part in (*form["sections"], form["controller"], form["upkeep"]) for field in part["fields"]]
    keys = {field["key"] for field in (*fields, *form["naming"], *form["measured"], *form["codes"])}
    assert keys | {form["controller"]["key"], *CURVE_KEYS, *SECTION_FILES.values(), CODES} >= set(VALUE_KEYS)
    options = [field["option"] for file in reading["reading"].values() for part in file.values() for field in part]
    assert sorted(options) == sorted(OPTION_KEYS)
    units = {field["key"]: field["unit"] for part in form["sections"] for field in part["fields"]}
    assert [units[key] for key in ("rack.io_height", "lift.acceleration", "shuttle.depth_time")] == ["m", "m/s²", "s"]


@pytest.mark.parametrize("data", [EXAMPLE, *((UNUSUAL + demand).encode() for demand in DEMANDS)], ids=len)
def test_a_scenario_is_the_same_on_the_page_and_when_saved(data, tmp_path):
    work = Work(**open_work(data, "a.toml"))
    Path(tmp_path / "a.toml").write_bytes(data)
    Path(tmp_path / "saved.toml").write_text(work_to_toml(work), encoding="utf-8")
    original, shown = rz.load_scenario(tmp_path / "a.toml"), check_form(work.form, None, None, "a.toml").scenario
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


def test_a_measured_figure_may_have_a_thousands_separator():
    typed = {"throughput": "1,010", "lead_time": "1.200", "lift_utilisation": "83,5%", "shuttle_utilisation": "0,345"}
    found = checked({f"measured.{key}": text for key, text in typed.items()}).scenario.measured
    assert list(found.figures.values()) == [1010, 0.835, 0.345, 1200]


def test_a_table_without_fields_is_saved_as_it_came():
    data = EXAMPLE + b'[design]\nthroughput = 900\n[[design.offers]]\nname = "A"\n'
    saved = work_to_toml(Work(**open_work(data, "a.toml")))
    assert tomllib.loads(saved)["design"] == {"throughput": 900, "offers": [{"name": "A"}]}


def test_all_faults_are_found_at_once_and_placed():
    found = checked({"lift.speed": "5 m/s", "shuttle.speed": "", "layout.rectangles": "300×4"})
    assert {error.place: error.text for error in found.faults} == {
        "lift.speed": "'5 m/s' is not allowed. Give a number, without a unit.",
        "shuttle.speed": "Missing. Add it: the top speed, in m/s.",
        "layout.rectangles": "[300, 4] leaves the rack. Give [length, height] within [200, 40].",
    }
    assert found.rack.tiers == 40 and found.built is None


def test_the_page_calls_a_setting_by_its_label_and_leaves_the_users_words_alone():
    remedy = ("For '--sheet', ", give("demand.issues", "negative"), Mention(", as in a terminal"), ".")
    message = Message(("Check ", key("lift.speed"), "."), remedy, flag("demand.from"), "a.csv")
    assert message == "a.csv: --from: Check lift.speed. For '--sheet', give --issues negative, as in a terminal."
    text = "Check “Lift speed”. For '--sheet', set “Sign of the picks” to “negative”."
    assert fault(message, "demand") == ("demand.from", f"a.csv: {text}", f"First day: a.csv: {text}")


TYPED = st.sampled_from(["", "0", "7", "-3", "0.85", "85%", "fast", 'é "x" \\', "1, 2"])
NAMES = st.text(st.characters(codec="utf-8"), max_size=6)
FILES = st.lists(st.builds(lambda name: {"name": name}, st.sampled_from(["a.csv", "C:\\data\\b 1.xlsx"])), max_size=2)
LAYOUTS = st.sampled_from([{"rectangles": []}, {"rectangles": [[9, 4], [20, 8]]}, {"boundaries": [[8, 9], [0, 3]]}])
CHANGES = {
    **dict.fromkeys(("rack.tiers", "rack.fill", "lift.speed", "rack.location_code", "controller.open_totes"), TYPED),
    **dict.fromkeys(("upkeep.review_days", "upkeep.half_life_days", "rack.max_fill"), TYPED),
    "rack.side_codes": st.sampled_from(["", "01, 02", "A"]),
    **dict.fromkeys(CURVE_KEYS, st.sampled_from(["", "10", "90", "0.5", "many"])),
    "controller.lift_policy": st.sampled_from(["", "unknown", "wait", "reroute", "turn-away"]),
    "layout.rectangles": st.sampled_from(["", "no zoning", "9×4, 20×8", "9×"]),
}
SHARES = st.sampled_from(["", "50", "x"])
FORMS = {
    "values": st.fixed_dictionaries({}, optional=CHANGES),
    "kind": st.sampled_from(["classes", "curve", "orders"]),
    "classes": st.lists(st.fixed_dictionaries({"name": st.sampled_from("AB"), "slots": SHARES, "orders": SHARES})),
    "options": st.fixed_dictionaries({}, optional={"where": st.just("a=1\nb!=2"), "sku_column": st.just("3")}),
    "orders": FILES,
    "stock": FILES.map(lambda files: files[:1]),
}


@settings(max_examples=80)
@given(
    st.fixed_dictionaries({}, optional=FORMS),
    LAYOUTS,
    st.lists(st.fixed_dictionaries({"name": NAMES, "layout": LAYOUTS}), max_size=3),
    st.dictionaries(st.sampled_from(["zones", "moves", "day"]), NAMES.filter(bool)),
)
def test_any_state_saves_and_reopens_the_same(changes, layout, pins, others):
    def typed(work):
        work["form"]["values"] = {key: text for key, text in work["form"]["values"].items() if text}
        return work | {"layout": Work.model_validate(work).shown}

    form = open_work(EXAMPLE, "a.toml")["form"]
    form |= changes | {"values": form["values"] | changes.get("values", {})}
    work = {"form": form, "layout": layout, "pins": pins, "settings": others, "previous": [], "found": "{}"}
    assert typed(open_work(work_to_toml(Work.model_validate(work)).encode(), "a.toml")) == typed(work)
