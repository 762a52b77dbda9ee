"""Which cases are taken and which are done. They are kept as one Optuna study, whose trial numbers are the cases.

The storage hands out each number once, and lets each trial finish once, so the workers need no other agreement. When
no new number is left, a worker takes over the unfinished cases, since their worker may have died. If it has not, the
first result to be stored counts.
"""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from optuna.distributions import CategoricalDistribution
from optuna.exceptions import UpdateFinishedTrialError
from optuna.storages import BaseStorage, InMemoryStorage
from optuna.trial import TrialState

from rackzone.runtime.storage import open_study

Case = dict[str, Any]  # what is to be solved, in plain values
Row = dict[str, Any]  # its result, in plain values. It has either a "throughput" or an "error"

_FINISHED = (TrialState.COMPLETE, TrialState.FAIL)


class CaseClaims:
    """The shared record of one list of cases, all of which have the same keys.

    Args:
        storage: Where the record is kept. None keeps it in memory.
        family: A name for all that decides a row, apart from the case itself. A case that another list of the same
            family has finished is copied from there, and not solved again.
        name: What tells this list from the others of its family.
        cases: The cases. Every worker must give the same ones, in the same order.
    """

    def __init__(self, storage: BaseStorage | None, family: str, name: str, cases: Sequence[Case]) -> None:
        self._storage = storage or InMemoryStorage()
        self.name, self.cases = f"{family}-{name}", cases
        open_study(self._storage, self.name)
        self._study = self._storage.get_study_id_from_name(self.name)
        self._choices = {key: _choices_among([case[key] for case in cases]) for key in cases[0]}
        self._known_elsewhere: dict[str, Row] = {}
        for other in self._storage.get_all_studies():
            if other.study_name.startswith(family) and other.study_name != self.name:
                study = self._storage.get_study_id_from_name(other.study_name)
                self._known_elsewhere |= dict(self._finished(study).values())

    def rows(self) -> dict[int, Row]:
        """The rows of the cases that any worker has finished, by the number of the case."""
        return {number: row for number, (_, row) in self._finished(self._study).items()}

    def _finished(self, study: int) -> dict[int, tuple[str, Row]]:
        trials = self._storage.get_all_trials(study, deepcopy=False, states=_FINISHED)
        stored = {trial.number: trial.user_attrs["outcome"] for trial in trials if trial.user_attrs}
        return {number: (outcome["case"], outcome["row"]) for number, outcome in stored.items()}

    def take(self) -> Iterator[int]:
        """The numbers of the cases for this worker. Each is claimed only when it is asked for, and none comes twice."""
        mine = set()
        for number in self._unfinished():
            if number not in mine:
                mine.add(number)
                if (row := self._known_elsewhere.get(_case_key(self.cases[number]))) is None:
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
        """Store a finished case, unless another worker has stored it already."""
        storage, trial, case = self._storage, self._trial(number), self.cases[number]
        with suppress(UpdateFinishedTrialError):
            known = storage.get_trial(trial).params
            for key, choices in self._choices.items():  # only optuna-dashboard reads these
                if key not in known:
                    storage.set_trial_param(trial, key, choices.to_internal_repr(_label(case[key])), choices)
            storage.set_trial_user_attr(trial, "outcome", {"case": _case_key(case), "row": row})
            if "error" in row:
                storage.set_trial_state_values(trial, TrialState.FAIL)
            else:
                storage.set_trial_state_values(trial, TrialState.COMPLETE, [row["throughput"]])

    def _trial(self, number: int) -> int:
        return self._storage.get_trial_id_from_study_id_trial_number(self._study, number)


def _case_key(case: Case) -> str:
    """A text that is the same for the same values, in whatever order the keys were given."""
    return json.dumps(case, sort_keys=True)


def _choices_among(values: list[Any]) -> CategoricalDistribution:
    """The distinct values in their order. Optuna refuses a stored study whose choices differ in any way."""
    distinct = {json.dumps(value): value for value in values}.values()
    return CategoricalDistribution([_label(value) for value in distinct])


def _label(value: object) -> str | float:
    """Optuna's choices must be numbers or text."""
    if isinstance(value, str) or (isinstance(value, int | float) and abs(value) < 1e300):
        return value
    return json.dumps(value)
