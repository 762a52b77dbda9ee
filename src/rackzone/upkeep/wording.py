"""A review in plain sentences, shared by the API, the terminal, the report and the page."""

from collections.abc import Iterator

from rackzone.advice.aisle_wording import limit, more_than, rate
from rackzone.advice.overrides import overrides_in_words
from rackzone.advice.stock import wording as stock_wording
from rackzone.advice.zone_extents import layout_in_words
from rackzone.messages import Mention, Message, Phrase, counted, key
from rackzone.policies import POLICIES
from rackzone.upkeep.review import AisleReview, slots_redrawn
from rackzone.values.lift_ends import lift_ends

_NOTABLE = 0.02  # of gain, between a promise and what followed
_MOSTLY = 0.9  # of a list: with less carried out, the moves rather than the demand may explain a broken promise


def answer(found: AisleReview) -> str:
    """What the moves buy, in round figures. If evening the aisles would gain more than zones do, that comes first."""
    if found.moves_between_aisles:
        return _evening_answer(found)
    first = stock_wording.aisles_first(found._workings.aisles, found.gain, _how_to_even(found))
    return _sorting_answer(found) if first is None else Message((first, " ", _sorting_answer(found)))


def essentials(found: AisleReview) -> list[str]:
    """What a planner must read after the answer. With it, this fits one screen."""
    return [*time_taken(found), *aisles(found), *checks(found), *since_last(found), *redrawing(found), *basis(found)]


def background(found: AisleReview) -> list[str]:
    """The rest, for whoever asks."""
    return [*list_length(found), *state(found), *zones(found)]


def details(found: AisleReview) -> list[str]:
    """Everything that follows the answer."""
    return [*essentials(found), *background(found)]


def _sorting_answer(found: AisleReview) -> str:
    count, work, period = len(found.moves), found._workings, stock_wording.next_days(found.review_days)
    figure = f"about {rate(found.scenario, f'{found.throughput:,.0f}')} over {period}"
    figure += f", {more_than(found.gain)} without zones ({found.unzoned_throughput:,.0f})."
    if not count:
        none = "Without moves" if work.request.most == 0 or is_full(found) else "No move is worth making"
        text = f"{none}: expect {figure}"
    else:
        text = f"{counted(count, 'move')}: {figure} {without_moves(found.throughput, found.throughput_without_moves)}"
    if work.aisles.uneven:
        text += f" At the busiest aisle's pace, all {len(found.aisles):,} give {found.system_throughput:,.0f} totes/h."
    return text


def without_moves(throughput: float, without: float) -> str:
    """What the moves themselves gain. It is the difference of the rounded figures, so that a reader's sum agrees."""
    added = round(throughput) - round(without)
    if not added:
        return "Without the moves it would be about the same."
    effect = "add" if added > 0 else "cost"
    return f"Without the moves it would be {without:,.0f}, so they {effect} {counted(abs(added), 'tote')}/h."


def _evening_answer(found: AisleReview) -> str:
    count, across, without = len(found.moves), found.moves_between_aisles, found.system_throughput_without_moves
    which = "" if count == 1 else ", all" if across == count else f", {across:,} of them"
    return (
        f"{counted(count, 'move')}{which} between aisles: about {found.system_throughput:,.0f} totes/h from the "
        f"{len(found.aisles):,} aisles together over {stock_wording.next_days(found.review_days)}, "
        f"{more_than(found.system_throughput / without - 1)} without the moves ({without:,.0f})."
    )


def _how_to_even(found: AisleReview) -> Phrase:
    request = found._workings.request
    if not request.between_aisles:
        return "If your conveyor can take totes from one aisle to another, ", stock_wording.BETWEEN_AISLES, "."
    return "" if request.most == 0 else "No move between aisles that is possible today would pay."


def time_taken(found: AisleReview) -> Iterator[str]:
    """The hours that the moves take, and whether they pay. The verdict follows from the same figures."""
    if not found.moves:
        return
    aisles, saved = len(found.aisles), found.hours_saved
    takes = f"The moves take about {_time(found.move_hours)} of aisle time"
    takes += f", added up over the {aisles:,} aisles." if aisles > 1 else "."
    if saved > found.move_hours and found.payback_days is not None:
        days = counted(max(round(found.payback_days), 1), "day")
        yield f"{takes} They pay that back within {days}, and save {_time(saved)} by the next review."
    elif found._workings.request.most is None:
        yield f"{takes} They do not pay that back by the next review, but the fixed SKUs need them."
    elif saved > 0:
        yield f"{takes} They save less than that by the next review, so make them only while an aisle is idle."
    elif -saved > found.move_hours:
        yield f"{takes} They cost another {_time(-saved)} by the next review, so make none of them."
    else:
        yield f"{takes} They save nothing by the next review, so making none of them is as good."


