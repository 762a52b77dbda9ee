"""Test cycles for a stopwatch: which to time, and the drives and transfer times that their times show.

In a test cycle the machine loads one tote, rides to its target, unloads it and rides back. That takes two rides and
one transfer time. The lift starts at the I/O point, and a shuttle at the buffer of the column's own station.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from operator import attrgetter

import numpy as np

from rackzone.calibration.suspects import DRIVES, Suspect, drive_suspect
from rackzone.model.motion import ride_time
from rackzone.values.arrays import Floats
from rackzone.values.measured import TIMED_MACHINES, TimedCycle
from rackzone.values.scenario import Scenario

_CYCLES_EACH = 6  # for each machine
_LEAST_ERROR = 0.04  # s: the standard deviation of a good stopwatch time, which is rounded to 0.1 s
_FAR_OFF = 0.5, 0.03  # a time is far off the others beyond so many seconds, and so large a share of it
_TRIED = 6  # of the times that fit worst, each is left out in turn to find the odd one
_MOST_LEFT_OUT = 12
_WIDEST_SHIFT = 3.0  # so a fitted value stays within a factor of 20 of the data sheet's
_PRIOR_WEIGHT = 0.3  # of the data sheet, which decides what the times leave open
_UNDECIDED = 0.3  # a combination of values is open if the times leave it a standard deviation of this shift
_NO_BETTER = 8.0  # a fit that lowers the sum of squared misses by less is no better than the data sheet
_SAME_PACE = 0.005  # keeping a stated value may change the mean cycle over all targets by this share at most


@dataclass(frozen=True)
class CycleToTime:
    """A row of the sheet. `target` is a tier or a column, counted from 1. `predicted` is the data sheet's seconds."""

    machine: str
    target: int
    predicted: float


@dataclass(frozen=True)
class OddTime:
    """A time that was left out, and the seconds that the others lead one to expect."""

    cycle: TimedCycle
    expected: float


@dataclass(frozen=True)
class Timing:
    """What the stopwatch showed.

    `values` holds the fitted values that differ from the data sheet's, and `settled` the keys that the times decide,
    changed or not. Each group in `inseparable` could be changed together without changing the times.
    Each of the `rivals` is another set of values for such a group, which gives the same times.
    `scattered` names the machines whose times no drive values give, even without the `odd_times`.
    """

    values: dict[str, float] = field(default_factory=dict)
    settled: frozenset[str] = frozenset()
    inseparable: tuple[tuple[str, ...], ...] = ()
    odd_times: tuple[OddTime, ...] = ()
    scattered: tuple[str, ...] = ()
    rivals: tuple[dict[str, float], ...] = ()

    def joined(self, other: "Timing") -> "Timing":
        return Timing(
            self.values | other.values,
            self.settled | other.settled,
            self.inseparable + other.inseparable,
            self.odd_times + other.odd_times,
            self.scattered + other.scattered,
            self.rivals + other.rivals,
        )


def cycles_to_time(scenario: Scenario) -> tuple[CycleToTime, ...]:
    """Short, middle and long cycles for each machine. Only the short ones tell acceleration from transfer time."""
    cycles = []
    for machine in TIMED_MACHINES:
        metres = _distances(scenario, machine)
        _, targets = np.unique(metres.round(6), return_index=True)  # one for each distance, the nearest first
        steps = np.arange(min(_CYCLES_EACH, len(targets)))
        places = np.maximum(np.round((len(targets) - 1) * (steps / max(steps[-1], 1)) ** 3).astype(int), steps)
        drive = _Drive(scenario, machine, ())
        seconds = drive.seconds(np.zeros(len(drive.suspects)), metres, as_stated=True)
        cycles += [CycleToTime(machine, int(at) + 1, round(float(seconds[at]), 2)) for at in targets[places]]
    return tuple(cycles)


