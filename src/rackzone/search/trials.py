"""Optuna proposes chains, the compiled local search polishes each, and Optuna learns the polished score."""

from collections.abc import Sequence

import numpy as np
import optuna
from optuna.storages import BaseStorage
from optuna.trial import TrialState

from rackzone.model.tables import Ints
from rackzone.runtime.progress import Watch
from rackzone.runtime.storage import open_study
from rackzone.search.pool import Pool, to_layout
from rackzone.search.space import Space, repair

_COUNTED = (
    TrialState.COMPLETE,
    TrialState.PRUNED,
)  # a killed worker's trial stays RUNNING, and is made up for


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
    while not watch.should_stop():
        done = {zones: len(study.get_trials(False, _COUNTED)) for zones, study in studies.items()}
        watch.report("Searching layouts", sum(done.values()), trials * len(studies))
        if min(done.values(), default=trials) >= trials:
            break
        zones = min(done, key=done.__getitem__)
        _run_trial(pool, studies[zones], zones, seed)
    for study in studies.values():
        for trial in study.get_trials(False, (TrialState.COMPLETE,)):
            pool.add(np.array(trial.user_attrs["chain"], dtype=np.int64))


def _run_trial(pool: Pool, study: optuna.Study, zones: int, seed: int) -> None:
    trial = study.ask()
    # Seeded by its number, a trial never repeats another, after a restart or on a second worker.
    own_seed = int(np.random.SeedSequence((seed, zones, trial.number)).generate_state(1)[0])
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