def list_length(found: AisleReview) -> Iterator[str]:
    """Why the list ends where it does."""
    count, work, most = len(found.moves), found._workings, found._workings.request.most
    pays = found.hours_saved > found.move_hours
    if count:
        yield "The most useful moves come first. Make them in the order listed, and stop wherever the time is up."
    if most is None and count and pays:
        yield "The list ends where further moves would no longer repay their time before the next review."
    elif most is None and not count and not is_full(found):
        yield "At this rate of orders, no list of moves repays its time before the next review."
    elif most and pays and 0 < work.repaying < count:
        yield f"The first {work.repaying:,} bring most of the saving. The others can wait until an aisle is idle."
    if most and count < most and count == found.by_moves[-1].moves and not is_full(found):
        yield f"Fewer than {counted(most, 'move')} are listed, as no further one would help."


def aisles(found: AisleReview) -> Iterator[str]:
    """How the aisles are loaded, unless the answer has said so."""
    loads = found._workings.aisles
    if found.moves_between_aisles:
        after = max(found.line_shares_after_moves)
        yield f"{stock_wording.busiest_aisle(loads)} After the moves, the busiest aisle gets {after:.0%}."
    elif not stock_wording.evening_comes_first(loads, found.gain):
        yield from stock_wording.aisles_in_words(loads, _how_to_even(found))
    if loads.evened_by_picks and found._workings.request.between_aisles:
        yield "No move between aisles is listed, as each tote's next pick makes that move for nothing."


def checks(found: AisleReview) -> Iterator[str]:
    """What to check against the WMS before any move is made: the slots' counts, and which end is at the lift."""
    yield found._workings.stock.counts_in_words()
    if ends := lift_ends(found.scenario):
        yield ends.in_words()


def basis(found: AisleReview) -> Iterator[str]:
    """The controller, the machines and the ranking that the figures are for."""
    yield f"This is for {POLICIES[found.lift_policy].lift_that}{limit(found._workings.judged)}."
    if found._workings.measured:
        yield found._workings.measured
    if not found._workings.request.states_upkeep:
        problem = (
            f"No review period is stated, so SKUs are ranked on a forecast of {found.review_days} days. Load this "
            "SKU list, and not one that was ranked on all past lines."
        )
        yield Message(problem, ("With ", key("upkeep.review_days"), " set, every command writes the same list."))


def state(found: AisleReview) -> Iterator[str]:
    """Today's rack, and the most that sorting it can give."""
    totes, which = found._workings.totes, "the average aisle" if len(found.aisles) > 1 else "the aisle"
    strays, settled_gain = (
        int((totes.today.zone != totes.home).sum()),
        found.settled_throughput / found.unzoned_throughput - 1,
    )
    stand = "stands outside its" if strays == 1 else "stand outside their"
    yield (
        f"Today, {strays:,} of {counted(len(totes.home), 'tote')} {stand} zone, and {which} gives about "
        f"{found.today_throughput:,.0f} totes/h. That changes as picked totes return to their own zones. With every "
        f"tote in its zone it would give {found.settled_throughput:,.0f}, {more_than(settled_gain)} without zones."
    )


def since_last(found: AisleReview) -> Iterator[str]:
    """What has changed since the last review, and what became of its list. Nothing without an earlier review."""
    work = found._workings
    yield from found.scenario.carried_over
    if work.last is None or found.changes is None:
        return
    new = sum(change.old_zone is None for change in found.changes)
    text = f"Since the last review, {len(found.changes) - new:,} of {len(work.listed.zones):,} SKUs change zone"
    text += f", and {new:,} {'are' if new > 1 else 'is'} new." if new else "."
    if work.kept > 1:
        text += f" Another {work.kept:,} near a cut-off keep theirs, as changing would not pay."
    yield text
    yield from _carried_out(found)
    yield from _promise(found)


