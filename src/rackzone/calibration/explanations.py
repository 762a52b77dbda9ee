"""Find the believable explanations of the measured figures, and say why the others were dropped."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations
from operator import attrgetter
from typing import Any, Literal

import numpy as np

from rackzone.calibration import fitting
from rackzone.calibration.conditions import Conditions, Figures
from rackzone.calibration.fitting import Checked, Fit, Problem
from rackzone.calibration.suspects import (
    LIFT_POLICY,
    OPEN_TOTES,
    Suspect,
    change_in_words,
    suspects,
    unstated_open_totes,
)
from rackzone.policies import POLICIES
from rackzone.runtime.progress import Watch
from rackzone.values.scenario import Scenario

# Limits on a sum of squared misses, by its degrees of freedom from 1: the 90% and the 99% points of chi-squared.
_AGREES = (2.71, 4.61, 6.25, 7.78)
_FITS = (6.63, 9.21, 11.34, 13.28)
_CLEARLY_WORSE = 5.0  # an explanation is dropped if its sum exceeds the best one's by this much
_CLEARLY_BETTER = 3.0  # a further wrong value must lower the sum by this much
_SLACK = 6.0  # for a fit that no simulation of its own has corrected yet
# The least belief to be listed, as a share of a rival's. With one figure, belief rests on the suspects' odds alone.
_LEAST_BELIEF, _LEAST_BELIEF_ON_ONE_FIGURE = 0.1, 0.02
_MOST_CHECKED, _MOST_LISTED = 12, 6
_AT_THE_LIMIT = 0.995


@dataclass(frozen=True)
class Explanation:
    """Values with which the model does what the real aisle does.

    `values` holds them by their keys in the scenario, and `scenario` is the aisle with them. `simulated` holds the
    figures of that aisle under the conditions of the measurement. `belief` is its share among the explanations listed.
    """

    values: Mapping[str, Any]
    belief: float
    simulated: Mapping[str, float]
    scenario: Scenario = field(repr=False)
    _data_sheet: Scenario = field(repr=False)
    _timed: frozenset[str] = field(default=frozenset(), repr=False)  # the values that come from the stopwatch

    def in_words(self) -> str:
        """Such as "the lift's transfer takes 4.32 s, not 2.8"."""
        policy = self.values.get(LIFT_POLICY)
        controller = [f"the aisle has {POLICIES[policy].lift_that}"] if policy else []
        return ", and ".join(controller + self._changes(with_stated=True))

    def label(self) -> str:
        """The same in few words, for a table. A lift policy leads by its name: "reroute: 20 totes are open"."""
        policy = self.values.get(LIFT_POLICY)
        changes = "; ".join(self._changes(with_stated=not policy))
        return f"{policy}: {changes or 'the data sheet is right'}" if policy else changes[0].upper() + changes[1:]

    def _changes(self, with_stated: bool) -> list[str]:
        sheet, changes = self._data_sheet, []
        for key, value in self.values.items():
            if key != LIFT_POLICY and key not in self._timed:
                stated = sheet.open_totes if key == OPEN_TOTES else attrgetter(key)(sheet)
                changes.append(change_in_words(key, value, stated if with_stated else None))
        return changes + ["the machines run as they were timed"] * bool(self._timed)

    def to_dict(self) -> dict[str, Any]:
        """As it appears in the JSON output."""
        return {
            "values": dict(self.values),
            "description": self.in_words(),
            "belief": self.belief,
            "simulated": dict(self.simulated),
        }


@dataclass(frozen=True)
class Dropped:
    """A value that does not explain the measurement when it alone is wrong, or a controller that does not.

    The `reason` is "unreachable" if no value gives the measured throughput, and "unbelievable" if the value `needed`
    for it lies outside `limits`. It is "contradicted" if the value cannot give all the figures at once, and
    "unlikely" if it can, but is far less believable than the explanations that are listed.
    """

    key: str
    lift_policy: str
    reason: Literal["unreachable", "unbelievable", "contradicted", "unlikely"]
    needed: float | None = None
    limits: tuple[float, float] | None = None


@dataclass(frozen=True)
class Inquiry:
    """Every fit that was tried, the checked ones that are believable, most of all first, and what was dropped."""

    fits: tuple[Fit, ...] = ()
    believable: tuple[Checked, ...] = ()
    dropped: tuple[Dropped, ...] = ()

    def beliefs(self) -> list[float]:
        """Each believable fit's share of their joint probability."""
        top = max((each.fit.evidence for each in self.believable), default=0.0)
        odds = [math.exp(each.fit.evidence - top) for each in self.believable]
        return [each / sum(odds) for each in odds]