def fit_timed_cycles(scenario: Scenario, timed: Sequence[TimedCycle], known: Collection[str]) -> Timing:
    """Fit each machine's values to its times, except the `known` ones."""
    timing = Timing()
    for machine in TIMED_MACHINES:
        if own := [cycle for cycle in timed if cycle.machine == machine]:
            found = _Drive(scenario, machine, known).timing(own)
            timing = timing.joined(replace(found, rivals=tuple(_rivals(scenario, machine, own, known, found))))
    return timing


def _rivals(
    scenario: Scenario, machine: str, cycles: list[TimedCycle], known: Collection[str], first: Timing
) -> Iterator[dict[str, float]]:
    """Where values cannot be separated, any one of them may be the whole cause."""
    for group in (group for group in first.inseparable if len(group) > 1 and first.values):
        stated = {key: float(attrgetter(key)(scenario)) for key in group}
        for suspect in (drive_suspect(scenario, key) for key in group):
            rival = _Drive(scenario, machine, {*known, *group} - {suspect.key}).timing(cycles)
            fits = not rival.scattered and len(rival.odd_times) <= len(first.odd_times)
            if fits and suspect.lowest <= rival.values.get(suspect.key, suspect.stated) <= suspect.highest:
                yield stated | rival.values


def _distances(scenario: Scenario, machine: str) -> Floats:
    """The metres to each tier or to each column."""
    rack = scenario.rack
    if TIMED_MACHINES[machine] == "tier":
        return np.abs(np.arange(rack.tiers) * rack.tier_pitch - rack.io_height)
    return np.asarray(scenario.stations.distance * rack.column_pitch, dtype=float)


