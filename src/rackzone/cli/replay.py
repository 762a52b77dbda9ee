"""`rackzone replay`: its flags, and what it prints."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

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
    ScenarioFile,
    Seed,
    one_or_all,
    report_flags,
    with_flags,
)
from rackzone.cli.present import present
from rackzone.cli.reading_flags import reading_flags
from rackzone.cli.terminal import console, write
from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from rackzone.messages import Message, flag

if TYPE_CHECKING:
    from rackzone.replays.outcome import Replay

_BARS, _PLAIN_BARS = " ▁▂▃▄▅▆▇█", " ..::||##"
_WIDTH, _ROWS = 72, 3  # characters, for each layout


@with_flags(byline=report_flags, reading=reading_flags)
def replay(
    scenario: ScenarioFile,
    byline: dict[str, Any],
    reading: OrderOptions,
    orders: OrderFile = None,
    day: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="The day; the busiest by default.")] = None,
    growth: Annotated[str, typer.Option(metavar="FACTOR", help="Scale the day: 1.2 or +20% is a fifth more.")] = "1",
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write its report here.")] = None,
    detail: Detail = False,
    json: Json = False,
    lift_policy: Policy = None,
    open_totes: OpenTotes = None,
    review_days: ReviewDays = None,
    half_life_days: HalfLifeDays = None,
    seed: Seed = 0,
    jobs: Jobs = None,
) -> None:
    """Run one day's real lines at their own times, with the scenario's layout and with no zoning.

    Example: rackzone replay results/scenario.toml --open-totes 50 --growth +20% --out peak
    """
    factor = _factor(growth)
    aisle = rz.load_scenario(scenario, one_or_all(orders), reading).reviewed(review_days, half_life_days)
    found = rz.replay(
        aisle, day=day, growth=factor, lift_policy=lift_policy, open_totes=open_totes, seed=seed, jobs=jobs
    )
    present(found, json, lambda found: _show(found, detail), out, detail=detail, byline=byline)


def _factor(text: str) -> float:
    """A share needs its sign, as 120% could be meant either way."""
    given = text.strip().replace(",", ".")
    try:
        return 1 + float(given[:-1]) / 100 if given.endswith("%") and given[0] in "+-" else float(given)
    except ValueError:
        remedy = "Give a factor such as 1.2, or a change with its sign, such as +20%."
        raise InputError(Message(f"{text!r} is not allowed.", remedy, flag("growth"))) from None


def _show(found: "Replay", detail: bool) -> None:
    from rackzone.cli.drawing import draw_table
    from rackzone.replays import wording
    from rackzone.report.replay_table import wait_table

    write(wording.answer(found), "bold")
    for sentence in wording.detail(found):
        write(sentence)
    draw_table(wait_table(found))
    _draw_backlog(found)
    write()
    if detail:
        for sentence in wording.assumptions(found):
            write(sentence)
    else:
        write("The file's times are taken as when lines are released to the aisle. For more, add --detail.")


def _draw_backlog(found: "Replay") -> None:
    """A strip for each layout, all to one scale."""
    import numpy as np

    from rackzone.replays.wording import NAMES, clock

    margin, bars = max(map(len, NAMES.values())), _BARS if console().encoding.startswith("utf") else _PLAIN_BARS
    width = max(min(_WIDTH, console().width - margin - 2, len(found.times)), 1)
    starts = np.arange(width) * len(found.times) // width
    peaks = {name: np.maximum.reduceat(waits.backlog, starts) for name, waits in found.compared.items()}
    top, steps = max(max(each) for each in peaks.values()) or 1, len(bars) - 1
    write("\nLines waiting through the day", "bold")
    for name, backlog in peaks.items():
        heights = np.ceil(backlog / top * _ROWS * steps).astype(int)
        for row, label in enumerate([NAMES[name], f"up to {backlog.max():,.0f}", ""]):
            strip = "".join(bars[height] for height in (heights - (_ROWS - 1 - row) * steps).clip(0, steps))
            write(f"{label:{margin}} |{strip}".rstrip(), wrap=False)
    first, last = clock(max(found.times[0], 0)), clock(found.times[-1])
    write(f"{'':{margin}}  {first} {last:>{max(width - len(first) - 1, 0)}}", wrap=False)
