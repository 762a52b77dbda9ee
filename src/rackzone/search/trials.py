"""Polish more starts: chains drawn at random, in turn with shaken copies of the best so far."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from rackzone.model.rectangles import HEIGHT, LENGTH
from rackzone.model.tables import Ints
from rackzone.runtime.progress import Watch
from rackzone.search.pool import Pool, to_layout
from rackzone.search.space import CUT, Space, repair
from rackzone.search.trial_log import Parameters, StoredTrials, TrialCount

if TYPE_CHECKING:
    from optuna.storages import BaseStorage

_SHAKE = 0.15  # the standard deviation of a shaken size, as a share of it
_REDRAWN = 0.3  # the odds that a shaken rectangle is drawn anew


def run_trials(
    pool: Pool,
    zone_counts: Sequence[int],
    trials: int,
    seed: int,
    storage: "BaseStorage | None",
    name: str,
    watch: Watch,
) -> None:
    """Bring each zone count up to `trials`, in turn, and add what any worker on the same storage found to the pool."""
    logs = {
        zones: TrialCount() if storage is None else StoredTrials(storage, f"{name}-{zones}-zones")
        for zones in zone_counts
        if zones > 1
    }
    while True:
        for stored in (chain for log in logs.values() for chain in log.catch_up()):
            pool.add(np.array(stored, dtype=np.int64))
        watch.report("Searching layouts", sum(log.done for log in logs.values()), trials * len(logs))
        if watch.should_stop() or all(log.done >= trials for log in logs.values()):
            return
        zones = min(logs, key=lambda zones: logs[zones].done)
        number = logs[zones].begin()
        chain = propose(pool, zones, seed, number)
        parameters = _parameters(pool.space, chain)
        if repair(pool.space, chain):
            score = pool.polish(chain)
            logs[zones].finish(parameters, score, chain=chain.tolist(), rectangles=str(to_layout(chain)))
        else:  # only where a class is too small for a column of its own
            logs[zones].finish(parameters, None)


def propose(pool: Pool, zones: int, seed: int, number: int) -> Ints:
    """Sorted values nest by construction. Seeded by its number, a trial repeats none of another run or worker."""
    space, random = pool.space, np.random.default_rng((seed, zones, number))
    least, most = (1, 1, 0), (space.columns, space.tiers, max(len(space.needs) - 1, 0))
    chain = random.integers(least, most, (zones - 1, 3), endpoint=True)
    if number % 2 and (best := pool.best(zones)):
        shaken = best[0] + np.maximum(_SHAKE * best[0], 1) * random.standard_normal(chain.shape)
        chain = np.where(random.random((zones - 1, 1)) < _REDRAWN, chain, shaken.round().clip(least, most))
    return np.sort(chain.astype(np.int64), axis=0)


def _parameters(space: Space, chain: Ints) -> Parameters:
    """With given classes, lengths follow from heights and class counts."""
    size = ("classes", chain[:, CUT] + 1, len(space.needs))
    sides = (
        size if space.given_classes else ("length", chain[:, LENGTH], space.columns),
        ("height", chain[:, HEIGHT], space.tiers),
    )
    return {f"{name}_{k}": (int(value), most) for name, values, most in sides for k, value in enumerate(values, 1)}
