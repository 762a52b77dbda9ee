"""`reslot`, which reads the last review's folder before the work begins."""

import os
from pathlib import Path

from rackzone.errors import expect, whole_number
from rackzone.io.review_reader import read_review
from rackzone.runtime.progress import Progress, Watch
from rackzone.runtime.threads import job_count
from rackzone.search.settings import Settings
from rackzone.upkeep.reslotting import Reslotting
from rackzone.upkeep.review import review_aisle, zones_in_use
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario
from rackzone.values.upkeep import USUAL_REVIEW_DAYS


def reslot(
    scenario: Scenario,
    layout: Layout | None = None,
    *,
    moves: int | None = None,
    previous: str | os.PathLike[str] | None = None,
    lift_policy: str | None = None,
    open_totes: int | None = None,
    review_days: int | None = None,
    half_life_days: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Reslotting:
    """List the moves from today's stock into the zones, best first, and work out what they buy.

    The scenario's orders need a stock file with locations. The list has at most `moves`; without that, it ends where a
    move no longer repays its own cycle before the next review. `previous` is the folder of the last run, or a zip of
    it: SKUs then keep their zone unless changing pays, and that run's promise is checked on the new orders.
    """
    expect("scenario", scenario, Scenario)
    review_days = USUAL_REVIEW_DAYS if review_days is None and scenario.upkeep is None else review_days
    scenario, lift_policy = scenario.reviewed(review_days, half_life_days).under(lift_policy, open_totes)
    most, layout = None if moves is None else whole_number("moves", moves, 0), zones_in_use(scenario, layout)
    if previous is not None:
        expect("previous", previous, str, os.PathLike)
    last = None if previous is None else read_review(Path(previous), scenario.rack)
    settings = Settings(lift_policy=lift_policy, seed=seed)
    return Reslotting(**vars(review_aisle(scenario, layout, most, last, settings, job_count(jobs), Watch(progress))))
