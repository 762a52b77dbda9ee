"""In plain sentences: how much better any layout could be, and just which layouts that covers."""

import math
from collections.abc import Iterator

from rackzone.advice.findings import Findings
from rackzone.model.evaluation import formula_is_exact
from rackzone.model.tables import build_aisle
from rackzone.policies import POLICIES
from rackzone.search.bound.certificate import supports
from rackzone.search.local_search import BETTER
from rackzone.values.demand import Classes


def optimality(result: Findings) -> Iterator[str]:
    """A proof, or else the certified gap."""
    counts = [row.zones for row in result.by_zone_count]
    if result.proven_optimal:
        as_good = [row.zones for row in result.by_zone_count if row.throughput <= result.throughput * BETTER]
        if as_good != [1]:
            scope = "" if as_good == counts else " for its zone count"
            yield f"Proven optimal{scope}: no layout of {_rectangles(result, as_good)} is better."
        elif counts != [1]:
            yield _gap(result, counts)
    elif _has_gap(result):
        yield _gap(result, counts)
    elif not supports(build_aisle(result.aisle)) and result._settings.prove and _by_formula(result):
        yield "This is the best layout found, and not a proven one: the bound does not cover lifts along the aisle."
    elif result._settings.gap is not None and formula_is_exact(result.aisle):
        bound = math.ceil(10 * result.bound) / 10
        yield f"By the formula, no layout of {_rectangles(result, counts)} passes {bound:,.1f} totes/h."


def ceiling(result: Findings) -> Iterator[str]:
    """What no layout of any shape can pass. It is said only where there is neither a proof nor a certified gap."""
    if not result.proven_optimal and not _has_gap(result):
        most, by = (
            result.recommendation.ceiling,
            " by the formula" * _by_formula(result),
        )
        yield (
            f"Not proven optimal. No layout of any shape can pass {most:,.1f} totes/h{by}, "
            f"or {max(most / result.throughput - 1, 0):.1%} more; that bound is loose."
        )


def _has_gap(result: Findings) -> bool:
    return (
        _by_formula(result) and result._settings.shape == "rectangle" and result.bound < result.recommendation.ceiling
    )


def _by_formula(result: Findings) -> bool:
    return not POLICIES[result.lift_policy].simulated_for(result.aisle)


def _gap(result: Findings, counts: list[int]) -> str:
    """How much better any rectangles could be. The figure is rounded up, so that the sentence stays true."""
    percent = 100 * (result.bound / result.throughput - 1)
    digits = 1 if percent > 0.95 else 2
    percent = max(math.ceil(percent * 10**digits), 0) / 10**digits
    return f"No layout of {_rectangles(result, counts)} is more than {percent:.{digits}f}% better."


def _rectangles(result: Findings, counts: list[int]) -> str:
    """The layouts that a bound covers."""
    many = f"up to {counts[-1]}" if len(counts) == counts[-1] else " or ".join(map(str, counts))
    limits = {
        " from the bottom tier": result.around_io,
        " in whole bays": result.scenario.rack.bay_columns > 1,
        ", each just long enough to hold whole classes,": isinstance(result.scenario.demand, Classes),
    }
    return f"{many} rectangles" + "".join(words for words, applies in limits.items() if applies)
