"""Write a result as the files that a planner hands on and loads back."""

import functools
import json
import os
from pathlib import Path
from typing import Any

from rackzone.advice.assignment import SkuList, check_room, list_skus
from rackzone.advice.result import Result
from rackzone.calibration.result import Calibration
from rackzone.errors import InputError, expect, refusal
from rackzone.io.calibration_folder import write_calibration
from rackzone.io.files import Writer, text_writer
from rackzone.io.history_file import kept_beside
from rackzone.io.location_file import master_beside
from rackzone.io.move_rows import change_rows, move_rows, stock_rows
from rackzone.io.own_files import CHANGES, MOVES, REPORT, RESULT, SCENARIO, SKUS, SLOTS, STOCK
from rackzone.io.own_files import holds_results as holds_results
from rackzone.io.results_folder import check_folder, replace_results
from rackzone.io.scenario_writer import scenario_text
from rackzone.io.sheets import EXCEL_ROWS, Listing, write_csv, write_xlsx
from rackzone.io.sku_rows import sku_rows
from rackzone.io.slot_rows import slot_rows
from rackzone.messages import Message, Wording, in_usual_words, key
from rackzone.model.evaluation import Evaluation
from rackzone.replays.outcome import Replay
from rackzone.report.byline import Byline
from rackzone.runtime.progress import Watch
from rackzone.upkeep.reslotting import Reslotting
from rackzone.values.layout import Layout
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario

MAX_SLOT_ROWS = 40_000_000  # the largest single-deep aisle; nearly a gigabyte


def export(
    result: object,
    folder: str | os.PathLike[str],
    *,
    timeout: float | None = None,
    site: str | None = None,
    author: str | None = None,
) -> list[Path]:
    """Write a result into a folder: its JSON, its report, its scenario and its lists, as `--out` does.

    Earlier results in the folder are replaced all together, or not at all. One that was edited is kept under another
    name, which is logged. No other file is overwritten or removed.

    Args:
        result: What `optimize`, `evaluate`, `reslot`, `replay`, `calibrate` or `design` returned.
        folder: Where to write. It is made if it does not exist.
        timeout: Seconds after which the report of `optimize` does without the parts that need further simulation.
        site: The site's name, for the report's title. By default the scenario's name, or else that of its file.
        author: Who prepared the report. It then has a line for their signature.

    Returns:
        The paths of the files written.

    Raises:
        InputError: The folder cannot be written, or holds an input or a file of your own that would be replaced.

    Example:
        >>> found = rz.evaluate(rz.load_scenario("aisle.toml"), rz.Layout([(115, 14)]))
        >>> [path.name for path in rz.export(found, "checked", site="North hall")][:2]
        ['result.json', 'report.html']
    """
    for name, text in {"site": site, "author": author}.items():
        if text is not None:
            expect(name, text, str)
    return write_results(result, Path(folder), Watch(timeout=timeout), in_usual_words, Byline(site, author))


@functools.singledispatch
def write_results(
    result: Any, folder: Path, watch: Watch, wording: Wording, byline: Byline | None = None
) -> list[Path]:
    """`export`, with the report in one front end's words. Each kind of result registers how it is written."""
    makers = "optimize, evaluate, reslot, replay, calibrate or design"
    raise refusal("result", f"{type(result).__name__} is not allowed.", f"Give what {makers} returns.")


@write_results.register
def _write_zoning(
    result: Result | Evaluation, folder: Path, watch: Watch, wording: Wording, byline: Byline | None = None
) -> list[Path]:
    scenario = result.scenario
    check_export(scenario, folder)
    from rackzone.report.page import render_report

    zones = (result.evaluation if isinstance(result, Result) else result).zones
    listed = list_skus(scenario, result.layout) if isinstance(scenario.demand, Orders) else None
    writers = answer_files(result.to_dict(), render_report(result, watch, wording, byline))
    writers |= _zoning_files(scenario, result.layout, [zone.name for zone in zones], listed)
    return replace_results(folder, writers, scenario.input_files)


