"""Which cases are taken and which are done, kept as one Optuna study whose trial numbers are the cases.

Storage hands out each number once, and lets a trial finish once, so workers need no other agreement. When no
new number is left, a worker takes over the unfinished ones: their worker may be dead, and if not, the first wins.
"""

import json
from collections.abc import Iterator
from contextlib import suppress

from optuna.distributions import CategoricalDistribution
from optuna.exceptions import UpdateFinishedTrialError
from optuna.storages import BaseStorage, InMemoryStorage
from optuna.trial import TrialState

from rackzone.runtime.storage import open_study
from rackzone.studies.cases import Grid, Row, case_key, cases_of
from rackzone.values.fingerprint import digest

_FINISHED = (TrialState.COMPLETE, TrialState.FAIL)


class CaseClaims:
    """`family` names the scenario and settings. Its studies over other values lend the cases that they share."""

    def __init__(self, storage: BaseStorage | None, family: str, grid: Grid) -> None:
        self._storage = storage or InMemoryStorage()
        self.name, self.cases = f"{family}-{digest(list(grid.items()))}", cases_of(grid)
        open_study(self._storage, self.name)
        self._study = self._storage.get_study_id_from_name(self.name)
        self._choices = {key: CategoricalDistribution(list(map(_label, values))) for key, values in grid.items()}
        self._lent: dict[str, Row] = {}
        for other in self._storage.get_all_studies():
            if other.study_name.startswith(family) and other.study_name != self.name:
                study = self._storage.get_study_id_from_name(other.study_name)
                self._lent |= dict(self._finished(study).values())

    def rows(self) -> dict[int, Row]:
        """The finished cases, by number, from all workers."""
        return {number: row for number, (_, row) in self._finished(self._study).items()}

    def _finished(self, study: int) -> dict[int, tuple[str, Row]]:
        trials = self._storage.get_all_trials(study, deepcopy=False, states=_FINISHED)
        stored = {trial.number: trial.user_attrs["outcome"] for trial in trials if trial.user_attrs}
        return {number: (outcome["case"], outcome["row"]) for number, outcome in stored.items()}

    def take(self) -> Iterator[int]:
        """Numbers of cases to work on, taken one at a time; none comes twice."""
        mine = set()
        for number in self._unfinished():
            if number not in mine:
                mine.add(number)
                if (row := self._lent.get(case_key(self.cases[number]))) is None:
                    yield number
                else:
                    self.record(number, row)

    def _unfinished(self) -> Iterator[int]:
        storage, count = self._storage, len(self.cases)
        number = storage.get_n_trials(self._study) - 1
        while number + 1 < count:
            trial = storage.create_new_trial(self._study)
            if (number := storage.get_trial_number_from_id(trial)) < count:
                yield number
            else:  # another worker took the last one meanwhile
                storage.set_trial_state_values(trial, TrialState.PRUNED)
        for running in storage.get_all_trials(self._study, deepcopy=False, states=(TrialState.RUNNING,)):
            if running.number < count and not storage.get_trial(self._trial(running.number)).state.is_finished():
                yield running.number

    def record(self, number: int, row: Row) -> None:
        """Store a finished case, unless another worker has."""
        storage, trial, case = self._storage, self._trial(number), self.cases[number]
        with suppress(UpdateFinishedTrialError):
            known = storage.get_trial(trial).params
            for key, choices in self._choices.items():  # for optuna-dashboard
                if key not in known:
                    storage.set_trial_param(trial, key, choices.to_internal_repr(_label(case[key])), choices)
            storage.set_trial_user_attr(trial, "outcome", {"case": case_key(case), "row": row})
            if "error" in row:
                storage.set_trial_state_values(trial, TrialState.FAIL)
            else:
                storage.set_trial_state_values(trial, TrialState.COMPLETE, [row["throughput"]])

    def _trial(self, number: int) -> int:
        return self._storage.get_trial_id_from_study_id_trial_number(self._study, number)


def _label(value: object) -> str | float:
    """Optuna's choices are numbers or text."""
    if isinstance(value, str) or (isinstance(value, int | float) and abs(value) < 1e300):
        return value
    return json.dumps(value)