def _carried_out(found: AisleReview) -> Iterator[str]:
    if (done := found.carried_out) is None:
        return
    moves, unknown = f"the last list's {counted(done.listed, 'move')}", done.listed - done.made - done.not_made
    if done.share is None:
        yield f"The stock no longer shows how many of {moves} were made, as nearly all those totes were picked since."
        return
    if not done.made or not done.not_made:
        verdict = f"{'All' if done.made else 'None'} of {moves} {'seem to have been' if unknown else 'were'} made"
    else:
        verdict = f"{'About ' if unknown else ''}{min(max(done.share, 0.01), 0.99):.0%} of {moves} were made"
    picked = f", and {unknown:,} picked since" if unknown else ""
    yield f"{verdict}: the stock shows {done.made:,} at their target, {done.not_made:,} at their source{picked}."


def _promise(found: AisleReview) -> Iterator[str]:
    last, promise, done = found._workings.last, found.promise, found.carried_out
    assert last is not None
    if promise is None:
        if (last.lift_policy, last.open_totes) != (found.lift_policy, found._workings.judged.open_totes):
            yield "The last review's promise was for another controller, so it is not checked."
        elif last.layout.zones > 1:
            yield "The last review's promise cannot be checked: that takes dated orders both times, and later lines."
        return
    share = 1.0 if done is None or done.share is None else done.share
    if not last.stock:
        start = "with every tote in its zone"
    elif done is None or done.share is None:
        start = "with all its moves" if last.moves else "from its stock"
    else:
        start = "with the moves that were made" if share else "without its moves"
    text = (
        f"The last review promised a gain of {promise.promised:z.1%}. Simulated on the {promise.lines:,} lines of the "
        f"{counted(promise.days, 'day')} that followed, {start}, its SKU list gives {promise.delivered:z.1%}."
    )
    if promise.delivered < promise.promised - _NOTABLE and promise.days > 0.7 * found.review_days and share >= _MOSTLY:
        text += " Demand changed more than was forecast; review more often if that goes on."
    yield text


def redrawing(found: AisleReview) -> Iterator[str]:
    """Whether these are the zones in use, and whether others would be better."""
    scenario, last = found.scenario, found._workings.last
    redrawn = 0 if last is None else slots_redrawn(scenario, found.layout, last)
    if redrawn:
        yield f"These are not the last review's zones: {counted(redrawn, 'slot')} change zone, so load slots.csv again."
    elif scenario.proposal == found.layout and scenario.layout not in (None, found.layout):
        yield "The moves lead into the proposed zones, not today's."
    if redraw := found.redraw:
        better = layout_in_words(scenario, redraw.layout)
        problem = f"The zones are worth redrawing: {better} would add {100 * redraw.gain:.0f} points of gain."
        yield Message(problem, ("Search again with these orders and this stock", Mention(": rackzone optimize"), "."))
    elif last is not None and not redrawn:
        yield "The zones still fit the demand, and are not worth redrawing."


def slot_list_to_load(found: AisleReview) -> str:
    """The clause that follows "load skus.csv into the WMS". Empty where an earlier review had the same zones."""
    last = found._workings.last
    if last is not None and slots_redrawn(found.scenario, found.layout, last):
        return " (and slots.csv, as the zones have changed)"
    return "" if last is not None and last.stock else " (the first time, slots.csv too)"


def zones(found: AisleReview) -> Iterator[str]:
    """Where new SKUs go, and what the overrides cost."""
    yield f"New SKUs go to zone {found.new_sku_zone}."
    yield from overrides_in_words(found._workings.judged, found.layout, found.lift_policy)


def assumptions(found: AisleReview | None = None) -> Iterator[str]:
    """What the figures take for granted."""
    yield "The SKU list is loaded, and all moves are made, before the first week. A move takes an unzoned cycle."
    yield "A picked tote returns to its own zone. If that is full, it goes to the next one outward, or else inward."
    yield "A zone counts as full with one free place on each of its tiers, which leaves a controller little choice."
    yield "A SKU's totes are picked equally often, and at the forecast's rate throughout. No tote leaves for good."
    yield "The list fits the stock as it was exported. Picks after that change the locations, so export it just before."
    if found is not None:
        yield from stock_wording.aisle_assumptions(found._workings.aisles)


def is_full(found: AisleReview) -> bool:
    """Whether no aisle has a place that a move may fill."""
    return len(found._workings.full_aisles) == len(found.aisles)


def _time(hours: float) -> str:
    return counted(max(round(60 * hours), 1), "minute") if hours < 1.5 else f"{hours:,.{hours < 10:d}f} hours"
