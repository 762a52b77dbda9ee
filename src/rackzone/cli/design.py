"""`rackzone design`: its flags, and what it prints."""

import functools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import rackzone as rz
from rackzone.cli.flags import Detail, Json, OrderFile, one_or_all, report_flags, search_flags, with_flags
from rackzone.cli.present import present
from rackzone.cli.reading_flags import reading_flags
from rackzone.cli.terminal import progress_display, say, write
from rackzone.io.order_options import OrderOptions

if TYPE_CHECKING:
    from rackzone.sizing.result import Sizing

TenderFile = Annotated[
    Path, typer.Argument(metavar="SCENARIO", help="The tender, as `rackzone init --example tender` writes it.")
]


@with_flags(search=search_flags, byline=report_flags, reading=reading_flags)
def design(
    scenario: TenderFile,
    search: dict[str, Any],
    byline: dict[str, Any],
    reading: OrderOptions,
    orders: OrderFile = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the report, designs.csv and the best design here.")
    ] = None,
    detail: Detail = False,
    json: Json = False,
) -> None:
    """Find the cheapest new system that has the slots, gives the throughput and fits the hall.

    Example: rackzone design tender.toml --out sizing

    The scenario's [design] section states the needs, the hall and the offers.
    """
    tender = rz.load_scenario(scenario, one_or_all(orders), reading)
    if out is not None:
        from rackzone.sizing.files import check_design_folder

        check_design_folder(out, tender.input_files)
    try:
        with progress_display() as progress:
            found = rz.design(tender, progress=progress, **search)
    except KeyboardInterrupt:
        if "storage" in search:
            say("Interrupted. The finished searches are stored, and the same command resumes.")
        raise
    present(found, json, functools.partial(_show, detail=detail, out=out), out, detail=detail, byline=byline)


def _show(found: "Sizing", detail: bool, out: Path | None) -> None:
    from rackzone.cli.drawing import draw_rack, draw_table
    from rackzone.model.evaluation import evaluate
    from rackzone.report.tables import zone_table
    from rackzone.sizing import tables, wording

    first, *rest = wording.answer(found)
    write(first, "bold")
    for paragraph in filter(None, (" ".join(rest), " ".join(wording.zoning(found)))):
        write(paragraph)
    draw_table(tables.offer_table(found))
    write()
    for sentence in (
        *wording.limits(found),
        *(wording.less_money(found) if detail else ()),
        *wording.more_money(found),
    ):
        write(sentence)
    if detail:
        if (best := found.best) is not None:
            zones = evaluate(best.scenario).zones
            draw_rack(best.scenario, best.layout, [zone.name for zone in zones])
            draw_table(zone_table(best.scenario, best.layout, zones))
        draw_table(tables.front_table(found))
        write("\n" + " ".join([*wording.front_end(found), wording.effort(found)]))
    if out is None:
        write("\nNext: add --out DIR for the report, with a picture of what more money buys.")
    elif found.best is not None:
        write(f"\nNext: open {out / 'report.html'}. Every other command opens the design as {out / 'scenario.toml'}.")
