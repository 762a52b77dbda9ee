"""Tables for spreadsheets, in which a user's text stays text."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

CSV_ENCODING = "utf-8-sig"  # without the mark, Excel assumes a legacy code page
EXCEL_ROWS = 1_048_576


def as_text(value: Any) -> Any:
    """An apostrophe before text that a spreadsheet would run, and before an apostrophe, so ids stay distinct."""
    risky = isinstance(value, str) and value.lstrip(" ").startswith(tuple("=+-@\t\r\n'＝＋－＠"))
    return f"'{value}" if risky else value


def csv_line(cells: Iterable[Any]) -> str:
    """One row, with its line end."""
    line = io.StringIO()
    csv.writer(line).writerow(map(as_text, cells))
    return line.getvalue()


def write_csv(path: Path, rows: Iterable[Sequence[Any]], encoding: str = CSV_ENCODING) -> None:
    """The first row is the header. None is an empty cell."""
    with path.open("w", encoding=encoding, errors="backslashreplace", newline="") as file:
        file.writelines(map(csv_line, rows))


def write_xlsx(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    """Unlike a CSV, a workbook can tell Excel that 0017 is text."""
    import xlsxwriter

    try:
        with xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": str(path.parent)}) as workbook:
            sheet, text = workbook.add_worksheet(path.stem), workbook.add_format({"num_format": "@"})
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, 0, 24)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, str):
                        sheet.write_string(row, column, cell, text)
                    elif cell is not None:
                        sheet.write_number(row, column, cell)
    except xlsxwriter.exceptions.FileCreateError as error:
        raise OSError(str(error)) from None
