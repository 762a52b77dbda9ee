"""Whether a design gives the throughput needed, settled with as little work as its case allows.

The steps are ever more costly, and a design takes only as many as it needs.

1. The ceiling: what its lifts and shuttles could do at the very most. It needs no zones.
2. A local search for its zones. Where the formula counts, this gives a real layout's true figure. Under a simulated
   controller it gives an estimate, and a short simulation of that layout follows if the estimate comes near.
3. The full search of `optimize`, for a design that falls just short, and for the one that is recommended. Under a
   simulated controller, a quick search settles most near misses at a third of the cost.
"""

import functools
import math
import time
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from enum import Enum
from typing import Any

from rackzone import __version__
from rackzone.advice.expected import expect_gain
from rackzone.errors import InputError
from rackzone.model.ceiling import lift_ceiling
from rackzone.model.depth import packed_fill
from rackzone.model.rectangles import HOUR
from rackzone.policies.policy import Policy
from rackzone.runtime.progress import Watch
from rackzone.search.best import best_layout
from rackzone.search.long_runs import CYCLES
from rackzone.search.settings import Effort, Settings, Work
from rackzone.search.throughputs import Throughputs
from rackzone.sizing.candidates import Candidate, Candidates, naming
from rackzone.studies.cases import settings_for
from rackzone.studies.claims import Case, CaseClaims, Row
from rackzone.studies.workers import solve_claimed
from rackzone.values.arrays import Floats
from rackzone.values.fingerprint import digest, fingerprint
from rackzone.values.layout import Layout
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario
from rackzone.values.validation import plain

_FORECAST_SLACK = 0.03  # a ceiling holds for the demand curve, and the forecast may expect a little more than that
_TOLD_EVERY = 200  # designs between two reports of progress
_SEARCHES_PER_PROCESS = 4  # a process takes about as long to start as three full searches take to run


class Step(Enum):
    """How a design's figures were found. The value is what designs.csv calls it."""

    ESTIMATE = "estimate"
    LOCAL_SEARCH = "local search"
    SHORT_SIMULATION = "short simulation"
    QUICK_SEARCH = "quick search"
    FULL_SEARCH = "full search"


# How much higher than a step's figure that of the full search could be. A design is ruled out only beyond that.
# These are margins from experience, and no proof. studies/design_search.py measures how much of them is used.
MARGINS = {
    Step.ESTIMATE: 0.10,
    Step.LOCAL_SEARCH: 0.005,
    Step.SHORT_SIMULATION: 0.03,
    Step.QUICK_SEARCH: 0.01,
    Step.FULL_SEARCH: 0.0,
}
_EFFORTS = {Step.QUICK_SEARCH: Effort.QUICK, Step.FULL_SEARCH: Effort.FULL}  # the other steps search by the estimate
_CYCLES = {Step.SHORT_SIMULATION: 80_000, Step.QUICK_SEARCH: 200_000}  # the other steps simulate at full length


@dataclass(frozen=True)
class Performance:
    """What one design gives, in totes/h of all its aisles. With orders, the zoned figures are the forecast's."""

    step: Step
    layout: Layout
    throughput: float
    half_width: float  # of the simulation's 95% interval, and 0 without a simulation
    unzoned: float
    fastest: float  # with the zone count that gives the most, even if the tolerance prefers fewer zones
    forecast_range: tuple[float, float] | None  # holds the throughput in four periods of five; None without orders

    def meets(self, needed: float) -> bool:
        """Whether it is shown to give that many totes/h. An estimate shows nothing."""
        return self.step is not Step.ESTIMATE and self.throughput - self.half_width >= needed

    def could_meet(self, needed: float) -> bool:
        """Whether further work could still show that."""
        most = (self.fastest + self.half_width) * (1 + MARGINS[self.step])
        return self.step is not Step.FULL_SEARCH and most >= needed

    def to_row(self) -> Row:
        """Plain values, for the storage."""
        layout = {"rectangles": plain(self.layout.rectangles), "boundaries": plain(self.layout.boundaries)}
        return vars(self) | {"step": self.step.value, "layout": layout, "forecast_range": plain(self.forecast_range)}

    @classmethod
    def from_row(cls, row: Row) -> "Performance":
        """The reverse of `to_row`."""
        reach = row["forecast_range"]
        own: dict[str, Any] = {"step": Step(row["step"]), "layout": Layout(**row["layout"])}
        own["forecast_range"] = reach and tuple(reach)
        return cls(**row | own)


