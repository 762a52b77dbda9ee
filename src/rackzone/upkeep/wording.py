"""A review in plain sentences, shared by the API, the terminal, the report and the page."""

from collections.abc import Iterator

from rackzone.advice.aisle_wording import limit, more_than, percent, rate
from rackzone.advice.overrides import overrides_in_words
from rackzone.forecast.forecast import forecast
from rackzone.messages import Mention, Message, counted, flag, key
from rackzone.policies import POLICIES
from rackzone.upkeep.benefit import WEEK
from rackzone.upkeep.review import AisleReview
from rackzone.values.orders import Orders

_ABSENT = 0.1  # of the lines
_NOTABLE = 0.02  # of gain, between a promise and what was delivered


def answer(found: AisleReview) -> str:
    """What the moves buy, in round figures."""
    count, period = len(found.moves), f"over the next {max(found.review_days, WEEK):,} days"
    figure = f"about {rate(found.scenario, f'{found.throughput:,.0f}')} {period}, {more_than(found.gain)} without zones"
    if not count:
        none = "No move is worth making" if found._workings.most != 0 and not _is_full(found) else "Without moves"
        return f"{none}: expect {figure}."
    alone = percent(found.throughput_without_moves / found.unzoned_throughput - 1, found.gain)
    return (
        f"{counted(count, 'move')}: {figure} ({found.unzoned_throughput:,.0f}). Without the moves it would be "
        f"{found.throughput_without_moves:,.0f}{f', a gain of {alone}' * (alone != percent(found.gain))}."
    )


def details(found: AisleReview) -> list[str]:
    """After the answer."""
    return [*time_taken(found), *state(found), *since_last(found), *zones(found)]


def time_taken(found: AisleReview) -> Iterator[str]:
    """The hours, the payback, and why the list ends where it does."""
    count, work, aisles = len(found.moves), found._workings, found.scenario.rack.aisles
    if count:
        takes = f"The moves take about {_time(found.move_hours)} of aisle time"
        takes += f", added up over the {aisles:,} aisles," * (aisles > 1)
        if found.payback_days is None and work.most is None and not work.totes.fixed.any():
            yield f"{takes} and save about as much by the next review."
        elif found.payback_days is None:
            yield f"{takes} and do not pay that back within {len(found.weeks)} weeks."
        else:
            days = counted(max(round(found.payback_days), 1), "day")
            saved = _time(found.hours_saved)
            yield f"{takes} and have paid that back after {days}. By the next review they save {saved}."
        yield "Make them in the order listed, and stop wherever the time is up."
    if work.most is None and count:
        yield "The list ends where a move no longer repays its own cycle before the next review."
    elif work.most is None and not _is_full(found):
        yield "At this rate of orders, no move repays its own cycle before the next review."
    elif work.most and work.repaying < count:
        some = f"After the first {work.repaying:,}, none" if work.repaying else "None"
        yield f"{some} repays its own cycle before the next review, so make those while the aisle is idle."
    if work.most and count < work.most and count == found.by_moves[-1].moves and not _is_full(found):
        yield f"Fewer than {counted(work.most, 'move')} are listed, as no further one would help."


def state(found: AisleReview) -> Iterator[str]:
    """Today, and what there is to gain at most."""
    totes, unzoned = found._workings.totes, found.unzoned_throughput
    strays = int((totes.zone != totes.home).sum())
    yield (
        f"Today, {strays:,} of {len(totes.zone):,} totes stand outside their zone, and the aisle gives about "
        f"{found.today_throughput:,.0f} totes/h. That changes as picked totes return to their own zones. "
        "With every tote in its zone it would give "
        f"{found.settled_throughput:,.0f}, {more_than(found.settled_throughput / unzoned - 1)} without zones."
    )
    yield f"This is for {POLICIES[found.lift_policy].lift_that}{limit(found.scenario)}."


def since_last(found: AisleReview) -> Iterator[str]:
    """Nothing without an earlier review."""
    last, work = found._workings.last, found._workings
    if last is None or found.changes is None:
        return
    new = sum(change.old_zone is None for change in found.changes)
    text = f"Since the last review, {len(found.changes) - new:,} of {len(work.listed.zones):,} SKUs change zone"
    text += f", and {new:,} {'are' if new > 1 else 'is'} new." if new else "."
    yield text + f" Near a cut-off, {work.kept:,} keep theirs, as changing would not pay." * (work.kept > 1)
    if promise := found.promise:
        miss = promise.delivered - promise.promised
        yield (
            f"The last review promised a gain of {promise.promised:z.1%}. On the {promise.lines:,} lines of the "
            f"{counted(promise.days, 'day')} that followed, its lists delivered {promise.delivered:z.1%}"
            f"{', if all its moves were made' if last.stock else ', if the totes were in their zones'}."
            + " Demand changed more than was forecast; review more often if that goes on."
            * (miss < -_NOTABLE and promise.days > 0.7 * found.review_days)
        )
    elif (last.lift_policy, last.open_totes) != (found.lift_policy, found.scenario.open_totes):
        yield "The last review's promise was for another controller, so it is not checked."
    elif last.layout.zones > 1:
        yield "The last review's promise cannot be checked: that takes dated orders both times, and later lines now."


