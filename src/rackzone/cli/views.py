"""What `evaluate`, `simulate`, `classify` and `study` print."""

from itertools import groupby
from statistics import fmean
from typing import TYPE_CHECKING, Any, NamedTuple

from rackzone.advice import aisle_wording
from rackzone.cli.drawing import draw_rack, draw_table
from rackzone.cli.terminal import write
from rackzone.report.evidence import bars, hottest_table
from rackzone.report.tables import Table, span, zone_table
from rackzone.values.scenario import FORMAT, Scenario

if TYPE_CHECKING:
    import pandas as pd

    from rackzone.advice.classification import Classification
    from rackzone.model.evaluation import Evaluation
    from rackzone.simulation.outcome import Simulation

_MOST_ROWS = 40


def _number(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)


def _show_zones(found: "Evaluation | Simulation") -> None:
    draw_rack(found.scenario, found.layout, [zone.name for zone in found.zones])
    draw_table(zone_table(found.scenario, found.layout, found.zones, delivered=True))
    for sentence in aisle_wording.relocations(found.scenario):
        write(sentence)


def show_evaluation(found: "Evaluation") -> None:
    write(aisle_wording.evaluated(found), "bold")
    write(aisle_wording.bottleneck(found))
    write(aisle_wording.lifts_at_work(found))
    write(aisle_wording.formula_only(found.scenario))
    _show_zones(found)
    rows = [
        [
            span(area.first_tier, area.last_tier),
            _number(area.interarrival_time, ",.1f"),
            f"{area.service_time:,.1f}",
            f"{area.service_cv:.3f}",
            *(f"{x:.1%}" for x in (area.utilisation, area.blocking_probability, area.idle_probability)),
            f"{area.throughput:,.1f}",
        ]
        for area in found.areas
    ]
    headings = ["Tiers", "Interarrival", "Service", "Variation", "Utilisation", "Blocking", "Idle", "Totes/h"]
    draw_table(Table("Areas (times in s, for each tier; totes/h for the whole area)", headings, rows))


def show_simulation(found: "Simulation") -> None:
    write(aisle_wording.simulated(found), "bold")
    for sentence in aisle_wording.machines(found):
        write(sentence)
    _show_zones(found)
    rack = found.scenario.rack
    ends = rack.zone_ends(found.layout).tolist()
    forms = {
        "arrivals": ",.0f",
        "interarrival_time": ",.1f",
        "service_time": ",.1f",
        "service_cv": ".3f",
        "shuttle_utilisation": ".1%",
        "blocking_probability": ".1%",
    }
    rows = []
    for _, area in groupby(found.tiers, lambda tier: (ends[tier.tier - 1], rack.buffers[tier.tier - 1])):
        tiers = list(area)
        known = {key: [x for tier in tiers if (x := getattr(tier, key)) is not None] for key in forms}
        means = [_number(fmean(known[key]) if known[key] else None, form) for key, form in forms.items()]
        rows.append([span(tiers[0].tier, tiers[-1].tier), *means])
    headings = ["Tiers", "Arrivals", "Interarrival", "Service", "Variation", "Utilisation", "Blocking"]
    draw_table(Table("Areas (the mean of their tiers, times in s; --json lists each tier)", headings, rows))


def show_classification(found: "Classification") -> None:
    of = "SKUs" if found.orders.totes is None else "totes"
    write(
        f"{found.lines:,.0f} lines of {found.skus:,} SKUs. The top 20% of {of} make {found.top20_share:.1%} of lines.",
        "bold",
    )
    rows = [
        [c.name, f"{c.skus:,}", f"{c.lines:,.0f}", f"{c.slot_share:.1%}", f"{c.order_share:.1%}"] for c in found.classes
    ]
    title = f"Classes, cut at {', '.join(f'{100 * cut:g}%' for cut in found.cuts)} of {found.by}"
    draw_table(Table(title, ["Class", "SKUs", "Lines", "Of slots", "Of orders"], rows))
    write(found.rule)
    write(f"\nDemand curve: the share of lines that the hottest {of} get", "bold")
    for slots, orders in found.curve:
        write(f"{slots:5.0%} {orders:7.1%} {'#' * round(50 * orders)}")
    draw_table(hottest_table(evidence := found.evidence))
    if evidence.periods:
        write(f"\nLines per {evidence.unit}", "bold")
        write("\n".join(bars(evidence)))


class StudyTable(NamedTuple):
    """A study's frame, with what the other commands' results also have."""

    scenario: Scenario
    keys: list[str]
    frame: "pd.DataFrame"

    def cases(self) -> list[dict[Any, Any]]:
        return self.frame.astype(object).where(self.frame.notna(), None).to_dict("records")

    def to_dict(self) -> dict[str, Any]:
        invalid = self.frame["error"].dropna().tolist()
        remark = [f"{len(invalid):,} of {len(self.frame):,} cases are invalid. The first: {x}" for x in invalid[:1]]
        notes, warnings = list(map(str, self.scenario.notes)), [*map(str, self.frame.attrs["warnings"]), *remark]
        return {"format": FORMAT, "cases": self.cases(), "notes": notes, "warnings": warnings}


def show_study(study: StudyTable) -> None:
    cases, several = study.cases(), "system_throughput" in study.frame
    rows = [
        [
            *(str(case[key]) for key in study.keys),
            "invalid" if case["error"] else case["rectangles"] or "free shape",
            _number(case["zones"], "d"),
            _number(case["throughput"], ",.1f"),
            _number(case["gain"], "+z.1%"),
            *([_number(case["system_throughput"], ",.0f")] if several else []),
        ]
        for case in cases[:_MOST_ROWS]
    ]
    title = f"Cases: {len(cases):,}" + (f", the first {_MOST_ROWS} shown" if len(cases) > _MOST_ROWS else "")
    headings = [*study.keys, "Rectangles", "Zones", "Totes/h", "Gain", *["All aisles"] * several]
    draw_table(Table(title, headings, rows, len(study.keys) + 1))
