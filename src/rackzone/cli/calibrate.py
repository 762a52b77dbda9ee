"""`rackzone calibrate`: its flags, and what it prints."""

import functools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import rackzone as rz
from rackzone.cli.flags import (
    Detail,
    HalfLifeDays,
    Json,
    OpenTotes,
    OrderFile,
    Policy,
    ReviewDays,
    ScenarioFile,
    one_or_all,
    with_flags,
)
from rackzone.cli.present import present
from rackzone.cli.reading_flags import reading_flags
from rackzone.cli.terminal import progress_display, write
from rackzone.io.order_options import OrderOptions

if TYPE_CHECKING:
    from rackzone.calibration.result import Calibration


@with_flags(reading=reading_flags)
def calibrate(
    scenario: ScenarioFile,
    reading: OrderOptions,
    orders: OrderFile = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the explanations and a sheet of cycles to time here.")
    ] = None,
    detail: Detail = False,
    lift_policy: Policy = None,
    open_totes: OpenTotes = None,
    review_days: ReviewDays = None,
    half_life_days: HalfLifeDays = None,
    json: Json = False,
) -> None:
    """Explain why the real aisle differs from its data sheet, and say what to measure next.

    It reads the figures in the scenario's table "measured". Without any, it gives the data sheet's throughput.

    Example: rackzone calibrate aisle.toml --out timing
    """
    from rackzone.calibration.measured_aisle import calibrate as explain

    aisle = rz.load_scenario(scenario, one_or_all(orders), reading).reviewed(review_days, half_life_days)
    with progress_display() as progress:
        found = explain(aisle, lift_policy=lift_policy, open_totes=open_totes, progress=progress)
    present(found, json, functools.partial(_show, detail=detail, file=scenario, out=out), out, detail=detail)


def _show(found: "Calibration", detail: bool, file: Path, out: Path | None) -> None:
    from rackzone.cli.drawing import draw_table
    from rackzone.report.tables import Table

    write(found.headline(), "bold")
    if (table := Table(*found.table())).rows:
        draw_table(table)
    write()
    for sentence in found.sentences():
        write(sentence)
    if detail:
        if found.details():
            write("\nWhat was dropped, and why", "bold")
        for sentence in found.details():
            write(sentence)
        rows = [[cycle.machine, str(cycle.target), f"{cycle.predicted:.2f}"] for cycle in found.cycles]
        draw_table(Table("Test cycles by the data sheet", ["Machine", "Tier or column", "Seconds"], rows))
        write()
    elif found.dropped:
        write("Other causes were tried and dropped; --detail says why.")
    write(_next_step(found, file, out))


def _next_step(found: "Calibration", file: Path, out: Path | None) -> str:
    from rackzone.calibration.wording import how_to_time

    if out is not None and not found.measured.timed:
        return (
            f"{' '.join(how_to_time(found))}\n"
            "Fill in the seconds of cycles.csv or cycles.xlsx, and name that file under [measured] in "
            f'{file}: cycles = "{_from_scenario(out / "cycles.csv", file)}"'
        )
    if found.verdict == "unmeasured":
        return f"Next: add [measured] with throughput = … to {file}, or add --out DIR for a sheet of cycles to time."
    if found.verdict == "unexplained":
        return "Next: check the measurement against the warning, and run this again."
    sheet = "Add --out DIR for the sheet of test cycles. " if found.measure_next == "cycles" and not out else ""
    return f"{sheet}Next: rackzone optimize, with the same file and flags, draws zones for this aisle."


def _from_scenario(sheet: Path, file: Path) -> str:
    """A scenario's paths start at its own folder."""
    sheet, folder = sheet.resolve(), file.resolve().parent
    return (sheet.relative_to(folder) if sheet.is_relative_to(folder) else sheet).as_posix()
