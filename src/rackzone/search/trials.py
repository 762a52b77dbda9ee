"""Optuna proposes chains, the compiled local search polishes each, and Optuna learns the polished score.

A proposal by TPE takes ten times as long as its polishing. So the start-up trials, which it learns from, are cheap.
"""

from collections.abc import Sequence

import numpy as np
import optuna
from optuna.distributions import BaseDistribution
from optuna.storages import BaseStorage
from optuna.trial import TrialState

from rackzone.model.rectangles import HEIGHT, LENGTH
from rackzone.runtime.progress import Watch
from rackzone.runtime.storage import open_study
from rackzone.search.pool import Pool, to_layout
from rackzone.search.space import CUT, Space, repair
from rackzone.values.arrays import Ints

START_UP = 21  # trials before TPE takes over
_SHAKE = 0.15  # the standard deviation of a shaken size, as a share of it
_REDRAWN = 0.3  # the odds that a shaken rectangle is drawn anew
_COUNTED = (TrialState.COMPLETE, TrialState.PRUNED)  # a killed worker's trial stays RUNNING, and is made up for


def run_trials(
    pool: Pool,
    zone_counts: Sequence[int],
    trials: int,
    seed: int,
    storage: BaseStorage | None,
    name: str,
    watch: Watch,
) -> None:
    """Bring one study per zone count up to `trials`, in turn, and add what any worker found to the pool."""
    studies = {zones: open_study(storage, f"{name}-{zones}-zones") for zones in zone_counts if zones > 1}
    done, known = dict.fromkeys(studies, 0), set[tuple[int, int]]()
    while True:
        for zones, study in studies.items():
            ended = study.get_trials(False, _COUNTED)
            done[zones] = len(ended)
            for trial in ended:
                if trial.value is not None and (zones, trial.number) not in known:
                    known.add((zones, trial.number))
                    pool.add(np.array(trial.user_attrs["chain"], dtype=np.int64))
        watch.report("Searching layouts", sum(done.values()), trials * len(studies))
        if watch.should_stop() or min(done.values(), default=trials) >= trials:
            return
        zones = min(done, key=done.__getitem__)
        _run_trial(pool, studies[zones], zones, seed)


class StartUpSampler(optuna.samplers.BaseSampler):
    """One trial's chain: drawn at random or, for an odd number, a shaken copy of the best so far."""

    def __init__(self, pool: Pool, zones: int, number: int, seed: int) -> None:
        space, random = pool.space, np.random.default_rng(seed)
        least, most = (1, 1, 0), (space.columns, space.tiers, max(len(space.needs) - 1, 0))
        chain = random.integers(least, most, (zones - 1, 3), endpoint=True)
        if number % 2 and (best := pool.best(zones)):
            shaken = best[0] + np.maximum(_SHAKE * best[0], 1) * random.standard_normal(chain.shape)
            chain = np.where(random.random((zones - 1, 1)) < _REDRAWN, chain, shaken.round().clip(least, most))
        sides = {"length": chain[:, LENGTH], "height": chain[:, HEIGHT], "classes": chain[:, CUT] + 1}
        self.values = {f"{name}_{k}": int(value) for name, side in sides.items() for k, value in enumerate(side, 1)}

    def infer_relative_search_space(self, *_: object, **__: object) -> dict[str, BaseDistribution]:
        return {}

    def sample_relative(self, *_: object, **__: object) -> dict[str, int]:
        return {}

    def sample_independent(self, study: object, trial: object, param_name: str, param_distribution: object) -> int:
        return self.values[param_name]


def _run_trial(pool: Pool, study: optuna.Study, zones: int, seed: int) -> None:
    trial = study.ask()
    # Seeded by its number, a trial never repeats another, after a restart or on a second worker.
    own_seed = int(np.random.SeedSequence((seed, zones, trial.number)).generate_state(1)[0])
    if trial.number < START_UP:
        study.sampler = StartUpSampler(pool, zones, trial.number, own_seed)
    else:
        study.sampler = optuna.samplers.TPESampler(seed=own_seed, constant_liar=False)
    chain = _suggest(trial, pool.space, zones)
    if not repair(pool.space, chain):  # only where a class is too small for a column of its own
        study.tell(trial, state=TrialState.PRUNED)
        return
    value = pool.polish(chain)
    trial.set_user_attr("chain", chain.tolist())
    trial.set_user_attr("rectangles", str(to_layout(chain)))
    study.tell(trial, value)


def _suggest(trial: optuna.Trial, space: Space, zones: int) -> Ints:
    """Sorted values nest by construction. With given classes, lengths follow from heights and class counts."""

    def rising(name: str, most: int) -> list[int]:
        return sorted(trial.suggest_int(f"{name}_{k}", 1, most) for k in range(1, zones))

    unused = [1] * (zones - 1)
    lengths = unused if space.given_classes else rising("length", space.columns)
    classes = rising("classes", len(space.needs)) if space.given_classes else unused
    return np.column_stack([lengths, rising("height", space.tiers), np.array(classes) - 1]).astype(np.int64)
