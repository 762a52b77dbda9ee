"""The commands. Each imports what it needs when it runs, so that `--help` is quick."""

import math
import time
from pathlib import Path
from typing import Annotated, Any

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
    parse_cuts,
    parse_vary,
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


app.command()(serve)


@app.command()
def init(
    file: Annotated[Path, typer.Argument(metavar="[FILE]", help="The scenario to write.")] = Path("aisle.toml"),
    with_orders: Annotated[bool, typer.Option("--with-orders", help="Add synthetic orders and stock.")] = False,
    example: Annotated[
        str, typer.Option(metavar="paper|modern", help="The paper's aisle, or several double-deep ones.")
    ] = "paper",
) -> None:
    """Write a commented scenario to edit. Never overwrites a file."""
    from rackzone.io.examples import write_example

    written = write_example(file, with_orders, example)
    orders = f" --orders {written[1]}" if with_orders else ""
    write(f"Wrote {', '.join(map(str, written))}. Next: rackzone optimize {file}{orders}")


@app.command()
@with_flags(reading=reading_flags)
def evaluate(
    scenario: ScenarioFile,
    reading: OrderOptions,
    orders: OrderFile = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write its report and lists here.")] = None,
    review_days: ReviewDays = None,
    half_life_days: HalfLifeDays = None,
    json: Json = False,
) -> None:
    """The model's figures for the scenario's layout, or for no zoning without one."""
    from rackzone.cli.views import show_evaluation

    aisle = rz.load_scenario(scenario, one_or_all(orders), reading)
    present(rz.evaluate(aisle.reviewed(review_days, half_life_days)), json, show_evaluation, out)


@app.command()
@with_flags(search=search_flags, reading=reading_flags)
def optimize(
    scenario: ScenarioFile,
    search: dict[str, Any],
    reading: OrderOptions,
    orders: OrderFile = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the report and the lists here.")] = None,
    detail: Annotated[bool, typer.Option("--detail", help="Add each zone count and other zonings.")] = False,
    json: Json = False,
) -> None:
    """Find the best zones for the aisle's controller, or compare them where none is stated."""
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
    present(result, json, lambda found: show_result(found, detail), None if keep_earlier else out, end)
    if keep_earlier:
        say(f"The search was interrupted, so the earlier results in {out} are kept.")
        raise typer.Exit(130)


app.command()(reslot)


@app.command()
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
    """Simulate the scenario's layout, or no zoning without one."""
    from rackzone.cli.views import show_simulation

    aisle = rz.load_scenario(scenario, one_or_all(orders), reading)
    aisle = aisle.reviewed(review_days, half_life_days)
    found = rz.simulate(aisle, lift_policy=lift_policy, open_totes=open_totes, cycles=cycles, seed=seed, jobs=jobs)
    present(found, json, show_simulation)


app.command()(replay)


@app.command()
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
    """What an order file holds: columns chosen, rows dropped, demand curve and ABC classes."""
    from rackzone.advice.classification import check_cuts
    from rackzone.cli.views import show_classification

    basis: Any = by
    shares = check_cuts(parse_cuts(cuts), by)
    present(rz.classify(rz.read_orders(one_or_all(orders), reading), shares, by=basis), json, show_classification)


@app.command()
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
    """Optimise every combination of some scenario values. The same command resumes."""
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