def agrees(problem: Problem, figures: Figures) -> bool:
    """Whether these figures are the measured ones, within the error of a measurement."""
    misses = problem.misses(problem.logs(figures))
    return len(misses) > 0 and float(misses @ misses) <= _AGREES[len(misses) - 1]


def try_everything(
    scenario: Scenario, conditions: Conditions, measured: Figures, certain: Collection[str], watch: Watch
) -> list[Fit]:
    """Fit each value alone and each pair of values, under each controller that the aisle may have."""
    fits: list[Fit] = []
    cases = list(_controllers(scenario, conditions, measured, certain))
    for done, (problem, unstated, doubtful) in enumerate(cases):
        watch.report("Fitting explanations to the measurement", done, len(cases))
        fits += _fit_all(problem, unstated, doubtful, watch)
    return fits


def inquire(fits: list[Fit], watch: Watch) -> Inquiry:
    """Check the most probable fits by simulation, and keep those that can be believed."""
    checked: dict[Fit, Checked] = {}
    for first in sorted(fits, key=lambda each: -each.evidence):
        if len(checked) == _MOST_CHECKED or (watch.should_stop() and _believable(list(checked.values()))):
            break
        if _is_worth_checking(first, list(checked.values())):
            watch.report("Checking the explanations by simulation", len(checked), _MOST_CHECKED)
            checked[first] = fitting.check(first)

    believable = _varied(_believable(list(checked.values())))
    fits = [checked[each].fit if each in checked else each for each in fits]
    return Inquiry(tuple(fits), tuple(believable), tuple(_dropped(fits, list(checked.values()), believable)))


def _controllers(
    scenario: Scenario, conditions: Conditions, measured: Figures, certain: Collection[str]
) -> Iterator[tuple[Problem, tuple[Suspect, ...], list[Suspect]]]:
    """For each controller: the problem, the values that must be fitted as nobody stated them, and the doubtful ones."""
    doubtful = suspects(scenario, certain)
    for policy in POLICIES.values():
        unstated: tuple[Suspect, ...] = ()
        aisle = scenario
        if scenario.controller is None:
            unstated = (unstated_open_totes(scenario),) if policy.counts_open_totes else ()
            aisle = scenario.with_values({LIFT_POLICY: policy.name} | {each.key: each.stated for each in unstated})
        problem = Problem(aisle, policy, conditions, measured)
        if aisle.controller and aisle.controller.lift_policy == policy.name and policy.can_run(aisle) and problem.names:
            yield problem, unstated, doubtful


def _fit_all(problem: Problem, unstated: tuple[Suspect, ...], doubtful: list[Suspect], watch: Watch) -> list[Fit]:
    """One simulation corrects the estimates for all fits: that of the best simple one, which is near the figures."""
    correction = fitting.correction_at(problem, problem.scenario)
    simple = [fitting.fit_afresh(problem, unstated + chosen, correction) for chosen in [(), *combinations(doubtful, 1)]]
    best = max(simple, key=lambda each: each.evidence)
    near = problem.scenario.with_values(fitting.whole_values(best.suspects, best.shifts))
    correction = fitting.correction_at(problem, near)
    fits = [fitting.fit(problem, each.suspects, correction, each.shifts) for each in simple]
    one_will_do = min(each.misfit for each in fits) < 1
    if one_will_do and len(problem.names) == 1:
        return fits  # one figure cannot call for two wrong values where one will do
    alone = {each.suspects[-1]: each.shifts for each in fits[1:]}
    for first, second in combinations(doubtful, 2):
        if not (one_will_do and watch.should_stop()):
            shifts = np.append((alone[first][:-1] + alone[second][:-1]) / 2, [alone[first][-1], alone[second][-1]])
            fits.append(fitting.fit(problem, (*unstated, first, second), correction, shifts))
    return fits