class _Drive:
    """One machine, whose uncertain values are the unknowns of a fit."""

    def __init__(self, scenario: Scenario, machine: str, known: Collection[str]) -> None:
        self._machine, self._stated = machine, dict(getattr(scenario, machine))
        self._scenario, self._metres = scenario, _distances(scenario, machine)
        self._keys = [key for key in DRIVES if key.startswith(f"{machine}.")]
        self.suspects: list[Suspect] = [drive_suspect(scenario, key) for key in self._keys if key not in known]

    def seconds(self, shifts: Floats, metres: Floats, as_stated: bool = False) -> Floats:
        """The time of a test cycle over each of these distances."""
        values = dict(self._stated)
        for suspect, shift in () if as_stated else zip(self.suspects, shifts, strict=True):
            values[suspect.key.partition(".")[2]] = suspect.value(shift)
        return np.asarray(2 * ride_time(metres, values["speed"], values["acceleration"]) + values["transfer_time"])

    def timing(self, cycles: list[TimedCycle]) -> Timing:
        metres = self._metres[[cycle.target - 1 for cycle in cycles]]
        times = np.array([cycle.seconds for cycle in cycles])
        kept = self._without_odd_times(metres, times)
        shifts, slopes = self._fit(metres[kept], times[kept])
        expected = self.seconds(shifts, metres)

        misses = (times - expected)[kept]
        stated_misses = (times - self.seconds(shifts, metres, as_stated=True))[kept]
        spare = len(misses) - len(self.suspects)
        error = max(_LEAST_ERROR, float(np.sqrt(misses @ misses / spare)) if spare > 0 else 0.0)
        differs = (stated_misses @ stated_misses - misses @ misses) / error**2 > _NO_BETTER

        open_groups = self._inseparable(slopes / error)
        unseen = {group[0] for group in open_groups if len(group) == 1}
        drive = self
        if differs and len(unseen) == len(open_groups):  # among inseparable values, the times cannot pick one to blame
            drive, shifts = self._fewest_changes(metres[kept], times[kept], shifts, error)
        fitted = {each.key: each.value(shift) for each, shift in zip(drive.suspects, shifts, strict=True)}
        fitted = {key: float(f"{value:.4g}") for key, value in fitted.items() if differs}
        return Timing(
            values={key: value for key, value in fitted.items() if value != self._stated[key.partition(".")[2]]},
            settled=frozenset(self._keys) - unseen,
            inseparable=open_groups,
            odd_times=tuple(OddTime(cycles[row], float(expected[row])) for row in np.flatnonzero(~kept)),
            scattered=(self._machine,) if (_far_off(times, expected)[kept] > 1).any() else (),
        )

    def _fewest_changes(self, metres: Floats, times: Floats, shifts: Floats, error: float) -> tuple["_Drive", Floats]:
        """The fit that changes the fewest values, and gives the times about as well as `shifts` of all values do.

        Without this, the stopwatch's noise would move every value a little, and each move would read as a finding.
        """

        def misfit(drive: _Drive, shifts: Floats) -> float:
            return float(np.square((times - drive.seconds(shifts, metres)) / error).sum())

        def is_as_good(drive: _Drive, own: Floats) -> bool:
            pace = drive.seconds(own, self._metres).mean() / self.seconds(shifts, self._metres).mean()
            return misfit(drive, own) - misfit(self, shifts) <= _NO_BETTER and bool(abs(pace - 1) <= _SAME_PACE)

        for count in range(1, len(self.suspects)):
            changed = combinations((suspect.key for suspect in self.suspects), count)
            drives = [_Drive(self._scenario, self._machine, set(self._keys) - set(keys)) for keys in changed]
            fits = [(drive, drive._fit(metres, times)[0]) for drive in drives]
            if good := [each for each in fits if is_as_good(*each)]:
                return min(good, key=lambda each: misfit(*each))
        return self, shifts

    def _fit(self, metres: Floats, times: Floats) -> tuple[Floats, Floats]:
        """The shifts by least squares, which averages repeats, and the slopes of the times in s for each shift."""
        from scipy.optimize import least_squares

        if not self.suspects:
            return np.zeros(0), np.zeros((len(times), 0))

        def residuals(shifts: Floats) -> Floats:
            return np.append(self.seconds(shifts, metres) - times, _PRIOR_WEIGHT * _LEAST_ERROR * shifts)

        # A ride that never reaches top speed says nothing of it, so a fit from one start could miss a low speed.
        starts = [np.zeros(len(self.suspects)), -1.0 * np.array([s.key.endswith("speed") for s in self.suspects])]
        fits = [least_squares(residuals, start, bounds=(-_WIDEST_SHIFT, _WIDEST_SHIFT), ftol=1e-6) for start in starts]
        best = min(fits, key=lambda found: found.cost)
        return best.x, best.jac[: len(times)]

    def _without_odd_times(self, metres: Floats, times: Floats) -> np.ndarray:
        """The rows to keep. A time is left out only where enough others remain to show that it is the odd one."""
        kept = np.ones(len(times), dtype=bool)

        def far_off(rows: np.ndarray) -> Floats:
            return _far_off(times, self.seconds(self._fit(metres[rows], times[rows])[0], metres)) * rows

        for _ in range(min(len(times) // 3, len(times) - len(self.suspects) - 1, _MOST_LEFT_OUT)):
            if (misses := far_off(kept)).max() <= 1:
                break
            trials = [kept & (np.arange(len(times)) != row) for row in np.argsort(-misses)[:_TRIED] if kept[row]]
            kept = min(trials, key=lambda rows: float(far_off(rows).sum()))
        return kept

    def _inseparable(self, slopes: Floats) -> tuple[tuple[str, ...], ...]:
        """A value that changes no time stands alone. The others are one group if they can make up for each other."""
        keys = np.array([suspect.key for suspect in self.suspects])
        unseen = np.linalg.norm(slopes, axis=0) * _UNDECIDED < 1
        groups = [(str(key),) for key in keys[unseen]]
        precisions, directions = np.linalg.eigh(slopes[:, ~unseen].T @ slopes[:, ~unseen])
        involved = (np.abs(directions[:, precisions * _UNDECIDED**2 < 1]) > 0.03).any(axis=1)
        return (*groups, tuple(keys[~unseen][involved].tolist())) if involved.any() else tuple(groups)


def _far_off(times: Floats, expected: Floats) -> Floats:
    """Above 1 where a time is far from the expected one."""
    return np.asarray(np.abs(times - expected) / np.maximum(_FAR_OFF[0], _FAR_OFF[1] * expected))