class _Estimates(Throughputs):
    """Answers with the lift policy's estimate, so that nothing is simulated."""

    def of(
        self,
        layout: Layout,
        policy: Policy | None = None,
        order_shares: Floats | None = None,
        fills: Floats | None = None,
    ) -> float:
        return (policy or self.settings.policy).estimate(self.scenario, layout, order_shares)


def measure(scenario: Scenario, settings: Settings, needed: float, step: Step, work: Work) -> Performance:
    """Find a design's zones and its figures by one step.

    The zones are those that `optimize` recommends, with two exceptions. It gives up a little throughput for fewer
    zones, which is not done here if the design then falls short of `needed`. And zones that the forecast expects to
    lose are not drawn.
    """
    judging = _Estimates if step is Step.ESTIMATE else Throughputs
    throughputs = judging(scenario, settings, work, _CYCLES.get(step, CYCLES))
    best = best_layout(scenario, settings, _EFFORTS.get(step, Effort.ESTIMATE), work, throughputs)
    aisles = scenario.rack.aisles
    unzoned = aisles * throughputs.of(Layout())
    is_simulated = step is not Step.ESTIMATE and settings.policy.simulated_for(scenario)

    def with_zones(layout: Layout, headroom: float = 1.0) -> Performance:
        expected = expect_gain(scenario, layout, settings.lift_policy, throughputs)
        throughput = aisles * (expected.throughput if expected else throughputs.of(layout))
        half_width = aisles * throughputs.simulated(layout).half_width if is_simulated else 0.0
        reach = (unzoned * (1 + expected.low), unzoned * (1 + expected.high)) if expected else None
        return Performance(step, layout, throughput, half_width, unzoned, throughput * headroom, reach)

    found = with_zones(best.layout, max(row.throughput for row in best.by_zone_count) / best.throughput)
    if found.throughput < unzoned and 1 in settings.zones:
        return with_zones(Layout())
    if step is not Step.ESTIMATE and not found.meets(needed) and found.fastest >= needed:
        more_zones = (with_zones(row.layout) for row in best.by_zone_count if row.throughput > best.throughput)
        return next((each for each in more_zones if each.meets(needed)), found)
    return found


def _search_case(scenarios: Mapping[str, Scenario], settings: Settings, case: Case, jobs: int) -> Row:
    scenario, needed = scenarios[case["scenario"]], case["needed"]
    settings, work = settings_for(scenario, settings), Work(jobs, Watch(timeout=settings.timeout))
    found = None
    if case["near_miss"] and settings.policy.simulated_for(scenario):
        found = measure(scenario, settings, needed, Step.QUICK_SEARCH, work)
    if found is None or (found.could_meet(needed) and not found.meets(needed)):
        found = measure(scenario, settings, needed, Step.FULL_SEARCH, work)
    return {"throughput": found.throughput, "performance": found.to_row(), "stopped": work.watch.stopped}