@write_results.register
def _write_review(
    found: Reslotting, folder: Path, _: Watch, wording: Wording, byline: Byline | None = None
) -> list[Path]:
    scenario, listed, last = found.scenario, found._workings.listed, found._workings.last
    check_export(scenario, folder)
    from rackzone.report.reslot_page import render_review

    writers = _list_files(MOVES, Listing.of(move_rows(found)))
    if last is not None:
        writers |= _list_files(CHANGES, Listing.of(change_rows(found)))
    writers |= answer_files(found.to_dict(), render_review(found, wording, byline))
    writers |= _zoning_files(scenario, found.layout, listed.zone_names, listed)
    writers |= _list_files(STOCK, Listing.of(stock_rows(found)))
    return replace_results(folder, writers, (*scenario.input_files, *(last.files if last else ())))


@write_results.register
def _write_calibration(found: Calibration, folder: Path, *_: Any) -> list[Path]:
    return write_calibration(found, folder)


def answer_files(document: dict[str, Any], report: str) -> dict[str, Writer]:
    """What every folder of results has."""
    return {RESULT: text_writer(json.dumps(document, indent=2, allow_nan=False) + "\n"), REPORT: text_writer(report)}


def export_seconds(scenario: Scenario) -> float:
    """Roughly what `export` takes once its timeout has passed."""
    skus = len(scenario.demand.skus) if isinstance(scenario.demand, Orders) else 0
    slots = scenario.rack.slots
    return 1.5 + (2e-6 if slots < EXCEL_ROWS else 2e-7) * slots + 3e-5 * skus


def check_export(scenario: Scenario, folder: Path) -> None:
    """Refuse what `export` would refuse, before the search."""
    if scenario.rack.slots > MAX_SLOT_ROWS:
        problem = f"it would have {scenario.rack.slots:,} rows, and the limit is {MAX_SLOT_ROWS:,}."
        remedy = ("Do without the files; or lower ", key("rack.aisles"), ", as all aisles are zoned alike.")
        raise InputError(Message(problem, remedy, file=str(folder / SLOTS)))
    names = [RESULT, REPORT, SCENARIO, *_list_names(SLOTS, scenario.rack.slots), *master_beside(scenario.rack)]
    if isinstance(scenario.demand, Orders):
        check_room(scenario.demand, scenario.rack.slots)
        names += [*_list_names(SKUS, len(scenario.demand.skus)), *kept_beside(scenario.demand)]
    check_folder(folder, names, scenario.input_files)


@write_results.register
def _write_replay(found: Replay, folder: Path, _: Watch, wording: Wording, byline: Byline | None = None) -> list[Path]:
    """It has no lists, so it must not take the place of a result that has."""
    from rackzone.report.replay_page import render_replay

    if holds_results(folder) and (folder / SLOTS).exists():
        problem = "it holds a layout's lists, which a replay would remove."
        raise InputError(Message(problem, f"Name another folder, such as {folder / 'replay'}.", file=str(folder)))
    writers = answer_files(found.to_dict(), render_replay(found, wording, byline))
    return replace_results(folder, writers, found.scenario.input_files)


def check_review_export(scenario: Scenario, folder: Path, previous: Path | None) -> None:
    """The same before `reslot`."""
    check_export(scenario, folder)
    if previous is not None and previous.resolve() == folder.resolve():
        raise InputError(f"{folder}: this is the last review, which would be overwritten. Give each its own folder.")
    lists = (MOVES, STOCK, *[CHANGES] * (previous is not None))
    check_folder(folder, [file for name in lists for file in _list_names(name, 0)], scenario.input_files)


def _zoning_files(
    scenario: Scenario, layout: Layout, zone_names: list[str], listed: SkuList | None
) -> dict[str, Writer]:
    writers = {SCENARIO: text_writer(scenario_text(scenario, layout, SKUS))} | master_beside(scenario.rack)
    writers |= _list_files(SLOTS, slot_rows(scenario, layout, zone_names))
    if listed is not None and isinstance(scenario.demand, Orders):
        writers |= _list_files(SKUS, Listing.of(sku_rows(listed))) | kept_beside(scenario.demand)
    return writers


def _list_names(name: str, rows: int) -> list[str]:
    """The CSV, and a workbook if a sheet can hold the list."""
    return [name, *[name.replace(".csv", ".xlsx")] * (rows < EXCEL_ROWS)]


def _list_files(name: str, listing: Listing) -> dict[str, Writer]:
    writers: list[Writer] = [lambda path: write_csv(path, listing), lambda path: write_xlsx(path, listing)]
    return dict(zip(_list_names(name, listing.rows), writers, strict=False))
