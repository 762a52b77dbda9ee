"""The answer to a tender in sentences, for the terminal, the report and `summary` alike."""

from collections.abc import Iterator

from rackzone.messages import counted, listed
from rackzone.sizing.candidates import LIMITS, ONLY_OFFER
from rackzone.sizing.findings import Design, Findings

_ADJECTIVES = {"length": "long", "height": "high", "width": "wide"}
_A_STEP_UP = 1.1  # "what more money buys" is said for up to this many times the best design's price


def money(amount: float) -> str:
    """Whole units of the offers' currency, unless the prices seem to be in thousands or millions."""
    return f"{amount:,.0f}" if amount >= 1_000 else f"{amount:.4g}"


def metres(length: float) -> str:
    """Such as "126.5", without the unit."""
    return f"{length:,.2f}".rstrip("0").rstrip(".")


def _share(fraction: float) -> str:
    return f"{abs(fraction):.1%}" if abs(fraction) >= 0.0005 else "less than 0.1%"


def named(design: Design) -> str:
    """Such as "Standard with 5 aisles of 19 tiers"."""
    size = f"{counted(design.aisles, 'aisle')} of {counted(design.tiers, 'tier')}"
    return size if design.offer == ONLY_OFFER else f"{design.offer} with {size}"


def _with_cost(found: Findings, design: Design) -> str:
    if found.tender.priced:
        return f"{named(design)}, for {money(design.price)}"
    return f"{named(design)}, which takes {counted(design.shuttles, 'shuttle')} and {counted(design.lifts, 'lift')}"


def _difference(found: Findings, dearer: Design, cheaper: Design) -> str | None:
    """Such as "164,460 (4.7%)" or "12 shuttles". None if the first costs no more than the second."""
    if found.tender.priced:
        saved = dearer.price - cheaper.price
        return f"{money(saved)} ({_share(saved / dearer.price)})" if saved > 0 else None
    if dearer.shuttles != cheaper.shuttles:
        return counted(dearer.shuttles - cheaper.shuttles, "shuttle") if dearer.shuttles > cheaper.shuttles else None
    return counted(dearer.lifts - cheaper.lifts, "lift") if dearer.lifts > cheaper.lifts else None


def _totes(design: Design) -> str:
    interval = f" ± {max(design.half_width, 1):,.0f}" if design.half_width else ""
    return f"{design.system_throughput:,.0f}{interval} totes/h"


def _measures(design: Design) -> str:
    measures = {name: getattr(design, name) for name in _ADJECTIVES}
    return listed([f"{metres(value)} m {_ADJECTIVES[name]}" for name, value in measures.items() if value is not None])


def _shortfall(design: Design) -> str:
    """For a design that does not meet the need. Only its interval may be at fault."""
    return "too close to call in simulation" if design.reserve >= 0 else f"{_share(design.reserve)} too little"


def answer(found: Findings) -> Iterator[str]:
    """The best design with its size, price and reserve; or else the requirement that fails, and the nearest design."""
    if (best := found.best) is None:
        yield from _no_answer(found)
        return
    yield f"The {'cheapest' if found.tender.priced else 'smallest'} design is {_with_cost(found, best)}."
    yield f"Its rack is {_measures(best)}, with {counted(best.columns, 'column')} and {counted(best.slots, 'slot')}."
    zones = f"With {best.layout.zones} zones" if best.layout.zones > 1 else "Without zones"
    gives = "is expected to give" if best.forecast_range and best.layout.zones > 1 else "gives"
    needed = f"{found.tender.throughput:,.0f}"
    yield f"{zones} it {gives} {_totes(best)}, a reserve of {_share(best.reserve)} on the {needed} needed."
    if best.forecast_range and best.layout.zones > 1:
        low, high = best.forecast_range
        risk = ", so it can fall short" if low < found.tender.throughput else ""
        yield f"As demand changes, four periods in five should lie between {low:,.0f} and {high:,.0f} totes/h{risk}."


def _no_answer(found: Findings) -> Iterator[str]:
    tender, nearest = found.tender, found.nearest
    if found.failing == "throughput":
        yield f"No design that fits the hall gives {tender.throughput:,.0f} totes/h."
    else:
        yield f"No design that fits the hall holds {counted(tender.slots, 'slot')}."
    if nearest is not None:
        yield f"The nearest is {_with_cost(found, nearest)}. Its rack is {_measures(nearest)}."
        if exceeded := list(_exceeded_limits(found, nearest)):
            yield f"That exceeds {listed(exceeded)}."
        verdict = "enough throughput" if nearest.meets else _shortfall(nearest)
        yield f"It gives {_totes(nearest)}, which is {verdict}."