class Judge:
    """Judges the designs of one tender with one choice of zone counts, and remembers all that it has found."""

    def __init__(self, candidates: Candidates, settings: Settings, work: Work, deadline: float) -> None:
        self._deadline = deadline  # by `time.monotonic`; it is infinite without a timeout
        self.needed, self.watch = candidates.tender.throughput, work.watch
        self.found: dict[Candidate, Performance] = {}
        self.faults: dict[Candidate, str] = {}  # why a design could not be built or zoned
        self._systems, self._settings, self._work = candidates.systems, settings, work
        self._ceilings: dict[object, float] = {}
        self._tight_ceilings: dict[Candidate, float] = {}
        self._working_offers: set[int] = set()

    def scenario(self, candidate: Candidate) -> Scenario:
        """The design as a scenario, without zones."""
        return self._systems[candidate.offer].sized(candidate)

    def may_reach(self, candidate: Candidate, throughput: float) -> bool:
        """False if no zones can give the design that many totes/h."""
        if self._rough_ceiling(candidate) < throughput:
            return False
        # The lift policy's own ceiling is tighter. It costs as much as a local search, so it pays only with orders.
        if candidate in self.found or not isinstance(self._systems[candidate.offer].largest.demand, Orders):
            return True
        if candidate not in self._tight_ceilings and (scenario := self._built(candidate)):
            ceiling = settings_for(scenario, self._settings).policy.ceiling(scenario)
            self._tight_ceilings[candidate] = candidate.aisles * ceiling * (1 + _FORECAST_SLACK)
        return self._tight_ceilings.get(candidate, -math.inf) >= throughput

    def _rough_ceiling(self, candidate: Candidate) -> float:
        """In totes/h of all aisles. It depends on the rack's length only where a stock is packed toward the lift."""
        has_stock = self._systems[candidate.offer].has_stock
        alike = candidate if has_stock else (candidate.offer, candidate.tiers)
        if alike not in self._ceilings and (scenario := self._built(candidate)):
            self._ceilings[alike] = _aisle_ceiling(scenario)
        return candidate.aisles * self._ceilings.get(alike, -math.inf)

    def first_look(self, candidate: Candidate) -> Performance | None:
        """What is known of the design, after a local search if nothing was. None if it cannot be built or zoned."""
        if candidate not in self.found and candidate not in self.faults:
            largest = self._systems[candidate.offer].largest
            simulated = settings_for(largest, self._settings).policy.simulated_for(largest)
            self._take_step(candidate, Step.ESTIMATE if simulated else Step.LOCAL_SEARCH)
        return self.found.get(candidate)

    def confirmed(self, candidate: Candidate) -> Performance | None:
        """The same, but never a mere estimate."""
        if (found := self.first_look(candidate)) and found.step is Step.ESTIMATE:
            self._take_step(candidate, Step.SHORT_SIMULATION)
        return self.found.get(candidate)

    def in_question(self, candidate: Candidate) -> bool:
        """Whether the design meets the need, or comes so near that only a full search can tell."""
        if not self.may_reach(candidate, self.needed):
            return False
        found = self.first_look(candidate)
        if found and found.could_meet(self.needed):
            found = self.confirmed(candidate)
        if found is None:
            return False
        return found.meets(self.needed) or (found.could_meet(self.needed) and not self.watch.should_stop())

    def search(self, candidates: Iterable[Candidate]) -> bool:
        """Search these designs on all cores, and with any other hosts. Returns whether there was anything to do.

        A near miss is searched until it is settled. A design that already meets the need gets the full search.
        """
        due = [each for each in dict.fromkeys(candidates) if self.found[each].step is not Step.FULL_SEARCH]
        if not due or self.watch.should_stop():
            return False
        scenarios = [self.scenario(each) for each in due]
        names = [fingerprint(scenario, scenario.fill) for scenario in scenarios]
        cases = [
            {"scenario": name, "needed": self.needed, "near_miss": not self.found[each].meets(self.needed)}
            for name, each in zip(names, due, strict=True)
        ]
        family = f"design-{digest([__version__, asdict(self._settings)])}"
        claims = CaseClaims(self._work.storage, family, digest(cases), cases)
        settings = self._settings
        if settings.timeout is not None:  # an even share, with one share kept for the searches that may follow
            settings = replace(settings, timeout=max((self._deadline - time.monotonic()) / (len(due) + 1), 1e-3))
        solve = functools.partial(_search_case, dict(zip(names, scenarios, strict=True)), settings)
        stage = "Searching the designs that can matter"
        rows = solve_claimed(claims, solve, self._work.jobs, self.watch, stage, _SEARCHES_PER_PROCESS)
        for candidate, row in zip(due, rows, strict=True):
            if "error" in row:
                self._give_up(candidate, row["error"])
            else:
                self.found[candidate] = Performance.from_row(row["performance"])
                self.watch.stopped = self.watch.stopped or row["stopped"]
        return True

    def _built(self, candidate: Candidate) -> Scenario | None:
        try:
            return self.scenario(candidate)
        except InputError as error:
            self._give_up(candidate, str(error))
            return None

    def _take_step(self, candidate: Candidate, step: Step) -> None:
        if (scenario := self._built(candidate)) is None:
            return
        done = len(self.found) // _TOLD_EVERY * _TOLD_EVERY  # how many will be needed is not known
        self.watch.report(f"Comparing designs ({done:,} so far)" if done else "Comparing designs", 0, 0)
        with naming(self._systems[candidate.offer].offer):
            try:
                settings = settings_for(scenario, self._settings)
                self.found[candidate] = measure(scenario, settings, self.needed, step, Work(self._work.jobs))
                self._working_offers.add(candidate.offer)
            except InputError as error:
                if candidate.offer not in self._working_offers:  # then the fault is the offer's, and not this size's
                    raise
                self._give_up(candidate, str(error))

    def _give_up(self, candidate: Candidate, reason: str) -> None:
        self.faults[candidate] = reason
        self.found.pop(candidate, None)


def _aisle_ceiling(scenario: Scenario) -> float:
    """What the lifts allow at best, or the shuttles if they did nothing but pick totes up and set them down."""
    transfers = 2 * scenario.shuttle.transfer_time
    shuttles = HOUR * scenario.rack.tiers / transfers if transfers else math.inf
    return min(shuttles, lift_ceiling(scenario, crowding=1 / packed_fill(scenario)))
