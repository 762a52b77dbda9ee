"""A result in plain sentences, shared by the API, the terminal and the report."""

from collections.abc import Iterator
from itertools import permutations

from rackzone.advice.assignment import listed_shares
from rackzone.advice.findings import Findings, Recommendation
from rackzone.model.evaluation import evaluate_shares
from rackzone.policies import POLICIES
from rackzone.search.searcher import fewest_within
from rackzone.values.demand import Classes
from rackzone.values.orders import Orders

_NOTABLE = 0.005


def answer(result: Findings) -> str:
    """The recommendation and its gain."""
    policy, quote = result.lift_policy, result.recommendation.quote
    figure = str(quote.simulated[policy]) if POLICIES[policy].simulated else f"{result.throughput:,.1f}"
    text = f"For {POLICIES[policy].lift_that}: {result.layout.in_words()}, {figure} totes/h"
    if result.layout.zones > 1:
        text += f", {result.gain:+z.1%} on no zoning ({result.unzoned_throughput:,.1f})"
    if today := result.recommendation.comparisons.get("today"):
        text += f", {result.throughput / today.throughput(policy) - 1:+z.1%} on today ({today.throughput(policy):,.1f})"
    return text + "."


def _keeps_today(found: Recommendation) -> bool:
    today = found.comparisons.get("today")
    return today is not None and today.throughput(found.lift_policy) >= found.throughput * (1 - 1e-9)


def certainty(result: Findings) -> Iterator[str]:
    """How near the best it is, and how much of the gain survives new orders."""
    found, rows = result.recommendation, result.by_zone_count
    if _keeps_today(found):
        yield "Keep today's layout: it is at least as good."
    top = max(rows, key=lambda row: row.throughput)
    fewer = top.layout.zones > result.layout.zones and top.throughput > result.throughput
    if fewer:
        yield (
            f"{top.layout.zones} zones would add only {top.throughput / result.throughput - 1:.2%}, "
            "and every zone costs effort to run."
        )
    proven = max((row.zones for row in rows if row.proven_optimal), default=1)
    if found.proven_optimal and proven > 1:
        whole = " that holds whole classes" if isinstance(result.scenario.demand, Classes) else ""
        yield f"Proven optimal{' for its zone count' if fewer else ''}: every layout of rectangles{whole} was tried."
    elif not found.proven_optimal:
        start = f"Optimality is proven up to {proven} zones only" if proven > 1 else "Not proven optimal"
        basis = "" if POLICIES[result.lift_policy].simulated else " by the formula"
        yield (
            f"{start}. No layout of any shape can pass {found.ceiling:,.1f} totes/h{basis}, or "
            f"{max(found.ceiling / result.throughput - 1, 0):.1%} more; that bound is loose."
        )
    if result._settings.shape == "free" and result.layout.rectangles:
        yield "No free shape was clearly better than these rectangles."
    if result.backtest and result.layout.zones > 1:
        row = min(result.backtest.rows, key=lambda row: abs(row.zones - result.layout.zones))
        promised, achieved = (figure / result.unzoned_throughput - 1 for figure in (row.promised, row.achieved))
        yield (
            f"Backtest: {row.zones} zones drawn from the earlier {result.backtest.earlier_share:.0%} of lines "
            f"promised {promised:+z.1%} and achieved {achieved:+z.1%} on the rest."
        )


def advice(result: Findings) -> Iterator[str]:
    """Which layout to take for which controller, and what the wrong choice costs."""
    if len(result.recommendations) < 2:
        yield "This is the paper's formula alone. If your lift waits at a full buffer, it can deliver far less."
        return
    quotes = {policy: found.quote for policy, found in result.recommendations.items()}
    kept = [policy for policy, found in result.recommendations.items() if _keeps_today(found)]
    if len({quote.layout for quote in quotes.values()}) == 1 and not kept:
        yield "Take this layout whether your lift waits at a full buffer or turns the tote away."
        return
    for policy, other in permutations(quotes, 2):
        does = POLICIES[policy].does
        if policy in kept:
            today = result.recommendations[policy].comparisons["today"].simulated[policy]
            yield f"If your lift {does}, keep today's layout: {today.throughput:,.1f} totes/h simulated."
            continue
        right, wrong = (quotes[key].simulated[policy] for key in (policy, other))
        loss = right.throughput - wrong.throughput
        cost = f"would cost {loss:,.1f} totes/h ({loss / right.throughput:.1%})"
        yield (
            f"If your lift {does}, take the {policy} layout, {quotes[policy].layout.in_words()}: "
            f"{right.throughput:,.1f} totes/h simulated. The {other} layout "
            f"{cost if loss > right.half_width else 'would do as well'}."
        )


def warnings(result: Findings) -> Iterator[str]:
    """What could make the answer wrong, or not worth acting on."""
    scenario, policy = result.scenario, result.lift_policy
    if result.stopped:
        yield f"Stopped by {'the timeout' if result.stopped == 'timeout' else 'Ctrl-C'}: this is the best so far."
    yield from scenario.warnings
    if result.gain < -1e-9:
        yield "This is worse than no zoning. Allow one zone too, as in --zones 1-4."
    rack = scenario.rack
    if result._settings.shape == "rectangle" and rack.io_height / rack.tier_pitch > max(1, rack.tiers / 10):
        yield (
            "The I/O point is raised, but rectangles start at the bottom tier. "
            "--shape free can draw the zones around it, and may gain far more."
        )
    yield from _whole_skus(result)
    if not POLICIES[policy].serves_all:
        yield from result.evaluation.warnings
    if result.backtest:
        rows = result.backtest.rows
        enough = rows[fewest_within([row.achieved for row in rows], result.tolerance)].zones
        if enough < result.layout.zones:
            yield (
                "The extra zones do not survive the backtest: on the later orders, "
                f"{'no zoning does' if enough == 1 else f'{enough} zones do'} as well, within "
                f"{result.tolerance:.1%}. Consider --zones {enough}."
            )


def _whole_skus(result: Findings) -> Iterator[str]:
    """The model lets a cut-off run through a SKU; the exported list mostly does not."""
    scenario, promised = result.scenario, result.evaluation.throughput
    if isinstance(scenario.demand, Orders) and scenario.demand.space.sum() <= scenario.rack.slots:
        shares = listed_shares(scenario.demand, [zone.slots for zone in result.evaluation.zones])
        if (listed := evaluate_shares(scenario, result.layout, shares).throughput) < promised * (1 - _NOTABLE):
            yield (
                "Some SKUs are large for their zones. With them placed as in the SKU list, the formula gives "
                f"{listed:,.1f} totes/h, not {promised:,.1f}. Fewer zones may do as well."
            )


def moves(result: Findings) -> Iterator[str]:
    """What it takes to get there from today's layout, and how spare slots are used."""
    slots, demand = result.scenario.rack.slots, result.scenario.demand
    if (changed := result.slots_changed) is not None:
        yield f"{changed:,} of {slots:,} slots ({changed / slots:.1%}) change zone from today's layout."
        if result.scenario.layout_or_today(None).zones != result.layout.zones:
            yield "Zones count from the lift, so adding or dropping one renames those behind it."
    if isinstance(demand, Orders) and demand.totes is not None and (stock := int(demand.totes.sum())) < slots:
        yield f"The stock is {stock:,} totes. The {slots - stock:,} spare slots are spread evenly over the zones."
