"""Find the designs that answer a buyer's questions, and judge no others.

Prices are known beforehand. So each question goes through the designs from the cheapest up, and ends at its answer.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby, takewhile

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


def least_oversized(judge: Judge, candidates: Candidates, beyond_one: Iterable[Candidate | None]) -> Candidate | None:
    """Of the designs that meet the need, the one that exceeds the fewest limits, and those by the smallest share.

    `beyond_one` holds, for each limit, the design that exceeds it alone and least. If no design near the hall meets
    the need, the result is one that at least holds the slots.
    """

    def excess(design: Candidate) -> float:
        return float(max(getattr(design, LIMITS[name]) / limit for name, limit in candidates.limits.items()))

    if nearest := min(filter(None, beyond_one), key=lambda each: (excess(each), each.cost), default=None):
        return nearest
    exceeded, by_excess = candidates.limits_exceeded(), np.argsort(candidates.excess(), kind="stable")
    for count in range(2, len(candidates.limits) + 1):
        misfits = candidates.among(by_excess[exceeded[by_excess] == count][:_MOST_MISFITS])
        if nearest := cheapest(judge, [misfits])[0]:
            return nearest
    return next((each for each in candidates.among(by_excess[:_MOST_MISFITS]) if judge.confirmed(each)), None)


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


def front(
    judge: Judge, candidates: Candidates, fit: Mask, best: Candidate | None
) -> tuple[list[Candidate], float | None]:
    """The designs that are faster than every one that costs as much or less, from the cheapest up.

    Also returns the price, or without prices the shuttles, from which designs were not examined for the front. That
    is None if all were. Under a simulated controller the estimates choose the designs to simulate, and the front is
    drawn through those.
    """
    priced = candidates.tender.priced
    within_reach = _count_within_reach(candidates, fit, best)
    considered: list[Candidate] = []
    promising, most, end = [], 0.0, None
    for each in candidates.among(fit):
        # Beyond its reach, the front goes on only through designs that other questions have had judged.
        is_judged = each in judge.found and judge.found[each].step is not Step.ESTIMATE
        if not is_judged and (len(considered) >= within_reach or judge.watch.should_stop()):
            end = _outlay(each, priced)[0]
            break
        considered.append(each)
        if judge.may_reach(each, most) and (found := judge.first_look(each)) and found.throughput > most:
            promising.append(each)
            most = found.throughput
    considered = [each for each in considered if end is None or _outlay(each, priced)[0] < end]
    for each in takewhile(lambda _: not judge.watch.should_stop(), promising):
        judge.confirmed(each)

    known = {each: found for each in considered if (found := judge.found.get(each))}
    rising, most = [], 0.0
    for each in sorted(known, key=lambda each: (_outlay(each, priced), -known[each].throughput)):
        if known[each].step is not Step.ESTIMATE and known[each].throughput > most:
            rising.append(each)
            most = known[each].throughput
    return rising, end


def _count_within_reach(candidates: Candidates, fit: Mask, best: Candidate | None) -> int:
    """How many of the cheapest designs in the hall the front must examine."""
    if best is None:
        return MOST_BEYOND
    measure = "price" if candidates.tender.priced else "shuttles"
    outlays, own = candidates[measure][fit], getattr(best, measure)
    up_to_best = int((outlays < own).sum()) + 1
    return min(int((outlays <= own * (1 + FRONT_REACH)).sum()), up_to_best + MOST_BEYOND)
