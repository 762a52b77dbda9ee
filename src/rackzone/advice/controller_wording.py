"""In plain sentences: which layout suits which controller."""

from collections.abc import Iterator
from itertools import groupby

from rackzone.advice.aisle_wording import AS_MUCH, more_than
from rackzone.advice.findings import Findings, Recommendation
from rackzone.advice.open_totes import AtOpenTotes
from rackzone.advice.zone_extents import layout_in_words
from rackzone.messages import listed
from rackzone.policies import POLICIES
from rackzone.policies.policy import Policy
from rackzone.simulation.runs import Estimate


def advice(result: Findings, beside_table: bool = False) -> Iterator[str]:
    """Which layout suits which controller, or, if that is stated, what the layout would give under the others.

    `beside_table` leaves out what a table of controllers shows.
    """
    if not result.recommendation.quote.simulated:
        yield "This is by the formula alone. A lift that waits or a controller that reroutes can deliver far less."
    elif result.aisle.controller:
        yield from _under_the_others(result)
    else:
        yield from () if beside_table and result.by_open_totes else _choices(result)
        if result.by_open_totes:  # or the time was up
            yield _by_open_totes(result)


def _under_the_others(result: Findings) -> Iterator[str]:
    """Each figure stands beside that of no zoning, as another controller gives another throughput anyway."""
    found, controller = result.recommendation, result.aisle.controller

    def compared(policy: Policy, limit: int | None, figure: Estimate, unzoned: Estimate) -> str:
        whom = policy.lift_that + f" with {limit or 0:,} open totes" * policy.counts_open_totes
        gain = f", {more_than(figure.throughput / unzoned.throughput - 1)} without zones ({unzoned.throughput:,.0f})"
        return f"For {whom}, it would be {figure.throughput:,.0f} totes/h{gain * (result.layout.zones > 1)}."

    for name, figure in found.quote.simulated.items():
        if name != result.lift_policy:
            unzoned = found.comparisons["unzoned"].simulated[name]
            yield compared(POLICIES[name], controller.open_totes if controller else None, figure, unzoned)
    for row in result.by_open_totes[::2]:
        own, unzoned = row.simulated[result.lift_policy], row.simulated["unzoned"]
        yield compared(POLICIES[row.lift_policy], row.open_totes, own, unzoned)


def _keeps_today(result: Findings, found: Recommendation) -> bool:
    if found is result.recommendation:
        return result.keeps_today
    today = found.comparisons.get("today")
    return today is not None and found.throughput / today.throughput(found.lift_policy) - 1 < AS_MUCH


def _choices(result: Findings) -> Iterator[str]:
    """The layout to take under each lift policy, and what taking another would cost."""
    recommendations = result.recommendations
    kept = [policy for policy, found in recommendations.items() if _keeps_today(result, found)]
    if len({found.layout for found in recommendations.values()}) == 1 and not kept:
        if len(recommendations) > 1:
            does = " or ".join(POLICIES[policy].does for policy in recommendations)
            yield f"Take this layout whether your lift {does}."
        return
    for policy, found in recommendations.items():
        chosen = (found.comparisons["today"] if policy in kept else found.quote).simulated[policy]
        unzoned = found.comparisons["unzoned"].simulated[policy]
        figures = f"{chosen.throughput:,.1f} totes/h simulated, against {unzoned.throughput:,.1f} without zones."
        if policy in kept:
            yield f"If your lift {POLICIES[policy].does}, keep today's layout: {figures}"
            continue
        layout = layout_in_words(result.scenario, found.layout)
        text = f"If your lift {POLICIES[policy].does}, take the {policy} layout, {layout}: {figures}"
        for name, other in recommendations.items():
            if name != policy:
                loss = chosen.throughput - other.quote.simulated[policy].throughput
                cost = f"would cost {loss:,.1f} totes/h ({loss / chosen.throughput:.1%})"
                text += f" The {name} layout {cost if loss > chosen.half_width else 'would do as well'}."
        yield text


def _by_open_totes(result: Findings) -> str:
    def best(row: AtOpenTotes) -> str:
        top = max(row.simulated.values(), key=lambda figure: figure.throughput)
        near = (name for name, figure in row.simulated.items() if figure.throughput >= top.throughput - top.half_width)
        name = next(near)  # of equally good ones, that which is the least work
        return {"unzoned": "no zoning", "today": "today's layout"}.get(name, f"the {name} layout")

    rows = result.by_open_totes
    parts = [f"{name} with {listed([row.open_totes for row in same])} open totes" for name, same in groupby(rows, best)]
    policy = POLICIES[rows[0].lift_policy]
    return f"If your controller {policy.does} ({policy.name}), the best of these is {', and '.join(parts)}."
