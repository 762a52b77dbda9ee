"""A replayed day in a report: as a section of another, or on its own."""

from typing import Any

from rackzone.errors import InputError
from rackzone.messages import Wording
from rackzone.replays import wording
from rackzone.replays.outcome import Replay
from rackzone.replays.replay import replay
from rackzone.report.byline import Byline
from rackzone.report.inputs import hardware_assumptions, input_table
from rackzone.report.rendering import picture, render
from rackzone.report.replay_plot import plot_backlog
from rackzone.report.replay_table import wait_table
from rackzone.values.layout import Layout
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario


def busiest_day(scenario: Scenario, layout: Layout, seed: int = 0) -> Replay | str | None:
    """The replay of the busiest day, or a sentence on what it lacks. None where the orders have no times of day."""
    orders = scenario.demand
    if not (isinstance(orders, Orders) and orders.history and orders.history.has_clock):
        return None
    try:
        return replay(scenario, layout, seed=seed)
    except InputError as error:
        return error.messages[0]


def day_section(found: Replay | str | None) -> dict[str, Any] | None:
    """What templates/day.html.jinja shows."""
    if not isinstance(found, Replay):
        return {"lacking": found} if found else None
    return {
        "lacking": None,
        "answer": wording.answer(found),
        "detail": list(wording.detail(found)),
        "warnings": list(wording.warnings(found)),
        "table": wait_table(found),
        "backlog": picture(plot_backlog, found),
        "assumptions": list(wording.assumptions(found)),
    }


def render_replay(found: Replay, words: Wording, byline: Byline | None = None) -> str:
    """The page of `rackzone replay --out`."""
    scenario = found.scenario
    return render(
        "replay",
        words,
        scenario,
        byline,
        day=day_section(found),
        seed=found.seed,
        inputs=input_table(scenario),
        assumptions=[*scenario.notes, *hardware_assumptions(scenario)],
    )
