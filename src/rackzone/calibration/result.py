"""What `calibrate` returns: its findings, with their sentences and their JSON."""

import functools
from dataclasses import asdict, dataclass, replace
from typing import Any

from rackzone.calibration import wording
from rackzone.calibration.conditions import policy_of
from rackzone.calibration.findings import Findings
from rackzone.calibration.next_measurement import NextMeasurement, measure_next
from rackzone.calibration.regret import Candidates, Case
from rackzone.search.settings import Settings, Work
from rackzone.values.scenario import FORMAT


@dataclass(frozen=True, eq=False)
class Calibration(Findings):
    """How the measured aisle compares with its data sheet, and what explains the difference. `calibrate` returns it.

    Attributes:
        verdict: "unmeasured", "agrees", "explained" or "unexplained".
        predicted: The data sheet's totes/h in today's layout, under `lift_policy`. `predicted_figures` also has the
            utilisations and the lead time.
        explanations: The believable ones, most of all first. Each has the changed `values` by their keys, the
            `scenario` with them, its `simulated` figures, its share of the `belief`, and `in_words()`.
        dropped: The values and controllers that do not explain the measurement, each with the `reason`.
        measure_next: What would tell the explanations apart best, or None. `measure_next_worth` is in totes/h.
        cycles: The test cycles to time, each with a `machine`, a `target` and the `predicted` seconds.

    Example:
        >>> aisle = rz.load_scenario("aisle.toml").with_values({"controller.lift_policy": "turn-away"})
        >>> rz.calibrate(aisle.with_values({"measured.throughput": 470})).verdict
        'agrees'
    """

    @property
    def measure_next(self) -> str | None:
        """A figure's name in `[measured]`, "cycles" for the timed cycles, or "controller" for its settings."""
        if self.verdict == "unmeasured":
            return "throughput"
        return self._next.name if self._next else self._unchecked

    @property
    def measure_next_worth(self) -> float | None:
        """The totes/h that better zones are expected to add once it is known. None where that cannot be told."""
        return self._next.worth if self._next else None

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may be wrong with the measurement."""
        return tuple(wording.warnings(self))

    def headline(self) -> str:
        """The measurement beside the data sheet, and what follows from that."""
        return f"{wording.comparison(self)} {wording.verdict(self)}".strip()

    def sentences(self) -> list[str]:
        """What else a planner should know. The last sentence says what to measure next, if anything."""
        return list(filter(None, [*wording.remarks(self), self.next_sentence()]))

    def next_sentence(self) -> str:
        """What to measure next and what that is worth. Empty if there is nothing."""
        return wording.next_step(self, self._next)

    def details(self) -> list[str]:
        """Why each of the other values was dropped, and the limits of belief."""
        return list(wording.details(self))

    def table(self) -> wording.TableParts:
        """The title, headings and rows that set the explanations beside the measurement."""
        return wording.table(self, self.measure_next)

    def summary(self) -> str:
        """The whole answer in plain sentences."""
        others = [f"Or {each.in_words()}." for each in self.explanations[1:]]
        return "\n".join([self.headline(), *others, *self.sentences(), *self.warnings])

    def to_dict(self) -> dict[str, Any]:
        """What `rackzone calibrate --json` prints."""
        return {
            "format": FORMAT,
            **self._findings_dict(),
            "measure_next": self.measure_next,
            "measure_next_worth": self.measure_next_worth,
            "cycles": [asdict(cycle) for cycle in self.cycles],
            "notes": list(map(str, self.scenario.notes)),
            "warnings": list(map(str, (*self.scenario.warnings, *self.warnings))),
        }

    def _findings_dict(self) -> dict[str, Any]:
        """The keys that the JSON of `calibrate` shares with the `calibration` of `optimize`."""
        timing = self._timing
        timed = {
            "values": dict(timing.values),
            "inseparable": [list(group) for group in timing.inseparable],
            "left_out": [odd.cycle._asdict() | {"expected": odd.expected} for odd in timing.odd_times],
        }
        return {
            "verdict": self.verdict,
            "lift_policy": self.lift_policy,
            "measured": self.measured.figures,
            "predicted": self.predicted,
            "predicted_figures": dict(self.predicted_figures),
            "explanations": [each.to_dict() for each in self.explanations],
            "dropped": [asdict(each) | {"limits": each.limits and list(each.limits)} for each in self.dropped],
            "timed": timed if self.measured.timed else None,
        }

    @functools.cached_property
    def _next(self) -> NextMeasurement | None:
        """By the estimates alone, so that the answer is quick."""
        if len(self.explanations) < 2:
            return None
        candidates = Candidates(cases_of(self, Settings()), Work(), simulates=False)
        return measure_next(self.explanations, self.measured, candidates, candidates.least_regret())


def cases_of(found: Findings, settings: Settings) -> list[Case]:
    """A case for each explanation. One that states no controller has the lift policy of the settings."""
    cases = []
    for each in found.explanations:
        name = policy_of(each.scenario).name if each.scenario.controller else settings.lift_policy
        cases.append(Case(each.scenario, replace(settings, lift_policy=name, simulate=True), each.belief))
    return cases
