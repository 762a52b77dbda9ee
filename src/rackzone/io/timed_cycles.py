"""Read a sheet of timed cycles, however a spreadsheet saved it."""

import math
import os
import re
from pathlib import Path

from rackzone.io.tables.column import TYPED
from rackzone.io.tables.header import HeaderHints
from rackzone.io.tables.numbers import is_nil, readings
from rackzone.io.tables.opening import open_table
from rackzone.io.tables.spelling import squeezed
from rackzone.io.tables.table import RawTable
from rackzone.io.tables.wording import listed, quoted, refusal
from rackzone.values.measured import LONGEST_CYCLE, TIMED_MACHINES, TimedCycle, TimedCycles

MOST_ROWS = 10_000
_SECONDS = re.compile(r"\s*(s|secs?|seconds?)\.?$", re.I)
_STOPWATCH = re.compile(r"(?:0?0:)?(\d\d?):(\d\d(?:[.,]\d+)?)")  # minutes and seconds, such as 1:05.3


def read_timed_cycles(path: Path) -> TimedCycles:
    """The times that are filled in. A cycle may be repeated in further rows, or in further columns of seconds."""
    with open_table([path], HeaderHints(_role_of, "machine", ("seconds",), (), None, "sheet", None)) as table:
        machine, target, times = _columns(table)
        _refuse_split_times(table, times[-1])
        cycles = []
        for row, cells in enumerate(_rows(table, [machine, target, *times])):
            for column in (column for column in times if not is_nil(cells[column])):
                cycles.append(
                    TimedCycle(
                        _machine(cells[machine], table.place(row, machine)),
                        _target(cells[target], table.place(row, target)),
                        _seconds(cells[column], table.place(row, column)),
                    )
                )
    unused = f"{path.name} has no times in its column 'seconds' yet, so it is not used."
    return TimedCycles(tuple(cycles), os.path.abspath(path), () if cycles else (unused,))


def _role_of(heading: str) -> str | None:
    name = squeezed(heading)
    if re.fullmatch(r"seconds\d*", name):
        return "seconds"
    return name if name in ("machine", "target", "predicted") else None


def _columns(table: RawTable) -> tuple[int, int, list[int]]:
    """The positions of the machine, the target and all columns of seconds."""
    roles = [_role_of(heading) for heading in table.headings]
    if roles.count("machine") != 1 or roles.count("target") != 1 or "seconds" not in roles:
        raise refusal(
            f"its headings are {listed(list(filter(None, table.headings)), 8) or 'missing'}.",
            "Keep the headings 'machine', 'target' and 'seconds' of the sheet that `rackzone calibrate --out` writes.",
        )
    return roles.index("machine"), roles.index("target"), [n for n, role in enumerate(roles) if role == "seconds"]


def _refuse_split_times(table: RawTable, column: int) -> None:
    """A decimal comma that was typed into a file with commas between its cells puts the tenths into the next cell."""
    if column + 1 < len(table.headings) and table.headings[column + 1]:
        return
    for cells in (cells for part in table.parts for cells in part.header.sample):
        if len(pair := cells[column : column + 2]) == 2 and all(map(str.isdigit, pair)):
            raise refusal(
                f"the row {quoted(','.join(cells))} has a number to the right of its seconds.",
                f"Write {'.'.join(pair)} with a decimal point. For repeats, add a column with the heading 'seconds 2'.",
            )


def _rows(table: RawTable, columns: list[int]) -> list[dict[int, str]]:
    rows: list[dict[int, str]] = []
    for batch in table.batches(columns) if table.header.sample else ():
        if len(rows) + len(batch[columns[0]].codes) > MOST_ROWS:
            raise refusal(f"it has over {MOST_ROWS:,} rows.", "A few times for each cycle are enough.")
        texts = {column: batch[column].texts.to_pylist() for column in columns}
        cells = [[texts[column][code] for code in batch[column].codes] for column in columns]
        rows += (dict(zip(columns, row, strict=True)) for row in zip(*cells, strict=True))
    return rows


def _machine(cell: str, place: str) -> str:
    if (machine := squeezed(cell)) not in TIMED_MACHINES:
        raise refusal(f"{place}: {_shown(cell)} is no machine.", f"Write {' or '.join(TIMED_MACHINES)}.")
    return machine


def _target(cell: str, place: str) -> int:
    whole = {value for value in readings(cell) if value >= 1 and value.is_integer()}
    if not whole:
        raise refusal(f"{place}: {_shown(cell)} is no tier or column.", "Give a whole number, counted from 1.")
    return int(min(whole))  # 12.000 is twelve: the sheet is written without thousands separators


def _seconds(cell: str, place: str) -> float:
    """No cycle takes a thousand seconds, so a point and a comma are both decimal marks."""
    if found := _STOPWATCH.fullmatch(cell):
        seconds = 60 * int(found[1]) + float(found[2].replace(",", "."))
    else:
        seconds = min((value for value in readings(_SECONDS.sub("", cell)) if not math.isnan(value)), default=math.nan)
    if not 0 < seconds <= LONGEST_CYCLE:
        raise refusal(
            f"{place}: {_shown(cell)} is no time in seconds.",
            "Give a number such as 6.4, or leave the cell empty. If a spreadsheet made a date of it, type it again "
            "with that program's decimal mark.",
        )
    return seconds


def _shown(cell: str) -> str:
    return quoted(cell.removesuffix(TYPED)) if cell else "an empty cell"
