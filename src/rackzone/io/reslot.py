"""`reslot`. It stands in io/ because it reads the last review's folder before the work begins."""

import os
from pathlib import Path

from rackzone.errors import expect, whole_number
from rackzone.io.handover import read_handover
from rackzone.io.review_reader import read_review
from rackzone.runtime.progress import Progress, Watch
from rackzone.runtime.threads import job_count
from rackzone.search.settings import Work
from rackzone.upkeep.reslotting import Reslotting
from rackzone.upkeep.review import Request, review_rack, zones_in_use
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario
from rackzone.values.upkeep import USUAL_REVIEW_DAYS


def reslot(
    scenario: Scenario,
    layout: Layout | None = None,
    *,
    moves: int | None = None,
    previous: str | os.PathLike[str] | None = None,
    between_aisles: bool = False,
    lift_policy: str | None = None,
    open_totes: int | None = None,
    review_days: int | None = None,
    half_life_days: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Reslotting:
    """List the moves that bring today's stock into the zones, the most useful first, and work out what they buy.

    Every move is possible when its turn comes, so the list can be stopped at any step.

    Args:
        scenario: The rack and its orders, read with a stock file that has each tote's location.
        layout: The zones. By default they are the scenario's, or else those of `previous`.
        moves: The most moves to list. By default, only those that repay their time before the next review.
        previous: The folder of the last run, or a zip of it. SKUs then keep their zone unless changing pays, and
            that run's list and promise are checked against the new stock and orders. To read the new files by its
            rules, pass it to `load_scenario` too.
        between_aisles: Whether a tote may move to another aisle, to even the aisles' shares of the lines.
        lift_policy: Overrides the scenario's `controller.lift_policy`.
        open_totes: Overrides `controller.open_totes`.
        review_days: The days until the next review. By default they are the scenario's, or else 28.
        half_life_days: The age in days at which a line counts half. By default it is learnt from the orders.
        seed: The seed of the simulations. The same seed gives the same result on any number of cores.
        jobs: The cores to use; all by default.
        progress: A function that is called with the stage's name, the work done and the work in all.

    Returns:
        A `Reslotting`, with the `moves` and the totes/h to expect. `export` writes its report and lists.

    Raises:
        InputError: If there are no zones, no orders or no locations, if the locations do not fit the rack, if
            `previous` is no folder of results for this rack, or if the rack has over 20 million slots.

    Example:
        >>> options = rz.OrderOptions(stock="synthetic_stock.csv")
        >>> scenario = rz.load_scenario("aisle.toml", "synthetic_orders.csv", options)
        >>> found = rz.reslot(scenario, rz.Layout([(97, 10), (199, 20)]), moves=50)
        >>> len(found.moves), found.moves[0].step
        (50, 1)
    """
    expect("scenario", scenario, Scenario)
    expect("between_aisles", between_aisles, bool)
    states_upkeep = review_days is not None or scenario.upkeep is not None
    review_days = review_days if states_upkeep else USUAL_REVIEW_DAYS
    scenario, lift_policy = scenario.reviewed(review_days, half_life_days).under(lift_policy, open_totes)
    most, last = None if moves is None else whole_number("moves", moves, 0), None
    if previous is not None:
        expect("previous", previous, str, os.PathLike)
        last = read_review(Path(previous), scenario.rack)
        if layout is None and scenario.layout is None and scenario.proposal is None:
            layout = read_handover(Path(previous)).layout
    request = Request(zones_in_use(scenario, layout), most, between_aisles, last, states_upkeep)
    work = Work(job_count(jobs), Watch(progress))
    return Reslotting(**vars(review_rack(scenario, request, lift_policy, whole_number("seed", seed, 0), work)))
