"""The sheets of an xlsx or xls file."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from rackzone.errors import InputError
from rackzone.io.tables.limits import Allowance
from rackzone.io.tables.sheets import Sheet
from rackzone.io.tables.wording import quoted, refusal
from rackzone.io.tables.xlsx_scan import SheetMarks, scan_archive

_WORKSHEET = SheetTypeEnum.WorkSheet


def workbook_sheets(path: Path, is_zip: bool, allowance: Allowance) -> list[Sheet]:
    def rows(name: str) -> Iterator[list[Any]]:
        """The library leaves out empty leading columns, and gives an error cell as a blank."""
        with _explained():
            sheet, errors = load(name), marks.get(name, SheetMarks()).errors
            for number, row in enumerate(sheet.iter_rows() if sheet.start else ()):
                cells = [""] * sheet.start[1] + row  # type: ignore[index]
                yield [errors[number].get(c, cell) for c, cell in enumerate(cells)] if number in errors else cells

    with _explained(), path.open("rb") as file:  # given a path, the library would trust its extension
        marks = scan_archive(path, allowance) if is_zip else _scan_xls(path, allowance)
        book = CalamineWorkbook.from_filelike(file)
    load = cache(book.get_sheet_by_name)
    shown = {s.name: s.visible == SheetVisibleEnum.Visible for s in book.sheets_metadata if s.typ == _WORKSHEET}
    return [Sheet(name, partial(rows, name), marks.get(name, SheetMarks()).hidden, shown[name]) for name in shown]


def _scan_xls(path: Path, allowance: Allowance) -> dict[str, SheetMarks]:
    """xlrd tells hidden rows and error cells, but opens fewer files than the main library, which has the last word."""
    import xlrd

    allowance.take(workbook_size=path.stat().st_size)
    if "EncryptedPackage".encode("utf-16-le") in path.read_bytes():
        raise PasswordError
    found = {}
    with suppress(Exception), xlrd.open_workbook(path, io.StringIO(), formatting_info=True, ragged_rows=True) as book:
        for sheet in book.sheets():
            hidden = {row for row, looks in sheet.rowinfo_map.items() if looks.hidden and not looks.outline_level}
            found[sheet.name] = marks = SheetMarks(hidden)
            for row in range(sheet.nrows):
                for column in (c for c, kind in enumerate(sheet.row_types(row)) if kind == xlrd.XL_CELL_ERROR):
                    text = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                    marks.errors.setdefault(row, {})[column] = text
    return found


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError, GeneratorExit):
        raise
    except PasswordError:
        raise refusal("the workbook is protected by a password.", "Save a copy without one.") from None
    except BaseException as error:  # a panic in the library's Rust code is no Exception
        remedy = "Export it again, or save it from Excel as xlsx or CSV."
        raise refusal(f"the workbook is damaged, or is no Excel file ({quoted(error)}).", remedy) from None
