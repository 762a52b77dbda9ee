"""`rackzone reslot`: its flags, and what it prints."""

import inspect
from pathlib import Path
from typing import Annotated, Any

import typer

import rackzone as rz
from rackzone.cli.flags import (
    Detail,
    HalfLifeDays,
    Jobs,
    Json,
    OpenTotes,
    OrderFile,
    Policy,
    ReviewDays,
    Seed,
    one_or_all,
    report_flags,
    with_flags,
)
from rackzone.cli.present import present
from rackzone.cli.reading_flags import reading_flags
from rackzone.cli.terminal import progress_display, write
from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions

_SCENARIO = typer.Argument(metavar="SCENARIO", help="The rack and its zones. By default, those of --previous.")
_MOVES = typer.Option(metavar="N", help="List at most so many moves. By default, those that repay their time.")
_PREVIOUS = typer.Option(
    metavar="DIR", help="The last run's folder, or a zip of it. Its zones, codes and reading rules apply again."
)
_BETWEEN = typer.Option("--between-aisles", help="Allow moves from one aisle to another, to even their loads.")
_STOCK = typer.Option(metavar="FILE", help="Today's stock export, with a row for each tote and its location.")


def _reading_flags(**given: Any) -> OrderOptions:
    """The usual flags for reading files. Every review needs --stock, so the help page shows it among the first."""
    return reading_flags(**given)


_reading_flags.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [
        flag.replace(annotation=Annotated[str | None, _STOCK]) if name == "stock" else flag
        for name, flag in inspect.signature(reading_flags).parameters.items()
    ]
)


@with_flags(byline=report_flags, reading=_reading_flags)
def reslot(
    byline: dict[str, Any],
    reading: OrderOptions,
    scenario: Annotated[Path | None, _SCENARIO] = None,
    orders: OrderFile = None,
    previous: Annotated[Path | None, _PREVIOUS] = None,
    moves: Annotated[int | None, _MOVES] = None,
    between_aisles: Annotated[bool, _BETWEEN] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the report and the lists here.")] = None,
    detail: Detail = False,
    json: Json = False,
    lift_policy: Policy = None,
    open_totes: OpenTotes = None,
    review_days: ReviewDays = None,
    half_life_days: HalfLifeDays = None,
    seed: Seed = 0,
    jobs: Jobs = None,
) -> None:
    """List the moves that bring today's stock into the zones, and say what they gain.

    Example: rackzone reslot zones/scenario.toml --stock stock.csv --out may

    A month later: rackzone reslot --previous may --orders orders.csv --stock stock.csv --out june
    """
    if scenario is None and previous is None:
        raise InputError("SCENARIO is missing. Name the scenario's file, or the last review's folder with --previous.")
    site = rz.load_scenario(scenario, one_or_all(orders), reading, previous=previous)
    if out is not None:
        from rackzone.io.export import check_review_export

        check_review_export(site, out, previous)
    with progress_display() as progress:
        found = rz.reslot(
            site,
            moves=moves,
            previous=previous,
            between_aisles=between_aisles,
            lift_policy=lift_policy,
            open_totes=open_totes,
            review_days=review_days,
            half_life_days=half_life_days,
            seed=seed,
            jobs=jobs,
            progress=progress,
        )
    present(found, json, lambda found: _show(found, detail, out), out, detail=detail, byline=byline)


def _show(found: "rz.Reslotting", detail: bool, out: Path | None) -> None:
    from rackzone.cli.drawing import draw_table
    from rackzone.report import reslot_tables as tables
    from rackzone.upkeep import wording

    write(wording.answer(found), "bold")
    for sentence in wording.details(found) if detail else wording.essentials(found):
        write(sentence)
    if detail:
        for table in (
            tables.aisles_table,
            tables.week_table,
            tables.stock_table,
            tables.move_table,
            tables.change_table,
        ):
            draw_table(table(found))
    more = "" if detail else " For more here, add --detail."
    if out is None:
        write(f"\nNext: add --out DIR for the lists and the report.{more}")
    else:
        then = f", then make the moves of {out / 'moves.csv'} in order" if found.moves else ""
        write(f"\nNext: load {out / 'skus.csv'} into the WMS{wording.slot_list_to_load(found)}{then}.{more}")
