"""The files of `design --out`: the report, designs.csv, and the best design's scenario."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from rackzone.advice.assignment import list_skus
from rackzone.errors import InputError
from rackzone.io.export import answer_files
from rackzone.io.files import Writer, text_writer
from rackzone.io.history_file import kept_beside
from rackzone.io.own_files import DESIGNS, REPORT, RESULT, SCENARIO, SKUS, SLOTS, holds_results
from rackzone.io.results_folder import check_folder, replace_results
from rackzone.io.scenario_writer import scenario_text
from rackzone.io.sheets import write_csv
from rackzone.io.sku_rows import sku_rows
from rackzone.messages import Message, Wording
from rackzone.policies import PAPER, POLICIES
from rackzone.report.aisle_plots import plot_rack
from rackzone.report.byline import Byline
from rackzone.report.inputs import input_table, model_assumptions
from rackzone.report.rendering import picture, render
from rackzone.sizing import tables, wording
from rackzone.sizing.findings import Design, Findings
from rackzone.sizing.plot import plot_designs
from rackzone.values.orders import Orders


def check_design_folder(folder: Path, inputs: Iterable[str]) -> None:
    """Refuse a folder that cannot take the files, or where they would replace the lists of a real rack."""
    if holds_results(folder) and (folder / SLOTS).exists():
        problem = "it holds a layout's lists, which a design would remove."
        raise InputError(Message(problem, f"Name another folder, such as {folder / 'design'}.", file=str(folder)))
    check_folder(folder, (RESULT, REPORT, DESIGNS, SCENARIO), inputs)


def write_files(
    found: Findings, document: dict[str, Any], folder: Path, words: Wording, byline: Byline | None
) -> list[Path]:
    """Write all files together, or none. Without a best design there is no scenario to write."""
    inputs = {file for system in found._systems.values() for file in system.input_files}
    check_design_folder(folder, inputs)
    headings, rows = tables.design_records(found)
    writers = answer_files(document, _report(found, words, byline))
    writers[DESIGNS] = lambda path: write_csv(path, [headings, *rows])
    if found.best is not None:
        writers |= _scenario_files(found.best)
    return replace_results(folder, writers, inputs)


def _scenario_files(best: Design) -> dict[str, Writer]:
    """With orders, the SKU list and the history go beside the scenario, so that the folder stands alone."""
    scenario = best.scenario
    writers = {SCENARIO: text_writer(scenario_text(scenario, best.layout, SKUS))}
    if isinstance(scenario.demand, Orders):
        writers[SKUS] = lambda path: write_csv(path, sku_rows(list_skus(scenario, best.layout)))
        writers |= kept_beside(scenario.demand)
    return writers


def _report(found: Findings, words: Wording, byline: Byline | None) -> str:
    shown = found.best or found.nearest
    scenario = shown.scenario if shown else next(iter(found._systems.values()))
    return render(
        "design",
        words,
        scenario,
        byline,
        answer=[*wording.answer(found), *wording.zoning(found)],
        warnings=[warning for warning in found.warnings if warning not in scenario.warnings],
        offers=tables.offer_table(found),
        limits=list(wording.limits(found)),
        trade_offs=[*wording.less_money(found), *wording.more_money(found)],
        designs=found.designs and picture(plot_designs, found),
        effort=wording.effort(found),
        front_end=list(wording.front_end(found)),
        front=tables.front_table(found),
        priced=found.tender.priced,
        rack=found.best and picture(plot_rack, scenario, listed=found.best.layout.zones),
        tender=tables.tender_table(found),
        inputs=input_table(scenario) if shown else tables.tender_table(found),
        assumptions=list(_assumptions(found, shown)),
        seed=found._seed,
    )


def _assumptions(found: Findings, shown: Design | None) -> Iterator[str]:
    if shown is not None:
        yield f"The values above, and the hardware described below, are those of {wording.named(shown)}."
    yield (
        "The price counts aisles, lifts, shuttles and slots, and nothing else. The size is that of the rack alone, "
        "without the lifts at its ends, the conveyors and any clearances."
    )
    yield "The throughput needed is compared with what the system can sustain. Allow for peaks and downtime in it."
    yield from found.notes
    if shown is not None:
        controller = shown.scenario.controller
        policy = POLICIES[controller.lift_policy] if controller else PAPER
        yield "Totes/h count all aisles together, which share the work evenly. One tote in and one out count as one."
        yield from model_assumptions(shown.scenario, policy)
