"""The public `optimize`: it checks its arguments, opens the storage, and asks for the advice."""

import os
from collections.abc import Iterable

from optuna.samplers import BaseSampler

from rackzone.advice.advise import advise
from rackzone.advice.result import Result
from rackzone.errors import expect
from rackzone.runtime.progress import Progress, Watch
from rackzone.runtime.storage import open_storage
from rackzone.runtime.threads import job_count
from rackzone.search.settings import Settings, Work, zone_counts
from rackzone.values.scenario import Scenario
from rackzone.values.search_options import TOLERANCE, TRIALS, ZONES, Shape


def optimize(
    scenario: Scenario,
    zones: int | Iterable[int] = ZONES,
    *,
    lift_policy: str | None = None,
    open_totes: int | None = None,
    review_days: int | None = None,
    half_life_days: float | None = None,
    shape: Shape = "rectangle",
    simulate: bool = True,
    tolerance: float = TOLERANCE,
    trials: int = TRIALS,
    timeout: float | None = None,
    prove: bool = True,
    gap: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    storage: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    sampler: BaseSampler | None = None,
) -> Result:
    """Find the best zones for an aisle: the fewest whose throughput is within `tolerance` of the best.

    If the scenario states a controller, the zones are drawn for it. If not, they are drawn for a lift that turns totes
    away and for one that waits, and the result says where the choice matters. If the scenario has measurements, the
    zones are those that hold up best under all believable explanations of them.

    Args:
        scenario: The aisle and its demand, as `load_scenario` returns them.
        zones: The number of zones, or all the numbers allowed, such as `range(1, 5)`. One zone is no zoning.
        lift_policy: "turn-away", "wait" or "reroute". It overrides the scenario's, or picks the answer to lead with.
        open_totes: The most totes that one aisle may have open, for "reroute". It overrides the scenario's.
        review_days: The days until the SKU list is next refreshed. The zones are then drawn for a forecast.
        half_life_days: The age at which an order line counts half in that forecast. By default it is learnt.
        shape: "rectangle" for nested rectangles, or "free" to give each tier its own boundaries.
        simulate: False uses the paper's formula alone, which is quicker but knows only a lift that turns totes away.
        tolerance: The share of throughput that may be given up for fewer zones, as a fraction.
        trials: The Optuna trials for each zone count. None are run where every layout is tried anyway.
        timeout: Seconds after which the best layout so far is returned. Ctrl-C has the same effect.
        prove: Whether to work out how much better any other rectangles could be, where the formula counts.
        gap: Go on with that until no rectangles can be this much better, as a fraction. 0 asks for a proof.
        seed: The same seed gives the same result, on any number of cores.
        jobs: The cores to use. By default, all.
        storage: A journal file or a PostgreSQL URL. Runs with the same storage share their trials, and resume.
        progress: A function that is called with a stage, the steps done and the steps in all.
        sampler: An Optuna sampler that proposes every trial, in place of ours. Each proposal is then improved by a
            local search. The first zone count uses the sampler itself, and each further one a copy.

    Returns:
        A `Result`. Its `summary()` is the answer in sentences, `layout` the zones, and `throughput` one aisle's
        totes per hour.

    Raises:
        InputError: An argument is not allowed, or the rack has no room for the zones. The message gives the remedy.

    Example:
        >>> result = rz.optimize(rz.load_scenario("aisle.toml"), zones=range(1, 4), simulate=False)
        >>> result.layout.rectangles, round(result.gain, 2)
        (((115, 14), (160, 25)), 0.17)
    """
    expect("scenario", scenario, Scenario)
    scenario, name = scenario.reviewed(review_days, half_life_days).under(lift_policy, open_totes)
    if lift_policy is not None and scenario.measured is not None:  # or other controllers would be explanations
        scenario = scenario.with_values({"controller.lift_policy": name})
    settings = Settings(zone_counts(zones), name, shape, simulate, tolerance, trials, timeout, prove, seed, gap)
    if sampler is not None:
        expect("sampler", sampler, BaseSampler)
    threads, watch = job_count(jobs), Watch(progress, timeout)
    with open_storage(storage) as opened, watch.catching_interrupt():
        return advise(scenario, settings, Work(threads, watch, opened, sampler))
