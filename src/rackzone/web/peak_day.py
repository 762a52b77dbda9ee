"""A day's replay through the zones on screen, as the page asks for it and draws it."""

from typing import Any

from rackzone.advice.open_totes import counting_policy
from rackzone.errors import InputError
from rackzone.messages import Message, key
from rackzone.replays import wording
from rackzone.replays.growth import LEAST_GROWTH, MOST_GROWTH
from rackzone.replays.outcome import Replay
from rackzone.replays.replay import replay
from rackzone.report.replay_table import wait_table
from rackzone.values.scenario import Scenario
from rackzone.web.figures import Reply
from rackzone.web.form import Work
from rackzone.web.typed import as_count
from rackzone.web.wording import sentence, sentences


def replay_day(scenario: Scenario, work: Work) -> Replay:
    """What `rackzone replay` gives for the saved work.

    If the controller has no limit of open totes, the one typed in this view is used, for the replay only.
    """
    lent: Any = None if scenario.open_totes else as_count(work.setting("open_totes"))
    day, policy = work.setting("day") or None, counting_policy(scenario)
    return replay(scenario, work.shown, day=day, growth=_factor(work), lift_policy=policy, open_totes=lent)


def _factor(work: Work) -> float:
    """The page asks for growth in per cent."""
    text = work.setting("growth") or "0"
    growth = as_count(text.removesuffix("%").strip())
    if isinstance(growth, str) or not LEAST_GROWTH <= 1 + growth / 100 <= MOST_GROWTH:
        remedy = f"Give per cent from {LEAST_GROWTH - 1:.0%} to {MOST_GROWTH - 1:,.0%}: 20 is a fifth more lines."
        raise InputError(Message(f"{text!r} is not allowed.", remedy, key("growth")))
    return 1 + growth / 100


def peak_reply(found: Replay) -> Reply:
    """The replay's sentences, its table and its backlogs. `hours` count from the day's midnight."""
    title, headings, rows, _ = wait_table(found)
    lent = f" --lift-policy {counting_policy(found.scenario)} --open-totes {found.scenario.open_totes}"
    return {
        "answer": sentence(wording.answer(found)),
        "details": sentences(wording.detail(found)),
        "assumptions": sentences(wording.assumptions(found)),
        "warnings": sentences(wording.warnings(found)),
        "table": {
            "title": title,
            "headings": headings[:1] + headings[2:],  # the rectangles are in the picture
            "rows": [row[:1] + row[2:] for row in rows],
            "labels": 1,
        },
        "hours": [time / 3600 for time in found.times],
        "backlogs": [
            {"kind": kind, "name": wording.NAMES[kind], "lines": waits.backlog}
            for kind, waits in found.compared.items()
        ],
        "flags": f" --day {found.day}" + f" --growth {found.growth:g}" * (found.growth != 1) + lent,
    }
