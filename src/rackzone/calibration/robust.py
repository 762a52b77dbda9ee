"""What `optimize` recommends for a measured aisle: the zones of least regret, and their gain under each explanation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rackzone.calibration import wording
from rackzone.calibration.explanations import Explanation, try_everything
from rackzone.calibration.fitting import Fit
from rackzone.calibration.gain_range import gain_range
from rackzone.calibration.measured_aisle import calibration_of
from rackzone.calibration.next_measurement import NextMeasurement, measure_next
from rackzone.calibration.regret import Candidates, Case
from rackzone.calibration.result import Calibration, cases_of
from rackzone.calibration.suspects import LIFT_POLICY
from rackzone.search.best import Best
from rackzone.search.settings import Settings, Work
from rackzone.search.throughputs import Throughputs
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_CYCLES = 150_000  # for a figure under any explanation but the first, which has the search's own long simulations
_NOISE = 0.002  # a smaller loss against today is within the error of those simulations
_MODEL_ERROR = 0.01  # of a gain, added to each end of its range


@dataclass(frozen=True)
class Outcome:
    """What one layout does under one explanation, in totes/h, beside what that explanation's own best layout does."""

    explanation: Explanation
    throughput: float
    today_throughput: float  # without a [layout], that of no zoning
    unzoned_throughput: float
    best_layout: Layout
    best_throughput: float

    @property
    def gain(self) -> float:
        """On no zoning, as a fraction."""
        return self.throughput / self.unzoned_throughput - 1

    @property
    def best_gain(self) -> float:
        """The same for the explanation's own best layout."""
        return self.best_throughput / self.unzoned_throughput - 1

    @property
    def loses(self) -> bool:
        """Whether it does less than today's layout."""
        return self.throughput < self.today_throughput * (1 - _NOISE)


