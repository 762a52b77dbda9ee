"""What a calibration found, apart from its sentences."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from rackzone.calibration.conditions import Conditions
from rackzone.calibration.explanations import Dropped, Explanation, Inquiry
from rackzone.calibration.timed_cycles import CycleToTime, Timing
from rackzone.values.measured import Measured
from rackzone.values.scenario import Scenario

Verdict = Literal["unmeasured", "agrees", "explained", "unexplained"]
_TELLING = ("throughput", "shuttle_utilisation")  # slow shuttles hardly show in the throughput of an unzoned aisle


@dataclass(frozen=True, eq=False)
class Findings:
    """The fields of a `Calibration`, which describes them."""

    scenario: Scenario = field(repr=False)
    lift_policy: str
    verdict: Verdict
    predicted_figures: Mapping[str, float]
    explanations: tuple[Explanation, ...]
    cycles: tuple[CycleToTime, ...] = field(repr=False)
    _conditions: Conditions = field(repr=False)
    _timing: Timing = field(repr=False)
    _inquiry: Inquiry = field(repr=False)

    @property
    def predicted(self) -> float:
        """The totes/h that the data sheet gives under the conditions of the measurement."""
        return self.predicted_figures["throughput"]

    @property
    def measured(self) -> Measured:
        """The scenario's measurements; empty if it has none."""
        return self.scenario.measured or Measured()

    @property
    def _unchecked(self) -> str | None:
        """Where the figures agree: a missing one that could still show a wrong value. Timed cycles would have."""
        missing = [name for name in _TELLING if name not in self.measured.figures]
        return missing[0] if missing and self.verdict == "agrees" and not self.measured.timed else None

    @property
    def dropped(self) -> tuple[Dropped, ...]:
        """The single values and the controllers that do not explain the measurement, each with the reason."""
        return self._inquiry.dropped
