"""Replay one day through a layout, through no zoning and through today's layout."""

import functools
import math
from datetime import date
from numbers import Real

import numpy as np

from rackzone.advice.open_totes import counting_policy
from rackzone.errors import InputError, expect, whole_number
from rackzone.messages import Mention, Message, Phrase, flag, give
from rackzone.policies import POLICIES
from rackzone.policies.policy import Policy
from rackzone.replays.days import MAX_LINES, Day, days_before, known_before, lines_of
from rackzone.replays.figures import Waits
from rackzone.replays.growth import LEAST_GROWTH, MOST_GROWTH, growth_at
from rackzone.replays.outcome import Replay
from rackzone.replays.runs import DayRuns, Run
from rackzone.runtime.threads import job_count
from rackzone.values.arrays import Floats
from rackzone.values.controller import check_lift_policy
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_POINTS = 400  # of the backlog, at most


def replay(
    scenario: Scenario,
    layout: Layout | None = None,
    *,
    day: str | date | None = None,
    growth: float = 1.0,
    lift_policy: str | None = None,
    open_totes: int | None = None,
    review_days: int | None = None,
    half_life_days: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> Replay:
    """Run one day's lines at their own times, by default the busiest day's through the scenario's own layout.

    `growth` scales the day: 1.2 is 20% more lines, with the same shape and mix. It needs orders with times of day, and
    a controller with open totes; `lift_policy` and `open_totes` override the scenario's. With an upkeep, which
    `review_days` and `half_life_days` override, SKUs are ranked on the days before. The result depends on `seed`, and
    not on the number of threads, `jobs`.
    """
    expect("scenario", scenario, Scenario)
    scenario = scenario.reviewed(review_days, half_life_days)
    layout, seed, threads = scenario.layout_or_today(layout), whole_number("seed", seed, 0), job_count(jobs)
    lines, (scenario, policy) = lines_of(scenario, day), _order_driven(scenario, lift_policy, open_totes)
    most = min(MOST_GROWTH, MAX_LINES / len(lines.times))
    growth, known, today = _checked(growth, most), known_before(scenario, lines.date), scenario.layout
    rack = scenario.rack
    if today is None or today.zones == 1 or np.array_equal(rack.zone_ends(today), rack.zone_ends(layout)):
        today = None

    unzoned = layout if layout.zones == 1 else Layout()
    layouts = dict.fromkeys(each for each in (layout, unzoned, today) if each is not None)
    runners = {each: DayRuns(known, each, policy, lines, seed, threads) for each in layouts}
    runs = {each: runner.at(growth) for each, runner in runners.items()}

    @functools.cache
    def p95_wait(each: Layout, factor: float) -> float:
        return _means(runs[each] if factor == growth else runners[each].at(factor))[1]

    headroom = 1.0 if layout == unzoned else growth_at(lambda at: p95_wait(layout, at), p95_wait(unzoned, 1.0), most)
    times = _times(lines, max(run.deliveries.max() for each in runs.values() for run in each))
    waits = {each: Waits(each, *_means(own), _backlog(own, times)) for each, own in runs.items()}
    return Replay(
        **vars(waits[layout]),
        day=lines.date,
        growth=growth,
        lines=len(runs[layout][0].arrivals),
        headroom=headroom,
        unzoned=waits[unzoned],
        today=waits[today] if today else None,
        times=tuple(times.tolist()),
        last_line=float(np.mean([run.arrivals[-1] for run in runs[layout]])),
        seed=seed,
        scenario=scenario,
        _days_before=days_before(scenario, lines.date),
        _unknown_share=runners[layout].unknown_lines / len(lines.times),
        _at_once=len(lines.times) > 1 and bool(lines.times[0] == lines.times[-1]),
    )


def _order_driven(scenario: Scenario, lift_policy: str | None, open_totes: int | None) -> tuple[Scenario, Policy]:
    """Where no lift policy is stated, open totes alone name the controller."""
    stated, needed = scenario.controller, counting_policy(scenario)
    name = check_lift_policy(lift_policy) if lift_policy is not None else stated.lift_policy if stated else needed
    count = stated.open_totes if stated and open_totes is None else open_totes
    counts, table = POLICIES[name].counts_open_totes, Mention("[controller]", "controller")
    if counts and count is not None:
        return scenario.under(name, count)[0], POLICIES[name]
    problem = "A replay needs a controller that releases lines against a limit of open totes, and "
    limit: Phrase = (give("controller.open_totes", verb="Give"), " with the most that one aisle may have, such as 50")
    if counts:
        raise InputError(Message(f"{problem}no limit is stated.", (limit, ", or state it under ", table, ".")))
    steps: Phrase = (give("controller.lift_policy", needed, "Give"), ". ", (limit, ". ") if count is None else "")
    raise InputError(Message(f"{problem}{name} has none.", (steps, "The figures are then for that controller only.")))


def _checked(growth: object, most: float) -> float:
    if isinstance(growth, bool) or not isinstance(growth, Real) or not LEAST_GROWTH <= float(growth) <= most:
        remedy = f"Give a factor from {LEAST_GROWTH:g} to {most:.3g}: 1.2 is 20% more lines."
        raise InputError(Message(f"{growth!r} is not allowed.", remedy, flag("growth")))
    return float(growth)


def _means(runs: list[Run]) -> tuple[float, float, float]:
    median, p95, overtime = np.mean([run.figures() for run in runs], axis=0).tolist()
    return median, p95, overtime


def _times(day: Day, end: float) -> Floats:
    """Whole minutes, or seconds for a short day, from before the first line until nothing waits."""
    unit = 60 if end - day.times[0] > 3600 else 1
    step = unit * max(math.ceil((end - day.times[0]) / (_POINTS - 3) / unit), 1)
    return step * np.arange(math.ceil(day.times[0] / step) - 1, math.ceil(end / step) + 1, dtype=float)


def _backlog(runs: list[Run], times: Floats) -> tuple[float, ...]:
    waiting = [
        np.searchsorted(run.arrivals, times, "right") - np.searchsorted(np.sort(run.deliveries), times, "right")
        for run in runs
    ]
    return tuple(np.mean(waiting, axis=0).tolist())