def _misfit_limit(fit: Fit) -> float:
    figures = len(fit.problem.names)
    return _FITS[max(figures - len(fit.suspects), 1) - 1] if fit.suspects else _AGREES[figures - 1]


def _is_sound(checked: Checked) -> bool:
    return checked.misfit <= _misfit_limit(checked.fit) and checked.share_of_limits < _AT_THE_LIMIT


def _is_needless(fit: Fit, misfit: float, sound: list[Checked]) -> bool:
    """Whether fewer wrong values explain the figures about as well: some of its own, or any that are as probable."""
    return any(
        simpler.fit.problem is fit.problem
        and len(simpler.fit.keys) < len(fit.keys)
        and (simpler.fit.keys < fit.keys or simpler.fit.evidence > fit.evidence)
        and simpler.misfit < misfit + _CLEARLY_BETTER
        for simpler in sound
    )


def _least_evidence(fit: Fit, rivals: list[Checked]) -> float:
    """What a fit needs to be listed. One controller that happens to fit as it is must not hide the others."""
    own = other = _LEAST_BELIEF
    if len(fit.problem.measured) == 1:
        own, other = _LEAST_BELIEF_ON_ONE_FIGURE, _LEAST_BELIEF_ON_ONE_FIGURE / 10
    floors = [each.fit.evidence + math.log(own if each.fit.problem is fit.problem else other) for each in rivals]
    return max(floors, default=-math.inf)


def _is_worth_checking(fit: Fit, checked: list[Checked]) -> bool:
    sound = list(filter(_is_sound, checked))
    least = _least_evidence(fit, sound) - 1  # a simulation of its own may still raise it
    return fit.misfit <= _misfit_limit(fit) + _SLACK and fit.evidence > least and not _is_needless(fit, 0.0, sound)


def _believable(checked: list[Checked]) -> list[Checked]:
    """Most believable first."""
    sound = list(filter(_is_sound, checked))
    needed = [each for each in sound if not _is_needless(each.fit, each.misfit, sound)]
    needed.sort(key=lambda each: -each.fit.evidence)
    return [
        each
        for each in needed
        if each.misfit < needed[0].misfit + _CLEARLY_WORSE and each.fit.evidence > _least_evidence(each.fit, needed)
    ]


def _varied(believable: list[Checked]) -> list[Checked]:
    """Of too many, first keep one of each kind. Those that blame the same machine mostly want the same zones."""
    firsts: dict[tuple[str, frozenset[str]], Checked] = {}
    for each in believable:
        firsts.setdefault((each.fit.problem.policy.name, frozenset(s.part for s in each.fit.suspects)), each)
    kept = list(dict.fromkeys([*firsts.values(), *believable]))[:_MOST_LISTED]
    return [each for each in believable if each in kept]


def _dropped(fits: list[Fit], checked: list[Checked], listed: list[Checked]) -> Iterator[Dropped]:
    """The fits of one value, and of a controller alone, that no listed explanation contains."""
    sound = {each.fit for each in checked if _is_sound(each)}
    for fit in (fit for fit in fits if len(fit.suspects) <= 1):
        policy = fit.problem.policy.name
        if any(each.fit.problem is fit.problem and fit.keys <= each.fit.keys for each in listed):
            continue
        if not fit.suspects:
            if len({each.problem for each in fits}) > 1:
                yield Dropped(LIFT_POLICY, policy, "unlikely" if fit in sound else "contradicted")
            continue
        suspect, limits = fit.suspects[0], (fit.suspects[0].lowest, fit.suspects[0].highest)
        if "throughput" not in fit.problem.names:
            yield Dropped(suspect.key, policy, "unlikely" if fit in sound else "contradicted", None, limits)
        elif (needed := fitting.value_needed(fit)) is None:
            yield Dropped(suspect.key, policy, "unreachable", None, limits)
        elif not limits[0] < needed < limits[1]:
            yield Dropped(suspect.key, policy, "unbelievable", needed, limits)
        else:
            fits_all = fit in sound or len(fit.problem.names) == 1
            yield Dropped(suspect.key, policy, "unlikely" if fits_all else "contradicted", needed, limits)
