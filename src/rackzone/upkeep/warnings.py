"""What could make a review's list wrong, or keep it short."""

from collections.abc import Iterator

from rackzone.advice.aisle_wording import more_than
from rackzone.forecast.forecast import forecast
from rackzone.messages import Mention, Message, counted, flag, key
from rackzone.upkeep.lanes import Reason
from rackzone.upkeep.review import AisleReview
from rackzone.upkeep.wording import is_full
from rackzone.values.orders import Orders

_ABSENT = 0.1  # of the lines: SKUs without a tote may bring this much without a warning
_LOSS = 0.005  # of the unzoned throughput: a smaller loss may be a simulation's noise


def review_warnings(found: AisleReview) -> list[str]:
    """The scenario's own warnings, and then the review's."""
    return [*found.scenario.warnings, *_about_the_orders(found), *_about_the_rack(found)]


def _about_the_orders(found: AisleReview) -> Iterator[str]:
    scenario, work = found.scenario, found._workings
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
    _, lines, count = (each[:-1] for each in work.totes.arrivals)  # the last group is that of the new SKUs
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


def _about_the_rack(found: AisleReview) -> Iterator[str]:
    work, depth = found._workings, found.scenario.rack.depth
    if (gain := found.settled_throughput / found.unzoned_throughput - 1) < -_LOSS:
        problem = f"With every tote in its zone, these zones give {more_than(gain)} no zoning."
        yield Message(problem, ("Search for others before you load the SKU list", Mention(": rackzone optimize"), "."))
    if work.full_aisles:
        names = ", ".join(work.aisles.names[aisle] for aisle in work.full_aisles)
        which = "The rack is" if is_full(found) else f"Aisles {names} are" if "," in names else f"Aisle {names} is"
        reserve = f", beyond the {depth - 1} that each tier keeps for relocating" if depth > 1 else ""
        problem = f"{which} full: a move needs a free slot in its aisle{reserve}."
        yield Message(problem, "" if work.stock.free_offer else "Take some totes out, and export the stock again.")
    if len(work.short_tiers):
        freeing = sum(step.reason is Reason.FREES_TIER for step in work.steps)
        yield (
            f"Today the stock leaves {counted(len(work.short_tiers), 'tier')} with fewer than the "
            f"{counted(depth - 1, 'free place')} that a shuttle needs to reach the back of a lane. "
            + (f"The list begins with {counted(freeing, 'move')} to free some." if freeing else "Take a tote off each.")
        )
    if work.unreachable:
        yield (
            f"The stock leaves {counted(work.unreachable, 'place')} empty behind something, where no move can reach. "
            "Depth counts from the aisle; check that the locations do too."
        )
    if not work.stock.order_known:
        yield Message(
            "The location codes name lanes, and not the places in them. So a tote is moved only if it is alone in its "
            "lane, which is safe whatever the order.",
            ("For more moves, export the depth too, and add {depth} to ", key("rack.location_code"), "."),
        )
    if left := int((work.totes.fixed & (work.after.zone != work.totes.home)).sum()):
        yield f"Of the fixed SKUs, {counted(left, 'tote')} will stay in another zone, for lack of moves or of room."
