"""Optuna's part in a search: it proposes starting points, and learns what the local search makes of each.

A proposal by TPE takes several times as long as the local search that follows it, and in the same time more cheap
starts find better layouts. So the default trials are all start-up trials: random rectangles, or a shaken copy of the
best so far. TPE proposes those that a user asks for beyond them.
"""

import copy
from collections.abc import Sequence

import numpy as np
import optuna
from optuna.distributions import BaseDistribution
from optuna.trial import TrialState

from rackzone.model.rectangles import HEIGHT, LENGTH
from rackzone.runtime.storage import open_study
from rackzone.search.pool import Pool, to_layout
from rackzone.search.settings import Work
from rackzone.search.space import CUT, repair
from rackzone.search.suggest import suggest_rectangles
from rackzone.values.arrays import Ints

START_UP = 24  # trials before TPE takes over
STARTS = 2  # local searches in one start-up trial, where the formula scores them
_SHAKE = 0.15  # the standard deviation of a shaken size, as a share of it
_REDRAWN = 0.3  # the odds that a shaken rectangle is drawn anew
_COUNTED = (TrialState.COMPLETE, TrialState.PRUNED)  # a killed worker's trial stays RUNNING, and is made up for


def run_trials(pool: Pool, zone_counts: Sequence[int], trials: int, seed: int, name: str, work: Work) -> None:
    """Bring one study per zone count up to `trials`, in turn, and add what any worker found to the pool."""
    watch = work.watch
    if work.sampler is not None:
        name += f"-{type(work.sampler).__name__}"
    studies = {zones: open_study(work.storage, f"{name}-{zones}-zones") for zones in zone_counts if zones > 1}
    if work.sampler is not None:
        # A sampler remembers its study's parameters, so each further zone count gets a copy.
        for number, study in enumerate(studies.values()):
            study.sampler = copy.deepcopy(work.sampler) if number else work.sampler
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
        _run_trial(pool, studies[zones], zones, None if work.sampler else seed)


def draw_start(pool: Pool, zones: int, random: np.random.Generator, near_best: bool) -> Ints:
    """Rectangles to start a local search from: drawn at random, or a shaken copy of the best so far."""
    space = pool.space
    least, most = (1, 1, 0), (space.columns, space.tiers, max(len(space.needs) - 1, 0))
    corners = random.integers(least, most, (zones - 1, 3), endpoint=True)
    if near_best and (best := pool.best(zones)):
        shaken = best[0] + np.maximum(_SHAKE * best[0], 1) * random.standard_normal(corners.shape)
        corners = np.where(random.random((zones - 1, 1)) < _REDRAWN, corners, shaken.round().clip(least, most))
    return corners.astype(np.int64)


class StartUpSampler(optuna.samplers.BaseSampler):
    """Proposes one trial's rectangles. Odd trials start near the best layout so far, and even ones anywhere."""

    def __init__(self, pool: Pool, zones: int, number: int, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        corners = draw_start(pool, zones, self.random, near_best=bool(number % 2))
        sides = {"length": corners[:, LENGTH], "height": corners[:, HEIGHT], "classes": corners[:, CUT] + 1}
        self.values = {f"{name}_{k}": int(value) for name, side in sides.items() for k, value in enumerate(side, 1)}

    def infer_relative_search_space(self, *_: object, **__: object) -> dict[str, BaseDistribution]:
        return {}

    def sample_relative(self, *_: object, **__: object) -> dict[str, int]:
        return {}

    def sample_independent(self, study: object, trial: object, param_name: str, param_distribution: object) -> int:
        return self.values[param_name]


def _default_sampler(pool: Pool, zones: int, number: int, seed: int) -> optuna.samplers.BaseSampler:
    """Seeded by the trial's number, so that no trial repeats another after a restart or on a second worker."""
    own_seed = int(np.random.SeedSequence((seed, zones, number)).generate_state(1)[0])
    if number < START_UP:
        return StartUpSampler(pool, zones, number, own_seed)
    return optuna.samplers.TPESampler(seed=own_seed, constant_liar=False)


def _run_trial(pool: Pool, study: optuna.Study, zones: int, seed: int | None) -> None:
    """Without a seed, the study keeps the sampler that the user gave it."""
    trial = study.ask()
    if seed is not None:
        study.sampler = _default_sampler(pool, zones, trial.number, seed)
    starts = [suggest_rectangles(trial, pool.space, zones, zones)]
    if isinstance(study.sampler, StartUpSampler) and not pool.policy.simulated:
        # The formula is so quick that Optuna's bookkeeping is much of a trial, and a second start comes cheap.
        for _ in range(STARTS - 1):
            starts.append(np.sort(draw_start(pool, zones, study.sampler.random, not trial.number % 2), axis=0))
    found = [(pool.improve(corners), corners) for corners in starts if repair(pool.space, corners)]
    if not found:  # only where a class is too small for a column of its own
        study.tell(trial, state=TrialState.PRUNED)
        return
    value, corners = max(found, key=lambda each: each[0])
    trial.set_user_attr("chain", corners.tolist())  # stored studies know the corners by this name
    trial.set_user_attr("rectangles", str(to_layout(corners)))
    study.tell(trial, value)
