"""`rackzone reslot`, and what it prints."""

from pathlib import Path
from typing import Annotated

import typer

import rackzone as rz
from rackzone.cli.flags import (
    HalfLifeDays,
    Jobs,
    Json,
    OpenTotes,
    OrderFile,
    Policy,
    ReviewDays,
    ScenarioFile,
    Seed,
    one_or_all,
    with_flags,
)
from rackzone.cli.present import present
from rackzone.cli.reading_flags import reading_flags
from rackzone.cli.terminal import progress_display, write
from rackzone.io.order_options import OrderOptions


@with_flags(reading=reading_flags)
def reslot(
    scenario: ScenarioFile,
    reading: OrderOptions,
    orders: OrderFile = None,
    moves: Annotated[int | None, typer.Option(metavar="N", help="At most so many; else those that repay.")] = None,
    previous: Annotated[Path | None, typer.Option(metavar="DIR", help="The last run's --out, to list changes.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the report and the lists here.")] = None,
    lift_policy: Policy = None,
    open_totes: OpenTotes = None,
    review_days: ReviewDays = None,
    half_life_days: HalfLifeDays = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    json: Json = False,
) -> None:
    """List the moves from today's stock (--stock) into the scenario's zones, best first, and what they buy."""
    aisle = rz.load_scenario(scenario, one_or_all(orders), reading)
    if out is not None:
        from rackzone.io.export import check_review_export

        check_review_export(aisle, out, previous)
    with progress_display() as progress:
        found = rz.reslot(
            aisle,
            moves=moves,
            previous=previous,
            lift_policy=lift_policy,
            open_totes=open_totes,
            review_days=review_days,
            half_life_days=half_life_days,
            seed=seed,
            jobs=jobs,
            progress=progress,
        )
    present(found, json, lambda found: _show(found, out is not None), out)


def _show(found: "rz.Reslotting", written: bool) -> None:
    from rackzone.cli.drawing import draw_table
    from rackzone.report.reslot_tables import move_table, week_table
    from rackzone.upkeep import wording

    write(wording.answer(found), "bold")
    for sentence in wording.details(found):
        write(sentence)
    draw_table(week_table(found))
    draw_table(move_table(found, 5))
    if not written:
        write("\nFor the lists and the report, add --out DIR.")