def _exceeded_limits(found: Findings, design: Design) -> Iterator[str]:
    for limit in found.limits:
        measure = LIMITS[limit.key]
        if (excess := getattr(design, measure) - limit.limit) > 0:
            yield f"the {measure} limit of {metres(limit.limit)} m by {metres(max(excess, 0.01))} m"


def zoning(found: Findings) -> Iterator[str]:
    """What the best design gives if its zones gain nothing, and what zoning is worth in money."""
    best, plain = found.best, found.best_unzoned
    if best is None or best.layout.zones == 1:
        return
    gives = f"If the zones gain nothing, it gives {best.unzoned_system_throughput:,.0f} totes/h"
    if plain is not None and plain._identity == best._identity:
        yield f"{gives}, which is still enough. Zoning saves no money here, and only adds to the reserve."
        return
    verdict = "too close to call" if best.unzoned_reserve >= 0 else f"{_share(best.unzoned_reserve)} too little"
    yield f"{gives}, which is {verdict}."
    if plain is None:
        yield "No design in this hall does the job without zones."
    else:
        saving = _difference(found, plain, best) or "nothing"
        yield f"The cheapest design that needs no zones is {_with_cost(found, plain)}. So zoning saves {saving}."


def limits(found: Findings) -> Iterator[str]:
    """Which limits of the hall bind, and what lifting each would save."""
    best = found.best
    for limit in found.limits:
        measure = LIMITS[limit.key]
        sentences = [f"The {measure} limit of {metres(limit.limit)} m binds."]
        for other in {each._identity: each for each in (limit.first_beyond, limit.best_without) if each}.values():
            room = f"With {metres(getattr(other, measure))} m"
            if best is None:
                sentences.append(f"{room}, the job is done by {_with_cost(found, other)}.")
            else:
                sentences.append(f"{room}, {named(other)} would save {_difference(found, best, other)}.")
        if limit.binds:
            yield " ".join(sentences)
    if found.limits and not any(limit.binds for limit in found.limits):
        if best is None:
            yield "Lifting any one limit of the hall is not enough."
        else:
            yield "No limit of the hall binds: lifting any one of them would save nothing."


def less_money(found: Findings) -> Iterator[str]:
    """What a lower throughput would save: the design before the best one on the front."""
    if (best := found.best) is None or found.stopped:
        return
    cheaper = [design for design in found.front if _difference(found, best, design)]
    if cheaper:
        saving = _difference(found, best, cheaper[-1])
        other = cheaper[-1]
        if other.reserve >= 0:  # its simulated interval reaches below the need
            yield f"Choosing {named(other)} would save {saving}, but its {_totes(other)} are too close to call."
        else:
            yield f"If {_totes(other)} were enough, {named(other)} would save {saving}."
    else:
        yield "No cheaper design holds the slots in this hall, so a lower throughput would save nothing."


def more_money(found: Findings) -> Iterator[str]:
    """What a little more money buys, from the front."""
    if (best := found.best) is None or found.stopped:
        return
    measure = "price" if found.tender.priced else "shuttles"
    dearer = [design for design in found.front if _difference(found, design, best)]
    within = [design for design in dearer if getattr(design, measure) <= getattr(best, measure) * _A_STEP_UP]
    for more in within[-1:] or dearer[:1]:
        extra = money(more.price - best.price) if found.tender.priced else _difference(found, more, best)
        gain = _share(more.system_throughput / best.system_throughput - 1)
        yield f"For {extra} more, {named(more)} gives {_totes(more)}, which is {gain} more."


def front_end(found: Findings) -> Iterator[str]:
    """Where the front ends and why, unless it covers all designs."""
    if (end := found.front_end) is None:
        return
    which = f"cost {money(end)} or more" if found.tender.priced else f"have {end:,.0f} shuttles or more"
    why = "the time ran out" if found.stopped else "they are far from the cheapest and would take time to search"
    yield f"Designs that {which} were not examined for the front, as {why}. Some of them may belong on it."


def effort(found: Findings) -> str:
    """How many designs there are, and how many of them needed which work."""
    searched = sum(design.judged_by == "full search" for design in found.designs)
    fitting, judged = f"Designs that hold the slots and fit the hall: {found.fitting:,}.", len(found.designs)
    if not found.fitting:
        return fitting
    if judged == found.fitting:
        return f"{fitting} Each was judged, {searched:,} by a full search."
    late = " Some may have been left because the time ran out." if found.stopped else ""
    return (
        f"{fitting} Of these, {judged:,} {'was' if judged == 1 else 'were'} judged, {searched:,} by a full search. "
        f"The rest cost too much to matter, or their lifts and shuttles are too slow for any zones to help.{late}"
    )
