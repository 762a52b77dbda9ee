"""Write what `calibrate --out` gives: the explanations, and a sheet of cycles to time. A filled-in sheet is kept."""

import json
import re
import zipfile
from pathlib import Path

from rackzone.calibration.result import Calibration
from rackzone.errors import InputError
from rackzone.io.files import Writer, check_writable, text_writer, write_together
from rackzone.io.sheets import CSV_ENCODING, Listing, write_csv, write_xlsx
from rackzone.runtime.progress import log

ANSWER, SHEET, WORKBOOK = "calibration.json", "cycles.csv", "cycles.xlsx"
HEADINGS = ("machine", "target", "predicted", "seconds")
_BLANK_CSV = re.compile(rf"{','.join(HEADINGS)}\r\n((lift|shuttle),\d+,[\d.e+]+,\r\n)*")
_BLANK_ROWS = re.compile(r"(<row><c [^>]*><is><t>(lift|shuttle)</t></is></c>(<c><v>[\d.e+]+</v></c>){2}<c/></row>)*")
_LARGEST_BLANK = 100_000  # bytes


def write_calibration(found: Calibration, folder: Path) -> list[Path]:
    """Write the files that may be written, all together or not at all, and return their paths."""
    rows = Listing.of([HEADINGS, *((cycle.machine, cycle.target, cycle.predicted, None) for cycle in found.cycles)])
    writers: dict[str, Writer] = {
        ANSWER: text_writer(json.dumps(found.to_dict(), indent=2, allow_nan=False) + "\n"),
        SHEET: lambda path: write_csv(path, rows),
        WORKBOOK: lambda path: write_xlsx(path, rows),
    }
    if _is_taken(folder / ANSWER) and not _is_answer(folder / ANSWER):
        raise InputError(
            f"{folder / ANSWER}: this is no earlier result as rackzone wrote it, and would be overwritten. "
            "Move it, or name another folder."
        )
    inputs = [Path(name).resolve() for name in found.scenario.input_files]
    for sheet in (folder / SHEET, folder / WORKBOOK):
        if _is_taken(sheet) and (sheet.resolve() in inputs or not _is_blank(sheet)):
            del writers[sheet.name]
            log.info("%s is kept as it is. For a new sheet, name another folder.", sheet)
    check_writable(folder, writers, found.scenario.input_files)
    write_together(folder, writers)
    return [folder / name for name in writers]


def _is_taken(path: Path) -> bool:
    return path.exists() or path.is_symlink()


def _is_answer(path: Path) -> bool:
    try:
        document = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return False
    return isinstance(document, dict) and document.keys() >= {"format", "predicted", "explanations"}


def _is_blank(path: Path) -> bool:
    """Whether it is a sheet exactly as rackzone writes them. With any time or note in it, it is not."""
    try:
        if not path.is_file() or path.stat().st_size > _LARGEST_BLANK:
            return False
        if path.name == SHEET:
            return bool(_BLANK_CSV.fullmatch(path.read_bytes().decode(CSV_ENCODING)))
        with zipfile.ZipFile(path) as archive, archive.open("xl/worksheets/sheet1.xml") as part:
            body = part.read(_LARGEST_BLANK).decode().partition("</row>")[2].partition("</sheetData>")[0]
        return bool(body and _BLANK_ROWS.fullmatch(body))
    except (OSError, ValueError, KeyError, zipfile.BadZipFile):
        return False