@dataclass(frozen=True, eq=False)
class RobustZones:
    """The layout of least regret. `low` and `high` bound its gain on no zoning, as fractions.

    `outcomes` has a row for each explanation, the most believable first. If one of them loses against today,
    `safe_layout` loses in none, and `safe_outcomes` are its rows. It is today's layout if no other was found.
    """

    calibration: Calibration = field(repr=False)
    layout: Layout
    low: float
    high: float
    outcomes: tuple[Outcome, ...] = ()
    safe_layout: Layout | None = None
    safe_outcomes: tuple[Outcome, ...] = ()
    _next: NextMeasurement | None = None

    @property
    def changes_advice(self) -> bool:
        """False if the measurement agrees with the data sheet, or if nothing explains it."""
        return bool(self.outcomes)

    @property
    def measure_next(self) -> str | None:
        """What would tell the explanations apart best, as in `Calibration`."""
        return self._next.name if self._next else self.calibration.measure_next

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may be wrong with the measurement."""
        return self.calibration.warnings

    def sentences(self) -> list[str]:
        """What was measured, why these zones follow from it, and last what to measure next."""
        found, why = self.calibration, ""
        opening = wording.comparison(found) if found.verdict == "explained" else found.headline()
        if len(self.outcomes) > 1:
            points = 100 * max(each.best_gain - each.gain for each in self.outcomes)
            opening += f" {len(self.outcomes)} explanations are believable."
            why = (
                f"These zones hold up best: under no explanation is their gain more than {points:.1f} points "
                "below that of its own best zones."
            )
        return list(filter(None, [opening, why, *wording.remarks(found), self.next_sentence()]))

    def next_sentence(self) -> str:
        """What to measure next and what that is worth. Empty if there is nothing."""
        return wording.next_step(self.calibration, self._next)

    def table(self) -> wording.TableParts:
        """The title, headings and rows that show the gain under each explanation."""
        has_today = (self.calibration.scenario.layout or Layout()).zones > 1
        rows = [
            [
                each.explanation.label(),
                f"{each.unzoned_throughput:,.0f}",
                *[f"{each.today_throughput:,.0f}"] * has_today,
                f"{each.throughput:,.0f}",
                f"{each.gain:+.1%}",
                f"{each.best_gain:+.1%}",
            ]
            for each in self.outcomes
        ]
        headings = ["", "Unzoned", *["Today"] * has_today, "These zones", "Gain", "Its own best"]
        return "Totes/h, and the gain on no zoning, under each explanation", headings, rows

    def to_dict(self) -> dict[str, Any]:
        """The `calibration` in the JSON of `optimize`."""
        rack, document = self.calibration.scenario.rack, self.calibration.findings_dict()
        for row, each in zip(document["explanations"], self.outcomes, strict=True):
            row |= {"gain": each.gain, "best_gain": each.best_gain, "best_layout": rack.layout_dict(each.best_layout)}
            row |= {key: getattr(each, key) for key in ("throughput", "today_throughput", "unzoned_throughput")}
        return document | {
            "measure_next": self.measure_next,
            "measure_next_worth": self._next.worth if self._next else None,
            "low": self.low,
            "high": self.high,
            "safe_layout": self.safe_layout and rack.layout_dict(self.safe_layout),
        }


def robust_zones(scenario: Scenario, settings: Settings, work: Work, best: Best) -> RobustZones | None:
    """The zones to recommend for a scenario with measurements. None for one without.

    `best` is the search's result for `as_measured(scenario)`. It is recommended as it is unless there are several
    explanations, and its simulations give the figures of the first one.
    """
    if scenario.measured is None:
        return None
    found, today = calibration_of(scenario, work.watch), scenario.layout or Layout()
    if not found.explanations:
        return _as_the_data_sheet(found, best, work)

    cases = cases_of(found, settings)
    judges = [best.throughputs, *(Throughputs(case.scenario, case.settings, work, _CYCLES) for case in cases[1:])]
    layout, own_best, candidates, choice = best.layout, [best.layout], None, None
    if len(cases) > 1:
        candidates = Candidates(cases, work, simulates=True)
        candidates.add(best.layout)
        layout = candidates.least_regret()
        own_best += [candidates.best_for(case) for case in range(1, len(cases))]
        choice = measure_next(found.explanations, found.measured, candidates, layout)

    def outcomes_of(layout: Layout) -> tuple[Outcome, ...]:
        rows = []
        for explanation, judge, own in zip(found.explanations, judges, own_best, strict=True):
            own = max(own, layout, key=judge.of)
            rows.append(Outcome(explanation, judge.of(layout), judge.of(today), judge.of(Layout()), own, judge.of(own)))
        return tuple(rows)

    outcomes, safe = outcomes_of(layout), None
    if any(each.loses for each in outcomes):
        safe = candidates.least_regret_without_loss(today) if candidates else None
        safe = today if safe is None or any(each.loses for each in outcomes_of(safe)) else safe
    gains = [each.gain for each in outcomes]
    low, high = _range(found.inquiry.fits or _near_the_data_sheet(found, cases[0], work), layout, cases, gains)
    return RobustZones(found, layout, low, high, outcomes, safe, outcomes_of(safe) if safe else (), choice)


def _as_the_data_sheet(found: Calibration, best: Best, work: Work) -> RobustZones:
    """The advice stands. The range of its gain still allows for a wrong value that the measurement does not show."""
    judge = best.throughputs
    case, gain = Case(judge.scenario, judge.settings, 1.0), best.throughput / judge.of(Layout()) - 1
    return RobustZones(
        found, best.layout, *_range(_near_the_data_sheet(found, case, work), best.layout, [case], [gain])
    )


def _near_the_data_sheet(found: Calibration, case: Case, work: Work) -> Sequence[Fit]:
    """The fits that were not needed, as the figures agree with this case."""
    measured = found.measured
    if found.verdict == "unexplained" or not measured.figures or case.settings.lift_policy != found.lift_policy:
        return ()
    aisle, certain = (
        case.scenario.with_values({LIFT_POLICY: found.lift_policy}),
        {*measured.known, *found.timing.settled},
    )
    return try_everything(aisle, found.conditions, measured.figures, certain, work.watch)


def _range(fits: Sequence[Fit], layout: Layout, cases: list[Case], gains: list[float]) -> tuple[float, float]:
    """It covers the gain in every case, and the gains of the other aisles that the measurement leaves possible."""
    if layout.zones == 1:
        return 0.0, 0.0
    ends = [*gains, *(gain_range(fits, layout, _offsets(layout, cases, gains)) or ())]
    return min(ends) - _MODEL_ERROR, max(ends) + _MODEL_ERROR


def _offsets(layout: Layout, cases: list[Case], gains: list[float]) -> Callable[[Fit], float]:
    """What simulation adds to an estimated gain, on average over the cases with the same lift policy."""
    misses: dict[str, list[float]] = {}
    for case, gain in zip(cases, gains, strict=True):
        policy = case.settings.policy
        estimated = policy.estimate(case.scenario, layout) / policy.estimate(case.scenario, Layout()) - 1
        misses.setdefault(policy.name, []).append(gain - estimated)
    return lambda fit: float(np.mean(misses.get(fit.problem.policy.name, 0.0)))
