"""What explains a measurement, what is dropped, and what is said where nothing does."""

import json
import tomllib
from dataclasses import replace

import pytest

import rackzone as rz
from rackzone.calibration.measured_aisle import as_measured
from rackzone.io.scenario_writer import scenario_text
from tests.calibration.aisles import REROUTE, TURN_AWAY, UNSTATED, figures_of, measured


@pytest.fixture(scope="module")
def short():
    return rz.calibrate(measured(REROUTE, throughput=409))


def test_one_shortfall_has_several_explanations(short):
    values = {key: value for each in short.explanations for key, value in each.values.items()}
    assert short.predicted == pytest.approx(494, abs=2) and short.verdict == "explained"
    # From an independent simulator that tracks every tote.
    assert values["lift.transfer_time"] == pytest.approx(4.32, abs=0.06)
    assert values["controller.open_totes"] == 20
    assert values["shuttle.speed"] == pytest.approx(0.87, abs=0.03)
    beliefs = [each.belief for each in short.explanations]
    assert beliefs == sorted(beliefs, reverse=True) and sum(beliefs) == pytest.approx(1)


def test_each_explanation_gives_the_measurement_in_a_simulation_of_its_own(short):
    for each in short.explanations:
        assert figures_of(REROUTE.with_values(each.values))["throughput"] == pytest.approx(409, rel=0.01)


def test_an_unbelievable_value_is_dropped_with_its_limits(short):
    dropped = {each.key: each for each in short.dropped}["shuttle.transfer_time"]
    assert dropped.reason == "unbelievable" and dropped.needed > 50 and dropped.limits == pytest.approx((5.6, 25.2))
    assert any("outside the believable 5.6 s to 25.2 s" in sentence for sentence in short.details())


def test_it_names_what_to_measure_next_and_the_reading_of_too_few_orders(short):
    assert short.measure_next in ("lift_utilisation", "shuttle_utilisation") and 15 < short.measure_next_worth < 70
    assert f"about {short.measure_next_worth:.0f} totes/h" in short.next_sentence()
    assert "waited for orders" in short.summary()
    assert json.loads(json.dumps(short.to_dict())) == short.to_dict()


@pytest.mark.parametrize(
    ("lift", "shuttles", "first", "parts"),
    [
        (0.999, 0.34, "lift.transfer_time", {"lift"}),
        (0.83, 0.34, "controller.open_totes", {"controller"}),
        (0.83, 0.65, "shuttle.speed", {"shuttle"}),
    ],
)
def test_the_utilisations_tell_the_causes_apart(lift, shuttles, first, parts):
    found = rz.calibrate(measured(REROUTE, throughput=409, lift_utilisation=lift, shuttle_utilisation=shuttles))
    assert list(found.explanations[0].values) == [first]
    assert {key.split(".")[0] for each in found.explanations for key in each.values} == parts


def test_the_lead_time_alone_shows_few_open_totes():
    found = rz.calibrate(measured(REROUTE, throughput=409, lead_time=94))
    assert [each.values for each in found.explanations] == [{"controller.open_totes": 20}]


def test_two_values_can_be_wrong_at_once_and_known_ones_stay():
    wrong = {"lift.transfer_time": 4.0, "shuttle.speed": 1.3}
    known = ["lift.speed", "lift.acceleration", "shuttle.transfer_time"]
    found = rz.calibrate(measured(REROUTE, **figures_of(REROUTE.with_values(wrong)), known=known))
    assert found.explanations[0].values == pytest.approx(wrong, rel=0.04)
    assert not {key for each in found.explanations for key in each.values} & set(known)


def test_an_unstated_controller_is_among_the_explanations():
    found = rz.calibrate(measured(UNSTATED, throughput=415))
    assert found.explanations[0].values == {"controller.lift_policy": "wait"}
    assert {each.values["controller.lift_policy"] for each in found.explanations} == {"turn-away", "wait", "reroute"}
    assert as_measured(found.scenario).scenario.controller.lift_policy == "wait"


def test_the_measurement_was_made_in_todays_layout():
    zoned = replace(TURN_AWAY, layout=rz.Layout([(115, 14), (160, 25)]))
    assert rz.calibrate(measured(zoned, throughput=556)).verdict == "agrees"
    assert rz.calibrate(measured(zoned, throughput=474)).verdict == "explained"
    assert rz.calibrate(measured(zoned, throughput=474, layout=rz.Layout())).verdict == "agrees"


