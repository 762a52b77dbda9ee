"""What `optimize` recommends for a measured aisle: the zones of least regret, and their gain under each explanation."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rackzone.calibration import wording
from rackzone.calibration.explanations import Explanation, try_everything
from rackzone.calibration.fitting import Fit
from rackzone.calibration.gain_range import estimated_gain, gain_range
from rackzone.calibration.measured_aisle import calibration_of
from rackzone.calibration.next_measurement import NextMeasurement, measure_next
from rackzone.calibration.regret import Candidates
from rackzone.calibration.result import Calibration, cases_of
from rackzone.search.best import Best
from rackzone.search.settings import Settings, Work
from rackzone.search.throughputs import Throughputs
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_CYCLES = 150_000  # for a figure under any explanation but the first, which has the search's own long simulations
_NOISE = 0.002  # a smaller loss against today is within the error of those simulations
_CLEARLY_WIDER = 0.05  # in gain
_MODEL_ERROR = 0.01  # of the throughput, added to each end of a gain's range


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
        return list(filter(None, [opening, why, self._why_so_wide(), *wording.remarks(found), self.next_sentence()]))

    @property
    def leaves_values_open(self) -> bool:
        """Whether the range of the gain is clearly wider than the explanations alone would make it."""
        gains = [each.gain for each in self.outcomes] or [self.high]
        return self.high - self.low > max(gains) - min(gains) + _CLEARLY_WIDER

    def _why_so_wide(self) -> str:
        if not self.leaves_values_open:
            return ""
        return (
            "The range of the gain also covers aisles in which other values are off, if they would show the same "
            "measurements. Slow shuttles, for example, can hardly show in today's throughput, and yet lower what zones "
            "gain. A range without any measurement leaves that doubt out. Further measurements narrow it."
        )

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
        rack, document = self.calibration.scenario.rack, self.calibration._findings_dict()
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
        fits = _fits_near(found, best.throughputs.scenario, work)
        return RobustZones(found, best.layout, *_range(fits, best.layout, [best.throughputs]))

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
    fits = found._inquiry.fits or _fits_near(found, cases[0].scenario, work)
    low, high = _range(fits, layout, judges, found._timing.rivals)
    return RobustZones(found, layout, low, high, outcomes, safe, outcomes_of(safe) if safe else (), choice)


def _fits_near(found: Calibration, aisle: Scenario, work: Work) -> Sequence[Fit]:
    """The fits that were not needed, as the figures agree with this aisle. A wrong value may still hide in them."""
    measured = found.measured
    if found.verdict == "unexplained" or not measured.figures:
        return ()
    certain = {*measured.known, *found._timing.settled}
    return try_everything(aisle, found._conditions, measured.figures, certain, work.watch)


def _range(
    fits: Sequence[Fit], layout: Layout, judges: list[Throughputs], rivals: Sequence[dict[str, float]] = ()
) -> tuple[float, float]:
    """It covers the gain in every case, and the gains of the other aisles that the measurement leaves possible."""
    if layout.zones == 1:
        return 0.0, 0.0
    gains, misses = [], defaultdict[str, list[float]](list)
    for judge in judges:
        aisle, policy = judge.scenario, judge.settings.policy
        gains.append(judge.of(layout) / judge.of(Layout()) - 1)
        if not policy.simulated_for(aisle):  # the measurement is compared with simulations, so the range is too
            judge = Throughputs(aisle, judge.settings, judge.work, _CYCLES)
            gains.append(judge.simulated(layout).throughput / judge.simulated(Layout()).throughput - 1)
        misses[policy.name].append(miss := gains[-1] - estimated_gain(aisle, policy, layout))
        gains += [estimated_gain(aisle.with_values(rival), policy, layout) + miss for rival in rivals]
    gains += gain_range(fits, layout, {name: float(np.mean(each)) for name, each in misses.items()}) or ()
    return (1 + min(gains)) * (1 - _MODEL_ERROR) - 1, (1 + max(gains)) * (1 + _MODEL_ERROR) - 1
