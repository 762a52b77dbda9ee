"""Replay one day through a layout, through no zoning and through today's layout."""

import functools
import math
from dataclasses import replace
from datetime import date
from numbers import Real

import numpy as np

from rackzone.advice.open_totes import counting_policy
from rackzone.advice.stock.outlook import placed_stock
from rackzone.calibration.measured_aisle import as_measured
from rackzone.errors import InputError, expect, whole_number
from rackzone.messages import Mention, Message, Phrase, flag, give
from rackzone.policies import POLICIES
from rackzone.policies.policy import Policy
from rackzone.replays.days import MAX_LINES, Day, days_before, known_before, lines_of
from rackzone.replays.figures import StatedController, Waits
from rackzone.replays.growth import LEAST_GROWTH, MOST_GROWTH, growth_at
from rackzone.replays.outcome import Replay
from rackzone.replays.runs import DayRuns, Run
from rackzone.runtime.threads import job_count
from rackzone.search.settings import Settings, Work
from rackzone.search.throughputs import Throughputs
from rackzone.values.arrays import Floats
from rackzone.values.controller import check_lift_policy
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_POINTS = 400  # of the backlog, at most
_CYCLES = 200_000  # to simulate the stated controller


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
    """Run one day's lines at their own times, through a layout and through no zoning.

    It needs orders with times of day, and a controller that releases lines against a limit of open totes. If that is
    another lift policy than the scenario states, the answer leads with that fact. Where the stock has locations,
    each line goes to an aisle that holds its SKU.

    Args:
        scenario: The aisle and its orders. With an upkeep, SKUs are ranked on the days before the replayed one.
        layout: The zones. By default they are the scenario's.
        day: A date, or text such as "2025-11-29". By default it is the busiest day.
        growth: A factor on the day's lines: 1.2 is 20% more, with the same shape and mix.
        lift_policy: Overrides the scenario's `controller.lift_policy`.
        open_totes: Overrides `controller.open_totes`.
        review_days: Overrides `upkeep.review_days`.
        half_life_days: Overrides `upkeep.half_life_days`.
        seed: The seed of the runs. The same seed gives the same result on any number of cores.
        jobs: The cores to use; all by default.

    Returns:
        A `Replay`, with the waits and the overtime in s, and the headroom for growth.

    Raises:
        InputError: If the orders have no times of day or no line on that day, or if no limit of open totes is given.

    Example:
        >>> scenario = rz.load_scenario("aisle.toml", "synthetic_orders.csv")
        >>> day = rz.replay(scenario, rz.Layout([(115, 14), (160, 25)]), open_totes=50)
        >>> day.p95_wait < day.unzoned.p95_wait
        True
    """
    expect("scenario", scenario, Scenario)
    scenario = scenario.reviewed(review_days, half_life_days)
    layout, seed, threads = scenario.layout_or_today(layout), whole_number("seed", seed, 0), job_count(jobs)
    stated, lines = scenario, lines_of(scenario, day)
    scenario, policy = _order_driven(stated, lift_policy, open_totes)
    most = min(MOST_GROWTH, MAX_LINES / len(lines.times))
    growth, today, rack = _checked(growth, most), scenario.layout, scenario.rack
    # Measurements were made under the stated lift policy, also where the day is replayed under another.
    is_another = stated.controller is not None and stated.controller.lift_policy != policy.name
    judged, measured = as_measured(stated if is_another else scenario)
    replayed = replace(judged, controller=scenario.controller) if is_another else judged
    known = known_before(replayed, lines.date)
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
    by_aisle = np.sum([np.bincount(run.aisles, minlength=rack.aisles) for run in runs[layout]], axis=0)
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
        line_shares=tuple((by_aisle / by_aisle.sum()).tolist()),
        _located=rack.aisles > 1 and placed_stock(scenario) is not None,
        _stated=_under_its_own_controller(judged, layout, seed, threads) if is_another else None,
        _measured=measured,
        _open_totes=replayed.open_totes,
    )


def _under_its_own_controller(scenario: Scenario, layout: Layout, seed: int, jobs: int) -> StatedController:
    """What the zones do in steady running under the stated controller, which the replay says nothing about."""
    assert scenario.controller is not None
    settings = Settings(lift_policy=scenario.controller.lift_policy, seed=seed)
    if layout.zones == 1 or not settings.policy.can_run(scenario):
        return StatedController(settings.lift_policy, None)
    throughputs = Throughputs(scenario, settings, Work(jobs), _CYCLES)
    return StatedController(settings.lift_policy, throughputs.of(layout) / throughputs.of(Layout()) - 1)


def _order_driven(scenario: Scenario, lift_policy: str | None, open_totes: int | None) -> tuple[Scenario, Policy]:
    """The scenario under the controller to replay. Where none is stated, a limit of open totes alone names one."""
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
