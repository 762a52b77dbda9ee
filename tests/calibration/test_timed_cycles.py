"""The sheet of timed cycles: writing it, reading it back, and the drives that it shows."""

import csv
import zipfile
from pathlib import Path

import numpy as np
import pytest

import rackzone as rz
from rackzone.calibration.timed_cycles import fit_timed_cycles
from rackzone.calibration.wording import how_to_time
from rackzone.io.sheets import Listing, write_xlsx
from rackzone.io.timed_cycles import read_timed_cycles
from studies.aisles import random_aisle
from tests.calibration.aisles import REROUTE, TURN_AWAY, figures_of, measured, stopwatch

SLOW = {"lift.transfer_time": 3.6, "lift.speed": 4.0, "shuttle.speed": 1.6, "shuttle.transfer_time": 10.0}
TRUE = TURN_AWAY.with_values(SLOW)


@pytest.fixture(scope="module")
def times():
    return stopwatch(TRUE, TURN_AWAY)


@pytest.mark.parametrize("seed", range(5))
def test_times_rounded_to_a_tenth_give_the_throughput_within_one_per_cent(seed):
    random = np.random.default_rng(seed)
    sheet = random_aisle(random)
    drives = {f"{name}.{key}": value for name in ("lift", "shuttle") for key, value in getattr(sheet, name)}
    keys = [key for key in drives if key.endswith(("speed", "acceleration", "transfer_time"))]
    true = sheet.with_values({key: drives[key] * random.uniform(0.6, 1.5) for key in keys})
    found = rz.calibrate(measured(sheet, cycles=stopwatch(true, sheet)))
    (only,) = found.explanations
    assert rz.evaluate(only.scenario).throughput == pytest.approx(rz.evaluate(true).throughput, rel=0.01)
    assert not found._timing.odd_times and not found._timing.scattered


def test_the_whole_sheet_separates_all_values(times):
    timing = fit_timed_cycles(TURN_AWAY, rz.Measured(cycles=times).timed, ())
    assert {key: timing.values[key] for key in SLOW} == pytest.approx(SLOW, rel=0.04) and not timing.inseparable


def test_long_rides_cannot_separate_acceleration_from_transfer_time(times):
    found = rz.calibrate(measured(TURN_AWAY, cycles=[row for row in times if row[0] == "shuttle" and row[1] > 10]))
    assert found.explanations[0].values["shuttle.speed"] == pytest.approx(1.6, rel=0.01)
    assert "could not separate the shuttle's transfer time and the shuttles' acceleration" in found.summary()


def test_the_data_sheets_own_times_change_nothing():
    found = rz.calibrate(measured(TURN_AWAY, cycles=stopwatch(TURN_AWAY, TURN_AWAY)))
    assert found.verdict == "agrees" and not found.explanations


def test_the_noise_of_a_stopwatch_is_no_finding():
    exact = [(each.target, each.predicted) for each in rz.calibrate(TURN_AWAY).cycles if each.machine == "lift"]
    noise = (0.1, -0.06, 0.05, 0.06, -0.05, -0.01)
    rows = [("lift", tier, seconds + 1.2 + error) for (tier, seconds), error in zip(exact, noise, strict=True)]
    timing = fit_timed_cycles(TURN_AWAY, rz.Measured(cycles=rows).timed, ())
    assert timing.values == pytest.approx({"lift.transfer_time": 4.0}, abs=0.05)


def test_with_two_stations_the_lift_to_time_and_the_shuttles_start_are_named():
    said = " ".join(how_to_time(rz.calibrate(TURN_AWAY.with_values({"lift.after_columns": [10, 120]}))))
    assert "the input lift after column 10" in said and "target is a tier" in said
    assert "buffer after column 10 for columns 10, " in said and "buffer after column 120 for column 200." in said


def test_repeats_are_averaged(times):
    repeated = [(machine, target, seconds + error) for machine, target, seconds in times for error in (-0.2, 0.2)]
    once, twice = (rz.calibrate(measured(TURN_AWAY, cycles=rows)) for rows in (times, repeated))
    assert twice.explanations[0].values == pytest.approx(once.explanations[0].values, rel=0.01) and not twice.warnings


@pytest.mark.parametrize(("row", "factor"), [(0, 1.5), (2, 10), (4, 0.7), (5, 1.5), (6, 10), (9, 0.7), (11, 1.5)])
def test_a_time_far_off_the_others_is_named_and_left_out(times, row, factor):
    slipped = [(*cycle[:2], cycle[2] * (factor if n == row else 1)) for n, cycle in enumerate(times)]
    timing = fit_timed_cycles(TURN_AWAY, rz.Measured(cycles=slipped).timed, ())
    assert [tuple(odd.cycle) for odd in timing.odd_times] == [slipped[row]]
    fitted = TURN_AWAY.with_values(timing.values)
    assert rz.evaluate(fitted).throughput == pytest.approx(rz.evaluate(TRUE).throughput, rel=0.01)


def test_times_in_another_unit_are_doubted(times):
    found = rz.calibrate(measured(TURN_AWAY, cycles=[(*cycle[:2], cycle[2] * 10) for cycle in times]))
    assert any("in seconds" in warning for warning in found.warnings)


