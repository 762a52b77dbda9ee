"""In plain sentences: which layout suits which controller, and what a planner should find out about theirs."""

from collections.abc import Iterator, Sequence
from itertools import groupby, permutations

from rackzone.advice.findings import Findings, Recommendation
from rackzone.advice.open_totes import AtOpenTotes
from rackzone.messages import Mention, Message
from rackzone.policies import POLICIES

ASK = Message(
    "Ask your controls supplier what happens to a tote whose tier has a full buffer, and how many totes one aisle "
    "may have open at once.",
    (
        "State both under ",
        Mention("[controller]", "controller"),
        ", and you get one layout, drawn for that controller.",
    ),
)


def keeps_today(found: Recommendation) -> bool:
    """Whether today's layout is at least as good."""
    today = found.comparisons.get("today")
    return today is not None and today.throughput(found.lift_policy) >= found.throughput * (1 - 1e-9)


def losses(result: Findings) -> Iterator[str]:
    """With no controller stated, those under which the recommended layout is worse than no zoning."""
    found = result.recommendation
    for policy, figure in () if result.scenario.controller else found.quote.simulated.items():
        unzoned = found.comparisons["unzoned"].simulated[policy]
        if policy != result.lift_policy and figure.throughput < unzoned.throughput - unzoned.half_width:
            yield (
                f"If your lift {POLICIES[policy].does}, this layout is worse than no zoning: {figure.throughput:,.0f} "
                f"totes/h against {unzoned.throughput:,.0f}. Find out before you draw it."
            )


def advice(result: Findings, beside_table: bool = False) -> Iterator[str]:
    """For a stated controller, one line on the others. `beside_table` leaves out what a table of controllers shows."""
    if not result.recommendation.quote.simulated:
        yield "This is by the formula alone. A lift that waits or a controller that reroutes can deliver far less."
    elif result.scenario.controller:
        yield _under_the_others(result)
    else:
        yield from () if beside_table and result.by_open_totes else _choices(result)
        if result.by_open_totes:  # or the time was up
            yield _by_open_totes(result)
        yield ASK


def _listed(parts: Sequence[object]) -> str:
    return " and ".join(filter(None, [", ".join(map(str, parts[:-1])), str(parts[-1])]))


def _under_the_others(result: Findings) -> str:
    figures, controller = result.recommendation.quote.simulated, result.scenario.controller
    limit = f" with {controller and controller.open_totes} open totes"
    parts = [
        f"{figure.throughput:,.1f} for {POLICIES[policy].lift_that}{limit * POLICIES[policy].counts_open_totes}"
        for policy, figure in figures.items()
        if policy != result.lift_policy
    ]
    if rows := result.by_open_totes:
        low, high = (row.simulated[result.lift_policy].throughput for row in (rows[0], rows[-1]))
        parts.append(
            f"{low:,.1f} to {high:,.1f} for {POLICIES[rows[0].lift_policy].lift_that} "
            f"with {rows[0].open_totes:,} to {rows[-1].open_totes:,} open totes"
        )
    return f"Under another controller, its totes/h would be {_listed(parts)}."


def _choices(result: Findings) -> Iterator[str]:
    quotes = {policy: found.quote for policy, found in result.recommendations.items()}
    kept = [policy for policy, found in result.recommendations.items() if keeps_today(found)]
    if len({quote.layout for quote in quotes.values()}) == 1 and not kept:
        yield f"Take this layout whether your lift {' or '.join(POLICIES[policy].does for policy in quotes)}."
        return
    for policy, pairs in groupby(permutations(quotes, 2), lambda pair: pair[0]):
        does, right = POLICIES[policy].does, quotes[policy].simulated[policy]
        if policy in kept:
            today = result.recommendations[policy].comparisons["today"].simulated[policy]
            yield f"If your lift {does}, keep today's layout: {today.throughput:,.1f} totes/h simulated."
            continue
        text = (
            f"If your lift {does}, take the {policy} layout, {quotes[policy].layout.in_words()}: "
            f"{right.throughput:,.1f} totes/h simulated."
        )
        for _, other in pairs:
            loss = right.throughput - quotes[other].simulated[policy].throughput
            cost = f"would cost {loss:,.1f} totes/h ({loss / right.throughput:.1%})"
            text += f" The {other} layout {cost if loss > right.half_width else 'would do as well'}."
        yield text


def _by_open_totes(result: Findings) -> str:
    def best(row: AtOpenTotes) -> str:
        top = max(row.simulated.values(), key=lambda figure: figure.throughput)
        near = (name for name, figure in row.simulated.items() if figure.throughput >= top.throughput - top.half_width)
        name = next(near)  # of equally good ones, that which is the least work
        return {"unzoned": "no zoning", "today": "today's layout"}.get(name, f"the {name} layout")

    rows = result.by_open_totes
    parts = [
        f"{name} with {_listed([row.open_totes for row in same])} open totes" for name, same in groupby(rows, best)
    ]
    policy = POLICIES[rows[0].lift_policy]
    return f"If your controller {policy.does} ({policy.name}), the best of these is {', and '.join(parts)}."