def zones(found: AisleReview) -> Iterator[str]:
    """New SKUs, overrides, and whether to redraw."""
    scenario = found.scenario
    yield f"New SKUs go to zone {found.new_sku_zone}."
    yield from overrides_in_words(scenario, found.layout, found.lift_policy)
    if scenario.proposal == found.layout and scenario.layout not in (None, found.layout):
        yield "The moves lead into the proposed zones, not today's."
    if redraw := found.redraw:
        problem = f"The zones are worth redrawing: {redraw.layout} would add {100 * redraw.gain:.0f} points of gain."
        yield Message(problem, ("Search again with these orders and this stock", Mention(": rackzone optimize"), "."))
    elif found.changes is not None:
        yield "The zones still fit the demand, and are not worth redrawing."


def warnings(found: AisleReview) -> Iterator[str]:
    """What could make the list wrong, or keep it short."""
    scenario, work = found.scenario, found._workings
    yield from scenario.warnings
    assert isinstance(scenario.demand, Orders)
    made = forecast(scenario.demand, scenario.upkeep)
    if made.timeline:
        yield from made.timeline.warnings
    else:
        yield Message(
            f"The orders have no dates, so their {made.period_lines:,.0f} lines are taken as those of "
            f"{counted(found.review_days, 'day')}. The weeks, the payback and the length of the list rest on that.",
            ("Export the dates, or set ", key("upkeep.review_days"), " to the days that the orders cover."),
        )
    if made.timeline and made.evidence != "periods":
        yield "The history is shorter than two review periods, so drift is unknown. It will lower the gain."
    if not made.tells:
        yield "The orders give no evidence that some SKUs will be picked more than others, so zones may gain nothing."
    _, lines, count = (each[:-1] for each in work.totes.to_come)
    if (absent := lines @ count / work.totes.settled()[0].sum()) > _ABSENT:
        yield Message(
            f"SKUs without a tote in the rack are expected to bring {absent:.0%} of the lines. They are taken to come "
            "in with their next pick, and the figures count them.",
            ("If they are picked elsewhere, leave their lines out with ", flag("demand.where"), "."),
        )
    if (new := sum(change.old_zone is None for change in found.changes or ())) > len(work.listed.zones) / 2:
        yield (
            f"The last review's list lacks {new:,} of today's {len(work.listed.zones):,} SKUs. Check that it is this "
            "site's, and that no spreadsheet has saved it without the ids' leading zeros."
        )
    if work.full_aisles:
        which = "The rack is" if _is_full(found) else f"Aisle {', '.join(map(str, work.full_aisles))} is"
        yield f"{which} full: a move needs a free slot in its aisle. Take some totes out, and export the stock again."
    if work.gaps:
        yield (
            f"The stock leaves {counted(work.gaps, 'place')} empty behind a tote, where nothing can be stored. "
            "Depth counts from the aisle; check that the locations do too."
        )
    if left := int((work.totes.fixed & (work.zone_after != work.totes.home)).sum()):
        yield f"Of the fixed SKUs, {counted(left, 'tote')} will stay in another zone, for lack of moves or of room."


def assumptions() -> Iterator[str]:
    """What the figures take for granted."""
    yield "The SKU list is loaded, and all moves are made, before the first week. A move takes an unzoned cycle."
    yield "A picked tote returns to its own zone. If that is full, it goes to the next one outward, else inward."
    yield "A zone counts as full with one free place on each of its tiers, which leaves a controller little choice."
    yield "A SKU's totes are picked equally often, and at the forecast's pace throughout. No tote leaves for good."
    yield "The list fits the stock as it was exported. Picks after that change the locations, so export it just before."


def _is_full(found: AisleReview) -> bool:
    return len(found._workings.full_aisles) == found.scenario.rack.aisles


def _time(hours: float) -> str:
    return counted(max(round(60 * hours), 1), "minute") if hours < 1.5 else f"{hours:,.{hours < 10:d}f} hours"
