"""Which further measurement would tell the explanations apart, and what knowing it is worth."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from rackzone.calibration.explanations import Explanation
from rackzone.calibration.fitting import error_of
from rackzone.calibration.regret import Candidates
from rackzone.calibration.suspects import DRIVES, LIFT_POLICY, OPEN_TOTES
from rackzone.values.layout import Layout
from rackzone.values.measured import FIGURES, Measured

CYCLES, CONTROLLER = "cycles", "controller"
_APART = 3.0  # standard deviations, from which a measurement tells two figures apart
_HANDICAP = 0.5  # on the worth of timed cycles or a question to the supplier, as a figure takes less trouble to get

Differ = Callable[[Explanation, Explanation], bool]


@dataclass(frozen=True)
class NextMeasurement:
    """`name` is a figure of `[measured]`, "cycles" or "controller". `worth` is the totes/h to be expected from it."""

    name: str
    worth: float


def measure_next(
    explanations: Sequence[Explanation], measured: Measured, candidates: Candidates, chosen: Layout
) -> NextMeasurement | None:
    """The measurement after which the zones could be chosen best. None if none tells any two explanations apart.

    Its worth is what the zones of least regret among the remaining explanations add to the `chosen` ones. That is
    averaged over the explanations, by how much each is believed.
    """
    table, regrets, now = candidates.table(), candidates.regrets(), candidates.throughputs(chosen)
    ranked = []
    for name, differ in _measurements(measured).items():
        alike = np.array([[not differ(true, other) for other in explanations] for true in explanations])
        if not alike.all():
            then = [table[regrets[:, remaining].max(axis=1).argmin(), true] for true, remaining in enumerate(alike)]
            worth = max(float((then - now) @ candidates.beliefs), 0.0)
            merit = worth * (1.0 if name in FIGURES else _HANDICAP)
            ranked.append((round(merit), name in FIGURES, -int(alike.sum()), NextMeasurement(name, worth)))
    return max(ranked, key=lambda entry: entry[:3])[3] if ranked else None


def _measurements(measured: Measured) -> dict[str, Differ]:
    def by_figure(name: str) -> Differ:
        def differ(one: Explanation, other: Explanation) -> bool:
            own, theirs = one.simulated.get(name), other.simulated.get(name)
            return bool(own and theirs and abs(math.log(own / theirs)) > _APART * error_of(name, min(own, theirs)))

        return differ

    def by_values(*keys: str) -> Differ:
        return lambda one, other: any(one.values.get(key) != other.values.get(key) for key in keys)

    figures = {name: by_figure(name) for name in FIGURES if name not in measured.figures}
    return figures | {CYCLES: by_values(*DRIVES), CONTROLLER: by_values(LIFT_POLICY, OPEN_TOTES)}
