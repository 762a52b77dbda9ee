"""A result in plain sentences, shared by the API, the terminal and the report."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rackzone.orders import Orders
from rackzone.scenario import LiftPolicy
from rackzone.search.searcher import fewest_within

if TYPE_CHECKING:
    from rackzone.search.result import Result

LIFT_THAT: dict[LiftPolicy, str] = {"turn-away": "a lift that turns totes away", "wait": "a lift that waits"}


def answer(result: "Result") -> str:
    """The recommendation and its gain."""
    policy, quote = result.lift_policy, result.recommendation.quote
    figure = str(quote.simulated["wait"]) if policy == "wait" else f"{result.throughput:,.1f}"
    text = f"For {LIFT_THAT[policy]}: {result.layout.in_words()}, {figure} totes/h"
    if result.layout.zones > 1:
        text += f", {result.gain:+z.1%} on no zoning ({result.unzoned_throughput:,.1f})"
    if today := result.recommendation.comparisons.get("today"):
        text += f", {result.throughput / today.throughput(policy) - 1:+z.1%} on today ({today.throughput(policy):,.1f})"
    return text + "."


def certainty(result: "Result") -> Iterator[str]:
    """How near the best it is, and how much of the gain survives new orders."""
    found, rows = result.recommendation, result.by_zone_count
    top = max(rows, key=lambda row: row.throughput)
    if top.layout.zones > result.layout.zones and top.throughput > result.throughput:
        yield (
            f"{top.layout.zones} zones would add only {top.throughput / result.throughput - 1:.2%}, "
            "and every zone costs effort to run."
        )
    proven = max((row.zones for row in rows if row.proven_optimal), default=1)
    if found.proven_optimal and proven > 1:
        yield "Proven optimal: every allowed layout of rectangles was tried."
    elif not found.proven_optimal:
        start = f"Proven optimal up to {proven} zones, not beyond" if proven > 1 else "Not proven optimal"
        yield (
            f"{start}. By a loose but sure bound, no layout can pass {found.ceiling:,.1f} totes/h, "
            f"so at most {max(found.ceiling / result.throughput - 1, 0):.1%} is left."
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


def advice(result: "Result") -> Iterator[str]:
    """Which layout to take for which controller, and what the wrong choice costs."""
    if len(result.recommendations) < 2:
        yield "This is the paper's formula alone. If your lift waits at a full buffer, it can deliver far less."
        return
    quotes = {policy: found.quote for policy, found in result.recommendations.items()}
    if quotes["turn-away"].layout == quotes["wait"].layout:
        yield "Take this layout whether your lift waits at a full buffer or turns the tote away."
        return
    cases: tuple[tuple[LiftPolicy, LiftPolicy, str], ...] = (
        ("turn-away", "wait", "turns a tote away at a full buffer"),
        ("wait", "turn-away", "waits at a full buffer"),
    )
    for policy, other, does in cases:
        right, wrong = (quotes[key].simulated[policy] for key in (policy, other))
        loss = right.throughput - wrong.throughput
        cost = f"would cost {loss:,.1f} totes/h ({loss / right.throughput:.1%})"
        yield (
            f"If your lift {does}, take the {policy} layout, {quotes[policy].layout.in_words()}: "
            f"{right.throughput:,.1f} totes/h simulated. The {other} layout "
            f"{cost if loss > right.half_width else 'would do as well'}."
        )


def warnings(result: "Result") -> Iterator[str]:
    """What could make the answer wrong, or not worth acting on."""
    scenario, policy = result.scenario, result.lift_policy
    if result.stopped:
        yield f"Stopped by {'the timeout' if result.stopped == 'timeout' else 'Ctrl-C'}: this is the best so far."
    yield from scenario.warnings
    if result.gain < -1e-9:
        yield "This is worse than no zoning. Allow one zone too, as in --zones 1-4."
    today = result.recommendation.comparisons.get("today")
    if today and today.throughput(policy) > result.throughput * (1 + 1e-9):
        yield "Today's layout is at least as good as this one: keep it."
    if policy == "turn-away":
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


def moves(result: "Result") -> Iterator[str]:
    """What it takes to get there from today's layout, and how spare slots are used."""
    slots, demand = result.scenario.rack.slots, result.scenario.demand
    if (changed := result.slots_changed) is not None:
        yield f"{changed:,} of {slots:,} slots ({changed / slots:.1%}) change zone from today's layout."
    if isinstance(demand, Orders) and demand.totes is not None and (stock := int(demand.totes.sum())) < slots:
        yield f"The stock is {stock:,} totes. The {slots - stock:,} spare slots are spread evenly over the zones."
