"""Layouts from Optuna trials, for our own search and for users' studies."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from rackzone.errors import expect, refusal
from rackzone.model.rectangles import HEIGHT
from rackzone.search.pool import to_layout
from rackzone.search.settings import zone_counts
from rackzone.search.space import CUT, Space, build_space, cut_choices, most_zones, repair
from rackzone.values.arrays import Ints
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

if TYPE_CHECKING:
    from optuna.trial import BaseTrial

_MOST_FALLBACKS = 200


def suggest_layout(trial: "BaseTrial", scenario: Scenario, zones: int | Iterable[int] = 3) -> Layout:
    """Turn an Optuna trial into a valid layout of nested rectangles, for a study with your own objective.

    The rectangles end at whole bays. Where the demand is given as classes, each is just long enough to hold whole
    classes. Every trial is asked for the same integer parameters with the same ranges, so TPE, NSGA-II, CMA-ES and
    random samplers all work. The parameters are `height_1`, `height_2` and so on, with `length_1`… or, for classes,
    `classes_1`…, and `zones` where several counts are allowed. They are sorted and moved to the nearest valid layout,
    so read the layout from the result and not from `trial.params`. To get the layout of a finished trial, pass that
    trial, such as `study.best_trial`, with the same scenario and zones.

    Args:
        trial: A running or finished Optuna trial.
        scenario: The aisle and its demand.
        zones: A count of zones such as 3, or several such as `range(2, 5)`, of which the trial chooses one.

    Returns:
        A `Layout`. It has fewer zones than the trial chose only where whole classes leave no room for that many.

    Raises:
        InputError: The rack or the classes have no room for the fewest zones allowed.

    Example:
        >>> import optuna
        >>> aisle = rz.load_scenario("aisle.toml")
        >>> study = optuna.create_study(direction="maximize")
        >>> study.optimize(lambda trial: rz.estimate(aisle, rz.suggest_layout(trial, aisle, zones=2)), n_trials=5)
        >>> rz.suggest_layout(study.best_trial, aisle, zones=2).zones
        2
    """
    if not hasattr(trial, "suggest_int"):
        raise refusal("trial", f"{type(trial).__name__} is not allowed.", "Give the trial that your objective gets.")
    expect("scenario", scenario, Scenario)
    space, asked = build_space(scenario), zone_counts(zones)
    counts = [count for count in asked if count <= most_zones(space)]
    if not counts:
        problem = f"this rack and its demand have room for {most_zones(space)} zones, and not for {asked[0]}."
        raise refusal("zones", problem, "Ask for fewer.")
    wanted = trial.suggest_int("zones", counts[0], counts[-1]) if len(counts) > 1 else counts[0]
    count = min(counts, key=lambda allowed: abs(allowed - wanted))
    suggested = suggest_rectangles(trial, space, count, counts[-1])
    return to_layout(next(corners for corners in _fallbacks(space, suggested) if repair(space, corners)))


def suggest_rectangles(trial: "BaseTrial", space: Space, zones: int, most: int) -> Ints:
    """The rectangles of a trial, not yet repaired. Sorting the values makes them nest.

    The parameters of `most` zones are always asked for, since samplers that model parameters together need the same
    ones in every trial. With given classes, a rectangle's length follows from its height and its classes.
    """

    def rising(name: str, largest: int) -> list[int]:
        values = [trial.suggest_int(f"{name}_{k}", 1, largest) for k in range(1, most)]
        return sorted(values[: zones - 1])

    unused = [1] * (zones - 1)
    lengths = unused if space.given_classes else rising("length", space.columns)
    classes = rising("classes", len(space.needs)) if space.given_classes else unused
    return np.column_stack([lengths, rising("height", space.tiers), np.array(classes) - 1]).astype(np.int64)


def _fallbacks(space: Space, corners: Ints) -> Iterator[Ints]:
    """The rectangles, then the same with other classes merged, and then with fewer zones.

    Only classes so small that two of them end in the same bay need more than the first.
    """
    for count in range(len(corners), -1, -1):
        kept = corners[:count]
        yield kept.copy()
        choices = islice(cut_choices(space, count + 1), _MOST_FALLBACKS)
        for cuts in sorted(choices, key=lambda cuts: np.abs(kept[:, CUT] - cuts).sum()):
            for heights in (kept[:, HEIGHT], space.tiers):
                other = kept.copy()
                other[:, HEIGHT], other[:, CUT] = heights, cuts
                yield other
