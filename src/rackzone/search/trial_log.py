"""Number a zone count's trials: alone, or in an Optuna study that workers share and a later run resumes.

Optuna is slow to import, so a search without storage does without it.
"""

from typing import TYPE_CHECKING

from rackzone.runtime.storage import open_study

if TYPE_CHECKING:
    from optuna.storages import BaseStorage

Parameters = dict[str, tuple[int, int]]  # by name: the value proposed, from 1, and the most that it can be
Chain = list[list[int]]


class TrialCount:
    """The trials of this run alone."""

    done = 0

    def catch_up(self) -> list[Chain]:
        """Bring `done` up to date, and return the stored chains that are new since the last call."""
        return []

    def begin(self) -> int:
        """Take the next trial's number."""
        return self.done

    def finish(self, parameters: Parameters, score: float | None, **found: object) -> None:
        """End the trial that was begun. It has no score if its proposal could not be made a chain."""
        self.done += 1


class StoredTrials(TrialCount):
    """A killed worker's trial stays RUNNING. It is not counted, and so is made up for."""

    def __init__(self, storage: "BaseStorage", name: str) -> None:
        self._storage, self._study = storage, open_study(storage, name)
        self._trial, self._seen = -1, set[int]()

    def catch_up(self) -> list[Chain]:
        from optuna.trial import TrialState

        ended = self._storage.get_all_trials(self._study, False, (TrialState.COMPLETE, TrialState.PRUNED))
        new = [trial for trial in ended if trial.number not in self._seen]
        self._seen.update(trial.number for trial in new)
        self.done = len(ended)
        return [trial.user_attrs["chain"] for trial in new if trial.state == TrialState.COMPLETE]

    def begin(self) -> int:
        self._trial = self._storage.create_new_trial(self._study)
        return self._storage.get_trial_number_from_id(self._trial)

    def finish(self, parameters: Parameters, score: float | None, **found: object) -> None:
        from optuna.distributions import IntDistribution
        from optuna.trial import TrialState

        for name, (value, most) in parameters.items():  # for optuna-dashboard
            self._storage.set_trial_param(self._trial, name, float(value), IntDistribution(1, most))
        for name, attribute in found.items():
            self._storage.set_trial_user_attr(self._trial, name, attribute)
        if score is None:
            self._storage.set_trial_state_values(self._trial, TrialState.PRUNED)
        else:
            self._storage.set_trial_state_values(self._trial, TrialState.COMPLETE, [score])
