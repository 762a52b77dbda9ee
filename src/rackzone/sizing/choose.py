"""Find the designs that answer a buyer's questions, and judge no others.

Prices are known beforehand. So each question goes through the designs from the cheapest up, and ends at its answer.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby, islice, takewhile

import numpy as np

from rackzone.sizing.candidates import LIMITS, Candidate, Candidates, Mask
from rackzone.sizing.judge import Judge, Step

FRONT_REACH = 0.25  # the front goes on to designs that cost this much more than the cheapest that does the job
MOST_BEYOND = 2_000  # but through no more than this many dearer designs
_MOST_MISFITS = 2_000  # designs outside the hall that are tried, to find the one that exceeds it least


def cheapest(judge: Judge, lists: Sequence[Iterable[Candidate]]) -> list[Candidate | None]:
    """The first design of each list that meets the need, or the fastest of several that cost the same.

    The lists are worked on together, so that the full searches which they need can run side by side.
    """
    while True:
        leaders = [_first_in_question(judge, each) for each in lists]
        unsure = [each for tied in leaders for each in tied if not judge.found[each].meets(judge.needed)]
        if not unsure:
            return [max(tied, key=lambda each: judge.found[each].throughput, default=None) for tied in leaders]
        judge.search(unsure)


def _first_in_question(judge: Judge, candidates: Iterable[Candidate]) -> list[Candidate]:
    for _, tied in groupby(candidates, key=lambda each: each.cost):
        if left := [each for each in tied if judge.in_question(each)]:
            return left
    return []


def cheapest_of_all(
    judge: Judge, lists: Sequence[Iterable[Candidate]]
) -> tuple[Candidate | None, list[Candidate | None]]:
    """The cheapest design of all the lists, which always gets a full search, and the cheapest of each list."""
    while True:
        of_each = cheapest(judge, lists)
        best = min(filter(None, of_each), key=lambda each: (each.cost, -judge.found[each].throughput), default=None)
        if best is None or not judge.search([best]):
            return best, of_each


def fastest(judge: Judge, candidates: Iterable[Candidate]) -> Candidate | None:
    """The fastest of one offer's designs. For each count of tiers, that is the one with the most aisles."""
    widest: dict[int, Candidate] = {}
    for each in candidates:
        if each.tiers not in widest or each.aisles > widest[each.tiers].aisles:
            widest[each.tiers] = each
    best, most = None, 0.0
    for each in sorted(widest.values(), key=lambda each: each.cost):
        if judge.may_reach(each, most) and (found := judge.first_look(each)) and found.throughput > most:
            best, most = each, found.throughput
    return best if best and judge.confirmed(best) else None


def least_oversized(judge: Judge, candidates: Candidates) -> Candidate | None:
    """The design that exceeds the hall by the smallest share, and meets the need if any near it does."""
    nearest = candidates.among(np.argsort(candidates.excess(), kind="stable")[:_MOST_MISFITS])
    return cheapest(judge, [nearest])[0] or next((each for each in nearest if judge.confirmed(each)), None)


def beyond_each_limit(
    judge: Judge, candidates: Candidates, best: Candidate | None
) -> list[tuple[Candidate | None, Candidate | None]]:
    """For each limit of the hall, look at the designs that exceed only that one and cost less than the best.

    Returns two of those that meet the need: the one that exceeds the limit least, and the cheapest.
    """
    outside = ~candidates.fit() if best is None else ~candidates.fit() & candidates.cheaper_than(best)
    lists = []
    for name in candidates.limits:
        by_cost = np.flatnonzero(outside & candidates.fit(ignoring=name))
        by_excess = by_cost[np.argsort(candidates[LIMITS[name]][by_cost], kind="stable")]
        lists += [candidates.among(by_excess), candidates.among(by_cost)]
    found = cheapest(judge, lists)
    return list(zip(found[::2], found[1::2], strict=True))


def _outlay(candidate: Candidate, priced: bool) -> tuple[float, ...]:
    """What the front weighs throughput against: the price or, without prices, the shuttles and then the lifts."""
    return candidate.cost[:1] if priced else candidate.cost[1:]


def front(judge: Judge, candidates: Candidates, fit: Mask, best: Candidate | None) -> list[Candidate]:
    """The designs that are faster than every one that costs as much or less, from the cheapest up.

    Under a simulated controller the estimates choose the designs to simulate, and the front is drawn through those.
    """
    priced = candidates.tender.priced
    considered = _within_reach(candidates, fit, best)
    promising, most = [], 0.0
    for each in takewhile(lambda _: not judge.watch.should_stop(), considered):
        if judge.may_reach(each, most) and (found := judge.first_look(each)) and found.throughput > most:
            promising.append(each)
            most = found.throughput
    for each in takewhile(lambda _: not judge.watch.should_stop(), promising):
        judge.confirmed(each)

    known = {each: found for each in considered if (found := judge.found.get(each))}
    rising, most = [], 0.0
    for each in sorted(known, key=lambda each: (_outlay(each, priced), -known[each].throughput)):
        if known[each].step is not Step.ESTIMATE and known[each].throughput > most:
            rising.append(each)
            most = known[each].throughput
    return rising


def _within_reach(candidates: Candidates, fit: Mask, best: Candidate | None) -> list[Candidate]:
    if best is None:
        return list(islice(candidates.among(fit), MOST_BEYOND))
    measure = "price" if candidates.tender.priced else "shuttles"
    near = list(candidates.among(fit & (candidates[measure] <= getattr(best, measure) * (1 + FRONT_REACH))))
    return near[: near.index(best) + 1 + MOST_BEYOND]
