"""The commands. Each imports what it needs when it runs, so that `--help` is quick."""

import functools
import math
import time
from pathlib import Path
from typing import Annotated, Any

import typer

import rackzone as rz
from rackzone.cli.calibrate import calibrate
from rackzone.cli.design import design
from rackzone.cli.flags import (
    Detail,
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
    parse_cuts,
    parse_vary,
    report_flags,
    search_flags,
    with_flags,
)
from rackzone.cli.plain_help import PlainTyper
from rackzone.cli.present import import_plotting_beside, present, print_found
from rackzone.cli.reading_flags import reading_flags
from rackzone.cli.replay import replay
from rackzone.cli.reslot import reslot
from rackzone.cli.serve import serve
from rackzone.cli.terminal import progress_display, say, write
from rackzone.io.order_options import OrderOptions

_START, _JOBS, _CLOSER = "To start", "The main jobs", "For a closer look"  # the groups of commands in the help
_START_AND_EXIT = 0.5  # s
_BEFORE_THE_REPORT = 0.85  # of the time left; the rest is for the report's own simulations

app = PlainTyper(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,  # its tracebacks could show a storage password
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"rackzone {rz.__version__}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Which zones to draw in a shuttle warehouse's aisle, what they gain, and how sure that is.

    Start with: rackzone init && rackzone optimize aisle.toml
    """


app.command(rich_help_panel=_START)(serve)


@app.command(rich_help_panel=_START)
def init(
    file: Annotated[Path, typer.Argument(metavar="[FILE]", help="The scenario to write.")] = Path("aisle.toml"),
    with_orders: Annotated[bool, typer.Option("--with-orders", help="Add synthetic orders and stock.")] = False,
    example: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="paper: the paper's aisle. modern: several double-deep aisles. two-lifts: two shared lifts. "
            "own-codes: a site with its own location codes. tender: a tender for `rackzone design`.",
        ),
    ] = "paper",
) -> None:
    """Write a commented scenario to edit. Never overwrites a file."""
    from rackzone.io.examples import first_command, write_example

    written = write_example(file, with_orders, example)
    stock = f" --stock {written[2]}" if with_orders and first_command(example) == "optimize" else ""
    orders = f" --orders {written[1]}{stock}" if with_orders else ""
    write(f"Wrote {', '.join(map(str, written))}. Next: rackzone {first_command(example)} {file}{orders} --out results")


@app.command(rich_help_panel=_JOBS)
@with_flags(search=search_flags, byline=report_flags, reading=reading_flags)
def optimize(
    scenario: ScenarioFile,
    search: dict[str, Any],
    byline: dict[str, Any],
    reading: OrderOptions,
    orders: OrderFile = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the report and the lists here.")] = None,
    detail: Detail = False,
    json: Json = False,
) -> None:
    """Find the best zones for an aisle, what they gain, and how sure that is.

    Example: rackzone optimize aisle.toml --orders orders.csv --out results

    A first run needs no more than that. The groups of flags at the end are for files that are read wrongly.
    """
    started, end = time.monotonic(), None
    aisle = rz.load_scenario(scenario, one_or_all(orders), reading)
    from rackzone.cli.first_run import compiling_beside

    with compiling_beside(aisle, search):
        from rackzone.cli.result_view import show_result
        from rackzone.io.export import check_export, export_seconds, holds_results

        if out is not None:
            check_export(aisle, out)
            import_plotting_beside()
        if 0 < search.get("timeout", 0) < math.inf:  # it is for the whole command; `optimize` refuses any other
            end = started + search["timeout"] - _START_AND_EXIT - (0 if out is None else export_seconds(aisle))
            search["timeout"] = max(end - time.monotonic(), 1e-3) * (1 if out is None else _BEFORE_THE_REPORT)
        with progress_display() as progress:
            result = rz.optimize(aisle, progress=progress, **search)
    keep_earlier = out is not None and result.stopped == "interrupt" and holds_results(out)
    view = functools.partial(show_result, detail=detail)
    present(result, json, view, None if keep_earlier else out, end, detail=detail, byline=byline)
    if keep_earlier:
        say(f"The search was interrupted, so the earlier results in {out} are kept.")
        raise typer.Exit(130)


app.command(rich_help_panel=_JOBS)(calibrate)
app.command(rich_help_panel=_JOBS)(reslot)
app.command(rich_help_panel=_JOBS)(design)


@app.command(rich_help_panel=_CLOSER)
@with_flags(byline=report_flags, reading=reading_flags)
def evaluate(
    scenario: ScenarioFile,
    byline: dict[str, Any],
    reading: OrderOptions,
    orders: OrderFile = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write its report and lists here.")] = None,
    review_days: ReviewDays = None,
    half_life_days: HalfLifeDays = None,
    json: Json = False,
) -> None:
    """Give the formula's figures for the scenario's layout, or for no zoning if it has none.

    Example: rackzone evaluate aisle.toml
    """
    from rackzone.cli.views import show_evaluation
    from rackzone.model.evaluation import evaluate as by_formula

    aisle = rz.load_scenario(scenario, one_or_all(orders), reading)
    present(by_formula(aisle.reviewed(review_days, half_life_days)), json, show_evaluation, out, byline=byline)


@app.command(rich_help_panel=_CLOSER)
@with_flags(reading=reading_flags)
def simulate(
    scenario: ScenarioFile,
    reading: OrderOptions,
    orders: OrderFile = None,
    lift_policy: Policy = None,
    open_totes: OpenTotes = None,
    review_days: ReviewDays = None,
    half_life_days: HalfLifeDays = None,
    cycles: Annotated[int | None, typer.Option(metavar="N", help="Totes to count; 2 million by default.")] = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    json: Json = False,
) -> None:
    """Simulate the scenario's layout, or no zoning if it has none.

    Example: rackzone simulate aisle.toml --lift-policy reroute --open-totes 50
    """
    from rackzone.cli.views import show_simulation

    aisle = rz.load_scenario(scenario, one_or_all(orders), reading)
    aisle = aisle.reviewed(review_days, half_life_days)
    found = rz.simulate(aisle, lift_policy=lift_policy, open_totes=open_totes, cycles=cycles, seed=seed, jobs=jobs)
    present(found, json, show_simulation)


app.command(rich_help_panel=_CLOSER)(replay)


@app.command(rich_help_panel=_CLOSER)
@with_flags(reading=reading_flags)
def classify(
    orders: Annotated[list[Path], typer.Argument(metavar="ORDERS...", help="Order exports, a folder or a zip.")],
    reading: OrderOptions,
    by: Annotated[str, typer.Option(metavar="slots|orders", help="What the cut-offs are shares of.")] = "slots",
    cuts: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="Cumulative shares: 20,50 of slots or 80,95 of orders by default."),
    ] = None,
    json: Json = False,
) -> None:
    """Show what an order file holds: how it was read, its demand curve and its ABC classes.

    Example: rackzone classify orders.csv
    """
    from rackzone.advice.classification import check_cuts
    from rackzone.cli.views import show_classification

    basis: Any = by
    shares = check_cuts(parse_cuts(cuts), by)
    present(rz.classify(rz.read_orders(one_or_all(orders), reading), shares, by=basis), json, show_classification)


@app.command(rich_help_panel=_CLOSER)
@with_flags(search=search_flags, reading=reading_flags)
def study(
    scenario: ScenarioFile,
    vary: Annotated[list[str], typer.Option(metavar="KEY=A,B", help="Such as rack.tiers=20,30,40. Repeatable.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="For results.csv and the journal.")],
    search: dict[str, Any],
    reading: OrderOptions,
    orders: OrderFile = None,
    json: Json = False,
) -> None:
    """Optimise every combination of some scenario values. If it is stopped, the same command resumes it.

    Example: rackzone study aisle.toml --vary rack.tiers=20,30,40 --out study
    """
    from rackzone.cli.views import StudyTable, show_study

    grid, aisle = parse_vary(vary), rz.load_scenario(scenario, one_or_all(orders), reading)
    try:
        with progress_display() as progress:
            table = rz.study(aisle, grid, out=out, progress=progress, **search)
    except KeyboardInterrupt:
        say("Interrupted. The finished cases are stored, and the same command resumes.")
        raise
    print_found(StudyTable(aisle, list(grid), table), json, show_study, told=table.attrs["warnings"])
    say(f"Wrote {out / 'results.csv'}.")