def test_a_known_value_is_not_fitted(times):
    found = rz.calibrate(measured(TURN_AWAY, cycles=times, known=["lift.acceleration", "shuttle.acceleration"]))
    assert found.explanations[0].values == pytest.approx(SLOW, rel=0.02)


def test_timed_drives_leave_the_rest_to_the_controller(times):
    figures = figures_of(REROUTE.with_values(SLOW | {"controller.open_totes": 20}), ["throughput"])
    (only,) = rz.calibrate(measured(REROUTE, cycles=times, **figures)).explanations
    assert only.values["controller.open_totes"] == 20 and "as they were timed" in only.in_words()


def test_the_cycles_start_at_the_io_point_and_at_the_nearest_station():
    aisle = TURN_AWAY.with_values({"rack.io_height": 4.0, "lift.after_columns": [100]})
    cycles = rz.calibrate(aisle).cycles
    assert [(cycle.target, cycle.predicted) for cycle in (cycles[0], cycles[6], cycles[-1])] == [
        (11, 2.8),
        (100, 10.4),
        (1, 60.4),
    ]


def test_a_tiny_rack_has_fewer_cycles():
    aisle = TURN_AWAY.with_values({"rack.tiers": 1, "rack.columns": 3})
    assert [cycle.target for cycle in rz.calibrate(aisle).cycles] == [1, 1, 2, 3]


@pytest.mark.parametrize(
    "text",
    [
        "machine,target,predicted,seconds\nlift,3,4.15,4.5\n\nlift,9,5.5,\nshuttle,200,110.4,110.5\n",
        "Timed on Monday\n\nMachine;Target;Predicted;Seconds;Notes\nLift;3;4,15;4,5;ok\nSHUTTLE;200;110,4;110,5;\n",
        "seconds\tmachine\ttarget\n4.5 s\tlift\t3.0\n-\tlift\t9\n1:50.5\tshuttle\t200\n",
        "machine,target,seconds,seconds 2\nlift,3,,4.500\nshuttle,200,110.5,n/a\n",
    ],
)
def test_a_sheet_is_read_however_it_was_saved(tmp_path, text):
    (tmp_path / "cycles.csv").write_text(text, encoding="utf-16")
    assert read_timed_cycles(tmp_path / "cycles.csv").rows == (("lift", 3, 4.5), ("shuttle", 200, 110.5))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("lift,3,4.15,slow", "row 3, column 'seconds': 'slow' is no time"),
        ("lift,3,4.15,04. Mai", "made a date of it"),
        ("lift,3,4.15,-4", "is no time"),
        ("lift,3,4.15,4,5", "Write 4.5 with a decimal point"),
        ("crane,3,4.15,4", "is no machine"),
        ("lift,2.5,4.15,4", "no tier or column"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, row, message):
    (tmp_path / "cycles.csv").write_text(f"machine,target,predicted,seconds\nlift,1,2.8,3\n{row}\n")
    with pytest.raises(rz.InputError, match=r"cycles\.csv") as error:
        read_timed_cycles(tmp_path / "cycles.csv")
    assert message in str(error.value)


def test_from_the_blank_sheet_to_the_fitted_drives(cli, times):
    run = cli("calibrate aisle.toml --out timing")
    assert run.code == 0 and 'cycles = "timing/cycles.csv"' in run.out
    with Path("timing/cycles.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["machine", "target", "predicted", "seconds"] and len(rows) == 12
    assert "cycles.csv, cycles.xlsx" in cli("calibrate aisle.toml --out timing").err  # blank ones are written anew

    with Path("aisle.toml").open("a") as file:
        file.write('\n[measured]\ncycles = "timing/cycles.csv"\n')
    assert "no times" in cli("calibrate aisle.toml").err
    filled = [header, *([*row[:3], seconds] for row, (*_, seconds) in zip(rows, times, strict=True))]
    Path("timing/cycles.csv").write_text("".join(",".join(map(str, row)) + "\r\n" for row in filled), newline="")
    write_xlsx(Path("timing/cycles.xlsx"), Listing.of(filled))
    before = {name: Path("timing", name).read_bytes() for name in ("cycles.csv", "cycles.xlsx")}

    found = cli("calibrate aisle.toml --out timing --json").json
    assert found["explanations"][0]["values"]["lift.transfer_time"] == pytest.approx(3.6, abs=0.06)
    assert before == {name: Path("timing", name).read_bytes() for name in before}
    assert zipfile.is_zipfile("timing/cycles.xlsx")
    assert read_timed_cycles(Path("timing/cycles.xlsx")) == read_timed_cycles(Path("timing/cycles.csv"))


@pytest.mark.parametrize("text", ["machine,target,predicted,seconds\r\nlift,1,2.8,3.1\r\n", "my own notes", ""])
def test_a_sheet_that_somebody_wrote_in_is_never_overwritten(tmp_path, text):
    (tmp_path / "cycles.csv").write_bytes(text.encode())
    written = rz.export(rz.calibrate(TURN_AWAY), tmp_path)
    assert [path.name for path in written] == ["calibration.json", "cycles.xlsx"]
    assert (tmp_path / "cycles.csv").read_bytes() == text.encode()


def test_another_file_of_the_answers_name_is_refused(tmp_path):
    (tmp_path / "calibration.json").write_text("{}")
    with pytest.raises(rz.InputError, match="would be overwritten"):
        rz.export(rz.calibrate(TURN_AWAY), tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["calibration.json"]
