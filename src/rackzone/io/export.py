"""Write a result as the files that a planner hands on and loads back."""

import json
import os
from itertools import product
from pathlib import Path

from rackzone.advice.assignment import check_room, list_skus
from rackzone.advice.result import Result
from rackzone.errors import InputError, expect
from rackzone.io.files import Writer, check_writable, text_writer, write_together
from rackzone.io.own_files import REPORT, RESULT, SCENARIO, SKUS, SKUS_WORKBOOK, SLOTS, is_ours
from rackzone.io.own_files import holds_results as holds_results
from rackzone.io.scenario_writer import scenario_text
from rackzone.io.sheets import CSV_ENCODING, EXCEL_ROWS, csv_line, write_csv, write_xlsx
from rackzone.io.sku_rows import sku_rows
from rackzone.messages import Wording, in_terminal
from rackzone.model.evaluation import Evaluation
from rackzone.runtime.progress import Watch, log
from rackzone.values.layout import SIDES, zone_grid
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario

EXPORTED = (RESULT, REPORT, SCENARIO, SLOTS, SKUS, SKUS_WORKBOOK)
MAX_SLOT_ROWS = 40_000_000  # the largest single-deep aisle; nearly a gigabyte


def export(result: Result | Evaluation, folder: str | os.PathLike[str], *, timeout: float | None = None) -> list[Path]:
    """Write the result, its scenario, the report, and the slot and SKU lists. Returns their paths.

    Earlier results in the folder are replaced all together, or not at all. No other file is overwritten or removed.
    After `timeout` seconds, a search's report does without the parts that need further simulation.
    """
    expect("result", result, Result, Evaluation)
    return write_results(result, Path(folder), Watch(timeout=timeout), in_terminal)


def write_results(result: Result | Evaluation, folder: Path, watch: Watch, wording: Wording) -> list[Path]:
    """`export`, with the report in one front end's words."""
    scenario = result.scenario
    zoned = result.evaluation if isinstance(result, Result) else result
    writers: dict[str, Writer | None] = dict.fromkeys(check_export(scenario, folder))
    from rackzone.report.page import render_report

    writers[REPORT] = text_writer(render_report(result, watch, wording))
    writers[SCENARIO] = text_writer(scenario_text(scenario, zoned.layout, SKUS))
    writers[SLOTS] = lambda path: _write_slots(path, zoned)
    writers[RESULT] = text_writer(json.dumps(result.to_dict(), indent=2, allow_nan=False) + "\n")
    if isinstance(scenario.demand, Orders):
        rows = sku_rows(list_skus(scenario, zoned.layout))
        writers[SKUS] = lambda path: write_csv(path, rows)
        writers[SKUS_WORKBOOK] = (lambda path: write_xlsx(path, rows)) if len(rows) <= EXCEL_ROWS else None
    stale = [name for name, writer in writers.items() if writer is None and (folder / name).exists()]
    write_together(folder, writers)
    if stale:
        log.info("Removed %s from %s, which belonged to the earlier result.", ", ".join(stale), folder)
    return [folder / name for name, writer in writers.items() if writer]


def export_seconds(scenario: Scenario) -> float:
    """Roughly what `export` takes once its timeout has passed."""
    skus = len(scenario.demand.skus) if isinstance(scenario.demand, Orders) else 0
    return 1.5 + 2e-7 * scenario.rack.slots + 6e-5 * skus


def check_export(scenario: Scenario, folder: Path) -> list[str]:
    """Refuse what `export` would refuse, before the search. Returns the files that it will write or remove."""
    names = [RESULT, REPORT, SCENARIO, SLOTS]
    if scenario.rack.slots > MAX_SLOT_ROWS:
        raise InputError(
            f"{folder / SLOTS}: it would have {scenario.rack.slots:,} rows, and the limit is {MAX_SLOT_ROWS:,}. "
            "Leave out --out, and take the zones from --json; or describe fewer aisles, which are all zoned alike."
        )
    if isinstance(scenario.demand, Orders):
        check_room(scenario.demand, scenario.rack.slots)
        names += [SKUS, SKUS_WORKBOOK]
    earlier = holds_results(folder)
    ours = [name for name in EXPORTED if earlier and is_ours(folder / name)]
    check_writable(folder, {*names, *ours}, scenario.input_files)
    for name in names:
        if name not in ours and os.path.lexists(folder / name):
            raise InputError(
                f"{folder / name}: this is no earlier result as rackzone wrote it, and would be overwritten. "
                "Move it, or name another folder."
            )
    return list(dict.fromkeys(names + ours))  # what is ours and not written again belongs to another layout


def _write_slots(path: Path, zoned: Evaluation) -> None:
    rack = zoned.scenario.rack
    endings = [csv_line([zone.name]) for zone in zoned.zones]
    deep, several = rack.depth > 1, rack.aisles > 1
    depths = [f"{depth}," * deep for depth in range(1, rack.depth + 1)]
    places = [f"{column},{side},{depth}" for column in range(1, rack.columns + 1) for side in SIDES for depth in depths]
    grid = zone_grid(rack.zone_ends(zoned.layout))
    with path.open("w", encoding=CSV_ENCODING, newline="") as file:
        file.write(csv_line([*["aisle"] * several, "tier", "column", "side", *["depth"] * deep, "zone"]))
        for aisle, (tier, zones) in product(range(1, rack.aisles + 1), enumerate(grid, 1)):
            start = f"{aisle}," * several + f"{tier},"
            slots = zip(places, zones.repeat(len(SIDES) * rack.depth).tolist(), strict=True)
            file.write("".join([f"{start}{place}{endings[zone]}" for place, zone in slots]))