@pytest.mark.parametrize("lifts", [{"lift.after_columns": [50, 150]}, {"lift.shared": True}], ids=str)
def test_other_lifts(lifts):
    sheet = REROUTE.with_values(lifts)
    figures = figures_of(sheet.with_values({"lift.transfer_time": 4.5}))
    found = rz.calibrate(measured(sheet, **figures, known=["lift.speed", "lift.acceleration", "shuttle.acceleration"]))
    assert found.explanations[0].values == pytest.approx({"lift.transfer_time": 4.5}, rel=0.04)


def test_a_shared_lift_is_never_taken_to_wait():
    found = rz.calibrate(measured(UNSTATED.with_values({"lift.shared": True}), throughput=260))
    assert {each.values["controller.lift_policy"] for each in found.explanations} == {"turn-away", "reroute"}


def test_a_measurement_that_agrees_needs_no_explanation():
    scenario = measured(REROUTE, throughput=482)
    found = rz.calibrate(scenario)
    assert found.verdict == "agrees" and not found.explanations and not found.warnings
    assert as_measured(scenario).scenario == REROUTE and "agrees" in as_measured(scenario).sentence
    assert as_measured(REROUTE) == (REROUTE, None)


@pytest.mark.parametrize(("throughput", "hint"), [(948, "half of it is 474"), (1422, "474 for each of 3"), (60, "")])
def test_a_measurement_that_nothing_explains_gets_the_likely_slips(throughput, hint):
    found = rz.calibrate(measured(TURN_AWAY.with_values({"rack.aisles": 3}), throughput=throughput))
    (warning,) = found.warnings
    assert found.verdict == "unexplained" and not found.explanations
    assert all(slip in warning for slip in ("in plus out", "all aisles together", "without enough orders", hint))


def test_a_throughput_above_the_data_sheets_is_doubted_though_it_can_be_explained():
    found = rz.calibrate(measured(TURN_AWAY, throughput=515))
    assert found.explanations and "in plus out" in found.warnings[0]


def test_a_lead_time_that_the_controller_does_not_have_is_named():
    found = rz.calibrate(measured(TURN_AWAY, lead_time=100))
    assert found.verdict == "unmeasured" and "lead time is not used" in found.warnings[0]


def test_a_second_question_is_answered_from_memory(short):
    assert rz.calibrate(measured(REROUTE, throughput=409)) is rz.calibrate(measured(REROUTE, throughput=409))


def test_totes_outside_their_zones_are_not_blamed_on_the_machines(cli):
    options = rz.OrderOptions(stock="synthetic_stock.csv")
    aisle = rz.load_scenario("aisle.toml", "synthetic_orders.csv", options)
    aisle = replace(aisle, controller=REROUTE.controller, layout=rz.Layout([(115, 14), (160, 25)]))
    as_it_lies = rz.reslot(aisle, moves=0).today_throughput
    assert as_it_lies < 0.93 * rz.simulate(aisle, cycles=20_000).throughput
    scenario = measured(aisle, throughput=round(as_it_lies))
    found = rz.calibrate(scenario)
    assert found.verdict == "agrees" and found.predicted == pytest.approx(as_it_lies, rel=0.01)

    # A result's scenario has other zones, and later another stock. It remembers those of the measurement.
    written = tomllib.loads(scenario_text(scenario, rz.Layout([(100, 20)]), "skus.csv"))["measured"]
    later = replace(aisle, layout=rz.Layout([(100, 20)]), measured=rz.Measured(**written))
    assert rz.calibrate(later).predicted == pytest.approx(found.predicted, rel=0.015)


@pytest.mark.parametrize(
    ("values", "remedy"),
    [
        ({"throughput": 0}, "above 0"),
        ({"throughput": "409"}, "Give a number"),
        ({"lift_utilisation": 83}, '"85%"'),
        ({"known": ["shuttle.sped"]}, "Did you mean 'shuttle.speed'"),
        ({"utilisation": 0.8}, "lift_utilisation"),
        ({"cycles": "cycles.csv"}, "give rows"),
        ({"cycles": [("crane", 1, 3.0)]}, "lift or shuttle"),
        ({"cycles": [("lift", 41, 3.0)]}, "ends at tier 40"),
        ({"layout": {"rectangles": [[500, 3]]}}, "leaves the rack"),
        ({"order_shares": [0.5, 0.5]}, "measured.layout"),
    ],
)
def test_bad_measurements_are_refused(values, remedy):
    with pytest.raises(rz.InputError, match="measured") as error:
        measured(REROUTE, **values)
    assert remedy in str(error.value)
