"""A result in plain sentences, shared by the API, the terminal and the report."""

import math
from collections.abc import Iterator

from rackzone.advice.aisle_wording import all_aisles, limit, rate, relocations
from rackzone.advice.assignment import listed_shares
from rackzone.advice.controller_wording import advice as advice
from rackzone.advice.controller_wording import keeps_today
from rackzone.advice.findings import Findings
from rackzone.model.evaluation import evaluate_shares
from rackzone.policies import POLICIES
from rackzone.search.polish import BETTER
from rackzone.search.searcher import fewest_within
from rackzone.values.demand import Classes
from rackzone.values.orders import Orders

_NOTABLE = 0.005


def answer(result: Findings) -> str:
    """The recommendation and its gain."""
    policy, quote = result.lift_policy, result.recommendation.quote
    figure = str(quote.simulated[policy]) if POLICIES[policy].simulated else f"{result.throughput:,.1f}"
    controller = POLICIES[policy].lift_that + limit(result.scenario)
    text = f"For {controller}: {result.layout.in_words()}, {rate(result.scenario, figure)}"
    if result.layout.zones > 1:
        text += f", {result.gain:+z.1%} on no zoning ({result.unzoned_throughput:,.1f})"
    if today := result.recommendation.comparisons.get("today"):
        text += f", {result.throughput / today.throughput(policy) - 1:+z.1%} on today ({today.throughput(policy):,.1f})"
    return f"{text}.{all_aisles(result.scenario, result.throughput)}"


def certainty(result: Findings) -> Iterator[str]:
    """How near the best it is, and how much of the gain survives new orders."""
    found, rows = result.recommendation, result.by_zone_count
    if keeps_today(found):
        yield "Keep today's layout: it is at least as good."
    top = max(rows, key=lambda row: row.throughput)
    if top.layout.zones > result.layout.zones and top.throughput > result.throughput:
        yield (
            f"{top.layout.zones} zones would add only {top.throughput / result.throughput - 1:.2%}, "
            "and every zone costs effort to run."
        )
    yield from _optimality(result)
    if around := result.around_io:
        gain = _gain_around_io(result)
        gives = f"{around.throughput:,.1f} totes/h, {gain:,.1f} more" if gain else "no more"
        yield f'Zones around the I/O point (zones_from = "io") would give {gives}.'
    if result._settings.shape == "free" and result.layout.rectangles:
        yield "No free shape was clearly better than these rectangles."
    if result.backtest and result.layout.zones > 1:
        row = min(result.backtest.rows, key=lambda row: abs(row.zones - result.layout.zones))
        promised, achieved = (figure / result.unzoned_throughput - 1 for figure in (row.promised, row.achieved))
        yield (
            f"Backtest: {row.zones} zones drawn from the earlier {result.backtest.earlier_share:.0%} of lines "
            f"promised {promised:+z.1%} and achieved {achieved:+z.1%} on the rest."
        )


def _optimality(result: Findings) -> Iterator[str]:
    """A proof, else the certified gap, else the ceiling."""
    found, counts = result.recommendation, [row.zones for row in result.by_zone_count]
    simulated = POLICIES[result.lift_policy].simulated
    if found.proven_optimal:
        as_good = [row.zones for row in result.by_zone_count if row.throughput <= result.throughput * BETTER]
        if as_good != [1]:
            scope = "" if as_good == counts else " for its zone count"
            yield f"Proven optimal{scope}: no layout of {_rectangles(result, as_good)} is better."
        elif counts != [1]:
            yield _gap(result, counts)
    elif not simulated and result._settings.shape == "rectangle" and result.bound < found.ceiling:
        yield _gap(result, counts)
    else:
        yield (
            f"Not proven optimal. No layout of any shape can pass {found.ceiling:,.1f} totes/h"
            f"{'' if simulated else ' by the formula'}, or {max(found.ceiling / result.throughput - 1, 0):.1%} more; "
            "that bound is loose."
        )
        if result._settings.gap is not None:
            bound, covered = math.ceil(10 * result.bound) / 10, _rectangles(result, counts)
            yield f"By the paper's formula, no layout of {covered} passes {bound:,.1f} totes/h."


def _gap(result: Findings, counts: list[int]) -> str:
    """Rounded up, so that it stays true."""
    percent = 100 * (result.bound / result.throughput - 1)
    digits = 1 if percent > 0.95 else 2
    percent = math.ceil(percent * 10**digits) / 10**digits
    return f"No layout of {_rectangles(result, counts)} is more than {percent:.{digits}f}% better."


def _rectangles(result: Findings, counts: list[int]) -> str:
    """The layouts that a bound covers."""
    many = f"up to {counts[-1]}" if len(counts) == counts[-1] else " or ".join(map(str, counts))
    limits = {
        " from the bottom tier": result.around_io,
        " in whole bays": result.scenario.rack.bay_columns > 1,
        " that holds whole classes": isinstance(result.scenario.demand, Classes),
    }
    return f"{many} rectangles" + "".join(words for words, applies in limits.items() if applies)


def _gain_around_io(result: Findings) -> float:
    return max(round(result.around_io.throughput - result.throughput, 1), 0.0) if result.around_io else 0.0


def warnings(result: Findings) -> Iterator[str]:
    """What could make the answer wrong, or not worth acting on."""
    scenario, policy = result.scenario, result.lift_policy
    if result.stopped:
        yield f"Stopped {'by the timeout' if result.stopped == 'timeout' else 'early'}: this is the best so far."
    yield from scenario.warnings
    if result.gain < -1e-9:
        yield "This is worse than no zoning. Allow one zone too, as in --zones 1-4."
    if (gain := _gain_around_io(result)) > _NOTABLE * result.throughput:
        yield (
            "The I/O point is raised, but rectangles start at the bottom tier. "
            f'Add zones_from = "io" under [rack] to gain {gain:,.1f} totes/h.'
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
    """What it takes to get there from today's layout, how spare slots are used, and what depth costs."""
    slots, demand = result.scenario.rack.slots, result.scenario.demand
    if (changed := result.slots_changed) is not None:
        yield f"{changed:,} of {slots:,} slots ({changed / slots:.1%}) change zone from today's layout."
        if result.scenario.layout and result.scenario.layout.zones != result.layout.zones:
            yield "Zones count from the lift, so adding or dropping one renames those behind it."
    if isinstance(demand, Orders) and demand.totes is not None and (stock := int(demand.totes.sum())) < slots:
        yield f"The stock is {stock:,} totes. The {slots - stock:,} spare slots are spread evenly over the zones."
    yield from relocations(result.scenario)
