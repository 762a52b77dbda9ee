"""A search's answer, as the JSON that the page draws."""

from rackzone.advice import wording
from rackzone.advice.aisle_wording import percent_span
from rackzone.advice.findings import Recommendation
from rackzone.advice.headline import recommendation_in_words, risk_in_words
from rackzone.advice.result import Result
from rackzone.policies import POLICIES
from rackzone.report.stock_aisles import aisle_table
from rackzone.report.tables import controller_table, explanation_table
from rackzone.values.layout import Layout
from rackzone.values.search_options import ZONES
from rackzone.values.upkeep import USUAL_REVIEW_DAYS
from rackzone.web.figures import Reply, headline
from rackzone.web.typed import layout_table
from rackzone.web.wording import sentence, sentences


def search_reply(found: Result, most_zones: int) -> Reply:
    """`searched` is the totes/h that the search went by, and `margin` how far that may be off by chance.

    `judged` has the figure of each layout that it met, so that none has two on the page. `compromise` is the
    recommended layout where that holds up under several explanations, and so is not the best for its count of zones.
    """
    best, today = found.recommendation, found.scenario.layout
    counts = {row.layout: row.throughput for row in found.by_zone_count}
    figures = {layout: _figure(found, best, layout) for layout in {*counts, found.layout, Layout(), today or Layout()}}
    others = {policy: other for policy, other in found.recommendations.items() if other.layout != found.layout}
    aisles = aisle_table(found.from_stock.aisles) if found.from_stock else None
    return {
        "answer": sentences(recommendation_in_words(found)),
        "caveats": sentences(risk_in_words(found)),
        "safe": _safe_card(found),
        "next_steps": sentences(wording.next_steps(found)),
        "certainty": sentences(wording.certainty(found)),
        "moves": sentences(wording.moves(found)),
        "detail": sentences(wording.detail(found)),
        "advice": sentences(wording.advice(found, beside_table=True)),
        "controllers": (table := controller_table(found)) and table._asdict(),
        "explanations": (table := explanation_table(found)) and table._asdict(),
        "compromise": None if found.layout in counts else _card(best, found.layout, figures[found.layout]),
        "aisles": aisles and aisles._asdict(),
        "ageing": _ageing(found),
        "warnings": sentences(text for text in found.warnings if text not in found.scenario.warnings),
        "layout": layout_table(found.layout),
        "today": today and layout_table(today),
        "searched": found.throughput,
        "margin": _half_width(found, best, found.layout) or 0,
        "stopped": bool(found.stopped),
        "judged": [figure | {"layout": layout_table(layout), "assumed": ""} for layout, figure in figures.items()]
        + [
            _figure(found, other, layout) | {"layout": layout_table(layout), "assumed": policy}
            for policy, other in others.items()
            for layout in {other.layout, Layout(), today or Layout()}
        ],
        "counts": [_card(best, layout, figures[layout]) | {"searched": counts[layout]} for layout in counts],
        "others": [
            _card(other, other.layout, _figure(found, other, other.layout))
            | {"name": f"For {POLICIES[policy].lift_that}", "assumed": policy}
            for policy, other in others.items()
        ],
        "most_zones": most_zones,
        "flags": "" if most_zones == ZONES[-1] else f" --zones 1-{most_zones}",
    }


def _figure(found: Result, under: Recommendation, layout: Layout) -> Reply:
    known = {row.layout: row.throughput for row in under.by_zone_count}
    known |= {quote.layout: quote.throughput(under.lift_policy) for quote in (under.quote, *under.comparisons.values())}
    return headline(found.aisle, under.lift_policy, layout, known, _half_width(found, under, layout))


def _half_width(found: Result, under: Recommendation, layout: Layout) -> float | None:
    quotes = (quote for quote in (under.quote, *under.comparisons.values()) if quote.layout == layout)
    quote = next(quotes, None) if POLICIES[under.lift_policy].simulated_for(found.aisle) else None
    return quote.simulated[under.lift_policy].half_width if quote else None


def _card(under: Recommendation, layout: Layout, figure: Reply) -> Reply:
    """A layout that the planner can choose. It has its own baseline, since that depends on the controller too."""
    return {
        "name": f"{layout.zones} zones" if layout.zones > 1 else "No zones",
        "layout": layout_table(layout),
        "throughput": figure["throughput"],
        "unzoned": under.unzoned_throughput,
    }


def _safe_card(found: Result) -> Reply | None:
    """The layout that loses in no believable case, where the recommended one loses in some."""
    if (risk := found.risk) is None:
        return None
    today = "today's zones" if found.scenario.layout else "no zones"
    if risk.safe_layout == (found.scenario.layout or Layout()):
        note = f"Stay with {today}"
    else:
        note = f"It gains {percent_span(risk.safe_low, risk.safe_high, risk.safe_high)} on {today}"
    return {"name": "Loses in no believable case", "layout": layout_table(risk.safe_layout), "note": note}


def _ageing(found: Result) -> Reply | None:
    if not (found.expected and (words := wording.refreshing(found))):
        return None
    return {
        "words": sentence(words),
        "gains": [(row.review_days, row.gain) for row in found.ageing],
        "days": found.scenario.upkeep.review_days if found.scenario.upkeep else USUAL_REVIEW_DAYS,
        "low": found.expected.low,
        "high": found.expected.high,
    }
