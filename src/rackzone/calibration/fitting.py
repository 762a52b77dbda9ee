"""Fit one or two values of the data sheet to the measured figures, and weigh how believable the result is.

The fit runs on the controller's estimate, which takes a fraction of a millisecond. A simulation near the result gives
the factors by which the estimated figures are off there, and the fit is repeated with those factors.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rackzone.calibration.conditions import Conditions, Figures, figures_of
from rackzone.calibration.suspects import OPEN_TOTES, Suspect, rounded
from rackzone.policies.policy import Policy
from rackzone.values.arrays import Floats
from rackzone.values.scenario import Scenario

ERROR = 0.022  # the standard deviation of a figure, as a share: 2% for the measurement, and 1% for the model
_LEAD_TIME_ERROR = 0.04  # a lead time wanders for hours when the lifts work flat out, in a simulation too
_ROUNDING = 0.003  # the same for a utilisation that is given in whole per cent
_UNKNOWN_FIGURE = 1.5  # the spread of the logarithm of a figure about which a controller says nothing
_CYCLES, _CYCLES_FOR_LEAD_TIME = 25_000, 100_000  # in one simulation
_MOST_SIMULATIONS = 4  # for one fit
_SETTLED = 0.25  # standard deviations: a fit is final once its simulated figures are this near to its aim
_FAINT = 0.05  # the weight of the data sheet in a final fit, where it only decides what the figures leave open


def error_of(name: str, value: float) -> float:
    """The standard deviation of the logarithm of a measured figure."""
    if name.endswith("utilisation"):
        return math.hypot(ERROR, _ROUNDING / value)
    return _LEAD_TIME_ERROR if name == "lead_time" else ERROR


@dataclass(frozen=True, eq=False)
class Problem:
    """The measured figures, and the aisle under one controller that they are compared with."""

    scenario: Scenario
    policy: Policy
    conditions: Conditions
    measured: Figures

    @functools.cached_property
    def names(self) -> list[str]:
        """The measured figures that this controller has."""
        return [name for name in self.measured if name in figures_of(self.policy)]

    @functools.cached_property
    def errors(self) -> Floats:
        """The standard deviation of each of them."""
        return np.array([error_of(name, self.measured[name]) for name in self.names])

    @functools.cached_property
    def _measured_logs(self) -> Floats:
        return self.logs(self.measured)

    def changed(self, suspects: Sequence[Suspect], shifts: Floats) -> Scenario:
        """The scenario for an estimate. Its open totes need not be whole, so that a fit can follow their slope."""
        values = {suspect.key: suspect.value(shift) for suspect, shift in zip(suspects, shifts, strict=True)}
        open_totes = values.pop(OPEN_TOTES, None)
        scenario = self.scenario.with_values(values) if values else self.scenario
        if open_totes is None or scenario.controller is None:
            return scenario
        return replace(scenario, controller=scenario.controller.model_copy(update={"open_totes": open_totes}))

    def estimate(self, scenario: Scenario) -> Floats:
        """The logarithms of the figures in `names`."""
        return self.logs(self.conditions.estimate(scenario, self.policy, self.names))

    def simulate(self, scenario: Scenario) -> Figures:
        cycles = _CYCLES_FOR_LEAD_TIME if "lead_time" in self.names else _CYCLES
        return self.conditions.simulate(scenario, self.policy, cycles)

    def logs(self, figures: Figures) -> Floats:
        return np.log([max(figures[name], 1e-12) for name in self.names])

    def misses(self, logs: Floats) -> Floats:
        """How far these figures are from the measured ones, in standard deviations."""
        return np.asarray((logs - self._measured_logs) / self.errors)


@dataclass(frozen=True, eq=False)
class Fit:
    """The most probable shifts of some suspects, given that just these are wrong.

    `correction` is the logarithm of the simulated figures over the estimated ones. `misfit` is the sum of the squared
    misses. `evidence` is the logarithm of the fit's probability, up to a constant, by Laplace's approximation.
    """

    problem: Problem
    suspects: tuple[Suspect, ...]
    shifts: Floats
    covariance: Floats
    correction: Floats
    misfit: float
    evidence: float

    @property
    def keys(self) -> frozenset[str]:
        return frozenset(suspect.key for suspect in self.suspects)

    def log_density(self, scenario: Scenario, shifts: Floats) -> float:
        """The logarithm of the probability density of other shifts, on the scale of `evidence`."""
        misses = self.problem.misses(self.problem.estimate(scenario) + self.correction)
        return _log_density(self.problem, self.suspects, shifts, misses)


@dataclass(frozen=True, eq=False)
class Checked:
    """Values that meet the measurement as nearly as these suspects can, and the simulation of the aisle with them."""

    fit: Fit
    values: dict[str, float]
    scenario: Scenario
    simulated: Figures
    misfit: float
    share_of_limits: float  # 1 or more is beyond belief. Two values share one allowance.


def correction_at(problem: Problem, scenario: Scenario, simulated: Figures | None = None) -> Floats:
    """What a simulation of this scenario adds to the logarithms of its estimated figures."""
    return problem.logs(simulated or problem.simulate(scenario)) - problem.estimate(scenario)


def fit(problem: Problem, suspects: tuple[Suspect, ...], correction: Floats, start: Floats | None = None) -> Fit:
    """Weigh the misses against how unusual each shift is, so that the least change from the data sheet is preferred."""
    shifts, misses, slopes = _solve(problem, suspects, correction, start, 1.0)
    covariance = np.linalg.inv(slopes.T @ slopes).astype(float)
    volume = 0.5 * float(np.linalg.slogdet(2 * math.pi * covariance)[1])
    evidence = _log_density(problem, suspects, shifts, misses) + volume
    return Fit(problem, suspects, shifts, covariance, correction, float(misses @ misses), evidence)


def fit_afresh(problem: Problem, suspects: tuple[Suspect, ...], correction: Floats) -> Fit:
    """A fit from the usual shifts, and if need be a second one from the last suspect's worst value.

    A machine that is not the bottleneck can slow down a long way before the throughput falls. A fit that starts on
    that plateau finds no slope to follow.
    """
    near = fit(problem, suspects, correction)
    if not suspects or near.misfit < 1:
        return near
    worst = np.append(near.shifts[:-1], suspects[-1].worst_shift)
    here, there = (
        problem.misses(problem.estimate(problem.changed(suspects, at)) + correction) for at in (near.shifts, worst)
    )
    if (
        here @ there > 0 and there @ there > near.misfit - 1
    ):  # the figures neither pass the measured ones nor get nearer
        return near
    return max(near, fit(problem, suspects, correction, worst), key=lambda each: each.evidence)


def check(first: Fit) -> Checked:
    """Fit and simulate in turn, until the simulated aisle shows the figures that the fit expects of it."""
    problem, suspects, shifts, correction = first.problem, first.suspects, first.shifts, first.correction
    for _ in range(_MOST_SIMULATIONS):
        shifts = _solve(problem, suspects, correction, shifts, _FAINT)[0]
        values = whole_values(suspects, shifts)
        scenario = problem.scenario.with_values(values)
        simulated = problem.simulate(scenario)
        earlier, correction = correction, correction_at(problem, scenario, simulated)
        if not suspects or np.abs((correction - earlier) / problem.errors).max() < _SETTLED:
            break
    misses = problem.misses(problem.logs(simulated))
    better = fit(problem, suspects, correction, first.shifts)
    return Checked(better, values, scenario, simulated, float(misses @ misses), share_of_limits(suspects, shifts))


def whole_values(suspects: Sequence[Suspect], shifts: Floats) -> dict[str, float]:
    """The values at these shifts, as a scenario would state them."""
    return {each.key: rounded(each.key, each.value(shift)) for each, shift in zip(suspects, shifts, strict=True)}


def share_of_limits(suspects: Sequence[Suspect], shifts: Floats) -> float:
    """How much of what can be believed these shifts use up. A value that the scenario does not state counts alone."""
    shares = [(each.odds < 1, each.share_of_limit(shift)) for each, shift in zip(suspects, shifts, strict=True)]
    return max([math.hypot(*(share for stated, share in shares if stated)), *(share for _, share in shares)])


def value_needed(first: Fit) -> float | None:
    """The value, believable or not, at which one suspect alone gives the measured throughput. None if none does."""
    from scipy.optimize import brentq

    problem, (suspect,), place = first.problem, first.suspects, first.problem.names.index("throughput")

    def miss(shift: float) -> float:
        logs = problem.estimate(problem.changed([suspect], np.array([shift])))
        return float(problem.misses(logs + first.correction)[place])

    lowest, highest = (1.0, 50_000.0) if suspect.key == OPEN_TOTES else (suspect.stated / 100, suspect.stated * 100)
    ends = [math.log(min(max(end, 2e-6), 5e8) / suspect.stated) for end in (lowest, highest)]
    if miss(ends[0]) * miss(ends[1]) > 0:
        return None
    return rounded(suspect.key, suspect.value(brentq(miss, *ends, xtol=2e-3)))


def _solve(
    problem: Problem, suspects: tuple[Suspect, ...], correction: Floats, start: Floats | None, prior_weight: float
) -> tuple[Floats, Floats, Floats]:
    """The best shifts within the limits, their misses, and the slopes of all residuals there."""
    from scipy.optimize import least_squares

    def residuals(shifts: Floats) -> Floats:
        misses = problem.misses(problem.estimate(problem.changed(suspects, shifts)) + correction)
        return np.append(misses, prior_weight * _unusualness(suspects, shifts))

    if not suspects:
        return np.zeros(0), residuals(np.zeros(0)), np.zeros((0, 0))
    lowest, highest = np.array([suspect.shifts for suspect in suspects]).T
    start = np.array([suspect.usual_shift for suspect in suspects]) if start is None else start

    # SciPy sizes its first step and its differences by the unknowns, so it is given shifts + 3, which are far from 0.
    found = least_squares(
        lambda unknowns: residuals(unknowns - 3),
        np.clip(start, lowest, highest) + 3,
        bounds=(lowest + 3, highest + 3),
        method="dogbox",
        diff_step=3e-4,
        xtol=1.5e-3,
        ftol=0.02 if prior_weight == 1 else 1e-3,
        max_nfev=20,
    )
    return found.x - 3, found.fun[: len(problem.names)], found.jac


def _unusualness(suspects: Sequence[Suspect], shifts: Floats) -> Floats:
    """How far each shift is from the usual one, in standard deviations."""
    return np.array([(shift - each.usual_shift) / each.spread for each, shift in zip(suspects, shifts, strict=True)])


def _log_density(problem: Problem, suspects: Sequence[Suspect], shifts: Floats, misses: Floats) -> float:
    unusual = _unusualness(suspects, shifts)
    prior = sum(math.log(suspect.odds / (suspect.spread * math.sqrt(2 * math.pi))) for suspect in suspects)
    unexplained = (len(problem.measured) - len(problem.names)) * math.log(_LEAD_TIME_ERROR / _UNKNOWN_FIGURE)
    return prior + unexplained - 0.5 * float(misses @ misses + unusual @ unusual)
