"""Compare an aisle's measurements with its data sheet, and give the aisle as it most likely is."""

import threading
from dataclasses import replace
from typing import Any, NamedTuple

from rackzone.calibration import wording
from rackzone.calibration.conditions import Figures, conditions_of, policy_of
from rackzone.calibration.explanations import Explanation, Inquiry, agrees, inquire, try_everything
from rackzone.calibration.findings import Verdict
from rackzone.calibration.fitting import Problem
from rackzone.calibration.result import Calibration
from rackzone.calibration.suspects import LIFT_POLICY
from rackzone.calibration.timed_cycles import Timing, cycles_to_time, fit_timed_cycles
from rackzone.errors import expect
from rackzone.runtime.progress import Progress, Watch
from rackzone.search.settings import Settings, Work
from rackzone.search.throughputs import Throughputs
from rackzone.values.measured import Measured
from rackzone.values.scenario import Scenario

_REMEMBERED = 8  # calibrations
_recent: dict[Scenario, tuple[Calibration, Watch | None]] = {}
_lock = threading.Lock()


class AsMeasured(NamedTuple):
    """An aisle without `measured`, and the sentence that says what it rests on. That is None if nothing is measured."""

    scenario: Scenario
    sentence: str | None


def calibrate(
    scenario: Scenario,
    *,
    lift_policy: str | None = None,
    open_totes: int | None = None,
    progress: Progress | None = None,
) -> Calibration:
    """List the believable explanations of what the aisle was measured to do.

    Each explanation changes one or two values of the data sheet, and the controller where none is stated. It is
    fitted to all of `scenario.measured` at once, and checked by simulation. Without measurements, the result holds the
    data sheet's figures and the test cycles to time; `export` writes those as a sheet.

    Args:
        scenario: The aisle by its data sheet, in today's layout.
        lift_policy: States the controller's lift policy, in place of the scenario's.
        open_totes: States its limit of open totes.
        progress: Called with a stage, the steps done and the steps in all.

    Returns:
        A `Calibration`. A measurement that nothing explains is no error: the result's `warnings` name the likely slips.

    Raises:
        InputError: If the controller is incomplete, or cannot drive the aisle's lifts.

    Example:
        >>> aisle = rz.load_scenario("aisle.toml").with_values({"measured.throughput": 409})
        >>> found = rz.calibrate(aisle, lift_policy="reroute", open_totes=50)
        >>> round(found.predicted, -1)
        490.0
        >>> {"controller.open_totes": 20} in [each.values for each in found.explanations]
        True
    """
    expect("scenario", scenario, Scenario)
    scenario, name = scenario.under(lift_policy, open_totes)
    if lift_policy is not None and scenario.controller is None:
        scenario = scenario.with_values({LIFT_POLICY: name})
    return calibration_of(scenario, Watch(progress))


def as_measured(scenario: Scenario, watch: Watch | None = None) -> AsMeasured:
    """The scenario under the most believable explanation, which may state a controller where the scenario has none.

    It keeps the data sheet's values if the measurement agrees with them, or if nothing explains it.
    """
    if scenario.measured is None:
        return AsMeasured(scenario, None)
    found = calibration_of(scenario, watch or Watch())
    aisle = found.explanations[0].scenario if found.explanations else replace(scenario, measured=None)
    return AsMeasured(aisle, wording.basis(found))


def calibration_of(scenario: Scenario, watch: Watch) -> Calibration:
    """The recent ones are remembered. One that a timeout cut short is remembered for that same run only."""
    with _lock:
        known, cut_short_by = _recent.get(scenario, (None, None))
    if known and cut_short_by in (None, watch) and known.scenario.input_files == scenario.input_files:
        return known
    found = _calibrate(scenario, watch)
    with _lock:
        _recent[scenario] = found, watch if watch.stopped else None
        for old in list(_recent)[:-_REMEMBERED]:
            del _recent[old]
    return found


def _calibrate(scenario: Scenario, watch: Watch) -> Calibration:
    measured, sheet, policy = scenario.measured or Measured(), replace(scenario, measured=None), policy_of(scenario)
    policy.check(scenario)
    watch.report("Comparing the measurement with the data sheet", 0, 0)
    conditions = conditions_of(scenario)
    predicted = _shown_figures(Problem(sheet, policy, conditions, measured.figures), watch)
    timing = fit_timed_cycles(sheet, measured.timed, measured.known)
    timed = sheet.with_values(timing.values)

    # Where the stopwatch has changed the machines, an unstated controller is an open question even if one of them fits.
    problem = Problem(timed, policy, conditions, measured.figures)
    as_timed = _shown_figures(problem, watch) if timing.values else predicted
    is_comparable = bool(problem.names or (measured.figures and scenario.controller is None))
    is_settled = agrees(problem, as_timed) and not (timing.values and scenario.controller is None)
    inquiry, verdict = Inquiry(), _verdict_of_times(measured, timing, is_comparable)
    if is_comparable and not is_settled:
        certain = {*measured.known, *timing.settled}
        inquiry = inquire(try_everything(timed, conditions, measured.figures, certain, watch), watch)
        verdict = "explained" if inquiry.believable else "unexplained"

    explanations = []
    for checked, belief in zip(inquiry.believable, inquiry.beliefs(), strict=True):
        controller: dict[str, Any] = {} if scenario.controller else {LIFT_POLICY: checked.fit.problem.policy.name}
        values = controller | timing.values | checked.values
        by_stopwatch = frozenset(timing.values.keys() - checked.values.keys())
        explanations.append(Explanation(values, belief, checked.simulated, checked.scenario, sheet, by_stopwatch))
    if timing.values and not explanations:
        explanations.append(Explanation(timing.values, 1.0, as_timed, timed, sheet, frozenset(timing.values)))
    cycles = cycles_to_time(sheet)
    return Calibration(
        scenario, policy.name, verdict, predicted, tuple(explanations), cycles, conditions, timing, inquiry
    )


def _verdict_of_times(measured: Measured, timing: Timing, has_figures: bool) -> Verdict:
    """The verdict where the figures, if there are any, need no explanation of their own."""
    if timing.values:
        return "explained"
    return "agrees" if has_figures or measured.timed else "unmeasured"


def _shown_figures(problem: Problem, watch: Watch) -> Figures:
    """The throughput is the one that `optimize` gives for this aisle; the other figures are simulated."""
    scenario, policy, conditions = problem.scenario, problem.policy, problem.conditions
    throughputs = Throughputs(scenario, Settings(lift_policy=policy.name), Work(watch=watch))
    throughput = throughputs.of(conditions.layout, policy, conditions.order_shares, conditions.fills)
    return problem.simulate(scenario) | {"throughput": float(throughput * conditions.placement)}
