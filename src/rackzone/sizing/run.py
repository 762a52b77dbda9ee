"""`design`: put a buyer's questions to the designs of a tender, and gather the answers."""

import math
import os
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from rackzone.advice.fixed import wanted_zones
from rackzone.errors import expect, located, refusal
from rackzone.messages import Mention, Message, counted, key
from rackzone.runtime.progress import Progress, Watch
from rackzone.runtime.storage import open_storage
from rackzone.runtime.threads import job_count
from rackzone.search.settings import Settings, Work, zone_counts
from rackzone.sizing import choose
from rackzone.sizing.candidates import LIMITS, MOST_AISLES, MOST_TIERS, Candidate, Candidates, naming
from rackzone.sizing.findings import Design, HallLimit
from rackzone.sizing.judge import Judge
from rackzone.sizing.prices import price_warnings
from rackzone.sizing.result import Sizing
from rackzone.studies.cases import settings_for
from rackzone.values.controller import PAPERS_POLICY
from rackzone.values.scenario import Scenario
from rackzone.values.search_options import TOLERANCE, TRIALS, ZONES, Shape


def design(
    scenario: Scenario,
    zones: int | Iterable[int] = ZONES,
    *,
    lift_policy: str | None = None,
    open_totes: int | None = None,
    review_days: int | None = None,
    half_life_days: float | None = None,
    shape: Shape = "rectangle",
    simulate: bool = True,
    tolerance: float = TOLERANCE,
    trials: int = TRIALS,
    timeout: float | None = None,
    prove: bool = True,
    gap: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    storage: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Sizing:
    """Find the cheapest new system that has the slots, gives the throughput and fits the hall.

    A design is an offer with a number of aisles and of tiers, and with the fewest whole bays that hold the slots.
    Each is judged with its own best zones, under the scenario's controller and demand. With orders, the zones count
    with the gain that the forecast expects. A simulated design passes only if the low end of its interval does.

    Args:
        scenario: A scenario whose `design` is a `Tender`, as a [design] section gives it. It supplies the demand and
            all values that an offer does not change. Its own tiers, columns, aisles and layout are not used.
        zones: The zone counts that a design may use.
        lift_policy, open_totes: Override the scenario's controller. An offer's own controller still comes first.
        timeout: The seconds after which no further design gets a full search. The answer then says that it stopped.
        jobs: The cores to use. By default, all are used.
        storage: A journal file or a `postgresql://` URL. Each full search is stored there as it ends, so the same
            call resumes, and calls on several hosts share the work.
        progress: A function that is called with the stage, the steps done and the steps in all.
        review_days, half_life_days, shape, simulate, tolerance, trials, prove, gap, seed: As in `optimize`.

    Returns:
        A `Sizing`. Its `best` is None if no design does the job, and `nearest` then says how near one comes.

    Raises:
        InputError: If the scenario has no tender, if an offer's values are invalid, or if the stock exceeds the slots.

    >>> from dataclasses import replace
    >>> offer = rz.Offer(name="Standard", prices={"lift": 55_000, "shuttle": 16_000, "slot": 22})
    >>> tender = rz.Tender(slots=48_000, throughput=2_600, max_length=130, max_height=14, offers=[offer])
    >>> best = rz.design(replace(rz.load_scenario("aisle.toml"), design=tender)).best
    >>> best.aisles, best.tiers, best.columns
    (5, 19, 253)
    """
    expect("scenario", scenario, Scenario)
    if (tender := scenario.design) is None:
        example = Mention("; `rackzone init --example tender` writes one")
        raise refusal("design", "missing.", ("Add a [design] table with the slots and the throughput", example, "."))
    watch = Watch(progress, timeout)
    scenario, lift_policy = scenario.reviewed(review_days, half_life_days).under(lift_policy, open_totes)
    if scenario.controller is None and lift_policy != PAPERS_POLICY:  # so that each design's scenario says it too
        scenario = scenario.with_values({"controller.lift_policy": lift_policy})
    settings = Settings(zone_counts(zones), lift_policy, shape, simulate, tolerance, trials, timeout, prove, seed, gap)
    deadline = time.monotonic() + (timeout or math.inf)
    wanted_zones(scenario, settings.zones[-1])
    with located(scenario.file or ""):
        candidates = Candidates(scenario, tender)
        for system in candidates.systems:
            with naming(system.offer):
                settings_for(system.largest, settings).check(system.largest)
    with open_storage(storage) as opened:
        return _size(scenario, candidates, settings, Work(job_count(jobs), watch, opened), deadline)


def _size(scenario: Scenario, candidates: Candidates, settings: Settings, work: Work, deadline: float) -> Sizing:
    judge, fit = Judge(candidates, settings, work, deadline), candidates.fit()
    of_each_offer = [candidates.among(fit & (candidates["offer"] == n)) for n in range(len(candidates.systems))]
    best, by_offer = choose.cheapest_of_all(judge, of_each_offer)
    too_slow = [choose.fastest(judge, own) for own, found in zip(of_each_offer, by_offer, strict=True) if not found]

    without_zones = Judge(candidates, replace(settings, zones=(1,), prove=False, gap=None), work, deadline)
    best_unzoned, _ = choose.cheapest_of_all(without_zones, [candidates.among(fit)])

    beyond = choose.beyond_each_limit(judge, candidates, best)
    nearest = None
    if best is None:
        nearest = max(filter(None, too_slow), key=lambda each: judge.found[each].throughput, default=None)
        nearest = nearest or choose.least_oversized(judge, candidates, [first for first, _ in beyond])
    front, front_end = choose.front(judge, candidates, fit, best)

    described = {each: _describe(judge, candidates, each) for each in sorted(judge.found, key=lambda each: each.cost)}

    def designs(chosen: Iterable[Candidate | None]) -> tuple[Design, ...]:
        return tuple(described[each] for each in chosen if each)

    limits = []
    for (name, limit), (first, cheapest) in zip(candidates.limits.items(), beyond, strict=True):
        saving = best and round(best.price - (cheapest or best).price, 6)
        limits.append(HallLimit(name, limit, first and described[first], cheapest and described[cheapest], saving))
    shown = designs([*by_offer, *too_slow, nearest])
    return Sizing(
        tender=candidates.tender,
        best=best and described[best],
        best_unzoned=best_unzoned and _describe(without_zones, candidates, best_unzoned),
        by_offer=designs(by_offer),
        too_slow=designs(too_slow),
        limits=tuple(limits),
        front=designs(front),
        front_end=front_end,
        nearest=nearest and described[nearest],
        designs=designs(each for each in described if _fits(each, candidates)),
        fitting=int(fit.sum()),
        stopped=work.watch.stopped,
        notes=(*scenario.notes, *_stock_notes(scenario, candidates)),
        warnings=(
            *price_warnings(candidates.tender),
            *_input_warnings(candidates, shown),
            *_warnings(judge, candidates, best or nearest),
        ),
        _systems={system.offer.name: system.largest for system in candidates.systems},
        _seed=settings.seed,
    )


def _fits(candidate: Candidate, candidates: Candidates) -> bool:
    return all(getattr(candidate, LIMITS[name]) <= limit for name, limit in candidates.limits.items())


def _describe(judge: Judge, candidates: Candidates, candidate: Candidate) -> Design:
    found, offer = judge.found[candidate], candidates.systems[candidate.offer].offer
    size: dict[str, Any] = candidate._asdict() | {"offer": offer.name, "width": offer.width and candidate.width}
    return Design(
        **size,
        layout=found.layout,
        system_throughput=found.throughput,
        half_width=found.half_width,
        forecast_range=found.forecast_range,
        unzoned_system_throughput=found.unzoned,
        reserve=found.throughput / judge.needed - 1,
        unzoned_reserve=found.unzoned / judge.needed - 1,
        meets=found.meets(judge.needed),
        judged_by=found.step.value,
        scenario=replace(judge.scenario(candidate), layout=found.layout),
    )


def _stock_notes(scenario: Scenario, candidates: Candidates) -> Iterator[str]:
    planned = sorted({stock for system in candidates.systems if (stock := system.largest.stock) is not None})
    if scenario.stock is not None and planned and planned[-1] > scenario.stock:
        totes = f"{planned[-1]:,}" if len(planned) == 1 else f"{planned[0]:,} to {planned[-1]:,}"
        yield Message(
            (
                f"Today's stock is {scenario.stock:,} totes. The designs are judged with {totes} totes, which is ",
                key("rack.fill"),
                " of the slots asked for, and each SKU keeps its share of them.",
            )
        )


def _input_warnings(candidates: Candidates, shown: Iterable[Design]) -> Iterator[str]:
    """Doubts about the values. One that concerns only some offers names them."""
    scenarios = {system.offer.name: system.largest for system in candidates.systems}
    scenarios |= {design.offer: design.scenario for design in shown}
    offers_with = defaultdict(list)
    for name, scenario in scenarios.items():
        for warning in scenario.warnings:
            offers_with[warning].append(f'"{name}"')
    for warning, names in offers_with.items():
        yield warning if len(names) == len(scenarios) else Message((f"For offer {' and '.join(names)}: ", warning))


def _warnings(judge: Judge, candidates: Candidates, answer: Candidate | None) -> Iterator[str]:
    if judge.watch.stopped:
        yield "The time ran out, so a cheaper design that only just does the job may have been missed."
    if judge.faults:
        first, reason = next(iter(judge.faults.items()))
        yield (
            f"{counted(len(judge.faults), 'design')} could not be judged and had to be left out, such as "
            f"{counted(first.aisles, 'aisle')} of {counted(first.tiers, 'tier')}: {reason}"
        )
    for count, most, limit in (("tiers", MOST_TIERS, "max_height"), ("aisles", MOST_AISLES, "max_width")):
        if answer is not None and getattr(answer, count) == most and limit not in candidates.limits:
            yield Message(f"No design with more than {most} {count} was tried.", ("Give ", key(f"design.{limit}"), "."))
    if not candidates.tender.priced:
        yield "No prices are given, so the fewest shuttles win, however many aisles and lifts they take."
    if any(system.largest.controller is None for system in candidates.systems):
        problem = "No controller is stated, so these figures are for the paper's lift, which turns totes away."
        risk = " A lift that waits can give far less."
        yield Message((problem, risk), ("Ask the suppliers, and state the ", key("controller"), "."))
